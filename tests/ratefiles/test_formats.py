"""HTML, JSON, awkward workbooks, and code pages."""

import json

import openpyxl
import pytest
from ratefiles.samples import DAYS, VALUES, lines, read, refusal, workbook, zipped

import fxcore as fx

PAIRS = [(str(day), value) for day, value in zip(DAYS, VALUES, strict=True)]
CELLS = lines("<tr><td>{d}</td><td>{v}</td></tr>")
HTML = {
    "whole page": (
        "<!DOCTYPE html><html><head><title>Rates</title><style>td {x: 1}</style></head><body><h1>Rates</h1>"
        f"<table><thead><tr><th>Date<th>USD</thead>{CELLS}</table><p>As of 2024-02-02</p></body></html>",
    ),
    "no closing tags": (
        "<TABLE><TR><TD>Date<TD>USD\n" + lines("<TR><TD>{d}<TD>&nbsp;<b>{v}</b><sup>1</sup>"),
    ),
    "hidden sort keys": (
        "<table><tr><td>Date<td>USD" + lines('<tr><td>{d}<td><span style="display: none">7</span>{v}'),
    ),
    "table in a table": (
        f"<table><tr><td>Menu</td><td><table><tr><td>Date<td>USD{CELLS}</table></td></tr></table>",
    ),
    "spans": (
        "<table><tr><th rowspan=2>Date<th colspan=2>GBP<th colspan=2>USD<tr><th>Buy<th>Sell<th>Buy<th>Sell"
        + lines("<tr><td>{d}<td>0.8<td>0.9<td>1.0<td>{v}"),
        "USD",
        "Sell",
    ),
    "tall dates": (
        "<table><tr><th>Date<th>Currency<th>Rate"
        + lines('<tr><td rowspan="2">{d}<td>GBP<td>0.8<tr><td>USD<td>{v}'),
        "USD",
    ),
    "two tables": (
        "<table><tr><td>Date<td>USD<td>GBP<tr><td>2024-01-30<td>1.0846<td>0.8</table><h2>Continued</h2>"
        "<table><tr><td>Date<td>GBP<td>USD" + lines("<tr><td>{d}<td>0.8<td>{v}", DAYS[1:], VALUES[1:]),
        "USD",
    ),
}
JSON = {
    "records": ([{"date": d, "rate": v} for d, v in PAIRS],),
    "by date": (dict(PAIRS),),
    "pairs": ({"name": "USD", "data": PAIRS},),
    "by date and currency": (
        {"amount": 1.0, "start_date": "2024-01-30", "rates": {d: {"GBP": 0.8, "USD": v} for d, v in PAIRS}},
        "USD",
    ),
    "by currency and date": ({"GBP": {d: 0.8 for d, _ in PAIRS}, "USD": dict(PAIRS)}, "USD"),
    "nested values": (
        {
            "terms": {"url": "none"},
            "seriesDetail": {"FXUSDCAD": {"label": "USD/CAD", "dimension": {"key": "d"}}},
            "observations": [{"d": d, "FXGBPCAD": {"v": "1.7"}, "FXUSDCAD": {"v": str(v)}} for d, v in PAIRS],
        },
        "FXUSDCAD",
    ),
    "decoy dates and counts": (
        {
            "units": "lin",
            "count": 4,
            "limit": 100000,
            "observations": [
                {"realtime_start": "2024-06-01", "date": d, "value": str(v)}
                for d, v in [*PAIRS, ("2024-02-02", ".")]
            ],
        },
    ),
    "one currency": (
        {
            "code": "USD",
            "rates": [
                {"no": f"{n}/A/2024", "effectiveDate": d, "mid": v} for n, (d, v) in enumerate(PAIRS, 99)
            ],
        },
        "USD",
    ),
    "tables of a day": (
        [
            {"effectiveDate": d, "rates": [{"code": "GBP", "mid": 0.8}, {"code": "USD", "mid": v}]}
            for d, v in PAIRS
        ],
        "USD",
    ),
    "a list for each currency": (
        {"GBP": [{"date": d, "v": 0.8} for d, _ in PAIRS], "USD": [{"date": d, "v": v} for d, v in PAIRS]},
        "USD",
    ),
    "a unit for each currency": (
        {"USD": {"unit": 1, "rates": dict(PAIRS)}, "JPY": {"unit": 100, "rates": {d: 3.1 for d, _ in PAIRS}}},
        "USD",
    ),
    "numbered keys": (
        {
            "Meta": {"5. Last": "2024-02-01"},
            "Daily": {d: {"1. open": "1.1", "4. close": v} for d, v in PAIRS},
        },
        "close",
    ),
}


