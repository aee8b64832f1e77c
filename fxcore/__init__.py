"""Production planning under exchange-rate uncertainty, after Kazaz, Dada and Moskowitz (2005).

This package computes, with NumPy and SciPy alone. Reading files, drawing and publishing are in ``fxbook``.
The names in ``__all__`` are the public interface, and keep working from release to release.
"""

from typing import TYPE_CHECKING

from fxcore import aliases
from fxcore.curves.base import Curve
from fxcore.curves.forms import Exponential, Isoelastic, Linear, curve_through
from fxcore.errors import ConvergenceError, InputError
from fxcore.history.backtest import backtest
from fxcore.history.calibration import calibrate
from fxcore.history.ecb import ecb_rates
from fxcore.history.series import RateHistory
from fxcore.laws.continuous import Gamma, Lognormal, Normal, Uniform
from fxcore.laws.discrete import Discrete
from fxcore.laws.markov import MarkovChain
from fxcore.laws.shock import Shock
from fxcore.models.core import Core
from fxcore.models.correlation import correlation_threshold, delta, delta_range
from fxcore.models.early_prices import PriceEarly, PriceEarlyDemandEarly, PriceEarlyDemandLate
from fxcore.models.late_prices import MarketClearing, PriceLate, PriceLateDemandLate
from fxcore.models.market import Market
from fxcore.models.multiperiod import Multiperiod
from fxcore.models.plan import Allocation, Plan
from fxcore.models.uncertain_demand import DemandEarly, DemandLate
from fxcore.models.verdict import Verdict
from fxcore.network.model import Network
from fxcore.network.plan import NetworkPlan

# These five read or write files, so they are in fxbook, and are loaded when first used.
if TYPE_CHECKING:
    from fxcore.aliases import load, read_rates, read_sweep, solve, sweep
else:
    __getattr__ = aliases.top_level

aliases.serve_old_addresses()

__version__ = "0.4.0"

__all__ = [
    "Allocation",
    "ConvergenceError",
    "Core",
    "Curve",
    "DemandEarly",
    "DemandLate",
    "Discrete",
    "Exponential",
    "Gamma",
    "InputError",
    "Isoelastic",
    "Linear",
    "Lognormal",
    "Market",
    "MarketClearing",
    "MarkovChain",
    "Multiperiod",
    "Network",
    "NetworkPlan",
    "Normal",
    "Plan",
    "PriceEarly",
    "PriceEarlyDemandEarly",
    "PriceEarlyDemandLate",
    "PriceLate",
    "PriceLateDemandLate",
    "RateHistory",
    "Shock",
    "Uniform",
    "Verdict",
    "backtest",
    "calibrate",
    "correlation_threshold",
    "curve_through",
    "delta",
    "delta_range",
    "ecb_rates",
    "load",
    "read_rates",
    "read_sweep",
    "solve",
    "sweep",
]


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
