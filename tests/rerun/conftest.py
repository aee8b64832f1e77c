import nbformat
import pytest


@pytest.fixture
def write_notebook(tmp_path):
    """Write a notebook from cells like ("code parameters", "a = 1"), in a folder of its own."""

    def write(*cells, name="mine.ipynb"):
        makers = {"code": nbformat.v4.new_code_cell, "md": nbformat.v4.new_markdown_cell}
        made = [makers[head.split()[0]](text, metadata={"tags": head.split()[1:]}) for head, text in cells]
        (tmp_path / "own").mkdir(exist_ok=True)
        nbformat.write(nbformat.v4.new_notebook(cells=made), tmp_path / "own" / name)
        return tmp_path / "own" / name

    return write


@pytest.fixture
def one_worker(monkeypatch):
    """Starting a second would cost more than these few notebooks do."""
    monkeypatch.setattr("fxcore.rerun.running.cores", lambda: 1)


@pytest.fixture
def nothing_runs(monkeypatch):
    """For input that must be refused before any slow work."""
    monkeypatch.setattr("fxcore.rerun.running.in_workers", lambda *_: pytest.fail("a notebook was started"))
