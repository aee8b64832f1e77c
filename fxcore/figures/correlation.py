"""Figures for §3.2."""

from collections.abc import Mapping

import numpy as np
from matplotlib.figure import Figure

from fxcore.figures import style
from fxcore.figures.style import BLUE, GREY, INK, ORANGE, styled
from fxcore.models.core import Core
from fxcore.models.correlation import correlation_threshold, delta
from fxcore.numerics import both

# Closer together near ±1, where δ moves fastest.
CORRELATIONS = -np.cos(np.linspace(0, np.pi, 61)) * (1 - 1e-9)


@styled
def ellipses(model: Core, correlations: tuple[float, ...] = (-0.8, 0.0, 0.8)) -> Figure:
    """The ellipse of Eq. (10) in terms of margins, shaded by which market is the worse."""
    figure, axes = style.panels(len(correlations), height=3.3, sharex=True, sharey=True)
    mean1, mean2 = both(model.terms.mean_margin)
    sd1, sd2 = both(lambda j: model.terms.price[j] * model.markets[j].rate.sd)
    reach = 2.2 * max(sd1, sd2) or 1
    ends = [min(mean1, mean2) - reach, max(mean1, mean2) + reach]
    angle = np.linspace(0, 2 * np.pi, 200)
    for ax, rho in zip(axes, correlations, strict=True):
        x, y = mean1 + 2 * sd1 * np.cos(angle), mean2 + 2 * sd2 * np.cos(angle - np.arccos(rho))
        (outline,) = ax.fill(x, y, facecolor="none", edgecolor=INK, linewidth=1.2, zorder=3)
        for end, colour, label in (
            (ends[1], BLUE, "Market 1 is worse"),
            (ends[0], ORANGE, "Market 2 is worse"),
        ):
            ax.fill_between(ends, ends, end, color=style.tint(colour, 0.5), label=label).set_clip_path(
                outline
            )
        ax.plot(ends, ends, "--", color=GREY, linewidth=1, label="Equal margins")
        worse = model.replace(correlation=rho).marginal_values().C
        title = f"ρ = {rho:g}\nWorse margin: {worse:.4g}".replace("= -", "= \N{MINUS SIGN}")
        ax.set(xlim=ends, ylim=ends, aspect="equal", xlabel="Margin m₁", title=title)
        ax.locator_params(nbins=4)
    axes[0].set(ylabel="Margin m₂")
    style.legend_below(figure, axes[0])
    return figure


@styled
def delta_curves(models: Mapping[str, Core]) -> Figure:
    """δ(ρ) for each model. One model alone also shows its root, its own ρ, and the two ends."""
    figure, ax = style.panels()
    for (label, model), line in zip(models.items(), ("-", "--", "-.", ":"), strict=False):
        ax.plot(CORRELATIONS, delta(model, CORRELATIONS), line, label=label)
    if len(models) == 1:
        ax.plot(
            [-1, 1], delta(model, [-1, 1]), "s", color=BLUE, markerfacecolor="white", label="Segments, ρ = ±1"
        )
        if (root := correlation_threshold(model).root) is not None:
            ax.plot(root, 0, "D", color=style.RED, label="Root, ρ*", zorder=4)
        style.mark(ax, model.correlation, float(delta(model, model.correlation)), "This firm")
    low, high = ax.get_ylim()
    room = 0.15 * (max(high, 0) - min(low, 0))
    low, high = min(low, -room), max(high, room)
    ax.axhspan(0, high, color=style.tint(BLUE, 0.12), zorder=0)
    ax.axhspan(low, 0, color=style.tint(ORANGE, 0.18), zorder=0)
    ax.text(0.02, 0.97, "Full production is better", transform=ax.transAxes, va="top")
    ax.text(0.98, 0.03, "Making the larger demand is better", transform=ax.transAxes, ha="right")
    ax.set(xlabel="Correlation, ρ", ylabel="δ(ρ)", xlim=(-1.04, 1.04), ylim=(low, high))
    style.legend_below(figure, ax)
    return figure
