"""Programs written for a release still run, and what it stored still opens. record.py wrote the folders here."""

import json
from pathlib import Path

import pytest
from firms import CASES, ROOT
from pytest import approx
from release import record

import fxcore as fx
from fxcore.sweeps.plan import plan_sweep

RELEASES = sorted(path.parent for path in Path(__file__).parent.glob("*/names.json"))


def promises(part):
    return [
        pytest.param(release, key, value, id=f"{release.name}-{key}")
        for release in RELEASES
        for key, value in json.loads((release / f"{part}.json").read_text(encoding="utf-8")).items()
    ]


@pytest.mark.parametrize(("release", "path", "was"), promises("names"))
def test_a_public_name_takes_the_same_arguments(release, path, was):
    now = record.describe(path)
    assert set(was.get("fields", [])) <= set(now.get("fields", []))
    old, new = was.get("arguments", []), now.get("arguments", [])
    positional = [argument for argument in old if argument[1].startswith("POSITIONAL")]
    assert new[: len(positional)] == positional
    assert all(argument in new for argument in old)
    assert all(default is not None for name, kind, default in new if [name, kind, default] not in old)


@pytest.mark.parametrize(("release", "command", "flags"), promises("flags"))
def test_a_command_takes_the_same_flags(release, command, flags):
    assert set(flags) <= set(record.flags(command))


@pytest.mark.parametrize(("release", "name", "parameters"), promises("parameters"))
def test_a_chapter_keeps_its_parameters(release, name, parameters):
    assert set(parameters) <= set(record.parameters(ROOT / "chapters" / name))


@pytest.mark.parametrize(("release", "name", "was"), promises("plans"))
def test_an_example_gives_the_same_plan(release, name, was):
    now = fx.solve(release / "examples" / name).to_dict()
    assert now["expected_profit"] == approx(was["expected_profit"], rel=1e-9)
    for field, value in was.items():
        # Profit is level at its peak, so a search places the peak less exactly than it measures it.
        assert now[field] == value or now[field] == approx(value, rel=1e-4), field


@pytest.mark.parametrize(("release", "name", "profit"), promises("profits"))
def test_a_reference_case_gives_the_same_profit(release, name, profit):
    assert fx.solve(CASES[name]["scenario"]).expected_profit == approx(profit, rel=1e-9)


@pytest.mark.parametrize(("release", "name", "was"), promises("tables"))
def test_a_sweep_folder_opens_whole(release, name, was):
    assert record.table(release / "sweeps" / name) == was


@pytest.mark.parametrize("path", [path for release in RELEASES for path in release.glob("examples/sweeps/*")])
def test_a_sweep_file_is_still_understood(path):
    points = {"core-chapter": 3, "policy-map": 56 * 61, "tornado": 13}
    assert len(plan_sweep(path, None, None, False, None).grid) == points[path.stem]
