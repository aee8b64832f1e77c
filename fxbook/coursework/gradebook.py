"""A copy of a course system's gradebook, with the totals in one column and every other byte as it was."""

import csv
import re
import warnings
from collections import Counter
from collections.abc import Mapping
from itertools import product
from pathlib import Path

from fxbook.coursework.draws import words
from fxbook.coursework.key import KeyRow
from fxbook.coursework.matching import name_spellings
from fxbook.coursework.numerals import readings
from fxbook.coursework.roster.students import Student, people_in
from fxbook.coursework.roster.table import Table, possible_tables, read_sheets
from fxbook.coursework.roster.words import has
from fxbook.files.disk import read_bytes
from fxbook.files.encoding import detect
from fxbook.ratefiles.sheet import cell, filled
from fxcore.errors import InputError

_MAX_BYTES = 20_000_000
_OUT_OF = re.compile(r"(?:MaxPoints|Total Pts): ?(?:up to )?([\d.,]+)")  # Brightspace and Blackboard


class Gradebook:
    """An exported gradebook, and the column that is to take the totals of the students in ``key``.

    Raises:
        InputError: If the file is not delimited text, the column is in doubt, or no row is a student's.
    """

    def __init__(self, path: Path, column: str, key: list[KeyRow]) -> None:
        self._data = read_bytes(path, _MAX_BYTES)
        try:
            self._table, self._at = _find_column(self._data, column, list(key[0].ids))
            self._people, used = people_in(self._table, list(key[0].ids))
        except csv.Error:
            raise InputError(str(path), "has a cell too long to read; is a quotation mark open?") from None
        except InputError as error:
            raise InputError(str(path), str(error)) from None
        self.heading = self._table.header[self._at]
        if self._at in used:
            raise InputError("--column", f"'{self.heading}' holds names or IDs; name a column of grades")
        self._lines = _paired(key, self._people)
        if not self._lines:
            raise InputError(str(path), "has no row with the name or ID of a student in this class")

    def filled_in(self, totals: Mapping[KeyRow, int | None]) -> tuple[bytes, int]:
        """The copy, and how many totals it got. A total is None if no work was found. Doubts are warned of."""
        rows = dict(zip(self._table.sheet.lines, self._table.sheet.rows, strict=True))
        new, kept, replaced = {}, [], []
        for student, line in self._lines.items():
            old, total = cell(rows[line], self._at), totals[student]
            if total is None and old.strip("-"):  # which may be an excusal, or the grade of an earlier batch
                kept.append(f"{student.name} ({old})")
                continue
            new[line] = str(total or 0)
            if old.strip("-") and total not in readings(old):
                replaced.append(f"{student.name} ({old}, now {total})")
        taken = set(self._lines.values())
        lists = {
            "no one row of the gradebook is surely theirs, so enter these totals yourself": [
                f"{_shown(student)}: {total or 0}"
                for student, total in totals.items()
                if student not in self._lines
            ],
            "these rows were matched to no student, and are as they were": [
                f"{_shown(person)} on line {line}"
                for line, person in self._people.items()
                if line not in taken
            ],
            "no work was found for these students, so they keep what the gradebook had": kept,
            "these grades were replaced": replaced,
        }
        for remark, items in lists.items():
            if items:
                warnings.warn(f"{remark}: {'; '.join(items)}", stacklevel=2)
        self._warn_of_scale(len(next(iter(totals)).answers))
        return _with_cells(self._data, self._table.sheet.separator, self._at, new), len(new)

    def _warn_of_scale(self, marks: int) -> None:
        """Moodle's export does not give a column's points, so it can get no warning."""
        rows = (row for row in self._table.sheet.rows if row and has("^points possible$", row[0]))  # Canvas
        for points in filled([*_OUT_OF.findall(self.heading), *(cell(row, self._at) for row in rows)]):
            if marks not in readings(points):
                problem = f"the totals are out of {marks}, but '{self.heading}' is out of {points}"
                warnings.warn(f"{problem}; change its points in the course system", stacklevel=2)


def _find_column(data: bytes, name: str, ids: list[str]) -> tuple[Table, int]:
    if not data.strip():
        raise InputError("", "is empty")
    sheets = [sheet for sheet in read_sheets(data) if sheet.separator]
    if not sheets:
        raise InputError("", "is not text with commas, semicolons or tabs; export the gradebook as CSV")
    tables = [
        table
        for table in possible_tables(sheets)
        if table.width > 1
        and (table.has_parts or table.headed("id", "name", "full name") or any(map(table.called, ids)))
    ]
    if not tables:
        raise InputError("", "has no heading for students' names or IDs; export it again with them")
    table = max(tables, key=lambda table: (bool(_columns(table, name)), table.width))
    columns = _columns(table, name)
    if len(columns) != 1:
        listed = ", ".join(f"'{table.header[at]}'" for at in columns or range(len(table.header)))
        problem = "several columns fit" if columns else "no column fits"
        remedy = "give one in full" if columns else "give one of these, or create the item and export again"
        raise InputError("", f"{problem} --column '{name}'; {remedy}: {listed}")
    return table, columns[0]


