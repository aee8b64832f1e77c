"""Colab and Binder buttons. They exist only once ``repository.url`` in ``_config.yml`` says where the book lives."""

import json
import re
from pathlib import Path
from typing import Any

from docutils import nodes
from sphinx.application import Sphinx
from sphinx.config import Config

from fxcore.files.notebooks import Cell

# What Sphinx and the theme hand to a page's template.
PageContext = dict[str, Any]

# The branch to which the Pages workflow pushes the site's copies of the notebooks.
COLAB_BRANCH = "gh-pages"
_SET_UP = """# Install fxcore if it is missing, as it is on Colab.
import importlib.util

if importlib.util.find_spec("fxcore") is None:
    %pip install --quiet "fxcore @ git+{url}@{branch}"
"""
_ALSO = """if importlib.util.find_spec("{module}") is None:
    %pip install --quiet {package}
"""
# What only some chapters need: the module, its package, and the sign that a chapter's code uses it.
_EXTRAS = (
    ("papermill", "papermill", re.compile(r"\bTerminal\(|\bsweep\(|\bpapermill\b")),
    ("z3", "z3-solver", re.compile(r"\bfxcore\.ledger\b|\bfrom fxcore import .*\bledger\b")),
)


def configure(app: Sphinx, config: Config) -> None:
    options = config.html_theme_options
    url = (options.get("repository_url") or "").strip().rstrip("/").removesuffix(".git")
    if not url:
        options["launch_buttons"] = {}
        return
    if not re.fullmatch(r"https://github\.com/[\w.-]+/[\w.-]+", url):
        raise ValueError(
            f"repository.url in _config.yml must be like https://github.com/OWNER/NAME, not {url!r}"
        )
    options.update(repository_url=url, use_repository_button=True)
    options["launch_buttons"] = {
        "notebook_interface": "jupyterlab",
        "binderhub_url": "https://mybinder.org",
        "colab_url": "https://colab.research.google.com",
    }


def point_colab_at_the_site(
    app: Sphinx, page: str, template: str, context: PageContext, doctree: nodes.document | None
) -> None:
    """Colab installs nothing from a repository, so it must open the site's copy, which has a set-up cell."""
    branch = app.config.html_theme_options.get("repository_branch")
    for group in context.get("header_buttons", []):
        for button in group.get("buttons", []):
            if button.get("text") == "Colab":
                button["url"] = button["url"].replace(f"/blob/{branch}/", f"/blob/{COLAB_BRANCH}/_sources/")


def add_set_up_cells(app: Sphinx, failure: Exception | None) -> None:
    options = app.config.html_theme_options
    if failure or not options.get("launch_buttons"):
        return
    for path in Path(app.outdir, "_sources").rglob("*.ipynb"):
        notebook = json.loads(path.read_text(encoding="utf-8"))
        cells = [cell for cell in notebook["cells"] if cell.get("id") != "set-up"]
        set_up = set_up_cell(cells, options["repository_url"], options["repository_branch"])
        notebook["cells"] = [set_up, *cells]
        path.write_text(json.dumps(notebook, indent=1), encoding="utf-8")


def set_up_cell(cells: list[Cell], url: str, branch: str) -> Cell:
    """Installs only what these cells need. The 'book' extra would replace the kernel that Colab pins."""
    source = _SET_UP.format(url=url, branch=branch)
    code = ["".join(cell["source"]) for cell in cells if cell["cell_type"] == "code"]
    for module, package, sign in _EXTRAS:
        if any(map(sign.search, code)):
            source += _ALSO.format(module=module, package=package)
    return {
        "cell_type": "code",
        "id": "set-up",
        "metadata": {},
        "source": source,
        "outputs": [],
        "execution_count": None,
    }
