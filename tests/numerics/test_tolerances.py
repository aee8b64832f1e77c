"""A tolerance has a name and a reason, in one place."""

import ast
import re

import pytest
from firms import ROOT

from fxcore.numerics import tolerances

ROOMS = [
    path
    for room in ("models", "solvers", "laws", "curves", "network")
    for path in sorted(ROOT.glob(f"fxcore/{room}/*.py"))
]


@pytest.mark.parametrize("path", ROOMS, ids=lambda path: f"{path.parent.name}/{path.name}")
def test_no_bare_tolerance(path):
    nodes = ast.walk(ast.parse(path.read_text(encoding="utf-8")))
    numbers = [node for node in nodes if isinstance(node, ast.Constant) and isinstance(node.value, float)]
    assert [node.lineno for node in numbers if 0 < node.value < 0.01] == []


def test_every_tolerance_is_used():
    users = [path for path in ROOT.glob("fxcore/**/*.py") if path.name != "tolerances.py"]
    words = {word for path in users for word in re.findall(r"\w+", path.read_text(encoding="utf-8"))}
    assert {name for name in vars(tolerances) if name.isupper()} <= words
