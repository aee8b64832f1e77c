"""Figures for §§4–6."""

from collections.abc import Mapping

import numpy as np
from matplotlib.colors import BoundaryNorm
from matplotlib.figure import Figure

from fxcore.figures import charts, style
from fxcore.figures.style import BLUE, GREEN, GREY, INK, ORANGE, PURPLE, SKY, YELLOW, styled
from fxcore.models.base import Model
from fxcore.models.early_prices import PriceEarly
from fxcore.models.recourse import ShipsBeforeDemand
from fxcore.models.uncertain_demand import DemandEarly
from fxcore.numerics import Array
from fxcore.solvers.ship_to_stock import REGIONS

_REGION_COLOURS = (BLUE, GREY, SKY, YELLOW, ORANGE, GREEN)
_REGION_WORDS = (
    "home only",
    "home only,\nstock left",
    "home only",
    "both,\nstock left",
    "export only",
    "both",
)


def rate_range(model: Model, count: int = 300) -> Array:
    """Foreign rates from nearly zero to well above the mean."""
    return np.linspace(0, 2 * model.markets[-1].rate.mean, count + 1)[1:]


@styled
def weighted_ranges(model: DemandEarly) -> Figure:
    """The probability of each range of X, above the expected marginal value that they add up to."""
    top = sum(max(float(demand.at_score(2.0)), 0) for demand in model.stage.demand) * 1.1 or 1
    x = np.linspace(0, top, 400)
    chances = model.range_probabilities(x).to_dict()
    figure, (upper, lower) = style.panels(rows=2, height=5.2, sharex=True)
    shares, index = np.linspace(0, 1, 300), np.cumsum(list(chances.values()), axis=0)[:-1]
    colours = dict(zip(chances, (BLUE, PURPLE, ORANGE, GREEN, GREY), strict=True))
    unlabelled = style.regions(upper, x, shares, (shares[:, None, None] > index).sum(axis=1), colours)
    upper.set(ylabel="Probability of each range")
    lower.plot(x, model.marginal_value(x), label="E[λ(X)]")
    lower.axhline(model.cost, color=INK, linestyle="--", linewidth=1.2, label="Cost, c")
    style.mark(lower, model.solve().production, model.cost, "Best plan")
    lower.set(xlabel="Production, X", ylabel="Value of one more unit", ylim=(0, None))
    style.region_legend(figure, unlabelled, 6)
    return figure


@styled
def allocation_regions(models: Mapping[str, ShipsBeforeDemand]) -> Figure:
    """Figures 3 and 4: who is served at each foreign rate and production. Several models make small panels."""
    alone = len(models) == 1
    figure, axes = style.panels(
        1 if alone else 2, (len(models) + 1) // 2, 4.7 if alone else 5.8, squeeze=False
    )
    labels = (
        [f"{name}\n{words}" for name, words in zip(REGIONS, _REGION_WORDS, strict=True)] if alone else REGIONS
    )
    if alone and next(iter(models.values())).region(1e-9, [1, 0]) != "A1":
        # The words assume a home market that pays.
        labels = REGIONS
    unlabelled = []
    for ax, (title, model) in zip(axes.flat, models.items(), strict=True):
        rates, mean = rate_range(model, 800 if alone else 500), model.markets[1].rate.mean
        production = model.solve().production
        sated = 1e12 * (production or 1)
        wanted = float(sum(model.allocate(sated, [1, 1.4 * mean]).shipments))
        # With no transport cost a market may never have enough.
        top = 1.2 * max(wanted if wanted < 1e-3 * sated else 3 * production, production) or 1
        x = np.linspace(0, top, 551)[1:]
        index = model.stage.region(x[:, None], (np.ones(1), rates))
        avoid = [(e, production) for e in rates[::4]] if alone else ()
        unlabelled += style.regions(
            ax, rates, x, index, dict(zip(labels, _REGION_COLOURS, strict=True)), avoid
        )
        if alone and production:
            ax.axhline(production, color=INK, linestyle="--", linewidth=1.2, label="Best production, X*")
        ax.set(xlabel="Foreign rate, e₂", ylabel="Production, X", title=title)
    style.region_legend(figure, unlabelled, 3 if alone else 6)
    return figure


def response(model: ShipsBeforeDemand, with_prices: bool) -> Figure:
    """Shipments, and either prices or the shadow price, against the foreign rate under the best plan."""
    rates = rate_range(model)[30:]
    sent = model.allocate(model.solve().production, [1, rates])
    panels = {
        "Units shipped": {"Home": sent.shipments[0], "Export": sent.shipments[1], "Unused": sent.unused}
    }
    if with_prices:
        usual = model.allocate(model.solve().production, [1, model.markets[1].rate.mean]).prices
        with np.errstate(invalid="ignore"):
            shares = [
                np.minimum(100 * price / base, 300) for price, base in zip(sent.prices, usual, strict=True)
            ]
        panels["Local price (mean rate = 100)"] = dict(zip(("Home", "Export"), shares, strict=True))
    else:
        panels["Value of one more unit"] = {"Shadow price, λ": sent.shadow_price}
    return charts.lines(rates, "Foreign rate, e₂", panels)


@styled
def price_landscape(model: PriceEarly) -> Figure:
    """Expected profit over the two demands, with production at its best, and Theorem 7's candidates."""
    candidates = model.candidates()
    top = 1.6 * max(max(candidate.demands) for candidate in candidates) or 1
    axis = np.linspace(0, top, 161)
    d1, d2 = (grid.ravel() for grid in np.meshgrid(axis, axis))
    options = [
        model.pricing.profit(np.column_stack([d1, d2, x]))
        for x in (d1 + d2, np.maximum(d1, d2), np.minimum(d1, d2), 0 * d1)
    ]
    profit = np.max(options, axis=0).reshape(len(axis), -1)
    figure, ax = style.panels(height=4.9)
    # Levels crowd towards the top, where the peaks differ by little.
    levels = (profit.max() or 1) * (1 - np.linspace(1, 0, 22) ** 3) * 1.001
    shading = ax.contourf(axis, axis, profit, levels, cmap="cividis", norm=BoundaryNorm(levels, 256))
    figure.colorbar(shading, label="Expected profit", format=lambda value, _: style.readable(value, 3))
    if not profit.any():
        ax.text(0.5, 0.6, "No price pays", color="white", ha="center", transform=ax.transAxes)
    ax.plot([0, top], [0, top], color="white", linestyle=":", linewidth=1.2)
    for candidate, marker, size in zip(candidates, "so^", (9, 13, 7), strict=False):
        label = candidate.policy.replace("d1", "d₁").replace("d2", "d₂")
        ax.plot(
            *candidate.demands, marker, color="white", mec=INK, markersize=size, label=label, clip_on=False
        )
    ax.set(xlabel="Home demand, d₁ (a lower price to the right)", ylabel="Export demand, d₂", aspect="equal")
    style.legend_below(figure, ax)
    return figure
