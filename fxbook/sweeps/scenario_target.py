"""A scenario as a sweep's target: each point changes some dotted keys, and solves."""

import json
import os
from collections.abc import Mapping
from datetime import date
from functools import cached_property
from itertools import combinations
from typing import Any

import cloudpickle
import numpy as np

from fxbook.files import fingerprint
from fxbook.files.disk import Folder, digest
from fxbook.scenario.build import build
from fxbook.scenario.changes import changed, entry, location
from fxbook.sweeps.grid import Axes, Value, Values, as_number, is_number, plain_value
from fxbook.sweeps.kit import PYTHON_OBJECTS, Kit, holds_objects, scenario_kit
from fxbook.workers.outcome import Outcome
from fxcore.errors import InputError, MalformedInput
from fxcore.laws.base import Law
from fxcore.models.base import Model


class ScenarioTarget:
    kind = "scenario"
    code = fingerprint.SCENARIO
    max_points = 1_000_000
    batch = 2000

    def __init__(self, scenario: Mapping[str, Any], folder: Folder, file: tuple[str, bytes]) -> None:
        """``file`` is the name and the contents of the scenario as the user wrote it."""
        self._file = file
        self._scenario = scenario
        self._folder = folder

    def typed(self, name: str, value: Any) -> Value:
        if name.lower().rpartition(".")[2] in ("name", "title", "model", "series"):
            return str(value)
        return as_number(name, value) if is_number(value) else plain_value(name, value)

    def default(self, name: str, fixed: Values) -> Value:
        scenario = self._scenario
        for key, given in fixed.items():
            scenario = changed(scenario, key, given)
        value = entry(scenario, name)
        value = value.item() if isinstance(value, np.generic) else value
        return self.typed(name, value) if isinstance(value, str | int | float) else None

    def check(self, axes: Axes, fixed: Values) -> None:
        first = {name: values[0] for name, values in axes.items()}
        places = {name: location(self._scenario, name) for name in {**fixed, **first}}
        for earlier, later in combinations(places, 2):
            if places[earlier][: len(places[later])] == places[later]:
                raise InputError(earlier, f"is set twice, since {later} replaces it; keep one")
        for name, values in axes.items():
            # Numbers of one type pass or fail alike, so a long range needs no more than a sample.
            numbers = {type(value): value for value in values if isinstance(value, int | float)}
            others = [value for value in values if not isinstance(value, int | float)]
            for value in [*numbers.values(), *others]:
                error = self._error({**fixed, **first, name: value})
                if isinstance(error, MalformedInput):
                    raise error
        # A number out of range fails its own points only, unless it is in the scenario itself.
        last = {name: values[-1] for name, values in axes.items()}
        errors = [self._error({**fixed, **point}) for point in ({}, first, last)]
        if errors[0] and len(set(map(str, errors))) == 1:
            raise errors[0]

    def inputs(self) -> dict[str, str]:
        referred = {f"the file {name}": digest(data) for name, data in self._folder.contents.items()}
        return {"the scenario": digest(as_json(self._scenario)), **referred}

    def kit(self, axes: Axes, fixed: Values) -> Kit:
        kit = scenario_kit(*self._file, self._folder.contents)
        if holds_objects(self._file[1]):
            kit.lacking.append(PYTHON_OBJECTS)
        return kit

    def warm_up(self) -> None:
        pass

    def run(self, changes: Values) -> Outcome:
        model = build(self._scenario, self._folder, changes)
        if not isinstance(model, Model):
            return Outcome(model.solve().to_dict())
        plan = model.solve()
        return Outcome(plan.to_dict() | model.verdict_on(plan).columns())

    def _error(self, changes: Values) -> InputError | None:
        try:
            build(self._scenario, self._folder, changes)
        except InputError as error:
            return error
        return None


def as_json(scenario: Mapping[str, Any]) -> bytes:
    return json.dumps(scenario, indent=1, default=_describe).encode()


def _describe(value: Any) -> object:
    """A Python object in a scenario, written so that equal objects read the same from run to run."""
    if isinstance(value, np.ndarray | np.generic) or hasattr(value, "to_numpy"):
        return np.asarray(value).tolist()
    if isinstance(value, Mapping):
        return dict(value)
    if isinstance(value, date | os.PathLike):
        return str(value)
    if hasattr(value, "dist") and hasattr(value, "kwds"):
        return {"scipy": value.dist.name, "args": value.args, **value.kwds}
    if type(value).__module__.startswith("fxcore."):
        # What a solve has cached on it is no part of the input.
        cached = {
            name for name in vars(value) if isinstance(getattr(type(value), name, None), cached_property)
        }
        public = {name: part for name, part in vars(value).items() if name[0] != "_" and name not in cached}
        if isinstance(value, Law):
            public["law"] = repr(value)
        return {"class": type(value).__name__, **public}
    return {"class": type(value).__name__, "digest": digest(cloudpickle.dumps(value))}
