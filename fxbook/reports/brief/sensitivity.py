"""Move one input at a time: how much does profit move, and when does the plan?"""

from collections.abc import Callable
from functools import cache, partial
from typing import Any, NamedTuple

from fxbook.reports.brief.firm import Amounts, Firm, round_step, rounded
from fxbook.reports.brief.inputs import Changes, Input
from fxbook.workers.outcome import Outcome
from fxbook.workers.pool import cores, in_workers
from fxcore.errors import ConvergenceError, InputError
from fxcore.numerics import tolerances
from fxcore.numerics.rounding import difference

NUDGE = 0.1  # the move of an input by which its effect on profit is judged
REACH = 0.5  # the furthest that an input is moved in search of a change of plan
PLAN_TOLERANCE = 0.05  # a plan has changed once production has moved by this share
# If solves are slow, limits are found less closely, and only inputs that matter are moved beyond a nudge.
_FINE, _ROUGH = 0.002, 0.01  # of an input's value
_MATTERS = 0.02  # of expected profit
_SECANT_STEPS = 3

Build = Callable[[Changes], Any]  # the firm's model, after changes to its scenario


class Nudge(NamedTuple):
    """Changes in expected profit. Each is None if the model does not allow it, or could not be solved."""

    changes: Changes
    replanned: float | None  # if the firm knows in time
    committed: float | None  # if the input moves after it has committed


class Limit(NamedTuple):
    """The nearest value found at which the plan has changed to ``amounts``, or else the furthest at which it held."""

    value: float
    amounts: Amounts | None = None


class Sensitivity(NamedTuple):
    input: Input
    nudges: list[Nudge]  # down, then up
    limits: list[Limit]  # the same

    @property
    def effect(self) -> float:
        return max(abs(change or 0.0) for nudge in self.nudges for change in nudge[1:])

    @property
    def losses(self) -> list[float | None]:
        """From the worse of the two nudges, if known in time and if not. None unless both nudges are possible."""
        (_, *down), (_, *up) = self.nudges
        return [None if None in pair else max(0.0, -min(pair)) for pair in zip(down, up, strict=True)]  # type: ignore[type-var, operator]

    @property
    def slack(self) -> float:
        """The least move found to change the plan, as a share of the input."""
        return min(
            (abs(limit.value / self.input.value - 1) for limit in self.limits if limit.amounts), default=1.0
        )


def shift(before: Amounts, after: Amounts) -> float:
    """How far the plants' amounts have moved in all, as a share of their first total."""
    moved, total = (
        sum(abs(after[plant] - units) for plant, units in before.items()),
        sum(map(abs, before.values())),
    )
    return moved / total + tolerances.SAME_QUANTITY if total else float(moved > 0)


def sensitivities(firm: Firm, build: Build, inputs: list[Input]) -> list[Sensitivity]:
    """Every input, with the largest effect on profit first. Slow solves are shared among the cores."""
    if firm.is_quick or cores() == 1:
        found = [_sensitivity(firm, build, each) for each in inputs]
    else:
        batches = ([task] for task in enumerate(inputs))
        outcomes = dict(in_workers(partial(_prepare_worker, firm, build), batches, len(inputs), cores()))
        for error in filter(None, (outcome.error for outcome in outcomes.values())):
            raise OSError(f"an input could not be tried: {error}")
        found = [Sensitivity(each, **outcomes[at].results) for at, each in enumerate(inputs)]
    return sorted(found, key=lambda each: -float(f"{each.effect:.6g}"))


def _prepare_worker(firm: Firm, build: Build) -> Callable[[Input], Outcome]:
    def run(moved: Input) -> Outcome:
        found = _sensitivity(firm, build, moved)
        return Outcome({"nudges": found.nudges, "limits": found.limits})

    return run


def _sensitivity(firm: Firm, build: Build, moved: Input) -> Sensitivity:
    def attempt(question: Callable[[Any], Any], value: float) -> Any:
        try:
            return question(build(moved.changes(value)))
        except (InputError, ConvergenceError):  # a demand below its minimum sales, say, or a negative rate
            return None

    def gain(profit: float | None) -> float | None:
        return (
            None
            if profit is None
            else difference(profit, firm.plan.expected_profit, tolerances.SAME_QUANTITY)
        )

    def by(move: float) -> float:
        return float(f"{moved.value * (1 + move):.6g}")

    best = cache(lambda value: attempt(firm.best_in, value) or (None, None))
    nudges = [
        Nudge(moved.changes(value), gain(best(value)[1]), gain(attempt(firm.profit_after, value)))
        for value in (by(-NUDGE), by(NUDGE))
    ]
    matters = Sensitivity(moved, nudges, []).effect >= _MATTERS * abs(firm.plan.expected_profit)
    moves = [NUDGE, REACH] if firm.is_quick or matters else [NUDGE]
    step = round_step(moved.value * (_FINE if firm.is_quick else _ROUGH))
    limits = [
        _limit(
            firm.amounts,
            lambda value: best(value)[0],
            [moved.value, *(by(sign * move) for move in moves)],
            step,
        )
        for sign in (-1, 1)
    ]
    return Sensitivity(moved, nudges, limits)


def _limit(plan: Amounts, best: Callable[[float], Amounts | None], values: list[float], step: float) -> Limit:
    """Go through ``values``, from today's, until the plan changes. Then close in on multiples of ``step``."""

    def excess(value: float) -> float:
        return shift(plan, plan if value == values[0] else best(value) or plan) - PLAN_TOLERANCE

    held = values[0]
    for changed in values[1:]:
        if best(changed) is None or excess(changed) >= 0:
            break
        held = changed
    if held == changed or best(changed) is None:
        return Limit(held)
    # A plan that moves smoothly is pinned down by a secant or two. One that jumps needs halving.
    secants = _SECANT_STEPS
    while True:
        low, high = sorted((held, changed))
        first, last = rounded(low + 0.501 * step, step), rounded(high - 0.501 * step, step)
        if first > last:
            return Limit(changed, best(changed))
        share = excess(held) / (excess(held) - excess(changed)) if secants > 0 else 0.5
        value = min(max(rounded(held + share * (changed - held), step), first), last)
        secants = 0 if excess(value) in (excess(held), excess(changed)) else secants - 1
        held, changed = (held, value) if excess(value) >= 0 else (value, changed)
