"""The network model: plan, evaluate a plan, and say how far to trust it."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, ClassVar, Self

import numpy as np

from fxcore import checks
from fxcore.errors import InputError
from fxcore.models import diagnostics
from fxcore.models.core import Timings
from fxcore.models.sources import Provenance, provenance
from fxcore.network.assessment import on_fresh_samples
from fxcore.network.layout import by_lane, by_name, lay_out, totals
from fxcore.network.plan import NetworkPlan
from fxcore.network.programme import TIMINGS, Decision, Programme
from fxcore.network.risk import Forwards, Risk
from fxcore.network.scenarios import Listed, Sampled, Scenarios, as_source
from fxcore.numerics import Array, tolerances
from fxcore.numerics.rounding import difference, without_noise
from fxcore.results import readable

MAX_SIZE = 1_000_000
_DECIDED = {"after-capacity": "capacity", "after-production": "production", "after-allocation": "shipments"}


@dataclass(frozen=True, kw_only=True)
class Network:
    """Any number of plants, markets and currencies. Arguments have the shape of a scenario file's entries.

    Args:
        plants: Each with ``name``, ``cost``, and optionally ``currency``, ``capacity`` and ``capacity_cost``.
            ``cost`` is per unit in the plant's currency, and ``capacity_cost`` in home currency.
        markets: Each with ``name``, ``price``, ``demand``, and optionally the ``currency`` of that price.
        transport: Home currency per unit, by plant and then market. A lane left out is closed.
        rates: ``{"scenarios": ..., "probabilities": ...}``, or ``{"sample": ..., "count": ..., "seed": ...,
            "correlation": ..., "sampling": ...}``, with an entry for each currency.
        timing: When the rates are seen, as in Figure 1. It is ``"before-capacity"``, ``"after-capacity"``,
            ``"after-production"`` or ``"after-allocation"``.
        risk: ``{"weight": w, "level": 0.95}`` maximises (1 − w)·mean + w·CVaR.
        forwards: For a currency, the ``limit`` on the amount sold or bought, and a ``price`` if it is not fair.

    Raises:
        InputError: If an entry is missing, unknown or out of range, or if scenarios times lanes (or sites)
            exceed a million.

    >>> Network(
    ...     plants=[{"name": "Lyon", "cost": 60}],
    ...     markets=[{"name": "Ohio", "price": 100, "currency": "USD", "demand": 10}],
    ...     transport={"Lyon": {"Ohio": 5}},
    ...     rates={"scenarios": {"USD": [0.75, 1.25]}},
    ... ).solve().expected_profit
    350.0
    """

    plants: Sequence[Mapping[str, Any]]
    markets: Sequence[Mapping[str, Any]]
    transport: Mapping[str, Mapping[str, Any]]
    rates: Mapping[str, Any] | None = None
    timing: str = "after-production"
    risk: Mapping[str, Any] | None = None
    forwards: Mapping[str, Any] | None = None
    _source: Listed | Sampled = field(init=False, repr=False, compare=False)
    _programme: Programme = field(init=False, repr=False, compare=False)
    _risk: Risk = field(init=False, repr=False, compare=False)

    name: ClassVar[str] = "network"

    def __post_init__(self) -> None:
        timing, source = checks.keyword("timing", self.timing, TIMINGS), as_source(self.rates)
        layout = lay_out(self.plants, self.markets, self.transport, source.currencies)
        width = max(len(layout.origin), len(layout.plants) + len(layout.markets), len(source.currencies))
        if width * source.count > MAX_SIZE:
            size = f"{source.count:,} scenarios of {width:,} lanes or sites make {width * source.count:,}"
            raise InputError("rates", f"{size}, and the limit is {MAX_SIZE:,}; use fewer scenarios")
        scenarios = source.scenarios()
        programme = Programme(
            layout, timing, scenarios, Forwards.read(self.forwards, source.currencies, scenarios.mean)
        )
        vars(self).update(timing=timing, _source=source, _programme=programme, _risk=Risk.read(self.risk))

    def replace(self, **changes: Any) -> Self:
        """Vary the network.

        Args:
            **changes: Any of its arguments, such as ``timing="after-capacity"``.

        Returns:
            A new network.

        Raises:
            InputError: If the network cannot take a new value.
            TypeError: If it has no argument of that name.
        """
        return replace(self, **changes)

    def solve(self, *, assess: bool = True) -> NetworkPlan:
        """Solve the linear programme.

        Args:
            assess: Whether to solve further programmes for VSS and EVPI (for a firm that ignores risk), and,
                with sampled scenarios, for the out-of-sample profit and the optimality gap.

        Returns:
            The best plan.

        Raises:
            ConvergenceError: If HiGHS fails, or its plan cannot be shown to be optimal.
        """
        programme = self._programme
        decision = programme.optimise(self._risk)
        plan = self._describe(decision)
        # The planner who takes the mean rates for certain.
        average = replace(programme, scenarios=Scenarios(programme.scenarios.mean[None], np.ones(1)))
        naive = replace(average.optimise(Risk(0, self._risk.level)), forwards=decision.forwards)
        made = naive.commitments if self.timing == "after-production" else average.follow(naive)[0]
        plan = replace(
            plan,
            policy=self._policy(plan, float(made.sum())),
            mean_rate_production=float(made.sum()),
            warnings=(*plan.warnings, *self._binding_limits(decision)),
        )
        if assess and not self._risk.weight:
            informed = replace(programme, timing="before-capacity")
            foresight = float(plan.probabilities @ informed.follow(informed.optimise(self._risk))[1])
            plain = float(plan.probabilities @ programme.follow(naive)[1])
            plan = replace(
                plan,
                stochastic_solution_value=difference(plan.expected_profit, plain),
                perfect_information_value=difference(foresight, plan.expected_profit),
            )
        if assess and isinstance(self._source, Sampled):
            found = on_fresh_samples(programme, self._source, self._risk, decision, plan.value_at_risk)
            plan = replace(plan, **found._asdict())
        return plan

    def evaluate(
        self,
        *,
        production: Mapping[str, Any] | None = None,
        capacity: Mapping[str, Any] | None = None,
        shipments: Mapping[str, Mapping[str, Any]] | None = None,
        forwards: Mapping[str, Any] | None = None,
    ) -> NetworkPlan:
        """Try a plan of your own, with every later decision taken well. A site or currency left out gets zero.

        Args:
            production: Units by plant, if the timing is ``"after-production"``.
            capacity: Units by plant, if it is ``"after-capacity"``.
            shipments: Units by plant and then market, if it is ``"after-allocation"``.
            forwards: Units of each currency sold forward; negative if bought.

        Returns:
            The plan with its outcomes.

        Raises:
            InputError: If the arguments do not suit the timing, name an unknown site or a closed lane, or
                exceed a capacity, a demand or a forward's limit.
        """
        net, offered = self._programme.layout, self._programme.forwards
        given = {"production": production, "capacity": capacity, "shipments": shipments}
        wanted = _DECIDED.get(self.timing)
        for name, value in given.items():
            if (value is None) == (name == wanted):
                raise InputError(
                    name, f"with timing {self.timing}, a plan consists of {wanted or 'forwards alone'}"
                )
        positions = np.zeros(len(net.currencies))
        for j, amount in by_name("forwards", forwards or {}, net.currencies, "currency").items():
            if not offered.limits[j] and amount:
                raise InputError(f"forwards.{net.currencies[j]}", "the network offers none; give it a limit")
            positions[j] = checks.number(
                f"forwards.{net.currencies[j]}", amount, -offered.limits[j], offered.limits[j]
            )
        flows, amounts = None, np.zeros(len(net.plants))
        if wanted == "shipments":
            flows = self._flows(shipments)
            amounts = totals(net.origin, flows, net.plants)
        elif wanted:
            for i, amount in by_name(wanted, given[wanted], net.plants, "plant").items():
                amounts[i] = checks.number(f"{wanted}.{net.plants[i]}", amount, 0)
        _refuse_excess(wanted or "", net.plants, amounts, net.capacity, "capacity")
        return self._describe(
            Decision(amounts if wanted else self._programme.ceilings, positions, flows), as_given=True
        )

    def timings(self) -> Timings:
        """Figure 1: solve the network once for each moment at which the rates could be seen.

        Returns:
            The expected profit of each best plan.
        """
        return Timings(
            *(self.replace(timing=timing).solve(assess=False).expected_profit for timing in TIMINGS)
        )

    @property
    def programme(self) -> Programme:
        return self._programme

    def _flows(self, shipments: Any) -> Array:
        net = self._programme.layout
        amounts = by_lane("shipments", shipments, net.plants, net.markets)
        lanes = zip(net.origin.tolist(), net.destination.tolist(), strict=True)
        flows = np.array([amounts.pop(lane, 0.0) for lane in lanes])
        for i, j in (lane for lane, amount in amounts.items() if amount):
            raise InputError(
                f"shipments.{net.plants[i]}.{net.markets[j]}", "this lane is closed; give it a transport cost"
            )
        received = totals(net.destination, flows, net.markets)
        _refuse_excess("shipments", net.markets, received, net.demand, "demand")
        return flows

    def _describe(self, decision: Decision, as_given: bool = False) -> NetworkPlan:
        programme, net = self._programme, self._programme.layout
        chances, (flows, profits) = programme.scenarios.probabilities, programme.follow(decision)
        sent, received = np.zeros((len(flows), len(net.plants))), np.zeros((len(flows), len(net.markets)))
        np.add.at(sent.T, net.origin, flows.T)
        np.add.at(received.T, net.destination, flows.T)
        made = built = chances @ sent if self.timing in TIMINGS[:2] else decision.commitments
        if self.timing == "after-capacity":
            # Free capacity is reported as what is ever used, not as whatever the solver left it at.
            built = np.where(as_given | (net.capacity_cost > 0), decision.commitments, sent.max(axis=0))
        threshold = self._risk.value_at_risk(profits, chances)
        offered = programme.forwards.limits > 0
        return NetworkPlan(
            model=self.name,
            timing=self.timing,
            production=float(made.sum()),
            expected_profit=float(chances @ profits),
            capacity=_named(net.plants, built),
            plant_production=_named(net.plants, made),
            shortage_probability=_named(
                net.markets, np.minimum(chances @ (received < net.demand * (1 - tolerances.SAME_QUANTITY)), 1)
            ),
            value_at_risk=threshold,
            cvar=self._risk.tail_mean(profits, chances, threshold),
            forwards=_named(np.compress(offered, net.currencies), decision.forwards[offered]) or None,
            lanes=tuple(
                (net.plants[i], net.markets[j]) for i, j in zip(net.origin, net.destination, strict=True)
            ),
            shipments=flows,
            profits=profits,
            probabilities=chances.copy(),
            rates=dict(zip(net.currencies, programme.scenarios.rates.T[1:].copy(), strict=True)),
            warnings=tuple(dict.fromkeys(self._warnings(decision, flows))),
            **self._provenance()._asdict(),
        )

    def _policy(self, plan: NetworkPlan, at_mean_rates: float) -> str:
        if not plan.production:
            return "no production"
        committed = plan.capacity if self.timing == "after-capacity" else plan.plant_production
        less = sum(committed.values()) < at_mean_rates * (1 - tolerances.SAME_QUANTITY)
        has_recourse = self.timing in ("after-capacity", "after-production")
        return "production hedging" if has_recourse and less else "no production hedging"

    def _provenance(self) -> Provenance:
        if not isinstance(source := self._source, Sampled):
            return Provenance()
        return provenance(source.laws, lambda i, j: float(source.correlations[i, j]))

    def _inversion_warnings(self) -> Iterator[str]:
        net, means = self._programme.layout, self._programme.scenarios.mean
        rates = means[net.market_currency]
        costs = net.price * rates - net.unit_profits(means)
        from_history = bool(self._provenance().assumptions)
        for j in np.flatnonzero(np.isfinite(costs)):
            yield from diagnostics.inversion_warnings(
                net.markets[j], net.price[j], rates[j], costs[j], from_history
            )

    def _warnings(self, decision: Decision, flows: Array) -> Iterator[str]:
        yield from self._inversion_warnings()
        if not isinstance(source := self._source, Sampled):
            return
        for code, law in zip(source.currencies, source.laws, strict=True):
            yield from diagnostics.rate_warnings(code, law)
        if source.correlated:
            yield from diagnostics.correlation_warnings(source.laws)
        net, spots = self._programme.layout, [diagnostics.spot(law) for law in source.laws]
        # The share of a currency that is sold at a quoted price gets that price, whatever the trend.
        offered, exposures = self._programme.forwards, self._programme.exposures(decision, flows)
        hedged = np.where(offered.fair, 0, decision.forwards / np.where(exposures, exposures, np.inf)).clip(
            0, 1
        )
        drifted, still = (
            net.unit_profits(np.append(1, rates + hedged * (offered.prices - rates)))
            for rates in (source.means, np.array(spots))
        )
        for j in np.flatnonzero(np.isfinite(drifted)):
            yield from diagnostics.drift_warnings(net.markets[j], drifted[j], still[j])

    def _binding_limits(self, decision: Decision) -> Iterator[str]:
        net, offered = self._programme.layout, self._programme.forwards
        edges = offered.prices - self._programme.scenarios.mean[1:]
        at_limit = np.abs(decision.forwards) >= offered.limits * (1 - tolerances.SAME_QUANTITY)
        for j in np.flatnonzero(at_limit & (offered.limits > 0)):
            side = "sells" if decision.forwards[j] > 0 else "buys"
            warning = (
                f"The plan {side} {net.currencies[j]} forward up to its limit, {readable(offered.limits[j])}"
            )
            if (bet := float(without_noise(edges[j], offered.prices[j])) * decision.forwards[j]) > 0:
                yield f"{warning}. {readable(bet, 4)} of its profit is a bet that the forward is mispriced."
            else:
                yield f"{warning}, and a higher limit might do better."


def _named(names: Iterable[str], values: Array) -> dict[str, float]:
    return dict(zip(map(str, names), values.tolist(), strict=True))


def _refuse_excess(where: str, names: list[str], amounts: Array, limits: Array, limit_name: str) -> None:
    for position in np.flatnonzero(amounts > limits * (1 + tolerances.LINEAR_PROGRAMME)):
        problem = f"{amounts[position]:g} units exceed its {limit_name} of {limits[position]:g}"
        raise InputError(f"{where}.{names[position]}", problem)
