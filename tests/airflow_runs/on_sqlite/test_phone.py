"""The desk's pages at a phone's width, in Chromium."""

import pytest

from baliza.orchestration.local import RestApi
from tests.support.airflow import ONE_AIRFLOW_AT_A_TIME, load_the_gas_case
from tests.support.desk import deal

pytestmark = ONE_AIRFLOW_AT_A_TIME
MILLS, DAY, PENDING = "ethanol.hydrous.ribeirao-preto", "2023-05-09", "2023-05-10"


@pytest.fixture(scope="module")
def desk(fresh_desk):
    """A desk with something for each page to show: prices, a correction, a held deal, a refused file and a key."""
    prices = {DAY: (2600, 2610, 2620), PENDING: (2600, 2610, 2620, 2630, 3300)}
    with fresh_desk() as desk:
        desk.load("deals", [deal(f"{day}-{price}", price, day=day) for day in prices for price in prices[day]])
        load_the_gas_case(desk)
        for report in ("gas-power", "motor-fuels"):
            desk("run", report, "--from", DAY, "--to", PENDING)
        desk.edit("correct", MILLS, DAY, "--set", "high=2625", "--cause", "clerical")
        desk.refuses("load", "deals", desk.file([deal("bad", "2.6OO", day="2023-05-11")]))
        desk.edit("issue-key", "workbook")
        yield desk


@pytest.mark.parametrize("language", ["en", "pt"])
def test_no_page_overflows_a_phone_or_asks_another_host(open_page, airflow, desk, language):
    page = open_page("en-GB")
    token = RestApi(airflow.url, "editor", airflow.passwords["editor"]).token
    page.context.add_cookies([{"name": "_token", "value": token, "url": airflow.url}])
    page.set_viewport_size({"width": 390, "height": 800})
    paths = ["", "series", f"series/{MILLS}", "gas", "what-if", "quality", "calendar", "api/docs", "review"]
    paths += ["editions?report=motor-fuels&month=2023-05", "review/keys", "first-day"]
    paths += [f"review/{job}" for job in ("deal", f"deal?market={MILLS}", "files", "commentary", "sources", "audit")]
    paths += [f"review/market?series={MILLS}&day={DAY}", "review/file?number=1"]
    page.goto(f"/baliza/?lang={language}")
    asked = []
    page.on("request", lambda request: asked.append(request.url))
    shown = {
        path: (page.goto(f"/baliza/{path}").status, page.evaluate("document.documentElement.scrollWidth"))
        for path in paths
    }
    assert shown == dict.fromkeys(paths, (200, 390))
    assert page.locator("html").get_attribute("lang").startswith(language)
    assert [url for url in asked if not url.startswith(airflow.url)] == []
