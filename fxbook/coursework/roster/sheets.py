"""A roster's file as grids of text: a workbook's sheets, or each way in which its lines could be split."""

import csv
import io
import re
import warnings
from dataclasses import replace

from fxbook.coursework.roster.words import tidy
from fxbook.files.encoding import CODE_PAGES, WESTERN, decode, detect
from fxbook.ratefiles import cells
from fxbook.ratefiles.formats import html
from fxbook.ratefiles.sheet import Sheet, filled
from fxcore.errors import InputError

_SEPARATORS = ",;\t|"
_MOST_LINES = 20_000
_LATIN = (WESTERN, "cp1250", "cp1254", "cp1257")
_SIGNS = re.compile("[¡-¿][¡-ÿ]|[¡-ÿ][¡-¿]")  # what other scripts turn into, when read as Western
_UTF8_ACCENT = re.compile(rb"\xc3[\x80-\xbf]")
# A short list is too little for a detector to be sure of, but may have one of these headings.
_USUAL_WORDS = ("фамилия", "姓名", "氏名", "이름", "imię")
_OLD_EXCEL_NOTE = (
    "zeros that an .xls file only displays before an ID are not read; to keep them, save as xlsx"
)


def read_sheets(data: bytes) -> list[Sheet]:
    """A workbook's sheets, which have names. For text, its whole lines and then its cells by each separator."""
    if data.startswith((cells.ZIP, cells.OLD_EXCEL)):
        return _workbook(data)
    text = _text(data)
    if re.search(r"(?i)<tr[\s>]", text):  # what some registrars' systems call an .xls file
        page = html.read(text)
        return [replace(page, lines=range(1, len(page.rows) + 1))]  # one line may hold many rows
    lines = ["" if line.startswith(("```", "sep=")) else line for line in text.split("\n")]
    if len(filled(lines)) > _MOST_LINES:
        raise InputError("", f"has more than the limit of {_MOST_LINES:,} lines")
    whole = Sheet([[_unquoted(line)] for line in lines], range(1, len(lines) + 1))
    return [whole, *(_split("\n".join(lines), mark) for mark in _SEPARATORS if mark in text)]


def _text(data: bytes) -> str:
    encoding = detect(data, _USUAL_WORDS)
    text = decode(data, encoding)
    if encoding in _LATIN and _UTF8_ACCENT.search(data):
        raise InputError("", "mixes UTF-8 with another encoding, which would garble names; save it in UTF-8")
    if "\ufffd" in text:
        warnings.warn("some letters in the roster are damaged, and appear as \ufffd", stacklevel=2)
    elif encoding in CODE_PAGES and (encoding != WESTERN or _SIGNS.search(text)):
        remedy = "if names look wrong, save it in UTF-8"
        warnings.warn(f"the roster is not Unicode and was read as {encoding}; {remedy}", stacklevel=2)
    return text


def _unquoted(line: str) -> str:
    """A line as one name, commas and all. A spreadsheet may have quoted it, and added empty cells."""
    name = line.strip().strip(_SEPARATORS + " ")
    if quoted := re.fullmatch(r'"((?:[^"]|"")*)"', name):
        name = quoted[1].replace('""', '"')
    return name if tidy(name).strip(_SEPARATORS + '" ') else ""


def _split(text: str, separator: str) -> Sheet:
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=separator != "\t")
    rows, starts = [], [1]
    try:
        for row in reader:
            rows.append(row)
            starts.append(reader.line_num + 1)
    except csv.Error:
        raise InputError(
            f"line {starts[-1]}", "has a cell too long to read; is a quotation mark open?"
        ) from None
    return Sheet(rows, starts[:-1], separator=separator)


def _workbook(data: bytes) -> list[Sheet]:
    sheets = cells.read_sheets(data, None, [])
    if not all(sheet.name for sheet in sheets):
        raise InputError("", "is a zip; unpack it, and name the class list inside")
    if data.startswith(cells.OLD_EXCEL):
        warnings.warn(_OLD_EXCEL_NOTE, stacklevel=2)
        return sheets
    try:
        _restore_zeros(data, sheets)
    except Exception as error:  # openpyxl has no error class of its own for a faulty file
        raise InputError("", f"has number formats that cannot be read ({error}); save it as CSV") from None
    return sheets


def _restore_zeros(data: bytes, sheets: list[Sheet]) -> None:
    """A workbook may store the ID 0071 as the number 71, with the format 0000."""
    import openpyxl

    with warnings.catch_warnings(action="ignore"):  # of styles that it does not know
        book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
        for sheet in (sheet for sheet in sheets if sheet.rows):
            book[sheet.name].reset_dimensions()  # the size that a file declares may be wrong
            for row, stored in zip(sheet.rows, book[sheet.name].iter_rows(), strict=False):
                for at, cell in enumerate(stored[: len(row)]):
                    if cell.data_type == "n" and row[at].isdecimal():
                        row[at] = _formatted(row[at], cell.number_format or "")


def _formatted(digits: str, number_format: str) -> str:
    """Digits in a format of zeros and fixed text, such as 000-000 or "S"0000. Other formats are ignored."""
    first = number_format.partition(";")[0]
    if not re.fullmatch(r'(?:[-#0 ]|"[^"#0]*"|\\[^#0])+', first) or "0" not in first:
        return digits
    before, *after = re.sub(r'["\\#]', "", first).split("0")
    digits = digits.zfill(len(after))
    spare = len(digits) - len(after)
    return before + digits[:spare] + "".join(map(str.__add__, digits[spare:], after))
