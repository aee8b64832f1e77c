"""Reading rate histories."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np
import pandas as pd

import fxcore as fx
from benchmarks.measure import Row, duration, timed


def rate_files() -> Iterator[Row]:
    days = np.datetime64("1750-01-01") + np.arange(100_000)
    table = pd.DataFrame(
        {"Date": pd.to_datetime(days), "Rate": np.random.default_rng(0).uniform(1, 2, len(days)).round(4)}
    )
    styles: list[tuple[str, dict[str, Any], int]] = [
        ("ISO dates", {"date_format": "%Y-%m-%d"}, 35),
        ("day first, decimal comma", {"date_format": "%d.%m.%Y", "sep": ";", "decimal": ","}, 14),
    ]
    for name, style, goal in styles:
        with TemporaryDirectory() as folder:
            table.to_csv(path := Path(folder, "rates.csv"), index=False, **style)
            ours, history = timed(partial(fx.read_rates, path), 3)
            theirs, _ = timed(partial(pd.read_csv, path, parse_dates=["Date"], **style), 9)
        same = np.array_equal(history.dates, days) and np.array_equal(history.values, table["Rate"])
        yield Row(
            f"Read 100,000 rows, {name}",
            duration(ours),
            {f"≤ {goal} times as long": ours / theirs <= goal, "exact": same},
            f"pandas, told the format: {duration(theirs)}, so {ours / theirs:.1f} times as long",
            "exact" if same else "wrong",
        )


BENCHMARKS = [rate_files]
