"""Damage that would let a wrong number pass for a rate."""

import re

from fxcore.errors import InputError
from fxcore.ratefiles import decimals, units
from fxcore.ratefiles.dates import looks_like_date
from fxcore.ratefiles.layout import Table
from fxcore.ratefiles.locate import MEANT_AS_DATE
from fxcore.ratefiles.selection import Series
from fxcore.ratefiles.sheet import cell, filled

# Two cells that may be one number: 1,0945 or 1,234.5; and, given other signs of it, 1234,5 or 1.234,5.
_LIKELY_CUT = re.compile(r"\d{1,3},(\d+|\d{3}\.\d+)")
_POSSIBLY_CUT = re.compile(rf"{_LIKELY_CUT.pattern}|(\d{{4,6}}|[1-9]\d{{0,2}}[. ]\d{{3}}),\d+")
# Titles that leave a column free to take what overflows from others.
_SPARE = re.compile(r"unnamed|(column|spalte|field) ?\d+$|(note|comment|remark)s?$", re.IGNORECASE)


def refuse_split_numbers(series: Series, cells: list[str]) -> None:
    """An unquoted comma cuts 1,0945 in two. Either half would pass for a rate, and later cells shift right."""
    table, at = series.table, series.column.position
    if table.sheet.separator == ",":
        rows = [row for row, text in zip(series.rows, cells, strict=True) if text[:1].isdecimal()]
        if rows and all(_LIKELY_CUT.fullmatch(_pair(table.rows[row], at)) for row in rows):
            raise _cut_in_two(table, rows[0], at)
    # A spreadsheet pads the header when it saves such a file, so only the titles tell the true width.
    titled = [column.position for column in table.columns if column.titles and not _SPARE.match(column.name)]
    if not titled and table.sheet.separator != ",":
        return
    width, cut = max(titled, default=0) + 1, _POSSIBLY_CUT if titled else _LIKELY_CUT
    width = max(width, table.date_column.position + 1)
    starts = [column.position for column in table.columns if column.position <= at]
    for row in series.rows:
        if len(table.rows[row]) > width and filled(table.rows[row][width:]):
            for position in starts:
                if cut.fullmatch(_pair(table.rows[row], position)):
                    raise _cut_in_two(table, row, position)


def _pair(row: list[str], position: int) -> str:
    return f"{cell(row, position)},{cell(row, position + 1)}"


def _cut_in_two(table: Table, row: int, position: int) -> InputError:
    remedy = "Save the file with semicolons between cells, or give --decimal point if they really are two"
    pair = _pair(table.rows[row], position)
    return InputError(
        f"line {table.lines[row]}", f"'{pair}' looks like one number cut in two at its comma. {remedy}"
    )


def refuse_spilled_cells(table: Table) -> None:
    """A row with figures beyond the end of the header cannot be matched to it."""
    if table.sheet.separator != "," or not any(column.titles for column in table.columns):
        return
    width = table.header_width
    for line, row in zip(table.lines, table.rows, strict=True):
        if len(row) > width and any(text.strip()[:1].isdecimal() for text in row[width:]):
            remedy = "If the comma is a decimal mark, separate cells with semicolons"
            raise InputError(f"line {line}", f"has more cells than the header. {remedy}")


def skipped_rows(series: Series) -> list[str]:
    """A value with no date is a total or an average, unless it looks like a date that went wrong."""
    table, skipped = series.table, []
    for line, row in table.undated:
        label = cell(row, table.date_column.position)
        if decimals.is_number(cell(row, series.column.position)) and not units.NOMINAL.fullmatch(label):
            mistyped = MEANT_AS_DATE.match(label) and not looks_like_date(label, loosely=True)
            if mistyped or not label and line < table.lines[-1]:
                raise InputError(
                    f"line {line}",
                    f"has a value, but '{label[:40]}' is not a date; correct or remove the row",
                )
            skipped.append(f"line {line} ('{label[:40]}')")
    listed = ", ".join(skipped[:3]) + ", and more" * (len(skipped) > 3)
    return [f"skipped for having no date like the others: {listed}"] if skipped else []
