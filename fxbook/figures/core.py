"""Figures for §3.1."""

from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np
from scipy.special import ndtr

from fxbook.figures import areas
from fxbook.figures.colours import BLUE, GREEN, GREY, ORANGE, PURPLE, SKY, VERDICT_COLOURS, YELLOW, pale
from fxbook.figures.marks import Area, Axis, Bars, Chart, Dot, Line, Mark, Note, Panel, Rule
from fxbook.figures.medium import drawn
from fxbook.figures.slider import volatility_in_view
from fxbook.figures.validation import two_markets
from fxcore.laws.continuous import Lognormal
from fxcore.laws.discrete import Observations
from fxcore.models import verdict
from fxcore.models.core import Core
from fxcore.numerics import Array, Rows
from fxcore.results import number

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_MORE = "Risk raises production"
_PRODUCTION = {
    "Full production\nX = d₁ + d₂": VERDICT_COLOURS[verdict.NO_HEDGING],
    "Production hedging\nX = larger demand": VERDICT_COLOURS[verdict.HEDGES_PRODUCTION],
    _MORE: VERDICT_COLOURS[verdict.MAKES_MORE],
    "One market is unprofitable": YELLOW,
    "No production": VERDICT_COLOURS[verdict.NO_PRODUCTION],
}
_SERVED = {
    "Neither market": GREY,
    "Market 1 only": BLUE,
    "Market 2 only": ORANGE,
    "Both markets\nmarket 1 first": GREEN,
    "Both markets\nmarket 2 first": PURPLE,
}


def allocation_map(model: Core) -> Panel:
    """Figure 2 without its dot."""
    first, second = two_markets(model)
    likely = second.rate.quantile([0.05, 0.95])
    tops = [max(2 * m.rate.mean, 1.6 * m.transport / m.price if m.price else 0) for m in model.markets]
    axes = (
        Axis("Market 1's rate, e₁", 0, tops[0]),
        Axis("Market 2's rate, e₂", 0, max(tops[1], np.max(likely))),
    )
    # With unit demands, two units show who is served, and one shows who comes first.
    one = {"demand": 1, "minimum_sales": 0}
    unit = model.with_market(first.name, **one).with_market(second.name, **one)

    def region(e1: Array, e2: Array) -> Rows:
        served1, served2 = (np.greater(x, 0) for x in unit.allocate(2, [e1, e2]).shipments)
        second_leads = np.greater(unit.allocate(1, [e1, e2]).shipments[1], 0)
        both = served1 & served2
        return np.select([both & second_leads, both, served2, served1], [4, 3, 2, 1])  # positions in _SERVED

    marks: list[Mark] = [
        *areas.traced(_SERVED, region, axes),
        Rule(f"e₁ = {number(first.rate.mean)}", first.rate.mean, dashes=":", upright=True),
        Line("Middle 90% of market 2's rate", [first.rate.mean] * 2, likely),
    ]
    return Panel(*axes, marks, height=3.6, label_areas=True)


def allocation_rule(model: Core) -> "Figure":
    """Figure 2: who is served, and who first, at every pair of rates.

    Args:
        model: A :class:`~fxcore.Core` model.

    Returns:
        A map of the two rates, on which the mean rates and the middle 90% of market 2's rate are marked.

    Raises:
        InputError: If the model does not have two markets.
    """
    panel = allocation_map(model)
    means = Dot("Mean rates", model.markets[0].rate.mean, model.markets[1].rate.mean)
    return drawn(Chart([replace(panel, marks=[*panel.marks, means])]))


