"""Timing, and the row that a benchmark reports."""

import statistics
import subprocess
import sys
import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import psutil

ROOT = Path(__file__).parent.parent

Job = Callable[[], Any]


@dataclass(frozen=True)
class Row:
    work: str
    measured: str
    goals: Mapping[str, bool]  # each goal in words, and whether it is met
    beside: str = ""
    accuracy: str = ""

    def __str__(self) -> str:
        goals = "; ".join(goal if met else f"**missed: {goal}**" for goal, met in self.goals.items())
        return f"| {self.work} | {self.measured} | {self.beside} | {self.accuracy} | {goals} |"


class Time(NamedTuple):
    yardsticks: float  # first, so that times sort by it
    seconds: float

    def __str__(self) -> str:
        return f"{duration(self.seconds)}, {self.yardsticks:.3g} yardsticks"

    def at_most(self, yardsticks: float) -> dict[str, bool]:
        """A goal. Set it at about twice what is measured: above the noise, and below a real slowdown."""
        return {f"≤ {yardsticks:g} yardsticks": self.yardsticks <= yardsticks}


def yardstick() -> None:
    """A fixed job on one core, about half Python and half NumPy. To change it is to change every goal."""
    total = 0
    for number in range(1_500_000):
        total += number % 7
    values = np.random.default_rng(0).random(10_000)
    for _ in range(2000):
        np.sqrt(values).cumsum()


def timed(job: Job, repeats: int = 1) -> tuple[float, Any]:
    """The median time in seconds, and the last result."""
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        result = job()
        times.append(time.perf_counter() - start)
    return statistics.median(times), result


def gauged(job: Job, repeats: int = 1) -> tuple[Time, Any]:
    """As ``timed``, with the yardstick timed just before and just after, since a machine's speed drifts."""
    before, _ = timed(yardstick)
    seconds, result = timed(job, repeats)
    after, _ = timed(yardstick)
    return Time(seconds / statistics.mean([before, after]), seconds), result


def slowest(jobs: Mapping[str, Job]) -> tuple[str, Time]:
    """The name and time of the slowest job. It is timed afresh, as the worst of many times is partly bad luck."""
    name = max(jobs, key=lambda name: timed(jobs[name])[0])
    return name, gauged(jobs[name], 3)[0]


def command(*words: Any) -> float:
    """Run ``python -m ...``, and give the most memory in MB that it and its children held at once."""
    peak = 0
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
            return peak / 1e6
        except psutil.TimeoutExpired:
            continue


def duration(seconds: float) -> str:
    return f"{seconds:.3g} s" if seconds >= 1 else f"{seconds * 1e3:.3g} ms"
