"""§§4–6 by exhaustive search and by simulation, through the textbook or the definitions, and without the solvers."""

import math
from fractions import Fraction
from functools import partial

import numpy as np
from programmes import independent, outcomes
from scipy.optimize import minimize

from fxcore import textbook


def price(curve, demand):
    kind = type(curve).__name__
    if kind.startswith("From"):
        return curve.price(demand)
    if kind == "Linear":
        return np.maximum(curve.a - curve.b * demand, 0)
    return curve.a * (
        np.exp(-curve.b * demand) if kind == "Exponential" else np.maximum(demand, 1e-12) ** -curve.beta
    )


def demand_at(curve, asked):
    kind = type(curve).__name__
    if kind == "Isoelastic":
        return (curve.a / asked) ** (1 / curve.beta)
    return np.maximum((curve.a - asked) if kind == "Linear" else np.log(curve.a / asked), 0) / curve.b


def shocked(market, mean, shock):
    return np.maximum(
        mean * shock if market.shock and market.shock.form == "multiplicative" else mean + shock, 0
    )


def shocks(market):
    return outcomes(market.shock.law) if market.shock else [(0.0, 1.0)]


def listed(law):
    """A discrete law as the textbook takes it: equally likely outcomes, repeated as need be."""
    values, chances = zip(*outcomes(law), strict=True)
    count = math.lcm(*(Fraction(chance).limit_denominator(100).denominator for chance in chances))
    return np.repeat(values, [round(count * chance) for chance in chances])


def clearing_price(market, stock, shock):
    if market.shock.form == "additive":
        return price(market.curve, stock - shock)
    return price(market.curve, stock / np.maximum(shock, 1e-30)) * (shock > 0)


def revenue(model, market, top):
    """The textbook's R(x), for discrete demands and shocks."""
    if model == "demand-late":
        return textbook.newsvendor(market.price, listed(market.demand))
    p = partial(price, market.curve)
    if model == "price-late":
        return textbook.monopolist(p)
    zeta = listed(market.shock.law)
    if model == "market-clearing":
        return lambda x: x * clearing_price(market, x, zeta).mean(axis=1, keepdims=True)
    means = np.linspace(0, 3 * top + 150, 1500)
    on_grid = textbook.pricing_newsvendor(p, lambda d: shocked(market, d, zeta), means)

    def with_corners(x):
        # The best price is often one at which some outcome just clears the stock, and a grid misses those.
        clearing = [
            np.maximum(x - z, 0) if market.shock.form == "additive" else x / max(z, 1e-9) for z in zeta
        ]
        corners = [textbook.newsvendor(p(d), shocked(market, d, zeta))(x) for d in clearing]
        return np.max([on_grid(x), *corners], axis=0)

    return with_corners


def late_profits(firm, top, count=500):
    """Expected profit at each X on a grid, by the textbook."""
    grid = np.linspace(0, top, count + 1)
    t = [market.transport for market in firm.markets]
    e = textbook.independent(*(listed(market.rate) for market in firm.markets))
    R = [revenue(firm.name, market, top) for market in firm.markets]
    return grid, textbook.expected_profit(firm.cost, t, e, R, grid)


def greedy(offers, stock):
    """The most that stock can earn from (margin, quantity) offers, each an array over plans."""
    margin, quantity = (
        np.array(np.broadcast_arrays(*part, stock)[:-1]) for part in zip(*offers, strict=True)
    )
    order = np.argsort(-margin, axis=0)
    margin, quantity = np.take_along_axis(margin, order, 0), np.take_along_axis(quantity, order, 0)
    taken = np.diff(np.minimum(np.cumsum(quantity, axis=0), stock), axis=0, prepend=0)
    return (np.maximum(margin, 0) * taken).sum(axis=0)


