import io
import re
from datetime import date, timedelta
from decimal import Decimal

import pytest
from openpyxl import load_workbook

from baliza.queries.audit import audit_trail
from baliza.records.benchmarks import Reference
from baliza.store import facts
from tests.support.desk import deal, table

pytestmark = pytest.mark.slow  # the app imports Airflow
MILLS, BEFORE, DAY = "ethanol.hydrous.ribeirao-preto", "2024-03-22", "2024-03-25"
CALL = {
    "price": "2.610,50",
    "volume": "1.000",
    "source": "Corretora Ipê",
    "traded_at": f"{DAY}T11:00",
    "received_at": "25/03/2024 11:05",
    "delivery_start": "26/03/2024",
    "delivery_end": "2024-03-29",
}
ENTER = "Lançar e ver onde entra"


def deals(*prices, day=DAY, **columns):
    return [deal(f"{day}-{price}", price, day=day, **columns) for price in prices]


def upload(browser, rows, button="Upload", **typed):
    return browser.get("/review/files").press(button, files={"file": ("broker.csv", table(rows))}, **typed)


def test_a_deal_from_a_call_is_read_in_brazilian_numbers_and_shows_where_it_counts(desk, browser_of):
    form = browser_of("editor-a", "pt-BR").get("/review/deal").press("Continuar", market=MILLS)
    assert form.texts("[name=origin] optgroup:first-of-type option") == ["Ribeirão Preto"]
    entered = form.press(ENTER, **CALL)
    assert "Hidratado Ribeirão Preto 25/03 considerado 2.610,50" in entered.text("tbody tr")
    assert "1.000 m³" in entered.text()
    assert "Nada mudou" in form.press(ENTER, **CALL).text("[role=status]")
    desk.run("motor-fuels", DAY)
    assert desk.prices(MILLS, DAY)["vwa BRL/m3"] == "2610.50"
    assert len(desk.workspace.archive.all_files()) == 1


@pytest.mark.parametrize("slip", [{"price": "2.610.500,00"}, {"price": "dois mil"}, {"delivery_end": "2024-03-20"}])
def test_a_slip_in_the_deal_form_keeps_what_was_typed_and_holds_no_price(desk, browser_of, slip):
    refused = browser_of("editor-a", "pt").get(f"/review/deal?market={MILLS}").press(ENTER, **CALL | slip)
    assert (refused.status, refused.html.select_one("[name=source]")["value"]) == (400, "Corretora Ipê")
    assert desk.workspace.archive.all_files() == []


def test_review_puts_the_worst_first_beside_the_last_price(desk, editor):
    paulinia = {"product": "hydrous", "basis": "dap", "destination": "Paulínia"}
    desk.put("deals", deals(2500, 2510, 2520, day=BEFORE) + deals(3000, 3010, 3020, day=BEFORE, **paulinia))
    desk.run("motor-fuels", BEFORE)
    desk.environ["BALIZA_SIGN_OFF"] = "all"
    desk.put("deals", deals(2700, 2710, 2720) + deals(3001, 3011, 3021, **paulinia))
    desk.run("motor-fuels", DAY)
    rows = editor.get("/review").texts(".pending tbody tr")
    assert rows[0].startswith("Hydrous Ribeirão Preto")
    assert "2,710.00 was 2,510.00 2,510.00 22 Mar +200.00 +8.0% sign-off" in rows[0]
    assert rows[-1].startswith("Hydrous dap Paulínia")
    approved = editor.get(f"/?day={DAY}").follow("for your sign-off").press("Approve the ticked prices")
    assert approved.text("[role=status]") == "Approved and published."
    assert desk.prices(MILLS, DAY)["vwa BRL/m3"] == "2710.00"


def test_a_market_plots_each_report_and_keeps_a_wild_one_from_flattening_the_rest(desk, editor):
    desk.put("deals", deals(2500, 2510, 2520, 25200))
    page = editor.get(f"/review/market?series={MILLS}&day={DAY}")
    meanings = {key["fill"]: key.find_parent("span").text for key in page.html.select(".broad figcaption circle")}
    marks = {mark.title.text: meanings[mark["fill"]] for mark in page.html.select(".broad circle:has(title)")}
    assert marks == {
        f"{DAY}-2500: 2,500": "deal: used",
        f"{DAY}-2510: 2,510": "deal: used",
        f"{DAY}-2520: 2,520": "deal: used",
        f"{DAY}-25200: 25,200": "deal: held",
    }
    assert {"2,500", "2,520", "↑ 25,200"} <= set(page.texts("figure.broad text"))


