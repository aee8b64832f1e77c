"""How results come out of a notebook. Needs no notebook library."""

from typing import Any

# A notebook and its cells, as their JSON holds them.
Notebook = dict[str, Any]
Cell = dict[str, Any]

# The key, in an output's metadata, of the results that `fxcore.book.record` notes.
# They are [name, value] pairs, because saving a notebook would sort the keys of a mapping.
RESULTS_KEY = "fxcore_results"
# Set in the environment while the site is built, which is when sliders are worth computing.
BUILDING_SITE = "FXCORE_BUILDING_SITE"
# Set in the environment to get figures as SVG, for a page that will be printed.
VECTOR_FIGURES = "FXCORE_VECTOR_FIGURES"
# A solution's text goes between these, which fold it wherever Markdown is shown.
FOLD, END_FOLD = "<details><summary>Solution</summary>\n\n", "\n\n</details>"
# A solution's code starts with this. JupyterLab shows a folded cell's first line, and Colab its title.
SOLUTION_TITLE = "# @title Solution\n"
# Scrapbook's other two kinds, data frames and displays, would not fit in a table's cell.
_SCRAPS = ("application/scrapbook.scrap.json+json", "application/scrapbook.scrap.text+json")


def recorded(notebook: Notebook) -> dict[str, Any]:
    """What an executed notebook noted with ``record``, or with scrapbook's ``glue``."""
    results: dict[str, Any] = {}
    for output in (output for cell in notebook["cells"] for output in cell.get("outputs", [])):
        results |= dict(output.get("metadata", {}).get(RESULTS_KEY, []))
        for kind, scrap in output.get("data", {}).items():
            if kind in _SCRAPS:
                results[scrap["name"]] = scrap["data"]
    return results
