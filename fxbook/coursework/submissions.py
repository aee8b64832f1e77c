"""The files in a folder or a zip, as a course system downloads it. Nothing is unpacked onto the disk."""

import io
import os
import re
import struct
import warnings
import zlib
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from itertools import islice
from pathlib import Path
from typing import IO, NamedTuple
from zipfile import ZIP_DEFLATED, ZIP_STORED, BadZipFile, ZipFile, ZipInfo

from fxbook.files.notebooks import MAX_NOTEBOOK_BYTES
from fxcore.errors import InputError

MAX_FILES = 10_000
MAX_BYTES = 2_000_000_000
MAX_DEPTH = 3  # of zips inside the folder or zip

# Hidden folders, such as .ipynb_checkpoints, and what macOS and Windows leave behind.
_LITTER = re.compile(r"(^|/)(\.[^/.][^/]*/|__MACOSX/|__pycache__/|\._|\.DS_Store$|Thumbs\.db$|desktop\.ini$)")
_DAMAGE = (OSError, EOFError, ValueError, RuntimeError, OverflowError, BadZipFile, struct.error, zlib.error)


class File(NamedTuple):
    """A file's path within the submissions, and its contents or else why it has none."""

    name: str
    data: bytes = b""
    problem: str = ""


class _Entry(NamedTuple):
    name: str
    size: int
    open: Callable[[], IO[bytes]]
    problem: str = ""


@dataclass
class _Allowance:
    files: int
    size: int

    def take(self, entries: list[_Entry]) -> bool:
        size = sum(entry.size for entry in entries)
        if len(entries) > self.files or size > self.size:
            return False
        self.files -= len(entries)
        self.size -= size
        return True


def read_submissions(path: Path) -> Iterator[File]:
    """Each file in turn. Past the limits, all are refused before any is read."""
    if not path.exists():
        raise InputError(str(path), "no such folder or zip; check the name and the current folder")
    try:
        entries = list(islice(_in_folder(path), MAX_FILES + 1)) if path.is_dir() else _in_zip(ZipFile(path))
    except _DAMAGE:
        raise InputError(str(path), "is neither a folder nor a zip that can be read") from None
    allowance = _Allowance(MAX_FILES, MAX_BYTES)
    if not entries:
        warnings.warn(f"{path} holds no files", stacklevel=2)
    if not allowance.take(entries):
        raise InputError(str(path), f"is over the limit of {_limits()}; remove what is not students' work")
    return _read(entries, allowance, depth=0)


def _limits() -> str:
    return f"{MAX_FILES:,} files or {MAX_BYTES / 1e6:,g} MB unpacked"


def _in_folder(top: Path) -> Iterator[_Entry]:
    for folder, inner, names in os.walk(top, onerror=lambda error: warnings.warn(str(error), stacklevel=2)):
        names += [name for name in inner if Path(folder, name).is_symlink()]  # which the walk does not enter
        inner[:] = [name for name in inner if not _LITTER.search(f"{name}/")]
        for path in (Path(folder, name) for name in names if not _LITTER.search(name)):
            name, opener = path.relative_to(top).as_posix(), partial(io.FileIO, path)
            if os.path.isfile(path):
                yield _Entry(name, path.stat().st_size, opener)
            else:
                yield _Entry(name, 0, opener, "is not an ordinary file")


def _in_zip(archive: ZipFile, within: str = "") -> list[_Entry]:
    entries = []
    for member in archive.infolist():
        name = _member_name(member)
        if not (name.endswith("/") or _LITTER.search(name)):
            problem = "is encrypted" if member.flag_bits & 1 else ""
            # Python cannot hold the other methods to a limit while it unpacks them.
            if not problem and member.compress_type not in (ZIP_STORED, ZIP_DEFLATED):
                problem = "is compressed in an unusual way, so unzip it first"
            entries.append(_Entry(within + name, member.file_size, partial(archive.open, member), problem))
    return entries


def _member_name(member: ZipInfo) -> str:
    name = member.filename.replace("\\", "/")
    with suppress(UnicodeError):  # many programs write UTF-8 without saying so
        return name.encode("cp437").decode()
    return name


def _read(entries: list[_Entry], allowance: _Allowance, depth: int) -> Iterator[File]:
    for entry in sorted(entries, key=lambda entry: entry.name):
        if entry.problem or entry.size > MAX_NOTEBOOK_BYTES:
            yield File(entry.name, problem=entry.problem or f"is over {MAX_NOTEBOOK_BYTES / 1e6:g} MB")
            continue
        try:
            with entry.open() as file:
                data = file.read(entry.size + 1)
            inner = _in_zip(ZipFile(io.BytesIO(data)), f"{entry.name}/") if data.startswith(b"PK") else []
        except _DAMAGE:
            yield File(entry.name, problem="is damaged or cannot be opened")
            continue
        # Word and Excel files are zips too.
        if not inner or any(part.name.endswith("[Content_Types].xml") for part in inner):
            yield File(entry.name, data)
        elif depth == MAX_DEPTH:
            yield File(entry.name, problem="is a zip inside too many zips")
        elif allowance.take(inner):
            yield from _read(inner, allowance, depth + 1)
        else:
            yield File(entry.name, problem=f"would pass the limit of {_limits()}")
