"""Carry out a planned sweep: run what is missing, record it, and write the table and the picture."""

import json
import os
import sys
from collections.abc import Callable
from contextlib import closing
from pathlib import Path

from tqdm import tqdm

from fxcore import checks
from fxcore.sweeps import executors
from fxcore.sweeps.outcome import Outcome
from fxcore.sweeps.plan import SweepPlan
from fxcore.sweeps.store import PICTURE, RESULTS, Store, open_store
from fxcore.sweeps.table import Record, Table, as_csv, flattened

MAX_WORKERS = 256
_LONGEST_ERROR = 1000


def run_sweep(
    plan: SweepPlan,
    out: Path | None,
    workers: int | str | None,
    scheduler: str | None,
    restart: bool,
    progress: bool,
    notify: Callable[[str], None],
) -> Table:
    count = _cores() if workers is None else checks.whole("workers", workers, 1, MAX_WORKERS)
    if out is None:
        table = Table(plan.grid)
        _run_missing(plan, table, None, count, scheduler, progress)
        return table
    with open_store(out, plan.manifest(), restart, notify) as store:
        name, contents = plan.target.copy()
        if not (out / "inputs" / name).exists():
            store.write(f"inputs/{name}", contents)
        _run_missing(plan, store.table, store, count, scheduler, progress)
        _write_summaries(store)
        return store.table


def _run_missing(
    plan: SweepPlan, table: Table, store: Store | None, workers: int, scheduler: str | None, progress: bool
) -> None:
    total = len(plan.grid)
    missing = [index for index in range(total) if not (store and store.is_done(index))]
    if not missing:
        return
    if scheduler:
        outcomes = executors.on_cluster(plan, missing, scheduler)
    else:
        outcomes = executors.on_this_machine(plan, missing, workers)
    pace = 0.2 if sys.stderr.isatty() else 5
    done = total - len(missing)
    bar = tqdm(total=total, initial=done, unit="point", disable=not progress, mininterval=pace)
    with closing(outcomes), bar:
        for index, outcome in outcomes:
            _keep(index, outcome, table, store)
            bar.update()


def _keep(index: int, outcome: Outcome, table: Table, store: Store | None) -> None:
    record: Record = {"point": index}
    if outcome.error is None:
        record["results"] = flattened(outcome.results)
    else:
        record["error"] = " ".join(outcome.error.split())[:_LONGEST_ERROR]
    if store and outcome.notebook:
        record["notebook"] = f"notebooks/{index + 1:04}.ipynb"
        store.write(record["notebook"], outcome.notebook)
    line = json.dumps(record)
    table.add(record, line)
    if store:
        store.append(line)


def _write_summaries(store: Store) -> None:
    # Matplotlib is slow to import, and a sweep with no folder draws nothing.
    from fxcore.figures import style
    from fxcore.sweeps.picture import picture

    columns = store.table.columns()
    store.write(RESULTS, as_csv(columns))
    store.write(PICTURE, style.png(picture(store.table.grid, columns)))


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
