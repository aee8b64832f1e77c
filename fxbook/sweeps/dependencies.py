"""The files that a notebook's results may depend on, as far as its code shows."""

import hashlib
import os
import re
from pathlib import Path

from fxbook.files.sources import PACKAGES

_IMPORTED = re.compile(r"(?m)^\s*(?:from|import)\s+(\w+)")
_QUOTED = r"""["']([^"'\n]{1,200})["']"""
_WRITTEN = re.compile(
    rf"""{_QUOTED}(?:, *(?:mode=)?["'][wax]|\)\.write_)|(?:\.to_\w+|save\w*|write\w*)\({_QUOTED}"""
)
_FILE_NAME = re.compile(r"[^{}*]*\w\.[A-Za-z]\w{0,7}")


def names_of_files(folder: Path, code: str, values: list[str]) -> set[str]:
    """Local modules that the code imports, and files that it or a parameter names, except those it writes."""
    written = {name for pair in _WRITTEN.findall(code) for name in pair}
    names = set(filter(_FILE_NAME.fullmatch, [*re.findall(_QUOTED, code), *values])) - written
    for module in set(_IMPORTED.findall(code)) - set(PACKAGES):
        sources = [*folder.glob(f"{module}.py"), *folder.glob(f"{module}/**/*.py")]
        names.update(source.relative_to(folder).as_posix() for source in sources)
    return names


def file_digests(folder: Path, code: str, values: list[str]) -> dict[str, str]:
    names = names_of_files(folder, code, values)
    return {
        f"the file {name}": _digest(folder / name) for name in sorted(names) if os.path.isfile(folder / name)
    }


def _digest(path: Path) -> str:
    with open(path, "rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()
