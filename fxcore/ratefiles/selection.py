"""Choose one series from a table: a column in a wide file, and also a label in a long one."""

import re
from collections.abc import Callable

from fxcore import checks
from fxcore.errors import InputError
from fxcore.ratefiles import decimals
from fxcore.ratefiles.dates import looks_like_date
from fxcore.ratefiles.layout import Column, Table

_NOT_A_RATE = re.compile(
    r"^\W*(tick ?)?vol(ume)?\W*$|\bchange\b(?<!de change)|chg|%|decimals|mult|dividend|split|^unnamed"
    r"|^(id|no\.?|#|index|row|nominal|amount|units?|year|month|day|week|quarter|time)$|flag|status|note|comment",
    re.IGNORECASE,
)
_NAMES_A_SERIES = re.compile(
    r"currenc|ccy|währung|devise|moneda|valuta|country|series|symbol|ticker|pair|^(key|code|base|quote)$",
    re.IGNORECASE,
)
_CODE = re.compile(r"(?!MON|TUE|WED|THU|FRI|SAT|SUN|JAN|FEB|YES)[A-Z]{3}([/_-]?[A-Z]{3})?")
_CLOSE = (
    r"<?close>?|close/last|closing( price| rate)?|schluss(kurs)?|zuletzt|dernier|[uú]ltimo|zamkni[eę]cie|last",
    r"adj\.? close",
    r"obs_value",
)
_MOST_LISTED = 60


def choose(table: Table, terms: list[str]) -> tuple[Column, list[int], str]:
    """The column of values, the rows to take, and the series' name. Each term narrows the choice."""
    numeric, texts = _kinds(table)
    columns, rows = None, list(range(len(table.rows)))
    labels: list[str] = []
    for term in terms:
        # Blank columns can be named too, so that asking for one says it is empty.
        pool = columns or [column for column in table.columns if column not in texts]
        title, _, label = term.partition("=")
        named = [column for column in texts if label and column.name.casefold() == title.strip().casefold()]
        if chosen := _labelled(table, named, rows, _matchers(label)[0], label):
            rows, labels = chosen[0], [*labels, chosen[1]]
            continue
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
    column = columns[0] if columns and len(columns) == 1 else _obvious(columns or numeric)
    if column is None or _labels(table, texts, rows):
        if not columns and all(_NOT_A_RATE.search(c.name) for c in numeric):
            remedy = f"; if {numeric[0].name} is one, name it with --series" if numeric else ""
            raise InputError("", f"has dates, but no column of rates beside them{remedy}")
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
        if (any(cells) or _CODE.fullmatch(column.name)) and 2 * sum(map(decimals.is_number, distinct)) >= len(
            distinct
        ):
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
    columns = [column for column in columns if not _NOT_A_RATE.search(column.name)]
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
    """The rows that have a matching label in any column that varies, or else in one that does not."""
    options = []
    for column in texts:
        cells = _label_cells(table, column, rows)
        distinct = set(cells)
        if labels := sorted(filter(matches, distinct)):
            options.append((len(distinct) == 1, len({label.casefold() for label in labels}), labels, cells))
    if not options:
        return None
    constant, count, labels, _ = min(options)
    if count > 1:
        raise InputError(
            "--series", f"'{term}' matches several series. {checks.suggestion(term, labels[:_MOST_LISTED])}"
        )
    chosen = {
        row
        for *rank, own, cells in options
        if rank == [constant, 1]
        for row, text in zip(rows, cells, strict=True)
        if text in own
    }
    return sorted(chosen), labels[0]


def _label_cells(table: Table, column: Column, rows: list[int]) -> list[str]:
    """A label written once, at the top of its group, belongs to the rows below it too."""
    cells = table.cells(column)
    if cells[0] and (column.position < table.date_column.position or _NAMES_A_SERIES.search(column.name)):
        above = ""
        cells = [above := own or above for own in cells]
    return [cells[row] for row in rows]


def _labels(table: Table, texts: list[Column], rows: list[int]) -> list[str]:
    """The labels that still tell series apart among these rows; none if they are one series."""
    dates, options = [table.dates[row] for row in rows], []
    days = len(set(dates))
    for column in texts:
        written = _label_cells(table, column, rows)
        cells = [text.casefold() for text in written]
        labels = dict(zip(cells, written, strict=True))
        told_apart = len(set(zip(dates, cells, strict=True)))
        named = _NAMES_A_SERIES.search(column.name) or all(map(_CODE.fullmatch, labels.values()))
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
