"""An operator's and an editor's day, in Chromium."""

import re

import pdfplumber
import pytest
from playwright.sync_api import expect

from tests.support.airflow import ONE_AIRFLOW_AT_A_TIME
from tests.support.desk import deal
from tests.support.feeds import subscriber_holds

pytestmark = ONE_AIRFLOW_AT_A_TIME
MILLS, DAY = "ethanol.hydrous.ribeirao-preto", "2023-05-09"


def log_in(page, airflow):
    page.fill("input[name=username]", "editor")
    page.fill("input[name=password]", airflow.passwords["editor"])
    page.click("button[type=submit]")


@pytest.fixture
def page(open_page, airflow):
    page = open_page("en-GB")
    page.goto("/")
    log_in(page, airflow)
    expect(page.get_by_role("link", name="Price desk")).to_be_visible()
    return page


def backfill_from_the_form(page, dag_id, day):
    page.goto(f"/dags/{dag_id}")
    page.get_by_role("button", name="Trigger").first.click()
    page.get_by_text("Backfill", exact=True).last.click()
    for time in ("00:00", "23:59"):
        page.get_by_text("Select date and time").first.click()
        page.get_by_placeholder("YYYY/MM/DD").last.fill(day.replace("-", "/"))
        page.get_by_placeholder("HH:mm").last.fill(time)
        page.get_by_text("Date Range", exact=True).click()
        expect(page.get_by_placeholder("HH:mm")).to_have_count(0)
    with page.expect_response(
        lambda reply: reply.url.endswith("/backfills") and reply.request.method == "POST"
    ) as sent:
        page.get_by_role("button", name="Run Backfill").click()
    assert sent.value.ok


def upload(frame, path, button="Upload"):
    frame.locator("input[type=file]").set_input_files(path)
    frame.get_by_role("button", name=button).click()


def test_from_upload_and_backfill_to_a_correction_in_the_feed_and_the_report(page, operator, desk):
    page.get_by_role("link", name="Price desk").click()
    frame = page.frame_locator("iframe")
    frame.get_by_role("link", name="Review", exact=True).click()
    frame.get_by_role("link", name="Files").click()
    deals = [deal(f"may-{n}", price, day=DAY) for n, price in enumerate((2600, 2610, 2620, 2630, 3300))]
    upload(frame, desk.file([*deals, deal("may-bad", "2.6OO", day=DAY)], "may.csv"))
    expect(frame.get_by_role("status")).to_contain_text("row 7")
    upload(frame, desk.file(deals, "may.csv"))
    expect(frame.get_by_role("status")).to_contain_text("5 records new")

    operator.api.set_paused("motor_fuels_daily", False)
    backfill_from_the_form(page, "motor_fuels_daily", DAY)
    assert operator.backfilled("motor_fuels_daily", DAY, DAY) == {DAY: "success"}
    page.goto("/dags/motor_fuels_daily/runs")
    expect(page.get_by_role("row", name=re.compile(DAY))).to_contain_text("Success")
    assert desk.prices(MILLS, DAY) == {}

    page.goto(f"/baliza/review/market?series={MILLS}&day={DAY}")
    row = page.get_by_role("row", name="may-3")
    expect(row).to_contain_text("If excluded: low 2,600.00, high 2,620.00, vwa 2,610.00")
    row.get_by_placeholder("Reason").fill("The buyer denies it")
    row.get_by_role("button", name="Exclude").click()
    expect(page.locator("#high")).to_have_text("2,620.00")
    page.get_by_role("button", name="Approve these values").click()
    page.get_by_role("link", name="Explain or correct").click()
    assert desk.prices(MILLS, DAY)["high BRL/m3"] == "2620.00"

    page.fill("input[name=set-high]", "US$ 2625.00")
    page.fill("input[name=reason]", "Mistyped <b>high</b>")
    page.get_by_role("button", name="Use these values").click()
    expect(page.get_by_role("alert")).to_contain_text("is not in BRL/m³")
    page.fill("input[name=set-high]", "2625.00")
    page.get_by_role("button", name="Use these values").click()
    expect(page.get_by_role("row", name=re.compile("high, BRL.*2,620.00 2,625.00"))).to_be_visible()
    page.get_by_role("button", name="Publish the correction").click()
    expect(page.get_by_role("heading", name="High 2,625.00")).to_be_visible()

    (fed,) = (
        row
        for row in subscriber_holds(desk, "motor-fuels")
        if (row["date"], row["series"], row["field"], row["unit"]) == (DAY, MILLS, "high", "BRL/m3")
    )
    assert (fed["value"], fed["status"]) == ("2625.00", "corrected")
    assert {row["author"] for row in desk.rows("audit", "--act", "correction")} == {"editor"}
    page.goto(f"/baliza/?report=motor-fuels&day={DAY}")
    page.get_by_role("link", name="Português").click()
    page.get_by_role("link", name="Relatório diário").click()
    expect(page.get_by_role("row", name=re.compile("Ribeirão Preto.*2.625,00")).first).to_be_visible()
    expect(page.get_by_role("heading", name="Correções")).to_be_visible()


