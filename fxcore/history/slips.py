"""Find stretches of a history that were entered wrongly.

Size alone cannot tell a slip from a crisis. So each search undoes one slip, and accuses a stretch only if that
makes the history run smoothly. An inverted stretch that is also for another number of units is missed.
"""

import numpy as np
from numpy.typing import NDArray

from fxcore.numerics import Array

# The positions of a stretch's first and last observations.
Stretch = tuple[int, int]

# Near parity, a real jump can land on its own inverse. A step in logarithms beyond this needs no second to match it.
_SURE_TURN = 0.5
# A year's path must shrink to this share of its length when its days and months are changed back.
_MUCH_SMOOTHER = 0.6
_FEWEST_SWAPPED = 12


def upside_down(values: Array) -> list[Stretch]:
    """The stretches whose values are the inverses of the others. The smaller part of the history is blamed."""
    logs = np.log(values)
    steps = np.abs(np.diff(logs))
    usual = np.median(steps)
    # Where the quote turns over, a value times the next is about 1.
    if_inverted = np.abs(logs[:-1] + logs[1:])
    turns = np.flatnonzero((steps > max(20 * usual, 0.05)) & (if_inverted < steps / 4))
    turns = turns[if_inverted[turns] < max(10 * usual, 0.01)]
    are_sure = np.all((steps[turns] > _SURE_TURN) & (if_inverted[turns] < steps[turns] / 8))
    are_paired = turns.size % 2 == 0 and np.all(np.diff(turns) > 1)  # one value alone may be a real spike
    if not turns.size or not (are_sure or are_paired):
        return []
    starts, ends = [0, *(turns + 1).tolist()], [*turns.tolist(), len(values) - 1]
    stretches = list(zip(starts, ends, strict=True))
    return min(stretches[1::2], stretches[::2], key=lambda part: sum(b - a + 1 for a, b in part))


def day_and_month_swapped(dates: NDArray[np.datetime64], values: Array) -> list[Stretch]:
    """The runs of years in which dates up to the 12th seem to have their day and month the wrong way round.

    A spreadsheet does this to a file from another country. Each such value stays within its year.
    """
    years, months = dates.astype("datetime64[Y]"), dates.astype("datetime64[M]")
    month, day = (months - years).astype(int), (dates - months).astype(int)
    moves = (day < 12) & (day != month)
    order = np.where(moves, 31 * day + month, 31 * month + day)
    found: list[Stretch] = []
    for year in np.unique(years):
        rows = np.flatnonzero(years == year)
        as_read, put_back = np.log(values[rows]), np.log(values[rows[np.argsort(order[rows])]])
        if moves[rows].sum() >= _FEWEST_SWAPPED and _length(put_back) < _MUCH_SMOOTHER * _length(as_read):
            continues = found and found[-1][1] == rows[0] - 1
            found.append((found.pop()[0] if continues else int(rows[0]), int(rows[-1])))
    return found


def _length(path: Array) -> float:
    return float(np.abs(np.diff(path)).sum())
