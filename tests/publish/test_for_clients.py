"""What a client reads first: a refiner's change, one grid of posted prices, full names, and the week's own files."""

import csv

import openpyxl
import pytest

from tests.publish.reading import chapters_of, page
from tests.support.desk import pld, posted_pdf, ptax, quotes

pytestmark = pytest.mark.slow
WEEK = [f"2024-07-{day:02}" for day in range(8, 15)]
TUESDAY, WEDNESDAY, FRIDAY = WEEK[1], WEEK[2], WEEK[4]


@pytest.fixture(scope="module")
def market(new_desk):
    desk = new_desk()
    gasoline = [
        ["Paulínia (SP)", "EXA", "2.830,80", "3.030,80"],
        ["Betim (MG)", "EXA", "2.870,60", "3.070,60"],
        ["Canoas (RS)", "EXA", "2.815,20", "3.025,20"],
    ]
    desk.put("petrobras", posted_pdf("Gasolina A", ["01.07.2024", "09.07.2024"], gasoline), "gasolina.pdf")
    desk.put("petrobras", posted_pdf("Diesel S10", ["01.07.2024"], [["Paulínia (SP)", "EXA", "3.532,60"]]), "s10.pdf")
    days = ["2024-07-05", *WEEK[:5], "2024-07-15"]
    desk.put("ptax", ptax(dict.fromkeys(days, "5.0")))
    desk.put("quotes", [row for n, day in enumerate(days) for row in quotes(day, {"gas.henry-hub": 2 + n})])
    desk.put("pld", pld(["2024-07-07", *WEEK, "2024-07-15"]))
    desk.run("motor-fuels", "2024-07-05", FRIDAY)
    desk.run("gas-power", "2024-07-05", "2024-07-15")
    for day in (TUESDAY, WEDNESDAY):
        desk("publish", "motor-fuels", day)
    return desk


def test_a_change_in_petrobras_prices_leads_the_day_and_its_week(market):
    for path in (f"{TUESDAY}/daily-en.html", f"{FRIDAY}/weekly-en.html"):
        heading, text = next(iter(chapters_of(page(market, f"motor-fuels/{path}")).items()))
        assert heading == "New prices at Petrobras"
        assert "9 Jul 3 places +0.2000 +7.1%" in text and "Diesel" not in text
    assert next(iter(chapters_of(page(market, f"motor-fuels/{WEDNESDAY}/daily-en.html")))) == "Key prices"


def test_posted_prices_are_one_grid_and_stand_in_for_the_key_prices(market):
    shown = chapters_of(page(market, f"motor-fuels/{TUESDAY}/daily-en.html"))
    assert shown["Posted prices"].startswith(
        "Place Gasoline A BRL/l Diesel S10 BRL/l"
        " Betim 3.0706 (+0.2000) Canoas 3.0252 (+0.2100) Paulínia 3.0308 (+0.2000) 3.5326"
    )
    assert "Petrobras Gasoline A Paulínia" in shown["Key prices"]


def test_a_move_is_named_in_full_and_its_own_table_is_not(market):
    shown = chapters_of(page(market, "gas-power/2024-07-15/weekly-en.html"))
    assert "Gas equivalent: Henry Hub" in shown["Largest moves"]
    assert "Gas equivalent" not in shown["Equivalent prices"]
    assert "<svg" in page(market, "gas-power/2024-07-15/weekly-en.html")


def test_a_weekly_editions_files_hold_its_week_and_the_days_own_stay(market):
    def dates(path):
        return sorted({row["date"] for row in csv.DictReader(page(market, path).splitlines())})

    assert dates("gas-power/2024-07-15/weekly.csv") == WEEK
    assert dates("gas-power/2024-07-15/prices.csv") == [*WEEK[5:], "2024-07-15"]
    assert dates(f"motor-fuels/{FRIDAY}/weekly.csv") == WEEK[:5]
    sheet = openpyxl.load_workbook(market.home / "output/gas-power/2024-07-15/weekly.xlsx")["Prices"]
    assert sorted({f"{row[0]:%Y-%m-%d}" for row in sheet.iter_rows(min_row=2, values_only=True)}) == WEEK
