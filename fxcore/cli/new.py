"""``fxcore new``: a copy of the book to edit."""

import argparse
import re
import shlex
import sys
from pathlib import Path

from fxcore.files.sources import copy_book


def add_to(commands: "argparse._SubParsersAction[argparse.ArgumentParser]") -> argparse.ArgumentParser:
    parser = commands.add_parser("new", help="copy the book's sources into a folder of your own")
    parser.add_argument("folder", metavar="DIR", type=Path, help="a new or empty folder")
    return parser


def run(arguments: argparse.Namespace) -> int:
    copy_book(arguments.folder)
    print("Copied the book. With fxcore's 'book' extra installed, build it with:")
    print(f"  jupyter-book build {_quoted(str(arguments.folder))}")
    return 0


def _quoted(word: str) -> str:
    """A word as this system's shell takes it. Windows' cmd knows only double quotes."""
    if sys.platform == "win32":
        return word if re.fullmatch(r"[\w.:\\-]+", word) else f'"{word}"'
    return shlex.quote(word)
