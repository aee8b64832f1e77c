"""Figures of real exchange rates."""

from collections.abc import Mapping

import numpy as np
from matplotlib.dates import AutoDateLocator, ConciseDateFormatter
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, NullFormatter

from fxbook.figures import style
from fxbook.figures.colours import BLUE, COLOURS, GREY, INK, ORANGE, tint
from fxbook.figures.credit import credit
from fxbook.figures.style import styled
from fxcore.history.backtest import Backtest
from fxcore.history.calibration import Calibration, fit


@styled
def history_and_fit(fitted: Calibration) -> Figure:
    """Each history, beside its moves over the horizon and the lognormal law fitted to them.

    Args:
        fitted: The result of :func:`~fxcore.calibrate`. The lognormal law is fitted afresh, with the past
            trend, whichever law was calibrated.

    Returns:
        A figure with a row of two panels for each history.
    """
    figure, axes = style.panels(2, len(fitted.histories), 0.7 + 2.7 * len(fitted.histories), squeeze=False)
    figure.source = credit(fitted.histories)
    laws, _ = fit(fitted.ratios, [1.0] * len(fitted.ratios), "lognormal", drift=True)
    for (left, right), history, ratios, law in zip(axes, fitted.histories, fitted.ratios, laws, strict=True):
        left.plot(history.dates, history.values, color=INK, linewidth=0.9)
        left.xaxis.set_major_locator(locator := AutoDateLocator(minticks=2, maxticks=5))
        left.xaxis.set_major_formatter(ConciseDateFormatter(locator))
        left.set(ylabel=f"{history.unit} per {history.base}", title=history.direction)
        changes = 100 * (ratios - 1)
        _, edges, _ = right.hist(
            changes.round(9), 40, density=True, color=tint(ORANGE, 0.7), label="Past moves"
        )
        if not law.fixed:
            x = np.linspace(edges[0], edges[-1], 200)
            right.plot(
                (x[:-1] + x[1:]) / 2, np.diff(law.cdf(1 + x / 100)) / np.diff(x), label="Lognormal fit"
            )
        right.set(xlabel=f"Change in {history.base} over {fitted.horizon_in_words}, %", ylabel="Density")
    style.legend(figure)
    return figure


@styled
def dots(series: Mapping[str, Mapping[str, float]], xlabel: str, logarithmic: bool = False) -> Figure:
    """A row for each name, with a dot for each series that has a value for it.

    Args:
        series: For each name in the legend, its values by the names of their rows. Only the first five series
            are drawn.
        xlabel: The label of the horizontal axis.
        logarithmic: Whether to use a logarithmic axis. It is ignored unless every value is positive.

    Returns:
        A figure of one panel.

    >>> figure = dots({"Fitted": {"USD": 0.05, "JPY": 0.06}, "Assumed": {"USD": 0.3}}, "Volatility")
    """
    rows = list(dict.fromkeys(name for values in series.values() for name in values))
    figure, ax = style.panels(height=1.5 + style.row_height() * len(rows))
    for (label, values), marker, colour in zip(series.items(), "osD^v", COLOURS, strict=False):
        ax.plot(
            list(values.values()),
            [rows.index(name) for name in values],
            marker,
            color=colour,
            label=label,
            markersize=7,
        )
    if logarithmic and all(value > 0 for values in series.values() for value in values.values()):
        ticks = ax.xaxis.get_major_formatter()
        ax.set_xscale("log")
        ax.xaxis.set_major_locator(LogLocator(subs=(1, 3) if style.on_a_phone() else (1, 2, 5)))
        ax.xaxis.set_major_formatter(ticks)
        ax.xaxis.set_minor_formatter(NullFormatter())
    style.name_rows(ax, rows)
    ax.grid(axis="y", color=tint(GREY))
    ax.set(xlabel=xlabel)
    style.legend(figure)
    return figure


@styled
def backtest_gains(tests: Mapping[str, Backtest], with_trend: Mapping[str, Backtest] | None = None) -> Figure:
    """The paper's gain over the mean-rate plan with its interval, and what foresight would have gained.

    Args:
        tests: Results of :func:`~fxcore.backtest`, by the names of their rows.
        with_trend: The same backtests with ``drift=True``, under the same names, to draw just below them.

    Returns:
        A figure with a row for each backtest.
    """
    figure, ax = style.panels(height=1.6 + style.row_height() * len(tests))

    def draw(test: Backtest, height: float, label: str, marker: str, colour: str) -> None:
        ax.plot(
            test.gain_interval,
            [height, height],
            color=colour,
        )
        ax.plot(test.gain, height, marker, color=colour, markersize=5, label=label)

    offset = 0.18 if with_trend else 0.0
    for row, (name, test) in enumerate(tests.items()):
        draw(test, row - offset, "Both forecast no change" if with_trend else "The paper's plan", "o", BLUE)
        if with_trend:
            draw(with_trend[name], row + offset, "Both forecast the trend", "s", ORANGE)
        foresight = test.foresight - test.mean_rate
        ax.plot(foresight, row - offset, "D", color=GREY, fillstyle="none", label="Perfect foresight")
    ax.axvline(0, color=INK, linewidth=0.8)
    style.name_rows(ax, list(tests))
    figure.data = {
        "Case": list(tests),
        **_gain_columns("Gain", list(tests.values())),
        **(_gain_columns("Gain with the trend", [with_trend[name] for name in tests]) if with_trend else {}),
        "Gain from perfect foresight": [test.foresight - test.mean_rate for test in tests.values()],
    }
    ax.set(xlabel="Average gain over the mean-rate plan")
    style.legend(figure)
    return figure


def _gain_columns(title: str, tests: list[Backtest]) -> dict[str, list[float]]:
    return {
        title: [test.gain for test in tests],
        f"{title}, low": [test.gain_interval[0] for test in tests],
        f"{title}, high": [test.gain_interval[1] for test in tests],
    }
