"""The slips that could publish a price or lose an editor's work, made in Chromium by editors who read Portuguese."""

import re

import pytest
from playwright.sync_api import expect

from tests.support.desk import deal, ptax
from tests.support.pages import chromium, desk_app, desk_server

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("no-slip")]  # one browser serves them all
MILLS, STATE, PAULINIA = (f"ethanol.hydrous.{place}" for place in ("ribeirao-preto", "sao-paulo", "paulinia"))
DAY = "2024-03-25"
WHY = f"why/{MILLS}/{DAY}"
SECOND_PERSON = "constants: {rule.second-person: {values: {1900-01-01: 1}}}"
DELIVERED = {"product": "hydrous", "basis": "dap", "destination": "Paulínia"}


@pytest.fixture(scope="module")
def browser():
    with chromium() as launched, desk_server() as address:
        yield launched, address


@pytest.fixture
def page_of(browser, desk):
    launched, address = browser

    def opened(editor, path):
        page = launched.new_page(base_url=address, locale="pt-BR", extra_http_headers={"X-User": editor})
        page.goto(path)
        return page

    with desk_app(desk):
        yield opened
    for context in launched.contexts:
        context.close()


@pytest.fixture
def held(desk):
    """The mills' price waits for the deal `wild` alone, and Paulínia's for the deal `far`."""
    desk.environ["BALIZA_SIGN_OFF"] = "exceptions"
    desk.put("ptax", ptax({DAY: "5.0"}))
    mills = [deal(f"m{price}", price) for price in (2500, 2510, 2520)] + [deal("wild", 3300)]
    delivered = [deal(f"p{price}", price, **DELIVERED) for price in (2700, 2710, 2720)] + [
        deal("far", 3900, **DELIVERED)
    ]
    desk.put("deals", mills + delivered)
    desk.run("motor-fuels", DAY)


@pytest.fixture
def published(desk):
    desk.put("ptax", ptax({DAY: "5.0"}))
    desk.put("deals", [deal("a", 2500), deal("b", 2510)])
    desk.load("deals", [deal("c", 2540)], name="corretora.csv")
    desk.run("motor-fuels", DAY)


def press(page, button):
    page.get_by_role("button", name=button, exact=True).click()
    page.wait_for_load_state()


def rule_on(page, name, button):
    row = page.get_by_role("row").filter(has=page.locator(f"[name=report][value={name}]"))
    row.get_by_placeholder("Motivo").fill("O comprador nega")
    row.get_by_role("button", name=button).click()
    page.wait_for_load_state()


def correct(page, reason, cause="clerical", then="Publicar a correção", **values):
    for field, text in values.items():
        page.fill(f"[name=set-{field}]", text)
    page.select_option("[name=cause]", cause)
    page.fill("[name=reason]", reason)
    press(page, "Usar estes valores")
    if then:
        press(page, then)


def high(desk, series=MILLS):
    return desk.prices(series, DAY).get("high BRL/m3")


def test_enter_chooses_nothing_in_any_form_with_several_buttons(desk, held, page_of):
    desk.edit("exclude", "far")
    desk.override(SECOND_PERSON)
    desk.edit("correct", PAULINIA, DAY, "--set", "high=2725", "--cause", "clerical")
    (proposal,) = desk.rows("proposals")
    desk.refuses("load", "ptax", desk.file(ptax({"2024-03-26": "50.1"})))
    page = page_of("ana", "review")
    tried = set()
    sent = []

    def press_enter_everywhere():
        for form in page.locator("form").all():
            if form.locator("button:visible").count() > 1:
                form.evaluate("(form) => { form.noValidate = true; }")
                sent.clear()
                for field in form.locator("input:visible:not([type=file])").all():
                    field.press("Enter")
                    page.wait_for_timeout(30)
                assert sent == []
                with page.expect_response(lambda reply: reply.status == 204):
                    form.locator("button:visible").first.click()
                assert len(sent) == 1
                tried.add(form.get_attribute("action").removeprefix("/baliza"))

    def note(route):
        if route.request.method == "POST":
            sent.append(route.request.url)
            route.fulfill(status=204)  # the browser stays on the page
        else:
            route.fallback()

    page.goto(f"why/{PAULINIA}/{DAY}")
    correct(page, "Digitação", high="3.500,00", then="")
    page.route("**", note)
    press_enter_everywhere()
    paths = ["", "review", f"review/market?series={MILLS}&day={DAY}", f"review/proposal?number={proposal['number']}"]
    paths += [f"why/{PAULINIA}/{DAY}", "quality", f"review/deal?market={MILLS}", "review/deal/amend?id=wild"]
    for path in [*paths, "review/files", "review/file?number=1", "review/commentary", "review/keys"]:
        page.goto(path)
        press_enter_everywhere()
    assert tried == {
        "/review/rule", "/review/proposal", "/review/correct/preview", "/review/correct", "/quality/release",
        "/review/upload",
    }  # fmt: skip


