"""A handout as a student saved it. Its code is read as text, and never run.

Editors may drop tags and metadata, so everything here can be found from the cells' text alone.
"""

import html
import json
import re
from dataclasses import dataclass
from typing import Any

from fxbook.files.disk import digest
from fxbook.files.encoding import decode
from fxbook.files.notebooks import Cell
from fxcore.errors import InputError

# What a handout says, here and in 0.2.0.
EXERCISE = re.compile(r"\*\*Exercise ((?:\w+\.)*?[A-Z]?(\d+))\.\*\*")
REPLY = re.compile(r"\*\*Your (?:answer to|reasoning for) [\w.]+\*\*(?: \((?:not )?marked\))?:")
WORKING = "# Your working"
_COVER = re.compile(r"\*\*Handout for (.{1,5000}?)\*\*")

_MAX_CODE = 2_000_000  # characters, which is far more than any chapter has
# Only lines that are not indented, since a name that is set inside a function is not the notebook's.
_SETTING = re.compile(
    r"""^(?:for\ )? (?P<names> \w+ (?:,\ *\w+)* )
        (?: (?::\ *\w+)? \ * (?P<equals> =(?!=) ) | \ *[-+*/]= | \ in\ (?=.*:) )
        (?P<value> [^#;\n]* )""",
    re.MULTILINE | re.VERBOSE,
)


@dataclass(frozen=True, eq=False)
class SavedCell:
    """``shown`` is the text of the last output, and ``execution_count`` is 0 if the cell was not run."""

    raw: Cell
    is_code: bool
    source: str
    tags: list[str]
    shown: str
    execution_count: int


def saved_cells(data: bytes) -> list[SavedCell]:
    """The cells. There are none if the file is not a notebook that can be read."""
    if b"{" not in data[:100]:  # which saves guessing the encoding of a picture or a PDF
        return []
    try:
        cells = [saved_cell(cell) for cell in json.loads(decode(data), strict=False)["cells"]]
    except (InputError, ValueError, KeyError, TypeError, AttributeError, RecursionError):
        return []
    return cells if sum(len(cell.source) for cell in cells if cell.is_code) <= _MAX_CODE else []


def saved_cell(cell: Cell) -> SavedCell:
    outputs = [output for output in cell.get("outputs") or [] if output.get("name") != "stderr"]
    # A figure is drawn after the cell's own value is shown.
    outputs.sort(key=lambda output: output.get("output_type") == "execute_result")
    texts = [_text(output.get("text") or output.get("data", {}).get("text/plain")) for output in outputs]
    failed = any(output.get("output_type") == "error" for output in outputs)
    counts = [part.get("execution_count") for part in (cell, *outputs)]
    return SavedCell(
        raw=cell,
        is_code=cell["cell_type"] == "code",
        source=_text(cell["source"]),
        tags=list((cell.get("metadata") or {}).get("tags") or []),
        shown="" if failed else next((text.strip() for text in reversed(texts) if text.strip()), ""),
        execution_count=next((count for count in counts if isinstance(count, int)), 0),
    )


def _text(lines: Any) -> str:
    return re.sub("\r\n?", "\n", "".join(lines or "").encode(errors="replace").decode())


def seal(source: str) -> str:
    """How a handout's cell ID ends. It no longer fits once the cell is edited."""
    return f"-{digest(source.strip().encode(errors='replace'))[:8]}"


def cover(cells: list[SavedCell]) -> tuple[str, str]:
    """The name on the cover, and the cover's text. Both are empty if the cover was deleted."""
    for cell in cells:
        if found := _COVER.search(cell.source[:10_000]):
            return html.unescape(re.sub("</?span>", "", found[1])), cell.source
    return "", ""


def settings(source: str) -> list[tuple[str, str]]:
    """Each name that a cell sets, with its value's text; or with the whole line, if that is no plain ``x = …``.

    >>> settings("a = 50%  # not Python\\nb *= 2")
    [('a', '50%'), ('b', 'b *= 2')]
    """
    found = []
    for line in _SETTING.finditer(source.lstrip()):
        names = line["names"].replace(",", " ").split()
        text = line["value"] if line["equals"] and len(names) == 1 else line[0].rstrip(": ")
        found += [(name, text[:1000].strip()) for name in names]
    return found
