"""Random scenarios of every model, with each way in which a file can give a rate, a demand or a curve."""

import numpy as np


def random_scenario(model, seed):
    random = np.random.default_rng([seed, *model.encode()])
    title = {"model": model, "title": f"A {model} firm"}
    return title | (_network(random) if model == "network" else _one_plant(model, random))


def _pick(random, *options):
    return options[random.integers(len(options))]


def _about(random, size):
    return float(f"{size * random.uniform(0.7, 1.3):.3g}")


def _law(random, mean, share):
    sd = _about(random, share * mean)
    return _pick(
        random,
        {"dist": _pick(random, "lognormal", "gamma"), "mean": mean, "sd": sd},
        {"dist": "lognormal", "mean": mean, "cv": share},
        {"dist": "uniform", "min": mean - sd, "max": mean + sd},
        {"dist": "discrete", "values": [mean - sd, mean + sd], "probabilities": [0.5, 0.5]},
        [mean - sd, mean, mean + sd],
    )


def _history(random, currency):
    options = _pick(random, {}, {"dist": "lognormal"}, {"spot": 1.0}, {"forward": 1.05, "spot": 1.04})
    return {
        "history": "ecb",
        "home": "EUR",
        "currency": currency,
        "horizon": "1y",
        "start": "2021-01-01",
    } | options


def _curve(random):
    top = _about(random, 180)
    return _pick(
        random,
        {"form": "linear", "a": top, "b": _about(random, 0.8)},
        {"form": "exponential", "a": top, "b": _about(random, 0.006)},
        {"form": "isoelastic", "a": 4 * top, "beta": 0.4},
        {"form": "table", "demands": [0, 60, 150], "prices": [top, 0.7 * top, 0.4 * top]},
    )


def _one_plant(model, random):
    markets = [
        {"name": name, "transport": _about(random, cost)}
        for name, cost in (("St. Home", 8), ("Far away", 30))
    ]
    markets[1]["rate"] = _pick(
        random, _law(random, 1.0, 0.3), _law(random, 1.0, 0.3), _history(random, "CHF")
    )
    if random.random() < 0.3:
        markets[0]["rate"] = _pick(random, 0.9, _law(random, 1.0, 0.15))
        if isinstance(markets[0]["rate"], list) and "history" in markets[1]["rate"]:
            markets[0]["rate"] = 1.1
    firm = {"cost": _about(random, 80 if model in ("core", "multiperiod") else 60), "markets": markets}
    for market, price in zip(markets, (100, 120), strict=True):
        demand = _about(random, 100)
        if model in ("core", "multiperiod") or model.startswith("demand"):
            market["price"] = _about(random, price)
            market["demand"] = _law(random, demand, 0.25) if model.startswith("demand") else demand
        else:
            market["curve"] = _curve(random)
            if model not in ("price-early", "price-late"):
                law = _law(random, 1.0, 0.25)
                market["shock"] = {"form": "multiplicative"} | (
                    law if "dist" in law else {"dist": "empirical", "values": law}
                )
        if model == "core" and random.random() < 0.4:
            market |= {"penalty": 6, "penalty_currency": _pick(random, "home", "market"), "minimum_sales": 20}
    if model == "multiperiod":
        firm |= {
            "periods": _pick(random, 2, 4),
            "holding": _about(random, 6),
            "disposal": _pick(random, True, False),
        }
        firm["terminal"] = _pick(random, "returned", "scrapped", "always-returned")
        if random.random() < 0.4:
            rows = [[0.6, 0.3, 0.1], [0.25, 0.5, 0.25], [0.1, 0.3, 0.6]]
            markets[1]["rate"] = {"dist": "markov", "values": [0.7, 1, 1.3], "transitions": rows, "start": 1}
    return firm


def _network(random):
    plants = [
        {"name": "Lyon", "cost": _about(random, 70), "capacity": _about(random, 150)},
        {"name": "Basel", "cost": _about(random, 70), "currency": "CHF", "capacity_cost": _about(random, 8)},
    ]
    sites = {
        "France": {},
        "Switzerland": {"currency": "CHF"},
        "Ohio": {"currency": _pick(random, "USD", "CHF")},
    }
    markets = [
        {"name": name, "price": _about(random, 100), "demand": _about(random, 80)} | own
        for name, own in sites.items()
    ]
    codes = sorted({"CHF", sites["Ohio"]["currency"]})
    rates = _pick(
        random,
        {"scenarios": {code: [_about(random, 1) for _ in range(4)] for code in codes}},
        {
            "sample": {code: {"dist": "lognormal", "mean": 1, "sd": _about(random, 0.25)} for code in codes},
            "count": 16,
        },
        {"history": "ecb", "home": "EUR", "horizon": "1y", "start": "2021-01-01", "count": 16},
    )
    return {
        "timing": _pick(random, "before-capacity", "after-capacity", "after-production", "after-allocation"),
        "plants": plants,
        "markets": markets,
        "transport": {plant["name"]: {name: _about(random, 10) for name in sites} for plant in plants},
        "rates": rates,
        "risk": {"weight": _pick(random, 0, 0.5), "level": 0.75},
        "forwards": {codes[-1]: {"limit": 20000} | _pick(random, {}, {"price": _about(random, 1)})},
    }
