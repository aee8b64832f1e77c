"""The worked case agrees with its example file and with plain arithmetic, and takes a reader's own rates."""

import nbformat
import numpy as np
import pytest
import yaml
from firms import ROOT
from pytest import approx

import fxcore as fx


def visible_cells(**parameters):
    """The names that the chapter's visible cells define, with some parameters changed."""
    names = {}
    for cell in nbformat.read(ROOT / "chapters/worked-case.ipynb", 4).cells:
        tags = set(cell.metadata.get("tags", []))
        if cell.cell_type == "code" and not tags & {"hide-input", "remove-input"}:
            exec(cell.source, names)
        if "parameters" in tags:
            names |= parameters
    return names


@pytest.mark.slow
def test_the_example_is_the_chapters_firm_and_its_plan_is_the_best():
    case = visible_cells()
    example = yaml.safe_load((ROOT / "examples/worked-case.yaml").read_text(encoding="utf-8"))
    assert case["scenario"] == example

    fitted, (first, second) = case["fitted"], example["markets"]
    dollar, euro = (spot * row / row.mean() for spot, row in zip(fitted.spots, fitted.ratios, strict=True))
    m1, m2 = first["price"] * dollar - first["transport"], second["price"] * euro - second["transport"]
    profits = {
        4000: 4000 * np.maximum(m1, m2).mean(),
        6000: 4000 * np.maximum(m1, m2).mean() + 2000 * m1.mean(),
        10000: 6000 * m1.mean() + 4000 * m2.mean(),
    }
    best = max((earned - example["cost"] * made, made) for made, earned in profits.items())
    assert (case["plan"].expected_profit, case["plan"].production) == approx(best)


def test_a_readers_own_file_and_a_home_market(tmp_path):
    # Pesos per dollar alternate between 4,000 and 5,000, and end at 5,000.
    path = tmp_path / "mine.csv"
    rows = [f"{2015 + n // 12}-{n % 12 + 1:02},{4000 + 1000 * (n % 2)}\n" for n in range(1, 60)]
    path.write_text("".join(rows), encoding="utf-8")
    own = {"home": "COP", "file1": str(path), "quote1": "COP per USD", "horizon": "1m"}
    firm = {"c": 4900, "r1": 1, "t1": 0, "d1": 10, "currency2": "COP", "r2": 5000, "t2": 0, "d2": 10}
    case = visible_cells(**own, **firm)
    strong = 5000 * 1.25 / ((1.25 + 0.8) / 2)
    assert case["plan"].production == 10
    assert case["plan"].expected_profit == approx(10 * ((strong + 5000) / 2 - 4900))
    assert fx.solve(case["scenario"]).expected_profit == approx(case["plan"].expected_profit)

    with pytest.raises(fx.InputError, match="holds USD, but its market uses BRL"):
        visible_cells(**own, **firm, currency1="BRL")
