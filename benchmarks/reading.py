"""Reading rate histories."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pandas as pd

import fxcore as fx
from benchmarks.measure import Row, duration, timed


def rate_files() -> Iterator[Row]:
    days = np.datetime64("1750-01-01") + np.arange(100_000)
    table = pd.DataFrame(
        {"Date": pd.to_datetime(days), "Rate": np.random.default_rng(0).uniform(1, 2, len(days)).round(4)}
    )
    writers = {
        "ISO dates": lambda part, path: part.to_csv(path, index=False),
        "day first, decimal comma": lambda part, path: part.to_csv(
            path, index=False, sep=";", decimal=",", date_format="%d.%m.%Y"
        ),
    }
    with TemporaryDirectory() as folder:
        for name, write in writers.items():
            times = []
            for count in (10_000, 100_000):
                write(table[:count], path := Path(folder, "rates.csv"))
                seconds, history = timed(partial(fx.read_rates, path), 3)
                times.append(seconds)
            same = np.array_equal(history.dates, days) and np.array_equal(history.values, table["Rate"])
            beside, met = (
                f"{times[1] / times[0]:.1f} times 10,000 rows",
                same and times[1] < min(1.5, 15 * times[0]),
            )
            yield Row(
                f"Read 100,000 rows, {name}",
                duration(times[1]),
                beside,
                "exact" if same else "wrong",
                "about 1 s, linear",
                met,
            )


BENCHMARKS = [rate_files]
