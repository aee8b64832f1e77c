"""What can be checked here of Windows, macOS, Colab and GitHub."""

import json
import os
import re
import shlex
import subprocess
import sys
from types import SimpleNamespace

import nbformat
import pytest
import yaml
from browsers import launch
from firms import ROOT
from playwright.sync_api import Error

import fxcore as fx
from fxbook.files import extras
from fxbook.site.browser import NoBrowser
from fxbook.site.launch import ARCHIVE, COLAB_BRANCH, configure, set_up_cell, write_archive


def playwright_with(*channels):
    def start(channel, args):
        if channel not in channels:
            raise Error(f"Chromium distribution '{channel}' is not found")
        return channel

    return SimpleNamespace(launch=start)


def test_chrome_or_edge_is_found_off_the_path(monkeypatch, tmp_path):
    monkeypatch.setenv("PATH", str(tmp_path))
    monkeypatch.delenv("FXCORE_BROWSER", raising=False)
    assert launch(playwright_with("chrome", "msedge")) == "chrome"
    assert launch(playwright_with("msedge")) == "msedge"
    with pytest.raises(NoBrowser, match="Install one"):
        launch(playwright_with())
    monkeypatch.setenv("FXCORE_BROWSER", "missing")
    with pytest.raises(NoBrowser, match="FXCORE_BROWSER names missing"):
        launch(playwright_with("chrome"))


@pytest.mark.parametrize(
    ("chapter", "more"), [("03-1-core-model", []), ("rerun", ["papermill"]), ("ledger", ["z3-solver"])]
)
def test_colab_installs_only_what_a_chapter_needs(chapter, more):
    cells = json.loads((ROOT / f"chapters/{chapter}.ipynb").read_bytes())["cells"]
    installs = re.findall(r"%pip install --quiet (.*)", set_up_cell(cells, "URL", "main")["source"])
    assert installs == ['"fxcore @ git+URL@main"', *more]
    note = set_up_cell(cells, "", "main")
    assert re.findall(r"%pip install (.*)", note["source"]) == [" ".join([f"./{ARCHIVE}", *more])]
    nbformat.validate(note, "markdown_cell", version=4, version_minor=5)


@pytest.mark.parametrize(
    ("url", "variables", "expected"),
    [
        ("", {}, ("https://github.com/built/here", "trunk")),
        (None, {"GITHUB_REF": "refs/heads/spring/class"}, ("https://github.com/built/here", "spring/class")),
        ("", {"GITHUB_REF": "refs/tags/v1"}, ("https://github.com/built/here", "v1")),
        ("", {"GITHUB_REF": "refs/pull/7/merge"}, ("https://github.com/built/here", "main")),
        ("https://github.com/named/there.git", {}, ("https://github.com/named/there", "main")),
        ("", {"GITHUB_REPOSITORY": ""}, None),
        ("", {"GITHUB_SERVER_URL": "https://git.example.invalid"}, None),
    ],
)
def test_launch_buttons_open_the_repository_that_github_builds(monkeypatch, url, variables, expected):
    on_github = {
        "GITHUB_REPOSITORY": "built/here",
        "GITHUB_REF": "refs/heads/trunk",
        "GITHUB_SERVER_URL": "https://github.com",
    }
    for name, value in (on_github | variables).items():
        monkeypatch.setenv(name, value)
    options = {"repository_url": url, "repository_branch": "main"}
    configure(None, SimpleNamespace(html_theme_options=options))
    opened = (options["repository_url"], options["repository_branch"]) if options["launch_buttons"] else None
    assert opened == expected


@pytest.mark.parametrize(
    ("at_hand", "start"),
    [
        ({"pip", "uv"}, ["/my env/python", "-m", "pip", "install"]),
        ({"uv"}, ["uv", "pip", "install", "--python", "/my env/python"]),
        (set(), ["/my env/python", "-m", "ensurepip", "&&", "/my env/python", "-m", "pip", "install"]),
    ],
)
def test_a_missing_extra_comes_with_a_command_for_the_installer_at_hand(monkeypatch, at_hand, start):
    monkeypatch.setattr(extras, "find_spec", at_hand.__contains__)
    monkeypatch.setattr("shutil.which", at_hand.__contains__)
    monkeypatch.setattr("sys.executable", "/my env/python")
    with pytest.raises(fx.InputError, match="needs playwright") as refusal:
        extras.require("pdf", "playwright")
    *words, playwright, pypdf = shlex.split(str(refusal.value).splitlines()[-1])
    assert (words, playwright.split(">=")[0], pypdf.split(">=")[0]) == (start, "playwright", "pypdf")


