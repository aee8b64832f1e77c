"""Run a scenario or a notebook over a grid of values.

Start with ``plan``, which says what to run: a ``target`` and a ``grid``. ``run`` hands the points to
``executors``, which share them among ``worker`` processes, and keeps the results in a ``store``.
"""

import os
import warnings
from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    import pandas as pd


def sweep(
    target: str | os.PathLike[str] | Mapping[str, Any],
    grid: Mapping[str, Any] | None = None,
    *,
    out: str | os.PathLike[str] | None = None,
    fixed: Mapping[str, Any] | None = None,
    one_at_a_time: bool = False,
    workers: int | None = None,
    timeout: float | None = None,
    scheduler: str | None = None,
    restart: bool = False,
    progress: bool = False,
) -> "pd.DataFrame":
    """A table with a row for each point of the grid. Points that fail are marked in it, with a warning.

    Args:
        target: A scenario (file or mapping), a notebook, a chapter's name, or a sweep file.
        grid: For each dotted key or notebook parameter, a list of values or ``"START:STOP:COUNT"``.
        out: A folder that keeps the results and lets the sweep resume. Notebooks are kept only there.
        fixed: Values to use at every point.
        one_at_a_time: Change each name on its own from the target's values, and not in every combination.
        workers: How many points to run at once; by default, one for each core.
        timeout: Seconds allowed for each point; 600 by default.
        scheduler: The address of a Dask scheduler, to run on its cluster.
        restart: Move what ``out`` holds into a subfolder, and start again.
        progress: Show a progress bar.

    >>> firm = {"model": "core", "cost": 80, "markets": [{"price": 100, "demand": 5}]}
    >>> sweep(firm, {"cost": [60, 90]})["expected_profit"].tolist()
    [200.0, 50.0]
    """
    from fxcore.sweeps.plan import plan_sweep
    from fxcore.sweeps.run import run_sweep

    plan = plan_sweep(target, grid, fixed, one_at_a_time, timeout)
    table = run_sweep(plan, None if out is None else Path(out), workers, scheduler, restart, progress, _warn)
    if table.failures:
        _warn(table.failure_summary())
    return table.frame()


def read_sweep(folder: str | os.PathLike[str]) -> "pd.DataFrame":
    """The table of a sweep's folder, with exact numbers and text. Points not yet run are marked "pending"."""
    from fxcore.sweeps.store import read_table

    return read_table(Path(folder)).frame()


def _warn(message: str) -> None:
    warnings.warn(message, stacklevel=3)
