"""Rates for 10 or 100 units, wherever a file says so; and the comparison with the ECB's history."""

import json

import pytest
from pytest import approx
from ratefiles.samples import DAYS, VALUES, lines, read, refusal

import fxcore as fx

# XXX is no currency, so the ECB's history plays no part.
PER_100 = {
    **{
        title: (f"Date;USD;{title}\n" + lines("{d};4,1;{c}"), "column 3")
        for title in (
            *("100JPY", "100 JPY", "JPY100", "JPY 100", "JPY (100)", "JPY_100", "JPY/100", "JPY x100"),
            *("Yen (per 100)", "100 Japanese yen", "Japanese Yen 100", "INR / 100 JPY", "JPY100/CHF"),
            *("원/일본엔(100엔)", "100日元/人民币", "100 JPY = ... DM", "Иена за 100"),
        )
    },
    "row of units": ("Dátum;EUR;JPY\nEgység;1;100\n" + lines("{d:%Y.%m.%d.};380,5;{c}"), "JPY"),
    "row of units below": ("data;USD;JPY\n" + lines("{d};4,1;{c}") + "\nliczba jednostek;1;100\n", "JPY"),
    "row of units past a gap": ("Units,1,100\n,,\nDate,USD,JPY\n" + lines("{d},4.1,{v}"), "JPY"),
    "merged title": (
        ",1 USD,,100 JPY,\nDate,Buy,Sell,Buy,Sell\n" + lines("{d},4.1,4.2,1.1,{v}"),
        "JPY",
        "Sell",
    ),
    "label": ('"Date";"D0";"D1";"Value"\n' + lines("{d};M0;EUR1;0.9\n{d};M0;JPY100;{v}"), "JPY100"),
    "label like money": ("Date;Series;Value\n" + lines("{d};1 USD;10,6\n{d};100 JPY;{c}"), "JPY"),
    "remark on a label": ("JPY per 100 units\nDate,Currency,Rate\n" + lines("{d},JPY,{v}"),),
    "in words": ("Date,Rupees per hundred yen\n" + lines("{d},{v}"),),
    "short title": ("Japanese Yen (100)\nDate,Rate\n" + lines("{d},{v}"),),
    "nominal and holidays": ("Date,Scale,Rate\n2024-01-29,-,-\n" + lines("{d},100,{v}"),),
    "second label": ("Date,Code,Name,Rate\n" + lines("{d},USD,1 dollar,4.1\n{d},JPY,100 yen,{v}"), "JPY"),
    "nominal": ("nominal,data,curs,cdx\n" + lines("100,{d},{v},Иена"),),
    "nominal in an unknown language": ("Päivä;Määrä;Kurssi\n" + lines("{d};100;{c}"),),
    "nominal with decimals": ("Date,Unit,Rate\n" + lines("{d},100.00,{v}"),),
    "multiplier": ("date,currency,multiplier,rate\n" + lines("{d},EUR,,4.9\n{d},JPY,100,{v}"), "JPY"),
    "a nominal each": ("Date,Unit,USD,Unit,JPY\n" + lines("{d},1,4.1,100,{v}"), "JPY"),
    "a nominal after each": ("Date,JPY,Units,USD,Units\n" + lines("{d},{v},100,4.1,1"), "JPY"),
    "merged units": (
        ",Per unit,,Per 100 units,\nDate,USD,EUR,JPY,KRW\n" + lines("{d},1.3,1.4,0.9,{v}"),
        "KRW",
    ),
    "a remark on currency": (
        "Per 100 units of foreign currency\nDate,Currency,Rate\n" + lines("{d},JPY,{v}"),
    ),
    "a starred footnote": ("Date,USD,JPY*\n" + lines("{d},4.1,{v}") + "* per 100 units\n", "JPY"),
    "exponent": (
        "BASE_CUR;QUOTE_CUR;DECIMALS;UNIT_MULT;Unit Multiplier;TIME_PERIOD;OBS_VALUE\n"
        + lines("USD;NOK;4;0;Units;{d};10,5\nJPY;NOK;4;2;Hundreds;{d};{c}"),
        "JPY",
    ),
    "above the header": ("Měna: JPY|Množství: 100\nDatum|Kurz\n" + lines("{d:%d.%m.%Y}|{c}"), "JPY"),
    "title": ("Exchange rates, DKK per 100 units\n\nDate,USD,JPY\n" + lines("{d},690.1,{v}"), "JPY"),
    "footnote": ("Date,USD,JPY,KRW\n" + lines("{d},4.1,{v},0.3") + "Note: JPY, KRW per 100 units\n", "JPY"),
    "dates across": (
        "Currency,Unit,2024-01-30,2024-01-31,2024-02-01\nUSD,1,4.1,4.2,4.3\nJPY,100,1.0846,1.0837,1.0814\n",
        "JPY",
    ),
    "JSON": (
        json.dumps(
            {"amount": 100.0, "rates": {str(d): {"EUR": v} for d, v in zip(DAYS, VALUES, strict=True)}}
        ),
    ),
}


