"""The picture of a sweep: lines for one name, a map for two, a tornado for changes made one at a time."""

import io
import math
import textwrap
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from itertools import cycle
from typing import TypeGuard

import numpy as np
from matplotlib.axes import Axes as Panel
from matplotlib.axis import Axis
from matplotlib.cm import ScalarMappable
from matplotlib.colors import Normalize
from matplotlib.figure import Figure
from matplotlib.patches import Patch, PathPatch
from matplotlib.path import Path
from matplotlib.ticker import MaxNLocator
from matplotlib.typing import ColorType
from numpy.typing import NDArray

from fxbook.figures import export, style
from fxbook.figures.colours import BLUE, COLOURS, GREY, INK, ORANGE, POLICY_COLOURS, VERDICT_COLOURS, tint
from fxbook.figures.style import styled
from fxbook.sweeps.grid import Axes, Grid, Value
from fxbook.sweeps.names import across_then_up, readable_name
from fxbook.sweeps.table import Columns
from fxcore import checks
from fxcore.errors import InputError
from fxcore.models.verdict import NEGLIGIBLE
from fxcore.numerics import Array, tolerances
from fxcore.results import readable

# The verdict at each point, or else the name of the policy.
Policies = NDArray[np.object_]
# From a column's name to the words on its axis.
Naming = Callable[[str], str]

_SHADES = 40  # in a heat map
_MOST_MARKERS = 60  # any more would overlap, so they are drawn as a thick line
_MOST_BARS = 30  # in a tornado chart
_AXIS_LINE = 38  # letters
_CHANCES = ("allocation_hedging_probability", "refusal_probability")
_CHANCE_DECIMALS = 4


def _without_hedging(policy: str) -> str:
    """The paper's label says only how much is made. Without a verdict, nothing shows that risk is the cause."""
    return policy.replace("no production hedging", "full production").replace(
        "production hedging", "partial production"
    )


_COLOURS = (
    POLICY_COLOURS
    | {_without_hedging(name): colour for name, colour in POLICY_COLOURS.items()}
    | VERDICT_COLOURS
    | {"failed": "#FFFFFF"}
)


@dataclass(frozen=True)
class _Section:
    """The part of a grid that one chart can show. Each array has a dimension for each of ``axes``, in order."""

    axes: Axes
    results: dict[str, Array]
    policy: Policies | None
    policy_title: str


@dataclass(frozen=True)
class _Bar:
    """A row of a tornado chart: the lowest and highest results that one name gives, and its value at each."""

    name: str
    low: float
    high: float
    value_at_low: Value
    value_at_high: Value


@styled
def as_file(figure: Figure, format: str) -> bytes:
    """The figure as "png", "svg" or "pdf". No date goes in, so the same figure makes the same file."""
    if format != "pdf":
        return style.png(figure) if format == "png" else export.svg(figure).encode()
    buffer = io.BytesIO()
    figure.savefig(buffer, format="pdf", metadata={"CreationDate": None})
    return buffer.getvalue()


@styled
def picture(grid: Grid, columns: Columns, plot: str | None = None, chapter: str = "") -> Figure:
    """The chart that suits the grid, of the column ``plot`` or else of profit. Failed points are left blank."""
    results = results_to_draw(grid, columns, plot)
    if not results:
        return _nothing_to_draw()
    axis_name = partial(_axis_name, chapter=chapter)
    if grid.baseline is not None:
        result, heights = next(iter(results.items()))
        return _tornado(grid, result, heights, axis_name)
    section = _section(grid, results, *_policies(grid, columns))
    figure = _lines(section, axis_name) if len(section.axes) == 1 else _map(section, axis_name)
    _note_held_values(figure, grid, section)
    return figure


def results_to_draw(grid: Grid, columns: Columns, plot: str | None) -> dict[str, Array]:
    """The column asked for, or else two results with expected profit first. What is not a number becomes NaN."""
    numeric = [name for name in columns if name not in grid.axes and any(map(is_drawable, columns[name]))]
    if plot is None:
        chosen = sorted(numeric, key=lambda name: name != "expected_profit")[:2]
    elif plot in numeric:
        chosen = [plot]
    else:
        choices = checks.suggestion(plot, numeric) if numeric else "No point recorded a number."
        raise InputError("plot", f"{plot!r} is not a result that holds numbers. {choices}")
    return {name: _heights(name, columns[name]) for name in chosen}


