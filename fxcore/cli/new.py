"""``fxcore new``: a copy of the book to edit."""

import argparse
import shlex
from pathlib import Path
from typing import Any

from fxcore.files.sources import copy_book


def add_to(commands: Any) -> argparse.ArgumentParser:
    parser = commands.add_parser("new", help="copy the book's sources into a folder of your own")
    parser.add_argument("folder", metavar="DIR", type=Path, help="a new or empty folder")
    return parser


def run(arguments: argparse.Namespace) -> int:
    copy_book(arguments.folder)
    folder = shlex.quote(str(arguments.folder))
    print(
        f"Copied the book. With fxcore's 'book' extra installed, build it with:\n  jupyter-book build {folder}"
    )
    return 0
