"""An operator's and an editor's day, in Chromium."""

import re

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.support.airflow import ONE_AIRFLOW_AT_A_TIME
from tests.support.desk import deal
from tests.support.feeds import subscriber_holds
from tests.support.needs import program

pytestmark = ONE_AIRFLOW_AT_A_TIME
MILLS, DAY = "ethanol.hydrous.ribeirao-preto", "2024-05-07"
OFFLINE = ["--disable-background-networking", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"]


@pytest.fixture
def page(airflow):
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=program("chromium"), args=OFFLINE)
        page = browser.new_page(base_url=airflow.url, timezone_id="UTC")
        page.set_default_timeout(60_000)
        expect.set_options(timeout=30_000)
        page.goto("/")
        page.fill("input[name=username]", "editor")
        page.fill("input[name=password]", airflow.passwords["editor"])
        page.click("button[type=submit]")
        expect(page.get_by_role("link", name="Price desk")).to_be_visible()
        yield page
        browser.close()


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


def upload(frame, path):
    frame.locator("input[type=file]").set_input_files(path)
    frame.get_by_role("button", name="Upload").click()


def test_from_upload_and_backfill_to_a_correction_in_the_feed_and_the_report(page, operator, desk):
    page.get_by_role("link", name="Price desk").click()
    frame = page.frame_locator("iframe")
    frame.get_by_role("link", name="Review", exact=True).click()
    deals = [deal(f"may-{n}", price, day=DAY) for n, price in enumerate((2600, 2610, 2620, 2630, 3300))]
    upload(frame, desk.file([*deals, deal("may-bad", "2.6OO", day=DAY)]))
    expect(frame.get_by_role("status")).to_contain_text("row 7")
    upload(frame, desk.file(deals))
    expect(frame.get_by_role("status")).to_contain_text("5 records new")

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

    page.fill("input[name=set-high]", "2625.00")
    page.fill("input[name=reason]", "Mistyped <b>high</b>")
    page.get_by_role("button", name="Publish the correction").click()
    expect(page.get_by_role("heading", name="High 2,625.00")).to_be_visible()

    (fed,) = (
        row
        for row in subscriber_holds(desk, "motor-fuels")
        if (row["date"], row["series"], row["field"], row["unit"]) == (DAY, MILLS, "high", "BRL/m3")
    )
    assert (fed["value"], fed["status"]) == ("2625.00", "corrected")
    assert {row["author"] for row in desk.rows("audit")} == {"editor"}
    page.goto(f"/baliza/?report=motor-fuels&day={DAY}")
    page.get_by_role("link", name="Relatório diário").click()
    expect(page.get_by_role("row", name=re.compile("Ribeirão Preto.*2.625,00")).first).to_be_visible()
    expect(page.get_by_role("heading", name="Correções")).to_be_visible()


def test_no_page_overflows_a_phone_or_asks_another_host(page, airflow):
    page.set_viewport_size({"width": 390, "height": 800})
    paths = ["", "series", f"series/{MILLS}", "review", "gas", "quality", "calendar", "api/docs"]
    page.goto("/baliza/")
    asked = []
    page.on("request", lambda request: asked.append(request.url))
    shown = {
        path: (page.goto(f"/baliza/{path}").status, page.evaluate("document.documentElement.scrollWidth"))
        for path in paths
    }
    assert shown == dict.fromkeys(paths, (200, 390))
    assert [url for url in asked if not url.startswith(airflow.url)] == []
