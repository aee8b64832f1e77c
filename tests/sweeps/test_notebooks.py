import os
import signal
import subprocess
import sys
import time

import nbformat
import papermill
import pytest
from firms import ROOT

import fxcore as fx
from fxcore.files.notebooks import recorded
from fxcore.sweeps import kernel

pytestmark = pytest.mark.slow


def wait_until(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline, "gave up waiting"
        time.sleep(0.05)


def test_a_chapter_gives_what_plain_papermill_gives(tmp_path):
    table = fx.sweep("03-1-core-model", {"c": [40, 80]}, out=tmp_path / "out", workers=1)
    source = ROOT / "chapters/03-1-core-model.ipynb"
    plain = papermill.execute_notebook(source, tmp_path / "plain.ipynb", {"c": 80}, progress_bar=False)
    swept = nbformat.read(tmp_path / "out" / table.notebook[1], 4)
    assert table.production.tolist() == [160, 60]
    assert [cell.get("outputs") for cell in swept.cells] == [cell.get("outputs") for cell in plain.cells]


def test_no_state_leaks_and_text_stays_text(notebook):
    code = """
import sys, numpy, fxcore, matplotlib.pyplot as plt
from IPython.display import display
record(leaked="X" in os.environ or hasattr(fxcore, "x") or "mine" in globals(), echo=label, draw=numpy.random.rand())
display({"application/scrapbook.scrap.json+json": {"name": "glued", "data": 2 * n}}, raw=True)
os.environ["X"] = fxcore.x = mine = "1"
record(backend=plt.get_backend(), flag=on)
"""
    labels = ['"; raise SystemExit #', "{n}\n\\", "007"]
    path = notebook("label = 'a'  # x = y\nn: int = 3\non = True", code)
    table = fx.sweep(path, {"label": labels}, fixed={"on": "false"}, workers=1)
    assert (table.echo.tolist(), table.leaked.any(), table.draw.nunique()) == (labels, False, 3)
    assert (table.glued[0], "inline" in table.backend[0], table.flag[0]) == (6, True, False)


def test_failing_dying_and_hanging_points_do_not_stop_the_rest(command, notebook, tmp_path):
    path = notebook(
        "n = 0", "n == 1 and 1 / 0\nn == 2 and os._exit(1)\nn == 3 and time.sleep(999)\nrecord(production=n)"
    )
    status, _, _ = command("sweep", path, "--grid", "n=1,2,3,4", "--timeout", 15, "--out", tmp_path / "out")
    table = fx.read_sweep(tmp_path / "out")
    assert (status, table.status.tolist(), table.production[3]) == (1, ["failed"] * 3 + ["ok"], 4)
    for error, reason in zip(
        table.error, ("ZeroDivisionError", "died", "timed out after 15 s"), strict=False
    ):
        assert reason in error
    assert "ZeroDivisionError" in (tmp_path / "out" / table.notebook[0]).read_text()


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGKILL])
def test_a_stopped_sweep_finishes_only_what_is_missing(command, notebook, tmp_path, stop):
    code = """
with open("runs", "a") as log: print(n, os.getpid(), file=log)
while n == 3 and os.path.exists("hold"): time.sleep(0.1)
record(production=n * n)
"""
    out, log = tmp_path / "out", tmp_path / "runs"
    words = ["sweep", str(notebook("n = 0", code)), "--grid", "n=1:4:4", "--workers", "1", "--out", str(out)]
    (tmp_path / "hold").touch()
    start = "import signal, fxcore.cli; signal.signal(2, signal.default_int_handler); fxcore.cli.main()"
    with subprocess.Popen(
        [sys.executable, "-c", start, *words], stderr=subprocess.PIPE, text=True
    ) as running:
        try:
            wait_until(lambda: log.exists() and len(log.read_text().split()) == 6)
            assert "another sweep is using" in command(*words)[2]
        finally:
            running.send_signal(stop)
        assert "Traceback" not in running.communicate()[1]
    status = f"/proc/{log.read_text().split()[-1]}/status"
    wait_until(lambda: not os.path.exists(status) or "zombie" in subprocess.getoutput(f"cat {status}"))
    (tmp_path / "hold").unlink()
    assert command(*words)[0] == 0
    assert log.read_text().split()[::2] == ["1", "2", "3", "3", "4"]
    assert fx.read_sweep(out).production.tolist() == [1, 4, 9, 16]


def test_a_change_to_the_notebook_or_its_data_is_noticed(command, notebook, tmp_path):
    (tmp_path / "data.txt").write_text("5")
    code = "record(production=int(open('data.txt').read()))"
    words = ["sweep", notebook("n = 0", code), "--grid", "n=1", "--out", tmp_path / "out"]
    assert command(*words)[0] == 0
    (tmp_path / "data.txt").write_text("6")
    assert "the file data.txt changed" in command(*words)[2]
    notebook("n = 0", code + "\npass")
    assert "the notebook and" in command(*words)[2]


def test_where_forking_is_not_safe(notebook, tmp_path, monkeypatch):
    monkeypatch.setattr(kernel, "CAN_FORK", False)
    outcome = kernel.execute(nbformat.read(notebook("n = 0", "record(production=n)"), 4), {"n": 7}, tmp_path)
    assert (
        outcome["results"] == recorded(nbformat.reads(outcome["notebook"].decode(), 4)) == {"production": 7}
    )


def test_local_packages_are_imported_and_watched_but_outputs_are_not(command, notebook, tmp_path):
    (tmp_path / "lib").mkdir()
    (tmp_path / "lib/numbers.py").write_text("k = 5")
    code = "from lib.numbers import k\nopen('log.txt', 'a').write('x')\n"
    code += "os.path.exists('extra.dat')\nrecord(production=k)"
    words = ["sweep", notebook("n = 0", code), "--grid", "n=1", "--out", tmp_path / "out"]
    assert (command(*words)[0], command(*words)[0], fx.read_sweep(tmp_path / "out").production[0]) == (
        0,
        0,
        5,
    )
    (tmp_path / "lib/numbers.py").write_text("k = 6")
    (tmp_path / "extra.dat").touch()
    assert "the file lib/numbers.py and the file extra.dat changed" in command(*words)[2]
