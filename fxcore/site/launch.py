"""Colab and Binder buttons. They exist only once ``repository.url`` in ``_config.yml`` says where the book lives."""

import json
import re
from pathlib import Path
from typing import Any

# The branch that the Pages workflow publishes the site to.
SITE_BRANCH = "gh-pages"
_SET_UP = """# Install fxcore if it is missing, as it is on Colab.
import importlib.util

if importlib.util.find_spec("fxcore") is None:
    %pip install --quiet "fxcore[book] @ git+{url}@{branch}"
"""


def configure(app: Any, config: Any) -> None:
    options = config.html_theme_options
    if not (url := (options.get("repository_url") or "").strip().rstrip("/").removesuffix(".git")):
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
    app: Any, page: str, template: str, context: dict[str, Any], doctree: Any
) -> None:
    """Colab installs nothing from a repository, so it must open the site's copy, which has a set-up cell."""
    branch = app.config.html_theme_options.get("repository_branch")
    for group in context.get("header_buttons", []):
        for button in group.get("buttons", []):
            if button.get("text") == "Colab":
                button["url"] = button["url"].replace(f"/blob/{branch}/", f"/blob/{SITE_BRANCH}/_sources/")


def add_set_up_cells(app: Any, failure: Exception | None) -> None:
    options = app.config.html_theme_options
    if failure or not options.get("launch_buttons"):
        return
    source = _SET_UP.format(url=options["repository_url"], branch=options["repository_branch"])
    cell: dict[str, Any] = {
        "cell_type": "code",
        "id": "set-up",
        "metadata": {},
        "source": source,
        "outputs": [],
        "execution_count": None,
    }
    for path in Path(app.outdir, "_sources").rglob("*.ipynb"):
        notebook = json.loads(path.read_text(encoding="utf-8"))
        notebook["cells"] = [cell, *(other for other in notebook["cells"] if other.get("id") != "set-up")]
        path.write_text(json.dumps(notebook, indent=1), encoding="utf-8")
