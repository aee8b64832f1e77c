"""Find the table in a sheet: its column of dates, its header, and its rows of data."""

import re
from dataclasses import dataclass
from datetime import date
from functools import cached_property
from itertools import zip_longest

from fxcore.errors import InputError
from fxcore.history import decimals
from fxcore.history.cells import MAX_CELLS, Sheet
from fxcore.history.dates import looks_like_date, parse_dates

_DATE_TITLE = re.compile(
    r"date|time|period|day|month|year|datum|fecha|data\b|jahr|monat|tag\b", re.IGNORECASE
)
_NOT_THE_DATE = re.compile(r"realtime|updat|retriev|download|publi|revis|vintage|creat|export", re.IGNORECASE)
_MAX_COLUMNS = 20_000
_HEAD = 400  # rows searched for the start of the data


@dataclass(frozen=True)
class Column:
    """``titles`` are the cells above the data, with the one that best names the column first."""

    position: int
    titles: tuple[str, ...]

    @property
    def name(self) -> str:
        return self.titles[0] if self.titles else f"column {self.position + 1}"


@dataclass(frozen=True)
class Table:
    sheet: Sheet
    date_column: Column
    columns: list[Column]  # all but the dates
    rows: list[list[str]]
    lines: list[int]
    dates: list[date]
    undated: list[tuple[int, list[str]]]  # lines after the header that have no date, such as a total

    def cells(self, column: Column, rows: list[list[str]] | None = None) -> list[str]:
        at = column.position
        return [row[at].strip() if at < len(row) else "" for row in (self.rows if rows is None else rows)]

    @cached_property
    def sample(self) -> list[list[str]]:
        return _spread(self.rows, 300)