def early_price_profit(firm, d1, d2, production=None):
    """The profit at given mean demands, and by default the best X. With discrete shocks, that is a sum of demands."""
    prices = [price(m.curve, d) for m, d in zip(firm.markets, (d1, d2), strict=True)]
    levels = [
        [(shocked(m, d, z), p) for z, p in shocks(m)] for m, d in zip(firm.markets, (d1, d2), strict=True)
    ]
    stock = np.array([a + b for a, _ in [(0 * d1, 0), *levels[0]] for b, _ in [(0 * d2, 0), *levels[1]]])
    if production is not None:
        stock = np.array([production + 0 * d1])
    profit = -firm.cost * stock
    for rates, chance in independent(*(market.rate for market in firm.markets)):
        if firm.name == "price-early-demand-late":
            offers = []
            for market, rate, asked, steps in zip(firm.markets, rates, prices, levels, strict=True):
                below, reaches = 0, 1.0
                for level, p in steps:
                    offers.append((rate * asked * reaches - market.transport, level - below))
                    below, reaches = level, reaches - p
            profit = profit + chance * greedy(offers, stock)
        else:
            m1, m2 = (e * p - m.transport for e, p, m in zip(rates, prices, firm.markets, strict=True))
            profit = profit + chance * sum(
                p * q * greedy([(m1, a), (m2, b)], stock) for a, p in levels[0] for b, q in levels[1]
            )
    return profit.max(axis=0)


def best_early_price_profit(firm, top):
    d1, d2 = (axis.ravel() for axis in np.meshgrid(*[top * np.linspace(0, 1, 70) ** 2] * 2))
    heights = early_price_profit(firm, d1, d2)
    start = [d1[heights.argmax()], d2[heights.argmax()]]
    found = minimize(
        lambda d: -early_price_profit(firm, *np.abs(d)), start, method="Nelder-Mead", options={"maxfev": 150}
    )
    return max(-found.fun, heights.max())


def repriced_profit(firm, production, top):
    """Grids of mean demands that close in on the best point of a first one, slowly enough to follow a ridge."""
    axes = [
        np.union1d(top * np.linspace(0, 1, 150) ** 3, m.curve.pieces.sharp * (1 - 1e-12))
        for m in firm.markets
    ]
    for shrink in 0.7 ** np.arange(45):
        demands = np.reshape(np.meshgrid(*axes), (2, -1))
        heights = early_price_profit(firm, *demands, production)
        best = demands[:, heights.argmax()]
        axes = best[:, None] * (1 + shrink * np.linspace(-0.2, 0.2, 21))
    return heights.max()


def simulated_profit(firm, count, seed):
    """Follow the firm's own plan and allocations, against demands drawn here."""
    generator, plan = np.random.default_rng(seed), firm.solve()
    # Allocating is the slow part, so each draw of the rates meets many draws of demand.
    rates = [market.rate.sample(count, generator)[:, None] for market in firm.markets]
    draws = [
        (m.shock.law if m.shock else m.demand).sample(count * 40, generator).reshape(count, 40)
        if m.shock or m.demand
        else 0
        for m in firm.markets
    ]

    def demands(prices):
        pairs = zip(firm.markets, prices, draws, strict=True)
        return [shocked(m, demand_at(m.curve, p), z) if m.curve else np.maximum(z, 0) for m, p, z in pairs]

    if firm.name.endswith("early"):
        prices = plan.prices or [market.price for market in firm.markets]
        sent = firm.allocate(plan.production, rates, demands(prices)).shipments
    else:
        allocation = firm.allocate(plan.production, rates)
        prices, sent = allocation.prices, allocation.shipments
    assert np.all(sum(sent) <= plan.production * (1 + 1e-9))
    profit = -firm.cost * plan.production
    for market, rate, asked, units, wanted, z in zip(
        firm.markets, rates, prices, sent, demands(prices), draws, strict=True
    ):
        if firm.name == "market-clearing":
            takings = units * clearing_price(market, units, z)
        else:
            takings = np.where(units > 0, asked, 0) * np.minimum(units, wanted)
        profit = profit + rate * takings - market.transport * units
    by_rate = profit.mean(axis=1)
    return by_rate.mean(), by_rate.std() / np.sqrt(count)
