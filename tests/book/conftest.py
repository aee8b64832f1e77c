"""The package away from its checkout: built from a git URL into a wheel, and installed on its own."""

import os
import shutil
import site
import subprocess
import sys
import venv
from pathlib import Path

import pytest
from firms import ROOT


def run(*words, **options):
    done = subprocess.run([str(word) for word in words], capture_output=True, encoding="utf-8", **options)
    assert done.returncode == 0, done.stdout[-3000:] + done.stderr[-3000:]
    return done.stdout


@pytest.fixture(scope="session")
def installed(tmp_path_factory):
    """Runs a module in a new environment that borrows this one's libraries, but not its fxcore."""
    folder = tmp_path_factory.mktemp("installed")
    repository = folder / "repository"
    shutil.copytree(ROOT, repository, ignore=shutil.ignore_patterns(".*", "_build", "__pycache__", "tests"))
    author = ["-c", "user.name=test", "-c", "user.email=test@example.invalid"]
    for words in (["init"], ["add", "."], ["commit", "-m", "test"]):
        run("git", *author, *words, cwd=repository)
    offline = ["--no-deps", "--no-index", "--no-build-isolation", "--no-cache-dir"]
    run(sys.executable, "-m", "pip", "wheel", *offline, "-w", folder, f"git+{repository.as_uri()}")
    shutil.rmtree(repository)
    venv.create(folder / "env", symlinks=True)
    python = folder / "env/bin/python"
    run(
        sys.executable,
        "-m",
        "pip",
        "--python",
        python,
        "install",
        *offline,
        f"{next(folder.glob('*.whl'))}[book]",
    )
    packages = Path(run(python, "-c", "import site; print(site.getsitepackages()[0])").strip())
    (packages / "borrowed.pth").write_text(site.getsitepackages()[0], encoding="utf-8")
    environment = os.environ | {"PATH": f"{python.parent}{os.pathsep}{os.environ['PATH']}"}

    def call(*words):
        return run(python, *words, cwd=folder, env=environment)

    call.folder, call.packages = folder, packages
    assert call("-c", "import fxcore; print(fxcore.__file__)").startswith(str(packages))
    call.build = lambda book: call(
        "-c", "from jupyter_book.cli.main import main; main()", "build", book, "-W", "-n"
    )
    call(folder / "env/bin/fxcore", "new", "my book")
    return call


@pytest.fixture(scope="session")
def built(installed):
    """The whole site, from the installed package's copy of the book."""
    installed.build("my book")
    return installed.folder / "my book/_build/html"
