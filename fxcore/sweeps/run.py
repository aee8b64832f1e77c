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
from fxcore.sweeps.plan import SweepPlan
from fxcore.sweeps.store import PICTURE, RESULTS, Store, open_store
from fxcore.sweeps.table import Table, as_csv, flattened

MAX_WORKERS = 256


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

    def finish(table: Table, store: Store | None) -> None:
        total = len(plan.grid)
        missing = [index for index in range(total) if not (store and store.is_done(index))]
        if not missing:
            return
        outcomes = (
            executors.on_cluster(plan, missing, scheduler)
            if scheduler
            else executors.on_this_machine(plan, missing, count)
        )
        pace = 0.2 if sys.stderr.isatty() else 5
        bar = tqdm(
            total=total, initial=total - len(missing), unit="point", disable=not progress, mininterval=pace
        )
        with closing(outcomes), bar:
            for index, outcome in outcomes:
                record: dict[str, object] = {"point": index}
                if "error" in outcome:
                    record["error"] = " ".join(outcome["error"].split())[:1000]
                else:
                    record["results"] = flattened(outcome["results"])
                if store and "notebook" in outcome:
                    record["notebook"] = name = f"notebooks/{index + 1:04}.ipynb"
                    store.write(name, outcome["notebook"])
                table.add(record, line := json.dumps(record))
                if store:
                    store.append(line)
                bar.update()

    if out is None:
        finish(table := Table(plan.grid), None)
        return table
    with open_store(out, plan.manifest(), restart, notify) as store:
        name, contents = plan.target.copy()
        if not (out / "inputs" / name).exists():
            store.write(f"inputs/{name}", contents)
        finish(store.table, store)
        columns = store.table.columns()
        store.write(RESULTS, as_csv(columns))
        from fxcore.figures import style
        from fxcore.sweeps.picture import picture

        store.write(PICTURE, style.png(picture(plan.grid, columns)))
        return store.table


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
