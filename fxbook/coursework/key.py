"""A class's key. ``key.csv`` is the instructor's to edit; ``key.json`` restores what a spreadsheet spoils."""

import json
import math
import re
import warnings
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import dropwhile, zip_longest
from pathlib import Path
from typing import Any

from fxbook.coursework.numerals import plain_number, readings
from fxbook.files.disk import read_bytes
from fxbook.files.spreadsheet import csv_bytes
from fxbook.ratefiles.cells import read_sheets
from fxcore.errors import InputError

_MAX_BYTES = 20_000_000
_ANSWER = re.compile(r"answer\.(\d+)")
_OWN_HEADING = re.compile(r"(?i)student|handout|answer\.\d+")

Row = dict[str, Any]


@dataclass(frozen=True, eq=False)
class KeyRow:
    """One student. ``answers`` are by the exercise's number, and are text where the key has no number."""

    name: str
    ids: dict[str, str]
    handout: Path
    answers: dict[str, float | str]


def key_files(header: Sequence[str], rows: Sequence[Sequence[object]]) -> dict[str, bytes]:
    """The roster's IDs must be the columns that follow the last answer."""
    original = [dict(zip(header, row, strict=True)) for row in rows]
    return {"key.csv": csv_bytes(header, rows), "key.json": json.dumps(original, indent=1).encode()}


def read_key(folder: Path) -> list[KeyRow]:
    """The students of ``key.csv``, in the roster's order."""
    if not (folder / "key.csv").is_file():
        raise InputError(str(folder), "has no key.csv; name the folder that fxcore assign made")
    rows = _rows(folder / "key.csv")
    # A class of 0.2.0 has no key.json, and nor has a row that was pasted in from a late student's key.
    originals = _originals(folder / "key.json")
    if lost := [row["student"] for ending, row in originals.items() if ending not in rows]:
        warnings.warn(f"key.csv no longer has a row for {', '.join(lost)}", stacklevel=2)
    columns = [column for column in next(iter((originals or rows).values())) if column]
    answers = [column for column in columns if _ANSWER.fullmatch(column)]
    if lost := [column for column in answers if column not in next(iter(rows.values()))]:
        raise InputError(str(folder / "key.csv"), f"has lost its column {lost[0]}; put it back")
    handouts = {_ending(path.name): path for path in folder.glob("handouts/*.ipynb")}
    key = []
    for ending in (ending for ending in originals | rows if ending in rows):
        row, original = rows[ending], originals.get(ending, {})
        person = original or {column: re.sub(r"^'(?=[-=+@])", "", text) for column, text in row.items()}
        ids = {column: person.get(column, "") for column in columns[columns.index(answers[-1]) + 1 :]}
        values = {column.removeprefix("answer."): _answer(row, original, column) for column in answers}
        key.append(KeyRow(person["student"], ids, handouts.get(ending, folder / row["handout"]), values))
    return key


def _ending(handout: str) -> str:
    """A spreadsheet or a zip may garble the letters of a file's name, but not the digest that ends it."""
    return handout.rpartition("-")[2]


def _rows(path: Path) -> dict[str, Row]:
    data = read_bytes(path, _MAX_BYTES)
    try:
        lines = [[cell.strip() for cell in line] for line in read_sheets(data, None, [])[0].rows]
    except InputError as error:
        raise InputError(str(path), str(error)) from None
    header, *body = list(dropwhile(lambda line: "handout" not in map(str.lower, line), lines)) or [[]]
    header = [name.lower() if _OWN_HEADING.fullmatch(name) else name for name in header]
    table = (dict(zip_longest(header, line[: len(header)], fillvalue="")) for line in body)
    rows = [row for row in table if row.get("handout") and "student" in row]
    if not (rows and any(map(_ANSWER.fullmatch, rows[0]))):
        raise InputError(str(path), "must have rows under the headings student, handout and answer.N")
    by_ending = {_ending(row["handout"]): row for row in rows}
    if len(by_ending) < len(rows):
        raise InputError(str(path), "names one handout in two rows; remove one")
    return by_ending


def _originals(path: Path) -> dict[str, Row]:
    try:
        rows = json.loads(read_bytes(path, _MAX_BYTES)) if path.exists() else []
        return {_ending(row["handout"]): row for row in rows}
    except (ValueError, KeyError, TypeError):
        raise InputError(str(path), "is damaged; delete it to mark from key.csv alone") from None


def _answer(row: Row, original: Row, column: str) -> float | str:
    """The key's number; or its text, for marking by eye, if that is not surely one number."""
    text, was = row[column], plain_number(str(original.get(column)))
    numbers = readings(text)
    if not numbers or was is None:
        return numbers[0] if len(numbers) == 1 else text
    value = min(numbers, key=lambda number: abs(number - was))
    # A spreadsheet saves only the figures that it shows.
    if text != "0" and any(math.isclose(value, round(was, places)) for places in (*range(16), 300)):
        return was
    if value != was:
        change = f"{column} for {original['student']} was changed from {was:.10g} to {text}"
        warnings.warn(f"key.csv's {change}, which is used", stacklevel=2)
    return value