@pytest.mark.parametrize("name", PER_100)
def test_a_quote_must_agree_with_the_lot_that_a_file_states(name):
    assert "write 'PLN per 100 XXX'" in refusal(*PER_100[name], quote="PLN per XXX")
    history = read(*PER_100[name], quote="PLN per 100 XXX")
    assert history.values.tolist() == VALUES
    assert history.in_terms_of("PLN").values[-1] == approx(0.010814)


PER_1 = {
    "beside a header": ("Date;1USD;100JPY\n" + lines("{d};{c};3,1"), "USD"),
    "beside a footnote": (PER_100["footnote"][0].replace("USD,JPY", "JPY,USD"), "USD"),
    "beside a remark with commas": (
        "Note: JPY, KRW per 100 units\nDate,USD,JPY,KRW\n" + lines("{d},{v},3.1,0.3"),
        "USD",
    ),
    "an exception": ("Per 100 units except USD\nDate,USD,JPY\n" + lines("{d},{v},3.1"), "USD"),
    "after sparse units": (
        ",per 100,,per 100,\nDate,JPY,USD,KRW,GBP\n" + lines("{d},3.1,{v},0.3,5.1"),
        "USD",
    ),
    "before one unit": (",,per 100\nDate,USD,JPY\n" + lines("{d},{v},3.1"), "USD"),
    "a nominal each": ("Date,Unit,USD,Unit,JPY\n" + lines("{d},1,{v},100,3.1"), "USD"),
    "a nominal after each": ("Date,JPY,Units,USD,Units\n" + lines("{d},3.1,100,{v},1"), "USD"),
    "another's nominal": ("Date,JPY units,JPY,USD\n" + lines("{d},100,3.1,{v}"), "USD"),
    "another's star": ("Date,USD,JPY*\n" + lines("{d},{v},3.1") + "* per 100 units\n", "USD"),
    "a long title": (
        "Date;Mean of the closing quotes of the 100 largest banks in the country, as reported each afternoon\n"
        + lines("{d};{c}"),
    ),
    "a spread": ("Date,Close,Spread\n" + lines("{d},{v},10"),),
    "a peg": ("Date,Dollar,Dinar\n" + lines("{d},{v},1000.0000"), "Dollar"),
    **{
        remark: (f"{remark}\nDate;Rate\n" + lines("{d};{c}"),)
        for remark in ("EUR/USD 10 year history", "For transfers over USD 10,000", "Valid up to 10 000 EUR")
    },
    "already divided": ("Date,Nominal,Value,VunitRate\n" + lines("{d},100,{v}e2,{v}"), "VunitRate"),
    "a volume": ("Date,Close,Volume\n" + lines("{d},{v},1000"),),
    "an index's base": ("Date,Rate,Base\n" + lines("{d},{v},99Q1=100"),),
    "a count": ("Showing 100 rows\nDate,Rate\n" + lines("{d},{v}") + "Count,100\n",),
    **{
        title: (f"Date;{title}\n" + lines("{d};{c}"),)
        for title in (
            *("H10/H10/RXI_N.B.JA", "USD 10:00", "USD 10 am", "10 JAN 2024", "USD 10Y", "10 day mean", "G10"),
            *(
                "Rate (2010 = 100)",
                "Table 10",
                "USD 100 day average",
                "USD 2010-10-10",
                "Fixing 10.00 CET",
                "BBEX3.D.USD.100",
            ),
        )
    },
}


@pytest.mark.parametrize("name", PER_1)
def test_other_hundreds_are_no_lot(name):
    history = read(*PER_1[name], quote="PLN per XXX")
    assert (history.lot, history.values.tolist()) == (1, VALUES)


