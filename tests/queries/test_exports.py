import io
from datetime import date, datetime
from decimal import Decimal

import pandas as pd
from openpyxl import load_workbook

from baliza.publish.spreadsheets import write_brazilian_csv
from baliza.store import prices
from tests.queries.published import in_python, publish


def two_series(desk):
    """Returns a moment before the restatement and the withdrawal."""
    publish(desk, "crude.mars", {"2024-03-26": "-1070.50", "2024-03-27": "71.00"}, flags="simulated")
    publish(desk, "crude.mars", {"2024-03-25": "69.123456789012"}, flags="simulated")
    publish(desk, "gas.network.tag", {"2024-03-26": "11.000"}, unit="USD/MMBtu", flags="simulated")
    before = publish(desk, "gas.network.tag", {"2024-03-26": "2.1000"}, unit="BRL/m3", flags="carried;simulated")
    publish(desk, "crude.mars", {"2024-03-25": "70.00"}, status="restated", flags="simulated")
    publish(desk, "crude.mars", {"2024-03-27": None}, status="withdrawn")
    return before


def test_a_frame_holds_what_the_store_gives_row_by_row(on_each_database):
    desk = on_each_database()
    before = two_series(desk)
    database = desk.workspace.database
    for pattern, as_of, count in (("*", None, 4), ("*", before, 5), ("crude.mars", None, 2), ("no.such", None, 0)):
        rows = prices.latest(database, prices.Selection(pattern, seen=database.latest_write(as_of)))
        expected = pd.DataFrame([row[: len(prices.COLUMNS)] for row in rows], columns=list(prices.COLUMNS))
        assert len(expected) == count
        pd.testing.assert_frame_equal(in_python(desk, "prices", pattern, as_of=as_of), expected)


def test_the_wide_frame_has_a_column_for_each_line_and_keeps_the_flags(on_each_database):
    desk = on_each_database()
    before = two_series(desk)
    frame = in_python(desk, "prices", wide=True)
    assert list(frame.index.date) == [date(2024, 3, 25), date(2024, 3, 26)]
    assert frame.to_dict("list") == {
        "crude.mars": [Decimal("70.00"), Decimal("-1070.50")],
        "gas.network.tag BRL/m3": [None, Decimal("2.1000")],
        "gas.network.tag USD/MMBtu": [None, Decimal("11.000")],
        "flags": ["simulated", "carried (gas.network.tag BRL/m3);simulated"],
    }
    earlier = in_python(desk, "prices", "crude.mars", as_of=before, wide=True)
    assert list(map(str, earlier["crude.mars"])) == ["69.123456789012", "-1070.50", "71.00"]
    assert in_python(desk, "prices", "*", "2020-01-01", "2020-01-02", wide=True).empty


def test_a_brazilian_csv_has_semicolons_and_decimal_commas(desk):
    two_series(desk)
    assert desk("prices", "--from", "2024-03-26", "--format", "csv-br").split("\r\n")[:3] == [
        "\ufeffdate;series;period;field;unit;value;status;method;flags;credit",
        "2024-03-26;crude.mars;;value;USD/bbl;-1070,50;new;formula;simulated;",
        '2024-03-26;gas.network.tag;;value;BRL/m3;2,1000;new;formula;"carried;simulated";',
    ]


def test_text_stays_text_in_a_brazilian_csv():
    stream = io.StringIO()
    write_brazilian_csv(stream, ["=a"], [["=1+1", "v1.5", "a;b"]])
    assert stream.getvalue().split("\r\n")[:2] == ["\ufeff'=a", '\'=1+1;v1.5;"a;b"']


def test_a_workbook_has_real_dates_and_numbers_and_the_publishers_credit(desk):
    publish(desk, "reference.eia.wti", {"2024-03-25": "82.41"}, flags="simulated")
    path = desk.home / "prices.xlsx"
    desk("prices", "--wide", "--format", "xlsx", "--output", path)
    workbook = load_workbook(path)
    header, (day, value, flags, credit) = workbook["Prices"].values
    assert header == ("date", "reference.eia.wti", "flags", "credit")
    assert (day, value, flags) == (datetime(2024, 3, 25), 82.41, "simulated")
    assert "Energy Information Administration" in credit
    assert workbook["Series"]["A2"].value == "reference.eia.wti"
    assert credit in desk("prices")
    assert "--output" in desk.refuses("prices", "--format", "xlsx")
