"""The picture in a manager's brief."""

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, PercentFormatter

from fxbook.figures import style
from fxbook.figures.colours import BLUE, INK, SKY
from fxcore.laws.discrete import Discrete
from fxcore.numerics import Array, Pair
from fxcore.results import number

_BINS = 30
_TAIL = 0.005  # a long tail is gathered into its last bar, or it would squeeze the rest


@style.styled
def profit_pictures(
    curve: Pair[Array] | None, decided: str, plan: Pair[float], profit: Discrete, scale: float, unit: str
) -> Figure:
    """Expected profit against what is ``decided``, and the spread of profit. Either is left out if there is none.

    Money is shown in multiples of ``scale``, which ``unit`` names.
    """
    money, unit = FuncFormatter(lambda value, _: number(value / scale, 6)), unit and f" ({unit})"
    count = 2 if curve is not None and not profit.fixed else 1
    figure, axes = style.panels(count, height=2.3, squeeze=False)
    if curve is not None:
        ax = axes.flat[0]
        ax.plot(*curve, color=BLUE, label="Expected profit")
        style.mark(ax, *plan, "The plan")
        ax.set(xlabel=f"Units of {decided}", ylabel=f"Expected profit\n{unit}".strip())
        ax.yaxis.set_major_formatter(money)
        # Far too much production loses so much that it would flatten the part that matters.
        start, top = curve[1][0], curve[1].max()
        floor = min(start, plan[1]) - (top - start) / 2
        if top > start and curve[1].min() < floor:
            ax.set_ylim(floor, top + (top - floor) / 15)
    if not profit.fixed:
        ax = axes.flat[-1]
        low, high = profit.quantile([_TAIL, 1 - _TAIL])
        if low == high or len(profit.values) <= _BINS:
            low, high = profit.low, profit.high
        half = (high - low) / _BINS / 2
        edges = np.linspace(low - half, high + half, _BINS + 2)
        values = profit.values.clip(low, high)
        ax.hist(values, edges, weights=profit.probabilities, color=SKY, rwidth=0.9, label="Chance")
        ax.axvline(plan[1], color=INK, linestyle="--", linewidth=1.2, label="Average profit")
        ax.yaxis.set_major_formatter(PercentFormatter(1))
        ax.set(xlabel=f"Profit{unit}", ylabel="Chance")
        ax.xaxis.set_major_formatter(money)
    for ax in axes.flat:
        # Large numbers have long labels.
        ax.locator_params(axis="x", nbins=5 if max(map(abs, ax.get_xlim())) < 1e5 else 3)
    style.legend(figure)
    return figure