@pytest.mark.parametrize(
    "text",
    [
        "Date,Nominal,Rate\n2024-01-30,100,108.46\n2024-01-31,10,10.837\n2024-02-01,1,1.0814\n",
        "Date,Nominal,Rate\n2024-01-30,50,54.23\n2024-01-31,1,1.0837\n2024-02-01,1,1.0814\n",
        "Datum;Počet;Kurz\n2024-01-30;1 000;1084,6\n2024-01-31;1;1,0837\n2024-02-01;1;1,0814\n",
        "TIME_PERIOD,UNIT_MULT,OBS_VALUE\n2024-01-30,2,108.46\n2024-01-31,2,108.37\n2024-02-01,0,1.0814\n",
        "Date,Per,Rate\n2024-01-30,100 kronor,108.46\n2024-01-31,1 krona,1.0837\n2024-02-01,1 krona,1.0814\n",
        "Měna: JPY|Množství: 100\nDatum|Kurz\n30.01.2024|108,46\n"
        "Měna: JPY|Množství: 1\nDatum|Kurz\n31.01.2024|1,0837\n01.02.2024|1,0814\n",
    ],
)
def test_a_lot_that_changes_is_divided_out(text):
    history = read(text, quote="RUB per XXX")
    assert history.values.tolist() == VALUES
    assert "converted to one unit" in " ".join(history.warnings)
    assert "write 'RUB per 1 XXX'" in refusal(text, quote="RUB per 100 XXX")


def test_a_lot_that_the_values_do_not_follow_is_only_pointed_out():
    history = read("Date,Amount,Rate\n2024-01-30,100,1.0846\n2024-01-31,1000,1.0837\n2024-02-01,10,1.0814\n")
    assert history.values.tolist() == VALUES
    assert "left as they are" in history.warnings[0]


def test_a_mistyped_nominal_is_refused():
    text = "Date,Nominal,Rate\n2024-01-30,10,10.8\n2024-01-31,1O,10.9\n2024-02-01,1,1.1\n"
    assert "line 3: the nominal '1O'" in refusal(text)


def test_a_lot_is_remembered_until_the_quote_comes():
    history = read(*PER_100["100JPY"])
    assert "by '100JPY', the values are for 100 units" in history.direction
    with pytest.raises(fx.InputError, match="PLN per 100 JPY"):
        history.quoted("PLN per JPY")


def test_a_quote_for_exactly_one_overrules_the_file_with_a_warning():
    history = read(*PER_100["title"], quote="DKK per 1 XXX")
    assert (history.lot, "taken as for 1" in history.warnings[0]) == (1, True)


def ecb_file(home, foreign, factor=1.0, above=""):
    """Two months of the ECB's rates, half a per cent off, as another bank's might be."""
    history = fx.ecb_rates(home, foreign, "2023-03-01", "2023-04-30")
    return above + "Date,Rate\n" + lines("{d},{v:.8f}", history.dates, history.values * factor * 1.005)


@pytest.mark.parametrize(
    ("pair", "factor", "quote", "problem", "remedy"),
    [
        (("PLN", "JPY"), 100, "PLN per JPY", "100 times too high", "try 'PLN per 100 JPY'"),
        (("PLN", "JPY"), 1, "PLN per 100 JPY", "100 times too low", "try 'PLN per 1 JPY'"),
        (("JPY", "USD"), 1, "USD per JPY", "inverted", "try 'JPY per 1 USD'"),
        (("USD", "EUR"), 1, "EUR per USD", "inverted", "try 'USD per 1 EUR'"),
        (("CHF", "JPY"), 100, "JPY per CHF", "inverted", "try 'CHF per 100 JPY'"),
        (("PLN", "JPY"), 97, "PLN per JPY", "100 times too high", "try 'PLN per 100 JPY'"),
        (("SEK", "EUR"), 1, "PLN per EUR", "far from", "check the series"),
    ],
)
def test_the_ecb_shows_up_a_wrong_quote(pair, factor, quote, problem, remedy):
    warning = read(ecb_file(*pair, factor), quote=quote).warnings[0]
    assert problem in warning and remedy in warning


@pytest.mark.parametrize("pair", [("PLN", "JPY"), ("USD", "EUR"), ("CHF", "EUR"), ("EUR", "GBP")])
def test_a_right_quote_draws_no_warning(pair):
    assert read(ecb_file(*pair), quote="{} per {}".format(*pair)).notes == ()


def test_the_ecb_can_show_that_a_remark_is_about_another_series():
    text = ecb_file("PLN", "USD", above="Japanese yen are per 100 units\n")
    assert read(text, quote="PLN per USD").notes == ()


def test_only_a_published_rate_is_called_the_ecbs():
    assert fx.ecb_rates("USD", "EUR").name == "ECB reference rate, USD per EUR"
    assert fx.ecb_rates("EUR", "USD").name == "EUR per USD, calculated from ECB reference rates"
    assert fx.ecb_rates("USD", "JPY").name == "USD per JPY, calculated from ECB reference rates"
