"""The inputs that a manager might have wrong. Each is moved by changing the scenario, as ``--set`` does."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import fields
from itertools import chain
from typing import Any, NamedTuple

import numpy as np

from fxbook.reports.brief.firm import Firm
from fxbook.reports.brief.network import ManyPlants
from fxbook.reports.brief.one_plant import OnePlant
from fxbook.scenario.changes import entry, item_key
from fxcore import checks
from fxcore.curves.base import Curve
from fxcore.curves.custom import FromPoints
from fxcore.curves.forms import Exponential, Isoelastic, Linear
from fxcore.laws.base import Law
from fxcore.models.sources import Calibrated

# Every input costs a few solves. Past this many sites or currencies, their inputs of a kind move together.
MOST_MOVED_SEPARATELY = 4

Changes = dict[str, Any]  # by dotted key


class Input(NamedTuple):
    kind: str
    owner: str  # the market, plant or currency; empty for the whole firm
    value: float
    changes: Callable[[float], Changes]  # those that give it another value
    currency: str = ""  # if it is money in a known currency
    is_index: bool = False  # whether it stands for several numbers, so that its value is 1 for today's


def inputs_of(firm: Firm, scenario: Mapping[str, Any]) -> list[Input]:
    """All but those that are zero, since no percentage would move them."""
    assert isinstance(firm, OnePlant | ManyPlants)
    found = _of_one_plant(firm, scenario) if isinstance(firm, OnePlant) else _of_a_network(firm, scenario)
    return [each for each in found if each.value]


def _number(kind: str, owner: str, key: str, value: float, currency: str = "") -> Input:
    return Input(kind, owner, float(value), lambda new: {key: new}, currency)


def _index(kind: str, owner: str, times: Callable[[float], Changes]) -> Input:
    return Input(kind, owner, 1.0, times, is_index=True)


def _typed(values: Any) -> Any:
    """A number or a list, without the last digits that arithmetic leaves."""
    return [_typed(value) for value in values] if np.ndim(values) else float(f"{values:.12g}")


def _of_one_plant(firm: OnePlant, scenario: Mapping[str, Any]) -> Iterator[Input]:
    for kind, value in _amounts(firm.model).items():
        yield _number(kind, "", kind, value, firm.home if kind in ("cost", "holding") else "")
    for position, market in enumerate(firm.model.markets):
        name, key, own = market.name, item_key(scenario, "markets", position), firm.currency_of(market)
        fined_in = own if market.penalty_currency == "market" else firm.home
        currencies = {"price": own, "transport": firm.home, "penalty": fined_in}
        for kind, value in _amounts(market).items():
            yield _number(kind, name, f"{key}.{kind}", value, currencies.get(kind, ""))
        if market.curve:
            yield from _of_a_curve(name, f"{key}.curve", market.curve)
        if market.demand:
            yield from _of_a_law("demand", name, f"{key}.demand", market.demand, scenario)
        if market.shock:  # its mean is not the firm's to choose
            moves = _of_a_law("shock", name, f"{key}.shock", market.shock.law, scenario)
            yield from (each for each in moves if each.kind in ("shock.sd", "shock.cv", "shock.spread"))
    yield from _of_rates(firm, scenario)


def _amounts(owner: Any) -> dict[str, float]:
    """The fields of a model or a market that are plain amounts, so that a new one is tried like the rest."""
    names = (entry.name for entry in fields(owner) if entry.type in (float, float | None))
    return {name: getattr(owner, name) or 0.0 for name in names if name != "correlation"}


def _of_rates(firm: OnePlant, scenario: Mapping[str, Any]) -> Iterator[Input]:
    codes, found = [firm.currency_of(market) for market in firm.model.markets], []
    for position, (name, law) in enumerate(firm.rates.items()):
        if name in firm.foreign:
            owner = codes[position] if firm.twins or codes.count(codes[position]) == 1 else ""
            key = f"{item_key(scenario, 'markets', position)}.rate"
            found.append(list(_of_a_law("rate", owner or name, key, law, scenario)))
    yield from map(_shared, *found) if firm.twins else chain(*found)


def _shared(first: Input, second: Input) -> Input:
    """One input that stands in two places, as the rate of a currency that two markets use does."""
    return first._replace(changes=lambda value: first.changes(value) | second.changes(value))


def _of_a_curve(owner: str, key: str, curve: Curve) -> Iterator[Input]:
    def stretched(price: float = 1.0, demand: float = 1.0) -> Changes:
        """The curve on which ``demand`` times as many units sell at ``price`` times the price."""
        if isinstance(curve, FromPoints):
            return {key: _typed(np.column_stack([curve.demands * demand, curve.prices * price]))}
        if isinstance(curve, Isoelastic):
            return {f"{key}.a": _typed(curve.a * price * demand**curve.beta)}
        assert isinstance(curve, Linear | Exponential), "a scenario file has no other kind"
        a, b = curve.a * price, curve.b * (price if isinstance(curve, Linear) else 1) / demand
        return {
            f"{key}.{name}": _typed(new)
            for name, new in {"a": a, "b": b}.items()
            if new != getattr(curve, name)
        }

    yield _index("willingness", owner, lambda by: stretched(price=by))
    yield _index("size", owner, lambda by: stretched(demand=by))


def _of_a_law(what: str, owner: str, key: str, law: Law, scenario: Mapping[str, Any]) -> Iterator[Input]:
    given = entry(scenario, key)
    if isinstance(law, Calibrated):
        source, level = law.source, "forward" if law.source.forward else "spot"
        yield _number(f"rate.{level}", owner, f"{key}.{level}", source.forward or source.spot, source.home)

        def as_share_of_spot(volatility: float) -> Changes:
            """A reader's volatility is a share of the mean, and a scenario's is a share of the spot."""
            return {f"{key}.volatility": float(f"{volatility * law.mean / source.spot:.6g}")}

        if not law.fixed:
            yield Input("rate.volatility", owner, law.sd / law.mean, as_share_of_spot)
    elif not isinstance(given, Mapping | list):
        yield _number(what, owner, key, law.mean)
    elif isinstance(given, list):
        yield from _of_points(what, owner, {key: given}, law)
    elif (entries := checks.lowered(given)).keys() & {"mean", "sd", "cv"}:
        for name in (name for name in ("mean", "sd", "cv") if name in entries):
            # Unless its sd is given, a law's spread follows its mean.
            kind = "level" if name == "mean" and "sd" not in entries else name
            yield _number(f"{what}.{kind}", owner, f"{key}.{name}", checks.number(name, entries[name]))
    else:
        ends = {
            "min" if "min" in entries else "low": law.low,
            "max" if "max" in entries else "high": law.high,
        }
        points: Changes = {name: entries[name] for name in ("values", "start", "mode") if name in entries}
        points |= {} if "values" in entries else ends
        yield from _of_points(what, owner, {f"{key}.{name}": value for name, value in points.items()}, law)


def _of_points(what: str, owner: str, points: Mapping[str, Any], law: Law) -> Iterator[Input]:
    """A law that is given by its values, or by the ends of its range."""
    arrays = {key: checks.array(key, values) for key, values in points.items()}

    def moved(scale: float, shift: float) -> Changes:
        return {key: _typed(scale * values + shift) for key, values in arrays.items()}

    yield _index(f"{what}.level", owner, lambda by: moved(by, 0))
    if not law.fixed:
        yield _index(f"{what}.spread", owner, lambda by: moved(by, (1 - by) * law.mean))


def _of_a_network(firm: ManyPlants, scenario: Mapping[str, Any]) -> Iterator[Input]:
    net, codes = firm.layout, np.array([firm.home, *firm.layout.currencies])
    yield from _of_sites(firm, scenario, "plants", "cost", codes[net.plant_currency].tolist())
    yield from _of_sites(firm, scenario, "plants", "capacity", [""] * len(net.plants))
    yield from _of_sites(firm, scenario, "plants", "capacity_cost", [firm.home] * len(net.plants))
    yield from _of_sites(firm, scenario, "markets", "price", codes[net.market_currency].tolist())
    yield from _of_sites(firm, scenario, "markets", "demand", [""] * len(net.markets))

    def transport(by: float) -> Changes:
        lanes: dict[str, dict[str, float]] = {}
        for (plant, market), cost in zip(firm.plan.lanes, _typed(by * net.transport), strict=True):
            lanes.setdefault(plant, {})[market] = cost
        return {"transport": lanes}

    if net.transport.any():
        yield _index("transport", "", transport)
    by_kind: dict[str, list[Input]] = {}
    for each in _of_currencies(firm, scenario):
        by_kind.setdefault(each.kind, []).append(each)
    for same in by_kind.values():
        yield from [_together(same)] if len(same) > MOST_MOVED_SEPARATELY else same


def _of_sites(
    firm: ManyPlants, scenario: Mapping[str, Any], sites: str, kind: str, currencies: list[str]
) -> Iterator[Input]:
    names, values = getattr(firm.layout, sites), getattr(firm.layout, kind)
    movable = np.flatnonzero(np.isfinite(values) & (values > 0)).tolist()

    def all_times(by: float) -> Changes:
        entries = [checks.lowered(site) for site in entry(scenario, sites)]
        for at in movable:
            entries[at][kind] = _typed(by * values[at])
        return {sites: entries}

    if len(movable) > MOST_MOVED_SEPARATELY:
        yield _index(kind, "", all_times)
    else:
        for at in movable:
            yield _number(
                kind, names[at], f"{item_key(scenario, sites, at)}.{kind}", values[at], currencies[at]
            )


def _of_currencies(firm: ManyPlants, scenario: Mapping[str, Any]) -> Iterator[Input]:
    place = "currencies" if firm.histories else "sample" if firm.draws else "scenarios"
    for code, law in firm.given_rates.items():
        yield from _of_a_law("rate", code, f"rates.{place}.{code}", law, scenario)
    offered = firm.model.programme.forwards
    for at in np.flatnonzero(offered.limits):
        code = firm.layout.currencies[at]
        yield _number("forward.limit", code, f"forwards.{code}.limit", offered.limits[at], code)
        if not offered.fair[at]:
            yield _number("forward.price", code, f"forwards.{code}.price", offered.prices[at], firm.home)


def _together(inputs: list[Input]) -> Input:
    def times(by: float) -> Changes:
        return {key: new for each in inputs for key, new in each.changes(_typed(by * each.value)).items()}

    return _index(inputs[0].kind, "", times)
