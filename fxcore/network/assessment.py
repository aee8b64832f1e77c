"""How far to trust a plan that was made on a sample of the rates."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy.special import stdtrit

from fxcore.network.programme import Decision, Programme
from fxcore.network.risk import Risk
from fxcore.network.scenarios import Sampled
from fxcore.numerics import Array, Pair
from fxcore.numerics.rounding import difference

REPLICATIONS, REPLICATION_SIZE = 10, 200
_MOST_FLOWS = 100_000  # in one replication


class Assessment(NamedTuple):
    out_of_sample_profit: float
    out_of_sample_interval: Pair[float]
    gap_interval: Pair[float]


def on_fresh_samples(
    programme: Programme, source: Sampled, risk: Risk, decision: Decision, threshold: float
) -> Assessment:
    """On each of several fresh samples, compare the plan with the best plan for that sample.

    A sample's best plan is flattered by its own luck, so the mean shortfall overstates the true gap,
    and an upper confidence limit on it is a safe one. The intervals need independent draws, so these
    samples are plain ones, however the plan's own was drawn.
    """
    size = max(2, min(REPLICATION_SIZE, _MOST_FLOWS // len(programme.layout.origin)))
    profits, gaps = [], []
    for stream in range(1, REPLICATIONS + 1):
        sample = source.independent_draws(stream, size)
        fresh = replace(programme, scenarios=sample)
        profits.append(fresh.follow(decision)[1])
        # A forward keeps its true edge in this sample, or the gap would measure a bet on the sample's luck.
        forwards = programme.forwards.repriced(sample.mean[1:], source.means)
        ours = profits[-1] + (forwards.prices - programme.forwards.prices) @ decision.forwards
        fresh, chances = replace(fresh, forwards=forwards), sample.probabilities
        best = fresh.follow(fresh.optimise(risk))[1]
        ideal = risk.objective(best, chances, risk.value_at_risk(best, chances))
        gaps.append(max(difference(ideal, risk.objective(ours, chances, threshold)), 0))
    draws = np.concatenate(profits)
    mean, half = float(draws.mean()), _margin_of_error(draws, 0.975)
    widest = float(np.mean(gaps)) + _margin_of_error(np.array(gaps), 0.95)
    return Assessment(mean, (mean - half, mean + half), (0.0, widest))


def _margin_of_error(draws: Array, confidence: float) -> float:
    return float(stdtrit(len(draws) - 1, confidence) * draws.std(ddof=1) / np.sqrt(len(draws)))
