"""Choose one series from a table: a column in a wide file, and also a label in a long one."""

import re
from collections.abc import Callable

from fxcore import checks
from fxcore.errors import InputError
from fxcore.history import decimals
from fxcore.history.dates import looks_like_date
from fxcore.history.layout import Column, Table

_NOT_A_RATE = re.compile(
    r"vol(ume|\.)?\b|change|chg|%|decimals|mult|^units?$|dividend|split|^unnamed|^(id|no\.?|#|index|row|nominal|amount)$"
    r"|^(year|month|day|week|quarter|time)$|flag|status|note|comment",
    re.IGNORECASE,
)
_NAMES_A_SERIES = re.compile(
    r"currenc|country|series|symbol|ticker|pair|^key$|^code$|^base$|^quote$", re.IGNORECASE
)
_CLOSE = (
    r"<?close>?|close/last|closing( price| rate)?|schluss(kurs)?|dernier|last",
    r"adj\.? close",
    r"obs_value",
)
_MOST_LISTED = 60


def choose(table: Table, terms: list[str]) -> tuple[Column, list[int], str]:
    """The column of values, the rows to take, and the series' name. Each term narrows the choice."""
    numeric, texts = _kinds(table)
    columns, rows, labels = None, list(range(len(table.rows))), []
    for term in terms:
        # Blank columns can be named too, so that asking for one says it is empty.
        pool = columns or [column for column in table.columns if column not in texts]
        for matches in _matchers(term):
            if found := [c for c in pool if matches(c.name)] or [
                c for c in pool if any(map(matches, c.titles))
            ]:
                columns = [column for column in found if column in numeric] or found
                break
            if chosen := _labelled(table, texts, rows, matches, term):
                rows, label = chosen
                labels.append(label)
                break
        else:
            raise InputError(
                "--series", f"nothing is called '{term}'. {_choices(table, term, numeric, texts, rows)}"
            )
    column = _obvious(columns or numeric)
    if column is None or _labels(table, texts, rows):
        if not numeric:
            raise InputError("", "has dates, but no column of numbers beside them")
        listed = _choices(table, "", [column] if column else columns or numeric, texts, rows)
        raise InputError("--series", f"the file holds several series; name one. {listed}")
    return column, rows, " ".join([*labels, column.name])


def _matchers(term: str) -> list[Callable[[str], object]]:
    """From the strictest: the whole text, a word or code within it, any part of it."""
    wanted = " ".join(term.split()).casefold()
    word = re.compile(rf"(?<![^\W_]){re.escape(wanted)}(?![^\W_])")

    def tidy(text: str) -> str:
        return " ".join(text.split()).casefold()

    # A code such as USD may sit inside FXUSDCAD, but EUR is not to be found in "Europe".
    def part(text: str) -> bool:
        return len(wanted) > 2 and (term.upper() in text or len(wanted) > 3 and wanted in tidy(text))

    return [lambda text: tidy(text) == wanted, lambda text: word.search(tidy(text)), part]


def _kinds(table: Table) -> tuple[list[Column], list[Column]]:
    """The columns that hold a series, if only of missing values, and those that hold text."""
    numeric, texts = [], []
    for column in table.columns:
        cells = table.cells(column, table.sample)
        if all(cell.lower() in decimals.MISSING for cell in cells):
            cells = list(dict.fromkeys(table.cells(column)))[:300]
        filled = [cell for cell in cells if cell.lower() not in decimals.MISSING]
        if filled and 2 * sum(map(looks_like_date, filled[:20])) > len(filled[:20]):
            continue
        # Words in the place of a value, such as "Bank holiday", repeat; values seldom do.
        distinct = set(filled)
        if any(cells) and 2 * sum(map(decimals.is_number, distinct)) >= len(distinct):
            if not _counts_rows(cells):
                numeric.append(column)
        elif filled:
            texts.append(column)
    return numeric, texts


def _counts_rows(cells: list[str]) -> bool:
    head = cells[:20]
    return (
        len(head) > 2
        and head[0] in ("0", "1")
        and head == [str(int(head[0]) + step) for step in range(len(head))]
    )


def _obvious(columns: list[Column]) -> Column | None:
    """The lone rate, or the close."""
    columns = [column for column in columns if not _NOT_A_RATE.search(column.name)] or columns
    has_range = {"high", "low"} <= {column.name.lower() for column in columns}
    for pattern in ("(?s).*", *_CLOSE, *["price"] * has_range):
        found = [
            column
            for column in columns
            if any(re.fullmatch(pattern, t, re.IGNORECASE) for t in (*column.titles, column.name))
        ]
        if len(found) == 1:
            return found[0]
    return None


def _labelled(
    table: Table, texts: list[Column], rows: list[int], matches: Callable[[str], object], term: str
) -> tuple[list[int], str] | None:
    """The rows whose label matches, in the column where that says most."""
    options = []
    for column in texts:
        cells = table.cells(column, [table.rows[row] for row in rows])
        distinct = set(cells)
        if labels := sorted(filter(matches, distinct)):
            options.append((len(distinct) == 1, len(labels), column.position, labels, cells))
    if not options:
        return None
    *_, labels, cells = min(options)
    if len({label.casefold() for label in labels}) > 1:
        raise InputError(
            "--series", f"'{term}' matches several series. {checks.suggestion(term, labels[:_MOST_LISTED])}"
        )
    return [row for row, cell in zip(rows, cells, strict=True) if cell in labels], labels[0]


def _labels(table: Table, texts: list[Column], rows: list[int]) -> list[str]:
    """The labels that still tell series apart among these rows; none if they are one series."""
    dates, chosen = [table.dates[row] for row in rows], [table.rows[row] for row in rows]
    days, options = len(set(dates)), []
    for column in texts:
        cells = [cell.casefold() for cell in table.cells(column, chosen)]
        labels = dict(zip(cells, table.cells(column, chosen), strict=True))
        told_apart = len(set(zip(dates, cells, strict=True)))
        named = _NAMES_A_SERIES.search(column.name)
        remark = _NOT_A_RATE.search(column.name) or any(
            re.match(r"\d+:\d\d", label) for label in list(labels)[:3]
        )
        if len(labels) > 1 and (named or told_apart > days and "" not in labels and not remark):
            options.append((-told_apart, sum(map(len, labels)), list(labels.values())))
    return min(options)[2] if options else []


def _choices(table: Table, term: str, columns: list[Column], texts: list[Column], rows: list[int]) -> str:
    labels = _labels(table, texts, rows)
    columns = [column for column in columns if not _NOT_A_RATE.search(column.name)] or columns
    names = [column.name for column in columns]
    if len(set(names)) < len(names):
        names = [" + ".join(column.titles[:2]) or column.name for column in columns]
    both = len(names) > 1 and (labels or any(" + " in name for name in names))
    options = labels + (names if len(names) > 1 or not labels else [])
    more = f" There are {len(options) - _MOST_LISTED} more." * (len(options) > _MOST_LISTED)
    return (
        checks.suggestion(term, options[:_MOST_LISTED])
        + more
        + " Repeat --series to give two names." * bool(both)
    )
