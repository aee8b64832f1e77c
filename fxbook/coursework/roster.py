"""Students' names, from a plain list or from a table with a ``name`` column."""

import csv
import io
import re
import warnings
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import product
from pathlib import Path

from fxbook.files.disk import read_bytes
from fxbook.files.encoding import CODE_PAGES, WESTERN, decode, detect
from fxcore import checks
from fxcore.errors import InputError

MAX_BYTES = 2_000_000
MAX_STUDENTS = 2000

# Each entry with the number of its line.
Names = list[tuple[int, str]]

_SEPARATORS = ",;\t|"
_WORKBOOKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
# In order of preference, should a table have several.
_HEADINGS = ("name", "names", "full name", "student name", "student", "students")
_OTHER_HEADINGS = re.compile(r"(?i)\b(id|e-?mail|surname|(first|last|given|family)[ _]?name)\b")
_UTF8_ACCENT = re.compile(rb"\xc3[\x80-\xbf]")
_TITLE_LINES = 20


@dataclass(frozen=True)
class Student:
    """One member of a class.

    Attributes:
        name: As the roster gives it. Two students may share one.
        ids: The student's text in each of the roster's ID and email columns, by heading.
        identity: What the student's numbers and file name are derived from; no two students share one.
            It is the name, or for namesakes the name and an ID, as in "Ann Lee (0071)".
    """

    name: str
    ids: Mapping[str, str]
    identity: str


@dataclass(frozen=True)
class Roster:
    """The students in the roster's order. All have the same headings in their ``ids``."""

    students: list[Student]


def read_roster(path: Path) -> Roster:
    data = read_bytes(path, MAX_BYTES)
    try:
        names = _distinct(_names(_text(data, path)))
    except csv.Error:
        raise InputError(str(path), "a quotation mark is never closed; remove or pair it") from None
    except InputError as error:
        raise InputError(str(path), str(error)) from None
    if not 1 <= len(names) <= MAX_STUDENTS:
        raise InputError(str(path), f"must name from 1 to {MAX_STUDENTS:,} students, not {len(names):,}")
    return Roster([Student(name, {}, name) for name in names])


def _text(data: bytes, path: Path) -> str:
    if data.startswith(_WORKBOOKS):
        raise InputError("", "is a workbook; save it as CSV")
    encoding = detect(data)
    if encoding == WESTERN and _UTF8_ACCENT.search(data):
        raise InputError("", "mixes UTF-8 with another encoding, which would garble names; save it in UTF-8")
    if encoding in CODE_PAGES and encoding != WESTERN:
        remedy = "if names look wrong, save it in UTF-8"
        warnings.warn(f"{path} is not Unicode and was read as {encoding}; {remedy}", stacklevel=2)
    return decode(data, encoding)


def _names(text: str) -> Names:
    lines = ["" if line.startswith(("```", "sep=")) else line for line in text.split("\n")]
    headers = [
        (top, separator, [_tidy(cell).casefold() for _, row in _rows(line, separator) for cell in row])
        for top, line in enumerate(lines[:_TITLE_LINES])
        for separator in _SEPARATORS
    ]
    for heading, (top, separator, header) in product(_HEADINGS, headers):
        if heading in header:
            if any(map(str.isalpha, "".join(lines[:top]))):
                warnings.warn(
                    f"the roster's heading is on line {top + 1}; what is above it was skipped", stacklevel=2
                )
            is_table = sum(map(bool, header)) > 1
            return _column(lines, top, separator, header, heading) if is_table else _listed(lines, top + 1)
    names = _listed(lines, 0)
    if _is_table([name for _, name in names]):
        raise InputError("", "looks like a table, but has no column headed 'name'; add that heading")
    return names


def _rows(text: str, separator: str) -> Iterator[tuple[int, list[str]]]:
    """Each row, with the line that it ends on."""
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=separator != "\t")
    return ((reader.line_num, row) for row in reader)


def _tidy(text: str) -> str:
    """Without spare spaces, or the invisible marks that pasting leaves."""
    return " ".join(re.sub("[\u200b\u200e\u200f\ufeff]", "", text).split())


def _listed(lines: list[str], start: int) -> Names:
    """A name on each line, commas and all. A spreadsheet may have quoted it, and added empty cells."""
    names = []
    for number, line in enumerate(lines[start:], start + 1):
        name = line.strip().strip(_SEPARATORS + " ")
        if quoted := re.fullmatch(r'"((?:[^"]|"")*)"', name):
            name = quoted[1].replace('""', '"')
        if _tidy(name).strip(_SEPARATORS + '" '):
            names.append((number, name))
    return names


def _is_table(lines: list[str]) -> bool:
    """Whether lines hold more than names. "Doe, Jane" is a name, but "17,Jane Doe" is not."""
    several_cells = [line for line in lines if re.search(r"[;\t|]|,[^ ]|,.*[,@\d]|\d.*,", line)]
    return bool(lines) and (2 * len(several_cells) > len(lines) or bool(_OTHER_HEADINGS.search(lines[0])))


def _column(lines: list[str], top: int, separator: str, header: list[str], heading: str) -> Names:
    if header.count(heading) > 1:
        raise InputError(f"line {top + 1}", f"two columns are headed '{heading}'; rename one")
    names, column = [], header.index(heading)
    for line, row in _rows("\n".join(lines[top + 1 :]), separator):
        cells, number = list(map(_tidy, row)), top + 1 + line
        if not any(cells) or [cell.casefold() for cell in cells] == header:
            continue
        if any(cells[len(header) :]):
            raise InputError(
                f"line {number}", "has more cells than the header; put a name with a comma in quotes"
            )
        if len(cells) <= column or not cells[column]:
            raise InputError(f"line {number}", "has no name; fill it in or remove the line")
        if any(cell.count("\n") and cell.count(separator) >= len(header) - 1 for cell in row):
            raise csv.Error
        names.append((number, cells[column]))
    return names


def _distinct(names: Names) -> list[str]:
    """A name decides its student's numbers, so two students cannot share one."""
    lines: dict[str, int] = {}
    for number, entry in names:
        name = checks.text(f"line {number}", _tidy(entry))
        if name in lines:
            remedy = "remove one, or tell them apart with an initial or a number"
            raise InputError(f"line {number}", f"{name} is on line {lines[name]} too; {remedy}")
        lines[name] = number
    return list(lines)