def profit_against_production(model: Core) -> "Figure":
    """Expected profit above its slope, E[λ(X)], and the cost that the slope must beat.

    Args:
        model: A :class:`~fxcore.Core` model.

    Returns:
        A figure of two panels, both against production. The best plan is marked on the upper one.

    Raises:
        InputError: If the model does not have two markets.
    """
    plan, (d1, d2) = model.solve(), (market.mean_demand for market in two_markets(model))
    corners = np.unique([0, d1, d2, d1 + d2, 1.15 * (d1 + d2) or 1])
    across = Axis("Production, X", 0, corners[-1])
    profit: list[Mark] = [
        Line("Expected profit", corners, model.expected_profit(corners), BLUE),
        Dot("No recourse", d1 + d2, plan.no_recourse_profit, GREY, "s", 7),
        Dot("Best plan", plan.production, plan.expected_profit),
    ]
    # Past total demand profit falls at the full cost, which could dwarf all the rest.
    shown = np.append(model.expected_profit(corners[:-1]), plan.no_recourse_profit)
    room = 0.12 * np.ptp(shown) or 1
    upper = Panel(across, Axis("Expected profit", min(shown) - room, max(shown) + room), profit, height=2.1)

    middles = (corners[:-1] + corners[1:]) / 2
    slopes = np.asarray(model.marginal_value(middles))
    top = 1.2 * max(slopes[0], model.cost) or 1
    steps: list[Mark] = []
    for start, end, middle, slope in zip(corners, corners[1:], middles, slopes, strict=False):
        steps.append(Area("", GREEN if slope > model.cost else GREY, areas.between([start, end], 0, slope)))
        name = "A" if middle < min(d1, d2) else "B1" if middle < d1 else "B2" if middle < d2 else "C"
        if end - start > 0.04 * corners[-1]:
            steps.append(Note(name if middle < d1 + d2 else "D", middle, 0.93 * top))
    steps.append(Line("E[λ(X)]", np.repeat(corners, 2)[1:-1], np.repeat(slopes, 2), GREEN))
    steps.append(Rule("Cost, c", model.cost))
    return drawn(Chart([upper, Panel(across, Axis("Value of one more unit", 0, top), steps, height=2.1)]))


def cost_limits(model: Core, sds: Array) -> Array:
    """For each sd of market 2's lognormal rate, the costs at which the policy changes, lowest first."""
    first, second = two_markets(model)
    larger = "B1" if first.mean_demand > second.mean_demand else "B2"
    rows = []
    for sd in sds:
        values = model.with_market(second.name, rate=Lognormal(second.rate.mean, sd)).marginal_values()
        small, large = sorted(market.mean_demand for market in model.markets)
        middle = getattr(values, larger) if small < large else values.A
        rows.append([values.C, middle, values.A] if small else [middle if large else 0] * 3)
    return np.array(rows)


def production_areas(model: Core, volatilities: Array, limits: Array, costs: Axis) -> list[Area]:
    """How production compares with that at the mean rates, from the rows of ``cost_limits``."""
    full, larger, any_at_all = limits.T
    fixed = model.at_mean_rates()
    fixed_full, fixed_larger, fixed_any = cost_limits(fixed, np.zeros(1))[0]
    small, large = sorted(market.mean_demand for market in model.markets)
    # Above fixed_full, a firm with no risk makes only what its better market wants.
    more = larger if fixed_larger < fixed_any and large - small >= verdict.NEGLIGIBLE * small else full
    if small < verdict.NEGLIGIBLE * large and fixed_larger == fixed_any:
        more = np.full_like(full, fixed_full)
    more = np.clip(more, fixed_full, fixed_any)
    less = np.minimum(full, fixed_full) if small >= verdict.NEGLIGIBLE * (small + large) else fixed_full
    bottom, top = costs.limits
    edges = [bottom, less, fixed_full, more, fixed_any, top]
    found = dict(zip(_PRODUCTION, areas.stack(_PRODUCTION, volatilities, edges), strict=True))
    from_nothing = areas.between(volatilities, fixed_any, any_at_all)
    found[_MORE] = replace(found[_MORE], outlines=[*found[_MORE].outlines, *from_nothing])
    nothing = areas.between(volatilities, np.maximum(any_at_all, fixed_any), top)
    found["No production"] = replace(found["No production"], outlines=nothing)
    return list(found.values())


