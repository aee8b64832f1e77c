"""Sentences, tables and figures made by code, so that they stay true when parameters change."""

import inspect
import os
import re
import string
from collections.abc import Callable, Iterable, Sequence
from typing import TYPE_CHECKING

from IPython.display import display

from fxcore.files.notebooks import BUILDING_SITE, END_FOLD, FOLD, RESULTS_KEY
from fxcore.results import Result, plain_data, readable

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def number(value: object, digits: int = 4) -> str:
    """A number for a sentence: ``digits`` significant figures, and a true minus sign."""
    return re.sub(r"(?<![\w)])-(?=\d)", "\N{MINUS SIGN}", readable(value, digits))


def literal(text: object) -> str:
    """A reader's own text, made safe to put in a sentence or table: no markup, links or maths."""
    return "".join(
        # MathJax looks for its delimiters within one run of text, so a break after them disarms them.
        f"&#{ord(letter)};" + "<wbr>" * (letter in "$\\") if letter in string.punctuation else letter
        for letter in " ".join(str(text).split())
    )


def say(*sentences: str) -> None:
    """Show a paragraph of Markdown. Empty sentences are skipped."""
    text = " ".join(filter(None, sentences))
    display({"text/markdown": text, "text/plain": text}, raw=True)


def source(*functions: Callable[..., object]) -> None:
    """Show functions as they stand in their module, so that the page cannot drift from the code."""
    code = "\n\n".join(map(inspect.getsource, functions))
    say(f"````python\n{code}````")


def answer(exercise: int, value: object, *sentences: str) -> None:
    """Show an exercise's solution, and note its key number as a sweep's column ``answer.<exercise>``."""
    text, results = " ".join(sentences), [[f"answer.{exercise}", plain_data(value)]]
    # The site folds the whole solution, code and all.
    folded = text if os.environ.get(BUILDING_SITE) else FOLD + text + END_FOLD
    display({"text/markdown": folded, "text/plain": text}, raw=True, metadata={RESULTS_KEY: results})


def checked(claim: str, holds: object) -> None:
    """Report a claim as checked, or stop the notebook if it is false."""
    if not holds:
        raise AssertionError(f"This check failed: {claim}")
    say(f"**Checked.** {claim}")


def table(header: Sequence[str], rows: Iterable[Sequence[object]], digits: int = 4) -> None:
    """Show a table. Text is Markdown; columns that hold numbers are aligned right."""
    body = [list(row) for row in rows]
    numeric = [any(_is_number(row[i]) for row in body) for i in range(len(header))]
    cells = [[cell if isinstance(cell, str) else number(cell, digits) for cell in row] for row in body]
    lines = [header, ["---:" if right else ":---" for right in numeric], *cells]
    say("\n".join(f"| {' | '.join(line)} |" for line in lines))


def show(figure: "Figure | bytes", label: str, caption: str, alt: str) -> None:
    """Show a figure, or a PNG, as "Figure ``label``", with its caption and a description for screen readers."""
    from fxcore.figures.style import WIDTH, png

    details = {"alt": alt, "anchor": f"figure-{re.sub(r'[^0-9a-z]+', '-', label.lower())}"}
    size = {"width": round(100 * WIDTH)}
    picture = figure if isinstance(figure, bytes) else png(figure)
    display({"image/png": picture, "text/plain": alt}, raw=True, metadata={"image/png": size | details})
    say(f"**Figure {label}.** {caption}")


def record(result: Result | None = None, /, **values: object) -> None:
    """Show a result, and note its fields and any further ``values`` as columns for a sweep."""
    results = (result.to_dict() if result else {}) | plain_data(values)
    shown = {"text/html": result._repr_html_(), "text/plain": str(result)} if result else {"text/html": ""}
    display(shown, raw=True, metadata={RESULTS_KEY: list(map(list, results.items()))})


def _is_number(cell: object) -> bool:
    return bool(
        re.fullmatch(r"(under |over )?[−+-]?[\d,.e+-]+%?", cell if isinstance(cell, str) else number(cell))
    )