def _spread(rows: list[list[str]], count: int) -> list[list[str]]:
    return rows[: count // 2] + rows[count // 2 :: 2 * len(rows) // count + 1]


def _cell(row: list[str], position: int) -> str:
    return row[position].strip() if position < len(row) else ""


def find_table(sheet: Sheet, date_order: str | None) -> Table | None:
    """None if the sheet has no column of dates."""
    sheet = _with_one_date_column(_upright(sheet))
    at = _date_column(sheet.rows)
    if at is None:
        return None
    start = _first_data_row(sheet.rows, at)
    body = [
        (line, row) for line, row in zip(sheet.lines[start:], sheet.rows[start:], strict=False) if any(row)
    ]
    days = parse_dates([_cell(row, at) for _, row in body], [line for line, _ in body], date_order)
    dated = [(line, row) for (line, row), day in zip(body, days, strict=True) if day]
    rows = [row for _, row in dated]
    width = max(map(len, rows), default=0)
    if width > _MAX_COLUMNS:
        raise InputError("", f"has more than {_MAX_COLUMNS:,} columns")
    header = _header(sheet.rows[:start], at)
    _refuse_spilled_cells(dated, header, sheet.separator)
    positions = range(max([width, *map(len, header)]))
    columns = [
        Column(p, tuple(dict.fromkeys(filter(None, (_cell(row, p) for row in header)))))
        for p in positions
        if p != at
    ]
    undated = [entry for entry, day in zip(body, days, strict=True) if not day]
    return Table(
        sheet,
        Column(at, ()),
        columns,
        rows,
        [line for line, _ in dated],
        [day for day in days if day],
        undated,
    )


def _date_counts(rows: list[list[str]], loosely: bool = False) -> list[int]:
    columns = zip_longest(*(row[:60] for row in rows), fillvalue="")
    return [sum(looks_like_date(cell.strip(), loosely) for cell in column) for column in columns]


def _upright(sheet: Sheet) -> Sheet:
    """Turn a sheet whose dates run along a row."""
    head = sheet.rows[:30]
    across = max((sum(looks_like_date(cell.strip()) for cell in row[:200]) for row in head), default=0)
    if (
        across < 5
        or across <= max(_date_counts(sheet.rows[:200]))
        or len(sheet.rows) * max(map(len, sheet.rows)) > MAX_CELLS
    ):
        return sheet
    rows = [list(column) for column in zip_longest(*sheet.rows, fillvalue="")]
    return Sheet(sheet.name, rows, range(1, len(rows) + 1), sheet.separator)


def _with_one_date_column(sheet: Sheet) -> Sheet:
    """Join columns titled year, month and perhaps day."""
    for top, row in enumerate(sheet.rows[:_HEAD]):
        titles = [cell.strip().lower() for cell in row[:60]]
        if "year" in titles and "month" in titles and not any("date" in title for title in titles):
            parts = [titles.index(title) for title in ("year", "month", "day") if title in titles]

            def joined(row: list[str], parts: list[int] = parts) -> list[str]:
                rest = [cell for position, cell in enumerate(row) if position not in parts]
                return ["-".join(filter(None, (_cell(row, part) for part in parts))), *rest]

            return Sheet(sheet.name, list(map(joined, sheet.rows[top:])), sheet.lines[top:], sheet.separator)
    return sheet


def _date_column(rows: list[list[str]]) -> int | None:
    sample = _spread(rows, 2 * _HEAD if len(rows) < 2 * _HEAD else 300)

    def titled(position: int, pattern: re.Pattern[str]) -> bool:
        cells = (_cell(row, position) for row in rows[: _first_data_row(rows, position)][-12:])
        return any(len(cell) < 30 and pattern.search(cell) for cell in cells)

    # Plain numbers count as dates only under a title that says so.
    strict, loose = _date_counts(sample), _date_counts(sample, loosely=True)
    counts = [
        many if many > 2 * few + 1 and titled(position, _DATE_TITLE) and max(strict) < many / 2 else few
        for position, (few, many) in enumerate(zip(strict, loose, strict=True))
    ]
    if not any(counts):
        return None

    def merit(position: int) -> tuple[bool, int, int]:
        cells = [_cell(row, position) for row in sample]
        return not titled(position, _NOT_THE_DATE), len(set(cells)) * 4 // len(sample), -position

    return max((position for position, count in enumerate(counts) if count >= 0.8 * max(counts)), key=merit)


def _first_data_row(rows: list[list[str]], at: int) -> int:
    """The first dated row that is not part of a title: a date with no number beside it, above more text."""
    head = rows[:_HEAD]
    strictly = (
        any(looks_like_date(_cell(row, at)) for row in head[-20:])
        or sum(looks_like_date(_cell(row, at)) for row in head) > 2
    )
    dated = [looks_like_date(_cell(row, at), loosely=True) for row in head]
    for index, row in enumerate(head):
        if not dated[index] or (
            strictly and not looks_like_date(_cell(row, at)) and not all(dated[index : index + 3])
        ):
            continue
        has_number = any(
            decimals.is_number(cell.strip()) for position, cell in enumerate(row[:200]) if position != at
        )
        following = next((later for later in range(index + 1, len(head)) if any(head[later])), index)
        if dated[following] or has_number and not _is_header(head[following]):
            return index
    return len(head)


def _is_header(row: list[str]) -> bool:
    filled = [cell.strip() for cell in row if cell.strip()]
    return (
        len(filled) > 1
        and not any(map(decimals.is_number, filled))
        and bool(_DATE_TITLE.search(" ".join(filled)))
    )


def _header(above: list[list[str]], at: int) -> list[list[str]]:
    """The block of rows just above the data, with the one that best names the columns first."""
    block: list[list[str]] = []
    for row in reversed(above):
        if any(cell.strip() for position, cell in enumerate(row) if position != at):
            block.insert(0, row)
        elif block and not any(row):
            break

    def names(row: list[str]) -> int:
        return len(
            {
                cell.strip()
                for p, cell in enumerate(row)
                if p != at and cell.strip() and not decimals.is_number(cell.strip())
            }
        )

    def says_date(row: list[str]) -> bool:
        return bool(re.fullmatch(r"(?i)\W*(\w+[ _])?(date|period|datum|time)\W*", _cell(row, at)))

    most = max(map(names, block), default=0)
    return sorted(block, key=lambda row: (not (says_date(row) and 2 * names(row) > most), names(row) < most))


def _refuse_spilled_cells(
    dated: list[tuple[int, list[str]]], header: list[list[str]], separator: str
) -> None:
    """An unquoted decimal comma splits 1,25 into two cells, and the first would pass for a rate."""
    if separator != "," or not header:
        return
    width = max(map(len, header))
    for line, row in dated:
        if len(row) > width and any(cell.strip()[:1].isdecimal() for cell in row[width:]):
            problem = "has more cells than the header. If the comma is a decimal mark, separate cells with semicolons"
            raise InputError(f"line {line}", problem)
