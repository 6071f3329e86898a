import pytest

from tests.support.desk import deal, ptax

pytestmark = pytest.mark.slow  # the app imports Airflow
MILLS, DAY = "ethanol.hydrous.ribeirao-preto", "2024-03-25"
WHY = f"/why/{MILLS}/{DAY}"


@pytest.fixture(autouse=True)
def published(desk):
    desk.put("ptax", ptax({DAY: "5.0"}))
    desk.put("deals", [deal("a", 2500), deal("b", 2510)])
    desk.run("motor-fuels", DAY)


def high(desk):
    return desk.prices(MILLS, DAY).get("high BRL/m3")


def test_a_large_correction_shows_what_moves_and_needs_its_tick(desk, browser_of):
    form = browser_of("editor-a", "pt").get(WHY)
    preview = form.press("Usar estes valores", reason="Digitação", **{"set-high": "3.150,00"})
    moves = preview.text("tbody tr")
    assert "2.510,00 3.150,00 +640,00" in moves
    assert "502,000 630,000" in moves
    assert (preview.press("Publicar a correção").status, high(desk)) == (400, "2510.00")
    assert (preview.press("Publicar a correção", confirm="on").status, high(desk)) == (200, "3150.00")


def test_a_correction_that_changes_nothing_says_so(editor):
    assert "already has those values" in editor.get(WHY).press("Use these values", reason="x").text("[role=alert]")


def test_a_price_is_withdrawn_and_brought_back(desk, editor, browser_of):
    preview = editor.get(WHY).press("Withdraw the price", reason="No market")
    tick = {"confirm": "on"} if preview.html.select("[name=confirm]") else {}
    withdrawn = preview.press("Withdraw the price", **tick)
    assert high(desk) is None
    assert "This price was withdrawn." in browser_of("viewer").get(WHY).text()
    withdrawn.press("Use these values", reason="It stands").press("Publish the correction")
    assert high(desk) == "2510.00"


def test_a_correction_waits_for_a_second_person(desk, editor, browser_of):
    desk.override("constants: {rule.second-person: {values: {1900-01-01: 1}}}")
    review = editor.get(WHY).press("Use these values", reason="Typo", **{"set-high": "2,515.00"}).press("Propose it")
    assert high(desk) == "2510.00"
    assert review.follow("Hydrous Ribeirão Preto").texts("button") == ["Decline"]
    proposal = browser_of("editor-b").get("/review").follow("Hydrous Ribeirão Preto")
    assert "2,510.00 2,515.00" in proposal.text("tbody tr")
    proposal.press("Second it, and publish", reason="Seen the confirmation")
    assert high(desk) == "2515.00"
