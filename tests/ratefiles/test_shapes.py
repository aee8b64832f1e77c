"""Grids, tables that continue, numbers cut in two, odd dates, and names that can be chosen."""

import calendar
import re

import pytest
from ratefiles.samples import DAYS, VALUES, lines, read, refusal, workbook

MONTHS = list(calendar.month_abbr)[1:]
FINNISH = "tammi helmi maalis huhti touko kesä heinä elo syys loka marras joulu"
MONTHLY = [round(1.1 + n / 100, 2) for n in range(18)]


def grid(titles):
    """A year and a half, with each year's mean at the end of its row."""
    return [["Year", *titles, "Mean"], [2022, *MONTHLY[:12], 9.5], [2023, *MONTHLY[12:], *[""] * 6, 9.6]]


def text_of(rows):
    return "".join(";".join(map(str, row)) + "\n" for row in rows)


@pytest.mark.parametrize(
    "text",
    [
        "Monthly means\n\n" + text_of(grid(MONTHS)) + "Source: a bank\n",
        text_of(grid(range(1, 13))),
        text_of(grid(f"{n}月" for n in range(1, 13))),
        text_of(grid(FINNISH.split())),
        text_of(grid([*MONTHS[:11], "Des"])),
        text_of(zip(*grid(MONTHS), strict=True)),
        text_of(grid(MONTHS)) + "\nYear;Q1;Q2;Q3;Q4\n2022;1.5;1.6;1.7;1.8\n",
        text_of([*grid(MONTHS)[:2], [], grid(MONTHS)[0], grid(MONTHS)[2]]),
        workbook(Grid=[["", *row] for row in grid(MONTHS)]),
    ],
    ids=[
        "titled",
        "numbered",
        "Japanese",
        "unknown language",
        "one unknown month",
        "months down",
        "then quarters",
        "two blocks",
        "indented",
    ],
)
def test_a_grid_of_years_and_months(text):
    history = read(text)
    assert history.values.tolist() == MONTHLY
    assert (str(history.dates[0]), str(history.dates[-1])) == ("2022-01-01", "2023-06-01")


def test_a_named_column_of_a_grid_is_read_by_year():
    assert read(text_of(grid(MONTHS)), "mean").values.tolist() == [9.5, 9.6]


def test_a_grid_keeps_its_labels():
    header, *years = grid(MONTHS)
    rows = [["Currency", *header], ["GBP", 2021, *MONTHLY[:12]], *(["USD", *row] for row in years)]
    assert "Choose from: GBP, USD" in refusal(text_of(rows))
    assert read(text_of(rows), "USD").values.tolist() == MONTHLY


def test_a_mistyped_year_in_a_grid_is_reported():
    assert "'2O23'" in read(text_of(grid(MONTHS)).replace("2023", "2O23")).warnings[0]


@pytest.mark.parametrize("ratio", [1.5, 1], ids=["floating", "a monetary union"])
def test_twelve_currencies_by_year_are_no_grid(ratio):
    rows = [["Year", *(f"{letter}land" for letter in "ABCDEFGHIJKL")]]
    rows += [[year, *(f"{ratio**n:.2f}" for n in range(12))] for year in (2022, 2023)]
    assert "Choose from: Aland, Bland" in refusal(text_of(rows))


