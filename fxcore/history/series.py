"""A history of one exchange rate, and what its numbers mean."""

import re
from dataclasses import KW_ONLY, dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from fxcore import checks
from fxcore.errors import InputError
from fxcore.history.slips import Stretch, day_and_month_swapped, upside_down
from fxcore.numerics import Array
from fxcore.results import Result, custom_row, labelled, readable

_QUOTE = re.compile(r"([A-Z]{3}) PER (?:([1-9][0-9]{0,6}) )?([A-Z]{3})")
SHORT_HISTORY_DAYS = 730
_INVERTED = "their inverses fit the rest, so check whether they were quoted the other way round"
_SWAPPED = (
    "a spreadsheet does this to another country's dates, so download the file again and read it as it comes"
)

Dates = NDArray[np.datetime64]


def currency(field: str, value: object) -> str:
    """A three-letter code, in capitals."""
    code = str(value).strip().upper()
    if not re.fullmatch("[A-Z]{3}", code):
        raise InputError(
            field, f"must be a three-letter currency code such as USD, not {checks.shown(value)}"
        )
    return code


def day(field: str, value: object) -> np.datetime64:
    try:
        if re.match(r"\d{4}-\d\d-\d\d", str(value)):
            return np.datetime64(str(value)[:10], "D")
    except ValueError:
        pass
    raise InputError(field, f"must be a date like 2024-01-31, not {checks.shown(value)}")


@dataclass(frozen=True)
class HistorySummary(Result):
    """A history at a glance, with values as they are quoted.

    Attributes:
        series: Its name.
        observations: How many values it has.
        first_date: The earliest date.
        first_value: The value then.
        last_date: The latest date.
        last_value: The value then.
        lowest: The least value.
        highest: The greatest.
        direction: The last value, spelt out.
        warnings: Those of the history.
    """

    series: str
    observations: int
    first_date: str
    first_value: float
    last_date: str
    last_value: float
    lowest: float
    highest: float
    direction: str = labelled("Direction")
    warnings: tuple[str, ...] = custom_row()

    _holds_amounts = False


