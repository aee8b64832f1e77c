"""A roster's students, each with an identity of their own, and an account of how they were read."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from fxbook.coursework.roster.columns import id_columns, name_columns
from fxbook.coursework.roster.rows import Row, read_rows, reasons_to_skip, warn_of_doubts, warn_of_half_names
from fxbook.coursework.roster.sheets import read_sheets
from fxbook.coursework.roster.table import Table, find_table
from fxbook.coursework.roster.words import tidy
from fxbook.files.disk import read_bytes
from fxbook.ratefiles.sheet import Sheet, filled
from fxcore import checks
from fxcore.errors import InputError

MAX_BYTES = 2_000_000
MAX_STUDENTS = 2000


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
    """A class, and how it was read.

    Attributes:
        students: In the roster's order. All have the same headings in their ``ids``.
        summary: Lines for the instructor to check: the count, the columns used, and what was skipped.
    """

    students: list[Student]
    summary: list[str]


def read_roster(path: Path, names: Sequence[str] = (), ids: Sequence[str] = ()) -> Roster:
    """Read a class list. A row that may not be a student is kept, with a warning.

    Args:
        path: A text file or a workbook.
        names: The headings of the columns that make up a name, if they are not to be guessed.
        ids: The headings of columns that identify a student, ahead of any that are recognised.

    Raises:
        InputError: If the columns are in doubt, or two students cannot be told apart.
    """
    data = read_bytes(path, MAX_BYTES)
    try:
        return _roster(read_sheets(data), names, ids)
    except InputError as error:
        raise InputError(str(path), str(error)) from None


def _roster(sheets: list[Sheet], names: Sequence[str], ids: Sequence[str]) -> Roster:
    table = find_table(sheets, names)
    name_at = name_columns(table, names)
    id_at = id_columns(table, ids, name_at)
    rows = list(read_rows(table, name_at, id_at))
    reasons = reasons_to_skip(table, rows)
    kept = [row for row in rows if row.line not in reasons]
    if not 1 <= len(kept) <= MAX_STUDENTS:
        raise InputError("", f"must name from 1 to {MAX_STUDENTS:,} students, not {len(kept):,}")

    headings = _distinct([table.header[at] for at in id_at])
    students = [
        Student(row.name, dict(zip(headings, row.ids, strict=True)), identity)
        for row, identity in zip(kept, _identities(kept, len(ids) or len(id_at)), strict=True)
    ]
    warn_of_doubts(kept)
    if not names and len(name_at) == 1:
        warn_of_half_names(table, kept, name_at + id_at)
    return Roster(students, [_columns_used(table, students, name_at), *_skipped(sheets, table, reasons)])


def _identities(rows: list[Row], deciding: int) -> list[str]:
    """Each row's name, and for namesakes an ID from one of the first ``deciding`` ID columns."""
    by_name = defaultdict(list)
    for row in rows:
        by_name[checks.text(f"line {row.line}", row.name)].append(row.ids[:deciding])
    telling = {name: _telling_column(ids) for name, ids in by_name.items() if len(ids) > 1}
    lines: dict[str, int] = {}
    for row in rows:
        at = telling.get(row.name)
        identity = row.name if at is None else f"{row.name} ({row.ids[at]})"
        if identity in lines:
            remedy = "remove one, add an initial, or give --id COLUMN for a column that tells them apart"
            raise InputError(f"line {row.line}", f"{identity} is on line {lines[identity]} too; {remedy}")
        lines[identity] = row.line
    return list(lines)


def _telling_column(namesakes: list[list[str]]) -> int | None:
    """The first ID that all namesakes have. If any ID is shared, they may be one student who is listed twice."""
    columns = [filled(list(ids)) for ids in zip(*namesakes, strict=True)]
    if any(len(set(ids)) < len(ids) for ids in columns):
        return None
    return next((at for at, ids in enumerate(columns) if len(ids) == len(namesakes)), None)


def _distinct(headings: list[str]) -> list[str]:
    """A heading that comes again gets a number, as in "Email (2)"."""
    counts = [headings[: at + 1].count(heading) for at, heading in enumerate(headings)]
    return [f"{text} ({count})" if count > 1 else text for text, count in zip(headings, counts, strict=True)]


def _columns_used(table: Table, students: list[Student], name_at: list[int]) -> str:
    count = "1 student" if len(students) == 1 else f"{len(students):,} students"
    count += f" in the sheet '{table.sheet.name}'" if table.sheet.name else ""
    if table.top < 0:
        return f"{count}, one on each line with no heading; the first is '{students[0].name}'"
    names = " + ".join(f"'{table.header[column]}'" for column in name_at)
    ids = ", ".join(f"'{heading}'" for heading in students[0].ids)
    return f"{count}, with names from {names} and {f'IDs from {ids}' if ids else 'no IDs'}"


def _skipped(sheets: list[Sheet], table: Table, reasons: Mapping[int, str]) -> Iterator[str]:
    yield from (f"Skipped the sheet '{sheet.name}'" for sheet in sheets if sheet.name != table.sheet.name)
    for at, (line, row) in enumerate(zip(table.sheet.lines, table.sheet.rows, strict=True)):
        reason = "it is above the headings" if at < table.top else reasons.get(line)
        if reason and filled(row):
            yield f"Skipped line {line} ({tidy(', '.join(filled(row)[:2]))[:60]}): {reason}"
