"""`make lab`, in a browser: a chapter opens and runs, and its solutions stay folded."""

import json
import os
import re
import shutil
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest
from browsers import launch
from firms import ROOT
from playwright.sync_api import expect, sync_playwright

from fxbook.site.browser import NoBrowser

pytestmark = [
    pytest.mark.slow,
    pytest.mark.skipif(sys.platform == "win32" or not shutil.which("make"), reason="needs make"),
]

CHAPTER = "chapters/03-1-core-model.ipynb"
PATIENCE = 120  # seconds
# Nothing may leave this machine.
CONFIG = {
    "ServerApp": {"ip": "127.0.0.1", "port": 0, "allow_root": True, "open_browser": False},
    "LabApp": {
        "open_browser": False,
        "news_url": None,
        "check_for_updates_class": "jupyterlab.NeverCheckForUpdate",
        "extension_manager": "readonly",
    },
}
SETTINGS = {
    "apputils-extension/notification": {"fetchNews": "false", "checkForUpdates": False},
    "notebook-extension/tracker": {"windowingMode": "none"},  # or only the cells in view are on the page
}


def write(path, content):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(json.dumps(content), encoding="utf-8")


@pytest.fixture
def address(tmp_path):
    """Where `make lab` would send the reader's browser."""
    shutil.copy(ROOT / "Makefile", tmp_path)
    shutil.copytree(ROOT / "chapters", tmp_path / "chapters")
    home = tmp_path / "jupyter"
    write(home / "jupyter_lab_config.json", CONFIG)
    for name, settings in SETTINGS.items():
        write(home / f"lab/user-settings/@jupyterlab/{name}.jupyterlab-settings", settings)
    environment = os.environ | {f"JUPYTER_{kind}_DIR": str(home) for kind in ("CONFIG", "DATA", "RUNTIME")}
    environment["PATH"] = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    environment.pop("FXCORE_BUILDING_SITE", None)
    # This environment stands in for the one that make would set up.
    words = ["make", "--assume-old=.venv/.installed", "lab"]
    server = subprocess.Popen(words, cwd=tmp_path, env=environment, start_new_session=True)
    try:
        for _ in range(10 * PATIENCE):
            assert server.poll() is None, "JupyterLab stopped"
            pages = [path.read_text(encoding="utf-8") for path in home.glob("*-open.html")]
            if found := re.search(r'href="(http://127\.0\.0\.1:\d+/lab/tree/[^"]+)"', "".join(pages)):
                break
            time.sleep(0.1)
        assert found, "JupyterLab did not start"
        yield found[1]
    finally:
        if server.poll() is None:
            os.killpg(server.pid, signal.SIGTERM)
        server.wait()


@pytest.fixture
def page():
    with sync_playwright() as playwright:
        try:
            browser = launch(playwright.chromium)
        except NoBrowser as error:
            if os.environ.get("FXCORE_REQUIRE_BROWSER"):
                raise
            pytest.skip(str(error))
        page = browser.new_page()
        page.set_default_timeout(1000 * PATIENCE)
        yield page
        browser.close()


def test_a_chapter_runs_and_its_solutions_stay_folded(page, address):
    sources = json.loads((ROOT / CHAPTER).read_bytes())["cells"]
    solutions = [at for at, cell in enumerate(sources) if "solution" in cell["metadata"].get("tags", [])]
    last = max(at for at in solutions if sources[at]["cell_type"] == "code")
    cells = page.locator(".jp-Notebook .jp-Cell")

    def words_in_solutions():
        return set(
            re.findall(
                r"\w+", re.sub(r"\[\d+\]", "", " ".join(cells.nth(at).inner_text() for at in solutions))
            )
        )

    page.goto(address)
    expect(cells).to_have_count(len(sources), timeout=1000 * PATIENCE)
    page.get_by_text("| Idle").wait_for()
    assert words_in_solutions() == {"title", "Solution"}

    page.get_by_role("menuitem", name="Run", exact=True).click()
    page.get_by_text("Run All Cells", exact=True).click()
    cells.nth(last).locator(".jp-OutputArea-output").or_(
        page.locator("[data-mime-type$='stderr']")
    ).first.wait_for()
    assert page.locator("[data-mime-type$='stderr']").all_inner_texts() == []
    assert "3,083" in page.locator(".jp-Notebook").inner_text()
    assert words_in_solutions() == {"title", "Solution"}

    cells.nth(last).locator("summary").click()
    assert len(words_in_solutions()) > 5
