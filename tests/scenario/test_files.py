import json

import pytest
import yaml
from firms import ROOT
from pytest import approx

import fxcore as fx

CLEAN = (ROOT / "examples/core.yaml").read_text(encoding="utf-8")
PROFIT = 1769.98283


@pytest.fixture
def saved(tmp_path):
    def save(text, encoding="utf-8"):
        path = tmp_path / "scenario.yaml"
        path.write_bytes(text.encode(encoding))
        return path

    return save


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
def test_any_encoding(saved, encoding, newline):
    firm = fx.load(saved(CLEAN.replace("export", "Zürich €").replace("\n", newline), encoding))
    assert (firm.markets[1].name, firm.solve().expected_profit) == ("Zürich €", approx(PROFIT))


@pytest.mark.parametrize(
    "text",
    [
        CLEAN.upper(),
        CLEAN.replace("0.3", "3e-1").replace("85", '"85"').replace("demand: 80", "demand: 080"),
        CLEAN.replace("model: core", "model: 3.1"),
        CLEAN.replace(": ", ":\u00a0"),
        f"---\n{CLEAN}---\n",
        CLEAN.replace("- {name: home", "- &a {name: home").replace("    price: 100 ", "    <<: *a "),
        json.dumps(yaml.safe_load(CLEAN), indent="\t"),
    ],
)
def test_as_people_type_it(saved, text):
    assert fx.solve(saved(text)).expected_profit == approx(PROFIT)


@pytest.mark.parametrize("name", ["NO", "null", "007", "1e3", "2024-01-01", "U.S."])
def test_names_stay_text(saved, name):
    firm = fx.load(saved(CLEAN.replace("export", name)), {f"markets.{name}.demand": 5})
    assert (firm.markets[1].name, firm.markets[1].demand.mean) == (name, 5)


LOGNORMAL = "{dist: lognormal, mean: 1.0, sd: 0.3}"
BOMB = "a0: &a0 [1,1,1,1,1,1,1,1,1]\n" + "".join(f"a{i + 1}: &a{i + 1} [{f'*a{i},' * 9}]\n" for i in range(9))
REFUSED = [
    (
        CLEAN.replace("transport: 10", "transprot: 10"),
        "markets.export.transprot: unknown key. Did you mean 'transport'",
    ),
    (CLEAN.replace("model:", "modle:"), "modle: unknown key. Did you mean 'model'"),
    (CLEAN.replace("model: core", "model: cor"), "Did you mean 'core'"),
    (CLEAN.replace("sd:", "std:"), "markets.export.rate.std: unknown key"),
    (CLEAN + "cost: 3\n", "line 11: 'cost' is given twice"),
    (CLEAN + "Cost: 3\n", "cost: is given twice"),
    ('{"model": "core", "cost": 1, "cost": 2}', "cost: is given twice"),
    (CLEAN.replace("85", ".nan"), "cost: must be a number"),
    (CLEAN.replace("85", "NaN"), "cost: must be a finite number, not NaN"),
    (CLEAN.replace("85", "8,5"), "cost: must be a number, not '8,5'; write it with a decimal point"),
    (CLEAN.replace("85", "true"), "cost: must be a number"),
    (CLEAN.replace("85", ""), "cost: has no value"),
    (CLEAN.replace("demand: 100", "demand: 1,000"), "line 5: '000' stands alone after a comma"),
    (CLEAN.replace("demand: 80", "demand: -80"), "markets.export.demand: must not be negative"),
    (
        CLEAN.replace("demand: 80", f"demand: {LOGNORMAL}"),
        "markets.export.demand: must be a number in this model",
    ),
    (CLEAN.replace("    demand: 80\n", ""), "markets.export.demand: is missing"),
    (
        CLEAN.replace(LOGNORMAL, "{dist: discrete, values: [1, 2], probabilities: [0.5, 0.6]}"),
        "must sum to 1, not 1.1",
    ),
    (
        CLEAN.replace(LOGNORMAL, "{dist: uniform, low: -1, high: 2}"),
        "export.rate: an exchange rate cannot be negative",
    ),
    (CLEAN.replace(LOGNORMAL, "{mean: 1, sd: 0.3}"), "markets.export.rate.dist: is missing"),
    (CLEAN.replace("lognormal", "normal"), "export.rate: an exchange rate cannot be negative"),
    (CLEAN + "correlation: 1.01\n", "correlation: must be between -1 and 1"),
    (CLEAN + "joint: ellipse\n", "joint: with 'ellipse', give each rate as"),
    (CLEAN.replace("export", "Home"), "two are named"),
    (CLEAN.replace("sd: 0.3}", "sd: 0.3"), "line 11"),
    (CLEAN.replace("85", "!!python/object/apply:os.getcwd []"), "line 3: the tag"),
    (CLEAN + "---\n" + CLEAN, "a second document"),
    (CLEAN.replace("    ", "\t"), "indent with spaces, not tabs"),
    ("", "is empty"),
    ("- 1", "must hold 'key: value' lines"),
    ("#" * 2_000_001, "larger than the limit of 2 MB"),
    ("a: " + "[" * 5000, "more than 20 levels"),
    ('{"a": ' + "[" * 100_000, "more than 20 levels"),
    ("a: &a [*a]", "must come after the whole of its anchor"),
    ("a: &a 1\nb: [" + "*a, " * 101 + "]", "more than 100 aliases"),
    (BOMB, "more than 500,000 entries"),
    ("PK\x03\x04\0 and the rest of a workbook", "not a text file"),
]


@pytest.mark.parametrize(("text", "message"), REFUSED, ids=[message for _, message in REFUSED])
def test_refused_by_name_from_python_and_the_command_line(saved, command, text, message):
    with pytest.raises(fx.InputError) as caught:
        fx.load(saved(text))
    assert message in str(caught.value)
    assert command("solve", saved(text)) == (2, "", f"fxcore: {caught.value}\n")


def test_a_change_does_not_leak_through_an_alias(saved):
    text = "model: core\ncost: 1\nmarkets:\n- {price: 1, demand: 1, rate: &r RATE}\n- {price: 1, demand: 1, rate: *r}"
    firm = fx.load(saved(text.replace("RATE", LOGNORMAL)), {"markets.2.rate.sd": 0.1})
    assert [market.rate.sd for market in firm.markets] == [0.3, 0.1]
