"""Mexican crudes, outdated methods, proposed standards, and inputs that serve one period alone."""

from datetime import date
from decimal import Decimal

import pytest

from baliza.catalog.bounds import jump_ratio
from baliza.overrides import checked_catalog
from tests.pricing.stored import shown
from tests.pricing.test_calculated_prices import HUBS, TANKERS
from tests.support.desk import deal, quotes

CRUDES = {
    "crude.wts-midland": 70, "crude.lls-st-james": 80, "crude.dated-brent": 90, "fuel-oil.usgc-3pc": 60,
    "crude.wti-houston": 60, "crude.ice-brent": 80,
}  # fmt: skip


def only(desk, series, day):
    (figure,) = desk.figures(series, day).values()
    return figure


def test_maya_changes_formula_and_each_k_factor_serves_its_own_month(desk):
    desk.put("quotes", [row for day in ("2019-11-29", "2019-12-02", "2020-01-02") for row in quotes(day, CRUDES)])
    for month, factor in (("2019-11-01", -3), ("2019-12-01", -5)):
        desk.put("quotes", quotes(month, {"crude.maya.k-factor": factor, "crude.isthmus.k-factor": factor}))
    days = ("2019-11-29", "2019-12-02", "2020-01-02")
    assert [shown(desk, "crude.maya", day) for day in days] == ["66.00", "62.00", ""]
    assert [shown(desk, "crude.isthmus", day) for day in days] == [
        "75.00",
        "73.00 outdated",
        "78.00 outdated;partial",
    ]
    isthmus = only(desk, "crude.isthmus", "2020-01-02")
    assert "Pemex replaced this formula" in isthmus.note.en
    assert "this month's is not loaded" in isthmus.terms[-1].note.en
    assert "none is loaded for 2020-01" in str(desk.result("crude.maya", "2020-01-02")[0].gaps["crude.maya"])


def test_a_desks_own_maya_formula_is_the_one_in_force(desk):
    desk.override('formulas: {crude.maya: {formula: "{crude.wti-houston} - {2 USD/bbl}"}}')
    desk.put("quotes", quotes("2024-03-25", CRUDES))
    assert shown(desk, "crude.maya", "2024-03-25") == "58.00"


@pytest.mark.parametrize(
    ("series", "day", "changed", "route", "flags"),
    [
        ("fuel-oil.venezuela", "2019-01-25", {}, "los-angeles", ""),
        ("fuel-oil.venezuela", "2019-01-28", {}, "los-angeles", "outdated"),
        ("fuel-oil.venezuela", "2019-01-28", {"fuel-oil.singapore-380": 600}, "singapore", ""),
        ("gasoil.brazil", "2023-02-03", {"gasoil.ventspils": 600}, "ventspils", ""),
        ("gasoil.brazil", "2023-02-06", {"gasoil.ventspils": 600}, "ventspils", "outdated"),
        ("gasoil.brazil", "2023-02-06", {}, "singapore", ""),
        ("mtbe.venezuela", "2003-12-30", {}, "new-york", ""),
        ("mtbe.venezuela", "2004-01-02", {}, "new-york", "outdated"),
    ],
)
def test_a_route_is_outdated_from_its_day_and_only_when_it_wins(desk, series, day, changed, route, flags):
    desk.put("quotes", quotes(day, HUBS | TANKERS | changed))
    figure = only(desk, f"parity.{series}", day)
    assert (figure.method, desk.flags(f"parity.{series}", day)) == (f"route:{route}", flags)
    assert bool(figure.note) == bool(flags)


def rins(day, year, codes=("d3", "d4", "d5", "d6")):
    return [
        deal(f"{code}{day}{year}", 100, 500000, day, days=None, product=f"rin-{code}", period=year) for code in codes
    ]


def test_a_proposal_serves_as_an_estimate_until_a_standard_is_final(desk):
    desk.override("rvo: {2026: {2026-10-16: {nested: [0.79, 5.29, 6.48, 15.71], proposed: true}}}")
    days = ("2025-06-12", "2025-06-13", "2026-03-27", "2026-10-19")
    desk.put("deals", [row for day in days for row in rins(day, 2026)])
    gap = desk.result("rvo", days[0])[0].gaps["rvo"]
    assert "none is known for 2026" in str(gap)
    figures = [desk.figures("rvo", day)["2026 value USc/gal"] for day in days[1:]]
    assert [str(figure.value) for figure in figures] == ["16.0200", "15.5000", "15.5000"]
    assert ["estimate" in desk.flags("rvo", day) for day in days[1:]] == [True, False, False]


