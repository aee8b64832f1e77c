"""Share points among workers, on this machine or on a Dask cluster. Each yields outcomes as they finish."""

import itertools
import math
import queue
import threading
import time
from collections.abc import Callable, Generator, Iterator
from contextlib import closing
from functools import partial
from typing import Any

import cloudpickle

from fxcore.errors import InputError
from fxcore.sweeps.outcome import Outcome
from fxcore.sweeps.plan import SweepPlan, software
from fxcore.sweeps.worker import Point, Worker

CONNECT_SECONDS = 10
NO_WORKERS_SECONDS = 120

Outcomes = Generator[tuple[int, Outcome], None, None]


def _batches(plan: SweepPlan, indices: list[int], size: int) -> Iterator[list[Point]]:
    for start in range(0, len(indices), size):
        yield [(index, plan.fixed | plan.grid.changes(index)) for index in indices[start : start + size]]


def _worker_maker(plan: SweepPlan) -> Callable[[], Worker]:
    return partial(Worker, cloudpickle.dumps(plan.target), software(), plan.timeout)


def on_this_machine(plan: SweepPlan, indices: list[int], count: int) -> Outcomes:
    make = _worker_maker(plan)
    workers = [make() for _ in range(min(count, len(indices)))]
    batches = _batches(plan, indices, max(1, min(plan.target.batch // 8, len(indices) // (8 * count))))
    turn, finished = threading.Lock(), queue.SimpleQueue[Any]()

    def feed(worker: Worker) -> None:
        try:
            while True:
                with turn:
                    batch = next(batches, None)
                if batch is None:
                    return
                for outcome in worker.run(batch):
                    finished.put(outcome)
        except Exception as error:
            finished.put(error)

    try:
        for worker in workers:
            threading.Thread(target=feed, args=(worker,), daemon=True).start()
        for _ in indices:
            if isinstance(outcome := finished.get(), Exception):
                raise outcome
            yield outcome
    finally:
        for worker in workers:
            worker.close()


def _run_batch(make: Callable[[], Worker], batch: list[Point]) -> list[tuple[int, Outcome]]:
    with closing(make()) as worker:
        return list(worker.run(batch))


def on_cluster(plan: SweepPlan, indices: list[int], address: str) -> Outcomes:
    try:
        import distributed
    except ImportError:
        raise InputError("scheduler", "needs Dask; install fxcore with its 'cluster' extra") from None
    try:
        client = distributed.Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(
            "scheduler", f"cannot connect to {address}: {error}. Check that it is running"
        ) from None
    with client:
        make, threads = _worker_maker(plan), max(sum(client.nthreads().values()), 1)
        batches = _batches(plan, indices, min(plan.target.batch, math.ceil(len(indices) / (4 * threads))))
        running: dict[Any, list[Point]] = {}
        finished, last_seen = queue.SimpleQueue[Any](), time.monotonic()
        while True:
            # Only a few batches are out at a time, so the scheduler never holds the whole grid.
            for batch in itertools.islice(batches, max(0, 2 * max(threads, 1) - len(running))):
                future = client.submit(partial(_run_batch, make, batch), pure=False)
                running[future] = batch
                future.add_done_callback(finished.put)
            if not running:
                return
            try:
                future = finished.get(timeout=2)
            except queue.Empty:
                threads = sum(client.nthreads().values()) if client.status == "running" else 0
                last_seen = time.monotonic() if threads else last_seen
                if time.monotonic() - last_seen > NO_WORKERS_SECONDS:
                    raise OSError("the cluster has no workers; start some and run the same command") from None
                continue
            batch, last_seen = running.pop(future), time.monotonic()
            if future.cancelled():
                raise OSError("the scheduler was lost; run the same command to finish the sweep")
            try:
                yield from future.result()
            except distributed.KilledWorker:
                yield from ((index, {"error": "the cluster's workers kept dying"}) for index, _ in batch)