def _columns(table: Table, name: str) -> list[int]:
    """Course systems add to an item's name, as in "HW 1 (4711)", so some whole words of a heading will do."""
    part = f" {' '.join(words(name))} "
    within = [at for at, text in enumerate(table.header) if text and part in f" {' '.join(words(text))} "]
    return [at for at in table.called(name) if table.header[at]] or within


def _paired(key: list[KeyRow], people: dict[int, Student]) -> dict[KeyRow, int]:
    """Each student's line. The surest pairs are made first, and none while either side has another as good."""
    everyone: dict[KeyRow | int, KeyRow | Student] = {student: student for student in key}
    everyone.update(people.items())
    names = {at: name_spellings(person.name) - {""} for at, person in everyone.items()}
    # A spreadsheet drops leading zeros.
    ids = {at: {h: text.casefold().lstrip("0") for h, text in p.ids.items()} for at, p in everyone.items()}
    clues = {at: names[at] | set(ids[at].values()) - {""} for at in everyone}
    pairs = [
        (student, line) for student in key for line in people if not clues[student].isdisjoint(clues[line])
    ]
    lines: dict[KeyRow, int] = {}

    def links(student: KeyRow, line: int) -> set[tuple[str, str]]:
        """The pairs of columns in which the two have the same ID."""
        return {(a, b) for a, b in product(ids[student], ids[line]) if ids[student][a] == ids[line][b] != ""}

    def pair_off(fitting: list[tuple[KeyRow, int]]) -> None:
        taken = set(lines.values())
        free = [(student, line) for student, line in fitting if student not in lines and line not in taken]
        counts = Counter(side for pair in free for side in pair)
        lines.update((student, line) for student, line in free if counts[student] == counts[line] == 1)

    same_name = [(student, line) for student, line in pairs if names[student] & names[line]]
    pair_off([pair for pair in same_name if links(*pair)])
    # One system's number for Ann may be another's for Bo, so a single ID does not outweigh a different name.
    pair_off(
        [
            (student, line)
            for student, line in pairs
            if (count := len(links(student, line)))
            and (count > 1 or not names[line] or set(words(student.name)) & set(words(people[line].name)))
        ]
    )
    # Nor does a name outweigh different IDs, in columns that agree for the other students.
    agreeing = {link for pair in lines.items() for link in links(*pair)}
    pair_off([(s, line) for s, line in same_name if not any(ids[s][a] and ids[line][b] for a, b in agreeing)])
    return lines


def _shown(person: KeyRow | Student) -> str:
    return " ".join(filled([person.name, *(f"({text})" for text in filled(list(person.ids.values()))[:1])]))


def _with_cells(data: bytes, separator: str, column: int, texts: Mapping[int, str]) -> bytes:
    """The file, with new text in one column of the rows that start on these lines."""
    codec = detect(data)
    if codec in ("utf-16", "utf-32"):  # naming the order of the bytes keeps the byte-order mark
        codec += "-le" if data.startswith(b"\xff") else "-be"
    elif not codec.startswith("utf-16"):
        codec = "latin-1"  # which gives back every byte, even if the encoding was guessed wrongly
    try:
        text = data.decode(codec, "surrogatepass")
    except UnicodeError:
        raise InputError("--into", "is cut short or damaged; export the gradebook again") from None
    starts = [0, *(end.end() for end in re.finditer(r"\r\n?|\n", text))]
    spaces = "" if separator == "\t" else " *"
    field = re.compile(rf'({spaces})(?:(")(?:[^"]|"")*")?[^{separator}\r\n\x1a\0]*')
    parts, done = [], 0
    for line, new in sorted(texts.items()):
        found, lacking = field.match(text, starts[line - 1]), column
        while found and lacking and text.startswith(separator, found.end()):
            found, lacking = field.match(text, found.end() + 1), lacking - 1
        assert found  # since the pattern matches empty text too
        lengthened = found[0] + separator * lacking + new  # for a row that stops before the column
        in_place = found.expand(rf"\g<1>\g<2>{new}\g<2>")
        parts += [text[done : found.start()], lengthened if lacking else in_place]
        done = found.end()
    return "".join([*parts, text[done:]]).encode(codec, "surrogatepass")
