"""A roster's rows, and which of them are no students.

A name alone never has a row skipped, if a person could have it. A row in doubt is kept, with a warning.
"""

import re
import warnings
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

from fxbook.coursework.roster import words
from fxbook.coursework.roster.table import HOW_TO_CHOOSE, Table
from fxbook.coursework.roster.words import plain, tidy
from fxbook.ratefiles.sheet import cell, filled, first_few
from fxcore.errors import InputError


@dataclass(frozen=True)
class Row:
    line: int
    cells: list[str]
    name: str
    ids: list[str]
    role: str


def read_rows(table: Table, name_at: list[int], id_at: list[int]) -> Iterator[Row]:
    """The rows below the header, but for blank ones and ruled lines."""
    role_at = table.headed(words.ROLE)[:1]
    for line, row in list(zip(table.sheet.lines, table.sheet.rows, strict=True))[table.top + 1 :]:
        cells = list(map(tidy, row))
        if "".join(cells).strip("-=: "):
            _refuse_damage(table, line, row)
            name, role = (" ".join(filled([cell(cells, at) for at in place])) for place in (name_at, role_at))
            yield Row(line, cells, name, [_bare_id(cell(cells, at)) for at in id_at], role)


def reasons_to_skip(table: Table, rows: list[Row]) -> dict[int, str]:
    """For each row that is no student, its line and the reason."""
    has_ids = any(any(row.ids) for row in rows)
    # Where no role is "student", the roles may be parts in a game, such as buyer and manager.
    has_roles = any(words.STUDENT_ROLE.search(plain(row.role)) for row in rows)
    reasons = {}
    for row in rows:
        if table.width > 1 and _is_repeat(table, row):
            reasons[row.line] = "it repeats the headings"
        elif has_roles and _is_staff(row):
            reasons[row.line] = f"the role is {row.role}"
        elif _is_test_student(row):
            reasons[row.line] = "it is the course system's test student"
        elif _is_label(row, has_ids):
            reasons[row.line] = "it is a label, and has no ID"
        elif not row.name:
            if any(row.ids) or not has_ids:
                raise InputError(
                    f"line {row.line}", f"has no name; fill it in, remove it, or {HOW_TO_CHOOSE}"
                )
            reasons[row.line] = "it has no name and no ID"
    return reasons


def warn_of_doubts(rows: list[Row]) -> None:
    has_ids, roles_differ = any(any(row.ids) for row in rows), len({row.role for row in rows}) > 1
    doubts = defaultdict(list)
    for row in rows:
        where = f"'{row.name}' on line {row.line}"
        if any(
            kind.fullmatch(plain(row.name)) for kind in (words.LABEL, words.TEST_STUDENT, words.BARE_NAME)
        ):
            doubts["an unlikely name"].append(where)
        elif roles_differ and not words.STUDENT_ROLE.search(plain(row.role)):
            doubts["a role that is not known to be a student's"].append(where)
        elif has_ids and not any(row.ids):
            doubts["having no ID"].append(where)
        elif any(re.fullmatch(r"\d[.,]\d+E\+\d+", text) for text in row.ids):
            doubts["an ID that a spreadsheet has rounded"].append(where)
    for doubt, places in doubts.items():
        warnings.warn(f"counted as a student despite {doubt}: {first_few(places)}", stacklevel=2)


def warn_of_half_names(table: Table, rows: list[Row], used: list[int]) -> None:
    """One-word names beside another column of differing words may be first names beside surnames."""
    if len(rows) < 2 or any(" " in row.name for row in rows):
        return
    for at in sorted(set(range(len(table.header))) - {*used, *table.headed(words.ROLE)}):
        values = {cell(row.cells, at) for row in rows}
        if 2 * len(values) > len(rows) and all(re.fullmatch(r"\D{2,}", value) for value in values):
            remedy = f"if the column '{table.header[at]}' holds the rest, give --name for each column"
            warnings.warn(f"every name is one word; {remedy}", stacklevel=2)
            return


def _refuse_damage(table: Table, line: int, row: list[str]) -> None:
    separator, width = table.sheet.separator, len(table.header)
    if separator and any(map(tidy, row[width:])):
        raise InputError(f"line {line}", "has more cells than the header; put a name with a comma in quotes")
    has_swallowed_rows = separator and any(
        "\n" in text and text.count(separator) >= width - 1 for text in row
    )
    if has_swallowed_rows or (table.width < 2 and re.fullmatch(r'"[^"]+', row[0])):
        raise InputError(f"line {line}", "a quotation mark is never closed; remove or pair it")


def _bare_id(text: str) -> str:
    """Exports write #0071 or ="0071" to keep an ID as text, and 71.0 when they have failed to."""
    wrapped = re.fullmatch(r'#(.*)|="(.*)"|(\d+)\.0', text)
    return "".join(wrapped.groups("")) if wrapped else text


def _is_repeat(table: Table, row: Row) -> bool:
    return "".join(row.cells).casefold() == "".join(table.header).casefold()


def _is_staff(row: Row) -> bool:
    return bool(words.STAFF_ROLE.search(plain(row.role))) and not words.STUDENT_ROLE.search(plain(row.role))


def _is_test_student(row: Row) -> bool:
    """Besides its name, such an account lacks an ID from the registrar, or has a random or a demonstration login."""
    if any(text.lower().endswith("_previewuser") for text in row.ids):
        return True
    is_made_up = any(re.fullmatch(r"(?i)|(?=.*[a-f])[0-9a-f]{8,}|.*demo.*", text) for text in row.ids)
    return is_made_up and bool(words.TEST_STUDENT.fullmatch(plain(row.name)))


def _is_label(row: Row, has_ids: bool) -> bool:
    """Whether a row is one such as "Points Possible" or "Total". "Date" is also a name, so it must lack an ID."""
    if not re.search(r"[^\d\s]", row.name):
        return bool(words.LABEL.fullmatch(plain(filled(row.cells)[0])))
    if not words.LABEL.fullmatch(plain(row.name)):
        return False
    is_sum = "total" in plain(row.name) and not all(row.ids)  # a spreadsheet adds up the IDs too
    return is_sum or (not any(row.ids) and (has_ids or bool(re.search(r"\d|Possible", row.name))))