LAYOUTS = {
    "across, in another order": (
        "Code,Name,2024-01-30,2024-01-31\nGBP,Pound,0.8,0.8\nUSD,Dollar,1.0846,1.0837\n\nContinued\n"
        "Code,Name,2024-02-01\nUSD,Dollar,1.0814\nGBP,Pound,0.8\n",
        "Dollar",
    ),
    "across, short block first": (
        "Currency,2024-01-30\nUSD,1.0846\nCurrency,2024-01-31,2024-02-01\nUSD,1.0837,1.0814\n",
    ),
    "across, with no labels": ("2024-01-30,2024-01-31,2024-02-01\n1.0846,1.0837,1.0814\n",),
    "down, untitled dates": (
        ",USD,GBP\n2024-01-30,1.0846,0.8\n\n,GBP,USD\n" + lines("{d},0.8,{v}", DAYS[1:], VALUES[1:]),
        "USD",
    ),
    "down, retitled dates": (
        "Date,USD,GBP\n2024-01-30,1.0846,0.8\nDate (cont.),GBP,USD\n"
        + lines("{d},0.8,{v}", DAYS[1:], VALUES[1:]),
        "USD",
    ),
    "side by side": (
        "Date,Rate,,Date,Rate\n2024-01-30,1.0846,,2024-02-01,1.0814\n2024-01-31,1.0837\n2024-01-29,,,2024-02-02,\n",
    ),
    "ddmmyyyy": (lines("{d:%d%m%Y};{c}"),),
    "mmddyyyy": (lines("{d:%m%d%Y},{v}"),),
    "ddmmyyyy without its zero": ("30012024,1.0846\n31012024,1.0837\n1022024,1.0814\n",),
    "code above a gap": ("Units,GBP,USD\n,,\nSeries ID,FXRUKPS,FXRUS\n" + lines("{d},0.8,{v}"), "USD"),
    "code in a lower row": ("Date,Pound,Dollar\n,GBP,USD\n,close,close\n" + lines("{d},0.8,{v}"), "USD"),
    "wide letters": ("Date,ＧＢＰ,ＵＳＤ\n" + lines("{d},0.8,{v}"), "usd"),
    "whole numbers before the rate": (lines("{d},840,1,{v}"), "column 4"),
    "an untitled flag": ("Date,Code,Units,Rate,\n" + lines("{d},840,1,{v},A"), "Rate"),
    "spaces, with the last cell empty": (
        "2023 to 2024\n\nDate         USD      GBP\n2024-01-30   1.0846\n"
        + lines("{d}   {v}   0.85", DAYS[1:], VALUES[1:]),
        "USD",
    ),
    "a year written once": ("Year,Month,Day,Rate\n2024,1,30,1.0846\n,1,31,1.0837\n,2,1,1.0814\n",),
    "a word between rows": ("Date,Rate\n" + lines("{d},{v}\nCLOSED"),),
    "a month between rows": ("USD\nDate,Rate\n" + lines("{d},{v}\nMAR"),),
    "a sum in the margin": ("Date,Rate,,\n" + lines("{d},{v},,12"), "Rate"),
}


@pytest.mark.parametrize("name", LAYOUTS)
def test_layouts(name):
    history = read(*LAYOUTS[name])
    assert (history.dates.tolist(), history.values.tolist()) == (DAYS, VALUES)


@pytest.mark.parametrize(
    "form",
    [
        *(
            "%d. %m. %Y",
            "%d / %m / %Y",
            "%Y -%m- %d",
            "%d .%m.%Y",
            "%Y. %m. %d.",
            "%d - %b - %Y",
            "%d  %m  %Y",
        ),
        *("%d/%m/ %Y 16:00", "%d.\u00a0%m.\u00a0%Y", "%d.%m.2 024", "%Y 年 %m 月 %d 日", "%Y년 %m월 %d일"),
    ],
)
def test_stray_spaces_in_dates(form):
    text = "".join(f"{spelt(day, form)};{value}\n" for day, value in zip(DAYS, VALUES, strict=True))
    assert read(text).dates.tolist() == DAYS


def spelt(day, form):
    """strftime, which on Windows cannot pass on other scripts."""
    return re.sub("%.", lambda code: day.strftime(code[0]), form)


@pytest.mark.parametrize(
    ("text", "series", "options"),
    [
        ("Date,THB,USD,,\n" + lines("{d},0,1311,{c}"), "USD", {"decimal": "comma"}),
        ("Date,JPY,USD,,\n" + lines("{d},131,4512,{c}"), "USD", {}),
        ("Date,IDR,USD,,\n" + lines("{d},15234,51,{c}"), "IDR", {}),
        ("Date,IDR,USD,\n" + lines("{d},15,234.5,{v}"), "USD", {}),
        ("Date,THB,USD,Unnamed: 3,Unnamed: 4\n" + lines("{d},0,1311,{c}"), "USD", {}),
        ("Date,Buy,Sell,Source,,\n" + lines("{d},{c},{c},bank"), "Sell", {}),
        ("Date;THB;USD;;\n" + lines("{d};0;1311;1;0846"), "USD", {}),
        ("Date,USD,,\n" + lines("{d},{v},,") + "2024-02-02,1,08,\n", "USD", {}),
        (lines("{d},0,1311,{c}"), "column 3", {}),
        ("Date,THB,USD,X,X.1\n" + lines("{d},3,1311,{c}"), "USD", {}),
        ("Date,THB,USD,...4,...5\n" + lines("{d},3,1311,{c}"), "USD", {}),
        ("Date,USD,GBP,JPY,CHF\n" + lines("{d},{c},0,8512"), "GBP", {}),
        ("Date,Rate,Source\n" + lines("{d},{c}") + "2024-02-02,1,\n", "Rate", {}),
        (workbook(A=[["Date", "THB", "USD"], *([day, 0, 1311, 4, 1012] for day in DAYS)]), "USD", {}),
    ],
    ids=range(14),
)
def test_numbers_cut_at_their_commas_are_refused(text, series, options):
    assert "cut in two at its comma" in refusal(text, series, **options)


