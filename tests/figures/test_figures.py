"""Borders against their closed forms, and what a reader downloads."""

import io
import json
import re
from xml.etree import ElementTree

import numpy as np
import pandas as pd
import pytest
from figures.gallery import gallery
from firms import ROOT
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy import stats

import fxcore as fx
from fxbook.display import Slider
from fxbook.figures import charts, core, correlation, export, moving, multiperiod, page, recourse, style
from fxbook.figures.colours import INK
from fxbook.figures.marks import Area, Axis, Dot, Line, points

RATE = fx.Lognormal(1, 0.35)
HOME, EXPORT = (
    {"price": 100, "transport": 20},
    {"name": "export", "price": 200, "transport": 130, "rate": RATE},
)
CORE = fx.Core(cost=60, markets=[HOME | {"demand": 60}, EXPORT | {"demand": 100}])
LATE = fx.DemandLate(
    cost=60, markets=[HOME | {"demand": fx.Gamma(60, 15)}, EXPORT | {"demand": fx.Gamma(100, 25)}]
)


def size(area):
    """By the shoelace formula."""
    return sum(abs(x @ np.roll(y, 1) - y @ np.roll(x, 1)) / 2 for x, y in (ring.T for ring in area.outlines))


def areas_of(panel):
    return [mark for mark in panel.shown if isinstance(mark, Area)]


def regions(model):
    panel = recourse.region_map(model, with_best=False)
    return panel.y.high, {area.label[:2]: area for area in areas_of(panel)}


def downloaded(figure):
    return pd.read_csv(io.BytesIO(export.csv(figure)))


def test_figure_2_has_the_areas_that_geometry_gives():
    areas = areas_of(core.allocation_map(CORE))
    # The markets pay above 0.2 and 0.65, and swap places on a line of slope one half.
    wedge = 1.8 * 0.9 / 2
    assert list(map(size, areas)) == approx(
        [0.13, 1.8 * 0.65, 0.2 * 1.35, wedge, 1.8 * 1.35 - wedge], abs=2e-3
    )


@pytest.mark.parametrize("count", [1, 2])
def test_sample_paths_account_for_all_that_is_made(count):
    markets = CORE.markets[-count:]
    firm = fx.Multiperiod(cost=20, markets=markets, periods=30, holding=25, disposal=True)
    run = firm.simulate(2)
    bars = multiperiod.sample_paths(firm, run, paths=1).axes[1].containers
    units = {bar.get_label(): bar.datavalues for bar in bars}
    assert list(units) == ["Sold at home", "Exported", "Kept", "Thrown away"][2 - count :]
    assert units["Thrown away"].any() and sum(units.values()) == approx(run.production[0])
    with pytest.raises(fx.InputError, match="paths: must be a whole number from 1 to 2"):
        multiperiod.sample_paths(firm, run, paths=3)
    with pytest.raises(fx.InputError, match="simulation: has other markets or periods"):
        multiperiod.sample_paths(firm.replace(periods=3), run)


def test_figure_3_has_the_border_of_equation_19():
    _, areas = regions(LATE)
    rate, stock = areas["B1"].outlines[0].T
    curved = (rate > 0.66) & (stock > 1)
    assert curved.sum() > 10
    assert rate[curved] == approx(
        (210 - 100 * stats.gamma(16, scale=3.75).cdf(stock[curved])) / 200, abs=1e-3
    )


@pytest.mark.parametrize("free", [["export"], ["market 1"], ["export", "market 1"]])
def test_figure_3_keeps_its_scale_when_transport_is_free(free):
    model = LATE
    for name in free:
        model = model.with_market(name, transport=0)
    top, areas = regions(model)
    assert model.solve().production < top < 350
    assert max(map(size, areas.values())) < 0.8 * 2 * top
    assert "B2" not in areas and ("A1" in areas) == ("export" not in free)


@pytest.mark.parametrize("rho", [-0.9, 0, 0.6])
def test_the_ellipse_has_its_area(rho):
    markets = [HOME | {"demand": 1, "rate": {"mean": 1, "sd": sd}} for sd in (0.2, 0.1)]
    model = fx.Core(cost=60, markets=markets, joint="ellipse", correlation=rho)
    halves = areas_of(correlation.ellipse_panel(model))
    assert list(map(size, halves)) == approx([np.pi * 40 * 20 * np.sqrt(1 - rho**2) / 2] * 2, rel=5e-3)


