import csv
import re
from datetime import datetime

import openpyxl
import pytest

from tests.publish.reading import page, pdf_text, rows_of
from tests.support.desk import deal, every_week, pld, posted_pdf, ptax, quotes
from tests.support.feeds import subscriber_holds

pytestmark = pytest.mark.slow
DAY, FRIDAY = "2024-03-25", "2024-03-28"
RIBEIRAO = "ethanol.hydrous.ribeirao-preto"


@pytest.fixture
def fuels(desk):
    desk.put("ptax", ptax({DAY: "5.0000"}))
    desk.put("petrobras", posted_pdf("Diesel S10", ["01.03.2024"], [["Betim (MG)", "EXA", "3.500,00"]]))
    desk.put("deals", [deal("A", 2480), deal("B", "2500.5", day=FRIDAY), deal("held", 2345, day=FRIDAY, linked_to="B")])
    desk.run("motor-fuels", DAY, FRIDAY)
    return desk


def test_a_subscriber_who_applies_the_feed_in_order_holds_what_the_store_does(fuels):
    feed = fuels.home / "output" / "motor-fuels" / "feed"
    first = {path: path.read_bytes() for path in feed.iterdir()}
    fuels.edit("correct", RIBEIRAO, DAY, "--set", "low=2470", "--cause", "clerical")
    fuels.load("ptax", ptax({"2024-03-26": "5.1000"}))
    fuels.load("petrobras", posted_pdf("Diesel S10", ["27.03.2024"], [["Betim (MG)", "EXA", ""]]))
    fuels.run("motor-fuels", "2024-03-04")
    assert subscriber_holds(fuels, "motor-fuels") == fuels.rows("prices")
    statuses = {row["status"] for path in feed.iterdir() for row in csv.DictReader(path.read_text().splitlines())}
    assert statuses == {"new", "corrected", "restated", "withdrawn"}
    assert all(path.read_bytes() == content for path, content in first.items()), "a feed file changed"
    latest = list(csv.DictReader(page(fuels, "motor-fuels/latest.csv").splitlines()))
    assert {row["date"] for row in latest if row["series"] == RIBEIRAO} == {FRIDAY}
    assert "posted.petrobras.diesel-s10.betim" in page(fuels, "series.csv")


def test_a_range_writes_its_last_day_and_any_other_on_request(fuels):
    folder = fuels.home / "output" / "motor-fuels"
    assert sorted(path.name for path in (folder / FRIDAY).iterdir()) == [
        "daily-en.html",
        "daily-en.pdf",
        "daily-pt.html",
        "daily-pt.pdf",
        "prices.csv",
        "prices.xlsx",
        "weekly-en.html",
        "weekly-en.pdf",
        "weekly-pt.html",
        "weekly-pt.pdf",
        "weekly.csv",
        "weekly.xlsx",
    ]
    assert not (folder / DAY).exists()
    fuels("publish", "motor-fuels", DAY)
    assert (folder / DAY / "daily-pt.html").exists()


def test_each_language_has_its_own_numbers_and_dates_and_no_party_is_named(fuels):
    english, portuguese = (page(fuels, f"motor-fuels/{FRIDAY}/daily-{code}.html") for code in ("en", "pt"))
    assert any(
        re.match(r"Hydrous Ribeirão Preto .* 2,500\.50 2,500\.50 2,500\.50 \+20\.50", row) for row in rows_of(english)
    )
    assert any(
        re.match(r"Hidratado Ribeirão Preto .* 2\.500,50 2\.500,50 2\.500,50 \+20,50", row)
        for row in rows_of(portuguese)
    )
    assert ("28 March 2024" in english, "28 de março de 2024" in portuguese) == (True, True)
    assert "Hydrous Ribeirão Preto 28 Mar 2,500.50 BRL/m³ 100 m³" in rows_of(english)
    assert "<svg" not in english  # a few days make no chart
    assert not re.search(r"Buyer|Seller|Source [AB]|2,345|https?:|<script|<link", english + portuguese)


def test_a_correction_shows_in_the_latest_report(fuels):
    fuels.edit("correct", RIBEIRAO, DAY, "--set", "low=2470", "--cause", "clerical")
    assert (
        "Hydrous Ribeirão Preto low, BRL/m³ 25 Mar 2024 · clerical 25 Mar 2024 2,480.00 2,470.00 clerical"
        in rows_of(page(fuels, f"motor-fuels/{FRIDAY}/daily-en.html"))
    )


def test_a_report_follows_the_prices_that_it_shows_from_another(desk):
    def ethanol_rows():
        return [row for row in rows_of(page(desk, f"biofuels/{DAY}/daily-en.html")) if "Hydrous Ribeirão" in row]

    desk.put("deals", [deal("A", 2480)])
    desk.put("quotes", quotes(DAY, {"carbon.california.allowance": 32}))
    desk.run("biofuels", DAY)
    assert ethanol_rows() == []
    desk.run("motor-fuels", DAY)
    assert "2,480.00 2,480.00" in ethanol_rows()[0]
    desk.edit("correct", RIBEIRAO, DAY, "--set", "low=2470", "--cause", "clerical")
    assert any("2,470.00 2,480.00" in row for row in ethanol_rows())


def test_a_new_day_leaves_earlier_reports_alone(fuels):
    weekly = fuels.home / "output" / "motor-fuels" / FRIDAY / "weekly-en.html"
    weekly.write_text("untouched")
    fuels.run("motor-fuels", "2024-04-01")
    assert (weekly.parents[1] / "2024-04-01" / "daily-en.html").exists()
    assert weekly.read_text() == "untouched"


