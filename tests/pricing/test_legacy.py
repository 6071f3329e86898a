"""An override that sets a retired switch still gives the first release's result."""

from datetime import date
from decimal import Decimal

import pytest

from baliza.overrides import checked_catalog
from baliza.pricing.legacy import replacements_for
from baliza.records.gas import BookedCapacity, Contract
from baliza.records.power import PlantCode, PlantCost, PlantFuel, PlantUnit, PlantUnits
from tests.pricing.stored import cell, shown, store
from tests.support.desk import deal, quotes

RIBEIRAO = "ethanol.hydrous.ribeirao-preto"
OFF = "{values: {1900-01-01: 0}}"


def on_and_off(desk, rule, read, beside=""):
    """Reads a result under today's rule, and again with the rule switched off."""
    desk.override(beside)
    today = read()
    desk.override(f"constants: {{rule.{rule}: {OFF}}}\n{beside}")
    return today, read()


def test_listed_fit(desk):
    desk.put("deals", [deal("A", 2710, basis="dap", origin="Paulínia")])
    today, first = on_and_off(desk, "listed-fit", lambda: desk.verdicts("ethanol.hydrous.paulinia", "2024-03-25")["A"])
    assert today == "held: its destination is blank, and decides the market: give the destination"
    assert first == "used"


def test_thin_scrutiny(desk):
    desk.put("deals", [deal("A", 2480), deal("B", 24950)])
    high = on_and_off(desk, "thin-scrutiny", lambda: desk.worked(RIBEIRAO, "2024-03-25").get("high BRL/m3"))
    assert high == (None, "24950.00")


def test_carry_limit(desk):
    desk.put("deals", [deal("A", 2480)])
    found = on_and_off(desk, "carry-limit", lambda: shown(desk, RIBEIRAO, "2024-06-03"))
    assert found == ("", "2480.00 carried;single-source")


def test_posted_by_modality(desk):
    series = "posted.ream.diesel-s10.manaus"
    where = series.removeprefix("posted.")
    store(desk, "ream", [cell("2025-01-02", 3900, where=where), cell("2025-09-04", 4100, "ETM", where=where)])
    found = on_and_off(
        desk, "posted-by-modality", lambda: [shown(desk, name, "2025-09-05") for name in (series, f"{series}.net")]
    )
    assert found == (["3.9000", "3.9000"], ["4.1000", ""])


def test_later_terms_cut_short(desk):
    for month, price in ((1, 2), (3, 3)):
        days = {"day": date(2024, month, 1), "end": date(2024, 12, 31)}
        store(desk, "contracts", [Contract(contract="A", network="tag", indexed_brl_m3=Decimal(price), **days)])
    series = ("gas.network.tag", "gas.billed.tag")
    found = on_and_off(desk, "later-terms-cut-short", lambda: [shown(desk, name, "2024-02-29") for name in series])
    assert found == (["2.0000", "2.0000"], ["", ""])


def test_units_in_service(desk):
    costs = [PlantCost(day=date(2024, 3, 2), plant=plant, name="", value=Decimal(900 // plant)) for plant in (1, 2)]
    registered = [
        PlantCode(day=date(2024, 3, 1), plant=1, ceg="000001", fuel=""),
        PlantUnits(ceg="000001", fuels=("GÁS",)),
        PlantUnit(day=date(2025, 2, 1), ceg="000001", unit="1", fuel="GÁS"),
    ]
    store(desk, "cvu", [*costs, *registered, PlantFuel(plant=2, fuel="gas")])
    found = on_and_off(desk, "units-in-service", lambda: shown(desk, "power.cvu.gas", "2024-03-05"))
    assert found == ("450.00 partial", "900.00")


def test_tariff_by_zone(desk):
    shared = {"network": "tag", "flow": "exit", "point": "BA1", "product": "longo-prazo", "end": date(2026, 12, 31)}
    bookings = [BookedCapacity(number=str(n), day=date(2026, n, 1), value=Decimal(n), **shared) for n in (1, 2)]
    store(desk, "transport", bookings)
    found = on_and_off(desk, "tariff-by-zone", lambda: shown(desk, "gas.transport.tag.exit.bahia", "2026-03-09"))
    assert found == ("1.0000 approximate", "2.0000")


def test_mean_after_its_month(desk):
    desk.put("fred", "observation_date,PNGASJPUSDM\n2024-06-01,12.6\n2024-07-01,12.1\n")
    found = on_and_off(desk, "mean-after-its-month", lambda: shown(desk, "lng.des-brazil", "2024-07-31"))
    assert found == ("12.60 indicative", "12.10 indicative")


def test_own_period(desk):
    desk.put("quotes", quotes("2024-12-30", {"rin.d5": 100, "rin.d6": 100}))
    found = on_and_off(desk, "own-period", lambda: shown(desk, "rin.spread.d5-d6", "2025-01-02"))
    assert found == ("", "0.00 carried")


def test_assumed_rate_is_estimate(desk):
    formula = """formulas:
      desk.tax: {title: Ours, report: gas-power, stage: network, unit: BRL/l, formula: "{tax.pis-cofins.gasoline}"}"""
    found = on_and_off(desk, "assumed-rate-is-estimate", lambda: shown(desk, "desk.tax", "2026-12-10"), formula)
    assert found == ("0.0000 estimate", "0.0000")


@pytest.mark.parametrize(("switch", "bounds"), [("null", (200, 30000)), (OFF, None)])
def test_own_bounds_is_switched_off_only_by_null(desk, switch, bounds):
    desk.override(f"constants: {{rule.own-bounds: {switch}}}\ninputs: {{desk.gas: {{title: Ours, unit: BRL/m3}}}}")
    assert desk.workspace.catalog.bounds("desk.gas", "BRL/m3") == bounds


@pytest.mark.parametrize(
    ("switch", "held"),
    [
        ("rule.thin-scrutiny: null", [False, False]),
        ("rule.thin-scrutiny: {values: {2024-03-26: 0}}", [True, False]),
        ("rule.thin-scrutiny: {values: {1900-01-01: 0, 2024-03-26: 1}}", [False, True]),
        ("rule.thin-scrutiny: {values: {1900-01-01: 1}}", [True, True]),
        ("rule.thin-scrutiny: {note: Ours}", [True, True]),
        ("rule.$name: {each: [{name: thin-scrutiny}], values: {1900-01-01: 0}}", [False, False]),
    ],
)
def test_a_switch_works_in_every_form_and_doctor_warns_of_it(desk, switch, held):
    days = ("2024-03-25", "2024-03-26")
    desk.put("deals", [deal(f"{day}-{price}", price, day=day) for day in days for price in (2480, 24950)])
    desk.override(f"constants:\n  {switch}")
    assert [desk.verdicts(RIBEIRAO, day)[f"{day}-24950"].startswith("held") for day in days] == held
    (warning,) = [line for line in desk("doctor", "--offline").splitlines() if "retired switch" in line]
    assert "warning" in warning
    assert "rule.thin-scrutiny" in warning


def test_the_shipped_catalog_uses_no_legacy_code():
    catalog = checked_catalog()
    assert (catalog.retired_switches, replacements_for(catalog)) == ([], {})
