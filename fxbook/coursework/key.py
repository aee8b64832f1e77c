"""A class's key. ``key.csv`` is the instructor's to edit; ``key.json`` restores what a spreadsheet spoils."""

import csv
import glob
import io
import json
import math
import re
import warnings
from collections.abc import Sequence
from dataclasses import dataclass
from os.path import isfile
from pathlib import Path
from typing import Any

from fxbook.coursework.numerals import plain_number, readings
from fxbook.files.disk import read_bytes
from fxbook.files.encoding import decode
from fxbook.files.spreadsheet import csv_bytes
from fxcore.errors import InputError

_MAX_BYTES = 20_000_000
_ANSWER = re.compile(r"answer\.(\d+)")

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
    table = _rows(folder / "key.csv")
    rows = {_handout(folder, row): row for row in table}
    if len(rows) < len(table):
        raise InputError(str(folder / "key.csv"), "names one handout in two rows; remove one")
    originals = {_handout(folder, row): row for row in _originals(folder / "key.json")}
    # A row that was pasted in from a late student's key has no original.
    handouts = [handout for handout in originals | rows if handout in rows]
    columns = list(next(iter(originals.values() or rows.values())))
    answers = [column for column in columns if _ANSWER.fullmatch(column)]
    if lost := [column for column in answers if column not in rows[handouts[0]]]:
        raise InputError(str(folder / "key.csv"), f"has lost its column {lost[0]}; put it back")
    key = []
    for handout in handouts:
        row, original = rows[handout], originals.get(handout, {})
        person = original or {column: re.sub(r"^'(?=[-=+@])", "", text) for column, text in row.items()}
        ids = {column: person.get(column, "") for column in columns[columns.index(answers[-1]) + 1 :]}
        values = {
            column.removeprefix("answer."): _answer(
                row[column], original.get(column), f"{column} for {person['student']}"
            )
            for column in answers
        }
        key.append(KeyRow(person["student"], ids, handout, values))
    if lost := [originals[handout]["student"] for handout in originals if handout not in rows]:
        warnings.warn(f"key.csv no longer has a row for {', '.join(lost)}", stacklevel=2)
    return key


def _handout(folder: Path, row: Row) -> Path:
    """A spreadsheet or a zip may garble the letters of a file's name, but not the digest that ends it."""
    path = folder / row["handout"]
    ending = glob.escape(path.name.rpartition("-")[2])
    return path if isfile(path) else next(folder.glob(f"handouts/*-{ending}"), path)


def _rows(path: Path) -> list[Row]:
    text = re.sub(r"\Asep=.\n", "", decode(read_bytes(path, _MAX_BYTES)))
    separator = max(",;\t", key=text.partition("\n")[0].count)
    try:
        table = list(csv.DictReader(io.StringIO(text), delimiter=separator, restval=""))
    except csv.Error:
        table = []
    rows = [{column.strip(): cell.strip() for column, cell in row.items() if column} for row in table]
    rows = [row for row in rows if row.get("handout") and "student" in row]
    if not (rows and any(map(_ANSWER.fullmatch, rows[0]))):
        raise InputError(str(path), "must be a CSV with the columns student, handout and answer.N")
    return rows


def _originals(path: Path) -> list[Row]:
    try:
        return json.loads(read_bytes(path, _MAX_BYTES)) if path.exists() else []
    except ValueError:
        raise InputError(str(path), "is damaged; delete it to mark from key.csv alone") from None


def _answer(text: str, original: object, where: str) -> float | str:
    """The key's number; or its text, for marking by eye, if that is not surely one number."""
    numbers = [] if re.search(r"[^\W\deE]|\[", text) else readings(text)
    was = plain_number(str(original))
    if not numbers or was is None:
        return numbers[0] if len(numbers) == 1 else text
    value = min(numbers, key=lambda number: abs(number - was))
    # A spreadsheet saves only the figures that it shows.
    if text != "0" and any(math.isclose(value, round(was, places)) for places in (*range(16), 300)):
        return was
    if value != was:
        warnings.warn(f"key.csv's {where} was changed from {was:.10g} to {text}, which is used", stacklevel=2)
    return value
