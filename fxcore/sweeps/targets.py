"""What a sweep runs. A target carries its own contents, so it needs no shared disk."""

import hashlib
import json
import os
from collections.abc import Mapping
from itertools import combinations
from pathlib import Path
from typing import Any, Protocol

import cloudpickle
import numpy as np

from fxcore import checks
from fxcore.errors import InputError, MalformedInput
from fxcore.files.disk import Folder, read_bytes
from fxcore.files.encoding import decode
from fxcore.files.notebooks import assignments
from fxcore.laws.base import Law
from fxcore.scenario.build import build
from fxcore.scenario.changes import entry, location
from fxcore.sweeps.dependencies import file_digests
from fxcore.sweeps.grid import as_number, is_number, plain_value
from fxcore.sweeps.outcome import Outcome

MAX_NOTEBOOK_BYTES = 50_000_000


class Target(Protocol):
    kind: str
    max_points: int
    batch: int  # points worth sending to a worker together

    def typed(self, name: str, value: Any) -> Any:
        """The value as the parameter's type; unknown names and wrong types are refused."""

    def default(self, name: str) -> Any:
        """The parameter's value in the target itself, if known."""

    def check(self, axes: dict[str, list[Any]], fixed: dict[str, Any]) -> None:
        """Refuse what would be wrong at every point, and note the files that the points will read."""

    def inputs(self) -> dict[str, str]:
        """A digest of each thing whose change would make earlier results stale."""

    def copy(self) -> tuple[str, bytes]:
        """A file name and contents that record the target in the sweep's folder."""

    def warm_up(self) -> None:
        """Prepare a worker process."""

    def run(self, changes: dict[str, Any]) -> Outcome: ...


