from datetime import date

import pytest

from baliza.editing import commentary
from baliza.editing.store_acts import Signature
from tests.publish.reading import chapters_of, page, pdf_text, rows_of
from tests.support.desk import deal, ptax

MONDAY, TUESDAY, WEDNESDAY = "2024-03-18", "2024-03-19", "2024-03-20"
RIBEIRAO = "ethanol.hydrous.ribeirao-preto"


def chapters(desk, day, code="en"):
    return chapters_of(page(desk, f"motor-fuels/{day}/daily-{code}.html"))


def test_a_report_opens_with_key_prices_moves_and_commentary_in_the_page_and_the_pdf(desk):
    desk.put("deals", [deal("A", 2500, day=MONDAY), deal("B", 2550, day=TUESDAY)])
    desk.run("motor-fuels", MONDAY, TUESDAY)
    typed = 'Ação <img src="x"/> & <b>calma</b>'
    signature = Signature("ana", "note")
    commentary.write(desk.workspace, "motor-fuels", date(2024, 3, 19), signature, english="", portuguese=typed)
    shown = chapters(desk, TUESDAY, "pt")
    assert list(shown)[:3] == ["Preços em destaque", "Maiores variações", "Comentário"]
    assert shown["Preços em destaque"].startswith("Hidratado Ribeirão Preto")
    assert "2.550,00 +50,00 +2,0%" in shown["Maiores variações"]
    assert shown["Comentário"] == typed
    rationale = "Negócio usado: 1, com 100 m³."
    assert rationale in shown["Como cada preço foi apurado"]
    printed = pdf_text(desk, f"motor-fuels/{TUESDAY}/daily-pt.pdf")
    assert all(text in printed for text in (*shown, typed, rationale, "2.550,00 +50,00 +2,0%"))


@pytest.mark.slow
def test_a_pending_price_is_named_without_its_value_until_it_is_approved(desk):
    desk.put("ptax", ptax({MONDAY: "5.0000"}))
    desk.put("deals", [deal("A", 2500, day=MONDAY)])
    desk.run("motor-fuels", MONDAY)
    desk.environ["BALIZA_SIGN_OFF"] = "all"
    desk("publish", "motor-fuels", TUESDAY)
    desk.put("deals", [deal("B", 2517, day=TUESDAY)], name="broker-secret.csv")
    desk.run("motor-fuels", TUESDAY)
    assert "pending price: " in chapters(desk, TUESDAY)["Not published"]
    assert "Hydrous Ribeirão Preto" in chapters(desk, TUESDAY)["Not published"]
    whole = page(desk, f"motor-fuels/{TUESDAY}/daily-en.html") + pdf_text(desk, f"motor-fuels/{TUESDAY}/daily-en.pdf")
    assert not any(secret in whole for secret in ("2,517", "Buyer", "Source B", "broker-secret"))
    desk.edit("approve", "--from", TUESDAY, "--to", TUESDAY)
    assert "Hydrous Ribeirão Preto" not in chapters(desk, TUESDAY).get("Not published", "")
    assert "2,517.00" in pdf_text(desk, f"motor-fuels/{TUESDAY}/daily-en.pdf")


@pytest.mark.slow
def test_a_correction_is_listed_by_the_next_edition_and_no_later_one(desk):
    thursday = "2024-03-21"
    desk.put("deals", [deal(day, 2500, day=day) for day in (MONDAY, TUESDAY, WEDNESDAY, thursday)])
    desk.run("motor-fuels", MONDAY, TUESDAY)
    desk.edit("correct", RIBEIRAO, MONDAY, "--set", "low=2470", "--cause", "clerical")
    desk.run("motor-fuels", WEDNESDAY)
    desk.run("motor-fuels", thursday)
    desk("publish", "motor-fuels", MONDAY)
    assert "18 Mar 2024 2,500.00 2,470.00 clerical" in chapters(desk, WEDNESDAY)["Corrections"]
    assert "Corrections" not in chapters(desk, thursday)
    assert "2,470.00" in chapters(desk, MONDAY)["Corrections"]
    assert (
        "An editor corrected the low by hand (cause: clerical)."
        in chapters(desk, MONDAY)["How each assessment was reached"]
    )


@pytest.mark.slow
def test_the_desk_lists_past_editions_and_writes_a_pdf_when_it_is_opened(desk, browser_of):
    desk.put("deals", [deal("A", 2500, day=MONDAY)])
    desk.run("motor-fuels", MONDAY, TUESDAY)
    desk.edit("correct", RIBEIRAO, MONDAY, "--set", "low=2470", "--cause", "clerical")
    viewer = browser_of("viewer")
    listed = viewer.get("/editions?report=motor-fuels")
    assert listed.texts("tbody td:first-child") == ["Tue 19", "Mon 18"]
    assert "corrected" in listed.texts("tbody tr")[-1]
    link = listed.html.select("tbody tr")[-1].find("a", string="PDF")["href"]
    assert viewer.client.get(link).content.startswith(b"%PDF")
    assert "No edition came out" in listed.follow("February").text()
    assert viewer.get("/editions?report=nonsense").status == 404


def test_a_weeks_table_leaves_a_pending_day_blank(desk):
    thursday, friday = "2024-03-21", "2024-03-22"
    desk.put("deals", [deal("A", 2500, day=WEDNESDAY), deal("B", 2510, day=thursday), deal("C", 2520, day=friday)])
    desk.run("motor-fuels", WEDNESDAY, thursday)
    desk.environ["BALIZA_SIGN_OFF"] = "all"
    desk.run("motor-fuels", friday)
    rows = rows_of(page(desk, f"motor-fuels/{friday}/weekly-en.html"))
    *_, in_table = [row for row in rows if row.startswith("Hydrous Ribeirão Preto (21 Mar)")]
    assert in_table.endswith("BRL/m³ 2,500.00 2,510.00")