def test_excluding_the_last_held_deal_names_its_prices_before_and_after(desk, held, page_of):
    page = page_of("ana", "review")
    before = desk.published()
    rule_on(page, "wild", "Excluir")
    named = page.locator(".moved tbody tr").all_inner_texts()
    assert re.search(r"Hidratado Ribeirão Preto.*mínimo 2.500,00; máximo 2.520,00", " ".join(named))
    assert (desk.published(), desk.rows("audit")) == (before, [])
    press(page, "Voltar")
    expect(page.get_by_label("Motivo para wild")).to_have_value("O comprador nega")
    rule_on(page, "wild", "Excluir")
    press(page, "Confirmar e publicar")
    assert page.locator("#went-out tbody tr").all_inner_texts() == named
    assert len({row["series"] for row in desk.published() if row not in before}) == len(named)
    assert high(desk) == "2520.00"


def test_a_confirmation_that_a_colleague_has_overtaken_is_asked_again(desk, held, page_of):
    ana = page_of("ana", "review")
    rule_on(ana, "wild", "Excluir")
    rui = page_of("rui", "review/deal/amend?id=m2520")
    rui.get_by_label("Preço, R$/m³").fill("R$ 2.530,00")
    rui.get_by_label("Motivo da retificação").fill("A usina corrigiu")
    press(rui, "Retificar o negócio")
    press(ana, "Confirmar e publicar")
    expect(ana.locator(".moved")).to_contain_text("máximo 2.530,00")
    assert high(desk) is None
    press(ana, "Confirmar e publicar")
    assert high(desk) == "2530.00"


def test_an_unticked_price_stays_set_aside_whatever_is_ruled_and_wherever(desk, held, page_of):
    ana, rui = page_of("ana", "review"), page_of("rui", "review")
    tick = ana.get_by_label("Aprovar Hidratado Ribeirão Preto")
    tick.uncheck()
    ana.get_by_role("link", name="far", exact=True).click()
    rule_on(ana, "far", "Excluir")
    press(ana, "Confirmar e publicar")
    ana.get_by_role("link", name="Aprovação").click()
    expect(tick).not_to_be_checked()

    rui.get_by_label("Aprovar Hidratado posto Paulínia").uncheck()  # it has gone out since rui's page loaded
    press(rui, "Aprovar os preços marcados")
    expect(rui.get_by_role("alert")).to_contain_text("ana acabou de pôr de lado")
    rui.goto("review")
    rule_on(rui, "wild", "Excluir")  # the last thing that held it
    expect(rui.locator(".moved")).not_to_contain_text("Ribeirão Preto")
    press(rui, "Confirmar e publicar")
    assert (high(desk), high(desk, PAULINIA), high(desk, STATE)) == (None, "2720.00", "2520.00")
    expect(rui.locator(".pending")).to_contain_text("posto de lado por um editor")
    rui.get_by_label("Aprovar Hidratado Ribeirão Preto").check()
    press(rui, "Aprovar os preços marcados")
    assert high(desk) == "2520.00"
    assert [row["author"] for row in desk.rows("audit", "--act", "set-aside")] == ["ana"]
    desk("verify")


def test_two_proposals_of_one_price_both_wait_and_show_each_other(desk, published, page_of):
    desk.override(SECOND_PERSON)
    ana, rui = page_of("ana", WHY), page_of("rui", WHY)
    correct(ana, "Erro no máximo", high="2.545,00", then="Propor")
    correct(rui, "Erro no mínimo", low="2.495,00", then="Propor")
    first, second = desk.rows("proposals")
    for page, proposal, other in ((rui, first, "rui: Erro no mínimo"), (ana, second, "ana: Erro no máximo")):
        page.goto(f"review/proposal?number={proposal['number']}")
        expect(page.locator("#rivals")).to_contain_text(other)
    for page in (rui, ana):
        page.fill("[name=reason]", "Conferido")
        page.locator("[value=second]").click()
        page.wait_for_load_state()
    expect(ana.get_by_role("alert")).to_contain_text("caducou")
    assert (high(desk), desk.prices(MILLS, DAY)["low BRL/m3"]) == ("2545.00", "2500.00")


