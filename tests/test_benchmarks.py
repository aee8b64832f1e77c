"""The arithmetic of the benchmarks' goals, on a clock that only the test moves."""

from types import SimpleNamespace

import pytest

from benchmarks import measure


@pytest.mark.parametrize(
    ("yardsticks", "seconds", "met"),
    [
        pytest.param((1, 1), 5, True, id="as measured"),
        pytest.param((3, 3), 15, True, id="a slower machine"),
        pytest.param((1, 5), 15, True, id="a machine that slows down meanwhile"),
        pytest.param((1, 1), 15, False, id="slower code"),
    ],
)
def test_only_slower_code_misses_a_goal(monkeypatch, yardsticks, seconds, met):
    spent, lengths = [], iter(yardsticks)
    monkeypatch.setattr(measure, "time", SimpleNamespace(perf_counter=lambda: sum(spent)))
    monkeypatch.setattr(measure, "yardstick", lambda: spent.append(next(lengths)))
    time, _ = measure.gauged(lambda: spent.append(seconds), repeats=3)
    assert time.seconds == seconds
    assert time.at_most(10) == {"≤ 10 yardsticks": met}
    assert ("missed" in str(measure.Row("Work", str(time), time.at_most(10)))) != met
