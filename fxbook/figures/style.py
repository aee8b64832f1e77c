"""One look for everything that Matplotlib draws."""

import io
import math
import textwrap
import unicodedata
from collections.abc import Callable, Sequence
from contextlib import AbstractContextManager, nullcontext
from contextvars import ContextVar
from functools import partial, wraps
from typing import Any, ParamSpec, TypeVar

import matplotlib as mpl
import numpy as np
from cycler import cycler
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backend_bases import RendererBase
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.colors import Colormap, LinearSegmentedColormap
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter
from numpy.typing import ArrayLike
from PIL import Image

from fxbook.figures.colours import BLUE, COLOURS, INK, tint
from fxbook.figures.fonts import fallback_fonts
from fxbook.figures.marks import WIDTH, Chart
from fxbook.figures.ticks import tick

PHONE_WIDTH = 3.9  # inches
_PHONE_LINE = 38  # letters that fit across a phone's panel
_width = ContextVar("width", default=WIDTH)

_STYLE: dict[Any, Any] = {
    "font.size": 10,
    "text.parse_math": False,  # a dollar sign in a market's name is a dollar sign
    "text.color": INK,
    "axes.labelcolor": INK,
    "xtick.color": INK,
    "ytick.color": INK,
    "axes.titlesize": 10.5,
    "axes.titlelocation": "left",
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.edgecolor": "#555555",
    "axes.prop_cycle": cycler(color=COLOURS),
    "axes.formatter.useoffset": False,
    "lines.linewidth": 2,
    "legend.frameon": False,
    "legend.fontsize": 9.5,
    "legend.columnspacing": 1.4,
    "figure.facecolor": "white",
    "svg.fonttype": "none",  # text stays text
    "svg.hashsalt": "fxcore",  # the same figure makes the same file
}

Arguments = ParamSpec("Arguments")
Drawn = TypeVar("Drawn")


class BookFigure(Figure):
    """A Matplotlib figure that shows itself in a notebook, and remembers how it was drawn."""

    redraw: Callable[[], Figure] | None = None
    chart: Chart | None = None  # its description, if it was drawn from one
    # The columns of its CSV file, where they say more than the coordinates of what is drawn.
    data: dict[str, ArrayLike] | None = None
    described: frozenset[Artist] = frozenset()  # what was drawn from the chart, and not added afterwards
    source: str = ""  # the credit that its files carry

    def draw(self, renderer: RendererBase) -> None:
        with fallback_fonts(self):
            super().draw(renderer)

    def _repr_png_(self) -> bytes:
        return png(self)


def styled(draw: Callable[Arguments, Drawn]) -> Callable[Arguments, Drawn]:
    """Run a drawing function in the book's style, leaving the reader's own settings alone."""

    @wraps(draw)
    def wrapped(*args: Arguments.args, **kwargs: Arguments.kwargs) -> Drawn:
        with mpl.rc_context(_STYLE):
            drawn = draw(*args, **kwargs)
        if isinstance(drawn, BookFigure):
            drawn.redraw, drawn.stale = partial(wrapped, *args, **kwargs), False  # type: ignore[assignment]
        return drawn

    return wrapped


def on_a_phone() -> bool:
    """Whether the figure being drawn is the narrow one."""
    return _width.get() == PHONE_WIDTH


def for_a_phone(figure: Figure) -> Figure:
    """The figure drawn again, narrow enough to read on a phone. One that was edited afterwards stays as it is."""
    if not isinstance(figure, BookFigure) or figure.redraw is None or figure.stale:
        return figure
    before = _width.set(PHONE_WIDTH)
    try:
        narrow = figure.redraw()
    finally:
        _width.reset(before)
    vars(narrow)["source"] = figure.source
    for ax in narrow.axes:
        ax.xaxis.label.set_text(wrapped_text(ax.get_xlabel(), _PHONE_LINE))
        ax.yaxis.label.set_text(wrapped_text(ax.get_ylabel(), _PHONE_LINE - 10))
    return narrow


def wrapped_text(text: str, letters: int) -> str:
    return "\n".join(textwrap.fill(line, _fitting(line, letters)) for line in text.splitlines())


