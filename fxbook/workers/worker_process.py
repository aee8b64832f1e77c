"""The program that a ``Worker`` starts. It prepares itself once, and then answers each task that it is sent.

It ends, with everything that it started, as soon as its caller does.
"""

import gc
import os
import pickle
import shutil
import sys
import tempfile
import threading
from collections.abc import Callable
from queue import SimpleQueue
from typing import IO

from fxbook.workers.outcome import Outcome
from fxbook.workers.processes import kill_with_descendants, relay, send
from fxcore.errors import ConvergenceError, InputError


def serve(scratch: str) -> None:
    tempfile.tempdir = scratch
    incoming, outgoing = _private_pipes()
    batches: SimpleQueue[list[object] | None] = SimpleQueue()

    def leave() -> None:
        shutil.rmtree(scratch, ignore_errors=True)
        kill_with_descendants(os.getpid())

    def listen() -> None:
        relay(incoming, batches)
        leave()

    try:
        pickled_prepare = pickle.load(incoming)
        threading.Thread(target=listen, daemon=True).start()
        try:
            gc.disable()  # importing makes many objects, and little garbage
            prepare = pickle.loads(pickled_prepare)
            run = prepare()
            gc.enable()
        except Exception as error:
            send(outgoing, _failure(error))
            return
        send(outgoing, Outcome())
        while batch := batches.get():
            for task in batch:
                send(outgoing, _attempt(run, task))
    finally:
        leave()


def _private_pipes() -> tuple[IO[bytes], IO[bytes]]:
    """Standard input and output, moved aside so that nothing a task reads or prints can get into them."""
    incoming = os.fdopen(os.dup(0), "rb")
    outgoing = os.fdopen(os.dup(1), "wb")
    nowhere = os.open(os.devnull, os.O_RDWR)
    os.dup2(nowhere, 0)
    os.dup2(nowhere, 1)
    return incoming, outgoing


def _attempt(run: Callable[[object], Outcome], task: object) -> Outcome:
    try:
        return run(task)
    except Exception as error:
        return _failure(error)


def _failure(error: Exception) -> Outcome:
    if isinstance(error, InputError | ConvergenceError):
        return Outcome(error=str(error))
    return Outcome(error=f"{type(error).__name__}: {error}")


if __name__ == "__main__":
    serve(sys.argv[1])
