"""Read one series of exchange rates from a file, as it was downloaded or typed."""

import gc
import math
import os
import re
import statistics
from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from datetime import date

import numpy as np

from fxcore import checks
from fxcore.errors import InputError
from fxcore.files.disk import read_bytes
from fxcore.history.series import RateHistory
from fxcore.ratefiles import decimals
from fxcore.ratefiles.cells import MAX_BYTES, read_sheets
from fxcore.ratefiles.dates import ORDERS, looks_like_date
from fxcore.ratefiles.layout import Column, Table, find_table
from fxcore.ratefiles.locate import MEANT_AS_DATE
from fxcore.ratefiles.selection import choose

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
    data = read_bytes(path, MAX_BYTES)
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
        lines, chosen = [table.lines[row] for row in rows], [table.rows[row] for row in rows]
        neighbours, cells = (
            [text.strip() for row in table.sample for text in row[:60]],
            table.cells(column, chosen),
        )
        if table.sheet.separator == "," and not mark:
            _refuse_split_numbers(cells, table.cells(Column(column.position + 1, ()), chosen), lines)
        values, notes = decimals.parse_numbers(cells, lines, mark, neighbours, table.sheet.separator)
        notes += table.notes + _skipped_rows(table, column)
        found = {row: value for row, value in zip(rows, values, strict=True) if not math.isnan(value)}
        if not found:
            raise InputError("", f"the series '{name}' has no values; choose another")
        by_date = _one_value_a_day(table, found, rule)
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
            known = checks.suggestion(str(wanted), [sheet.name for sheet in sheets])
            raise InputError(
                "--sheet", f"none is called '{wanted}'. {known}" if any(names) else "is for workbooks only"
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
    series = {choice[2] for table, choice in found if len(table.rows) > 2}
    found = [
        (table, choice) for table, choice in found if choice[2] in series or longest <= 2 or len(sheets) == 1
    ]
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


def _refuse_split_numbers(cells: list[str], beside: list[str], lines: list[int]) -> None:
    """An unquoted comma cuts 1,0945 in two, and the first half would pass for a rate."""
    pairs = [
        (line, own, other)
        for line, own, other in zip(lines, cells, beside, strict=True)
        if own[:1].isdecimal()
    ]
    if pairs and all(re.fullmatch(r"\d{1,3},(\d+|\d{3}\.\d+)", f"{own},{other}") for _, own, other in pairs):
        line, own, other = pairs[0]
        remedy = "Separate cells with semicolons, or give --decimal point if they really are two"
        raise InputError(f"line {line}", f"'{own},{other}' looks like one number cut in two. {remedy}")


def _skipped_rows(table: Table, column: Column) -> list[str]:
    """A value with no date is a total or an average, unless it looks like a date that went wrong."""
    skipped = []
    for line, row in table.undated:
        if decimals.is_number(table.cells(column, [row])[0]):
            label = table.cells(table.date_column, [row])[0]
            mistyped = MEANT_AS_DATE.match(label) and not looks_like_date(label, loosely=True)
            if mistyped or not label and line < table.lines[-1]:
                raise InputError(
                    f"line {line}",
                    f"has a value, but '{label[:40]}' is not a date; correct or remove the row",
                )
            skipped.append(f"line {line} ('{label[:40]}')")
    listed = ", ".join(skipped[:3]) + ", and more" * (len(skipped) > 3)
    return [f"skipped for having no date like the others: {listed}"] if skipped else []


def _one_value_a_day(table: Table, found: dict[int, float], rule: str | None) -> dict[date, float]:
    """Values by date, from values by row."""
    by_date = {table.dates[row]: value for row, value in found.items()}
    if len(by_date) == len(found):
        return by_date
    rows, groups = list(found), defaultdict(list)
    for row in rows if table.dates[rows[0]] <= table.dates[rows[-1]] else reversed(rows):
        groups[table.dates[row]].append(row)
    for day, group in groups.items():
        other = next((row for row in group if found[row] != found[group[0]]), None)
        if other is None:
            continue
        if not rule:
            values = f"{day} has two values, {found[group[0]]:g} and {found[other]:g}"
            where = f"lines {table.lines[group[0]]} and {table.lines[other]}"
            raise InputError(where, f"{values}; give --duplicates with one of {', '.join(_DUPLICATES)}")
        in_order = [found[row] for row in sorted(group, key=lambda row: _time_of_day(table.rows[row]))]
        by_date[day] = {"first": in_order[0], "last": in_order[-1], "mean": statistics.fmean(in_order)}[rule]
    return by_date


def _time_of_day(row: list[str]) -> tuple[int, str]:
    """For sorting. Rows with no time keep their order."""
    match = re.search(r"(\d{1,2}):(\d\d(?::\d\d)?) ?(?:([ap])\.?m)?", " ".join(row[:5]).lower())
    if not match:
        return 0, ""
    return (int(match[1]) % 12 + 12 * (match[3] == "p") if match[3] else int(match[1])), match[2]
