"""The package away from its checkout: built from a git URL into a wheel, and installed on its own."""

import json
import os
import shutil
import site
import subprocess
import sys
import venv
from pathlib import Path

import pytest
from firms import ROOT

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("installed")]


def run(*words, **options):
    done = subprocess.run([str(word) for word in words], capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stdout[-3000:] + done.stderr[-3000:]
    return done.stdout


@pytest.fixture(scope="module")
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
    (packages / "borrowed.pth").write_text(site.getsitepackages()[0])
    environment = os.environ | {"PATH": f"{python.parent}{os.pathsep}{os.environ['PATH']}"}

    def call(*words):
        return run(python, *words, cwd=folder, env=environment)

    call.folder, call.packages = folder, packages
    assert call("-c", "import fxcore; print(fxcore.__file__)").startswith(str(packages))
    call(folder / "env/bin/fxcore", "new", "my book")
    return call


def build(installed):
    return installed("-c", "from jupyter_book.cli.main import main; main()", "build", "my book", "-W", "-n")


def test_solve(installed):
    plan = json.loads(installed("-m", "fxcore", "solve", "my book/examples/core.yaml", "--json"))
    assert plan["expected_profit"] == pytest.approx(1769.98283)


def test_a_new_book_builds_and_follows_changes_in_fxcore(installed):
    build(installed)
    site_folder = installed.folder / "my book/_build/html"
    assert "3,083" in (site_folder / "chapters/03-1-core-model.html").read_text()
    # A book of the front page alone is enough to show that old outputs are not reused.
    book = installed.folder / "my book"
    (book / "_toc.yml").write_text("format: jb-book\nroot: chapters/index\n")
    notebook = json.loads((book / "chapters/index.ipynb").read_text())
    notebook["cells"] = notebook["cells"][:1] + [
        cell for cell in notebook["cells"] if cell["cell_type"] == "code"
    ]
    (book / "chapters/index.ipynb").write_text(json.dumps(notebook))
    build(installed)
    output = installed.packages / "fxcore/book/output.py"
    output.write_text(output.read_text().replace("**Figure {label}", "**Plate {label}"))
    build(installed)
    assert "Plate 0" in (site_folder / "chapters/index.html").read_text()
