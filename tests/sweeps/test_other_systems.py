"""What a sweep sends to a worker must suit one with another Python, or on another system."""

import io
import pickle
import shutil
from pathlib import Path, PureWindowsPath

import pytest
from firms import ROOT

from fxcore.files import sources
from fxcore.sweeps.plan import plan_sweep
from fxcore.sweeps.processes import send


class WithoutPathClasses(pickle.Unpickler):
    def find_class(self, module, name):
        assert not module.startswith("pathlib"), f"{module}.{name} is not on every system"
        return super().find_class(module, name)


def received(message):
    pipe = io.BytesIO()
    send(pipe, message)
    return WithoutPathClasses(io.BytesIO(pipe.getvalue())).load()


@pytest.mark.parametrize(("source", "name"), [(ROOT / "examples/core.yaml", "cost"), ("02-timing", "c")])
def test_a_target_travels_without_its_systems_path_class(source, name):
    target = plan_sweep(source, {name: [1]}, None, False, None).target
    assert received(target).inputs() == target.inputs()


def test_a_path_from_windows_arrives_as_a_local_one():
    assert received({"history": PureWindowsPath(r"data\yen.csv")}) == {"history": Path("data", "yen.csv")}


def test_line_ends_and_litter_do_not_make_the_code_different(tmp_path, monkeypatch):
    original = sources.fingerprint()
    package = shutil.copytree(ROOT / "fxcore", tmp_path / "fxcore")
    monkeypatch.setattr(sources, "_PACKAGE", package)
    for path in package.rglob("*.py"):
        path.write_text(path.read_text(encoding="utf-8"), encoding="utf-8", newline="\r\n")
    (package / "._errors.py").touch()
    assert sources.fingerprint() == original
    (package / "errors.py").write_bytes(b"")
    assert sources.fingerprint() != original
