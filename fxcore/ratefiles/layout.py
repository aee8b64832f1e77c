"""The table in a sheet: its named columns, and its dated rows."""

from dataclasses import dataclass
from datetime import date
from functools import cached_property

from fxcore.errors import InputError
from fxcore.ratefiles import locate
from fxcore.ratefiles.cells import Sheet
from fxcore.ratefiles.dates import parse_dates
from fxcore.ratefiles.locate import Rows, cell
from fxcore.ratefiles.reshape import plain_shape

_MAX_COLUMNS = 20_000

NumberedRows = list[tuple[int, list[str]]]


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
    rows: Rows
    lines: list[int]
    dates: list[date]
    undated: NumberedRows  # lines after the header that have no date, such as a total
    notes: list[str]

    def cells(self, column: Column, rows: Rows | None = None) -> list[str]:
        return [cell(row, column.position) for row in (self.rows if rows is None else rows)]

    @cached_property
    def sample(self) -> Rows:
        return locate.spread(self.rows, 300)


def find_table(sheet: Sheet, date_order: str | None) -> Table | None:
    """None if the sheet has no column of dates."""
    sheet = plain_shape(sheet)
    at = locate.date_column(sheet.rows)
    if at is None:
        return None
    start = locate.first_data_row(sheet.rows, at)
    header = locate.header_rows(sheet.rows[:start], at)
    body = [
        (line, row) for line, row in zip(sheet.lines[start:], sheet.rows[start:], strict=False) if any(row)
    ]
    body, notes = _under_one_header(body, header, at)
    days = parse_dates([cell(row, at) for _, row in body], [line for line, _ in body], date_order)
    dated = [entry for entry, day in zip(body, days, strict=True) if day]
    width = max([len(row) for _, row in dated] + list(map(len, header)), default=0)
    if width > _MAX_COLUMNS:
        raise InputError("", f"has more than {_MAX_COLUMNS:,} columns")
    _refuse_spilled_cells(dated, header, sheet.separator)
    titles = [tuple(dict.fromkeys(filter(None, (cell(row, p) for row in header)))) for p in range(width)]
    return Table(
        sheet=sheet,
        date_column=Column(at, ()),
        columns=[Column(position, own) for position, own in enumerate(titles) if position != at],
        rows=[row for _, row in dated],
        lines=[line for line, _ in dated],
        dates=[day for day in days if day],
        undated=[entry for entry, day in zip(body, days, strict=True) if not day],
        notes=notes,
    )


def _under_one_header(body: NumberedRows, header: Rows, at: int) -> tuple[NumberedRows, list[str]]:
    """Where the header comes again with other columns, move the cells below it to match. Extends ``header``."""
    title = cell(header[0], at) if header else ""
    if not title or all(cell(row, at) != title for _, row in body):
        return body, []
    names = header[0] = [text.strip() for text in header[0]]
    first, places, aligned, notes = list(names), None, [], []
    for line, row in body:
        if cell(row, at) != title:
            moved: dict[int, str] = dict(zip(places or (), row, strict=False))
            aligned.append((line, [moved.get(p, "") for p in range(len(names))] if moved else row))
        elif (again := [text.strip() for text in row]) == first:
            places, notes = (
                None,
                [f"the header comes again on line {line}; the rows below it were taken as the same series"],
            )
        elif len(set(filled := list(filter(None, again)))) < len(filled):
            raise InputError(f"line {line}", "a different header starts here; keep one table to a file")
        else:
            names += [name for name in filled if name not in names]
            places = [names.index(name) if name else -1 for name in again]
    return aligned, notes


def _refuse_spilled_cells(dated: NumberedRows, header: Rows, separator: str) -> None:
    if separator != "," or not header:
        return
    width = max(map(len, header))
    for line, row in dated:
        if len(row) > width and any(text.strip()[:1].isdecimal() for text in row[width:]):
            remedy = "If the comma is a decimal mark, separate cells with semicolons"
            raise InputError(f"line {line}", f"has more cells than the header. {remedy}")
