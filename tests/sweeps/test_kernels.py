"""A notebook gets a kernel even if forking fails, and the kernel's traffic is not plain text."""

import sys

import nbformat
import pytest
from jupyter_client.manager import KernelManager

from fxbook.files.notebooks import new_cell, new_notebook
from fxbook.rerun.running import run_all
from fxbook.site import kernels
from fxbook.workers import kernel

# Notes that it ran, and whether its kernel encrypts.
CODE = """with open("runs.txt", "a") as file:
    print(bool(getattr(get_ipython().kernel.parent, "curve_secretkey", None)), file=file)"""


@pytest.mark.slow
@pytest.mark.skipif(sys.platform != "linux", reason="kernels are forked only on Linux")
def test_an_encrypted_ordinary_kernel_takes_over_from_a_fork_that_fails(tmp_path, monkeypatch):
    monkeypatch.delenv("FXCORE_NO_FORK", raising=False)
    monkeypatch.setattr("fxbook.workers.forking._become_kernel", lambda *_: None)
    outcome = kernel.execute(new_notebook([new_cell("code", CODE)]), {}, tmp_path)
    assert outcome.error is None
    can_encrypt = hasattr(KernelManager, "transport_encryption")
    assert (tmp_path / "runs.txt").read_text(encoding="utf-8") == f"{can_encrypt}\n"


@pytest.mark.slow
@pytest.mark.skipif(sys.platform != "linux", reason="chapters are built side by side only on Linux")
def test_the_sites_kernels_take_no_port_for_which_they_could_race(tmp_path):
    code = "assert get_ipython().kernel.parent.transport == 'ipc'"
    notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(code)])
    result = kernels.execute(notebook, cwd=str(tmp_path), timeout=60, allow_errors=False)
    assert result.err is None and notebook.cells[0].execution_count == 1


@pytest.mark.skipif(sys.platform != "linux", reason="kernels are forked only on Linux")
def test_forking_works_with_the_installed_jupyter(tmp_path, monkeypatch):
    """The fallback would hide a failure. Not marked slow, so that it also runs at the lowest versions."""
    monkeypatch.delenv("FXCORE_NO_FORK", raising=False)
    code = "assert get_ipython().kernel.parent.transport == 'ipc'"
    ((_, executed),) = run_all([("mine", new_notebook([new_cell("code", code)]))], tmp_path, "running")
    assert executed["cells"][0]["execution_count"] == 1
