"""The chapters' firm, as a problem for each of the ten models: once for the textbook, once for the exact solver."""

from functools import partial

import numpy as np

import fxcore as fx
from fxcore import textbook

c, t, r, d = 60, [20, 130], [100, 200], [60, 100]
RATE, SHOCK = fx.Lognormal(1, 0.35), fx.Lognormal(1, 0.25)
CURVES = [fx.curve_through("linear", r[j], d[j], elasticity=4) for j in (0, 1)]


def scenario(model, **entries):
    markets = [{"transport": t[0]}, {"transport": t[1], "rate": RATE}]
    for j, market in enumerate(markets):
        if model in ("core", "multiperiod"):
            market |= {"price": r[j], "demand": d[j]}
        elif model.startswith("demand"):
            market |= {"price": r[j], "demand": fx.Lognormal(d[j], d[j] / 4)}
        elif model in ("price-early", "price-late"):
            market |= {"curve": CURVES[j]}
        else:
            market |= {"curve": CURVES[j], "shock": fx.Shock("multiplicative", SHOCK)}
    return {"model": model, "cost": c, "markets": markets, **entries}


def problems():
    """For each model, a call of the textbook and the scenario that it should match."""
    grid, means, p = np.arange(0.0, 201, 5), np.arange(30.0, 101, 10), [curve.price for curve in CURVES]
    e, zeta = [1, textbook.outcomes(RATE.quantile, 100)], textbook.outcomes(SHOCK.quantile, 40)
    D = [lambda mean: mean * zeta] * 2
    # Demand that is seen with the rates is listed with them, so fewer outcomes of each must do.
    few = textbook.outcomes(SHOCK.quantile, 7)
    e2, zeta1, zeta2 = textbook.independent(textbook.outcomes(RATE.quantile, 20), few, few)
    # Such a demand falls between the points of the grid, which costs less if they are close.
    fine = np.arange(0.0, 121, 2)
    arguments = {
        "core": (e, r, d, grid),
        "multiperiod": (e, r, d, grid, 10, 8),
        "demand-early": ([1, e2], r, [d[0] * zeta1, d[1] * zeta2], fine),
        "demand-late": (e, r, [d[0] * zeta, d[1] * zeta], grid),
        "price-early": (e, p, grid, means),
        "price-late": (e, p, grid),
        "price-early-demand-early": ([1, e2], p, [lambda m: m * zeta1, lambda m: m * zeta2], fine, means),
        "price-early-demand-late": (e, p, D, grid, means),
        "price-late-demand-late": (e, p, D, grid, grid),
        "market-clearing": (e, p, [zeta, zeta], grid),
    }
    return {
        model: (
            partial(getattr(textbook, model.replace("-", "_")), c, t, *rest),
            scenario(model, **({"holding": 10, "periods": 8} if model == "multiperiod" else {})),
        )
        for model, rest in arguments.items()
    }
