"""The wait for a report, beside the wait for the work that it reports."""

import statistics
import subprocess
import sys
from collections.abc import Iterator, Mapping
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.measure import ROOT, Row, duration, timed
from fxbook.files.notebooks import VECTOR_FIGURES
from fxbook.rerun.notebook import Rerun

_ROUNDS = 5
_CHAPTER = "03-1-core-model"

# What follows `python` on a command line.
Words = list[str | Path]


def briefs() -> Iterator[Row]:
    examples = sorted((ROOT / "examples").glob("*.yaml"))
    solve: Words = ["-m", "fxcore", "solve", ROOT / "examples/core.yaml"]
    seconds = _in_turns({"solve": solve} | {path.name: _report(path) for path in examples})
    solving = seconds.pop("solve")
    slowest = max(seconds, key=seconds.__getitem__)
    beside = "`fxcore solve` of `core.yaml`"
    yield _row("Brief of `core.yaml`", seconds["core.yaml"], beside, solving, goal=6)
    yield _row(f"Slowest brief of any example (`{slowest}`)", seconds[slowest], beside, solving, goal=20)


def chapter_report() -> Iterator[Row]:
    # The script does what the report's cells do: it leaves out the solutions, and draws each figure as SVG.
    cells = Rerun.find(_CHAPTER).notebook("solution")["cells"]
    code = [f"import os, sys; os.environ[{VECTOR_FIGURES!r}] = '1'; sys.stdout.reconfigure(encoding='utf-8')"]
    code += [cell["source"] for cell in cells if cell["cell_type"] == "code"]
    with TemporaryDirectory() as folder:
        script = Path(folder, "cells.py")
        script.write_text("\n".join(code), encoding="utf-8")
        seconds = _in_turns({"report": _report(_CHAPTER), "script": [script]})
    yield _row(
        "Report of the core chapter", seconds["report"], "its cells as a script", seconds["script"], goal=2
    )


def _report(target: str | Path) -> Words:
    return ["-m", "fxcore", "report", target, "--out", "report.html"]


def _in_turns(commands: Mapping[str, Words]) -> dict[str, float]:
    """Each command's median time. They take turns, so that a busy spell slows all alike.

    The first round does not count, since `make book` leaves each module to be compiled at its first use.
    """
    rounds = [{name: _seconds(words) for name, words in commands.items()} for _ in range(1 + _ROUNDS)]
    return {name: statistics.median(times[name] for times in rounds[1:]) for name in commands}


def _seconds(words: Words) -> float:
    """Run in an empty folder. ``measure.command`` would do, but watching its memory slows a short command."""
    run = partial(subprocess.run, [sys.executable, *words], capture_output=True, check=True)
    with TemporaryDirectory() as folder:
        return timed(lambda: run(cwd=folder))[0]


def _row(work: str, seconds: float, other_work: str, other_seconds: float, goal: int) -> Row:
    ratio = seconds / other_seconds
    beside = f"{other_work}: {duration(other_seconds)}, so {ratio:.1f} times as long"
    return Row(work, duration(seconds), beside, target=f"at most {goal} times", met=ratio <= goal)


BENCHMARKS = [briefs, chapter_report]
