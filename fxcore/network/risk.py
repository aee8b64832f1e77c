"""Attitudes to risk, and forward contracts."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from fxcore import checks
from fxcore.errors import within
from fxcore.network.layout import by_name
from fxcore.numerics import Array, Mask
from fxcore.numerics.rounding import noise, without_noise


@dataclass(frozen=True)
class Risk:
    """The objective is (1 − weight)·mean + weight·CVaR, where CVaR averages the worst 1 − level of profits."""

    weight: float
    level: float

    @classmethod
    def read(cls, value: Any) -> "Risk":
        with within("risk"):
            entries = checks.fields({} if value is None else value, (), ("weight", "level"))
            weight = checks.number("weight", entries.get("weight", 0), 0, 1)
            return cls(weight, checks.number("level", entries.get("level", 0.95), 0.5, 0.9999))

    def value_at_risk(self, profits: Array, probabilities: Array) -> float:
        order = np.argsort(profits)
        return float(
            profits[order][np.searchsorted(np.cumsum(probabilities[order]), 1 - self.level - noise(1.0))]
        )

    def tail_mean(self, profits: Array, probabilities: Array, threshold: float) -> float:
        """CVaR when ``threshold`` is the value at risk, and no more than CVaR for any other."""
        return threshold - float(probabilities @ np.maximum(threshold - profits, 0)) / (1 - self.level)

    def objective(self, profits: Array, probabilities: Array, threshold: float) -> float:
        tail = self.tail_mean(profits, probabilities, threshold)
        return (1 - self.weight) * float(probabilities @ profits) + self.weight * tail


@dataclass(frozen=True)
class Forwards:
    """For each foreign currency, the most that may be sold or bought forward, and at what rate."""

    limits: Array
    prices: Array
    fair: Mask  # where no price was given, so that it is the mean rate

    @classmethod
    def read(cls, value: Any, currencies: list[str], mean_rates: Array) -> "Forwards":
        limits, prices = np.zeros(len(currencies)), mean_rates[1:].copy()
        fair = np.ones(len(currencies), dtype=bool)
        for position, terms in by_name("forwards", value or {}, currencies, "currency").items():
            with within(f"forwards.{currencies[position]}"):
                entries = checks.fields(terms, ("limit",), ("price",))
                limits[position] = checks.number("limit", entries["limit"], 0)
                prices[position] = checks.number("price", entries.get("price", prices[position]), 0)
                fair[position] = "price" not in entries
        return cls(limits, prices, fair)

    def repriced(self, sample_means: Array, true_means: Array) -> "Forwards":
        """Forwards that gain as much on average in a sample as these truly do."""
        return replace(self, prices=sample_means + np.where(self.fair, 0, self.prices - true_means))

    def payoffs(self, rates: Array) -> Array:
        """The gain in each scenario from selling one unit of each currency forward."""
        return without_noise(self.prices - rates[:, 1:], self.prices)
