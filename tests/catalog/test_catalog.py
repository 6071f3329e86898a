import pytest

from docs import generate
from tests.support.desk import deal, quotes
from tests.support.needs import ROOT


def formula(text, unit="USD/bbl", name="desk.blend"):
    return f'formulas: {{{name}: {{title: Blend, report: latin, stage: parity, unit: {unit}, formula: "{text}"}}}}\n'


def test_a_desk_adds_a_linear_formula_and_a_parity_price(desk):
    desk.override(
        """
        inputs:
          freight.desk.usgc-chile: {title: To Chile, unit: USD/t, frequency: weekly}
        formulas:
          desk.blend:
            {title: Blend, report: latin, stage: parity, unit: USD/bbl,
             formula: "0.6 * {crude.mars} + 0.4 * {crude.ans} - {1.25 USD/bbl}"}
          parity.naphtha.chile:
            title: Naphtha delivered Chile
            report: latin
            stage: parity
            unit: USD/t
            routes:
              gulf: "{naphtha.arab-gulf} + {freight.desk.usgc-chile}"
              med: "{naphtha.west-med} + {30 USD/t}"
        """
    )
    values = {
        "crude.mars": 70,
        "crude.ans": 80,
        "naphtha.arab-gulf": 600,
        "naphtha.west-med": 615,
        "freight.desk.usgc-chile": 50,
    }
    desk.load("quotes", quotes("2024-03-25", values))
    desk.run("latin", "2024-03-25")
    assert desk.prices("desk.blend", "2024-03-25") == {"value USD/bbl": "72.75"}
    assert desk.prices("parity.naphtha.chile", "2024-03-25") == {"value USD/t": "645.00"}
    assert desk.prices("parity.naphtha.chile", "2024-03-25", column="method") == {"value USD/t": "route:med"}


@pytest.mark.parametrize(
    ("override", "says"),
    [
        (formula("{crude.marz}"), "desk.blend: unknown series 'crude.marz'; did you mean 'crude.mars'"),
        (formula("{crude.mars} + {gasoil.usgc}"), "desk.blend: mismatched units"),
        (formula("{crude.mars}", "USD/t"), "desk.blend: mismatched units: the formula gives USD/bbl, not USD/t"),
        (formula("{desk.blend} * 2"), "desk.blend (value USD/bbl) is in a cycle"),
        ('formulas: {crude.maya: {formula: "{crude.maya.differential}"}}', "is in a cycle"),
        ('constants: {gallons-per-m3: {formula: "{gallons-per-m3}"}}', "gallons-per-m3 is in a cycle"),
        (formula("{crude.mars} ** 2"), "desk.blend: cannot read the formula"),
        (formula("__import__('os').getpid()"), "desk.blend: a formula holds only numbers"),
        (formula("{crude.mars}", name="crude.ans"), "crude.ans is defined twice"),
        ("markets: {rin.d6: {min_volum: 5}}", "markets: rin.d6: Object contains unknown field `min_volum`"),
        ("markets: {rin.d6: {schedule: hourly}}", "rin.d6: unknown schedule 'hourly'"),
        ("constants: !!python/object/apply:os.getpid []", "desk.yaml is not valid catalog YAML"),
        ("constants: {a: {unit: x}, a: {unit: y}}", "'a' is given twice"),
        ("x-loop: &loop [*loop]", "desk.yaml expands to more than"),
    ],
)
def test_the_loader_refuses_a_wrong_entry_by_name(desk, override, says):
    desk.override(override)
    assert says in desk.refuses("series")


@pytest.mark.parametrize(
    ("override", "says"),
    [
        (formula("{crude.mars}", "USD/t"), "item desk.blend do catálogo: unidades incompatíveis: a fórmula resulta em"),
        ("profiles: {broker: {kind: deals, zone: Mars}}", "profiles: broker do catálogo: fuso horário desconhecido"),
        ("constants: {a: {unit: x}, a: {unit: y}}", "'a' aparece duas vezes no mapeamento que começa na linha 1"),
    ],
)
def test_a_wrong_entry_is_refused_in_portuguese(desk, override, says):
    desk.override(override)
    assert says in desk.attempt("series", BALIZA_LANGUAGE="pt").err


def test_every_constant_that_a_formula_shows_has_a_title_in_both_languages(desk):
    catalog = desk.workspace.catalog
    shown = [name for name in catalog.data.constants if f"{{{name}}}" in catalog.document]
    assert "duty.mtbe" in shown
    assert [name for name in shown if isinstance(catalog.data.constants[name].title, str)] == []


def test_a_threshold_changes_from_its_effective_date(desk):
    desk.override("markets: {ethanol.hydrous.ribeirao-preto: {changes: {2024-03-26: {min_volume: 40}}}}")
    days = ("2024-03-25", "2024-03-26")
    desk.put(
        "deals",
        [deal(f"{day}-{volume}", price, volume, day) for day in days for price, volume in ((2500, 90), (2450, 45))],
    )
    assert [desk.worked("ethanol.hydrous.ribeirao-preto", day)["low BRL/m3"] for day in days] == ["2500.00", "2450.00"]


def test_a_run_replays_with_the_catalog_that_it_had(desk):
    desk.override(formula("2 * {crude.mars}"))
    desk.load("quotes", quotes("2024-03-25", {"crude.mars": 70}))
    desk.run("latin", "2024-03-25")
    desk.override(formula("3 * {crude.mars}"))
    assert "= 2 * crude.mars" in desk("explain", "desk.blend", "2024-03-25")
    desk.run("latin", "2024-03-25")
    assert desk.prices("desk.blend", "2024-03-25") == {"value USD/bbl": "210.00"}
    assert "of 2 runs replay exactly" in desk("verify")


@pytest.mark.parametrize("name", generate.PAGES)
def test_the_generated_docs_are_current(name):
    assert (ROOT / "docs" / name).read_text() == generate.PAGES[name](), "run `make docs`"


@pytest.mark.parametrize(
    ("items", "body", "says"),
    [
        (6000, "[]", "more than 2,000 entries"),
        (1000, f"[{', '.join('x' * 1000)}]", "more than 200,000 values"),
        (1000, "x" * 100_000, "more than 200,000 values"),
    ],
    ids=["many items", "a large entry", "a long text"],
)
def test_an_override_is_measured_as_it_is_expanded(desk, items, body, says):
    each = ", ".join(f"{{id: n{number}}}" for number in range(items))
    desk.override(f"places: {{$id: {{each: [{each}], name: $id, aliases: {body}}}}}")
    assert says in desk.refuses("series")
