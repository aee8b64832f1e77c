"""Run notebooks in worker processes, and stop at the first that fails."""

import json
import os
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing
from functools import partial
from pathlib import Path

from tqdm import tqdm

from fxbook.files.extras import require
from fxbook.files.notebooks import BUILDING_SITE, VECTOR_FIGURES, Notebook
from fxbook.workers.outcome import Outcome
from fxbook.workers.pool import cores, in_workers
from fxcore.errors import InputError

# What to call a notebook if it fails, and the notebook.
Job = tuple[str, Notebook]

_REFUSALS = ("InputError", "MalformedInput")


class NotebookFailed(OSError):
    """A notebook stopped, and not because it refused a value."""


def run_all(jobs: Sequence[Job], folder: Path, doing: str) -> Iterator[tuple[int, Notebook]]:
    """Each job's position and its executed notebook, as it finishes."""
    require("book", "papermill", "ipykernel")
    batches = ([(at, notebook)] for at, (_, notebook) in enumerate(jobs))
    prepare = partial(_prepare_worker, folder.resolve(), for_many=len(jobs) > cores())
    outcomes = in_workers(prepare, batches, len(jobs), cores())
    with closing(outcomes), tqdm(total=len(jobs), desc=doing, unit="notebook") as bar:
        for at, outcome in outcomes:
            if outcome.error or not outcome.notebook:
                raise _failure(jobs[at][0], str(outcome.error))
            bar.update()
            yield at, json.loads(outcome.notebook)


def _failure(label: str, error: str) -> Exception:
    kind, _, problem = error.partition(": ")
    return InputError(label, problem) if kind in _REFUSALS else NotebookFailed(f"{label} stopped at {error}")


def _prepare_worker(folder: Path, *, for_many: bool) -> Callable[[Notebook], Outcome]:
    """This runs in each new worker process."""
    from fxbook.workers import kernel

    os.environ.pop(BUILDING_SITE, None)
    os.environ[VECTOR_FIGURES] = "1"
    if for_many:
        kernel.warm_up()
    return partial(kernel.execute, parameters={}, folder=folder)