def test_two_editors_commentaries_in_two_languages_both_stay(desk, published, page_of):
    address = f"review/commentary?report=motor-fuels&day={DAY}"
    ana, rui = page_of("ana", address), page_of("rui", address)
    ana.get_by_label("Em português").fill("Usinas firmes.\nPouca oferta.")
    press(ana, "Salvar o comentário")
    rui.get_by_label("Em inglês").fill("Mills <hold> firm.")
    press(rui, "Salvar o comentário")
    expect(rui.get_by_role("alert")).to_contain_text("ana")
    press(rui, "Salvar o comentário")
    for code, text in (("pt", "Usinas firmes. Pouca oferta."), ("en", "Mills <hold> firm.")):
        rui.goto(f"reports/motor-fuels/{DAY}/daily-{code}.html")
        expect(rui.locator("p.commentary")).to_have_text(text)


def test_two_corrections_keep_their_causes_and_the_rationale_says_what_happened(desk, published, page_of):
    page = page_of("ana", WHY)
    correct(page, "Digitação", high="R$ 2.545,00")
    correct(page, "Conta errada", cause="calculation", high="2.550,00")
    expect(page.locator(".rationale")).to_contain_text(
        "Um editor corrigiu à mão o campo máximo (causa: erro de cálculo)"
    )
    expect(page.locator(".rationale")).not_to_contain_text("definiram a faixa")
    page.goto(f"reports/motor-fuels/{DAY}/daily-pt.html")
    expect(page.get_by_role("row", name="2.540,00 2.545,00")).to_contain_text("erro de digitação")
    expect(page.get_by_role("row", name="2.545,00 2.550,00")).to_contain_text("erro de cálculo")


def test_a_withdrawn_file_is_set_against_todays_figures(desk, published, page_of):
    page = page_of("ana", WHY)
    correct(page, "Digitação", high="2.545,00")
    page.goto("review/files")
    page.get_by_role("link", name="corretora.csv").click()
    page.fill("[name=reason]", "De outra mesa")
    press(page, "Retirar o arquivo")
    row = page.get_by_role("row", name="Hidratado Ribeirão Preto")
    expect(row).to_contain_text(re.compile("máximo 2.545,00.*máximo 2.510,00", re.DOTALL))
    page.goto(f"review/market?series={MILLS}&day={DAY}")
    expect(page.locator("#high")).to_have_text("2.545,00")


def test_a_refusal_or_a_conflict_gives_the_form_back_and_undoes_no_colleagues_change(desk, published, page_of):
    ana, rui = page_of("ana", WHY), page_of("rui", WHY)
    correct(ana, "Meu <motivo>", cause="calculation", high="US$ 509,00", then="")
    expect(ana.get_by_role("alert")).to_contain_text("não está em R$/m³")
    expect(ana.get_by_role("alert")).to_be_in_viewport()
    for name, typed in (("set-high", "US$ 509,00"), ("cause", "calculation"), ("reason", "Meu <motivo>")):
        expect(ana.locator(f"[name={name}]")).to_have_value(typed)
    correct(rui, "Digitação", low="2.495,00")
    correct(ana, "Meu <motivo>", high="2.545,00", then="")
    expect(ana.get_by_role("alert")).to_contain_text("acabou de mudar")
    press(ana, "Usar estes valores")
    press(ana, "Publicar a correção")
    assert (high(desk), desk.prices(MILLS, DAY)["low BRL/m3"]) == ("2545.00", "2495.00")


def test_a_phones_first_screen_has_prices_and_no_table_hides_a_column(desk, published, page_of):
    desk.run("gas-power", DAY)
    page = page_of("viewer", "calendar")
    page.set_viewport_size({"width": 390, "height": 700})
    page.goto("")
    expect(page.locator(".tile .big").first).to_be_in_viewport(ratio=1)
    hidden = "[...document.querySelectorAll('.scroll')].filter((each) => each.scrollWidth > each.clientWidth).length"
    for path in (
        "?report=motor-fuels",
        f"series/{MILLS}",
        f"series/{MILLS}/averages",
        "what-if?input=fx.usd-brl&value=6",
    ):
        page.goto(path)
        page.evaluate("document.querySelectorAll('details').forEach((each) => { each.open = true; })")
        assert page.locator(".scroll").count() > 0
        assert (page.evaluate(hidden), page.evaluate("document.documentElement.scrollWidth")) == (0, 390), path