def policy_map(model: Core) -> "Figure":
    """What risk does to production, at every cost and volatility of market 2's rate.

    Args:
        model: A :class:`~fxcore.Core` model. Market 2's rate is replaced by lognormal laws with the same
            mean.

    Returns:
        A map that tells production hedging from an unprofitable market, and from risk raising production. A
        dot marks the model's own cost and volatility.

    Raises:
        InputError: If the model does not have two markets.

    >>> import fxcore as fx
    >>> home = fx.Market("home", price=100, transport=5, demand=100)
    >>> abroad = fx.Market("export", price=100, transport=10, demand=80, rate=fx.Lognormal(1, 0.3))
    >>> figure = policy_map(fx.Core(cost=85, markets=[home, abroad]))
    >>> figure.axes[0].get_ylabel()
    'Unit cost, c'
    """
    rate = two_markets(model)[1].rate
    own = rate.sd / rate.mean
    volatilities = np.linspace(0, max(volatility_in_view(rate), 1.25 * own), 121)
    limits = cost_limits(model, rate.mean * volatilities)
    lowest, highest = min(limits.min(), model.cost), max(limits.max(), model.cost)
    room = max(highest - lowest, 0.02 * highest) or 1
    costs = Axis("Unit cost, c", max(lowest - 0.25 * room, 0), highest + 0.15 * room)
    across = Axis("Volatility of the exchange rate", 0, volatilities[-1], "percentages")
    marks: list[Mark] = [
        *production_areas(model, volatilities, limits, costs),
        Dot("This firm", own, model.cost),
    ]
    names = (
        f"Highest cost for {made}" for made in ("full production", "the larger demand", "any production")
    )
    panel = Panel(across, costs, marks, height=3.6, label_areas=True)
    return drawn(Chart([panel], data={"Volatility": volatilities, **dict(zip(names, limits.T, strict=True))}))


def hedge_split(model: Core) -> "Figure":
    """The gain from recourse at every cost, split as far as the paper's bounds allow.

    Args:
        model: A :class:`~fxcore.Core` model.

    Returns:
        A figure whose layers are the gain from allocation hedging, the part that either hedge could
        claim, and the least that production hedging adds. At costs that make a market unprofitable, the
        layers are instead the gain from dropping that market, and what risk adds.
    """
    values = model.marginal_values()
    margins = [model.terms.mean_margin(j) for j, market in enumerate(model.markets) if market.mean_demand]
    break_even = min(margins, default=0.0)
    lowest, highest = min(values.C, model.cost), max(break_even, model.cost)
    room = max(highest - lowest, 0.02 * highest) or 1
    bottom, top = max(lowest - 0.5 * room, 0), highest + 0.25 * room
    switches = np.outer([values.C, values.B1, values.B2, values.A, *margins], [1 - 1e-7, 1 + 1e-7]).ravel()
    costs = np.unique(np.clip([bottom, top, *switches], bottom, top))

    def split(cost: float) -> list[float]:
        firm = model.replace(cost=cost)
        if cost < break_even:
            parts = firm.hedge_values()
            either = parts.production_upper - parts.production_lower
            return [parts.allocation, either, parts.production_lower, 0, 0]
        from_risk = firm.verdict(limits=False).gain_from_risk
        return [0, 0, 0, firm.solve().gain - from_risk, from_risk]

    colours = {
        "Allocation hedging, EVAH(X*)": SKY,
        "Either hedge (interaction)": GREY,
        "Production hedging, at least": ORANGE,
        "Dropping an unprofitable market": YELLOW,
        "What risk adds to that": GREEN,
    }
    layers = dict(zip(colours, np.transpose([split(cost) for cost in costs]), strict=True))
    edges = np.cumsum([0 * costs, *layers.values()], axis=0)
    # A layer too thin to see would only puzzle the reader of the legend.
    bands = [
        band
        for band in areas.stack(colours, costs, list(edges))
        if layers[band.label].max() > 1e-3 * edges.max()
    ]
    marks: list[Mark] = [
        *(replace(band, strength=1, edged=False) for band in bands),
        Rule("", break_even, upright=True),
        Dot("This firm", model.cost, model.solve().gain),
    ]
    panel = Panel(Axis("Unit cost, c", costs[0], top), Axis("Gain over no recourse", 0), marks)
    return drawn(Chart([panel], data={"Unit cost, c": costs, **layers}))


