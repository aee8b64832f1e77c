"""A network's plants, markets and lanes, checked and laid out as arrays."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from fxcore import checks
from fxcore.errors import InputError, MalformedInput, within
from fxcore.numerics import Array, Rows

MAX_SITES = 2000
MAX_DEMAND_RATIO = 1e10


@dataclass(frozen=True)
class Layout:
    """Currency 0 is the home currency, and currency n is ``currencies[n - 1]``."""

    plants: list[str]
    markets: list[str]
    currencies: list[str]
    cost: Array
    capacity: Array
    capacity_cost: Array
    plant_currency: Rows
    price: Array
    demand: Array
    market_currency: Rows
    origin: Rows  # of each lane
    destination: Rows
    transport: Array

    @cached_property
    def reachable_demand(self) -> Array:
        """Demand, cut to what the plants could send. Users write a vast number to mean "no limit"."""
        return np.minimum(self.demand, totals(self.destination, self.capacity[self.origin], self.markets))

    def unit_profits(self, rates: Array) -> Array:
        """What each market's best lane earns on a unit, after every cost, at one set of rates."""
        making = self.cost * rates[self.plant_currency] + self.capacity_cost
        by_lane = (
            (self.price * rates[self.market_currency])[self.destination]
            - self.transport
            - making[self.origin]
        )
        best = np.full(len(self.markets), -np.inf)
        np.maximum.at(best, self.destination, by_lane)
        return best


def lay_out(plants: Any, markets: Any, transport: Any, currencies: list[str]) -> Layout:
    made = _sites("plants", plants, {"cost": None, "capacity": np.inf, "capacity_cost": 0.0}, currencies)
    sold = _sites("markets", markets, {"price": None, "demand": None}, currencies)
    lanes = by_lane("transport", transport, list(made), list(sold))
    if not lanes:
        raise InputError("transport", "has no lanes; give each plant its markets, as in Lyon: {France: 2}")
    cost, capacity, capacity_cost, plant_currency = map(np.array, zip(*made.values(), strict=True))
    price, demand, market_currency = map(np.array, zip(*sold.values(), strict=True))
    origin, destination = np.array(list(lanes)).T
    layout = Layout(
        list(made), list(sold), currencies, cost, capacity, capacity_cost, plant_currency,
        price, demand, market_currency, origin, destination, np.array(list(lanes.values())),
    )  # fmt: skip
    sizes = layout.reachable_demand
    if sizes.any() and sizes.max() > MAX_DEMAND_RATIO * sizes[sizes > 0].min():
        problem = (
            f"is more than {MAX_DEMAND_RATIO:g} times the smallest; lower it, or give its plants a capacity"
        )
        raise InputError(f"markets.{layout.markets[sizes.argmax()]}.demand", problem)
    return layout


def totals(ends: Rows, amounts: Array, sites: list[str]) -> Array:
    """Amounts on lanes, added up at the site at one end of each."""
    return np.bincount(ends, amounts, len(sites)).astype(float)


def by_name(field: str, entries: Any, names: Iterable[str], kind: str) -> dict[int, Any]:
    """A mapping's values by the position of their keys among ``names``, in any letter case."""
    names = list(names)
    if not isinstance(entries, Mapping):
        raise MalformedInput(field, f"must be a set of '{kind}: value' entries, not {checks.shown(entries)}")
    positions, found = {name.casefold(): position for position, name in enumerate(names)}, {}
    for key, value in entries.items():
        position = positions.get(" ".join(str(key).split()).casefold())
        if position is None:
            raise MalformedInput(
                f"{field}.{key}", f"is not a known {kind}. {checks.suggestion(str(key), names[:50])}"
            )
        if position in found:
            raise InputError(f"{field}.{key}", "is given twice; keep one")
        found[position] = value
    return found


def by_lane(field: str, entries: Any, plants: list[str], markets: list[str]) -> dict[tuple[int, int], float]:
    """Amounts by (plant, market), from a mapping of mappings."""
    return {
        (i, j): checks.number(f"{field}.{plants[i]}.{markets[j]}", value, 0)
        for i, row in sorted(by_name(field, entries, plants, "plant").items())
        for j, value in sorted(by_name(f"{field}.{plants[i]}", row or {}, markets, "market").items())
    }


def _sites(
    field: str, given: Any, amounts: dict[str, float | None], currencies: list[str]
) -> dict[str, list[Any]]:
    """Each site's amounts and currency. An amount with no default is required."""
    if isinstance(given, str) or not isinstance(given, Sequence) or not 1 <= len(given) <= MAX_SITES:
        raise InputError(field, f"must be a list of 1 to {MAX_SITES:,}; in a file, start each with '- '")
    sites: dict[str, list[Any]] = {}
    taken: set[str] = set()
    for position, site in enumerate(given, 1):
        with within(f"{field}.{position}"):
            name = checks.text("name", checks.lowered(site).get("name"))
        if name.casefold() in taken:
            raise InputError(field, f"two are named {name!r}; rename one")
        taken.add(name.casefold())
        with within(f"{field}.{name}"):
            required = [key for key, default in amounts.items() if default is None]
            entries = checks.fields(
                site, ["name", *required], [*(key for key in amounts if key not in required), "currency"]
            )
            values = [
                checks.number(key, entries[key], 0) if key in entries else default
                for key, default in amounts.items()
            ]
            code = checks.text("currency", entries["currency"]).upper() if "currency" in entries else None
            if code and code not in currencies:
                remedy = "add it under rates, or leave the key out for the home currency"
                raise InputError(
                    "currency", f"{code} has no rates ({', '.join(currencies) or 'none'} do); {remedy}"
                )
        sites[name] = [*values, currencies.index(code) + 1 if code else 0]
    return sites