def _heights(name: str, values: list[Value]) -> Array:
    """An axis stretches to fit its data, so it would magnify rounding error, or a chance of 1e-222."""
    heights = np.array([value if is_drawable(value) else np.nan for value in values], dtype=float)
    if name in _CHANCES:
        return heights.round(_CHANCE_DECIMALS)
    low, high = np.nanmin(heights), np.nanmax(heights)
    return np.minimum(heights, low) if high - low <= tolerances.ROUNDING * abs(high) else heights


def _constant(heights: Array) -> str:
    """Words for a result that never changes, whose picture would otherwise look empty; or else ""."""
    known = heights[np.isfinite(heights)]
    return f"{_label(known[0])} at every point" if known.size > 1 and not np.ptp(known) else ""


def _policies(grid: Grid, columns: Columns) -> tuple[Policies | None, str]:
    """What to colour the points by, and its title."""
    column = next((name for name in ("verdict", "policy") if name in columns and name not in grid.axes), None)
    if column is None:
        return None, ""
    names = [str(name or "failed") for name in columns[column]]
    # A network, which alone has a timing, already judges its policy against the mean rates.
    if column == "policy" and "timing" not in columns:
        names = list(map(_without_hedging, names))
    return np.array(names, dtype=object), column.capitalize()


def _section(grid: Grid, results: dict[str, Array], policy: Policies | None, policy_title: str) -> _Section:
    """The points along the first two names that vary. Every other name is held at its first value."""
    varying = [name for name, values in grid.axes.items() if len(values) > 1]
    drawn = varying[:2] or list(grid.axes)[:1]
    ordered = across_then_up(drawn)
    shape = [len(values) for values in grid.axes.values()]
    points = np.arange(len(grid)).reshape(shape)
    points = points[tuple(slice(None) if name in drawn else 0 for name in grid.axes)]
    if ordered != drawn:
        points = points.T
    return _Section(
        axes={name: grid.axes[name] for name in ordered},
        results={name: values[points] for name, values in results.items()},
        policy=None if policy is None else policy[points],
        policy_title=policy_title,
    )


def _note_held_values(figure: Figure, grid: Grid, section: _Section) -> None:
    held = [
        f"{name} = {_label(values[0])}"
        for name, values in grid.axes.items()
        if name not in section.axes and len(values) > 1
    ]
    if held:
        figure.suptitle(textwrap.fill(f"At {', '.join(held)}; the table has the rest", 90), size=10)


def _nothing_to_draw() -> Figure:
    figure, ax = style.panels(height=1.2)
    ax.text(0.5, 0.5, "No point recorded a number. See results.csv.", ha="center")
    ax.set_axis_off()
    return figure


def is_drawable(value: Value) -> TypeGuard[float]:
    return isinstance(value, int | float) and not isinstance(value, bool) and abs(value) < 1e300


def _label(value: Value, width: int = 24) -> str:
    text = " ".join(readable(value, 4).split())
    return text if len(text) <= width else text[: width - 1] + "…"


def _axis_name(name: str, chapter: str) -> str:
    return textwrap.fill(_label(readable_name(name, chapter), 2 * _AXIS_LINE), _AXIS_LINE)


def in_order(values: list[Value]) -> NDArray[np.intp]:
    if all(map(is_drawable, values)):
        return np.argsort(np.array(values, dtype=float), kind="stable")
    return np.arange(len(values))


