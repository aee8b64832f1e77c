"""Every figure in a brief is what the stated ``--set`` gives when it is solved afresh, whatever the firm."""

import json
import shlex
from functools import cache

import numpy as np
import pytest
from bs4 import BeautifulSoup
from pytest import approx
from random_scenarios import random_scenario

import fxcore as fx
from fxbook.cli.values import set_values
from fxbook.reports.brief.facts import facts_of
from fxbook.reports.brief.firm import Route
from fxbook.reports.brief.page import written
from fxbook.reports.frame import Frame
from fxbook.scenario.build import MODELS
from fxbook.scenario.changes import changed

QUICK = ("core", "multiperiod", "demand-early", "network")
# Some random price setters take seconds for each solve, so these two have the seed of a quicker firm.
SEEDS = dict.fromkeys(QUICK, range(4)) | {"price-early-demand-early": [4], "price-late-demand-late": [4]}
FIRMS = [(model, seed) for model in MODELS for seed in SEEDS.get(model, [0])]
pytestmark = [
    pytest.mark.slow,
    pytest.mark.filterwarnings("ignore::UserWarning"),
    pytest.mark.parametrize(
        ("model", "seed"), [pytest.param(*firm, marks=pytest.mark.xdist_group(str(firm))) for firm in FIRMS]
    ),
]


@cache
def facts(model, seed):
    return facts_of(random_scenario(model, seed), {})


@cache
def _afresh(model, seed, changes):
    try:
        firm = fx.load(random_scenario(model, seed), json.loads(changes))
        return firm.solve(assess=False) if model == "network" else firm.solve()
    except fx.InputError:
        return None


def afresh(model, seed, changes):
    return _afresh(model, seed, json.dumps(changes))


def amounts(plan):
    if plan.model != "network":
        return np.array([plan.production])
    return np.array(
        list((plan.capacity if plan.timing == "after-capacity" else plan.plant_production).values())
    )


def test_each_printed_option_gives_the_printed_change_in_profit(model, seed):
    page = BeautifulSoup(written(facts(model, seed), Frame("firm.yaml", "fxcore")), "html.parser")
    base = afresh(model, seed, {}).expected_profit
    assert page.h1.text == f"A {model} firm" and len(page.select(".every tbody")) >= 5
    for row in page.select(".every tbody"):
        printed, words = (
            row.select("td")[4].text.replace("−", "-").replace(",", ""),
            shlex.split(row.code.text),
        )
        plan = afresh(model, seed, set_values(words[1::2], for_scenario=True))
        if plan is None:
            assert printed == "no figure"
        else:
            rounding = max(abs(base), facts(model, seed).sensitivities[0].effect / 10) / 2000
            assert float(printed.removeprefix("about ")) == approx(
                plan.expected_profit - base, abs=rounding * 1.01
            ), words


def test_each_limit_is_the_plan_at_that_value(model, seed):
    base = amounts(afresh(model, seed, {}))
    found = facts(model, seed)
    for each in found.sensitivities if found.firm.is_quick else found.chief_inputs[:2]:
        down = afresh(model, seed, each.nudges[0].changes)
        gain = (
            None if down is None else approx(down.expected_profit - found.firm.plan.expected_profit, abs=0.01)
        )
        assert each.nudges[0].replanned == gain
        for limit in each.limits:
            then = amounts(afresh(model, seed, each.input.changes(limit.value)))
            moved = np.abs(then - base).sum() / base.sum() if base.any() else then.sum()
            if limit.amounts:
                assert list(limit.amounts.values()) == approx(then, rel=1e-3, abs=1e-6) and moved > 0.0499
            else:
                assert moved < 0.0501


def test_every_number_in_the_file_is_tried_or_is_said_not_to_be(model, seed):
    def leaves(node, key=""):
        if isinstance(node, dict | list):
            for name, inner in node.items() if isinstance(node, dict) else enumerate(node):
                yield from leaves(inner, f"{key}.{name}")
        elif not isinstance(node, str | bool) and node:
            yield key, node

    scenario = random_scenario(model, seed)
    untouched = dict(leaves(scenario))
    for each in facts(model, seed).sensitivities:
        moved = scenario
        for key, value in each.nudges[1].changes.items():
            moved = changed(moved, key, value)
        after = dict(leaves(moved))
        untouched = {key: value for key, value in untouched.items() if after.get(key) == value}
    excused = (
        "probabilities",
        "transitions",
        "beta",
        "shock.mean",
        "shock.values",
        "periods",
        "risk",
        "count",
        "spot",
    )
    assert [key for key in untouched if not any(word in key for word in excused)] == []


def test_a_committed_plan_earns_its_own_profit_and_never_beats_planning_afresh(model, seed):
    found = facts(model, seed)
    assert found.firm.profit_in(found.firm.model) == approx(
        found.firm.plan.expected_profit, rel=1e-6, abs=1e-6
    )
    # A cautious plan does not aim at expected profit alone, and a signed forward keeps its price.
    if not (found.carefree or found.firm.forwards):
        pairs = [nudge[1:] for each in found.sensitivities for nudge in each.nudges if None not in nudge]
        assert all(committed <= replanned + 0.01 for replanned, committed in pairs)


def test_the_rule_gives_the_best_shipments(model, seed):
    found = facts(model, seed)
    firm, rule = found.firm, found.rule
    usual = {
        name: law.quantile(0.5) if hasattr(law, "states") else law.mean for name, law in firm.rates.items()
    }
    for name in firm.uncertain if rule else ():
        law = firm.rates[name]
        for rate in getattr(law, "states", np.linspace(*law.quantile([0.001, 0.999]), 12) + 1e-4):
            best, market = firm.outcome(usual | {name: rate}).shipments, Route("", name)
            if rule.openings is not None:
                opening = rule.openings.get(name, 0)
                if opening is None or abs(rate - opening) > 1e-3:
                    assert bool(best[market]) == (opening is not None and rate > opening)
            elif rule.margins:
                earned = {
                    m.name: m.price * (usual | {name: rate})[m.name] - m.transport for m in rule.margins
                }
                rest = firm.committed - firm.bounds[0]
                for each in sorted(firm.settled.markets, key=lambda each: -earned.get(each.name, 0)):
                    extra = min(rest, max(each.mean_demand, 0) - each.minimum_sales) * (
                        earned.get(each.name, 0) > 0
                    )
                    assert best[Route("", each.name)] == approx(each.minimum_sales + extra, abs=1e-6)
                    rest -= extra
            elif rule.steps.complete:
                bands = [band for band in rule.steps.bands if band.name == name]
                passed = [band for band in bands if (rate > band.start if band.rises else rate < band.start)]
                if all(abs(rate - band.start) > 1e-3 for band in bands) or hasattr(law, "states"):
                    assert best == approx(
                        rule.steps.usual.shipments | (passed[-1].shipments if passed else {}), abs=1e-3
                    )


def test_the_plans_for_no_trend_and_no_caution_are_those_of_their_options(model, seed):
    found = facts(model, seed)
    assert bool(found.trend) == any(each.drift_kept for each in found.firm.plan.assumptions or ())
    if found.trend:
        plan = afresh(model, seed, found.trend.changes)
        assert not any(each.drift_kept for each in plan.assumptions)
        assert found.trend.profits[1][1] == approx(plan.expected_profit, rel=1e-6, abs=1e-6)
    if found.carefree:
        assert found.carefree.plan.cvar == approx(afresh(model, seed, {"risk.weight": 0}).cvar)
