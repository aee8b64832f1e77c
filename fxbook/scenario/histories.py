"""Rates that a scenario takes from a history: the ECB's, or a file's."""

import warnings
from collections.abc import Mapping
from functools import lru_cache
from typing import Any

import numpy as np

from fxbook.files.disk import Folder
from fxbook.ratefiles.cells import MAX_BYTES
from fxbook.ratefiles.reader import parse_rates
from fxbook.scenario.changes import entry
from fxcore import checks
from fxcore.errors import InputError, within
from fxcore.history.calibration import DISTS, Calibration, calibrate
from fxcore.history.ecb import LAST_DAY, ecb_rates
from fxcore.history.horizon import Horizon
from fxcore.history.series import RateHistory, currency
from fxcore.network.layout import by_name

FILE_KEYS = ("series", "quote", "sheet", "date_order", "decimal", "duplicates", "encoding")
QUOTED_KEYS = ("spot", "forward", "volatility")  # today's figures, which take the place of the history's own
OWN_KEYS = ("currency", "start", "end", *QUOTED_KEYS, *FILE_KEYS)
SHARED_KEYS = ("home", "horizon", "dist", "drift")

# A sweep builds its scenario at every point, and must not read the file each time.
_parsed = lru_cache(maxsize=16)(parse_rates)


def names_a_history(value: object) -> bool:
    return isinstance(value, Mapping) and any(str(key).strip().lower() == "history" for key in value)


def with_histories(entries: dict[str, Any], folder: Folder) -> dict[str, Any]:
    """A scenario's entries, with its histories calibrated together and replaced by laws."""
    if names_a_history(entries.get("rates")):
        return {**entries, "rates": _network_rates(entries, folder)}
    markets, wanted = list(entries["markets"]) if isinstance(entries["markets"], list | tuple) else [], {}
    for position, market in enumerate(markets):
        if isinstance(market, Mapping) and names_a_history(entry(market, "rate")):
            with within(f"markets.{position + 1}"):
                markets[position] = own = checks.lowered(market)
            wanted[position] = own
    if not wanted:
        return entries
    requests = [(f"markets.{m.get('name', at + 1)}.rate", m["rate"]) for at, m in wanted.items()]
    fitted = calibrated(requests, folder)
    for where, request in requests:
        _warn_of_idle_drift(where, [request])
    for market, law in zip(wanted.values(), fitted.rates, strict=True):
        market["rate"] = law
    return {"correlation": fitted.correlation, **entries, "markets": markets}


def _network_rates(entries: dict[str, Any], folder: Folder) -> dict[str, Any]:
    """Laws to sample, for every currency that a network's plants and markets name."""
    with within("rates"):
        shared = checks.fields(
            entries["rates"],
            ("history", "home", "horizon"),
            ("dist", "drift", "start", "end", "count", "seed", "sampling", "currencies"),
        )
        home = currency("home", shared["home"])
    sites = [
        site
        for key in ("plants", "markets")
        if isinstance(entries[key], list | tuple)
        for site in entries[key]
    ]
    named = (entry(site, "currency") for site in sites if isinstance(site, Mapping))
    codes = [
        code for code in dict.fromkeys(str(code).strip().upper() for code in named if code) if code != home
    ]
    own = by_name("rates.currencies", shared.pop("currencies", {}), codes, "currency")
    sampling: dict[str, Any] = {
        key: shared.pop(key) for key in ("count", "seed", "sampling") if key in shared
    }
    if not codes:
        raise InputError("rates.history", "no plant or market has a foreign currency")
    requests = []
    for position, code in enumerate(codes):
        with within(where := f"rates.currencies.{code}"):
            requests.append(
                (
                    where,
                    shared
                    | checks.fields(own.get(position, {}), (), ("history", *QUOTED_KEYS, *FILE_KEYS))
                    | {"currency": code},
                )
            )
    fitted = calibrated(requests, folder)
    _warn_of_idle_drift("rates", [request for _, request in requests])
    correlations = np.eye(len(codes) + 1)
    if fitted.dist == "lognormal":
        correlations[1:, 1:] = fitted.correlations
    return {
        "sample": {home: 1, **dict(zip(codes, fitted.rates, strict=True))},
        "correlation": correlations,
        **sampling,
    }


def calibrated(requests: list[tuple[str, Any]], folder: Folder) -> Calibration:
    """One joint calibration of several ``{history: ...}`` entries, each given with where it stands."""
    histories, settings, drifts = [], set(), set()
    quoted: dict[str, Any] = {key: [] for key in QUOTED_KEYS}
    for where, request in requests:
        with within(where):
            entries = checks.fields(request, ("history", "home", "horizon"), (*OWN_KEYS, "dist", "drift"))
            home = currency("home", entries["home"])
            histories.append(_history(entries, home, folder))
            for key, values in quoted.items():
                values.append(checks.number(key, entries[key], positive=True) if key in entries else None)
            dist = checks.keyword("dist", entries.get("dist", "empirical"), DISTS)
            drift = checks.flag("drift", entries.get("drift", True))
            if "forward" not in entries:
                drifts.add(drift)
            settings.add((home, Horizon.parse("horizon", entries["horizon"]), dist))
            if len(settings) > 1 or len(drifts) > 1:
                raise InputError(
                    "", f"histories are calibrated together, so each needs the same {', '.join(SHARED_KEYS)}"
                )
    with within(where):
        fitted = calibrate(histories, home, entries["horizon"], dist=dist, drift=any(drifts), **quoted)
    for warning in fitted.warnings:
        warnings.warn(warning, stacklevel=2)
    return fitted


def _warn_of_idle_drift(where: str, requests: list[Any]) -> None:
    """Warn of a ``drift: true`` that is written at ``where``, if a forward overrules it in all ``requests``."""
    asked = [checks.lowered(request) for request in requests]
    if all("forward" in entries and checks.flag("drift", entries.get("drift", False)) for entries in asked):
        warnings.warn(
            f"{where}: drift: true has no effect, since a forward sets the mean rate; remove one of the two",
            stacklevel=2,
        )


def _history(entries: dict[str, Any], home: str, folder: Folder) -> RateHistory:
    source = str(entries["history"]).strip()
    if source.lower() == "ecb":
        for key in entries.keys() & FILE_KEYS:
            raise InputError(key, "applies to a file; for the ECB's history give home and currency")
        if "currency" not in entries:
            raise InputError("currency", "is missing; name the market's currency, such as USD")
        end = entries.get("end", LAST_DAY)
        return ecb_rates(
            home, entries["currency"], entries.get("start"), None if str(end).lower() == "latest" else end
        )
    options = [
        tuple(map(str, v)) if isinstance(v, list | tuple) else v and str(v)
        for v in map(entries.get, FILE_KEYS)
    ]
    try:
        history = _parsed(folder.read(source, MAX_BYTES), source, *options)
    except InputError as error:
        raise InputError("history", str(error)) from None
    history = history.in_terms_of(home).between(entries.get("start"), entries.get("end"))
    if currency("currency", entries.get("currency", history.base)) != history.base:
        raise InputError(
            "currency", f"is {entries['currency']}, but the quote says that the file holds {history.base}"
        )
    return history
