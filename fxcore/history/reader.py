"""Read one series of exchange rates from a file, as it was downloaded or typed."""

import gc
import math
import os
import re
import statistics
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from datetime import date

import numpy as np

from fxcore import checks, files
from fxcore.errors import InputError
from fxcore.history import decimals
from fxcore.history.cells import MAX_BYTES, read_sheets
from fxcore.history.dates import ORDERS
from fxcore.history.layout import Column, Table, find_table
from fxcore.history.selection import choose
from fxcore.history.series import RateHistory

_DUPLICATES = ("first", "last", "mean")


def read_rates(
    path: str | os.PathLike[str],
    series: str | Sequence[str] | None = None,
    *,
    quote: str | None = None,
    sheet: str | None = None,
    date_order: str | None = None,
    decimal: str | None = None,
    duplicates: str | None = None,
) -> RateHistory:
    """One series from a CSV, TSV or Excel file. Look at its ``warnings`` before relying on it.

    Args:
        path: The file.
        series: A column's name, a code within its header, or a long file's label; or several of these.
            Not needed if there is one obvious series.
        quote: What the numbers mean, as in ``"USD per EUR"``. This is never guessed.
        sheet: A workbook's sheet, if more than one holds the series.
        date_order: ``"dmy"``, ``"mdy"`` or ``"ymd"``, if the dates cannot tell.
        decimal: ``"point"`` or ``"comma"``, if the numbers cannot tell.
        duplicates: ``"first"``, ``"last"`` or ``"mean"``, if a date has different values.
    """
    data = files.read_bytes(path, MAX_BYTES)
    return parse_rates(data, os.fspath(path), series, quote, sheet, date_order, decimal, duplicates)


@contextmanager
def _collector_paused() -> Iterator[None]:
    """A table is a great many small lists with no cycles; searching them for some would double the time."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.enable()


@_collector_paused()
def parse_rates(
    data: bytes,
    source: str,
    series: str | Sequence[str] | None = None,
    quote: str | None = None,
    sheet: str | None = None,
    date_order: str | None = None,
    decimal: str | None = None,
    duplicates: str | None = None,
) -> RateHistory:
    """:func:`read_rates`, for a file's contents."""
    given = series if isinstance(series, list | tuple) else [series] if series else []
    terms = [checks.text("series", term) for term in given]
    order = date_order and checks.keyword("date_order", date_order, ORDERS)
    mark = decimal and checks.keyword(
        "decimal", {".": "point", ",": "comma"}.get(str(decimal), decimal), ("point", "comma")
    )
    rule = duplicates and checks.keyword("duplicates", duplicates, _DUPLICATES)
    try:
        table, (column, rows, name) = _one_table(data, terms, sheet, order)
        lines, neighbours = (
            [table.lines[row] for row in rows],
            [cell.strip() for row in table.sample for cell in row[:60]],
        )
        cells = table.cells(column, [table.rows[row] for row in rows])
        values, notes = decimals.parse_numbers(cells, lines, mark, neighbours, table.sheet.separator)
        notes += _skipped_rows(table, column)
        found = [
            (table.dates[row], value, line)
            for row, value, line in zip(rows, values, lines, strict=True)
            if not math.isnan(value)
        ]
        if not found:
            raise InputError("", f"the series '{name}' has no values; choose another")
        by_date = _one_value_a_day(found, rule)
    except InputError as error:
        raise InputError(source, str(error)) from None
    days = sorted(by_date)
    dates = (np.array([day.toordinal() for day in days]) - date(1970, 1, 1).toordinal()).astype(
        "datetime64[D]"
    )
    history = RateHistory(dates, np.array([by_date[day] for day in days]), name=name, notes=tuple(notes))
    return history.quoted(quote) if quote else history


def _one_table(
    data: bytes, terms: list[str], wanted: str | None, order: str | None
) -> tuple[Table, tuple[Column, list[int], str]]:
    sheets = read_sheets(data)
    names = {sheet.name.casefold(): sheet for sheet in sheets}
    if wanted is not None:
        if str(wanted).casefold() not in names:
            raise InputError(
                "--sheet",
                f"none is called '{wanted}'. {checks.suggestion(str(wanted), [s.name for s in sheets])}",
            )
        sheets = [names[str(wanted).casefold()]]
    elif terms and len(sheets) > 1 and terms[0].casefold() in names:
        sheets, terms = [names[terms[0].casefold()]], terms[1:]
    found, errors = [], []
    for sheet in sheets:
        try:
            if (table := find_table(sheet, order)) and table.rows:
                found.append((table, choose(table, terms)))
        except InputError as error:
            where = f"sheet '{sheet.name}': " * (len(sheets) > 1)
            errors.append(
                (
                    len(sheet.rows),
                    not str(error).startswith("--series: nothing"),
                    InputError("", f"{where}{error}"),
                )
            )
    # A sheet of notes may hold a date and a number too, but hardly a run of them.
    longest = max(
        [len(table.rows) for table, _ in found] + [count for count, relevant, _ in errors if relevant],
        default=0,
    )
    found = [entry for entry in found if len(entry[0].rows) > 2 or longest <= 2 or len(sheets) == 1]
    if len(found) > 1:
        raise InputError(
            "--sheet", f"several sheets hold rates. {checks.suggestion('', [t.sheet.name for t, _ in found])}"
        )
    troubled = [entry for entry in errors if entry[1] and (not found or entry[0] >= len(found[0][0].rows))]
    if troubled or errors and not found:
        raise max(troubled or errors, key=lambda entry: entry[0])[2]
    if not found:
        raise InputError(
            "", "has no column of dates with rates beside it; give it one, with dates like 2024-01-31"
        )
    return found[0]


def _skipped_rows(table: Table, column: Column) -> list[str]:
    """A value with no date is a total or an average, unless it looks like a date that went wrong."""
    skipped = []
    for line, row in table.undated:
        if decimals.is_number(table.cells(column, [row])[0]):
            label = table.cells(table.date_column, [row])[0]
            if (
                re.search(r"\d[-/.]\w+[-/.]\w|^\d+$", label)
                and label[:1].isdecimal()
                or not label
                and line < table.lines[-1]
            ):
                raise InputError(
                    f"line {line}",
                    f"has a value, but '{label[:40]}' is not a date; correct or remove the row",
                )
            skipped.append(f"line {line} ('{label[:40]}')")
    return (
        [f"skipped for having no date: {', '.join(skipped[:3])}{', and more' * (len(skipped) > 3)}"]
        if skipped
        else []
    )


def _one_value_a_day(found: list[tuple[date, float, int]], rule: str | None) -> dict[date, float]:
    by_date = {day: value for day, value, _ in found}
    if len(by_date) == len(found):
        return by_date
    groups: dict[date, list[tuple[float, int]]] = {}
    for day, value, line in found if found[0][0] <= found[-1][0] else reversed(found):
        groups.setdefault(day, []).append((value, line))
    for day, group in groups.items():
        (value, line), other = group[0], next((entry for entry in group if entry[0] != group[0][0]), None)
        if other and not rule:
            choices = ", ".join(_DUPLICATES)
            raise InputError(
                f"lines {line} and {other[1]}",
                f"{day} has two values, {value:g} and {other[0]:g}; give --duplicates with one of {choices}",
            )
        by_date[day] = (
            value
            if not other or rule == "first"
            else group[-1][0]
            if rule == "last"
            else statistics.fmean(v for v, _ in group)
        )
    return by_date
