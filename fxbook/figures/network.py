"""Figures for §7."""

from collections.abc import Mapping, Sequence

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import PercentFormatter

from fxbook.figures import style
from fxbook.figures.colours import COLOURS, GREY, INK, tint
from fxbook.figures.marks import LINE_STYLES
from fxbook.figures.style import styled
from fxcore.network.plan import NetworkPlan
from fxcore.results import readable


@styled
def flows(plan: NetworkPlan, scenarios: Mapping[str, int]) -> Figure:
    """Plants on the left and markets on the right, with a panel for each titled scenario.

    Args:
        plan: A network's plan.
        scenarios: For each panel's title, the scenario to draw, as a row of ``plan.shipments``.

    Returns:
        A figure in which a lane is wider the more it carries, and dotted if it is unused.

    Raises:
        IndexError: If the plan has no such scenario.
    """
    plants, markets = list(plan.capacity), list(plan.shortage_probability)
    figure, axes = style.panels(
        len(scenarios), height=1.2 + 0.8 * max(len(plants), len(markets)), squeeze=False
    )
    plant_names, market_names = zip(*plan.lanes, strict=True)
    figure.data = {"Plant": plant_names, "Market": market_names}
    figure.data |= {" ".join(title.split()): plan.shipments[row] for title, row in scenarios.items()}
    widest = plan.shipments.max() or 1
    for ax, (title, scenario) in zip(axes.flat, scenarios.items(), strict=True):
        received, along = dict.fromkeys(markets, 0.0), np.linspace(0, 1, 60)
        for (plant, market), units in zip(plan.lanes, plan.shipments[scenario], strict=True):
            start, end = (
                (plants.index(plant) + 0.5) / len(plants),
                (markets.index(market) + 0.5) / len(markets),
            )
            path = start + (end - start) * (1 - np.cos(np.pi * along)) / 2
            received[market] += units
            if units > 1e-6 * widest:
                colour = tint(COLOURS[plants.index(plant) % len(COLOURS)], 0.6)
                ax.plot(
                    along,
                    path,
                    color=colour,
                    linewidth=1 + 20 * units / widest,
                    solid_capstyle="butt",
                    alpha=0.85,
                )
                ax.text(along[42], path[42], readable(units, 3), ha="center", va="center", size=9)
            else:
                ax.plot(along, path, ":", color=GREY, linewidth=0.8, zorder=0)
        for x, side, verb, amounts in (
            (-0.03, "right", "makes", plan.plant_production),
            (1.03, "left", "gets", received),
        ):
            for row, (name, units) in enumerate(amounts.items()):
                ax.text(
                    x,
                    (row + 0.5) / len(amounts),
                    f"{name}\n{verb} {readable(units, 3)}",
                    ha=side,
                    va="center",
                    size=9.5,
                )
        ax.set(xlim=(-0.55, 1.55), ylim=(1, 0))
        ax.set_title(title, loc="center")
        ax.set_axis_off()
    return figure


@styled
def profit_distributions(plans: Mapping[str, NetworkPlan]) -> Figure:
    """The chance that profit is at most each level.

    Args:
        plans: Networks' plans, by their names in the legend, all with the same number of scenarios. Only the
            first four are drawn.

    Returns:
        A figure with a cumulative distribution for each plan.
    """
    figure, ax = style.panels()
    for (name, plan), line in zip(plans.items(), LINE_STYLES, strict=False):
        order = np.argsort(plan.profits)
        chances = np.append(0, np.cumsum(plan.probabilities[order]))
        ax.step(plan.profits[np.append(order[0], order)], chances, linestyle=line, where="post", label=name)
    low, high = np.quantile([plan.profits for plan in plans.values()], [0.002, 0.99])
    if high > low:
        ax.set_xlim(low - 0.02 * (high - low), high + 0.02 * (high - low))
    ax.set(xlabel="Profit, y", ylabel="Pr(profit ≤ y)", ylim=(0, 1.01))
    ax.yaxis.set_major_formatter(PercentFormatter(1))
    style.legend(figure)
    return figure


@styled
def frontiers(curves: Mapping[str, Sequence[NetworkPlan]]) -> Figure:
    """Mean against CVaR, for plans that range from ignoring risk to caring for nothing else.

    Args:
        curves: For each name in the legend, one network's plans in order of their weight on CVaR. Only the
            first four curves are drawn.

    Returns:
        A figure with a line for each name, and a marker for each plan.
    """
    figure, ax = style.panels()
    # Hollow markers of falling size stay visible where two frontiers coincide.
    markers = zip("osD^", (15, 10, 6.5, 4), strict=True)
    for (name, plans), line, (marker, size) in zip(curves.items(), LINE_STYLES, markers, strict=False):
        cvars, means = [plan.cvar for plan in plans], [plan.expected_profit for plan in plans]
        ax.plot(cvars, means, linestyle=line, marker=marker, markersize=size, fillstyle="none", label=name)
    ax.set(xlabel="CVaR: mean of the worst profits (safer\N{NO-BREAK SPACE}→)", ylabel="Expected profit")
    ax.axvline(0, color=INK, linewidth=0.8)
    style.legend(figure)
    return figure
