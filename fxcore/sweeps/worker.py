"""A separate process that runs points, so that one which hangs or crashes can be stopped on its own.

This module is both ends of the pipe: ``Worker`` in the sweep, and ``serve`` in the process it starts.
"""

import os
import pickle
import queue
import shutil
import signal
import subprocess
import sys
import tempfile
import threading
from collections.abc import Iterator
from contextlib import suppress
from typing import IO, Any

from fxcore.errors import ConvergenceError, InputError

START_SECONDS = 180
_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")

Point = tuple[int, dict[str, Any]]


class Worker:
    """Runs points in order, starting a new process whenever one is lost."""

    def __init__(self, pickled_target: bytes, software: dict[str, str], timeout: float) -> None:
        self._greeting, self._timeout = (software, pickled_target), min(timeout, threading.TIMEOUT_MAX)
        self._process: Any = None
        self._closed, self._guard = False, threading.Lock()

    def run(self, points: list[Point]) -> Iterator[tuple[int, dict[str, Any]]]:
        """Each point's index and outcome, as it finishes."""
        unsent = True
        for position, (index, _) in enumerate(points):
            if self._process is None:
                self._start()
                unsent = True
            if unsent:
                self._send([changes for _, changes in points[position:]])
                unsent = False
            yield index, self._receive(self._timeout)

    def close(self) -> None:
        """Stop for good. Safe to call from another thread."""
        self._closed = True
        self._stop()

    def _start(self) -> None:
        with self._guard:
            if self._closed:
                raise OSError("the sweep was stopped")
            self._scratch = tempfile.mkdtemp(prefix="fxcore-")
            # The worker imports from where this process does, and keeps its litter in one folder.
            environment = (
                _ONE_THREAD
                | dict(os.environ)
                | {"PYTHONPATH": os.pathsep.join(map(os.path.abspath, filter(None, sys.path)))}
            )
            self._process = subprocess.Popen(
                [sys.executable, "-c", f"from {__name__} import serve; serve()", self._scratch],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=subprocess.DEVNULL,
                env=environment,
                cwd=self._scratch,
                start_new_session=True,
            )
            self._replies: queue.SimpleQueue[Any] = queue.SimpleQueue()
            threading.Thread(target=_relay, args=(self._process.stdout, self._replies), daemon=True).start()
        self._send(self._greeting)
        if problem := self._receive(START_SECONDS).get("error"):
            self._stop()
            raise OSError(f"a worker could not start: {problem}")

    def _send(self, message: Any) -> None:
        # If the process has died, the reply that never comes says so.
        with suppress(OSError, ValueError, AttributeError):
            pickle.dump(message, self._process.stdin)
            self._process.stdin.flush()

    def _receive(self, seconds: float) -> dict[str, Any]:
        try:
            reply = self._replies.get(timeout=seconds)
        except queue.Empty:
            self._stop()
            return {"error": f"timed out after {seconds:g} s"}
        if reply is None:
            self._stop()
            return {"error": "the process running this point died"}
        return reply

    def _stop(self) -> None:
        with self._guard:
            process, self._process = self._process, None
            if process is not None:
                _kill_with_children(process.pid)
                process.wait()
                with suppress(OSError):
                    process.stdin.close()
                shutil.rmtree(self._scratch, ignore_errors=True)


def _kill_with_children(pid: int) -> None:
    with suppress(OSError):
        if hasattr(os, "killpg"):
            os.killpg(pid, signal.SIGKILL)
        else:
            os.kill(pid, signal.SIGTERM)


def _relay(pipe: IO[bytes], messages: "queue.SimpleQueue[Any]") -> None:
    """Pass on messages until the pipe closes, and then None."""
    with pipe, suppress(EOFError, OSError, pickle.UnpicklingError):
        while True:
            messages.put(pickle.load(pipe))
    messages.put(None)


def serve() -> None:
    """The worker process. It ends, with everything that it started, as soon as the sweep does."""
    from fxcore.sweeps.plan import software

    tempfile.tempdir = scratch = sys.argv[1]
    # Move the pipes aside, so that nothing a point reads or prints can get into them.
    incoming, outgoing = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    nowhere = os.open(os.devnull, os.O_RDWR)
    for descriptor in (0, 1):
        os.dup2(nowhere, descriptor)
    requests: queue.SimpleQueue[Any] = queue.SimpleQueue()

    def leave() -> None:
        shutil.rmtree(scratch, ignore_errors=True)
        _kill_with_children(os.getpid())

    def listen() -> None:
        _relay(incoming, requests)
        leave()

    def answer(job: Any, argument: Any) -> None:
        try:
            reply = job(argument)
        except (InputError, ConvergenceError) as error:
            reply = {"error": str(error)}
        except Exception as error:
            reply = {"error": f"{type(error).__name__}: {error}"}
        try:
            pickle.dump(reply, outgoing)
            outgoing.flush()
        except OSError:
            leave()

    targets = []

    def start(greeting: tuple[dict[str, str], bytes]) -> dict[str, Any]:
        if different := [name for name, mark in software().items() if greeting[0].get(name) != mark]:
            return {
                "error": f"its {' and '.join(different)} is not the same as the sweep's; install the same on both"
            }
        targets.append(pickle.loads(greeting[1]))
        targets[0].warm_up()
        return {}

    threading.Thread(target=listen).start()
    answer(start, requests.get())
    while batch := requests.get():
        for changes in batch:
            answer(targets[0].run, changes)
