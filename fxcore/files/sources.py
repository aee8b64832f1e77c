"""Find the book's sources and fxcore's own, in a checkout or an installed wheel."""

import hashlib
import shutil
from pathlib import Path

from fxcore.errors import InputError

_PACKAGE = Path(__file__).parents[1]
# pyproject.toml puts the same entries in the wheel.
BOOK_ENTRIES = (
    "_config.yml",
    "_toc.yml",
    "chapters",
    "examples",
    "docs",
    "references.bib",
    "CITATION.cff",
    "LICENSE",
)


def book_folder() -> Path:
    """The folder that holds ``_config.yml`` and ``chapters``."""
    packaged = _PACKAGE / "_sources"
    return packaged if packaged.is_dir() else _PACKAGE.parent


def copy_book(folder: Path) -> None:
    """Copy the book's sources into a new or empty folder."""
    if folder.exists() and (not folder.is_dir() or any(folder.iterdir())):
        raise InputError(str(folder), "already exists and is not an empty folder; choose a new name")
    if any(folder.resolve().is_relative_to((book_folder() / name).resolve()) for name in BOOK_ENTRIES):
        raise InputError(str(folder), "is inside the book's own sources; choose a folder elsewhere")
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(str(folder), f"cannot be created: {error.strerror}") from None
    for name in BOOK_ENTRIES:
        entry = book_folder() / name
        for source in entry.rglob("*") if entry.is_dir() else [entry]:
            relative = source.relative_to(book_folder())
            if source.is_file() and not any(part.startswith((".", "__")) for part in relative.parts):
                (folder / relative).parent.mkdir(parents=True, exist_ok=True)
                # Contents only: an installed copy may be read-only, and this one is for editing.
                shutil.copyfile(source, folder / relative)


def fingerprint() -> str:
    """A digest of fxcore's code, which changes whenever its results might. It is the same on every system."""
    digest = hashlib.sha256()
    for name in sorted(path.relative_to(_PACKAGE).as_posix() for path in _PACKAGE.rglob("*.py")):
        # Hidden files are the litter of an editor or a file manager.
        if not any(part.startswith(".") for part in name.split("/")):
            code = (_PACKAGE / name).read_bytes().replace(b"\r\n", b"\n")
            digest.update(name.encode() + b"\0" + code)
    return digest.hexdigest()
