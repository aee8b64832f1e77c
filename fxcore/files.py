"""Read a user's file, however it was saved."""

import codecs
import os
import stat
import unicodedata
from pathlib import Path

from fxcore.errors import InputError

# UTF-32's little-endian mark begins with UTF-16's, so it is tried first.
_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
]


def read_bytes(path: str | os.PathLike[str], limit: int) -> bytes:
    """The file's contents, refused unread if it is longer than ``limit`` bytes."""
    name = os.fspath(path)
    try:
        if stat.S_ISDIR(os.stat(name).st_mode):
            raise InputError(name, "is a folder; name a file in it")
        with open(name, "rb") as file:
            data = file.read(limit + 1)
    except FileNotFoundError:
        raise InputError(name, "no such file; check the name and the current folder") from None
    except OSError as error:
        raise InputError(name, f"cannot be read: {error.strerror}") from None
    if len(data) > limit:
        raise InputError(name, f"is larger than the limit of {limit / 1e6:g} MB")
    return data


class Folder:
    """The files that a scenario refers to. Each is read once, and travels with it to other machines."""

    def __init__(self, path: Path) -> None:
        self._path = path.absolute()
        self.contents: dict[str, bytes] = {}

    def read(self, name: str, limit: int) -> bytes:
        if name not in self.contents:
            # A scenario written on Windows may separate folders with backslashes.
            self.contents[name] = read_bytes(self._path / os.path.expanduser(name.replace("\\", "/")), limit)
        return self.contents[name]


def write_atomically(path: Path, data: bytes) -> None:
    """Replace a file in one step, so that an interruption leaves either the old one or the new."""
    partial = path.with_name(f".{path.name}.partial")
    with open(partial, "wb") as file:
        file.write(data)
        file.flush()
        os.fsync(file.fileno())
    os.replace(partial, path)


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
