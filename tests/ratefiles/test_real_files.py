"""Real downloads. Set FXCORE_RATE_FILES to a folder of them, with check values in its index.json."""

import json
import os
from pathlib import Path

import pytest

FOLDER = os.environ.get("FXCORE_RATE_FILES")
INDEX = json.loads(Path(FOLDER, "index.json").read_text(encoding="utf-8")) if FOLDER else []


@pytest.mark.parametrize("entry", INDEX, ids=lambda entry: entry["file"] if entry else None)
def test_check_values(command, entry):
    check = entry["check"]
    series = check["series"].rpartition("=")[2]
    status, out, err = command("rates", Path(FOLDER, entry["file"]), "--series", series, "--json")
    assert status == 0, err
    read = json.loads(out)
    assert read["observations"] == check["valid_observations"]
    assert (read["lowest"], read["highest"]) == (check["min"], check["max"])
    for key in ("first_date", "first_value", "last_date", "last_value"):
        assert read[key] == check[key]
