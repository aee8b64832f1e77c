"""From a file's bytes to sheets of text cells. Contents decide the format, not the file's name."""

import io
import re
import zipfile
import zlib
from dataclasses import replace

from fxbook.files.encoding import CODE_PAGES, WESTERN, decode, detect
from fxbook.ratefiles.formats import delimited, html, json, workbook
from fxbook.ratefiles.sheet import Sheet
from fxcore.errors import InputError

MAX_BYTES = 50_000_000
MAX_UNZIPPED_BYTES = 200_000_000
OLD_EXCEL = b"\xd0\xcf\x11\xe0"
ZIP = b"PK\x03\x04"
# A header is too short for a detector to be sure of, but is likely to say date, dollar or rate.
_USUAL_WORDS = (
    "дата курс доллар ημερομηνία תאריך تاريخ วันที่ 日付 年月日 ドル 為替 日期 美元 汇率 匯率 일자 날짜 달러 환율 "
    "měna średni złoty alış satış"
)


def read_sheets(data: bytes, encoding: str | None, names: list[str]) -> list[Sheet]:
    """A workbook's sheets, or the one table of a text file, zipped or not. It should hold these ``names``."""
    if data.startswith(OLD_EXCEL):
        return workbook.read(data)
    if data.startswith(ZIP):
        members = _unzipped(data)
        if "xl/workbook.xml" in members:
            for member in members.values():
                workbook.refuse_vast_sheet(member)
            return workbook.read(data)
        if len(members) != 1:
            raise InputError("", "is a zip that holds neither one table nor an xlsx workbook; save it as CSV")
        (data,) = members.values()
    if encoding:
        return [_from_text(decode(data, encoding, strict=True))]
    guess = detect(data, [*names, *_USUAL_WORDS.split()])
    sheet = _from_text(decode(data, guess))
    if guess in CODE_PAGES and guess != WESTERN:
        note = f"the text is not Unicode and was read as {guess}; if names look wrong, give --encoding"
        sheet = replace(sheet, notes=(*sheet.notes, note))
    return [replace(sheet, code_page=guess) if guess in CODE_PAGES else sheet]


def _unzipped(data: bytes) -> dict[str, bytes]:
    contents = {}
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            members = [
                m for m in archive.infolist() if not m.is_dir() and not m.filename.startswith("__MACOSX")
            ]
            if sum(member.file_size for member in members) > MAX_UNZIPPED_BYTES:
                raise InputError("", f"unzips to more than the limit of {MAX_UNZIPPED_BYTES / 1e6:g} MB")
            for member in members:
                with archive.open(member) as file:
                    contents[member.filename] = file.read(member.file_size + 1)
    except (zipfile.BadZipFile, zlib.error, RuntimeError, EOFError):
        raise InputError("", "is a damaged or encrypted zip or workbook; download or save it again") from None
    return contents


def _from_text(text: str) -> Sheet:
    start = text[:1000].lstrip()
    if "<" in start and re.search(r"<tr[\s>]", text, re.IGNORECASE):
        return html.read(text)
    if re.match(r"<(!doctype|html|\?xml|[\w:]+ xmlns)", start, re.IGNORECASE):
        raise InputError("", "is a web page or XML with no HTML table; download the CSV or xlsx version")
    if re.match(r'\{\s*["}]|\[\s*[\[{\]]', start):
        return json.read(text)
    return delimited.read(text)