def profit_risk(model: Core) -> "Figure":
    """The distribution of profit under the best plan and with no recourse, at market 1's mean rate.

    Args:
        model: A :class:`~fxcore.Core` model.

    Returns:
        A figure of profit against market 2's rate, beside its cumulative distribution.

    Raises:
        InputError: If the model does not have two markets.
    """
    first, second = two_markets(model)
    scores = np.linspace(-2.576, 2.576, 401)
    rates, production = second.rate.at_score(scores), model.solve().production
    hedged = np.asarray(model.realised_profit(production, [first.rate.mean, rates]))
    plain = model.no_recourse_profit() + (second.price or 0) * second.mean_demand * (rates - second.rate.mean)
    marked = [0] if second.rate.fixed else []  # a line of no length would not be seen
    by_rate = [
        Line("No recourse", rates, plain, GREY, "--", marked=marked),
        Line("Best plan", rates, hedged, BLUE, marked=marked),
    ]
    spread = [replace(line, x=line.y, y=ndtr(scores), marked=()) for line in by_rate]
    panels = [
        Panel(Axis("Foreign rate, e₂"), Axis("Profit"), by_rate, "Profit at each rate", 2.5),
        Panel(
            Axis("Profit, y"), Axis("Pr(profit ≤ y)", 0, 1, "percentages"), spread, "Its distribution", 2.5
        ),
    ]
    return drawn(Chart(panels, columns=2))


def real_moves(assumed: Core, actual: Core) -> "Figure":
    """Observed rates against the assumed law, and expected profit under each.

    Args:
        assumed: A :class:`~fxcore.Core` model with a law for market 2's rate.
        actual: The same model with observations for that rate. The legend calls them euro–dollar quarters.

    Returns:
        A figure of the rate's histogram and density, beside expected profit against production.

    Raises:
        InputError: If a model does not have two markets.
    """
    law, observed = two_markets(assumed)[1].rate, two_markets(actual)[1].rate
    series = observed.series if isinstance(observed, Observations) else observed.sample(1000)
    heights, edges = np.histogram(series, 14, density=True)
    middles, width = (edges[:-1] + edges[1:]) / 2, edges[1] - edges[0]
    rates: list[Mark] = [Bars("Euro–dollar quarters", middles, heights, [pale(ORANGE, 0.7)], width=width)]
    if not law.fixed:
        edges = np.linspace(law.at_score(-3), law.at_score(2.3), 200)
        rates.append(
            Line("Assumed", (edges[:-1] + edges[1:]) / 2, np.diff(law.cdf(edges)) / np.diff(edges), BLUE)
        )
    d1, d2 = (market.mean_demand for market in assumed.markets)
    corners = np.unique([0, d1, d2, d1 + d2, 1.1 * (d1 + d2) or 1])
    plans = assumed.solve(), actual.solve()
    profits: list[Mark] = [
        Line("Assumed", corners, assumed.expected_profit(corners), BLUE),
        Line("Euro–dollar quarters", corners, actual.expected_profit(corners), ORANGE, "--"),
        Dot("Best plan", [plan.production for plan in plans], [plan.expected_profit for plan in plans]),
    ]
    panels = [
        Panel(Axis("Foreign rate, e₂"), Axis("Density", 0), rates, "The rate", 2.5),
        Panel(Axis("Production, X"), Axis("Expected profit"), profits, "The decision", 2.5),
    ]
    return drawn(Chart(panels, columns=2))
