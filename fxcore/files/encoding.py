"""Bytes into text, however the file was saved."""

import codecs
import unicodedata

from fxcore.errors import InputError

# UTF-32's little-endian mark begins with UTF-16's, so it is tried first.
_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
]


def decode(data: bytes) -> str:
    """Text from UTF-8, UTF-16 or UTF-32, with or without a mark, or else the Western Windows code page."""
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    head = data[:1000]
    if not encoding and head.count(0) > len(head) / 4:
        encoding = "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeDecodeError:
        text = data.decode(encoding or "cp1252", errors="replace")
    # Some Windows tools end a file with Ctrl-Z, and macOS stores accents apart from their letters.
    text = unicodedata.normalize("NFC", text.lstrip("\ufeff").rstrip("\x1a\0"))
    if "\0" in text:
        raise InputError("", "this is not a text file; save it as plain text in UTF-8")
    return text.replace("\r\n", "\n").replace("\r", "\n")
