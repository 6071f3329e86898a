"""Vendors' exports load unedited, by the shipped profiles. Every figure is made up."""

import csv
import io

import pytest
import yaml

from tests.intake.parsing import facts, read, refusal
from tests.support.workbooks import as_csv, as_ods, as_xls, as_xlsx

BRENT = "crude.ice-brent"
RIGHT = {("2024-03-04", "82.8"), ("2024-03-05", "82.04"), ("2024-03-06", "82.96")}
TERMINAL = "Dates,PX_LAST\n3/4/2024,82.8\n3/5/2024,82.04\n3/6/2024,82.96\n3/7/2024,#N/A N/A\n"
EXPORTS = {
    "investing-pt": """"Data","Último","Abertura","Máxima","Mínima","Vol.","Var%"
"06.03.2024","82,96","82,01","84,05","81,85","310,40K","1,12%"
"05.03.2024","82,04","82,78","83,14","81,72","","-0,92%"
"04.03.2024","82,80","83,50","84,08","82,57","250,10K","-0,90%"
""",
    "investing": """"Date","Price","Open","High","Low","Vol.","Change %"
"03/06/2024","82.96","82.01","84.05","81.85","310.40K","1.12%"
"03/05/2024","82.04","82.78","83.14","81.72","","-0.92%"
"03/04/2024","82.80","83.50","84.08","82.57","250.10K","-0.90%"
""",
    "investing in Britain": """Date,Price,Open,High,Low,Change %
06/03/2024,82.96,82.01,84.05,81.85,1.12%
05/03/2024,82.04,82.78,83.14,81.72,-0.92%
04/03/2024,82.80,83.50,84.08,82.57,-0.90%
""",
    "yahoo": """Date,Open,High,Low,Close,Adj Close,Volume
2024-03-03,null,null,null,null,null,null
2024-03-04,83.500000,84.080002,82.570000,82.800003,81.000000,25010
2024-03-05,82.779999,83.139999,81.720001,82.040001,81.000000,0
2024-03-06,82.010002,84.050003,81.849998,82.959999,81.000000,31040
""",
    "yahoo by yfinance": """Date,Open,High,Low,Close,Volume,Dividends,Stock Splits
2024-03-04 00:00:00-05:00,83.5,84.08,82.57,82.80000305175781,25010,0.0,0.0
2024-03-05 00:00:00-05:00,82.78,83.14,81.72,82.04000091552734,0,0.0,0.0
2024-03-06 00:00:00-05:00,82.01,84.05,81.85,82.95999908447266,31040,0.0,0.0
2024-03-07 00:00:00-05:00,,,,,0,0.0,0.0
""",
    "yfinance": """Price,Adj Close,Close,High,Volume
Ticker,BZ=F,BZ=F,BZ=F,BZ=F
Date,,,,
2024-03-04,81.0,82.80000305175781,84.08,25010
2024-03-05,81.0,82.04000091552734,83.14,0
2024-03-06,81.0,82.95999908447266,84.05,31040
""",
    "yfinance by ticker": """Ticker,BZ=F,BZ=F
Price,Open,Close
Date,,
2024-03-04,83.5,82.8
2024-03-05,82.78,82.04
2024-03-06,82.01,82.96
""",
    "nasdaq-data-link": """Date,Open,High,Low,Last,Change,Settle,Volume,Previous Day Open Interest
2024-03-06,82.01,84.05,81.85,83.1,0.92,82.96,31040.0,9000.0
2024-03-05,82.78,83.14,81.72,82.2,-0.76,82.04,0.0,9000.0
2024-03-04,83.5,84.08,82.57,82.7,,82.8,25010.0,9000.0
""",
    "terminal": ",CO1 Comdty\n" + TERMINAL,
    "terminal with titles": ",CO1 Comdty\n,Last Price\n" + TERMINAL,
    "terminal with dates": "Start Date,3/4/2024\nEnd Date,3/7/2024\n,\n,CO1 Comdty\n" + TERMINAL,
    "terminal with both": "Start Date,3/4/2024\nEnd Date,\n,\n,CO1 Comdty\n,Last Price\n" + TERMINAL,
    "terminal with no ticker": TERMINAL,
}
TWO_TICKERS = """Start Date,3/4/2024,,,
End Date,3/5/2024,,,
,CO1 Comdty,,NG1 Comdty,
,Volume,Last Price,Volume,Last Price
Dates,PX_VOLUME,PX_LAST,PX_VOLUME,PX_LAST
3/4/2024,90,82.8,3,1.92
3/5/2024,95,82.04,2,#N/A N/A
"""
SAVED_AS = {
    "as it came": str.encode,
    "UTF-16 and tabs": lambda text: as_csv(cells_of(text), "\t", "utf-16"),
    "Windows and semicolons": lambda text: as_csv(cells_of(text), ";", "windows-1252"),
    "XLSX": lambda text: as_xlsx({"Sheet1": cells_of(text)}),
    "XLS": lambda text: as_xls({"Sheet1": cells_of(text)}),
    "ODS": lambda text: as_ods({"Sheet1": cells_of(text)}),
}


def cells_of(text):
    return list(csv.reader(io.StringIO(text)))


def figures(found):
    return {(str(fact.day), str(fact.value)) for fact in found}


