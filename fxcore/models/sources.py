"""Where a rate came from, so that a plan can say so."""

from collections.abc import Iterable

from fxcore.laws.base import Law


class Calibrated(Law):
    """A rate that was fitted to a history."""

    direction: str  # the spot rate, spelt out


def spot_rates(rates: Iterable[Law]) -> tuple[str, ...] | None:
    return tuple(rate.direction for rate in rates if isinstance(rate, Calibrated)) or None