def test_an_editors_day_in_portuguese(open_page, airflow, desk):
    day = "2023-09-12"
    page = open_page("pt-BR")
    page.goto("/baliza/review")
    page.get_by_role("link", name="Entrar").click()
    log_in(page, airflow)
    page.get_by_role("link", name="Lançar negócio").click()
    page.get_by_label("Mercado").select_option(label="Hidratado Ribeirão Preto")
    page.get_by_role("button", name="Continuar").click()
    typed = {
        "Preço, R$/m³": "3.150,00",
        "Volume, m³": "1.000",
        "Fonte (quem informou)": "Corretora Ipê",
        "Início da entrega": "2023-09-13",
        "Fim da entrega": "2023-09-15",
        "Negociado em": f"{day}T11:00",
        "Informado em": f"{day}T11:05",
    }
    for label, text in typed.items():
        page.get_by_label(label).fill(text)
    page.get_by_role("button", name="Lançar e ver onde entra").click()
    expect(page.get_by_role("row", name="Hidratado Ribeirão Preto")).to_contain_text("considerado")

    page.get_by_role("link", name="Arquivos").click()
    prices = {"set-1": "3.100,00", "set-2": "3.120,00", "set-3": "3.990,00", "set-4": "3.14O,00"}
    rows = [deal(name, price, day=day, source="Corretora Ipê") for name, price in prices.items()]
    upload(page, desk.file(rows, "corretora.csv"), "Enviar")
    expect(page.get_by_role("status")).to_contain_text("3.14O,00")
    expect(page.get_by_role("status")).to_contain_text("O arquivo ficou em quarentena")
    rows[-1]["price"] = "3.140,00"
    upload(page, desk.file(rows, "corretora.csv"), "Enviar")
    expect(page.get_by_role("row", name="corretora.csv").first).to_contain_text("gravado")

    desk.run("motor-fuels", day)
    page.get_by_role("link", name="Aprovação").click()
    held = page.get_by_role("row", name="set-3")
    held.get_by_placeholder("Motivo").fill("O comprador nega")
    held.get_by_role("button", name="Excluir").click()
    expect(page.get_by_role("status")).to_contain_text("Decisão registrada")

    page.goto(f"/baliza/review/commentary?report=motor-fuels&day={day}")
    page.get_by_label("Em português").fill("Usinas <firmes> na região.")
    page.get_by_role("button", name="Salvar o comentário").click()
    page.get_by_role("link", name="Aprovação").click()
    assert desk.prices(MILLS, day) == {}
    page.get_by_role("button", name="Aprovar os preços marcados").click()
    expect(page.get_by_role("status")).to_contain_text("Aprovado e publicado")
    # (3,150 x 1,000 + (3,100 + 3,120 + 3,140) x 100) / 1,300
    assert desk.prices(MILLS, day)["vwa BRL/m3"] == "3143.08"

    page.goto(f"/baliza/?report=motor-fuels&day={day}")
    with page.expect_download() as opened:
        page.get_by_role("link", name="PDF").click()
    with pdfplumber.open(opened.value.path()) as document:
        printed = document.pages[0].extract_text()
    assert all(words in printed for words in ("Relatório diário", "Usinas <firmes> na região.", "3.143,08"))
    page.get_by_role("link", name="Relatório diário").click()
    expect(page.get_by_text("Usinas <firmes> na região.")).to_be_visible()
    expect(page.get_by_role("row", name=re.compile("Ribeirão Preto.*3.143,08")).first).to_be_visible()


def test_an_ordinary_day_takes_four_clicks_from_login_to_published(open_page, airflow, desk):
    day = "2023-09-13"
    desk.load("deals", [deal(f"plain-{n}", 3140 + n, day=day, source="One broker") for n in range(3)])
    desk.run("motor-fuels", day)
    assert desk.prices(MILLS, day) == {}
    page = open_page("pt-BR")
    page.goto("/")
    log_in(page, airflow)
    page.get_by_role("link", name="Price desk").click()
    frame = page.frame_locator("iframe")
    frame.get_by_role("link", name="sua aprovação").click()
    frame.get_by_role("button", name="Aprovar os preços marcados").click()
    expect(frame.get_by_role("status")).to_contain_text("Aprovado e publicado")
    assert desk.prices(MILLS, day)["vwa BRL/m3"] == "3141.00"


def test_a_price_unticked_inside_airflows_frame_is_still_unticked_after_another_page(page, desk):
    desk.load("deals", [deal(f"plain-{n}", 3140 + n, day=DAY, source="One broker") for n in range(3)])
    desk.run("motor-fuels", DAY)
    page.get_by_role("link", name="Price desk").click()
    frame = page.frame_locator("iframe")
    frame.get_by_role("link", name="Review", exact=True).click()
    frame.get_by_label("Approve Hydrous Ribeirão Preto").uncheck()
    frame.get_by_role("link", name="Files").click()
    frame.get_by_role("link", name="Sign-off").click()
    expect(frame.get_by_label("Approve Hydrous São Paulo")).to_be_checked()
    expect(frame.get_by_label("Approve Hydrous Ribeirão Preto")).not_to_be_checked()