def _fitting(line: str, letters: int) -> int:
    """How many of a line's letters fit in the room of so many Latin ones. East Asian ones are twice as wide."""
    wide = sum(unicodedata.east_asian_width(letter) in "WF" for letter in line)
    return math.ceil(letters * len(line) / (len(line) + wide)) if wide else letters


def fonts_for_saving(figure: Figure) -> AbstractContextManager[None]:
    """A BookFigure finds its fonts whenever it is drawn. A reader's own figure needs them found."""
    return nullcontext() if isinstance(figure, BookFigure) else fallback_fonts(figure)


@styled
def png(figure: Figure) -> bytes:
    """The figure as a picture."""
    # Drawing directly lays the figure out once; savefig would draw it twice.
    canvas, buffer = FigureCanvasAgg(figure), io.BytesIO()
    with fonts_for_saving(figure):
        canvas.draw()
    Image.fromarray(np.asarray(canvas.buffer_rgba())).convert("RGB").save(buffer, "png", compress_level=3)
    return buffer.getvalue()


def panels(columns: int = 1, rows: int = 1, height: float = 3.8, **options: Any) -> tuple[BookFigure, Any]:
    """A figure of the book's width, and its axes. On a phone the columns go one below another."""
    figure = BookFigure(figsize=(_width.get(), height), dpi=150, layout="constrained")
    FigureCanvasAgg(figure)
    if on_a_phone() and columns > 1:
        figure.set_figheight(0.8 * columns * height)
        heights = list(options.get("height_ratios", [1] * rows)) * columns
        stacked = np.reshape(figure.subplots(columns * rows, height_ratios=heights), (columns, rows)).T
        axes = stacked.squeeze() if options.get("squeeze", True) else stacked
    else:
        axes = figure.subplots(rows, columns, **options)
    for ax in figure.axes:
        ax.locator_params(axis="x", nbins=4 if on_a_phone() else "auto")
        for axis in (ax.xaxis, ax.yaxis):
            axis.set_major_formatter(FuncFormatter(lambda value, _: tick(value)))
    return figure, axes


def legend(figure: Figure, more: Sequence[Artist] = ()) -> None:
    """A legend under the figure, where it can cover no data, in as many columns as fit."""
    handles = [*(handle for ax in figure.axes for handle in ax.get_legend_handles_labels()[0]), *more]
    named = {str(handle.get_label()): handle for handle in handles}
    if not named:
        return
    labels = [wrapped_text(name, _PHONE_LINE if on_a_phone() else 2 * _PHONE_LINE) for name in named]
    for rows in range(1, len(named) + 1):
        columns = math.ceil(len(named) / rows)
        box = figure.legend(named.values(), labels, loc="outside lower center", ncols=columns)
        with fallback_fonts(box, warn=False):
            extent = box.get_window_extent()
        if extent.width <= 0.97 * figure.bbox.width or columns == 1:
            break
        box.remove()
    # A tall legend adds to the figure, and does not squeeze the panels.
    figure.set_figheight(figure.get_figheight() + max(extent.height / figure.dpi - 0.3, 0))


def ramp(shades: int = 256) -> Colormap:
    """Colours for a height. One hue that grows stronger reads the same way on a dark page."""
    return LinearSegmentedColormap.from_list("ramp", [tint(BLUE, 0.06), tint(BLUE, 0.95)], shades)


def mark(ax: Axes, x: float, y: float, label: str | None = None) -> None:
    """The dot that stands for the reader's own firm or plan."""
    ax.plot(x, y, "o", color=INK, markeredgecolor="white", markersize=8, label=label, zorder=5, clip_on=False)


def row_height() -> float:
    """Inches for each named row of a chart. On a phone the names wrap."""
    return 0.52 if on_a_phone() else 0.36


def name_rows(ax: Axes, names: Sequence[str]) -> None:
    """Name the rows of a chart, the first at the top."""
    labels = [wrapped_text(name, 18 if on_a_phone() else 45) for name in names]
    ax.set_yticks(range(len(names)), labels)
    ax.set_ylim(len(names) - 0.5, -0.5)
