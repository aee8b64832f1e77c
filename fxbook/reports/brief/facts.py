"""Every figure in a brief. Those about other inputs come from changing the scenario and solving it afresh."""

import warnings
from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

from fxbook.files.disk import Folder
from fxbook.reports.brief.firm import Deviation, Firm
from fxbook.reports.brief.inputs import Changes, inputs_of
from fxbook.reports.brief.network import Hedge, ManyPlants
from fxbook.reports.brief.one_plant import OnePlant
from fxbook.reports.brief.rule import Case, Rule, cases, rule
from fxbook.reports.brief.sensitivity import NUDGE, PLAN_TOLERANCE, Build, Sensitivity, sensitivities, shift
from fxbook.scenario.build import build, read
from fxbook.scenario.changes import changed, entry, item_key
from fxcore import checks
from fxcore.laws.discrete import Discrete
from fxcore.models.diagnostics import TREND_MATTERS
from fxcore.models.verdict import Verdict
from fxcore.network.model import Network
from fxcore.numerics import Array, Pair
from fxcore.results import number

_FIRST_PAGE_INPUTS = 5
_LARGE_TREND = 0.1  # of expected profit
_SAME_PROFIT = 1e-3  # a smaller difference would hardly show in a brief's figures
_STANDARD_ERRORS = 4  # a sample's mean is further off than this about once in 16,000


class Trend(NamedTuple):
    """The plan for a world with no trend, and how each plan fares in the other's world."""

    changes: Changes
    other: Firm
    profits: list[list[float]]  # expected: [with the trend, without][this plan, the other]
    tails: list[list[float]]  # the same for the mean of the worst outcomes, if the firm is cautious
    changes_the_plan: bool
    matters: bool


@dataclass(frozen=True)
class Facts:
    title: str | None
    firm: Firm
    verdict: Verdict | None  # a network has none
    warnings: list[str]
    deviations: list[Deviation]
    rule: Rule | None  # None, like the cases, if nothing is made
    cases: list[Case]
    profit: Discrete
    curve: Pair[Array] | None  # expected profit against the total committed
    trend: Trend | None
    carefree: Firm | None  # the same network, with no weight on risk
    hedges: list[Hedge]
    shortcut: Changes  # made to a large network for its curve and its sensitivities
    tried: Firm  # the firm after that shortcut
    sensitivities: list[Sensitivity]

    @property
    def chief_inputs(self) -> list[Sensitivity]:
        """Those that move profit most, the one that would change the plan soonest, and any that are in doubt."""
        nearest = min(self.sensitivities, key=lambda each: each.slack, default=None)
        return [
            each
            for rank, each in enumerate(self.sensitivities)
            if (rank < _FIRST_PAGE_INPUTS and each.effect)
            or (each is nearest and each.slack < 1)
            or each.is_in_doubt
        ]

    @property
    def money_size(self) -> float:
        """How large the brief's sums of money are, which settles how many decimals they get."""
        firm, effect = self.firm, max((each.effect for each in self.sensitivities), default=0.0)
        if firm.committed:
            return max(abs(firm.plan.expected_profit), effect / 10) or 1.0
        # A firm that makes nothing has no profit to go by, so go by what would be at stake if it made something.
        sums = [firm.plan.expected_profit, effect / NUDGE, *(each.loss for each in self.deviations)]
        if self.trend:
            sums += [profit for world in self.trend.profits for profit in world]
        if isinstance(firm, OnePlant):
            plans = (limit.amounts or {} for each in self.sensitivities for limit in each.limits)
            sums += [firm.plan.gain, *(firm.model.cost * sum(plan.values()) for plan in plans)]
        return max(map(abs, sums)) or 1.0