@pytest.mark.slow
def test_pip_installs_the_sites_archive(tmp_path):
    write_archive(tmp_path / ARCHIVE)
    offline = ["--no-deps", "--no-index", "--no-build-isolation", "--no-cache-dir", "--quiet"]
    pip = [sys.executable, "-m", "pip", "install", *offline, "--target", "installed", f"./{ARCHIVE}"]
    subprocess.run(pip, cwd=tmp_path, check=True)
    for name in ("fxcore/textbook.py", "fxbook/site/static/fxcore.css"):
        assert (tmp_path / "installed" / name).read_bytes() == (ROOT / name).read_bytes()
    assert (tmp_path / "installed/fxbook/_sources/chapters/get-started.md").is_file()


def test_get_started_matches_the_project(tmp_path):
    page = (ROOT / "chapters/get-started.md").read_text(encoding="utf-8")
    (tmp_path / "firm.yaml").write_text(re.search(r"(?s)```yaml\n(.*?)```", page)[1], encoding="utf-8")
    plan = fx.solve(tmp_path / "firm.yaml")
    assert plan.production_hedging and not plan.warnings
    (lab,) = re.findall(r"(?m)^jupyter lab .*", page)
    assert lab in (ROOT / "Makefile").read_text(encoding="utf-8") and f"_static/{ARCHIVE}" in page
    cells = json.loads((ROOT / lab.split()[-1]).read_bytes())["cells"]
    assert "`c = 60`" in page and any("".join(cell["source"]).startswith("c = 60 ") for cell in cells)


@pytest.mark.skipif(sys.platform == "win32", reason="the workflow runs on Linux")
def test_the_pages_workflow_pushes_the_notebooks_where_colab_looks(tmp_path):
    workflow = yaml.safe_load((ROOT / ".github/workflows/pages.yml").read_bytes())
    (push,) = [step["run"] for step in workflow["jobs"]["build"]["steps"] if step.get("id") == "colab"]
    script = f"""
        git init --quiet --bare origin
        git clone --quiet origin clone && cd clone
        echo _build/ > .gitignore && git add .
        git -c user.name=test -c user.email=test@example.invalid commit --quiet --message test
        mkdir -p _build/html/_sources && touch _build/html/index.html _build/html/_sources/a.ipynb
        {push}
        git -C ../origin ls-tree -r --name-only {COLAB_BRANCH}
    """
    environment = os.environ | {"GITHUB_ACTOR": "test"}
    pushed = subprocess.check_output(["bash", "-ec", script], cwd=tmp_path, env=environment)
    assert pushed.split() == [b"_sources/a.ipynb"]


def run_pytest(before, *words):
    code = f"{before}\nimport pytest, sys\nsys.exit(pytest.main(sys.argv[1:]))"
    command = [sys.executable, "-X", "warn_default_encoding", "-c", code, "-p", "no:cacheprovider", *words]
    return subprocess.run(command, cwd=ROOT, capture_output=True, encoding="utf-8", errors="replace")


@pytest.mark.slow
@pytest.mark.skipif(sys.platform == "win32", reason="it imitates Windows")
def test_the_tests_are_collected_without_what_only_unix_has():
    # These libraries ask which system they are on, and so must be loaded first.
    before = """
import distributed, ipykernel.kernelapp, papermill, os, signal
del signal.SIGKILL, signal.SIGALRM, os.killpg, os.geteuid
"""
    done = run_pytest(before, "--collect-only", "-q")
    assert done.returncode == 0, done.stdout[-3000:]


@pytest.mark.slow
def test_a_missing_encoding_or_a_deprecated_call_in_our_code_is_an_error(tmp_path):
    tests = """
from warnings import warn_explicit
def test_encoding(): open(__file__).close()
def test_ours(): warn_explicit("old", DeprecationWarning, "horizon.py", 1, "fxcore.history.horizon")
def test_theirs(): warn_explicit("old", DeprecationWarning, "frame.py", 1, "pandas.core.frame")
"""
    (tmp_path / "test_it.py").write_text(tests, encoding="utf-8")
    done = run_pytest("", "-c", "pyproject.toml", tmp_path / "test_it.py")
    assert re.findall(r"FAILED \S*::(\w+)", done.stdout) == ["test_encoding", "test_ours"]
    assert (done.returncode, "EncodingWarning" in done.stdout) == (1, True)