def test_a_deal_listed_after_the_report_came_out_reaches_it_once(desk):
    desk.put("quotes", quotes(FRIDAY, {"crude.mars": "70.5"}))
    desk.run("latin", FRIDAY)
    weekly = desk.home / "output" / "latin" / FRIDAY / "weekly-en.html"
    desk.load("latin-deals", [{"id": "L1", "date": DAY, "product": "Napo", "buyer": "Buyer 1", "seller": "Seller 1"}])
    assert "Napo" in weekly.read_text()
    weekly.write_text("untouched")
    desk("restate")
    assert weekly.read_text() == "untouched"


def test_the_gas_report_comes_out_on_monday_for_the_week_before(desk):
    desk.put("pld", pld([f"2024-03-{day}" for day in range(15, 26)], lambda day, _: 100 + int(day[8:])))
    desk.run("gas-power", "2024-03-15", "2024-03-26")
    assert any(
        row.endswith("118.00 119.00 120.00 121.00 122.00 +7.00")
        for row in rows_of(page(desk, f"gas-power/{DAY}/weekly-en.html"))
    )


def test_workbooks_have_real_numbers_and_dates_and_users_text_stays_text(desk):
    hostile = ['=HYPERLINK("x")', "<script>alert(1)</script>"]
    desk.put("latin-deals", [{"id": "L1", "date": DAY, "product": "Napo", "buyer": hostile[0], "seller": hostile[1]}])
    desk.put("quotes", quotes(FRIDAY, {"crude.mars": "70.5"}))
    desk.run("latin", FRIDAY)
    book = openpyxl.load_workbook(desk.home / "output" / "latin" / FRIDAY / "prices.xlsx")
    assert (book["Prices"]["A2"].value, book["Prices"]["F2"].value, book["Prices"]["F2"].number_format) == (
        datetime(2024, 3, 28),
        70.5,
        "#,##0.00",
    )
    assert [(cell.value, cell.data_type) for cell in book["Deals reported"][2][2:4]] == [
        (text, "s") for text in hostile
    ]
    assert "&lt;script&gt;alert(1)" in page(desk, f"latin/{FRIDAY}/weekly-pt.html")


def test_simulated_data_is_marked_on_every_row_and_page(desk):
    (desk.home / "SIMULATED").touch()
    desk.environ["BALIZA_DB_URL"] = "postgresql://nobody@127.0.0.1:9/live"
    desk.put("quotes", quotes(FRIDAY, {"crude.mars": 70, "crude.wti-cushing": 72}))
    desk.run("latin", FRIDAY)
    assert {row["flags"] for row in desk.rows("prices")} == {"simulated"}
    assert "Dados simulados" in page(desk, f"latin/{FRIDAY}/weekly-pt.html")
    assert "never share a store" in desk.refuses("up")


def test_no_file_names_a_single_contract(desk):
    days = [*every_week("2023-10-03", 13), *every_week("2024-03-04", 4)]
    desk.put("ptax", ptax(dict.fromkeys(days, "5.0")))
    desk.put("quotes", [row for day in days for row in quotes(day, {"crude.dated-brent": 80})])
    terms = {"network": "tag", "start": "2024-01-01", "end": "2024-12-31", "brent_pct": 12, "henry_hub_pct": 0}
    desk.put("contracts", [terms | {"contract": "marked", "constant_usd_mmbtu": 0, "indexed_brl_m3": 0}])
    desk.run("gas-power", "2024-03-18", DAY)
    assert "marked" in desk("prices", "--format", "csv")
    output = desk.home / "output"
    texts = [path.read_text() for path in output.rglob("*") if path.suffix in (".csv", ".html")]
    texts += [pdf_text(desk, path) for path in output.rglob("*.pdf")]
    texts += [str(list(sheet.values)) for path in output.rglob("*.xlsx") for sheet in openpyxl.load_workbook(path)]
    assert "Gas network averages" in " ".join(texts)
    assert not any("marked" in text.lower() for text in texts)


def test_a_report_is_written_again_when_only_a_hold_changes(desk):
    desk.environ["BALIZA_SIGN_OFF"] = "all"
    desk.put("ptax", ptax({DAY: "5.0000"}))
    desk.put("petrobras", posted_pdf("Diesel S10", ["01.03.2024"], [["Betim (MG)", "EXA", "3.500,00"]]))
    desk.run("motor-fuels", DAY)
    assert "Hydrous Ribeirão Preto" not in page(desk, f"motor-fuels/{DAY}/daily-en.html")
    feed = set((desk.home / "output" / "motor-fuels" / "feed").iterdir())
    desk.put("deals", [deal("A", 2480)])
    desk.run("motor-fuels", DAY)
    assert set((desk.home / "output" / "motor-fuels" / "feed").iterdir()) == feed
    assert "Hydrous Ribeirão Preto" in pdf_text(desk, f"motor-fuels/{DAY}/daily-en.pdf")


def test_a_tender_with_characters_that_xml_forbids_leaves_the_workbook_valid(desk):
    tender = {
        "id": "T1",
        "date": "2024-03-25",
        "company": "Comp\uffffany\ufffe\x0b",
        "product": "diesel",
        "side": "buy",
    }
    desk.put("tenders", [tender])
    desk.put("quotes", quotes("2024-03-25", {"crude.mars": 70}))
    desk.run("latin", "2024-03-25")
    workbook = openpyxl.load_workbook(desk.home / "output" / "latin" / "2024-03-25" / "prices.xlsx")
    assert any("Company" in row for sheet in workbook for row in sheet.values)
