"""The report of a chapter, or of a reader's own notebook: run it, and make a page of it."""

import re

from fxbook.files.notebooks import Notebook, new_cell
from fxbook.reports.frame import Frame
from fxbook.rerun.notebook import Rerun
from fxbook.rerun.running import run_all

_WHOLE_TABLES = '__import__("pandas").set_option("display.max_columns", 200, "display.max_colwidth", None)'


def rerun_page(rerun: Rerun, frame: Frame) -> str:
    """The notebook, run with its new values and without its solutions, as HTML."""
    from fxbook.reports.page import page

    notebook = _showing_whole_tables(rerun.notebook("solution"))
    ((_, executed),) = run_all([(frame.name, notebook)], rerun.folder, "Running")
    return page(executed, rerun.folder, frame, rerun.inputs())


def _showing_whole_tables(notebook: Notebook) -> Notebook:
    """By default pandas leaves out columns past 20 and letters past 50, for which a report's reader cannot ask."""
    code = [cell["source"] for cell in notebook["cells"] if cell["cell_type"] == "code"]
    if not re.search(r"(?m)^(import|from) [\w, ]*\bpandas\b", "\n".join(code)):
        return notebook
    first = new_cell("code", _WHOLE_TABLES, "remove-input")
    if "id" in notebook["cells"][0]:
        first["id"] = "fxcore-whole-tables"
    return notebook | {"cells": [first, *notebook["cells"]]}
