"""An editor's gas contracts, invoices and budget, and what of them a viewer may reach."""

import re
from decimal import Decimal

import pytest
from playwright.sync_api import expect

from tests.support.desk import contract, pld, quotes
from tests.support.gas import BRENT, recalculated, tiered, volume, with_market
from tests.support.pages import chromium, desk_app, desk_server, text_of

DAY, JOINED = "2024-03-25", "2024-03-26"


@pytest.fixture
def buyer(desk):
    with_market(desk).put("contracts", tiered())
    desk.put("gas-volumes", [volume("2024-03", 33_000_000, 9520, invoiced=60_000_000)])
    return desk


@pytest.mark.slow
def test_an_editor_checks_an_invoice_in_portuguese_and_a_spreadsheet_gets_the_same_total(buyer, tmp_path):
    buyer.run("gas-power", DAY)
    # 18,600,000 x 1.5541 + 9,300,000 x 1.4366 + 5,521,277 x 1.3060 = 49,477,427.76, over 0.88 x 0.9075.
    ours, with_no_tranches = "61.955.206,31", "65.038.826,18"
    with desk_app(buyer), desk_server() as address, chromium() as browser:
        page = browser.new_page(locale="pt-BR", extra_http_headers={"X-User": "editor-a"})
        page.goto(f"{address}gas")
        page.locator("#contracts").get_by_text("Contrato a").click()
        expect(page.locator("#history")).to_contain_text("1,4940")
        page.get_by_role("link", name="mar/2024").click()
        expect(page.get_by_role("status")).to_contain_text("1.955.206,31 abaixo do nosso. Nenhuma das causas")
        page.get_by_label("Total do fornecedor").fill(f"R$ {with_no_tranches}")
        page.keyboard.press("Enter")
        expect(page.get_by_role("status")).to_contain_text("sem as faixas")
        expect(page.locator(".bill tr", has_text="Total")).to_contain_text(ours)
        page.locator("summary", has_text="Faixa 3").click()
        expect(page.locator("details[open]")).to_contain_text("33.000.000 \xd7 9.520 / 9.400")
        with page.expect_download() as download:
            page.get_by_text("Planilha com fórmulas").click()
        content = download.value.path().read_bytes()
    (workbook,) = recalculated(tmp_path, content)
    amounts = {row[2]: row[5] for row in workbook["Fatura"].values}
    assert (f"{amounts['total']:.2f}", f"{amounts['diferença']:.2f}") == ("61955206.31", "3083619.87")


@pytest.mark.slow
def test_the_budget_charts_a_scenario_beside_the_base_and_its_address_suits_either_language(buyer, browser_of):
    form = browser_of("editor-a", "pt").get("/gas/budget?date=2024-02-20&contract=a")
    asked = form.press("Calcular", **{"from": "04/2024", "to": "05/2024", BRENT: "110,000"})
    (*_, total) = buyer.rows(
        "budget", "--from", "2024-04", "--to", "2024-05", "--date", "2024-02-20", "--set", f"{BRENT}=110"
    )
    assert asked.texts("figure.broad figcaption span") == ["Base", "Cenário", "milhões de R$"]
    in_english = asked.follow("English")
    assert f"{Decimal(total['base_amount']):,} {Decimal(total['amount']):,}" in in_english.text("#by-contract tbody tr")
    assert in_english.follow("Workbook").reply.content.startswith(b"PK")
    refused = asked.press("Calcular", to="13/2024")
    assert (refused.status, refused.html.select_one("[name=to]")["value"]) == (400, "13/2024")


def test_a_viewer_reaches_no_contract_invoice_or_budget(buyer, browser_of):
    viewer = browser_of("viewer")
    paths = ["/gas/budget", "/gas/contracts/a", "/gas/contracts/none", "/gas/contracts/a/invoice"]
    assert {viewer.get(f"{path}{query}").status for path in paths for query in ("", "?format=xlsx")} == {403}
    assert viewer.get("/gas").texts("#contracts") == []


def within_reach(desk, viewer, series):
    """All that a viewer can read about these series, on the desk and in the files."""
    dates = f"from={DAY}&to={JOINED}"
    paths = ["/gas", f"/gas?{BRENT}=80", f"/what-if?day={DAY}&input={BRENT}&value=80", "/api/changes", "/series"]
    paths += [f"/?report=gas-power&day={day}" for day in (DAY, JOINED)]
    paths += [f"/api/{route}{dates}" for route in ("prices?", "prices?wide=true&", "averages?days=true&")]
    for name in series:
        paths += [f"/series/{name}", f"/series/{name}/averages", f"/why/{name}/{DAY}", f"/api/explain/{name}/{DAY}"]
    texts = {path: viewer.get(path).reply.text for path in paths}
    files = [path for path in (desk.home / "output").rglob("*") if path.is_file()]
    return texts | {path.relative_to(desk.home).as_posix(): text_of(path.read_bytes()) for path in files}


