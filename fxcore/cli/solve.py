"""``fxcore solve``: one scenario file, one plan."""

import argparse
import json
from typing import Any

from fxcore.errors import InputError, within
from fxcore.scenario.build import solve


def add_to(commands: Any) -> argparse.ArgumentParser:
    parser = commands.add_parser("solve", help="find the best plan for a scenario file")
    parser.add_argument("file", metavar="FILE", help="a scenario in YAML or JSON")
    parser.add_argument(
        "--set",
        action="append",
        default=[],
        metavar="KEY=VALUE",
        help="change an entry, as in cost=80 or markets.export.rate.sd=0.2; may be repeated",
    )
    parser.add_argument("--json", action="store_true", help="print one JSON object")
    return parser


def run(arguments: argparse.Namespace) -> int:
    from fxcore.scenario.document import parse

    changes = {}
    for key, text in settings("--set", arguments.set).items():
        with within(key):
            changes[key] = parse(text)
    plan = solve(arguments.file, changes)
    print(json.dumps(plan.to_dict(), allow_nan=False) if arguments.json else plan)
    return 0


def settings(option: str, words: list[str]) -> dict[str, str]:
    """Names and the text of their values, from ``KEY=VALUE`` words."""
    found: dict[str, str] = {}
    for word in words:
        key, equals, value = (part.strip() for part in word.partition("="))
        if not key or not equals:
            raise InputError(option, f"write KEY=VALUE, as in cost=80, not {word!r}")
        if key in found:
            raise InputError(key, "is set twice; keep one")
        found[key] = value
    return found
