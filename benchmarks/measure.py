"""Timing, and the row that a benchmark reports."""

import statistics
import subprocess
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import psutil

ROOT = Path(__file__).parent.parent


@dataclass(frozen=True)
class Row:
    work: str
    measured: str
    beside: str = ""
    accuracy: str = ""
    target: str = ""
    met: bool = True


def timed(job: Callable[[], Any], repeats: int = 1) -> tuple[float, Any]:
    """The median time in seconds, and the last result."""
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        result = job()
        times.append(time.perf_counter() - start)
    return statistics.median(times), result


def command(*words: Any) -> tuple[float, float]:
    """Seconds for ``python -m ...``, and the most memory in MB that it and its children held at once."""
    start, peak = time.perf_counter(), 0
    process = psutil.Popen(
        [sys.executable, "-m", *map(str, words)], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL
    )
    while True:
        try:
            peak = max(
                peak, sum(member.memory_info().rss for member in [process, *process.children(recursive=True)])
            )
        except psutil.NoSuchProcess:
            continue
        try:
            if process.wait(0.2):
                raise RuntimeError(f"failed: {words}")
            return time.perf_counter() - start, peak / 1e6
        except psutil.TimeoutExpired:
            continue


def duration(seconds: float) -> str:
    return f"{seconds:.3g} s" if seconds >= 1 else f"{seconds * 1e3:.3g} ms"
