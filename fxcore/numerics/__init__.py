"""Numerical methods that know nothing of markets or exchange rates."""

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
Rows = NDArray[np.intp]
Values = Array | float


def plain(values: Values) -> Values:
    """A Python float for a single number, so that results print without NumPy's wrapping."""
    return float(values) if np.ndim(values) == 0 else values


def pick(values: Values, rows: Rows) -> Values:
    """Some rows of a batch's column of parameters; a single number serves for every row."""
    return np.asarray(values)[rows] if np.ndim(values) else values
