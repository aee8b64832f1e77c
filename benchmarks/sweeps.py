"""Whole commands."""

import json
from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
from scipy import sparse
from scipy.optimize import linprog

import fxcore as fx
from benchmarks.measure import ROOT, Row, Time, command, duration, gauged, timed
from benchmarks.solvers import exact_profit, export_margins
from fxbook.files.notebooks import recorded


def _core_sweep(costs: int) -> tuple[Time, float, float]:
    """The time, MB and the worst relative error, for ``costs`` × 100 points."""
    with TemporaryDirectory() as out:
        grids = ["--grid", f"cost=60:94:{costs}", "--grid", "markets.export.rate.sd=0.01:0.6:100"]
        words = ["fxcore", "sweep", ROOT / "examples/core.yaml", *grids, "--out", out]
        time, memory = gauged(lambda: command(*words))
        table = fx.read_sweep(out)
    exact = exact_profit(table["cost"].to_numpy(), table["markets.export.rate.sd"].to_numpy())
    return time, memory, float(np.abs(table["expected_profit"] / exact - 1).max())


def _one_programme(count: int) -> None:
    gains = np.concatenate([[-85], np.full(count, 95 / count), export_margins(count) / count])
    stock = sparse.hstack([-np.ones((count, 1)), sparse.eye(count), sparse.eye(count)])
    linprog(-gains, stock, np.zeros(count), bounds=[(0, None)] + [(0, 100)] * count + [(0, 80)] * count)


def scenario_sweeps() -> Iterator[Row]:
    # The two are close, so take the middle one of three pairs.
    pairs = [(_core_sweep(100), timed(lambda: _one_programme(20_000))[0]) for _ in range(3)]
    (time, _, error), theirs = sorted(pairs, key=lambda pair: pair[1] / pair[0][0].seconds)[1]
    beside = f"one LP of 20,000 scenarios: {duration(theirs)}, {theirs / time.seconds:.1f}×"
    goals = {"≥ 1×": time.seconds <= theirs, "error < 1e-8": error < 1e-8}
    yield Row("100 × 100 sweep", duration(time.seconds), goals, beside, f"{error:.0e}")
    time, memory, error = _core_sweep(1000)
    goals = time.at_most(400) | {"< 1 GB": memory < 1000}
    yield Row("1,000 × 100 sweep", f"{time}, {memory:.0f} MB", goals, accuracy=f"{error:.0e}")


def notebook_sweep() -> Iterator[Row]:
    chapter, costs = ROOT / "chapters/03-1-core-model.ipynb", range(41, 81)
    with TemporaryDirectory() as folder:
        words = ["fxcore", "sweep", chapter, "--grid", "c=41:80:40", "--out", Path(folder, "out")]
        time, _ = gauged(lambda: command(*words))
        loop, _ = timed(
            lambda: [command("papermill", chapter, Path(folder, f"{c}.ipynb"), "-p", "c", c) for c in costs]
        )
        plain = [
            recorded(json.loads(Path(folder, f"{c}.ipynb").read_text(encoding="utf-8")))["expected_profit"]
            for c in costs
        ]
        same = fx.read_sweep(Path(folder, "out"))["expected_profit"].tolist() == plain
    # The loop runs our chapter too, so no goal rests on its time.
    beside = f"a loop over papermill: {duration(loop)}, {loop / time.seconds:.1f}×"
    goals = time.at_most(350) | {"identical": same}
    yield Row("40 runs of the core chapter", str(time), goals, beside, "identical" if same else "different")


BENCHMARKS = [scenario_sweeps, notebook_sweep]