@pytest.mark.parametrize("name", [*HTML, *JSON])
def test_html_and_json(name):
    text, *series = HTML.get(name) or (json.dumps(JSON[name][0], indent=1), *JSON[name][1:])
    history = read(text, *series)
    assert (history.dates.tolist(), history.values.tolist()) == (DAYS, VALUES)
    assert (history.lot, len(history.notes)) == (1, 0)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('{"error": "no such series"}', "is JSON with no list of dated rates"),
        (
            '{"timestamp": [1706572800, 1706659200], "close": [1.1, 1.2]}',
            "is JSON with no list of dated rates",
        ),
        ('{"rates":\n[{"date": "2024-01-30", ', "line 2: is not valid JSON"),
        ('{"2024-01-30": 1.1, "2024-01-30": 1.2}', "gives '2024-01-30' two values"),
        (
            '{"values": [[1.1], [1.2]], "days": [{"id": "2024-01-30"}, {"id": "2024-01-31"}]}',
            "is JSON with no",
        ),
        (json.dumps(JSON["a list for each currency"][0]), "Choose from: GBP, USD"),
        ("<table>" + CELLS.replace("1.0846", "1.0846<br>1"), "'1.0846 1' is not a number"),
        ("[" * 100_000, "JSON nested too deeply"),
        ('<?xml version="1.0"?><Cube date="2024-01-30"><Rate multiplier="100">3.1</Rate></Cube>', "XML"),
        ("<table><tr><td colspan=99999999>1", "limit of 20,000,000 cells"),
    ],
    ids=lambda text: text[:30],
)
def test_refusals(text, message):
    assert message in refusal(text)


def test_an_impossible_date_in_a_workbook_costs_only_its_row(tmp_path):
    book = openpyxl.Workbook()
    for row in [("Date", "USD"), *zip(DAYS, VALUES, strict=True), (-1e20, 1.5)]:
        book.active.append(row)
    book.active["A5"].number_format = "yyyy-mm-dd"
    book.save(tmp_path / "rates.xlsx")
    history = fx.read_rates(tmp_path / "rates.xlsx")
    assert history.values.tolist() == VALUES
    assert "line 5" in history.warnings[0]


def test_a_workbook_that_neither_library_opens():
    assert "cannot be read as a workbook" in refusal(zipped(**{"xl/workbook.xml": "<", "other": ""}))
    assert "cannot be read as a workbook" in refusal(b"\xd0\xcf\x11\xe0" + bytes(600))


def test_a_fault_on_one_sheet_outranks_an_unknown_name_on_another():
    rows = [["Date", "USD"], *zip(DAYS, VALUES, strict=True)]
    book = workbook(Other=[["Date", "GBP"], *rows[1:] * 3], Dollar=[*rows, ["2024-02-30", 1.1]])
    assert "sheet 'Dollar': line 5: '2024-02-30' is not a real date" in refusal(book, "USD")


def two_columns(date, first, second, encoding):
    return (f"{date};{first};{second}\n" + lines("{d};2,5;{c}")).encode(encoding)


CODE_PAGES = [
    ("日付", "米ドル", "ユーロ", "shift_jis"),
    ("", "英ポンド", "スイスフラン", "cp932"),
    ("年月日", "米ドル", "人民元", "euc_jp"),
    ("일자", "원/미국달러", "원/유로", "cp949"),
    ("日期", "美元", "欧元", "gbk"),
    ("日期", "美元", "歐元", "big5"),
    ("Дата", "Доллар США", "Евро", "cp1251"),
    ("Дата", "Доллар США", "Евро", "koi8_r"),
    ("Datum", "Měna", "Průměr", "cp1250"),
    ("Data", "Kurs średni", "Sprzedaż", "cp1250"),
    ("Dátum", "Vételi árfolyam", "Középárfolyam első", "cp1250"),
    ("Tarih", "Döviz Alış", "Döviz Satış", "cp1254"),
    ("Ημερομηνία", "Δολάριο", "Ευρώ", "cp1253"),
]


@pytest.mark.parametrize("header", CODE_PAGES, ids=lambda header: header[-1])
def test_a_name_in_any_code_page_can_be_chosen(header):
    history = read(two_columns(*header), header[2])
    assert (history.name, history.values.tolist()) == (header[2], VALUES)
    assert "--encoding" in history.warnings[0]
    declared = read(two_columns(*header), "column 3", encoding=header[3])
    assert (declared.name, declared.notes) == (header[2], ())


@pytest.mark.parametrize("header", CODE_PAGES, ids=lambda header: header[-1])
def test_choices_in_a_code_page_say_how_to_mend_them(header):
    message = refusal(two_columns(*header))
    assert "--encoding" in message
    # Hungarian differs from Western text by one letter, which no rule can see.
    assert f"{header[1]}, {header[2]}" in message or header[0] == "Dátum"


@pytest.mark.parametrize(
    "name",
    [
        *(
            "€",
            "£",
            "¥/€",
            "US$ – Mittelkurs",
            "Währung",
            "Größe",
            "Cours d’échange",
            "Clôture à 16 h",
            "Año",
        ),
        *(
            "Cotação",
            "Câmbio médio nº 2",
            "Växelkurs på börsen",
            "Kjøp",
            "Miðgengi",
            "Lunedì",
            "Kurssi päivä",
        ),
        *("São Tomé, Curaçao, Zürich", "Rate¹", "«Euro»", "Œuvre", "ÖSTERREICH", "“Rate” ±0.5 °"),
    ],
)
def test_western_text_stays_western(name):
    history = read((f"Date;{name}\n" + lines("{d};{c}")).encode("cp1252"))
    assert (history.name, history.notes) == (name, ())


def test_a_sign_inside_a_word_is_not_western():
    assert "--encoding" in read(("Data;Kurs złotego\n" + lines("{d};{c}")).encode("cp1250")).warnings[0]
