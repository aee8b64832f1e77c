"""Imitations of real downloads, with made-up values, through the command line."""

import json
from pathlib import Path

import pytest

INPUTS = Path(__file__).parent / "inputs"
WEEK = (6, "2023-03-09", "2023-03-16")


@pytest.mark.parametrize(
    ("name", "options", "expected"),
    [
        ("nominal-changes.csv", [], (*WEEK, 9.8112, 10.2017)),
        ("no-header-ddmmyyyy.csv", ["--series", "column 5", "--date-order", "dmy"], (*WEEK, 4.1012, 4.1317)),
        ("html-table.xls", [], (*WEEK, 80.1012, 80.5317)),
        ("zip-times-differ.xlsx", [], (*WEEK, 80.1012, 80.5317)),
        ("dates-across-continued.tsv", ["--series", "Yen"], (12, "2023-03-01", "2023-03-16", 131.1, 132.97)),
        ("shift-jis.csv", ["--series", "米ドル"], (*WEEK, 131.1, 133.05)),
        ("shift-jis.csv", ["--series", "ユーロ", "--encoding", "Shift-JIS"], (*WEEK, 141.1, 143.05)),
        ("year-by-month-grid.txt", ["--decimal", "comma"], (24, "2021-01-01", "2022-12-01", 24.0, 26.599)),
        ("rates.json", [], (*WEEK, 1.0253, 1.0329)),
        ("same-title-twice.csv", ["--series", "column 3"], (4, "2023-03-13", "2023-03-16", 18.7, 19.01)),
        ("unit-in-header.csv", ["--series", "JPY", "--quote", "PLN per 100 JPY"], (*WEEK, 3.0112, 3.0417)),
    ],
)
def test_read(command, name, options, expected):
    status, out, err = command("rates", INPUTS / name, *options, "--json")
    assert status == 0, err
    keys = ("observations", "first_date", "last_date", "first_value", "last_value")
    assert tuple(map(json.loads(out).get, keys)) == expected


@pytest.mark.parametrize(
    ("name", "options", "message"),
    [
        (
            "split-commas-padded-header.csv",
            ["--series", "1USD"],
            "'0,1311' looks like one number cut in two at its comma",
        ),
        ("unit-in-header.csv", ["--series", "JPY", "--quote", "PLN per JPY"], "write 'PLN per 100 JPY'"),
        ("same-title-twice.csv", ["--series", "CNY"], "column 3"),
        ("date-lost-a-dot.csv", [], "'9.032023' on line 2 cannot be read as a date"),
        ("shift-jis.csv", ["--encoding", "utf-8"], "the file is not in utf-8"),
        ("shift-jis.csv", ["--encoding", "japanese"], "'japanese' is not known"),
    ],
)
def test_refused(command, name, options, message):
    status, _, err = command("rates", INPUTS / name, *options)
    assert status != 0 and message in err
