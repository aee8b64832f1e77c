"""The report of a chapter, or of a reader's own notebook: run it, and make a page of it."""

import re
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from fxbook.files.notebooks import Notebook, new_cell
from fxbook.reports.frame import Frame
from fxbook.rerun.notebook import Rerun
from fxbook.rerun.running import run_all

_WHOLE_TABLES = '__import__("pandas").set_option("display.max_columns", 200, "display.max_colwidth", None)'


def rerun_page(rerun: Rerun, frame: Frame) -> str:
    """The notebook, run with its new values and without its solutions, as HTML."""
    notebook = _showing_whole_tables(rerun.notebook("solution"))
    with ThreadPoolExecutor() as meanwhile:
        rehearsal = meanwhile.submit(_rehearsed)
        ((_, executed),) = run_all([(frame.name, notebook)], rerun.folder, "Running")
    page = rehearsal.result()
    return page(executed, rerun.folder, frame, rerun.inputs())


def _rehearsed() -> Callable[..., str]:
    """The function that makes a page. Its first use is slow, so it makes a small one while the notebook runs."""
    from fxbook.reports.page import page

    cells = [new_cell("markdown", "# Title"), new_cell("code", "x = 1")]
    page(
        {"cells": cells, "metadata": {"language_info": {"pygments_lexer": "ipython3"}}}, Path(), Frame("", "")
    )
    return page


def _showing_whole_tables(notebook: Notebook) -> Notebook:
    """By default pandas leaves out columns past 20 and letters past 50, for which a report's reader cannot ask."""
    code = [cell["source"] for cell in notebook["cells"] if cell["cell_type"] == "code"]
    if not re.search(r"(?m)^(import|from) [\w, ]*\bpandas\b", "\n".join(code)):
        return notebook
    first = new_cell("code", _WHOLE_TABLES, "remove-input")
    if "id" in notebook["cells"][0]:
        first["id"] = "fxcore-whole-tables"
    return notebook | {"cells": [first, *notebook["cells"]]}
