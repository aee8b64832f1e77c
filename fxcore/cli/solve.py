"""``fxcore solve``: one scenario file, one plan."""

import argparse
import json
from typing import Any

from fxcore.cli.console import settings
from fxcore.errors import InputError, within
from fxcore.network.model import Network
from fxcore.scenario.build import load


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
    parser.add_argument(
        "--plan",
        action="append",
        default=[],
        metavar="PLANT=UNITS",
        help="for a network: evaluate this production, or capacity, and not the best; may be repeated",
    )
    parser.add_argument("--csv", metavar="DIR", help="for a network: write its tables to this folder")
    parser.add_argument("--json", action="store_true", help="print one JSON object")
    return parser


def run(arguments: argparse.Namespace) -> int:
    from fxcore.scenario.document import parse

    changes = {}
    for key, text in settings("--set", arguments.set).items():
        with within(key):
            changes[key] = parse(text)
    model, proposal = load(arguments.file, changes), settings("--plan", arguments.plan)
    if (proposal or arguments.csv) and not isinstance(model, Network):
        raise InputError("--plan" if proposal else "--csv", "is for the network model only")
    if proposal:
        plan = model.evaluate(**{"capacity" if model.timing == "after-capacity" else "production": proposal})
    else:
        plan = model.solve()
    if arguments.csv:
        plan.to_csv(arguments.csv)
    print(json.dumps(plan.to_dict(), allow_nan=False) if arguments.json else plan)
    return 0