def _name_ticks(axis: Axis, values: list[Value]) -> None:
    """Label evenly placed positions with their values."""
    count = len(values)
    if count > 8 and all(map(is_drawable, values)):
        numbers = np.array(values, dtype=float)
        if numbers[1] > numbers[0] and np.allclose(np.diff(numbers), numbers[1] - numbers[0], atol=0):
            # An even scale reads best with round numbers.
            ticks = np.asarray(MaxNLocator(6, steps=[1, 2, 5, 10]).tick_values(numbers[0], numbers[-1]))
            places = ((ticks - numbers[0]) / (numbers[1] - numbers[0])).round(6)
            inside = (places >= 0) & (places <= count - 1)
            axis.set_ticks(places[inside], list(map(style.tick, ticks[inside])))
            return
    # A step that divides the axis evenly puts a label at both ends.
    steps = [step for step in range(math.ceil(count / 6), count // 2 + 1) if (count - 1) % step == 0]
    positions = range(0, count, steps[0] if steps else math.ceil(count / 5))
    axis.set_ticks(list(positions), [_label(values[i], 12) for i in positions])


def _policy_colours(policy: Policies) -> dict[str, str]:
    spare = cycle(COLOURS)
    names = list(dict.fromkeys(map(str, policy.flat)))[:12]
    return {name: _COLOURS.get(name) or next(spare) for name in names}


def _lines(section: _Section, axis_name: Naming) -> Figure:
    ((name, values),) = section.axes.items()
    order, numeric = in_order(values), all(map(is_drawable, values))
    x = np.array(values, dtype=float)[order] if numeric else order
    policy = None if section.policy is None else section.policy[order]
    colours = {"": BLUE} if section.policy is None else _policy_colours(section.policy)
    colours.pop("failed", None)
    look = {"marker": "o", "linestyle": "none"} if len(x) <= _MOST_MARKERS else {"linewidth": 3}
    figure, panels = style.panels(len(section.results), height=3.7, squeeze=False)
    for ax, (result, heights) in zip(panels.flat, section.results.items(), strict=True):
        y = heights[order]
        if numeric:
            ax.plot(x, y, color=INK, linewidth=1.2)
        for label, colour in colours.items():
            under_policy = y if policy is None else np.where(policy == label, y, np.nan)
            ax.plot(x, under_policy, color=colour, label=_label(label, 40), **look)
        ax.set(xlabel=axis_name(name), ylabel=axis_name(result), title=_constant(y))
        if result in _CHANCES:
            ax.update_datalim([(x[0], 0), (x[0], NEGLIGIBLE)])
        if not numeric:
            _name_ticks(ax.xaxis, values)
            ax.tick_params(axis="x", labelrotation=30)
    style.legend(figure)
    return figure


def _map(section: _Section, axis_name: Naming) -> Figure:
    (x_name, xs), (y_name, ys) = section.axes.items()
    policy = section.policy
    x_order, y_order = in_order(xs), in_order(ys)
    figure, panels = style.panels(1 if policy is None else 2, height=4.0, squeeze=False, sharey=True)
    result, heights = next(iter(section.results.items()))
    _shade_heights(panels[0, -1], heights[x_order][:, y_order].T, is_chance=result in _CHANCES)
    figure.data = {axis_name(x_name): np.array(xs, object)[:, None], axis_name(y_name): np.array(ys, object)}
    figure.data |= {axis_name(result): heights} | ({} if policy is None else {section.policy_title: policy})
    panels[0, -1].set(title=axis_name(result))
    legend = [] if policy is None else _shade_policies(panels[0, 0], policy[x_order][:, y_order].T)
    if legend:
        panels[0, 0].set(title=section.policy_title)
    for ax in panels.flat:
        ax.set(xlabel=axis_name(x_name), ylabel=axis_name(y_name))
        _name_ticks(ax.yaxis, [ys[i] for i in y_order])
        _name_ticks(ax.xaxis, [xs[i] for i in x_order])
        if not style.on_a_phone():
            ax.label_outer()
    style.legend(figure, legend)
    return figure


def _fill_cells(ax: Panel, chosen: NDArray[np.bool_], colour: ColorType) -> None:
    """Shade some cells of a grid as one shape, with a rectangle for each run along a row."""
    rows, ends = np.nonzero(np.diff(np.pad(chosen, ((0, 0), (1, 1)))))
    left, right, bottom, top = ends[::2] - 0.5, ends[1::2] - 0.5, rows[::2] - 0.5, rows[::2] + 0.5
    runs = np.transpose([(left, bottom), (right, bottom), (right, top), (left, top)], (2, 0, 1))
    # The hairline hides the seams between cells.
    ax.add_artist(PathPatch(Path.make_compound_path_from_polys(runs), color=colour, linewidth=0.3))
    ax.set(xlim=(-0.5, chosen.shape[1] - 0.5), ylim=(-0.5, chosen.shape[0] - 0.5))


def _shade_heights(ax: Panel, heights: Array, is_chance: bool) -> None:
    if words := _constant(heights):
        _fill_cells(ax, np.isfinite(heights), tuple(tint(BLUE, 0.15)))
        ax.text(0.5, 0.5, words, ha="center", va="center", transform=ax.transAxes)
        return
    known = np.append(heights[np.isfinite(heights)], [0, NEGLIGIBLE] if is_chance else [])
    low, high = (known.min(), known.max()) if known.size else (0, 1)
    scale = Normalize(*((low, high) if high > low else (low - 1, high + 1)))
    shades = style.ramp(_SHADES)
    level = np.minimum(np.floor(_SHADES * np.asarray(scale(heights))), _SHADES - 1)
    for shade in np.unique(level[np.isfinite(level)]):
        _fill_cells(ax, level == shade, shades(int(shade)))
    ax.figure.colorbar(ScalarMappable(scale, shades), ax=ax, format=lambda value, _: style.tick(value))


def _shade_policies(ax: Panel, policy: Policies) -> list[Patch]:
    """Gives the entries of a legend."""
    shades = {name: tuple(tint(colour, 0.55)) for name, colour in _policy_colours(policy).items()}
    for name, shade in shades.items():
        _fill_cells(ax, policy == name, shade)
    return [Patch(facecolor=shade, edgecolor=GREY, label=_label(name, 40)) for name, shade in shades.items()]


def _bars(grid: Grid, heights: Array, baseline: float) -> list[_Bar]:
    """A bar for each name that gave a result, the longest first."""
    bars = []
    start = 1  # point 0 is the baseline
    for name, values in grid.axes.items():
        results = heights[start : start + len(values)]
        start += len(values)
        if np.isfinite(results).any():
            lowest, highest = np.nanargmin(results), np.nanargmax(results)
            bars.append(_Bar(name, results[lowest], results[highest], values[lowest], values[highest]))
    return sorted(bars, key=lambda bar: max(bar.high, baseline) - min(bar.low, baseline), reverse=True)


def _tornado(grid: Grid, result: str, heights: Array, axis_name: Naming) -> Figure:
    baseline = float(heights[0] if np.isfinite(heights[0]) else np.nanmean(heights))
    bars = _bars(grid, heights, baseline)[:_MOST_BARS]
    figure, ax = style.panels(height=1.4 + 1.15 * style.row_height() * len(bars))

    def draw_side(row: int, end: float, value: Value, colour: str) -> None:
        side = ax.barh(row, end - baseline, left=baseline, color=colour, height=0.62)
        ax.bar_label(side, [f"at {_label(value, 14)}"], padding=4, size=9)

    for row, bar in enumerate(bars):
        if bar.low < baseline:
            draw_side(row, bar.low, bar.value_at_low, ORANGE)
        if bar.high > baseline:
            draw_side(row, bar.high, bar.value_at_high, BLUE)
        if bar.low == bar.high == baseline:
            ax.annotate("no change", (baseline, row), (4, 0), textcoords="offset points", va="center", size=9)
    ax.axvline(baseline, color=INK, linewidth=1)
    ends: list[tuple[str, Value, float]] = [("Baseline", "", float(heights[0]))]
    for bar in bars:
        name = " ".join(axis_name(bar.name).split())
        ends += [(name, bar.value_at_low, float(bar.low)), (name, bar.value_at_high, float(bar.high))]
    headings = "Input", "Value of the input", axis_name(result)
    figure.data = dict(zip(headings, np.array(ends, object).T, strict=True))
    style.name_rows(ax, [axis_name(bar.name) for bar in bars])
    ax.use_sticky_edges = False
    if result in _CHANCES:
        ax.update_datalim([(0, 0), (NEGLIGIBLE, 0)])
    ax.margins(x=0.5 if style.on_a_phone() else 0.2)
    ax.locator_params(axis="x", nbins=3 if style.on_a_phone() else 7)
    ax.set(
        xlabel=axis_name(result),
        title=f"Baseline: {_label(heights[0]) if np.isfinite(heights[0]) else 'failed'}",
    )
    return figure