def showing(texts, values):
    pattern = re.compile("|".join(rf"(?<![\d.]){value.replace('.', '[.,]')}(?!\d)" for value in values))
    return sorted(path for path, text in texts.items() if pattern.search(text))


@pytest.fixture
def joined_by_two(desk):
    """The contract A is alone until two others start. A formula is built on it."""
    with_market(desk).put("pld", pld([DAY, JOINED]))
    desk.put("quotes", quotes(DAY, {"lng.des-brazil": 10}))
    others = [contract(contract=name, network=name, start=JOINED, brent_pct=11) for name in ("NTS", "TBG")]
    desk.put("contracts", [contract(brent_pct="13.7171"), *others])
    return desk


@pytest.mark.slow
def test_a_confidential_contract_is_in_no_figure_of_a_viewer_but_a_mean_of_three(joined_by_two, browser_of):
    desk = joined_by_two
    desk.run("gas-power", DAY, JOINED)
    desk.edit("correct", "gas.billed.tag", DAY, "--set", "value=1.7777", "--cause", "clerical")
    families = ("network", "billed", "next-reset")
    thin = {(f"gas.{family}.tag", day) for family in families for day in (DAY, JOINED)}
    built_on = ("gas.equivalent.network", "power.spread.spot.network-49", "power.spread.spot.network-60")
    thin |= {(name, DAY) for name in (*built_on, "gas.network.brazil", "gas.billed.brazil")}
    rows = [row for row in desk.rows("prices") if (row["series"], row["date"]) in thin and row["unit"] != "pct"]
    secrets = {row["value"] for row in rows if row["unit"] in ("BRL/m3", "BRL/MWh", "USD/MMBtu")}
    secrets.add("2.0473")  # what-if: 13.7171% of 80, at 5
    names = {series for series, _ in thin}
    viewer = browser_of("viewer")
    assert len(showing(within_reach(desk, viewer, names), secrets)) > 30, "until it is marked, the viewer sees it"

    desk.load("contracts", [contract(brent_pct="13.7171", confidential="yes")])
    flagged = {(row["series"], row["date"]) for row in desk.rows("prices") if "confidential" in row["flags"]}
    assert {each for each in flagged if ".contract." not in each[0]} == thin
    texts = within_reach(desk, viewer, names)
    # A feed file is never written again, so the two from before the mark stay.
    assert [path.rpartition("/")[0] for path in showing(texts, secrets)] == ["output/gas-power/feed"] * 2
    mean_of_three = desk.prices("gas.network.brazil", JOINED)["value BRL/m3"]
    assert {"/api/changes", "output/gas-power/latest.csv"} <= set(showing(texts, [mean_of_three]))
    assert "shown to editors only" in texts[f"/why/gas.network.tag/{DAY}"]
    assert showing({"page": browser_of("editor-a").get("/series/gas.network.tag").reply.text}, secrets)
    assert "Verified" in desk("verify")


@pytest.mark.slow
def test_a_formula_built_on_an_editors_series_is_for_editors(joined_by_two, browser_of):
    desk = joined_by_two
    placed = "title: Ours, report: gas-power, stage: spreads, unit: BRL/m3, decimals: 4"
    desk.override(
        f"""formulas:
          gas.ours.doubled: {{{placed}, formula: "2 * {{gas.billed.contract.a}}"}}
          gas.ours.again: {{{placed}, formula: "2 * {{gas.ours.doubled}}"}}"""
    )
    desk.run("gas-power", DAY)
    values = [row["value"] for row in desk.rows("prices", "gas.ours.*")]
    texts = within_reach(desk, browser_of("viewer"), [])
    assert (len(values), showing(texts, [*values, "gas.ours.doubled", "gas.ours.again"])) == (2, [])


@pytest.mark.slow
def test_the_receipt_and_doctor_say_which_means_give_a_contract_away(desk):
    others = [contract(contract=f"B{n}", network="NTS", start="2024-07-01", brent_pct=11) for n in range(3)]
    receipt = desk.load("contracts", [contract(brent_pct=12), *others])
    said = re.findall(r"work out a from gas.network.(\w+).* \((.*)\)", receipt)
    assert said == [("tag", "2024-01-01 to 2024-12-31"), ("brazil", "2024-01-01 to 2024-06-30")]
    assert "gas.network.nts" not in receipt
    assert "work out a from gas.network.tag" in desk("doctor", "--offline")
    receipt = desk.load("contracts", [contract(brent_pct=12, confidential="yes")])
    assert re.findall(r"Viewers \w+", receipt) == ["Viewers still"]
    assert "(2024-07-01 to 2024-12-31)" in receipt
    amended_without_the_column = desk.load("contracts", [contract(brent_pct=13)])
    assert re.findall(r"Viewers \w+", amended_without_the_column) == ["Viewers still"]
    assert with_market(desk).flags("gas.network.tag", DAY) == "confidential"
    assert "Viewers" not in desk.load("contracts", [contract(brent_pct=12, confidential="no")]) + desk(
        "doctor", "--offline"
    )