def test_the_shaded_part_of_the_staircase_is_the_profit():
    scene = moving.staircase(CORE)
    for cost, sd in ((40, 0.1), (60, 0.35), (85, 0.5)):
        plan = CORE.with_market("export", rate=fx.Lognormal(1, sd)).replace(cost=cost).solve()
        assert size(scene.frame(cost, sd).panel.marks[0]) == approx(plan.expected_profit)


@pytest.mark.parametrize(("rho", "sd", "ends"), [(-1, 0.2, [40, 100, 120, 60]), (0.5, 0, [80, 60, 80, 100])])
def test_an_ellipse_with_no_inside_is_drawn_as_a_segment(rho, sd, ends):
    markets = [HOME | {"demand": 1, "rate": {"mean": 1, "sd": each}} for each in (sd, 0.1)]
    model = fx.Core(cost=60, markets=markets, joint="ellipse", correlation=rho)
    segment = correlation.ellipse_panel(model).marks[0]
    assert np.column_stack([segment.x, segment.y]).ravel() == approx(ends)


def test_a_frame_is_found_by_its_sliders_positions():
    scene = moving.rate_across_figure_2(CORE)
    rates, stocks = (slider["shown"] for slider in page.for_the_page(scene)["sliders"])
    for rate, sent in (("0.64", ["60", "0", "40"]), ("0.66", ["60", "40", "0"]), ("1.06", ["0", "100", "0"])):
        frame = page.frame_for_the_page(scene, [rates.index(rate), stocks.index("100")])
        assert [readout["text"] for readout in frame["readouts"][:3]] == sent


def test_figure_2_has_its_vertical_line_wherever_the_sliders_are():
    scene = moving.rate_across_figure_2(CORE)
    for positions in ([0, 0], [-1, -1]):
        paths = {
            mark["label"]: mark.get("path") for mark in page.frame_for_the_page(scene, positions)["marks"]
        }
        assert paths["e₁ = 1"] == "M500 1000l0-1000"


def test_figure_4_keeps_its_regions_as_the_markets_grow():
    def grown(size):
        curve = {"curve": fx.curve_through("linear", 100, size, 2), "transport": 20}
        return fx.PriceLate(cost=30, markets=[curve, curve | {"rate": RATE}])

    scene = moving.figure_3_into_4(grown, Slider("Size", (10, 1000), 0), stills=[10, 1000])
    for size, still in zip((10, 1000), scene.still.chart.panels, strict=True):
        moved = scene.frame(size).panel
        assert moved.axes == still.axes
        assert {"A2", "B2"} <= {area.label[:2] for area in areas_of(moved)}


def test_the_axis_of_profit_follows_a_frame_that_outgrows_it():
    cost, demand = Slider.around("c", 60, 30, 120, 4), Slider("Demand", (100, 900, 200), 0)
    scene = moving.profit_and_policy(
        lambda c, d: CORE.with_market("export", demand=d).replace(cost=c), cost, demand
    )
    usual, large, alike = (scene.frame(60, d).panel for d in demand.values)
    best = next(mark for mark in large.marks if isinstance(mark, Line))
    assert usual.y == alike.y and usual.y.high < max(best.y) < large.y.high


@pytest.mark.parametrize("firm", [{}, {"money": 3e8}, {"cost": 900}])
def test_no_slider_takes_a_dot_out_of_its_picture(firm):
    scenes = ("rate_across_figure_2", "staircase", "point_across_figure_3", "profit_and_policy")
    for scene in (gallery(**firm)[name]() for name in scenes):
        for first, second in ((0, 0), (0, -1), (-1, 0), (-1, -1)):
            panel = scene.frame(scene.sliders[0].values[first], scene.sliders[1].values[second]).panel
            (dot,) = (mark for mark in panel.marks if isinstance(mark, Dot))
            assert all(
                axis.low <= at <= axis.high for axis, at in zip(panel.axes, points(dot)[0], strict=True)
            )


def test_a_scene_draws_its_still_only_when_asked_and_only_once(monkeypatch):
    drawings = []
    monkeypatch.setattr("fxbook.figures.drawing.draw", lambda chart: drawings.append(chart) or chart)
    scene = moving.staircase(CORE)
    page.for_the_page(scene)
    assert not drawings
    assert scene.still is scene.still and len(drawings) == 1


