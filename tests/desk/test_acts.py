"""What the desk's forms can do to a deal, and what every form does when it is refused."""

import re

import pytest

from tests.support.desk import deal, ptax, quotes, table
from tests.support.needs import ROOT

pytestmark = pytest.mark.slow  # the app imports Airflow
MILLS, PAULINIA, DAY = "ethanol.hydrous.ribeirao-preto", "ethanol.hydrous.paulinia", "2024-03-25"
MARKET = f"/review/market?series={MILLS}&day={DAY}"
DELIVERED = {"product": "hydrous", "basis": "dap", "destination": "Paulínia"}
GO_AHEAD = "Go ahead, and publish"


def high(desk, series=MILLS):
    return desk.prices(series, DAY).get("high BRL/m3")


@pytest.fixture
def held(desk):
    desk.environ["BALIZA_SIGN_OFF"] = "exceptions"
    desk.put("deals", [deal(f"m{price}", price) for price in (2500, 2510, 2520)] + [deal("wild", 3300)])
    desk.run("motor-fuels", DAY)


def test_every_form_that_acts_comes_from_the_one_macro():
    templates = (ROOT / "include/baliza/desk/templates").glob("*.html")
    assert [path.name for path in templates if 'method="post"' in path.read_text(encoding="utf-8")] == ["forms.html"]


def test_a_deal_that_lacks_its_destination_cannot_be_admitted_and_is_amended(desk, editor):
    desk.environ["BALIZA_SIGN_OFF"] = "exceptions"
    sound = [deal(f"p{price}", price, **DELIVERED) for price in (2700, 2710)]
    desk.put("deals", [*sound, deal("blank", 2730, at="10:00:30", **DELIVERED | {"destination": ""})])
    desk.run("motor-fuels", DAY)
    review = editor.get("/review")
    assert review.texts(".rulings button:not([hidden])") == ["Exclude"]
    form = review.follow("Amend or cancel")
    assert "already has those terms" in form.press("Amend the deal", reason="Nothing").text("[role=alert]")
    amended = form.press("Amend the deal", destination="paulinia", reason="Called back").press(GO_AHEAD)
    assert "Hydrous dap Paulínia" in amended.text("#went-out")
    assert "Hydrous dap Paulínia 25 Mar used 2,730.00" in amended.text(".spaced")
    assert high(desk, PAULINIA) == "2730.00"
    (act,) = desk.rows("audit")
    assert (act["act"], act["subject"]) == ("amend", "blank (destination from '' to 'paulinia')")
    assert "has just been amended" in form.press("Amend the deal", volume="200", reason="Late").text("[role=alert]")


def test_a_cancelled_deal_releases_its_price_only_once_that_is_confirmed(desk, held, editor):
    asked = editor.get("/review").follow("Amend or cancel").press("Cancel the deal", reason="Undone")
    assert (high(desk), desk.workspace.archive.all_files()) == (None, [])
    assert "cancelled by its source" in asked.press(GO_AHEAD).text()
    assert high(desk) == "2520.00"
    assert "Cancel the deal" not in editor.get("/review/deal/amend?id=wild").texts("button")
    desk("verify")


def test_a_price_typed_in_another_currency_is_converted_as_a_files_is(desk, browser_of):
    desk.put("ptax", ptax({DAY: "5.0"}))
    form = browser_of("editor-a", "pt").get(f"/review/deal?market={MILLS}")
    call = {"volume": "100 m³", "source": "Ipê", "traded_at": f"{DAY}T11:00", "received_at": f"{DAY}T11:05"}
    call |= {"delivery_start": "2024-03-26", "delivery_end": "2024-03-28"}
    for typed, normalised in (("R$ 3.150,00", "3.150,00"), ("US$ 620,00", "3.100,00")):
        assert f"considerado {normalised}" in form.press("Lançar e ver onde entra", price=typed, **call).text(
            "tbody tr"
        )


@pytest.mark.parametrize("needs_second_person", [False, True])
def test_a_deal_in_a_published_price_is_ruled_on_as_part_of_a_correction(desk, editor, browser_of, needs_second_person):
    desk.override(f"constants: {{rule.second-person: {{values: {{1900-01-01: {int(needs_second_person)}}}}}}}")
    desk.put("deals", [deal("a", 2500), deal("b", 2510), deal("c", 2540)])
    desk.run("motor-fuels", DAY)
    form = editor.get(MARKET).follow("as part of a correction")
    by_hand = form.press("Use these values", reason="Denied", exclude="c", **{"set-high": "2,530"})
    assert "only through a reassessment" in by_hand.text("[role=alert]")
    preview = by_hand.press("Reassess from the reports", exclude="c")
    assert "Exclude c" in preview.text() and "2,540.00 2,510.00" in preview.text("tbody tr")
    if needs_second_person:
        preview.press("Propose it")
        assert desk.rows("audit", "--act", "exclude") == []
        proposal = browser_of("editor-b").get("/review").follow("Hydrous Ribeirão Preto")
        done = proposal.press("Second it, and publish", reason="Agreed")
    else:
        done = preview.press("Publish the correction")
    assert "Hydrous São Paulo" in done.text("#went-out")
    assert (high(desk), high(desk, "ethanol.hydrous.sao-paulo")) == ("2510.00", "2510.00")
    assert "excluded by an editor" in editor.get(MARKET).text()
    assert len(desk.rows("audit", "--act", "exclude")) == 1
    desk("verify")


