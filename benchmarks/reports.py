"""The wait for a report, from the start of Python to its exit."""

import subprocess
import sys
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.measure import ROOT, Row, gauged, slowest


def briefs() -> Iterator[Row]:
    examples = {path.name: partial(_report, path) for path in sorted((ROOT / "examples").glob("*.yaml"))}
    time, _ = gauged(examples["core.yaml"], 5)
    yield Row("Brief of `core.yaml`", str(time), time.at_most(25))
    name, time = slowest(examples)
    yield Row(f"Slowest brief of any example (`{name}`)", str(time), time.at_most(130))


def chapter_report() -> Iterator[Row]:
    time, _ = gauged(partial(_report, "03-1-core-model"), 5)
    yield Row("Report of the core chapter", str(time), time.at_most(35))


def _report(target: str | Path) -> None:
    """Run in an empty folder. ``measure.command`` would do, but watching its memory slows a short command."""
    words = [sys.executable, "-m", "fxcore", "report", str(target), "--out", "report.html"]
    with TemporaryDirectory() as folder:
        subprocess.run(words, capture_output=True, check=True, cwd=folder)


BENCHMARKS = [briefs, chapter_report]