def test_a_price_names_the_file_that_it_waits_for_until_that_is_discarded(desk, editor):
    desk.put("deals", deals(2500, 2510))
    refused = upload(editor, [*deals(2520), deal("bad", "2.6OO")])
    assert (refused.status, "row 3" in refused.text("[role=status]")) == (400, True)
    desk.attempt("run", "motor-fuels", "--from", DAY, "--offline")
    review = editor.get("/review")
    assert "broker.csv" in review.texts(".pending tbody tr")[0]
    assert review.html.select(".pending [checked]") == []
    assert "Approve the ticked prices" not in review.texts("button")
    asked = review.follow("broker.csv").follow("Release or discard").press("Discard the file", reason="Sent in error")
    assert desk.prices(MILLS, DAY) == {}
    asked.press("Go ahead, and publish")
    assert desk.prices(MILLS, DAY)["high BRL/m3"] == "2510.00"


def test_a_dry_run_shows_the_receipt_in_the_stated_date_order_and_stores_nothing(desk, editor):
    rows = [deal("a", 2500, days=None, traded_at="03/04/2024 10:00", colour="red")]
    receipt = upload(editor, rows, "Only try it, and store nothing", dates="month-first").text("[role=status]")
    assert all(words in receipt for words in ("dry run", "Days: 4 Mar 2024", "colour"))
    assert desk.workspace.archive.all_files() == []


def test_a_withdrawn_file_lists_its_assessments_until_they_are_reassessed(desk, editor):
    desk.put("deals", deals(2500, 2510))
    upload(editor, deals(2540))
    desk.run("motor-fuels", DAY)
    review = editor.get("/review/files").follow("broker.csv").press("Withdraw the file", reason="Another desk's")
    (row,) = (row for row in review.texts("tbody tr") if row.startswith("Hydrous Ribeirão Preto"))
    assert "high 2,540.00" in row and "Without the file: low 2,500.00, high 2,510.00" in row
    preview = review.follow("Hydrous Ribeirão Preto").press("Reassess from the reports", reason="File withdrawn")
    preview.press("Publish the correction")
    assert desk.prices(MILLS, DAY)["high BRL/m3"] == "2510.00"
    assert "Without the file" not in editor.get("/review").text()


def test_a_ruling_that_changes_nothing_says_so_once(desk, editor):
    desk.put("deals", deals(2500, 2510))
    ruled = editor.get(f"/review/market?series={MILLS}&day={DAY}").press("Exclude", reason="Denied")
    assert "so no price changes now" in ruled.text("[role=status]")
    assert "so no price changes now" not in editor.get(ruled.reply.url).text()


def test_the_commentary_is_versioned_audited_and_stays_text_in_the_report(desk, editor, browser_of):
    desk.put("deals", deals(2500, 2510))
    desk.run("motor-fuels", DAY)
    address = f"/review/commentary?report=motor-fuels&day={DAY}"
    stale = browser_of("editor-b").get(address)
    first = editor.get(address).press("Save the commentary", portuguese="Alta.")
    second = first.press("Save the commentary", portuguese="Usinas <b>firmes</b>.", reason="=1+1")
    assert second.texts("details .commentary") == ["Usinas <b>firmes</b>.", "Alta."]
    assert "Nothing changed" in second.press("Save the commentary").text("[role=status]")
    overtaken = stale.press("Save the commentary", english="Mine")
    assert (overtaken.status, overtaken.text("[name=english]")) == (409, "Mine")
    for name in ("daily-pt.html", "daily-en.html"):
        assert editor.get(f"/reports/motor-fuels/{DAY}/{name}").text(".commentary") == "Usinas <b>firmes</b>."
    sheet = load_workbook(io.BytesIO(editor.client.get("/review/audit/export?act=commentary").content)).active
    assert [(row[-1].value, row[-1].data_type) for row in sheet.rows][1:] == [("=1+1", "s"), ("The day in brief", "s")]