@pytest.mark.parametrize("saved_as", SAVED_AS)
@pytest.mark.parametrize("vendor", EXPORTS)
def test_an_export_gives_its_closes(vendor, saved_as):
    found, account = read("quotes", SAVED_AS[saved_as](EXPORTS[vendor]), series=BRENT)
    assert (figures(found), {fact.series for fact in found}) == (RIGHT, {BRENT})
    assert (account.profile, account.warnings) == (f"vendor.{vendor.split()[0]}", [])
    assert (account.count(), account.count("used")) == (EXPORTS[vendor].count("\n"), 3)


@pytest.mark.slow
@pytest.mark.parametrize("vendor", [*EXPORTS, "no shipped layout"])
def test_an_export_with_no_series_is_refused_with_a_draft_that_loads_it(vendor):
    content = EXPORTS.get(vendor) or EXPORTS["investing-pt"].replace("Abertura", "Primeiro")
    said = refusal("quotes", content)
    assert "name it with --series" in said
    draft = said[said.index("profiles:") :].replace("SERIES", BRENT)
    assert "82" not in draft
    found, account = read("quotes", content, overrides=draft)
    assert (figures(found), account.profile) == (RIGHT, "my-quotes")


def test_each_ticker_takes_its_own_last_price():
    found = facts("quotes", TWO_TICKERS, series=f"CO1 Comdty={BRENT};NG1 Comdty=gas.henry-hub")
    assert sorted((fact.series, fact.day.day, str(fact.value)) for fact in found) == [
        (BRENT, 4, "82.8"),
        (BRENT, 5, "82.04"),
        ("gas.henry-hub", 4, "1.92"),
    ]
    _, account = read("quotes", TWO_TICKERS, series=f"CO1 Comdty={BRENT}")
    assert "NG1 Comdty" in str(account.warnings[0])


def test_one_series_is_never_given_to_several_tickers():
    said = refusal("quotes", TWO_TICKERS, series=BRENT)
    assert "TICKER=SERIES" in said
    draft = yaml.safe_load(said[said.index("profiles:") :])["profiles"]["my-quotes"]
    assert list(draft["series"]) == ["CO1 Comdty", "NG1 Comdty"]


@pytest.mark.parametrize("title", ["Dates", ""])
def test_tickers_with_dates_of_their_own_are_refused(title):
    content = f",CO1 Comdty,,NG1 Comdty\nDates,PX_LAST,{title},PX_LAST\n2024-03-04,82.8,2024-03-05,1.92\n"
    assert "dates of its own" in refusal("quotes", content, series=f"CO1 Comdty={BRENT};NG1 Comdty=gas.henry-hub")


@pytest.mark.parametrize(
    "days",
    [
        "2024-03-04 2024-03-11 2024-03-18 2024-03-25 2024-03-28",
        "2024-03-04 2024-03-11",
        "2024-03-01 2024-04-01",
        "03/01/2024 04/01/2024",
        "2024-04-01 2024-07-01 2024-10-01",
    ],
)
def test_an_export_of_weeks_months_or_quarters_is_refused_though_each_date_is_a_trading_day(days):
    rows = [f"{day},1,2,3,82.5\n" for day in days.split()]
    assert "daily" in refusal("quotes", "Date,Open,High,Low,Close\n" + "".join(rows), series=BRENT)


def test_an_export_whose_dates_prove_no_order_is_not_guessed_at():
    one_day = "".join(EXPORTS["investing"].splitlines(keepends=True)[:2])
    assert "--dates" in refusal("quotes", one_day, series=BRENT)
    assert figures(facts("quotes", one_day, series=BRENT, dates="month-first")) == {("2024-03-06", "82.96")}


def test_a_desks_profile_wins_and_a_desks_own_table_needs_none():
    own = "profiles: {yahoo: {kind: quotes, columns: {Open: value}, ignore: [Close], defaults: {series: crude.mars}}}"
    found, account = read("quotes", EXPORTS["yahoo"], overrides=own)
    assert (account.profile, found[0].series, str(found[0].value)) == ("yahoo", "crude.mars", "83.5")
    found, account = read("quotes", "date,series,PX_LAST\n04/03/2024,crude.mars,80\n")
    assert (account.profile, figures(found)) == ("", {("2024-03-04", "80")})


def test_a_stated_series_never_overrules_the_files_own():
    assert "it is of crude.mars" in refusal("quotes", "date,crude.mars\n2024-03-04,80\n", series=BRENT)


@pytest.mark.slow
def test_a_file_loaded_as_the_wrong_series_is_read_again_as_the_right_one(desk):
    path = desk.file(EXPORTS["yahoo"])
    assert "crude.ice-brent" in desk.refuses("load", "quotes", path, "--series", "crude.ice-brnt")
    assert "only for a file of quotes" in desk.refuses("load", "deals", path, "--series", BRENT)
    assert desk.workspace.archive.all_files() == []
    desk("load", "quotes", path, "--series", "crude.dated-brent")
    desk.run("gas-power", "2024-03-05")
    assert desk.prices("crude.dated-brent", "2024-03-05") == {"value USD/bbl": "82.04"}
    assert "nothing changed" in desk("load", "quotes", path)
    assert "earlier reading of these bytes is withdrawn" in desk("load", "quotes", path, "--series", BRENT)
    assert desk.worked("crude.dated-brent", "2024-03-05") == {}
