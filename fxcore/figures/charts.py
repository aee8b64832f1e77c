"""Plain charts of numbers that a chapter has already computed."""

from collections.abc import Mapping, Sequence
from itertools import cycle, groupby, pairwise

from matplotlib.figure import Figure
from numpy.typing import ArrayLike

from fxcore.figures import style
from fxcore.figures.style import styled
from fxcore.models.plan import Plan

LINE_STYLES = ("-", "--", "-.", ":")


@styled
def lines(
    x: ArrayLike,
    xlabel: str,
    panels: Mapping[str, Mapping[str, ArrayLike]],
    level: float | None = None,
    marks: Mapping[str, tuple[float, float]] | None = None,
) -> Figure:
    """A panel for each y-axis label, holding a line for each name. A name keeps its look across panels."""
    figure, axes = style.panels(len(panels), height=3.5, squeeze=False)
    names = dict.fromkeys(name for series in panels.values() for name in series)
    looks = dict(zip(names, zip(cycle(style.COLOURS), cycle(LINE_STYLES)), strict=False))
    for ax, (ylabel, series) in zip(axes.flat, panels.items(), strict=True):
        for name, values in series.items():
            ax.plot(x, values, color=looks[name][0], linestyle=looks[name][1], label=name)
        for name, (mark_x, mark_y) in (marks or {}).items():
            style.mark(ax, mark_x, mark_y, name)
        if level is not None:
            ax.axhline(level, color=style.GREY, linewidth=0.8, zorder=0)
        ax.set(xlabel=xlabel, ylabel=ylabel)
        ax.locator_params(axis="x", nbins=8 // len(panels) + 1)
    style.region_legend(figure, [], 4 if max(map(len, names), default=0) < 18 else 3)
    return figure


@styled
def bars(values: Mapping[str, float], xlabel: str, groups: Mapping[str, list[str]] | None = None) -> Figure:
    """Horizontal bars, coloured by the group that lists their name."""
    figure, ax = style.panels(height=1.3 + 0.36 * len(values))
    colours = dict.fromkeys(values, style.BLUE)
    for (group, names), colour in zip((groups or {}).items(), style.COLOURS, strict=False):
        colours |= dict.fromkeys(names, colour)
        ax.plot([], [], "s", color=colour, markersize=9, label=group)
    style.bars(ax, values, list(colours.values()))
    ax.set(xlabel=xlabel)
    style.region_legend(figure, [])
    return figure


@styled
def policy_bands(x: Sequence[float], xlabel: str, plans: Sequence[Plan], chosen: int) -> Figure:
    """Expected profit along one parameter, over bands that name the best policy."""
    figure, ax = style.panels()
    for start, end, policy in bands(x, plans):
        ax.axvspan(
            start, end, color=style.tint(style.POLICY_COLOURS[policy]), linewidth=0, label=policy.capitalize()
        )
    ax.plot(x, [plan.expected_profit for plan in plans], color=style.INK, label="Best plan")
    ax.plot(
        x,
        [plan.no_recourse_profit for plan in plans],
        "--",
        color="#555555",
        linewidth=1.4,
        label="No recourse",
    )
    style.mark(ax, x[chosen], plans[chosen].expected_profit)
    ax.set(xlabel=xlabel, ylabel="Expected profit", xmargin=0)
    style.region_legend(figure, [], 2)
    return figure


def bands(x: Sequence[float], plans: Sequence[Plan]) -> list[tuple[float, float, str]]:
    """Stretches of one policy, each reaching halfway to the next point."""
    edges = [x[0], *((a + b) / 2 for a, b in pairwise(x)), x[-1]]
    runs = (list(run) for _, run in groupby(range(len(x)), key=lambda i: plans[i].policy))
    return [(edges[run[0]], edges[run[-1] + 1], plans[run[0]].policy) for run in runs]
