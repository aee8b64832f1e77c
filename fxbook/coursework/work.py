"""A handout as a student saved it. Its code is parsed, and never run.

Editors may drop tags and metadata, so everything here can be found from the cells' text alone.
"""

import ast
import html
import json
import re
import warnings
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
from itertools import accumulate
from typing import Any, NamedTuple

from fxbook.files.disk import digest
from fxbook.files.encoding import decode
from fxbook.files.notebooks import Cell
from fxbook.files.parameters import statements
from fxcore.errors import InputError

# What a handout says, here and in 0.2.0. The handout's code is on its cover and in each answer cell.
CODE = re.compile(r"\b[Hh]andout ([0-9a-f]{10})\b")
EXERCISE = re.compile(r"\*\*Exercise ((?:\w+\.)*?[A-Z]?(\d+))\.\*\*")
REPLY = re.compile(r"\*\*Your (?:answer to|reasoning for) [\w.]+\*\*(?: \((?:not )?marked\))?:")
WORKING = "# Your working"
_COVER = re.compile(r"\*\*Handout for (.{1,5000}?)\*\*")

_LONGEST_PARSED = 20_000  # characters; longer code could exhaust Python's parser
_ASSIGNMENT = re.compile(r"(?m)^[ \t]*(\w+)[ \t]*=(?!=)([^#\n]*)")
_LITERALS = (ast.Constant, ast.Tuple, ast.List, ast.Set, ast.Dict)
_OWN_SCOPE = (ast.FunctionDef, ast.AsyncFunctionDef, ast.ClassDef, ast.Lambda, ast.comprehension)


class Setting(NamedTuple):
    """A name and the text of its value. The value ``is_computed`` if only running the code would give it."""

    name: str
    text: str
    is_computed: bool


@dataclass(frozen=True, eq=False)
class SavedCell:
    """``shown`` is the text of the last output, and ``turn`` is the cell's execution count, or 0."""

    is_code: bool
    source: str
    tags: list[str]
    shown: str
    failed: bool
    turn: int


def saved_cells(data: bytes) -> list[SavedCell] | None:
    """The cells, or None if the file is not a notebook that can be read."""
    if not data[:1000].lstrip(b"\xef\xbb\xbf\xff\xfe\0 \t\r\n").startswith(b"{"):
        return None
    try:
        cells = [saved_cell(cell) for cell in json.loads(decode(data), strict=False)["cells"]]
    except (InputError, ValueError, KeyError, TypeError, AttributeError, RecursionError):
        return None
    # Far longer than any chapter, and too slow to parse.
    return None if sum(min(len(cell.source) + 100, _LONGEST_PARSED) for cell in cells) > 2_000_000 else cells


def saved_cell(cell: Cell) -> SavedCell:
    outputs = [output for output in cell.get("outputs") or [] if output.get("name") != "stderr"]
    # A figure is drawn after the cell's own value is shown.
    outputs.sort(key=lambda output: output.get("output_type") == "execute_result")
    texts = [_text(output.get("text") or output.get("data", {}).get("text/plain")) for output in outputs]
    turns = [part.get("execution_count") for part in (cell, *outputs)]
    return SavedCell(
        is_code=cell["cell_type"] == "code",
        source=_text(cell["source"]),
        tags=list((cell.get("metadata") or {}).get("tags") or []),
        shown=next((text.strip() for text in reversed(texts) if text.strip()), ""),
        failed=any(output.get("output_type") == "error" for output in outputs),
        turn=next((turn for turn in turns if isinstance(turn, int)), 0),
    )


def _text(lines: Any) -> str:
    return re.sub("\r\n?", "\n", "".join(lines or "").encode(errors="replace").decode())


def seal(source: str) -> str:
    """How a handout's cell ID ends. It no longer fits once the cell is edited."""
    return f"-{digest(source.strip().encode(errors='replace'))[:8]}"


def cover(cells: list[SavedCell]) -> tuple[str, str]:
    """The name on the cover, and the cover's text. Both are empty if the cover was deleted."""
    for cell in cells:
        if found := _COVER.search(cell.source[:_LONGEST_PARSED]):
            return html.unescape(re.sub("</?span>", "", found[1])), cell.source
    return "", ""


@lru_cache(maxsize=500)  # most cells are the same for the whole class
def settings(source: str) -> list[Setting]:
    """What a cell sets, in order. Code that cannot be parsed, such as ``x = 50%``, is read line by line."""
    try:
        with warnings.catch_warnings(action="ignore"):
            parsed = statements(source) if len(source) <= _LONGEST_PARSED else []
    except (ValueError, RecursionError, MemoryError):
        parsed = []
    if not parsed:
        return [Setting(name, text.strip(), False) for name, text in _ASSIGNMENT.findall(source)[-1000:]]
    code = source.encode()
    starts = [0, 0, *accumulate(map(len, code.splitlines(keepends=True)))]  # Python counts columns in bytes

    def text(node: Any) -> str:
        start, end = starts[node.lineno] + node.col_offset, starts[node.end_lineno] + node.end_col_offset
        return code[start:end].decode(errors="replace")

    found = []
    for statement in parsed:
        value = statement.value if isinstance(statement, ast.Assign | ast.AnnAssign) else None
        targets = list(ast.iter_child_nodes(statement))
        for name in _stored(statement):
            if value and name in targets:
                found.append(Setting(name.id, text(value), not isinstance(value, _LITERALS)))
            else:
                found.append(Setting(name.id, text(statement), True))
    return found


def _stored(statement: ast.stmt) -> Iterator[ast.Name]:
    waiting: list[ast.AST] = [statement]
    while waiting:
        node = waiting.pop()
        if isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store):
            yield node
        elif not isinstance(node, _OWN_SCOPE):
            waiting += ast.iter_child_nodes(node)