def test_the_audit_trail_is_whole_and_filtered(desk, editor, monkeypatch):
    monkeypatch.setattr("baliza.desk.editor.audit._ROWS_A_PAGE", 14)
    desk.environ["BALIZA_SIGN_OFF"] = "all"
    desk.put("deals", deals(2500, 2510))
    desk.run("motor-fuels", "2024-03-25", "2024-04-05")
    desk.edit("exclude", f"{DAY}-2500")
    desk("approve", "*", "--from", DAY, "--to", "2024-04-05", "--by", "editor-c", "--reason", "Histórico")
    total = len(audit_trail(desk.workspace, 9999))
    assert 14 < total <= 28
    trail = editor.get("/review/audit")
    assert len(trail.texts("tbody tr") + trail.follow("Older").texts("tbody tr")) == total
    assert len(editor.client.get("/review/audit/export?format=csv").text.splitlines()) == total + 1
    assert f"{total - 1} acts" in trail.press("Filter", q="historico").text()
    assert "1 act " in trail.press("Filter", author="editor-1").text()
    assert "0 acts" in trail.press("Filter", to="2024-12-31").text()


def test_a_sources_record_opens_into_its_markets_and_a_price_gives_its_rationale(desk, editor, browser_of):
    desk.put("deals", deals(2500, 2520, 25000, source="Ipê & Cia") + deals(2510, source="Jatobá"))
    desk.run("motor-fuels", DAY)
    markets = editor.get(f"/review/sources?to={DAY}").follow("Ipê & Cia").text("tbody tr")
    assert re.search(r"Hydrous Ribeirão Preto [^|]* 3 2 1 0 0 0 66\.7%", markets)
    assert "Jatobá" not in markets
    assert "Negócios usados: 3" in browser_of("viewer", "pt").get(f"/why/{MILLS}/{DAY}").text(".rationale")


@pytest.mark.parametrize(
    ("language", "verdict", "admit"),
    [("en", "excluded by an editor", "Admit"), ("pt", "excluído por um editor", "Admitir")],
)
def test_an_editors_exclusion_is_said_once_and_can_be_undone(desk, browser_of, language, verdict, admit):
    desk.environ["BALIZA_SIGN_OFF"] = "all"
    desk.put("deals", [deal("A", 2500), deal("B", 2510), deal("C", 2520, days=(1, 30))])
    desk.run("motor-fuels", DAY)
    desk.edit("exclude", "A")
    market = browser_of("editor-a", language).get(f"/review/market?series={MILLS}&day={DAY}")
    assert verdict in market.texts("tbody td:nth-of-type(2)")
    assert market.texts("tbody button").count(admit) == 1


def test_a_witness_stands_beside_the_price_and_cepeas_reaches_no_viewer(desk, editor, browser_of):
    # 2,500 BRL/m3 less 12% ICMS and 130.90 of PIS/COFINS is CEPEA's 2.0691 BRL/l.
    fridays = [date(2024, 7, 5) + timedelta(weeks=week) for week in range(5)]
    database = desk.workspace.database
    cepea = [Reference(series="reference.cepea.hydrous.sao-paulo", day=day, value=Decimal("2.0691")) for day in fridays]
    changes = facts.revisions(database, cepea)
    with database.writing() as connection:
        facts.append(connection, database.add_write(connection, "cepea", fridays), changes)
    desk.put("deals", [row for day in fridays for row in deals(2499, 2500, 2501, day=str(day))])
    desk.run("motor-fuels", fridays[0], fridays[-1])
    desk.environ["BALIZA_SIGN_OFF"] = "exceptions"
    desk.put("deals", deals(2999, 3000, 3001, day="2024-08-05"))
    desk.run("motor-fuels", "2024-08-05")
    witness = "2,500.00 CEPEA/ESALQ-USP, 2 Aug gap +20.0%, usually 0.0%"
    review = editor.get("/review")
    assert witness in review.texts("td.witnesses .down")
    assert review.follow("Hydrous Ribeirão Preto").texts(".witness") == [witness]
    assert "CEPEA" in editor.get(f"/series/{MILLS}").text("figcaption")
    assert "cepea" not in browser_of("viewer").get(f"/series/{MILLS}").reply.text.lower()
