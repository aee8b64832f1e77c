"""Run a notebook through papermill, in a kernel that has never run anything else.

Most of a short notebook's time goes on starting Python and importing libraries. On Linux the worker
does that once, and forks a real IPython kernel from itself for every point. Elsewhere forking is not
safe, and papermill starts the kernel in its usual way.
"""

import gc
import json
import os
import re
import signal
import sys
import tempfile
from collections.abc import Callable
from contextlib import suppress
from importlib import import_module
from pathlib import Path
from typing import Any

import papermill
from jupyter_client.kernelspec import find_kernel_specs
from jupyter_client.manager import AsyncKernelManager

from fxcore.files.notebooks import recorded
from fxcore.sweeps.outcome import Outcome

CAN_FORK = sys.platform == "linux"
_PRELOADED = (
    "ipykernel.kernelapp",
    "ipykernel.debugger",
    "scipy.optimize",
    "scipy.ndimage",
    "fxcore.book",
    "pandas",
)


def warm_up() -> None:
    if not CAN_FORK:
        return
    # A kernel sets this on starting, but Matplotlib reads it on import.
    os.environ.setdefault("MPLBACKEND", "module://matplotlib_inline.backend_inline")
    for module in _PRELOADED:
        import_module(module)
    from fxcore.figures import style

    style.png(style.panels()[0])
    gc.freeze()


def execute(notebook: dict[str, Any], parameters: dict[str, Any], folder: Path) -> Outcome:
    """The results, or the reason for failing, and the notebook as far as it ran."""
    name = notebook["metadata"].get("kernelspec", {}).get("name", "python3")
    if name != "python3" and name not in find_kernel_specs():
        name = "python3"
    with tempfile.TemporaryDirectory() as temporary:
        scratch = Path(temporary)
        source, executed, reason = scratch / "in.ipynb", scratch / "out.ipynb", scratch / "reason.txt"
        source.write_text(json.dumps(notebook))
        working = folder if folder.is_dir() else scratch

        def through_papermill(**options: Any) -> None:
            try:
                papermill.execute_notebook(
                    source, executed, parameters, kernel_name=name, language="python", cwd=working,
                    progress_bar=False, request_save_on_cell_execute=False, **options,
                )  # fmt: skip
                message = ""
            except papermill.PapermillExecutionError as error:
                message = f"{error.ename}: {error.evalue}"
            except Exception as error:
                message = f"{type(error).__name__}: {error}"
            reason.write_text(re.sub(r"\x1b\[[\d;]*m", "", message), encoding="utf-8", errors="replace")

        if CAN_FORK and name == "python3":
            _wait_for(_fork(lambda: _with_forked_kernel(through_papermill, scratch, working)))
        else:
            through_papermill()
        outcome: Outcome = {"notebook": executed.read_bytes()} if executed.exists() else {}
        if error := reason.read_text(encoding="utf-8") if reason.exists() else "the notebook's process died":
            return outcome | {"error": error}
        return outcome | {"results": recorded(json.loads(outcome["notebook"]))}


def _fork(job: Callable[[], None]) -> int:
    if pid := os.fork():
        return pid
    try:
        job()
    finally:
        os._exit(0)


def _wait_for(pid: int) -> None:
    with suppress(ChildProcessError):
        os.waitpid(pid, 0)


def _with_forked_kernel(run: Callable[..., None], scratch: Path, working: Path) -> None:
    # Sockets in a private folder: no port to race for, and nobody else can connect.
    manager = _ForkedKernel(
        transport="ipc", ip=str(scratch / "k"), connection_file=str(scratch / "kernel.json")
    )
    manager.write_connection_file()
    manager.pid = _fork(lambda: _become_kernel(manager.connection_file, working))
    try:
        run(km=manager)
    finally:
        with suppress(ProcessLookupError):
            os.kill(manager.pid, signal.SIGKILL)
        _wait_for(manager.pid)


def _become_kernel(connection_file: str, working: Path) -> None:
    import numpy as np
    from ipykernel.kernelapp import IPKernelApp

    os.chdir(working)
    # A new kernel would not start with the same random state as every other.
    np.random.seed()  # noqa: NPY002
    sys.argv = ["ipykernel_launcher", "-f", connection_file]
    IPKernelApp.launch_instance(["-f", connection_file, "--HistoryManager.hist_file=:memory:"])


class _ForkedKernel(AsyncKernelManager):
    """Lets papermill talk to a kernel that it did not start."""

    pid = 0

    @property
    def has_kernel(self) -> bool:
        return True

    async def _async_is_alive(self) -> bool:
        return os.waitid(os.P_PID, self.pid, os.WEXITED | os.WNOHANG | os.WNOWAIT) is None

    is_alive = _async_is_alive