def facts_of(source: Path | Mapping[str, Any], changes: Mapping[str, Any]) -> Facts:
    """The facts about a scenario, after ``changes`` as ``fxcore solve --set`` takes them.

    Raises:
        InputError: If the scenario is refused, or has no best plan.
        ConvergenceError: If its own plan cannot be found.
    """
    scenario, folder = read(source)
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", UserWarning)
        firm = _firm(build(scenario, folder, changes), assess=True)
    scenario = _with(scenario, changes)
    vary = partial(_quietly_built, scenario, folder)
    shortcut = firm.fewer_scenarios() if isinstance(firm, ManyPlants) else {}
    tried, shorter = _firm(vary(shortcut)) if shortcut else firm, _with(scenario, shortcut)
    title, trend, profit = entry(scenario, "title"), _trend(firm, scenario, vary), firm.profit_law()
    from_reading = [str(each.message) for each in caught if each.category is UserWarning]
    return Facts(
        title=None if title is None else checks.text("title", title),
        firm=firm,
        verdict=firm.model.verdict() if isinstance(firm, OnePlant) else None,
        warnings=_warnings(from_reading, firm) + _doubts(firm, profit),
        deviations=[] if _is_cautious(firm) else firm.deviations(),  # its aim is not profit alone
        rule=rule(firm) if firm.committed else None,
        cases=cases(firm) if firm.committed else [],
        profit=profit,
        curve=tried.profit_curve() if tried.bounds[0] < tried.bounds[1] else None,
        trend=trend,
        carefree=_firm(vary({"risk.weight": 0})) if _is_cautious(firm) else None,
        hedges=list(firm.hedges()) if isinstance(firm, ManyPlants) else [],
        shortcut=shortcut,
        tried=tried,
        sensitivities=sensitivities(
            tried, partial(_quietly_built, shorter, folder), inputs_of(tried, shorter)
        ),
    )


def _firm(model: Any, assess: bool = False) -> Firm:
    return ManyPlants(model, assess) if isinstance(model, Network) else OnePlant(model)


def _is_cautious(firm: Firm) -> bool:
    return isinstance(firm, ManyPlants) and firm.risk.weight > 0


def _with(scenario: Any, changes: Mapping[str, Any]) -> Any:
    for key, value in changes.items():
        scenario = changed(scenario, key, value)
    return scenario


def _quietly_built(scenario: Any, folder: Folder, changes: Changes) -> Any:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", UserWarning)
        return build(scenario, folder, changes)


def _warnings(from_reading: list[str], firm: Firm) -> list[str]:
    """A history's warnings come twice: as it is read, and in the plan. The trend has a section of its own."""
    texts = {text.lower().rstrip("."): text.rstrip(".") for text in [*from_reading, *firm.plan.warnings]}
    return [text for text in texts.values() if not text.startswith(TREND_MATTERS)]


def _doubts(firm: Firm, profit: Discrete) -> list[str]:
    """Simulated outcomes must average to the expected profit, which was found another way."""
    if not isinstance(firm, OnePlant):
        return []
    expected = firm.plan.expected_profit
    luck = _STANDARD_ERRORS * profit.sd / firm.draws**0.5
    if abs(profit.mean - expected) <= max(luck, _SAME_PROFIT * abs(expected)):
        return []
    return [
        f"The simulated outcomes average {number(profit.mean)}, but expected profit is {number(expected)},"
        " so do not rely on what this brief says of the spread of profit"
    ]


def _trend(firm: Firm, scenario: Any, vary: Build) -> Trend | None:
    trending = [
        at for at, name in enumerate(firm.rates) if name in firm.histories and firm.histories[name].drift_kept
    ]
    if not trending:
        return None
    keys = (
        ["rates"]
        if isinstance(firm, ManyPlants)
        else [f"{item_key(scenario, 'markets', at)}.rate" for at in trending]
    )
    changes: Changes = {f"{key}.drift": False for key in keys}
    other, profit = _firm(vary(changes)), firm.plan.expected_profit
    # Before capacity is built, a plan's amounts are only averages of what it will decide later.
    waits = getattr(firm.model, "timing", "") == "before-capacity"
    changes_the_plan = (
        (not waits and shift(firm.amounts, other.amounts) >= PLAN_TOLERANCE)
        or shift(firm.forwards, other.forwards) >= PLAN_TOLERANCE
        or firm.prices.keys() != other.prices.keys()
        or any(abs(other.prices[name] / price - 1) >= PLAN_TOLERANCE for name, price in firm.prices.items())
    )
    both: list[Any] = [firm, other]
    profits = [[each.profit_in(world.model) for each in both] for world in both]
    tails = [[each.follow(world.model).cvar for each in both] for world in both] if _is_cautious(firm) else []
    matters = (
        changes_the_plan
        or max(abs(each - profit) for each in profits[1]) > _LARGE_TREND * abs(profit)
        or any(text.startswith(TREND_MATTERS) for text in firm.plan.warnings)
    )
    return Trend(changes, other, profits, tails, changes_the_plan, matters)
