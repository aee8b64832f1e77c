"""How parameters go into a notebook and results come out. Needs no notebook library."""

import ast
from typing import Any

from fxcore.errors import InputError

# The key, in an output's metadata, of the results that `fxcore.book.record` notes.
# They are [name, value] pairs, because saving a notebook would sort the keys of a mapping.
RESULTS_KEY = "fxcore_results"
# Set in the environment while the site is built, which is when sliders are worth computing.
BUILDING_SITE = "FXCORE_BUILDING_SITE"
_SCRAPBOOK = "application/scrapbook.scrap.json+json"


def assignments(source: str) -> dict[str, Any]:
    """The names that a cell sets, with their values where these are literals, and else None."""
    try:
        statements = ast.parse(
            "\n".join(line for line in source.split("\n") if not line.lstrip().startswith(("%", "!")))
        ).body
    except SyntaxError:
        return {}
    found: dict[str, Any] = {}
    for statement in statements:
        if not isinstance(statement, ast.Assign | ast.AnnAssign):
            continue
        for target in statement.targets if isinstance(statement, ast.Assign) else [statement.target]:
            for name in (part.id for part in getattr(target, "elts", [target]) if isinstance(part, ast.Name)):
                if name in found:
                    raise InputError(name, "is given twice; keep one")
                found[name] = _literal(statement.value) if isinstance(target, ast.Name) else None
    return found


def _literal(node: Any) -> Any:
    try:
        return ast.literal_eval(node)
    except (ValueError, TypeError):
        return None


def recorded(notebook: dict[str, Any]) -> dict[str, Any]:
    """What an executed notebook noted with ``record``, or with scrapbook's ``glue``."""
    results: dict[str, Any] = {}
    for output in (output for cell in notebook["cells"] for output in cell.get("outputs", [])):
        results |= dict(output.get("metadata", {}).get(RESULTS_KEY, []))
        if scrap := output.get("data", {}).get(_SCRAPBOOK):
            results[scrap["name"]] = scrap["data"]
    return results