def digest(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()


class ScenarioTarget:
    kind, max_points, batch = "scenario", 1_000_000, 2000

    def __init__(self, scenario: Mapping[str, Any], folder: Folder) -> None:
        self._scenario, self._folder = scenario, folder

    def typed(self, name: str, value: Any) -> Any:
        if name.lower().rpartition(".")[2] in ("name", "model", "series"):
            return str(value)
        return as_number(name, value) if is_number(value) else plain_value(name, value)

    def default(self, name: str) -> Any:
        value = entry(self._scenario, name)
        return self.typed(name, value) if isinstance(value, str | int | float) else None

    def check(self, axes: dict[str, list[Any]], fixed: dict[str, Any]) -> None:
        first = {name: values[0] for name, values in axes.items()}
        places = {name: location(self._scenario, name) for name in {**fixed, **first}}
        for earlier, later in combinations(places, 2):
            if places[earlier][: len(places[later])] == places[later]:
                raise InputError(earlier, f"is set twice, since {later} replaces it; keep one")
        for name, values in axes.items():
            # Numbers of one type pass or fail alike, so a long range needs no more than a sample.
            numbers = {type(value): value for value in values if isinstance(value, int | float)}
            for value in [
                *numbers.values(),
                *(value for value in values if not isinstance(value, int | float)),
            ]:
                if isinstance(error := self._error({**fixed, **first, name: value}), MalformedInput):
                    raise error
        # A number out of range fails its own points only, unless it is in the scenario itself.
        last = {name: values[-1] for name, values in axes.items()}
        errors = [self._error({**fixed, **point}) for point in ({}, first, last)]
        if errors[0] and len(set(map(str, errors))) == 1:
            raise errors[0]

    def inputs(self) -> dict[str, str]:
        referred = {f"the file {name}": digest(data) for name, data in self._folder.contents.items()}
        return {"the scenario": digest(self.copy()[1]), **referred}

    def copy(self) -> tuple[str, bytes]:
        return "scenario.json", json.dumps(self._scenario, indent=1, default=_describe).encode()

    def warm_up(self) -> None:
        pass

    def run(self, changes: dict[str, Any]) -> Outcome:
        return {"results": build(self._scenario, self._folder, changes).solve().to_dict()}

    def _error(self, changes: dict[str, Any]) -> InputError | None:
        try:
            build(self._scenario, self._folder, changes)
        except InputError as error:
            return error
        return None


def _describe(value: Any) -> Any:
    """A Python object in a scenario, written so that equal objects read the same from run to run."""
    if isinstance(value, np.ndarray | np.generic) or hasattr(value, "to_numpy"):
        return np.asarray(value).tolist()
    if isinstance(value, Mapping):
        return dict(value)
    if hasattr(value, "dist") and hasattr(value, "kwds"):
        return {"scipy": value.dist.name, "args": value.args, **value.kwds}
    if type(value).__module__.startswith("fxcore."):
        public = {name: part for name, part in vars(value).items() if not name.startswith("_")}
        return {"class": type(value).__name__, **public} | (
            {"law": repr(value)} if isinstance(value, Law) else {}
        )
    return {"class": type(value).__name__, "digest": digest(cloudpickle.dumps(value))}


class NotebookTarget:
    kind, max_points, batch = "notebook", 2000, 4

    def __init__(self, path: Path, working_folder: Path) -> None:
        self._folder = working_folder.resolve()
        self._notebook = _read_notebook(path)
        cells = [cell for cell in self._notebook["cells"] if "parameters" in cell["metadata"].get("tags", [])]
        if not cells:
            raise InputError(str(path), "has no cell tagged 'parameters'; add that tag to the cell of inputs")
        self._defaults = assignments(cells[0]["source"])
        self._files: dict[str, str] = {}

    def typed(self, name: str, value: Any) -> Any:
        default = self.default(name)
        if isinstance(default, bool):
            return checks.flag(name, value)
        if isinstance(default, int | float) or (default is None and is_number(value)):
            number = as_number(name, value)
            return float(number) if isinstance(default, float) else number
        if isinstance(default, list | tuple | dict):
            if not isinstance(value, Mapping if isinstance(default, dict) else list | tuple | np.ndarray):
                raise MalformedInput(
                    name, f"takes values like {checks.shown(default)}; give them in a sweep file"
                )
            return _numbers_from_text(name, plain_value(name, value), default)
        if isinstance(default, str) and not isinstance(value, str | os.PathLike):
            raise MalformedInput(name, f"must be text, not {checks.shown(value)}")
        return plain_value(name, os.fspath(value) if isinstance(value, os.PathLike) else value)

    def default(self, name: str) -> Any:
        if name not in self._defaults:
            raise MalformedInput(
                name, f"is not a parameter of this notebook. {checks.suggestion(name, self._defaults)}"
            )
        return self._defaults[name]

    def check(self, axes: dict[str, list[Any]], fixed: dict[str, Any]) -> None:
        code = "\n".join(cell["source"] for cell in self._notebook["cells"] if cell["cell_type"] == "code")
        given = [*fixed.values(), *(value for values in axes.values() for value in values)]
        self._files = file_digests(self._folder, code, [value for value in given if isinstance(value, str)])

    def inputs(self) -> dict[str, str]:
        cells = [
            (cell["cell_type"], cell["source"], cell["metadata"].get("tags"))
            for cell in self._notebook["cells"]
        ]
        return {"the notebook": digest(json.dumps(cells).encode()), **self._files}

    def copy(self) -> tuple[str, bytes]:
        return "notebook.ipynb", json.dumps(self._notebook, indent=1).encode()

    def warm_up(self) -> None:
        from fxcore.sweeps import kernel

        kernel.warm_up()

    def run(self, changes: dict[str, Any]) -> Outcome:
        from fxcore.sweeps import kernel

        return kernel.execute(self._notebook, changes, self._folder)


def _numbers_from_text(name: str, value: Any, default: Any) -> Any:
    """A sweep file holds only text, so a list is read as numbers unless its default holds text."""
    examples = list(default.values() if isinstance(default, dict) else default)

    def convert(part: Any) -> Any:
        if isinstance(part, list):
            return [convert(item) for item in part]
        if isinstance(part, dict):
            return {key: convert(item) for key, item in part.items()}
        return as_number(name, part) if is_number(part) else part

    return value if any(isinstance(example, str) for example in examples) else convert(value)


def _read_notebook(path: Path) -> dict[str, Any]:
    """A notebook without its old outputs."""
    text = decode(read_bytes(path, MAX_NOTEBOOK_BYTES))
    try:
        notebook = json.loads(text)
        notebook["metadata"].pop("papermill", None)
        for cell in notebook["cells"]:
            cell["source"] = "".join(cell["source"])
            cell["metadata"].get("tags")
            if cell["cell_type"] == "code":
                cell.update(outputs=[], execution_count=None)
    except (ValueError, KeyError, TypeError, AttributeError, RecursionError):
        raise InputError(
            str(path), "is not a Jupyter notebook that can be read; open it and save it again"
        ) from None
    return notebook
