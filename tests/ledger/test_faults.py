"""Break the library on purpose, one small edit at a time. Each edit must stop the ledger."""

import inspect
import pkgutil
from pathlib import Path
from types import CodeType

import pytest

from fxbook import ledger

# For the section that should notice first: a function, some of its text, and what that becomes.
FAULTS = {
    "section_2": [
        ("models.core:Core.timings", "sunk=build, avoidable=self.cost", "sunk=self.cost, avoidable=build"),
    ],
    "section_3_1": [
        ("solvers.margins:allocate", "m1 >= just_below(m2)", "m1 > m2 + 1e-9"),
        ("solvers.margins:allocate", "np.where(short2, m2, 0.0)", "np.where(short1, m2, 0.0)"),
        ("solvers.margins:optimal_range", "if d1 > d2", "if d1 < d2"),
        ("solvers.margins:optimal_range", "value > cost + tie", "value > cost - tie"),
        ("solvers.margins:refusal_probability", "first + second - overlap", "first + second"),
        ("solvers.margins:slope", "np.less(production, demand[1])", "np.less_equal(production, demand[1])"),
        ("models.core:Core.solve", "hedging=0 <", "hedging=0 <="),
        ("models.core:Core.unserved_probabilities", "spare > demand[1 - j]", "spare >= demand[1 - j]"),
        ("models.terms:terms_of", '== "market"', '== "home"'),
        ("models.terms:Terms.policy_name", "spare >= max", "spare > max"),
        ("laws.convert:join", "Paired(first, second)", "Joint(first, second)"),
    ],
    "section_3_1_values": [
        ("models.core:Core.hedge_values", "allocation=at_best", "allocation=at_full"),
        ("solvers.margins:avoided_loss", "max(0.0, *transport)", "min(transport)"),
    ],
    "section_3_2": [
        ("laws.convert:join", "Joint(first, second, correlation)", "Joint(first, second, 0.0)"),
        ("laws.ellipse:ellipse", "Uniform(law.low, law.high)", "law"),
        ("models.correlation:delta", "min(model.terms.demand)", "max(model.terms.demand)"),
        ("models.correlation:_equation_11", "**2 / 32", "**2 / 31"),
        ("models.correlation:delta_range", "max(rho, low)", "max(0.9 * rho, low)"),
    ],
    "section_3_3": [
        (
            "solvers.inventory:solve_programme",
            "np.minimum(slopes, cost) - holding",
            "0 * slopes + cost - holding",
        ),
        ("solvers.inventory:solve_programme", "transitions @ value", "transitions.T @ value"),
        ("solvers.inventory:solve_programme", "holding), 0)", "holding), -holding)"),
        ("solvers.inventory:worth_keeping", "kept > 0", "kept >= 0"),
        ("solvers.inventory:ship", "(kept >= margins", "(0 * kept >= margins"),
        ("models.multiperiod:Multiperiod.conditions", "value_13b - kept * refused", "value_13b - kept"),
        ("models.multiperiod:Multiperiod._draw_rates", "steps[state]", "steps[0 * state + self._start]"),
        ("models.multiperiod:Multiperiod._first_refusal", "transport_plus(kept)", "transport_plus(0)"),
    ],
    "section_4_1": [
        (
            "models.recourse:SeesDemandFirst.stand_alone_production",
            "self.stage.stand_alone(self.cost)",
            "(0, 0)",
        ),
        ("models.recourse:SeesDemandFirst.range_probabilities", "in chances", "in chances[::-1]"),
        ("solvers.ship_to_order:ShipToOrder.full_production", "sum(", "max("),
        ("solvers.stage:Stage.alone", "self.transport[j] + cost", "cost"),
    ],
    "section_4_2": [
        ("models.recourse:ShipsBeforeDemand.allocate", "allocate(x, e)", "allocate(x / 2, e)"),
        ("solvers.ship_to_stock:ShipToStock.region", "t1 + opening2", "t1"),
        ("solvers.ship_to_stock:ShipToStock.full_production", ".low", ".mean"),
        ("solvers.ship_to_stock:ShipToStock._best_bid", "(np.maximum(self", "(np.minimum(self"),
    ],
    "section_5_1": [
        ("models.early_prices:PriceEarly.candidates", "zip(_POLICIES,", "zip(_POLICIES[::-1],"),
        ("models.early_prices:PriceEarly._full_production", ".sum()", ".max()"),
        ("models.early_prices:PricesFirst.first_stage", "(self.pricing)", "(self.pricing) * 1.005"),
    ],
    "section_5_2": [
        ("curves.forms:Exponential.marginal_revenue", "(1 - self.b", "(1 - 0.99 * self.b"),
        ("solvers.revenue:Monopolist.price", "self._curve.price(x)", "self._curve.marginal_revenue(x)"),
    ],
    "section_6": [
        ("laws.shock:Shock.demand", "Rescaled(self.law, mean, 0.0)", "Rescaled(self.law, 1.0, mean - 1)"),
        ("solvers.late_pricing:clearing_price", "/ np.maximum(outcome", "* np.maximum(outcome"),
    ],
    "section_7_conclusions": [
        ("models.limits:margin_test", "(profit1 - profit2) ** 2", "0"),
        ("models.limits:margin_test", "passes = 4 *", "passes = 8 *"),
    ],
    "section_7": [
        ("network.risk:Risk.tail_mean", "(1 - self.level)", "self.level"),
        ("network.risk:Forwards.payoffs", "self.prices - rates[:, 1:]", "rates[:, 1:] - self.prices"),
        ("network.model:Network.solve", "difference(foresight, plan.expected_profit)", "foresight - plain"),
        ("models.profit:ProfitDistribution.cdf", "+ noise", "- noise"),
    ],
    "real_rates": [
        ("history.backtest:backtest", "rows[-lag].kept", "0.0"),
        ("history.calibration:fit", "sigmas**2 / 2", "0"),
        ("history.calibration:calibrate", "fit(ratios, centres,", "fit(ratios, spots,"),
    ],
    "inputs": [
        ("laws.named:_triangular", "(peak - span.low)", "(span.high - peak)"),
        ("curves.forms:curve_through", "slope / demand", "1 / demand"),
    ],
}


def compiled(code, name):
    """Every function called ``name`` within some compiled code."""
    for inner in filter(lambda constant: isinstance(constant, CodeType), code.co_consts):
        yield from [inner] if inner.co_qualname == name else compiled(inner, name)


def edit(monkeypatch, address, old, new):
    """Swap the function's code in place, so that every module that has imported it sees the change."""
    found = pkgutil.resolve_name(f"fxcore.{address}")
    function = getattr(found, "func", found)  # a cached property keeps its function there
    text, path = inspect.getsource(function), Path(inspect.getfile(function))
    assert text.count(old) == 1, "the function has changed; bring this fault up to date"
    module = compile(path.read_text(encoding="utf-8").replace(text, text.replace(old, new)), path, "exec")
    (code,) = compiled(module, function.__qualname__)
    monkeypatch.setattr(function, "__code__", code)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("section", "address", "old", "new"),
    [(section, *fault) for section, faults in FAULTS.items() for fault in faults],
)
def test_a_fault_stops_the_ledger(monkeypatch, section, address, old, new):
    likeliest = getattr(ledger, section).SECTION
    monkeypatch.setattr(ledger, "SECTIONS", sorted(ledger.SECTIONS, key=lambda each: each is not likeliest))
    edit(monkeypatch, address, old, new)
    with pytest.raises(ledger.Failed):
        ledger.run(seed=1, trials=1)
