"""The exchange rates of a network: a list of scenarios, or laws to sample them from."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.special import ndtri

from fxcore import checks
from fxcore.errors import InputError, MalformedInput, within
from fxcore.laws.base import Law
from fxcore.laws.discrete import Observations
from fxcore.models.market import as_rate
from fxcore.numerics import Array, Rows, tolerances
from fxcore.numerics.sampling import even_shares, symmetric_root
from fxcore.numerics.tolerances import TINY

MAX_SCENARIOS = 100_000
MAX_CURRENCIES = 200
DEFAULT_COUNT = 1000


@dataclass(frozen=True)
class Scenarios:
    """``rates[scenario, currency]``, where currency 0 is the home currency."""

    rates: Array
    probabilities: Array

    @classmethod
    def of(cls, columns: list[Array], probabilities: Array) -> "Scenarios":
        return cls(np.column_stack([np.ones(len(probabilities)), *columns]), probabilities)

    @classmethod
    def equally_likely(cls, columns: list[Array], count: int) -> "Scenarios":
        return cls.of(columns, np.full(count, 1 / count))

    @property
    def mean(self) -> Array:
        return self.probabilities @ self.rates


@dataclass(frozen=True)
class Listed:
    currencies: list[str]
    columns: list[Array]
    probabilities: Array

    @property
    def count(self) -> int:
        return len(self.probabilities)

    def scenarios(self) -> Scenarios:
        return Scenarios.of(self.columns, self.probabilities)


@dataclass(frozen=True)
class Sampled:
    """Laws joined by a Gaussian copula. Observations among them are paired, and drawn together."""

    currencies: list[str]
    laws: list[Law]
    correlations: Array
    count: int
    seed: int
    sampling: str
    correlated: bool  # whether the user asked for any correlation

    @property
    def means(self) -> Array:
        return np.array([law.mean for law in self.laws])

    def scenarios(self) -> Scenarios:
        """The sample to plan on."""
        if self.sampling == "random":
            return self.independent_draws(0, self.count)
        shares = even_shares(self.count, 1 + len(self.laws), [self.seed, 0])
        columns = self._rates(ndtri(shares[:, 1:]), self._dates(shares[:, 0]))
        # A plan would otherwise bet on any gap between the sample's mean and the true one.
        columns = [_with_mean(column, law.mean) for column, law in zip(columns, self.laws, strict=True)]
        return Scenarios.equally_likely(columns, self.count)

    def independent_draws(self, stream: int, count: int) -> Scenarios:
        """A plain random sample. Streams are independent of each other."""
        generator = np.random.default_rng([self.seed, stream])
        scores = generator.standard_normal((count, len(self.laws)))
        dates = generator.random(count) * self._observed.shape[1]
        return Scenarios.equally_likely(self._rates(scores, dates.astype(int)), count)

    @property
    def _observed(self) -> Array:
        return np.array([law.series for law in self.laws if isinstance(law, Observations)] or [np.zeros(1)])

    def _dates(self, shares: Array) -> Rows:
        """Dates in order of how strong the currencies were, so that even shares give an even spread of rates."""
        strength = (self._observed / np.maximum(self._observed.mean(axis=1, keepdims=True), TINY)).sum(axis=0)
        return np.argsort(strength, kind="stable")[(shares * len(strength)).astype(int)]

    def _rates(self, scores: Array, dates: Rows) -> list[Array]:
        # The symmetric root is unique, so a seed gives the same sample on every machine.
        scores = scores @ symmetric_root(self.correlations)
        return [
            law.series[dates] if isinstance(law, Observations) else law.at_score(score)
            for law, score in zip(self.laws, scores.T, strict=True)
        ]


def _with_mean(rates: Array, mean: float) -> Array:
    return rates * (mean / rates.mean()) if np.ptp(rates) else np.full(len(rates), mean)


def as_source(value: Any) -> Listed | Sampled:
    """From a network's ``rates`` entry."""
    with within("rates"):
        entries = checks.lowered({} if value is None else value)
        if "sample" in entries:
            return _sampled(checks.fields(entries, ("sample",), ("count", "seed", "correlation", "sampling")))
        entries = checks.fields(entries, (), ("scenarios", "probabilities", "sample"))
        listed = _by_currency("scenarios", entries.get("scenarios", {}))
        columns = [checks.numbers(f"scenarios.{code}", column, 0) for code, column in listed.items()]
        count = _common_length("scenarios", dict(zip(listed, columns, strict=True)))
        if count > MAX_SCENARIOS:
            raise InputError("scenarios", f"has {count:,} scenarios; the limit is {MAX_SCENARIOS:,}")
        return Listed(
            list(listed), columns, checks.probabilities("probabilities", entries.get("probabilities"), count)
        )


def _by_currency(field: str, value: Any) -> dict[str, Any]:
    with within(field):
        entries = {checks.text("", code).upper(): entry for code, entry in checks.lowered(value).items()}
    if len(entries) > MAX_CURRENCIES:
        raise InputError(field, f"has more than {MAX_CURRENCIES} currencies")
    return entries


def _common_length(field: str, columns: Mapping[str, Array]) -> int:
    first = next(iter(columns), None)
    for code, column in columns.items():
        if len(column) != len(columns[first or code]):
            raise InputError(
                f"{field}.{code}", f"has {len(column)} values, but {first} has {len(columns[first or code])}"
            )
    return len(columns[first]) if first else 1


def _sampled(entries: dict[str, Any]) -> Sampled:
    laws = {}
    for code, law in _by_currency("sample", entries["sample"]).items():
        with within(f"sample.{code}"):
            if (
                isinstance(law, Mapping)
                and str(checks.lowered(law).get("dist", "markov")).lower() == "markov"
            ):
                raise MalformedInput(
                    "dist", "must name a law such as lognormal; a network has one period, so not markov"
                )
            laws[code] = as_rate(law)
    observed = {code: law.series for code, law in laws.items() if isinstance(law, Observations)}
    _common_length("sample", observed)
    given = checks.array("correlation", entries.get("correlation", 0))
    matrix = _correlations(given, len(laws))
    if any(np.count_nonzero(row) > 1 for code, row in zip(laws, matrix, strict=True) if code in observed):
        raise InputError("correlation", "paired observations carry their own correlation; remove this one")
    return Sampled(
        currencies=list(laws),
        laws=list(laws.values()),
        correlations=matrix,
        count=checks.whole("count", entries.get("count", DEFAULT_COUNT), 2, MAX_SCENARIOS),
        seed=checks.whole("seed", entries.get("seed", 0), 0, 2**32),
        sampling=checks.keyword("sampling", entries.get("sampling", "sobol"), ("sobol", "random")),
        correlated=bool(np.any(np.triu(matrix, 1)) if len(laws) > 1 else given.ndim == 0 and given),
    )


def _correlations(matrix: Array, count: int) -> Array:
    if matrix.ndim == 0:
        matrix = np.where(np.eye(count), 1, checks.number("correlation", matrix.item(), -1, 1))
    if matrix.shape != (count, count) or not (
        np.allclose(matrix, matrix.T) and np.allclose(np.diag(matrix), 1)
    ):
        problem = f"must be a number, or a symmetric {count} by {count} table with ones on its diagonal"
        raise InputError("correlation", problem)
    if np.linalg.eigvalsh(matrix).min(initial=0) < -tolerances.EXPECTATION:
        raise InputError(
            "correlation", "is impossible: no set of rates can have all of these correlations at once"
        )
    return matrix