@pytest.mark.parametrize(
    ("values", "limits"),
    [
        ([0, 0], (-0.05, 1)),
        ([200, 200 + 1e-5], (190, 210)),
        ([np.nan, 10, 30, np.inf], (9, 31)),
        ([], (-0.05, 1)),
    ],
)
def test_an_axis_is_fitted_to_level_or_broken_lines(values, limits):
    assert Axis().fitted(np.array(values, float)).limits == approx(limits)


def test_a_line_breaks_on_the_page_where_it_has_no_value():
    figure = charts.lines(range(6), "x", {"y": {"a": [0, 1, np.nan, 1, 0, np.inf]}})
    (line,) = json.loads(json.dumps(page.for_the_page(figure.chart), allow_nan=False))["marks"]
    assert line["path"] == "M45 955l182-910M591 45l182 910"


def test_a_line_needs_a_height_for_each_place():
    with pytest.raises(ValueError, match="'a' has 1 heights for 2"):
        charts.lines([1, 2], "x", {"y": {"a": [1]}})


@given(st.floats(1e-4, 1e7), st.floats(0, 3), st.integers(5, 200))
def test_a_slider_has_about_so_many_steps_and_starts_at_the_firms_value(scale, own, count):
    slider = Slider.around("x", own * scale, 0.5 * scale, 2 * scale, count)
    assert slider.own == own * scale and list(slider.values) == sorted(set(slider.values))
    assert count / 2 <= len(slider.values) <= 2 * count


def test_the_data_of_lines_and_bars():
    lines = downloaded(charts.lines([1, 2], "Cost", {"Profit": {"Zürich": [5, 3], "=1+1": [0.5, np.inf]}}))
    assert lines.series.tolist() == ["Zürich", "Zürich", "'=1+1", "'=1+1"]
    assert lines.y.tolist() == approx([5, 3, 0.5, np.nan], nan_ok=True)
    assert {*lines.x_axis, *lines.y_axis} == {"Cost", "Profit"}
    bars = downloaded(charts.bars({"Early": 10, "Late": -4}, "Profit"))
    assert list(zip(bars.y, bars.x, strict=True)) == [("Early", 10), ("Late", -4)]


def test_the_data_of_the_policy_map():
    calm = downloaded(core.policy_map(CORE)).iloc[0]
    assert calm.tolist()[:4] == [0, 70, 70, 80]  # with no risk, the two margins


def test_a_picture_is_vector_and_the_same_each_time():
    first, second = (export.svg(core.allocation_rule(CORE)) for _ in range(2))
    assert first == second and "<image" not in first and "Market 1 only</text>" in first


def test_dark_colours_leave_a_readers_text_alone():
    label = '<b style="fill: #ffffff"> & $x$'
    light = export.svg(charts.bars({label: 1}, "Profit"))
    dark = export.dark_svg(light)
    assert label in ElementTree.fromstring(dark).itertext()
    assert re.search(r'style="fill: (#\w+)"', dark)[1] == "#121212"
    assert export.dark(INK) == "#dfdfdf"


def test_a_phone_gets_stacked_panels_unless_the_figure_was_edited():
    figure = charts.lines([1, 2], "x", {"y": {"a": [1, 2]}, "z": {"a": [2, 1]}})
    narrow = style.for_a_phone(figure)
    assert narrow.get_figwidth() < 4 and narrow.axes[0].get_gridspec().get_geometry() == (2, 1)
    figure.axes[0].set_title("Mine")
    assert style.for_a_phone(figure) is figure


@pytest.mark.parametrize("draw", [core.allocation_rule, core.policy_map, core.profit_against_production])
def test_a_figure_of_two_markets_refuses_one(draw):
    with pytest.raises(fx.InputError, match="needs two"):
        draw(CORE.replace(markets=CORE.markets[:1]))


def test_the_example_in_the_manual(tmp_path, monkeypatch):
    manual = (ROOT / "docs/figures.md").read_text(encoding="utf-8")
    monkeypatch.chdir(tmp_path)
    exec(re.search(r"(?s)```python\n(.*?)```", manual)[1], {})
    assert "My firm" in (tmp_path / "policy-map.svg").read_text(encoding="utf-8")
    assert len(pd.read_csv(tmp_path / "policy-map.csv")) > 100
