"""JSON, as rate services give it: lists of records, or objects keyed by date, nested in any way."""

import json
from os.path import commonprefix

from fxcore.errors import InputError
from fxcore.ratefiles.dates import looks_like_date
from fxcore.ratefiles.decimals import is_number
from fxcore.ratefiles.locate import date_column
from fxcore.ratefiles.sheet import Sheet, as_text, refuse_too_many

Record = dict[str, str]


def read(text: str) -> Sheet:
    """A row for each record, numbered as if it were a line. What is said of them all goes above the header."""
    about: Record = {}
    try:
        records = _records(_parsed(text), "", about)
    except RecursionError:
        raise InputError("", "is JSON nested too deeply; download the CSV or xlsx version") from None
    names = list(dict.fromkeys(name for record in records for name in record))
    refuse_too_many(len(names) * len(records))
    rows = [[record.get(name, "") for name in names] for record in records]
    at = date_column([names, *rows]) if len(rows) > 1 else None
    dated = [row for row in rows if at is not None and row[at]]
    used = [position for position in range(len(names)) if any(row[position] for row in dated)]
    if not any(is_number(row[position]) for row in dated for position in used if position != at):
        raise InputError("", "is JSON with no list of dated rates; download the CSV or xlsx version")
    # Records of another kind, such as a list of the series, have no place in the table.
    kept = [(line, row) for line, row in enumerate(rows, 1) if any(row[position] for position in used)]
    above = [
        *([f"{name}: {value}"] for name, value in about.items()),
        [],
        _shortened([names[p] for p in used]),
    ]
    return Sheet(
        rows=above + [[row[position] for position in used] for _, row in kept],
        lines=[1] * len(above) + [line for line, _ in kept],
    )


def _shortened(names: list[str]) -> list[str]:
    """Without the start that they share, as "rates." in "rates.mid" and "rates.no"."""
    shared = commonprefix([name for name in names if name != "date"])
    return [name.removeprefix(shared[: shared.rfind(".") + 1]) for name in names]


def _parsed(text: str) -> object:
    try:
        return json.loads(text, object_pairs_hook=_unique, parse_int=str)
    except json.JSONDecodeError as error:
        raise InputError(
            f"line {error.lineno}", f"is not valid JSON ({error.msg}); download it again"
        ) from None


def _unique(pairs: list[tuple[str, object]]) -> dict[str, object]:
    entries: dict[str, object] = {}
    for key, value in pairs:
        if entries.setdefault(key, value) is not value and entries[key] != value:
            raise InputError("", f"is JSON that gives '{key[:40]}' two values; keep one")
    return entries


def _records(value: object, name: str, about: Record | None) -> list[Record]:
    """A value as flat records, with nested names joined by dots. ``about`` is None inside a record."""
    if isinstance(value, list):
        if any(isinstance(item, dict | list) for item in value):
            return [record for item in value for record in _records(item, name, None)]
        value = {f"column {position}": item for position, item in enumerate(value, 1)}
    if not isinstance(value, dict):
        return [{name or "value": as_text(value)}]
    if value and all(looks_like_date(key, loosely=True) for key in value):
        return [
            {"date": day, **record} for day, item in value.items() for record in _records(item, name, None)
        ]
    parts = [_records(item, f"{name}.{key}".lstrip("."), about) for key, item in value.items()]
    shared = {key: text for part in parts if len(part) == 1 for key, text in part[0].items()}
    records = [record for part in parts if len(part) > 1 for record in part]
    if not records:
        return [shared]
    if about is not None:
        about.update(shared)
        return records
    refuse_too_many(len(shared) * len(records))
    return [record | shared for record in records]