def test_a_rin_quote_with_no_vintage_serves_its_own_year_alone(desk):
    day = "2024-12-30"
    desk.put("quotes", quotes(day, {"rin.d5": 100, "rin.d6": 100}))
    desk.put("deals", rins(day, 2023, ("d3", "d4")) + rins(day, 2024, ("d3", "d4")))
    assert desk.worked("rvo", day) == {"2024 value USc/gal": "12.5000"}
    assert list(desk.worked("rin.spread.d5-d6", day)) == ["2024 value USD/m3"]
    assert desk.worked("rin.spread.d5-d6", "2025-01-02") == {}


def test_a_months_mean_counts_and_ages_from_its_end(desk):
    desk.put("fred", "observation_date,PNGASJPUSDM\n2024-06-01,12.6\n2024-07-01,12.1\n")
    days = ("2024-06-28", "2024-07-31", "2024-08-01", "2024-11-08", "2024-11-11")
    assert [shown(desk, "lng.des-brazil", day) for day in days] == [
        "",
        "12.60 indicative",
        "12.10 indicative",
        "12.10 indicative",
        "",
    ]


def own_formula(name, text, extra=""):
    placed = "title: Ours, report: gas-power, stage: network, unit: BRL/m3"
    return f'formulas: {{{name}: {{{placed}, formula: "{text}"{extra}}}}}\n'


def test_a_desks_own_entries_have_their_own_bounds(desk):
    desk.override(
        own_formula("desk.gas", "{desk.biomethane} * 2", ", bounds: [1, 6]")
        + "inputs: {desk.biomethane: {title: Biomethane, unit: BRL/m3}}\n"
        + "products: {biogas: {unit: BRL/m3, volume_unit: m3}}\n"
        + "markets: {desk.hydrous: {title: Ours, report: motor-fuels, product: hydrous}}"
    )
    bounds = desk.workspace.catalog.bounds
    assert bounds("desk.gas", "BRL/m3") == (1, 6)
    assert bounds("desk.gas", "USD/m3") is None
    assert bounds("desk.biomethane", "BRL/m3") is None
    assert bounds("biogas", "BRL/m3") is None
    assert bounds("desk.hydrous", "BRL/m3") == bounds("hydrous", "BRL/m3") == (200, 30000)


@pytest.mark.slow
def test_the_gates_hold_a_desks_entries_to_their_own_bounds_and_jumps(desk):
    desk.override(
        own_formula("desk.gas", "{desk.biomethane} * 2", ", bounds: [1, 6]")
        + "inputs: {desk.biomethane: {title: Biomethane, unit: BRL/m3}}"
    )
    desk.load("quotes", quotes("2024-03-25", {"desk.biomethane": "2.5"}) + quotes("2024-03-26", {"desk.biomethane": 4}))
    assert "gate blocked" in desk.refuses("run", "gas-power", "--from", "2024-03-25", "--to", "2024-03-26", "--offline")
    assert [row["value"] for row in desk.rows("prices", "desk.gas")] == ["5.00"]
    assert "follows 4" in desk.refuses("load", "quotes", desk.file(quotes("2024-03-27", {"desk.biomethane": 40})))


@pytest.mark.parametrize(
    ("before", "value", "passes"),
    [
        ("20.1", "-33.4", True),
        ("-33.4", "12", True),
        ("1.5", "14", True),
        ("20.1", "2.01", False),
        ("80.4", "8.09", False),
        ("50", "-50", False),
        ("80.4", "0", False),
        ("-36.2", "89.1", False),
    ],
)
def test_a_crude_can_cross_zero_and_a_typo_is_still_a_jump(before, value, passes):
    assert (jump_ratio(Decimal(value), Decimal(before), Decimal(6)) <= 5) == passes


@pytest.mark.slow
def test_the_gate_takes_negative_crudes_and_stops_a_wrong_sign(desk):
    for day, price in (("2020-04-17", "20.1"), ("2020-04-20", "-33.4"), ("2020-04-21", "12"), ("2020-04-22", "40")):
        desk.load("quotes", quotes(day, {"crude.mars": price}))
    assert "follows 40" in desk.refuses("load", "quotes", desk.file(quotes("2020-04-23", {"crude.mars": -40})))


def test_a_rate_past_its_known_day_is_an_estimate(desk):
    desk.override(own_formula("desk.tax", "{tax.pis-cofins.gasoline} * {1000 l/m3}"))
    days = ("2022-06-23", "2024-03-25", "2026-12-09", "2026-12-10")
    assert [shown(desk, "desk.tax", day) for day in days] == ["", "792.50", "0.00", "0.00 estimate"]


def test_every_rate_that_runs_out_has_its_evidence():
    taxes = {
        name: entry for name, entry in checked_catalog().data.constants.items() if entry.known_until or entry.evidence
    }
    assert {"tax.icms.gasoline", "tax.pis-cofins.diesel", "tax.pis-cofins.hydrous"} <= taxes.keys()
    assert checked_catalog().number("tax.icms.diesel", date(2025, 2, 1)) == Decimal("1.12")
    for name, entry in taxes.items():
        assert (name, entry.evidence.keys()) == (name, entry.values.keys())
