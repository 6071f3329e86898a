import re

import pytest

from tests.queries.published import publish
from tests.support.desk import deal, every_week, ptax, quotes, table

pytestmark = pytest.mark.slow  # the app imports Airflow
MILLS, DAY = "ethanol.hydrous.ribeirao-preto", "2024-03-25"


@pytest.mark.parametrize(
    ("accepted", "setting", "tag"),
    [
        ("pt-BR,pt;q=0.9,en;q=0.8", "en", "pt-BR"),
        ("es,en-US;q=0.9,pt;q=0.5", "pt", "en"),
        ("en;q=0.2, PT-pt;q=0.7", "en", "pt-BR"),
        ("es,;q=x", "pt", "pt-BR"),
        ("*", "", "en"),
    ],
)
def test_the_browser_chooses_the_language_and_else_the_desk(browser_of, monkeypatch, accepted, setting, tag):
    monkeypatch.setenv("BALIZA_LANGUAGE", setting)
    assert browser_of("viewer", accepted).get("/calendar").html.html["lang"] == tag


def test_the_switch_keeps_the_page_and_is_remembered(browser_of):
    browser = browser_of("viewer", "en")
    assert browser.get("/calendar?month=2024-03").follow("Português").text("h1") == "Março de 2024"
    assert browser.get("/series").text("h1") == "Séries"


def test_an_english_browser_on_a_portuguese_page_types_its_dates_day_first(browser_of):
    page = browser_of("viewer", "en-US").get(f"/?day={DAY}&lang=pt")
    assert page.html.select_one("[name=day]")["value"] == "25/03/2024"
    assert page.press("Mostrar", day="03/04/2024").text("h1") == "Quarta-feira, 3 de abril de 2024"
    earlier = browser_of("viewer", "en-US").get(f"/series/{MILLS}?lang=pt").press("Atualizar", as_of="03/04/2024 17:00")
    assert "se sabia em 03/04/2024 17:00" in earlier.text()


def test_a_logged_out_page_links_to_the_login(browser_of):
    page = browser_of("", "pt").get("/series?q=gas")
    assert (page.status, page.text("main a")) == (401, "Entrar")
    assert page.html.select_one("main a")["href"] == "/api/v2/auth/login?next=%2Fseries%3Fq%3Dgas"


@pytest.mark.parametrize("language", ["en", "pt"])
def test_search_takes_either_language_without_accents(browser_of, language):
    def found(words):
        return set(browser_of("viewer", language).get("/series", params={"q": words}).texts("tbody code"))

    assert MILLS in found("etanol") & found("ethanol") & found("RIBEIRÃO hidratado")
    assert "gas.network.tag" in found("gas") & found("gás")
    assert found("etanol paulinia") >= {"ethanol.hydrous.paulinia"}
    assert MILLS not in found("paulinia")


def test_what_if_goes_by_titles_and_its_address_means_the_same_in_either_language(desk, browser_of):
    desk.put("ptax", ptax({DAY: "5.0"}))
    desk.put("quotes", quotes(DAY, {"crude.dated-brent": 80, "gas.henry-hub": 2}))
    desk.run("gas-power", DAY)
    form = browser_of("viewer", "pt").get("/what-if")
    assert "Brent" in form.text("option[value='crude.dated-brent']")
    asked = form.press("Calcular", input="crude.dated-brent", value="100,000")
    # The example contracts with TBG average 12.56% of Brent.
    assert re.search(r"Média da malha de gás: TBG [^|]* 10,048 12,560 \+2,512", asked.text("tbody tr"))
    assert "10.048 12.560 +2.512" in asked.follow("English").text("tbody tr")


