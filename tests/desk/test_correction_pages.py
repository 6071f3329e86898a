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
    assert "Not published: it was withdrawn." in browser_of("viewer").get(WHY).text()
    withdrawn.press("Use these values", reason="It stands").press("Publish the correction")
    assert high(desk) == "2510.00"
    before_it_was_out = browser_of("viewer").get(f"{WHY}?as_of=2020-01-01T00:00:00Z")
    assert before_it_was_out.texts(".note") == ["Not published: it was published later."]


def test_a_correction_waits_for_a_second_person(desk, editor, browser_of):
    desk.override("constants: {rule.second-person: {values: {1900-01-01: 1}}}")
    review = editor.get(WHY).press("Use these values", reason="Typo", **{"set-high": "2,515.00"}).press("Propose it")
    assert high(desk) == "2510.00"
    assert review.follow("Hydrous Ribeirão Preto").texts("button:not([hidden])") == ["Decline"]
    proposal = browser_of("editor-b").get("/review").follow("Hydrous Ribeirão Preto")
    assert "2,510.00 2,515.00" in proposal.text("tbody tr")
    proposal.press("Second it, and publish", reason="Seen the confirmation")
    assert high(desk) == "2515.00"


def test_a_refusal_names_the_forms_field_and_no_flag(editor):
    preview = editor.get(WHY).press("Use these values", reason="x", **{"set-high": "3150"})
    unconfirmed = preview.press("Publish the correction").text("[role=alert]")
    assert "I have checked this" in unconfirmed
    too_old = editor.get(WHY).press("Use these values", reason="x", cause="submitter", **{"set-high": "2520"})
    assert "For a submitter's error" in too_old.text("[role=alert]")
    assert "--" not in unconfirmed + too_old.text("[role=alert]")


def test_a_correction_whose_files_cannot_be_written_says_that_it_is_stored(desk, browser_of):
    (desk.home / "output").rename(desk.home / "aside")
    (desk.home / "output").touch()
    form = browser_of("editor-a", "pt").get(WHY)
    preview = form.press("Usar estes valores", reason="Digitação", **{"set-high": "2.520,00"})
    said = preview.press("Publicar a correção").text("[role=alert]")
    assert said.startswith("O que você fez foi gravado. Mas não foi possível gerar os arquivos")
    assert "baliza restate" not in said
    assert high(desk) == "2520.00"


def test_the_audit_trail_is_in_the_editors_language_and_keeps_its_english_for_programs(desk, editor, browser_of):
    overridden = ("--set", "high=2520", "--cause", "submitter", "--override")
    desk("correct", MILLS, DAY, *overridden, "--by", "editor-b", "--reason", "typed low=1")
    (row,) = desk.rows("audit")
    assert row["subject"] == f"{MILLS} high=2520.00 BRL/m3 (submitter)"
    assert row["reason"] == "typed low=1 (age limit overridden)"
    assert f"{row['subject']},{DAY},{row['reason']}" in editor.client.get("/review/audit/export?format=csv").text
    brazilian = browser_of("editor-a", "pt")
    page = brazilian.get("/review/audit?q=dispensado").text("tbody tr")
    download = brazilian.client.get("/review/audit/export?format=csv").text
    for shown in (page, download):
        assert f"Ribeirão Preto ({MILLS}) máximo 2.520,00" in shown
        assert "typed low=1 (limite de prazo dispensado)" in shown
        assert not any(word in shown for word in ("submitter", "correction", "subject"))
