import pytest

from tests.support.desk import deal, pld, ptax, quotes

pytestmark = pytest.mark.slow  # the app imports Airflow
MILLS = "ethanol.hydrous.ribeirao-preto"
MONDAY, TUESDAY, WEDNESDAY, GOOD_FRIDAY = "2024-03-25", "2024-03-26", "2024-03-27", "2024-03-29"


@pytest.fixture(scope="module")
def desk(new_desk):
    """Three days of prices, with Wednesday's ethanol pending."""
    desk = new_desk()
    brent = {MONDAY: 80, TUESDAY: 82, WEDNESDAY: 90}
    desk.put("ptax", ptax({MONDAY: "5.0", TUESDAY: "5.0", WEDNESDAY: "5.1"}))
    desk.put(
        "quotes", [row for day in brent for row in quotes(day, {"crude.dated-brent": brent[day], "gas.henry-hub": 2})]
    )
    desk.put("pld", pld(brent))
    desk.put("deals", [deal(day, price, day=day) for day, price in zip(brent, (2500, 2550, 2617), strict=True)])
    desk.run("gas-power", MONDAY, WEDNESDAY)
    desk.run("motor-fuels", MONDAY, TUESDAY)
    desk.environ["BALIZA_SIGN_OFF"] = "all"
    desk.run("motor-fuels", WEDNESDAY)
    return desk


@pytest.fixture
def viewer(browser_of):
    return browser_of("viewer")


def test_today_opens_on_key_prices_across_the_reports_then_moves_then_folded_tables(viewer):
    page = viewer.get("/")
    assert page.texts(".tile b") == ["Gas", "Power", "Ethanol", "Dollar"]
    assert page.texts(".tile")[-1].startswith("Dollar BRL/USD 5.10000 +0.10000 (+2.0%)")
    assert len(page.html.select(".tile svg")) == 4
    assert any(row.startswith("Dated Brent 26 Mar \u2013 27 Mar 90.00") for row in page.texts("#moves tbody tr"))
    assert page.text(".card.here b") == "Brazil gas and power"
    assert page.html.select("details.table") and not page.html.select("details.table[open]")


def test_a_pending_price_shows_its_last_published_value_and_says_so(viewer):
    page = viewer.get(f"/?report=motor-fuels&day={WEDNESDAY}")
    (row,) = (row for row in page.texts("details.table tbody tr") if row.startswith("Hydrous Ribeirão Preto"))
    for shown in (page.texts(".tile")[2], row):
        assert all(words in shown for words in ("2,550.00", "26 Mar", "pending: last published value"))
    assert "2,617" not in page.reply.text
    assert "pending" not in viewer.get(f"/?day={TUESDAY}").text(".strip")


@pytest.mark.parametrize(
    ("words", "series"),
    [
        ("gas natural", "gas.network.tag"),
        ("dólar", "fx.usd-brl"),
        ("câmbio", "fx.usd-brl"),
        ("exchange rate", "fx.usd-brl"),
    ],
)
def test_search_knows_everyday_words(viewer, words, series):
    found = viewer.get("/series", params={"q": words}).texts("tbody code")
    assert series in found and MILLS not in found


def test_what_if_uses_the_last_priced_day_on_a_holiday_and_refuses_a_thirteenth_month(desk, viewer):
    asked = viewer.get(f"/what-if?input=crude.dated-brent&value=100&day={GOOD_FRIDAY}")
    assert "A scenario for 27 Mar 2024" in asked.text() and "Gas network average: TBG" in asked.text("tbody")
    assert {row["date"] for row in desk.rows("what-if", GOOD_FRIDAY, "--set", "crude.dated-brent=100")} == {WEDNESDAY}
    assert "is not a month" in viewer.get("/what-if?input=nymex.ulsd&period=13/2026&value=250").text("[role=alert]")
    assert "is not a month" in desk.refuses("what-if", MONDAY, "--set", "nymex.ulsd@2026-13=250")
    assert (
        viewer.get("/gas?crude.dated-brent=100")
        .html.select_one("#what-if ~ .scroll a")["href"]
        .startswith("/series/gas.")
    )


def test_a_download_has_every_series_on_the_chart_and_its_own_name(viewer):
    chart = viewer.get("/series/gas.network.tag?compare=gas.network.tbg")
    reply = chart.follow("CSV").reply
    assert {line.split(",")[1] for line in reply.text.splitlines()[1:]} == {"gas.network.tag", "gas.network.tbg"}
    assert 'filename="prices_gas.network.tag_gas.network.tbg.csv"' in reply.headers["content-disposition"]
    link = viewer.get("/series/gas.network.tag/averages").html.find("a", string="Excel, with the days behind each mean")
    assert (
        "averages-with-days_gas.network.tag_2024-01-01"
        in viewer.client.get(link["href"]).headers["content-disposition"]
    )


@pytest.mark.parametrize("series", ["nonsense", "gas.network.nowhere", "posted.petrobras"])
def test_an_unknown_series_is_not_found(viewer, series):
    paths = (f"/series/{series}", f"/series/{series}/averages", f"/why/{series}/{MONDAY}")
    assert [viewer.get(path).status for path in paths] == [404, 404, 404]


def test_an_edition_links_back_to_its_pdf_and_to_its_other_language(viewer):
    edition = viewer.get(f"/reports/motor-fuels/{TUESDAY}/daily-en.html")
    assert edition.follow("Português").text("h1") == "Combustíveis no Brasil"
    assert edition.follow("Reports").text("h1") == "March 2024"
    pdf = edition.reply.url.join(edition.html.find("a", string="PDF")["href"])
    assert viewer.client.get(pdf).content.startswith(b"%PDF")


def test_the_receipt_of_a_latin_list_says_that_it_names_its_parties(new_desk):
    row = {
        "id": "1",
        "date": MONDAY,
        "product": "Gasoil",
        "buyer": "A",
        "seller": "B",
        "volume": "300,000 bl",
        "price": "1",
    }
    assert "with its parties' names" in new_desk().load("latin-deals", [row])