def test_no_page_shows_a_viewer_a_party_a_contract_or_a_desk_files_name(desk, editor, browser_of):
    days = [*every_week("2023-10-03", 13), *every_week("2024-03-04", 4)]
    desk.put("ptax", ptax(dict.fromkeys(days, "5.0")))
    desk.put("quotes", [row for day in days for row in quotes(day, {"crude.dated-brent": 80})])
    contract = {"contract": "marked", "network": "tag", "start": "2024-01-01", "end": "2024-12-31", "brent_pct": 12.345}
    contract |= {"henry_hub_pct": 0, "constant_usd_mmbtu": 0, "indexed_brl_m3": 0}
    desk.load("contracts", [contract], name="marked-terms.csv")
    desk.load("deals", [deal(f"marked-{n}", 2500 + n) for n in range(3)], name="marked-broker.csv")
    for report in ("gas-power", "motor-fuels"):
        desk.run(report, DAY)
    desk.refuses("load", "deals", desk.file(table([deal("marked", "x", day="2024-03-26")]), "marked-bad.csv"))
    desk.attempt("run", "motor-fuels", "--from", "2024-03-26", "--offline")
    paths = ["/gas?crude.dated-brent=90", "/series", "/quality"]
    paths += ["/api/series", "/api/prices", "/api/changes", f"/?report=gas-power&day={DAY}"]
    for series in (MILLS, "gas.network.tag", "gas.billed.tag"):
        paths += [f"/why/{series}/{DAY}", f"/api/explain/{series}/{DAY}"]
    secret = re.compile(r"marked|12\.345", re.IGNORECASE)
    assert [path for path in paths if not secret.search(editor.client.get(path).text)] == []

    paths += ["/?report=motor-fuels&day=2024-03-26", f"/why/{MILLS}/2024-03-26", "/api/metrics"]
    paths += [f"/reports/gas-power/2024-04-01/weekly-{code}.html" for code in ("en", "pt")]
    paths += [f"/what-if?input=crude.dated-brent&value=90&day={DAY}"]
    paths += ["/series/gas.billed.contract.mark", "/series/gas.billed.contract", "/series/gas.billed.tag"]
    replies = {path: browser_of("viewer").client.get(path) for path in paths}
    assert [path for path, reply in replies.items() if secret.search(reply.text) or reply.status_code >= 500] == []
    assert browser_of("viewer").get("/series/gas.billed.contract.marked").status == 403


def test_data_docs_keep_a_rows_values_apart_in_either_language(desk, browser_of):
    desk.refuses("load", "ptax", desk.file(ptax({DAY: "50.1"})))
    assert "ceiling = 20; value = 50.1" in browser_of("editor-a").get("/quality/docs/1").text("body")
    assert "1 valor inesperado em 1 linha." in browser_of("editor-a", "pt").get("/quality/docs/1").text("body")


def test_a_reference_bears_its_credit_and_cepeas_is_for_editors(editor, browser_of):
    viewer = browser_of("viewer")
    assert viewer.get("/series/reference.anp.pump.ethanol.sp").text(".credit") == "Source: ANP"
    assert "Source: CEPEA/ESALQ-USP" in editor.get("/series?q=cepea").texts(".credit")
    assert viewer.get("/series?q=cepea").texts("tbody tr") == []
    assert viewer.get("/series/reference.cepea.hydrous.sao-paulo").status == 403
    assert viewer.get("/?report=references").status == 200


def test_the_series_page_counts_what_the_command_lists_and_says_where_they_come_from(desk, editor, browser_of):
    for series in ("posted.petrobras.diesel-s10.nowhere", "gas.network.contract.one"):
        publish(desk, series, {DAY: "2.50"})
    in_catalog = len(desk.workspace.plan.series_names)
    listed = [row["series"] for row in desk.rows("series")]
    page = editor.get("/series")
    assert sorted(page.texts("tbody code")) == listed
    assert page.text(".top p").startswith(f"{in_catalog + 2:,} series")
    assert page.text("#counted").startswith(f"{in_catalog:,} are in the catalog. 2 more come from loaded files")
    for_viewer = browser_of("viewer").get("/series").text("#counted")
    assert "1 more comes from a loaded file" in for_viewer
    assert "only editors may see" in for_viewer


def test_an_error_page_gives_titles_in_the_readers_language(browser_of):
    page = browser_of("viewer", "pt").get(f"/series/{MILLS}?compare=crude.mars")
    assert page.status == 400
    assert page.text("[role=alert]").startswith("Petróleo: Mars (crude.mars) não é uma série em R$/m³")
    assert browser_of("viewer", "pt").get("/review").text("[role=alert]") == "Esta área é restrita aos editores."


def test_a_wrong_catalog_is_told_on_the_error_page(desk, editor):
    desk.override("markets: [")
    page = editor.get("/series")
    assert page.status == 400
    assert "desk.yaml" in page.text("[role=alert]")


def test_notes_are_shown_once_as_they_are_and_those_that_do_not_fit_are_counted(browser_of):
    from fastapi import Response

    from baliza.desk.web.pages import with_notes

    browser = browser_of("editor-a", "pt")
    cookie = with_notes(Response(), ["Price", "<b>{ação}</b>", "x" * 4000, "short"]).headers["set-cookie"]
    page = browser.get("/calendar?done=ruled", headers={"Cookie": cookie.partition(";")[0]})
    assert page.texts("[role=status] li") == ["Price", "<b>{ação}</b>", "Mais 2 avisos como estes."]
    assert "Max-Age=0" in page.reply.headers["set-cookie"]


def test_the_apis_page_is_in_the_readers_language(browser_of):
    english, portuguese = (browser_of("viewer", code).get("/api/docs") for code in ("en", "pt"))
    prose = "main > p, td:nth-child(2)"
    assert len(portuguese.texts(prose)) > 30
    assert set(english.texts(prose)) & set(portuguese.texts(prose)) == set()