@dataclass(frozen=True, eq=False, repr=False)
class RateHistory:
    """One exchange rate over time. Once quoted, a value is so many ``unit`` for ``lot`` of ``base``.

    Args:
        dates: Rising dates, or text like ``"2024-01-31"``.
        values: A positive number for each date.
        name: A label for summaries and messages.
        unit: The currency that values are counted in. :meth:`quoted` sets this and the next two.
        base: The currency that they are the price of.
        lot: How many units of ``base`` a value is for.
        notes: Remarks to put among the warnings.
        lot_source: Where a file states its lot, which a quote must then agree with.
        official: Whether the values are known to be as their publisher gave them, so that no spike is a slip.

    Raises:
        InputError: If the dates do not rise, or there is not one positive value for each.

    >>> history = RateHistory(["2024-01-02", "2024-01-03"], [160.0, 164.0]).quoted("JPY per EUR")
    >>> history.in_terms_of("EUR").direction
    '1 JPY = 0.00609756 EUR on 2024-01-03'
    """

    dates: Dates
    values: Array
    name: str = "rate"
    unit: str | None = None
    base: str | None = None
    lot: int = 1
    notes: tuple[str, ...] = ()
    _: KW_ONLY
    lot_source: str = ""
    official: bool = False

    def __post_init__(self) -> None:
        values = checks.array("values", self.values, 0)
        try:
            dates = np.array(self.dates, dtype="datetime64[D]")
        except (TypeError, ValueError):
            raise InputError("dates", "must be dates, or text like 2024-01-31") from None
        if values.ndim != 1 or dates.shape != values.shape or not values.size or not values.all():
            raise InputError("values", "must be one or more numbers above zero, one for each date")
        if np.isnat(dates).any() or np.any(np.diff(dates).astype(int) <= 0):
            raise InputError("dates", "must rise, with none missing or repeated")
        dates.flags.writeable = values.flags.writeable = False
        vars(self).update(dates=dates, values=values)

    def quoted(self, quote: str) -> "RateHistory":
        """Declare the direction of the rate.

        To have the quote checked against the ECB's history, give it to :func:`~fxcore.read_rates` instead.

        Args:
            quote: ``"USD per EUR"`` if a value is the dollars that one euro buys, or ``"CHF per 100 JPY"``.

        Returns:
            The same values, with ``unit``, ``base`` and ``lot`` set.

        Raises:
            InputError: If the quote has another form, or disagrees with the lot that the file states.
        """
        match = _QUOTE.fullmatch(" ".join(str(quote).upper().split()))
        if not match or match[1] == match[3]:
            why = "Publishers read a slash both ways, so it is not accepted"
            raise InputError(
                "quote", f"write it like 'USD per EUR' or 'CHF per 100 JPY', not {checks.shown(quote)}. {why}"
            )
        unit, lot, base, notes = match[1], int(match[2] or 1), match[3], self.notes
        if self.lot_source and lot != self.lot:
            stated = (
                f"by {self.lot_source}, the values are for {self.lot} {'units' if self.lot > 1 else 'unit'}"
            )
            if match[2] != "1":
                otherwise = f", or '{unit} per 1 {base}' if that is not so" if self.lot > 1 else ""
                raise InputError("quote", f"{stated}; write '{unit} per {self.lot} {base}'{otherwise}")
            notes += (f"{stated}, but they were taken as for 1, as the quote says",)
        return replace(self, unit=unit, base=base, lot=lot, notes=notes, lot_source="")

    def in_terms_of(self, home: str) -> "RateHistory":
        """Turn the rate the way that the models need it.

        Args:
            home: The home currency's code.

        Returns:
            Units of ``home`` for one unit of the other currency.

        Raises:
            InputError: If the history is not quoted, or ``home`` is neither of its currencies.
        """
        home = currency("home", home)
        if self.unit is None:
            example = f"'USD per EUR' would mean 1 EUR = {readable(self.values[-1])} USD"
            raise InputError("quote", f"is missing, and is never guessed; for this series, {example}")
        if home not in (self.unit, self.base):
            raise InputError(
                "home", f"is {home}, but the series is {self.unit} per {self.base}; it needs a cross rate"
            )
        if home == self.unit:
            return replace(self, values=self.values / self.lot, lot=1)
        return replace(self, values=self.lot / self.values, unit=self.base, base=self.unit, lot=1)

    def cross(self, home: "RateHistory") -> "RateHistory":
        """Calculate a cross rate through the currency that two histories share.

        Args:
            home: A history of the home currency against the shared one.

        Returns:
            Units of home currency for one unit of this history's other currency, on their common dates.

        Raises:
            InputError: Unless both are quoted, share exactly one currency, and have a date in common.

        >>> yen = RateHistory(["2024-01-02"], [160.0]).quoted("JPY per EUR")
        >>> yen.cross(RateHistory(["2024-01-02"], [1.2]).quoted("USD per EUR")).direction
        '1 JPY = 0.0075 USD on 2024-01-02'
        """
        for history in (self, home):
            history.in_terms_of(history.unit or "USD")  # refuses a series with no declared direction
        shared = {self.unit, self.base} & {home.unit, home.base}
        if len(shared) != 1:
            raise InputError(
                "quote", "a cross rate needs two series that have exactly one currency in common"
            )
        foreign, own = aligned([history.in_terms_of(str(*shared)) for history in (self, home)])
        name = f"{own.base} per {foreign.base}"
        return RateHistory(
            own.dates,
            foreign.values / own.values,
            name,
            own.base,
            foreign.base,
            notes=own.notes + foreign.notes,
            official=own.official and foreign.official,
        )

    def between(self, start: object = None, end: object = None) -> "RateHistory":
        """Keep part of the history.

        Args:
            start: The first date to keep, such as ``"2010-01-01"``. By default, the earliest.
            end: The last date to keep. By default, the latest.

        Returns:
            The shorter history.

        Raises:
            InputError: If a date is not valid, or no observation falls between the two.
        """
        first, last = (
            day("start", start) if start else self.dates[0],
            day("end", end) if end else self.dates[-1],
        )
        kept = (self.dates >= first) & (self.dates <= last)
        if not kept.any():
            covered = f"it runs from {self.dates[0]} to {self.dates[-1]}"
            raise InputError(
                self.name, f"has no data from {start or 'its start'} to {end or 'its end'}; {covered}"
            )
        return replace(self, dates=self.dates[kept], values=self.values[kept])

    @property
    def direction(self) -> str:
        """The last value, spelt out."""
        if self.unit is None:
            if self.lot > 1 and self.lot_source:
                example = (
                    f"'CHF per {self.lot} JPY': by {self.lot_source}, the values are for {self.lot} units"
                )
            else:
                example = "'USD per EUR'"
            return f"not declared, and never guessed; give a quote such as {example}"
        return f"{self.lot} {self.base} = {readable(self.values[-1])} {self.unit} on {self.dates[-1]}"

    @cached_property
    def warnings(self) -> tuple[str, ...]:
        """What the reader skipped, gaps, too short a span, and values that look like slips of typing."""
        found, gaps = list(self.notes), np.diff(self.dates).astype(int)
        if len(gaps) > 2:
            if not self.official:
                found += self._suspect_values()
            wide = np.flatnonzero(gaps > max(10, 1.8 * np.median(gaps)))
            found += self._warning_at(f"a gap of up to {gaps.max()} days, starting", wide)
        if gaps.sum() < SHORT_HISTORY_DAYS:
            found.append(f"the history is short ({gaps.sum()} days); under two years says little about risk")
        return tuple(found)

    def summary(self) -> HistorySummary:
        """Show what was read.

        Returns:
            The history's span, range, direction and warnings.
        """
        first, last = (
            (str(self.dates[0]), float(self.values[0])),
            (str(self.dates[-1]), float(self.values[-1])),
        )
        span = float(self.values.min()), float(self.values.max())
        return HistorySummary(
            self.name, len(self.values), *first, *last, *span, self.direction, self.warnings
        )

    def _suspect_values(self) -> list[str]:
        inverted, swapped = upside_down(self.values), day_and_month_swapped(self.dates, self.values)
        steps = np.diff(np.log(self.values))
        # Typical size from the median, which the outliers being sought cannot inflate.
        large = np.abs(steps) > max(12 * np.median(np.abs(steps)), 0.05)
        for first, last in inverted + swapped:  # these have a better explanation
            large[max(first - 1, 0) : last + 1] = False
        reverses = large[:-1] & large[1:] & (np.abs(steps[:-1] + steps[1:]) < 0.3 * np.abs(steps[:-1]))
        in_a_spike = np.append(reverses, False) | np.append(False, reverses)
        lasting = large & (np.abs(steps) > np.log(2)) & ~in_a_spike
        spike = "a spike that reverses at once; check that it is real"
        jump = "the rate more than doubles or halves, perhaps a change of units"
        return [
            *self._warning_over(inverted, "the values seem to be upside down", _INVERTED),
            *self._warning_over(
                swapped, "day and month seem to be swapped in dates up to the 12th", _SWAPPED
            ),
            *self._warning_at(spike, np.flatnonzero(reverses) + 1),
            *self._warning_at(jump, np.flatnonzero(lasting) + 1),
        ]

    def _warning_over(self, stretches: list[Stretch], what: str, advice: str) -> list[str]:
        spans = [
            f"from {self.dates[first]} to {self.dates[last]}" if first < last else f"on {self.dates[first]}"
            for first, last in stretches
        ]
        more = f" and in {len(spans) - 3} more places" if len(spans) > 3 else ""
        return [f"{what} {', '.join(spans[:3])}{more}; {advice}"] if spans else []

    def _warning_at(self, what: str, positions: NDArray[np.intp]) -> list[str]:
        dates = ", ".join(str(self.dates[position]) for position in positions[:3])
        if len(positions) > 3:
            dates += f" and {len(positions) - 3} more"
        return [f"{what}: {dates}"] if dates else []

    def __repr__(self) -> str:
        return str(self.summary())

    def _repr_html_(self) -> str:
        return self.summary()._repr_html_()


def aligned(histories: list[RateHistory]) -> list[RateHistory]:
    """The histories on the dates that they all have."""
    common = histories[0].dates
    for history in histories[1:]:
        common = np.intersect1d(common, history.dates, assume_unique=True)
    if not common.size:
        raise InputError(" and ".join(history.name for history in histories), "have no dates in common")
    return [replace(h, dates=common, values=h.values[np.searchsorted(h.dates, common)]) for h in histories]
