"""Where in a roster the list of students is, and which row holds its headings."""

import re
import warnings
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from fxbook.coursework.roster import words
from fxbook.coursework.roster.words import mostly, plain, tidy
from fxbook.ratefiles.sheet import Sheet, cell, filled
from fxcore.errors import InputError

HOW_TO_CHOOSE = "choose with --name COLUMN (repeat it for a name in parts) and --id COLUMN"
_TITLE_ROWS = 30
_MOST_LISTED = 20
_SEVERAL_CELLS = r"[;\t|]|,.*[@\d]|[@\d].*,"  # "Doe, Jane" is a name, but "17, Jane Doe" is not


@dataclass(frozen=True)
class Table:
    """A sheet with its headings in the row ``top``, which is -1 for a list of names with no heading."""

    sheet: Sheet
    top: int

    @cached_property
    def header(self) -> list[str]:
        return list(map(tidy, self.sheet.rows[self.top])) if self.top >= 0 else []

    @property
    def width(self) -> int:
        return len(filled(self.header))

    def values(self, column: int) -> list[str]:
        return [tidy(cell(row, column)) for row in self.sheet.rows[self.top + 1 :]]

    def headed(self, *kinds: re.Pattern[str]) -> list[int]:
        """The columns whose heading is of one of these kinds, whatever remark it has in brackets."""
        # A number in brackets is kept, since it marks an assignment's column.
        headings = (plain(re.sub(r"\([^()\d]*\)", "", heading)) for heading in self.header)
        return [at for at, heading in enumerate(headings) if any(kind.fullmatch(heading) for kind in kinds)]

    def called(self, heading: str) -> list[int]:
        same = [at for at, text in enumerate(self.header) if text == tidy(heading)]
        return same or [at for at, text in enumerate(self.header) if text and plain(text) == plain(heading)]

    def refusal(self, problem: str) -> InputError:
        columns = [f"'{heading[:40]}'" for heading in filled(self.header)]
        listed = ", ".join(columns[:_MOST_LISTED]) + (", ..." if len(columns) > _MOST_LISTED else "")
        return InputError("", f"{problem}; {HOW_TO_CHOOSE}. Line {self.sheet.lines[self.top]} has {listed}")


def find_table(sheets: list[Sheet], names: Sequence[str]) -> Table:
    """The table whose header has the columns ``names``; or with none given, headings that are known."""
    tops = [Table(sheet, top) for sheet in sheets for top in range(min(len(sheet.rows), _TITLE_ROWS))]
    tops = [table for table in tops if table.width]
    if not tops:
        raise InputError("", "is empty")
    if tables := [t for t in tops if (all(map(t.called, names)) if names else _is_header(t))]:
        return _only_list(tables, is_chosen=bool(names))
    widest = max(tops, key=lambda table: table.width)
    for heading in names:
        column_called(widest, "--name", heading)
    return _plain_list(tops, widest)


def column_called(table: Table, option: str, heading: str) -> int:
    columns = table.called(heading)
    if len(columns) != 1:
        how_many = "two columns are" if columns else "no column is"
        raise table.refusal(f"{option}: {how_many} headed '{heading}'")
    return columns[0]


def _is_header(table: Table) -> bool:
    """Whether a row has headings for names, and is not a student whose name or role looks like one."""
    wholes = table.headed(words.BARE_NAME, words.WHOLE_NAME)
    if not (wholes or _has_parts(table)):
        return False
    if table.width == 1 or table.headed(words.ID):
        return not any("@" in heading for heading in table.header)
    is_role = any(mostly(f"^{re.escape(table.header[at])}$", table.values(at)) for at in wholes)
    return not (is_role or _follows_a_name(table))


def _has_parts(table: Table) -> bool:
    return bool(table.headed(words.FIRST_NAME) and table.headed(words.LAST_NAME))


def _follows_a_name(table: Table) -> bool:
    """Whether the row just above the header is as wide as it is, and has nothing to mark it as a title."""
    above = filled(table.sheet.rows[table.top - 1]) if table.top else []
    text = " ".join(above)
    if len(above) < table.width or not plain(text) or re.search("[:#]", text) or len(text.split()) > 4:
        return False
    return len(above) > 1 or not words.TITLE.search(plain(text))


def _first_header(tables: list[Table]) -> Table:
    """The first of these rows that is not a title to a later one."""
    best, *later = sorted(tables, key=lambda table: table.sheet.lines[table.top])
    for table in later:
        if _is_title(best, table):
            best = table
    return best


def _is_title(above: Table, below: Table) -> bool:
    """Whether one row is a title, such as "Students" or "Name:, Operations", and the other its table's header."""
    first = filled(above.header)[0]
    if above.width > 1:
        if below.top == above.top + 1 and _has_parts(below) and not _has_parts(above):
            return True  # "Name" spans the two columns below it
        is_wider = above.sheet is below.sheet and below.width > above.width
        return first.endswith(":") or (is_wider and not above.headed(words.ID))
    if above.top == below.top:  # one line, split in two ways; only an empty first cell makes it a table's
        return below.width > 1 or not below.header[0]
    if below.width == 1:
        return words.preference(filled(below.header)[0]) < words.preference(first)
    could_be_a_name = below.width == 2 and below.sheet.separator == ","
    return first.casefold() == "students" or not could_be_a_name


def _only_list(tables: list[Table], *, is_chosen: bool) -> Table:
    """The one sheet's table. A sheet of notes may have "Name" beside some other text, but has no IDs."""
    names = dict.fromkeys(table.sheet.name for table in tables)
    firsts = [_first_header([table for table in tables if table.sheet.name == name]) for name in names]
    best, *rivals = [t for t in firsts if t.width == 1 or _has_parts(t) or t.headed(words.ID)] or firsts
    if rivals:
        listed = ", ".join(repr(table.sheet.name) for table in (best, *rivals))
        remedy = "save the one that you want as CSV, or give --name COLUMN with a heading that only it has"
        raise InputError("", f"the sheets {listed} each hold a list; {remedy}")
    if best.width == 1 and not is_chosen and _follows_a_name(best):
        raise best.refusal(_heading_or_student(filled(best.header)[0]))
    if len(best.header) == 1 and mostly(_SEVERAL_CELLS, _lines(best)):
        raise best.refusal("has several cells on a line but one heading; give each column a heading")
    return best


def _plain_list(tops: list[Table], widest: Table) -> Table:
    """With no header, a roster must be a name on each line."""
    table = Table(tops[0].sheet, -1)
    first, *others = lines = _lines(table)
    if len({top.sheet.name for top in tops}) > 1 or mostly(rf"{_SEVERAL_CELLS}|,[^ ]|,.*,", lines):
        raise widest.refusal("no heading says which column holds the names (add headings if it has none)")
    is_variable = "_" in first and bool(others) and "_" not in "".join(others)
    has_heading_word = first.endswith(" name") or words.OTHER_HEADING.search(plain(first))
    if (is_variable or has_heading_word) and "@" not in first:
        raise tops[0].refusal(_heading_or_student(first))
    if others and [line for line in lines if words.TITLE.search(plain(line))] == [first]:
        warnings.warn(f"'{first}' was counted as a student; if it is a title, remove it", stacklevel=2)
    return table


def _lines(table: Table) -> list[str]:
    return ["\t".join(filled(row)) for row in table.sheet.rows[table.top + 1 :] if any(map(tidy, row))]


def _heading_or_student(text: str) -> str:
    return f"'{text}' may be a heading or a student (if a student, add the heading 'name' as line 1)"
