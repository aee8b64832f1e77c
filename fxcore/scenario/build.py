"""Make the model that a scenario describes."""

import os
from collections.abc import Mapping
from dataclasses import MISSING, fields
from functools import cache
from importlib import import_module
from pathlib import Path
from typing import Any

from fxcore import checks
from fxcore.errors import InputError
from fxcore.files.disk import Folder
from fxcore.scenario.changes import changed
from fxcore.scenario.histories import with_histories

Source = str | os.PathLike[str] | Mapping[str, Any]

# name: (the paper's sections, module, class). A scenario's keys are the class's arguments.
MODELS = {
    "core": (("3.1", "3.2"), "fxcore.models.core", "Core"),
    "multiperiod": (("3.3",), "fxcore.models.multiperiod", "Multiperiod"),
    "demand-early": (("4.1",), "fxcore.models.uncertain_demand", "DemandEarly"),
    "demand-late": (("4.2",), "fxcore.models.uncertain_demand", "DemandLate"),
    "price-early": (("5.1",), "fxcore.models.early_prices", "PriceEarly"),
    "price-late": (("5.2",), "fxcore.models.late_prices", "PriceLate"),
    "price-early-demand-early": (("6.1",), "fxcore.models.early_prices", "PriceEarlyDemandEarly"),
    "price-early-demand-late": (("6.2.1",), "fxcore.models.early_prices", "PriceEarlyDemandLate"),
    "price-late-demand-late": (("6.2.2",), "fxcore.models.late_prices", "PriceLateDemandLate"),
    "market-clearing": (("6.2.3",), "fxcore.models.late_prices", "MarketClearing"),
    "network": (("7",), "fxcore.network.model", "Network"),
}
_BY_SECTION = {section: name for name, (sections, _, _) in MODELS.items() for section in sections}


def load(source: Source, changes: Mapping[str, Any] | None = None) -> Any:
    """The model in a scenario file, or in a mapping of the same shape.

    ``changes`` maps dotted keys, such as ``"markets.export.rate.sd"``, to new values.
    """
    scenario, folder = read(source)
    return build(scenario, folder, changes)


def solve(source: Source, changes: Mapping[str, Any] | None = None) -> Any:
    """The optimal plan for a scenario: ``load(source, changes).solve()``.

    >>> solve({"model": "core", "cost": 80, "markets": [{"price": 100, "demand": 5}]}).expected_profit
    100.0
    """
    return load(source, changes).solve()


def read(source: Source) -> tuple[Any, Folder]:
    """A scenario's entries, and the folder that its file names are relative to."""
    if isinstance(source, Mapping):
        return source, Folder(Path())
    if not isinstance(source, str | os.PathLike):
        raise InputError("scenario", f"must be a file's path or a mapping, not {checks.shown(source)}")
    from fxcore.scenario.document import read_document

    scenario = read_document(source)
    if not isinstance(scenario, Mapping):
        raise InputError(
            os.fspath(source), "must hold 'key: value' lines, starting with 'model: core' or the like"
        )
    return scenario, Folder(Path(source).parent)


def build(scenario: Any, folder: Folder, changes: Mapping[str, Any] | None = None) -> Any:
    """The model for entries that :func:`read` gave."""
    checks.lowered(changes or {})  # refuses two spellings of one key
    for key, value in (changes or {}).items():
        scenario = changed(scenario, key, value)
    entries = checks.lowered(scenario)
    if entries.get("model") is None:
        checks.fields(entries, (), sorted({"model"}.union(*(sum(_kind(name)[1:], ()) for name in MODELS))))
        raise InputError("model", f"is missing. {checks.suggestion('', MODELS)}")
    model = str(entries.pop("model")).strip().lstrip("§ ")
    kind, required, optional = _kind(_BY_SECTION.get(model) or checks.keyword("model", model, MODELS))
    return kind(**with_histories(checks.fields(entries, required, optional), folder))


@cache
def _kind(name: str) -> tuple[Any, tuple[str, ...], tuple[str, ...]]:
    """A model's class, with its required and its optional keys."""
    _, module, class_name = MODELS[name]
    kind = getattr(import_module(module), class_name)
    needed = {key.name: key.default is key.default_factory is MISSING for key in fields(kind) if key.init}
    return kind, tuple(key for key in needed if needed[key]), tuple(key for key in needed if not needed[key])