def test_an_upload_that_would_restate_a_price_asks_first_and_needs_no_second_upload(desk, editor):
    desk.put("ptax", ptax({DAY: "5.0"}))
    desk.run("gas-power", DAY)
    file = {"file": ("bcb.csv", ptax({DAY: "5.1"}).encode())}
    asked = editor.get("/review/files").press("Upload", files=file, kind="ptax")
    assert "5.00000 5.10000" in asked.text(".moved").replace("Was: ", "")
    assert desk.prices("fx.usd-brl", DAY) == {"value BRL/USD": "5.00000"}
    done = asked.press(GO_AHEAD)
    assert "bcb.csv" in done.text("[role=status]") and "PTAX" in done.text("#went-out")
    assert desk.prices("fx.usd-brl", DAY) == {"value BRL/USD": "5.10000"}


def test_an_approval_asks_first_only_if_it_releases_an_assessment_that_was_not_ticked(desk, held, editor):
    review = editor.get("/review")
    desk.put("deals", [deal(f"p{price}", price, **DELIVERED) for price in (2700, 2710, 2720)])
    asked = review.press("Approve the ticked prices")
    assert "Hydrous dap Paulínia" in asked.text(".moved")
    assert (high(desk), high(desk, PAULINIA)) == (None, None)


def test_a_program_that_posts_an_act_is_not_asked_to_confirm(desk, held, editor):
    ruling = {"report": "wild", "type": "deal", "verdict": "exclude", "reason": "Denied", "seen": 99}
    assert editor.client.post("/review/rule", data=ruling, headers={"Authorization": "Bearer x"}).status_code == 200
    assert high(desk) == "2520.00"


def test_a_reason_is_kept_when_a_colleague_has_decided_and_its_form_is_gone(desk, held, editor):
    review = editor.get("/review")
    desk.edit("exclude", "wild")
    refused = review.press("Admit", reason="I saw the invoice")
    assert (refused.status, refused.text("h1")) == (409, "Review")
    assert re.search("editor-1 has just decided.*I saw the invoice", refused.text("[role=alert]"))


@pytest.mark.parametrize("back", ["//elsewhere.example", "https://elsewhere.example", "/\\elsewhere.example"])
def test_a_form_returns_only_to_a_page_of_the_desk(desk, editor, back):
    desk.put("deals", [deal("a", 2500)])
    assert editor.get(MARKET).press("Exclude", reason="Denied", back=back).reply.url.path == "/review"


@pytest.mark.parametrize(
    ("address", "field", "typed"),
    [
        ("/", "day", "31/02/2024"),
        ("/gas", "crude.dated-brent", "R$ 90"),
        (f"/series/{MILLS}", "as_of", "ontem"),
        (f"/series/{MILLS}/averages", "to", "1900-01-01"),
        ("/review/audit", "from", "março"),
        ("/editions", "month", "13/2026"),
        ("/what-if", "day", "31/02/2024"),
    ],
)
def test_a_form_that_only_asks_comes_back_with_its_value_and_the_cause(editor, address, field, typed):
    refused = editor.get(address, params={field: typed})
    assert (refused.status, refused.html.select_one(f"[name='{field}']")["value"]) == (400, typed)
    assert refused.text("[role=alert]")


def test_a_button_that_can_change_nothing_is_not_shown(desk, editor):
    desk.put("ptax", ptax({DAY: "5.0"}))
    desk.put("quotes", quotes(DAY, {"crude.dated-brent": 80}))
    desk.put("deals", [deal("a", 2500, day="2024-03-22")])
    desk.run("gas-power", DAY)
    desk.run("motor-fuels", "2024-03-22", DAY)
    assert editor.get(f"/why/crude.dated-brent/{DAY}").texts("button:not([hidden])") == ["Use these values"]
    carried = editor.get(f"/why/{MILLS}/{DAY}")
    assert carried.texts("button:not([hidden])") == ["Use these values", "Withdraw the price"]


def test_a_judgement_that_needs_a_second_person_offers_its_author_no_approval(desk, editor, browser_of):
    desk.override("constants: {rule.second-person: {values: {1900-01-01: 1}}}")
    desk.run("motor-fuels", DAY)
    judged = editor.get(MARKET).press("Enter the judgement", low="R$ 2,500", high="2,520", reason="Bids firmed")
    assert "Approve these values" not in judged.texts("button")
    assert "Approve the ticked prices" not in editor.get("/review").texts("button")
    browser_of("editor-b").get(MARKET).press("Approve these values")
    assert high(desk) == "2520.00"


def test_the_audit_trail_has_entered_deals_and_uploads_and_finds_the_words_that_it_shows(desk, browser_of):
    ana = browser_of("ana", "pt")
    call = {"price": "2.610,50", "volume": "100", "source": "Ipê", "traded_at": f"{DAY}T11:00"}
    ana.get(f"/review/deal?market={MILLS}").press("Lançar e ver onde entra", **call)
    for name, price in (("boa.csv", 2500), ("ruim.csv", "2.6OO")):
        ana.get("/review/files").press("Enviar", files={"file": (name, table([deal(name, price)]))})

    def found(words):
        return ana.get("/review/audit", params={"q": words}).texts("tbody b")

    assert found("ana") == ["envio de arquivo", "envio de arquivo", "lançamento"]
    assert found("lançamento") == found("2.610,50") == found("negócio 25/03/2024") == ["lançamento"]
    assert found("ofertas de compra e venda boa") == found("ruim ilegível") == ["envio de arquivo"]
