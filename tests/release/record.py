"""Record what a release promises, for test_releases.py to hold every later version to.

Run it once, at the released commit and after ``make book``: ``python tests/release/record.py``.
"""

import inspect
import json
import pkgutil
import re
import shutil
import subprocess
import sys
from dataclasses import fields, is_dataclass
from pathlib import Path

import fxcore as fx

ROOT = Path(__file__).parents[2]
COMMANDS = ("solve", "sweep", "rates", "new")


def cells(notebook):
    for cell in json.loads(notebook.read_text(encoding="utf-8"))["cells"]:
        yield cell["cell_type"], cell["metadata"].get("tags", []), "".join(cell["source"])


def names_in_reference():
    text = (ROOT / "docs/api.md").read_text(encoding="utf-8")
    for kind, name, options in re.findall(r"\.\. auto(\w+):: ([\w.]+).*\n((?: +:.*\n)*)", text):
        path = name if name.startswith("fxcore") else f"fxcore.{name}"
        found = pkgutil.resolve_name(path)
        if kind == "module":
            yield from (f"{path}.{member}" for member in found.__all__)
            continue
        yield path
        if kind == "class":
            yield from (f"{path}.{member}" for member in documented_members(found, options))


def documented_members(kind, options):
    if ":members:" not in options:
        return []
    listed = re.findall(r"\w+", options.partition(":members:")[2])
    own = [name for name in vars(kind) if not name.startswith("_") and inspect.getdoc(getattr(kind, name))]
    return listed or [name for name in own if is_method(kind, name)]


def is_method(kind, name):
    member = inspect.getattr_static(kind, name)
    return callable(member) or hasattr(member, "__get__")


def names_in_chapters():
    for notebook in (ROOT / "chapters").glob("*.ipynb"):
        code = "\n".join(source for kind, _, source in cells(notebook) if kind == "code")
        for package, module, alias in re.findall(r"from (fxcore\.\w+) import ([a-z]+)(?: as (\w+))?\n", code):
            used = re.findall(rf"(?<![\w./]){alias or module}\.(\w+)", code)
            yield from (f"{package}.{module}.{name}" for name in used)


def describe(path):
    """A name's arguments, as [name, kind, default], and its fields if it is a dataclass."""
    found, description = pkgutil.resolve_name(path), {}
    if inspect.isfunction(found) or inspect.ismethod(found) or inspect.isclass(found):
        try:
            parameters = inspect.signature(found).parameters.values()
        except ValueError:  # an exception that takes whatever its built-in parent does
            parameters = []
        description["arguments"] = [
            [p.name, p.kind.name, None if p.default is p.empty else repr(p.default)] for p in parameters
        ]
    if is_dataclass(found):
        description["fields"] = [field.name for field in fields(found) if not field.name.startswith("_")]
    return description


def flags(command):
    done = subprocess.run([sys.executable, "-m", "fxcore", command, "-h"], capture_output=True, check=True)
    return sorted(set(re.findall(r"(?m)^  (--[\w-]+)", done.stdout.decode())))


def parameters(notebook):
    source = "\n".join(source for _, tags, source in cells(notebook) if "parameters" in tags)
    return re.findall(r"(?m)^(\w+) =", source)


def anchors(page):
    """The places on a built page that readers cite."""
    kinds = "theorem|corollary|remark|equation|figure|exercise|solution"
    return sorted(set(re.findall(rf'id="((?:{kinds})[\w-]*)"', page.read_text(encoding="utf-8"))))


def table(folder):
    return json.loads(fx.read_sweep(folder).to_json(orient="split", double_precision=15))


def record(folder):
    shutil.copytree(ROOT / "examples", folder / "examples")
    sweeps = folder / "sweeps"
    fx.sweep(ROOT / "examples/sweeps/tornado.yaml", out=sweeps / "tornado")
    fx.sweep(
        ROOT / "examples/price-early.yaml",
        {"cost": [60, -1], "markets.1.name": ["Zürich"]},
        out=sweeps / "grid",
    )
    fx.sweep("03-1-core-model", {"c": [70]}, out=sweeps / "chapter")
    for derived in [*sweeps.glob("*/sweep.png"), *sweeps.glob("*/.sweep.lock"), *sweeps.rglob("*.ipynb")]:
        derived.unlink()  # bulky, and not read when a folder is opened
    promises = {
        "names": {path: describe(path) for path in sorted({*names_in_reference(), *names_in_chapters()})},
        "flags": {command: flags(command) for command in COMMANDS},
        "parameters": {path.name: parameters(path) for path in sorted(ROOT.glob("chapters/*.ipynb"))},
        "anchors": {path.name: anchors(path) for path in sorted(ROOT.glob("_build/html/chapters/*.html"))},
        "plans": {path.name: fx.solve(path).to_dict() for path in sorted(folder.glob("examples/*.yaml"))},
        "tables": {path.name: table(path) for path in sorted(sweeps.iterdir())},
        "profits": {
            case["id"]: fx.solve(case["scenario"]).expected_profit
            for case in json.loads((ROOT / "tests/cases.json").read_text(encoding="utf-8"))
        },
    }
    for part, entries in promises.items():
        lines = ",\n".join(f"{json.dumps(key)}: {json.dumps(value)}" for key, value in entries.items())
        (folder / f"{part}.json").write_text(f"{{\n{lines}\n}}\n", encoding="utf-8")


if __name__ == "__main__":
    record(Path(__file__).parent / fx.__version__)
