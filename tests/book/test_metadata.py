import re
import subprocess
import sys

import pytest
import yaml
from firms import ROOT

import fxcore as fx


@pytest.mark.parametrize(
    ("schema", "name"),
    [
        ("citation-file-format", "CITATION.cff"),
        ("github-workflows", ".github/workflows/pages.yml"),
        ("github-workflows", ".github/workflows/tests.yml"),
    ],
)
def test_valid_against_its_schema(schema, name):
    words = ["--builtin-schema", f"vendor.{schema}", "--default-filetype", "yaml", ROOT / name]
    done = subprocess.run(
        [sys.executable, "-m", "check_jsonschema", *words], capture_output=True, encoding="utf-8"
    )
    assert done.returncode == 0, done.stdout + done.stderr


def test_the_citation_is_for_this_version():
    assert yaml.safe_load((ROOT / "CITATION.cff").read_text(encoding="utf-8"))["version"] == fx.__version__


def test_every_public_name_is_in_the_reference():
    assert set(fx.__all__) <= set(
        re.findall(r"auto\w+:: (\w+)", (ROOT / "docs/api.md").read_text(encoding="utf-8"))
    )