def test_whole_numbers_under_their_own_titles_are_not_cut():
    assert read("Date,JPY,IDR\n" + lines("{d},148,15234"), "IDR").values.tolist() == [15234] * 3
    assert read("Date,UNIT_MULT,IDR\n" + lines("{d},0,15234")).values.tolist() == [15234] * 3


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Currency,2024-01-30,2024-01-31,,\nUSD,1,0846,1,0837\n", "line 2: has more cells than the header"),
        (",".join(["Year", *MONTHS]) + "\n2022" + ",1,11" * 12, "line 2: has more cells than the header"),
        (
            "Date         GBP    USD\n2024-01-29          1.0823\n" + lines("{d}   0.85   {v}"),
            "line 2: has an empty cell",
        ),
        (
            "USD\nDate,Rate\n" + lines("{d},{v}") + "\nGBP\nDate,Rate\n2024-02-02,0.85\n",
            "line 7: 'GBP' starts another",
        ),
        (
            "USD\n" + text_of(grid(MONTHS)[:2]) + "GBP\n" + text_of(grid(MONTHS)[::2]),
            "line 4: 'GBP' starts another",
        ),
    ],
    ids=["cut, across", "cut, in a grid", "gap among spaces", "second currency", "second grid"],
)
def test_values_that_would_land_in_the_wrong_place_are_refused(text, message):
    assert message in refusal(text)


def test_a_legend_is_no_header():
    legend = "id,label,description\nFXA,Dollar,spot\nFXB,Pound,spot\n\n"
    assert "nothing is called 'Pound'" in refusal(legend + "date,FXA,FXB\n" + lines("{d},{v},0.8"), "Pound")


def test_a_last_block_of_one_year():
    assert read("Country,2021,2022\nJapan,109.8,131.5\nCountry,2023\nJapan,140.5\n").values.tolist() == [
        109.8,
        131.5,
        140.5,
    ]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Rates\nDate,Rate\n30th of the month,1.1\n31st of the month,1.2\n", "'30th of the month' on line 3"),
        ("Code;Date;Rate\nUSD;2024W05;1,1\nUSD;2024W06;1,2\n", "'2024W05' on line 2"),
        ("Date,Rate\nMonday,1.1\nTuesday,1.2\n", "'Monday' on line 2"),
        ("R6.1.30\t1.1\nR6.1.31\t1.2\n", "'R6.1.30' on line 1"),
        ("Access denied\n", "'Access denied'"),
        (text_of([["Day", *MONTHS], [1, *MONTHLY[:12]], [2, *MONTHLY[:12]]]), "line 1 has months across"),
        (text_of(grid(MONTHS[3:] + MONTHS[:3])), "do not run once from January"),
        (text_of(grid(MONTHS * 2)), "do not run once from January"),
    ],
    ids=lambda text: text[:20],
)
def test_a_refusal_shows_what_was_not_read_as_a_date(text, message):
    assert message in refusal(text)


@pytest.mark.parametrize(
    "text",
    [
        "Date,Rate,Rate,rate\n" + lines("{d},1.1,1.2,1.3"),
        ",USD,,GBP,\nDate,Buy,Sell,Buy,Sell\n" + lines("{d},1.1,1.2,1.3,1.4"),
        "Date,Rate,Rate\n,spot,spot\n,USD,GBP\n" + lines("{d},1.1,1.2"),
        'Date,"US\ndollar","' + "Long " * 60 + '",-x\n' + lines("{d},1.1,1.2,1.3"),
        "Date,USD,\n" + lines("{d},1.1,1.2"),
        "Date,Rate,,Date,Rate\n" + lines("{d},1.1,,{d},1.2"),
        "date,base,quote,rate\n" + lines("{d},EUR,USD,1.1\n{d},USD,JPY,160.5"),
    ],
    ids=range(7),
)
def test_each_choice_offered_picks_a_series_of_its_own(text):
    choices = re.search(r"Choose from: (.*?)\.( |$)", refusal(text))[1].split(", ")
    firsts = {read(text, choice).values[0] for choice in choices}
    assert len(firsts) == len(choices) > 1
