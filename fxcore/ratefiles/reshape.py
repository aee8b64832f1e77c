"""Bring a sheet to the plain shape: one column of dates, running down."""

import re
from dataclasses import replace
from itertools import zip_longest

from fxcore.ratefiles import decimals
from fxcore.ratefiles.cells import MAX_CELLS, Sheet
from fxcore.ratefiles.dates import looks_like_date
from fxcore.ratefiles.locate import HEAD, Rows, cell, date_column, date_counts, first_data_row


def plain_shape(sheet: Sheet) -> Sheet:
    return _stacked(_with_dates_joined(_upright(sheet)))


def _upright(sheet: Sheet) -> Sheet:
    """Turn a sheet whose dates run along a row."""

    def dates_in(row: list[str]) -> int:
        years = [int(text) for text in row[:200] if re.fullmatch(r"\s*(19|20)\d\d\s*", text)]
        in_a_run = len(years) > 1 and all(abs(a - b) == 1 for a, b in zip(years, years[1:], strict=False))
        return sum(looks_like_date(text.strip()) for text in row[:200]) + len(years) * in_a_run

    across, down = (
        max(map(dates_in, sheet.rows[:30]), default=0),
        max(date_counts(sheet.rows[:200]), default=0),
    )
    if (
        across < 2
        or across <= down
        or across < 5
        and down > 1
        or len(sheet.rows) * max(map(len, sheet.rows)) > MAX_CELLS
    ):
        return sheet
    start = next(index for index, row in enumerate(sheet.rows) if dates_in(row) == across)
    if across < 5 and any(
        decimals.is_number(text) and "." in text for text in sheet.rows[start] if not looks_like_date(text)
    ):
        return sheet
    rows = [list(column) for column in zip_longest(*sheet.rows[start:], fillvalue="")]
    rows[0][0] = rows[0][0] if looks_like_date(rows[0][0], loosely=True) else "Date"
    return replace(sheet, rows=rows, lines=[sheet.lines[start]] * len(rows))


def _with_dates_joined(sheet: Sheet) -> Sheet:
    """Join a column of years with those of quarters, or of months and perhaps days."""
    heads = [[text.strip().lower() for text in row[:60]] for row in sheet.rows[:HEAD]]
    top = next((i for i, row in enumerate(heads) if "year" in row and {"month", "quarter"} & set(row)), None)
    if top is None or any("date" in title for title in heads[top]):
        return sheet
    titles = heads[top]
    names = ("year", "month", "day") if "month" in titles else ("year", "quarter")
    parts = [titles.index(name) for name in names if name in titles]

    def joined(row: list[str]) -> list[str]:
        text = "-".join(filter(None, (cell(row, part) for part in parts)))
        text = re.sub(r"-([1-4])$", r"-Q\1", text) if "quarter" in names else text
        return [text, *(value for position, value in enumerate(row) if position not in parts)]

    return replace(sheet, rows=list(map(joined, sheet.rows[top:])), lines=sheet.lines[top:])


def _stacked(sheet: Sheet) -> Sheet:
    """Put tables that stand side by side, each with dates of its own, one under another."""
    at = date_column(sheet.rows) if sum(count > 1 for count in date_counts(sheet.rows[:60])) > 1 else None
    if at is None:
        return sheet
    top = first_data_row(sheet.rows, at)
    above, sample = sheet.rows[:top], sheet.rows[top : top + 60]
    first, *others = [position for position, count in enumerate(date_counts(sample)) if count] or [at]

    def title(position: int) -> str:
        return re.sub(r"[\W\d]", "", cell(above[-1], position).lower()) if above else ""

    def holds_numbers(positions: range) -> bool:
        return any(decimals.is_number(cell(row, position)) for row in sample for position in positions)

    width, starts = max(map(len, sheet.rows)), [first]
    for position in others:
        apart = title(position) == title(first) or not any(cell(row, position - 1) for row in sample)
        if (
            apart
            and holds_numbers(range(starts[-1] + 1, position))
            and holds_numbers(range(position + 1, width))
        ):
            starts.append(position)
    if len(starts) == 1 or len(starts) * len(sheet.rows) * width > MAX_CELLS:
        return sheet
    blocks = list(zip(starts, [*starts[1:], width], strict=True))
    rows: Rows = []
    for row in above:
        titles = [cell(row, first)]
        for start, end in blocks:
            # A table's name usually stands over its dates.
            name = "" if row is above[-1] else cell(row, start)
            titles += [
                cell(row, p) or name * holds_numbers(range(p, p + 1)) for p in range(start + 1, end)
            ] + [""]
        rows.append(titles)
    lines = list(sheet.lines[:top])
    for start, end in blocks:
        rows += [
            [cell(row, start), *[""] * (start - first), *row[start + 1 : end]] for row in sheet.rows[top:]
        ]
        lines += sheet.lines[top:]
    return replace(sheet, rows=rows, lines=lines)
