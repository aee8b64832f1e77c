"""A sweep's results, one row to a point."""

import json
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

from fxcore.files.spreadsheet import csv_bytes
from fxcore.sweeps.grid import Grid

if TYPE_CHECKING:
    import pandas as pd

_FIRST = ("production", "expected_profit")


def flattened(results: dict[str, Any], prefix: str = "") -> dict[str, Any]:
    """Results as single values: prices become prices.1 and prices.2. Long lists stay in one cell."""
    flat: dict[str, Any] = {}
    for name, value in results.items():
        if isinstance(value, list) and len(value) <= 20:
            value = dict(enumerate(value, 1))
        if isinstance(value, dict):
            flat |= flattened(value, f"{prefix}{name}.")
        else:
            flat[f"{prefix}{name}"] = value
    return flat


class Table:
    """Holds each point's record as its line of JSON, which takes far less memory than a dictionary."""

    def __init__(self, grid: Grid) -> None:
        self.grid = grid
        self.lines: dict[int, str] = {}
        self.failures: dict[int, str] = {}
        self.has_results = False

    def add(self, record: dict[str, Any], line: str) -> None:
        self.lines[record["point"]] = line
        self.has_results |= bool(record.get("results"))
        self.failures.pop(record["point"], None)
        if "error" in record:
            self.failures[record["point"]] = record["error"]

    def failure_summary(self) -> str:
        index = min(self.failures)
        where = (
            ", ".join(f"{name}={value}" for name, value in self.grid.changes(index).items()) or "the baseline"
        )
        count = f"{len(self.failures):,} of {len(self.grid):,}"
        return f"{count} points failed; the first, at {where}: {self.failures[index]}"

    def columns(self) -> dict[str, list[Any]]:
        """The swept names, the results, and each point's status."""
        count = len(self.grid)
        swept: dict[str, list[Any]] = {name: [] for name in self.grid.axes}
        results: dict[str, list[Any]] = {name: [None] * count for name in _FIRST}
        notes: dict[str, list[Any]] = {name: [] for name in ("varied", "status", "error", "notebook")}
        words: dict[str, str] = {}
        for index, record in enumerate(self._records()):
            changes = self.grid.changes(index)
            for name, value in ((self.grid.baseline or {}) | changes).items():
                swept[name].append(value)
            for name, value in record.get("results", {}).items():
                if name not in results:
                    results[name] = [None] * count
                results[name][index] = words.setdefault(value, value) if isinstance(value, str) else value
            notes["varied"].append(next(iter(changes), None))
            notes["status"].append("failed" if "error" in record else "ok" if record else "pending")
            notes["error"].append(record.get("error"))
            notes["notebook"].append(record.get("notebook"))
        if self.grid.baseline is None:
            del notes["varied"]
        if not any(notes["notebook"]):
            del notes["notebook"]
        # A name that is taken is prefixed; the sweep's own columns keep theirs, except against a parameter.
        columns = swept | {
            f"result.{n}" if n in swept or n in notes else n: values for n, values in results.items()
        }
        return columns | {f"sweep.{n}" if n in swept else n: values for n, values in notes.items()}

    def frame(self) -> "pd.DataFrame":
        import pandas as pd

        return pd.DataFrame(self.columns())

    def _records(self) -> Iterator[dict[str, Any]]:
        return (json.loads(self.lines.get(index, "{}")) for index in range(len(self.grid)))


def as_csv(columns: dict[str, list[Any]]) -> bytes:
    return csv_bytes(list(columns), zip(*columns.values(), strict=True))
