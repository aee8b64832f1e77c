"""The Makefile's set-up, with stand-ins for Python so that nothing is downloaded."""

import os
import shutil
import subprocess
import sys

import pytest
from firms import ROOT

pytestmark = pytest.mark.skipif(sys.platform == "win32" or not shutil.which("make"), reason="needs make")

# Answers the version check as Python 3.MINOR would, makes an environment of itself, and installs nothing.
PYTHON = """#!/bin/sh
case "$1 $2" in
  --version*) echo "Python 3.{minor}" ;;
  -c*) exec "{real}" -c "import sys; sys.version_info = (3, {minor}); ${{2#import pip; }}" ;;
  "-m venv") [ "$3" = --clear ] && rm -rf .venv; mkdir -p .venv/bin; cp "$0" .venv/bin/python ;;
  "-m pip") [ ! -e offline ] ;;
esac
"""


def stand_in(path, minor):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(PYTHON.format(minor=minor, real=sys.executable), encoding="utf-8")
    path.chmod(0o755)


@pytest.fixture
def set_up(tmp_path):
    """Run the set-up where ``python3`` is of the given minor version."""
    for name in ("Makefile", "requirements.txt", "pyproject.toml"):
        shutil.copy(ROOT / name, tmp_path)

    def run(minor):
        stand_in(tmp_path / "system/python3", minor)
        environment = {"PATH": f"{tmp_path / 'system'}{os.pathsep}{os.environ['PATH']}"}
        words = ["make", ".venv/.installed"]
        return subprocess.run(words, cwd=tmp_path, env=environment, capture_output=True, encoding="utf-8")

    return run


def version_in(folder):
    return subprocess.check_output([folder / ".venv/bin/python", "--version"], encoding="utf-8").split()[1]


def test_an_old_python_is_refused_with_the_remedy(set_up, tmp_path):
    done = set_up(9)
    assert done.returncode and not (tmp_path / ".venv").exists()
    assert all(words in done.stderr for words in ("3.11 or later", "Python 3.9", "PYTHON=python3.12"))


def test_an_environment_left_by_an_old_python_is_rebuilt(set_up, tmp_path):
    for name in ("python", "python3"):
        stand_in(tmp_path / ".venv/bin" / name, 9)
    (tmp_path / ".venv/.installed").touch()
    assert (set_up(12).returncode, version_in(tmp_path)) == (0, "3.12")


def test_a_set_up_that_failed_starts_again(set_up, tmp_path):
    (tmp_path / "offline").touch()
    assert set_up(99).returncode
    (tmp_path / "offline").unlink()
    assert (set_up(12).returncode, version_in(tmp_path)) == (0, "3.12")


def test_a_working_environment_is_kept_whatever_the_systems_python(set_up, tmp_path):
    set_up(12)
    (tmp_path / ".venv/mine").touch()
    os.utime(tmp_path / ".venv/.installed", (0, 0))
    done = set_up(9)
    assert (done.returncode, "pip install" in done.stdout) == (0, True)
    assert (tmp_path / ".venv/mine").exists()
