"""``--parameters FILE`` and ``--set NAME=VALUE``, for the commands that rerun a chapter."""

import argparse
from typing import Any

from fxbook.cli.console import settings
from fxcore.errors import InputError, within


def add_value_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--parameters", metavar="FILE", help="YAML with a line for each value, as in 'c: 80'")
    parser.add_argument(
        "--set",
        action="append",
        default=[],
        metavar="NAME=VALUE",
        help="a value, which takes the place of the file's; may be repeated",
    )


def given_values(arguments: argparse.Namespace, *, for_scenario: bool = False) -> dict[str, Any]:
    """Numbers stay text, until the parameter that takes them says what it is."""
    from fxbook.scenario.document import read_document

    filed = {} if arguments.parameters is None else read_document(arguments.parameters)
    if not isinstance(filed, dict):
        raise InputError(arguments.parameters, "must hold 'name: value' lines, as in 'c: 80'")
    filed = {name: None if value == "null" else value for name, value in filed.items()}
    return filed | set_values(arguments.set, for_scenario=for_scenario)


def set_values(words: list[str], *, for_scenario: bool) -> dict[str, Any]:
    """A scenario's values are YAML. A notebook's are text as typed, but for lists and mappings."""
    from fxbook.scenario.document import parse

    values = {}
    for name, text in settings("--set", words).items():
        if not for_scenario:
            is_yaml = text.startswith(("[", "{"))
        else:  # a title may well hold a colon or a #
            is_yaml = name.lower() != "title" or text.startswith(("'", '"'))
        with within(name):
            values[name] = parse(text) if is_yaml else text
    return values
