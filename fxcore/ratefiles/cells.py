"""From a file's bytes to sheets of text cells."""

import csv
import datetime
import io
import re
import zipfile
import zlib
from dataclasses import dataclass
from typing import Any

from fxcore.errors import InputError
from fxcore.files.encoding import decode
from fxcore.ratefiles.dates import looks_like_date
from fxcore.ratefiles.decimals import is_number

MAX_BYTES = 50_000_000
MAX_UNZIPPED_BYTES = 200_000_000
MAX_CELLS = 20_000_000
_OLD_EXCEL = b"\xd0\xcf\x11\xe0"
_SEPARATORS = ("\t", ";", "|", ",")


@dataclass(frozen=True)
class Sheet:
    name: str
    rows: list[list[str]]
    lines: Any  # where each row starts in the file, from 1
    separator: str = ""


def read_sheets(data: bytes) -> list[Sheet]:
    """A workbook's sheets, or the one table of a text file, zipped or not. Contents decide, not the file's name."""
    if data.startswith(_OLD_EXCEL):
        return _workbook(data)
    if not data.startswith(b"PK\x03\x04"):
        return [_delimited(decode(data))]
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            members = [
                m for m in archive.infolist() if not m.is_dir() and not m.filename.startswith("__MACOSX")
            ]
            if sum(member.file_size for member in members) > MAX_UNZIPPED_BYTES:
                raise InputError("", f"unzips to more than the limit of {MAX_UNZIPPED_BYTES / 1e6:g} MB")
            if len(members) == 1:
                return [_delimited(decode(_unzipped(archive, members[0])))]
            if "xl/workbook.xml" not in archive.namelist():
                raise InputError(
                    "", "is a zip that holds neither one table nor an xlsx workbook; save it as CSV"
                )
            for member in members:
                _refuse_vast_sheet(_unzipped(archive, member))
    except (zipfile.BadZipFile, zlib.error, RuntimeError, EOFError):
        raise InputError("", "is a damaged or encrypted zip or workbook; download or save it again") from None
    return _workbook(data)


def _unzipped(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> bytes:
    with archive.open(member) as file:
        return file.read(member.file_size + 1)


def _refuse_vast_sheet(xml: bytes) -> None:
    """A sheet is read as a full rectangle, so one stray far-off cell could take all memory."""
    filled = re.findall(rb"""<(?:\w+:)?c [^>]*?r=["']([A-Z]+)(\d+)["'][^>]*(?<!/)>""", xml)
    if filled:
        letters = max({column for column, _ in filled}, key=lambda column: (len(column), column))
        width = sum((letter - 64) * 26**place for place, letter in enumerate(reversed(letters)))
        _refuse_too_many(width * max(int(row) for _, row in filled))


def _refuse_too_many(cells: int) -> None:
    if cells > MAX_CELLS:
        raise InputError(
            "", f"spans more than the limit of {MAX_CELLS:,} cells; keep only the rows and columns needed"
        )


def _workbook(data: bytes) -> list[Sheet]:
    from python_calamine import CalamineError, CalamineWorkbook

    sheets, cells = [], 0
    try:
        workbook = CalamineWorkbook.from_filelike(io.BytesIO(data))
        for name in workbook.sheet_names:
            values = workbook.get_sheet_by_name(name).to_python(skip_empty_area=False)
            _refuse_too_many(cells := cells + sum(map(len, values)))
            sheets.append(
                Sheet(name, [list(map(_as_text, row)) for row in values], range(1, len(values) + 1))
            )
    except CalamineError as error:
        raise InputError("", f"cannot be read as a workbook ({error}); save it as CSV") from None
    return sheets


def _as_text(value: Any) -> str:
    if isinstance(value, float):
        # A true number must not look like text with a thousands separator, as 148.125 would.
        text = repr(value)
        return text[:-2] if text.endswith(".0") else text + "0" * (text[-4:-3] == ".")
    return value.isoformat() if isinstance(value, datetime.date) else str(value)


def _delimited(text: str) -> Sheet:
    if re.match(r"\s*<(!doctype|html|\?xml)", text[:200], re.IGNORECASE):
        raise InputError("", "is a web page or XML, not a table; download the CSV or xlsx version")
    lines = text.split("\n")
    sample = [line[:2000] for line in lines[:120] + lines[120 :: len(lines) // 80 + 1]]
    scores = {mark: _dated_rows(sample, mark) for mark in _SEPARATORS}
    separator = max(scores, key=scores.__getitem__) if max(scores.values()) > (0, 0) else " "
    if separator == " " and sum("  " in line.strip() for line in sample) > len(sample) / 2:
        text, separator = re.sub(" {2,}", "\t", text), "\t"  # columns lined up with spaces
    _refuse_too_many(text.count(separator) + len(lines))
    try:
        reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=separator != "\t")
        rows, starts = [], [1]
        for row in reader:
            if row and row[-1].count("\n") > 20:
                raise csv.Error
            rows.append(row)
            starts.append(reader.line_num + 1)
    except csv.Error:
        raise InputError(
            f"line {starts[-1]}", "a quotation mark is never closed; remove or pair it"
        ) from None
    # A spreadsheet that misread the separator saves each whole line as one quoted cell.
    if all(len(row) < 2 for row in rows[:200]) and text.count('"') > len(rows) > 1:
        unquoted = "\n".join("".join(row) for row in rows)
        if len(unquoted) < len(text) - len(rows):
            return _delimited(unquoted)
    return Sheet("", rows, starts, separator)


def _dated_rows(lines: list[str], separator: str) -> tuple[int, int]:
    """How many lines this separator splits into a date and a number, and into a date and anything."""
    rows = (next(csv.reader([line], delimiter=separator, skipinitialspace=True), [])[:40] for line in lines)
    dated = [
        row
        for row in rows
        if len(row) > 1 and any(looks_like_date(text.strip(), loosely=True) for text in row)
    ]
    return sum(
        any(is_number(text.strip()) and not looks_like_date(text.strip(), loosely=True) for text in row)
        for row in dated
    ), len(dated)
