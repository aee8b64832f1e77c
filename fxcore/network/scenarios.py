"""The exchange rates of a network: a list of scenarios, or laws to sample them from."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from fxcore import checks
from fxcore.errors import InputError, MalformedInput, within
from fxcore.laws.base import Law
from fxcore.laws.discrete import Observations
from fxcore.models.market import as_rate
from fxcore.numerics import Array

MAX_SCENARIOS = 100_000
MAX_CURRENCIES = 200
DEFAULT_COUNT = 1000


@dataclass(frozen=True)
class Scenarios:
    """``rates[scenario, currency]``, where currency 0 is the home currency."""

    rates: Array
    probabilities: Array

    @classmethod
    def of(cls, columns: Any, probabilities: Array) -> "Scenarios":
        return cls(np.column_stack([np.ones(len(probabilities)), *columns]), probabilities)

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
    mixing: Array
    count: int
    seed: int

    def scenarios(self, stream: int = 0, count: int | None = None) -> Scenarios:
        """Stream 0 is the sample to plan on. Other streams are independent of it."""
        generator, count = np.random.default_rng([self.seed, stream]), count or self.count
        scores, dates = (
            generator.standard_normal((count, len(self.laws))) @ self.mixing,
            generator.random(count),
        )
        columns = [
            law.series[(dates * len(law.series)).astype(int)]
            if isinstance(law, Observations)
            else law.at_score(score)
            for law, score in zip(self.laws, scores.T, strict=True)
        ]
        return Scenarios.of(columns, np.full(count, 1 / count))


def as_source(value: Any) -> Listed | Sampled:
    """From a network's ``rates`` entry."""
    with within("rates"):
        entries = checks.lowered({} if value is None else value)
        if "sample" in entries:
            return _sampled(checks.fields(entries, ("sample",), ("count", "seed", "correlation")))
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
                raise MalformedInput("dist", "must be one of lognormal, gamma, uniform and discrete")
            laws[code] = as_rate(law)
    observed = {code: law.series for code, law in laws.items() if isinstance(law, Observations)}
    _common_length("sample", observed)
    count = len(laws)
    matrix = checks.array("correlation", entries.get("correlation", 0))
    if matrix.ndim == 0:
        matrix = np.where(np.eye(count), 1, checks.number("correlation", matrix.item(), -1, 1))
    if matrix.shape != (count, count) or not (
        np.allclose(matrix, matrix.T) and np.allclose(np.diag(matrix), 1)
    ):
        raise InputError(
            "correlation",
            f"must be a number, or a symmetric {count} by {count} table with ones on its diagonal",
        )
    if any(np.count_nonzero(row) > 1 for code, row in zip(laws, matrix, strict=True) if code in observed):
        raise InputError("correlation", "paired observations carry their own correlation; remove this one")
    sizes, directions = np.linalg.eigh(matrix)
    if sizes.min(initial=0) < -1e-9:
        raise InputError(
            "correlation", "is impossible: no set of rates can have all of these correlations at once"
        )
    # The symmetric root is unique, so a seed gives the same sample on every machine.
    mixing = directions * np.sqrt(np.maximum(sizes, 0)) @ directions.T
    size = checks.whole("count", entries.get("count", DEFAULT_COUNT), 2, MAX_SCENARIOS)
    return Sampled(
        list(laws), list(laws.values()), mixing, size, checks.whole("seed", entries.get("seed", 0), 0, 2**32)
    )
