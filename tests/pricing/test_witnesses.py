from datetime import date, timedelta
from decimal import Decimal
from fnmatch import filter as fitting

import pytest

from baliza.messages import code_of, series_name
from baliza.pricing.assessment.holds import LARGE_STEP, STRAYS_FROM_WITNESS
from baliza.pricing.model.figures import Figure
from baliza.pricing.witnesses.compare import on_price_basis
from baliza.queries.witnesses import witnesses
from baliza.records.benchmarks import Observation, Reference
from baliza.records.posted import PostedPrice
from baliza.store import alerts, facts, prices
from tests.support.desk import deal, haul, quotes

HYDROUS = "ethanol.hydrous.ribeirao-preto"
CEPEA = "reference.cepea.hydrous.sao-paulo"
HOLD = STRAYS_FROM_WITNESS(points=Decimal(10), references=series_name(CEPEA))
FRIDAYS = [date(2024, 7, 5) + timedelta(weeks=week) for week in range(5)]
MONDAY = date(2024, 8, 5)
# 2,500 BRL/m3 less 12% ICMS and 130.90 of PIS/COFINS is 2,069.10.
SOUND = "2.0691"


def store(desk, kind, rows):
    database = desk.workspace.database
    changes = facts.revisions(database, rows)
    with database.writing() as connection:
        facts.append(connection, database.add_write(connection, kind, facts.days_changed(changes)), changes)


def cepea(desk, values):
    store(desk, "cepea", [Reference(series=CEPEA, day=day, value=Decimal(value)) for day, value in values.items()])


def deals(desk, days, price):
    desk.put("deals", [deal(f"{day}-{n}", price, day=str(day)) for day in days for n in range(3)])


def holds(desk, day):
    (state,) = desk.result(HYDROUS, str(day))[0].assessed
    return state.holds


def sound_weeks(desk, fridays=FRIDAYS):
    deals(desk, fridays, 2500)
    desk.run("motor-fuels", fridays[0], fridays[-1])
    desk.environ["BALIZA_SIGN_OFF"] = "exceptions"


@pytest.mark.slow
def test_a_day_of_deals_moved_by_a_fifth_is_held_until_an_editor_approves(desk):
    cepea(desk, dict.fromkeys(FRIDAYS, SOUND))
    sound_weeks(desk)
    deals(desk, [MONDAY], 3000)
    said = desk.run("motor-fuels", MONDAY)
    workspace = desk.workspace
    (state,) = [state for state in prices.pending(workspace.database) if state.series == HYDROUS]
    assert HOLD in state.holds
    assert desk.prices(HYDROUS, MONDAY) == {}
    (seen,) = witnesses(workspace, HYDROUS, MONDAY, MONDAY, for_editor=True, period="")
    assert seen.comparisons == [(MONDAY, 3000, 2500, FRIDAYS[-1], 20, 0, True, False)]
    assert witnesses(workspace, HYDROUS, FRIDAYS[0], MONDAY, for_editor=False) == []
    told = said + "".join(alert.body for alert in alerts.recent(workspace.database, 50))
    assert not [figure for figure in (SOUND, "2069") if figure in told]
    desk.edit("approve", HYDROUS, "--from", MONDAY)
    assert desk.prices(HYDROUS, MONDAY)["vwa BRL/m3"] == "3000.00"
    desk("verify")


@pytest.mark.slow
def test_a_reference_counts_from_the_day_it_is_out_and_changes_no_published_price(desk):
    friday, monday = date(2024, 8, 9), date(2024, 8, 12)
    cepea(desk, dict.fromkeys(FRIDAYS, SOUND) | {friday: "2.6"})
    sound_weeks(desk)
    deals(desk, [friday, monday], 2500)
    assert (holds(desk, friday), holds(desk, monday)) == ((), (HOLD,))
    desk.run("motor-fuels", friday)
    published = desk.prices(HYDROUS, friday)
    cepea(desk, {FRIDAYS[-1]: "2.6"})
    desk("restate")
    desk.run("motor-fuels", friday)
    assert desk.prices(HYDROUS, friday) == published != {}
    desk("verify")


@pytest.mark.slow
@pytest.mark.parametrize(
    ("out", "override"),
    [
        (FRIDAYS[1:], ""),  # only three weeks have a gap
        (FRIDAYS, "sources: {cepea: null}"),
        (FRIDAYS, "constants: {tax.icms.sao-paulo: {known_until: 2024-08-04}}"),
        (FRIDAYS, "witnesses: {hydrous-cepea: {age_days: 2}}"),
    ],
)
def test_with_no_sound_comparison_the_witness_holds_nothing(desk, out, override):
    cepea(desk, dict.fromkeys(out, SOUND))
    sound_weeks(desk)
    desk.override(override)
    deals(desk, [MONDAY], 3000)
    assert list(map(code_of, holds(desk, MONDAY))) == [LARGE_STEP.code]


@pytest.mark.parametrize(
    ("pair", "value", "dated", "day", "unit", "expected"),
    [
        ("hydrous-cepea", SOUND, "2024-08-02", "2024-08-05", "BRL/m3", "2500"),
        ("hydrous-cepea", SOUND, "2025-04-25", "2025-05-02", "BRL/m3", None),  # PIS/COFINS changed on 1 May
        ("petrobras-gasoline", "3.9", "2024-07-07", "2024-07-22", "BRL/l", "3.0075"),  # less 0.7925 and 0.10
        ("truck-diesel-south", "4", "2024-07-07", "2024-07-22", "BRL/m3", "3648.5"),  # less 0.3515
        ("petrobras-gasoline", "3.9", "2023-07-02", "2023-07-17", "BRL/l", None),  # a week with two rates
        ("petrobras-gasoline", "3.9", "2021-07-04", "2021-07-19", "BRL/l", None),  # before the first known rate
        ("biodiesel-south", "5", "2024-07-07", "2024-07-22", "BRL/m3", "6063.5"),  # plus 1.0635
        ("hydrous-pump-sp", "4", "2025-04-26", "2025-05-05", "BRL/m3", None),  # the rates differ between the two
    ],
)
def test_a_reference_is_put_on_the_prices_tax_basis(desk, pair, value, dated, day, unit, expected):
    catalog = desk.workspace.catalog
    reference = Figure("", Decimal(value), unit="BRL/l", day=date.fromisoformat(dated))
    found = on_price_basis(catalog, catalog.data.witnesses[pair], reference, unit=unit, day=date.fromisoformat(day))
    assert found == (expected and Decimal(expected))


def test_every_shipped_pair_names_series_and_references_that_exist(desk):
    workspace = desk.workspace
    names = [*workspace.plan.series_names, *workspace.catalog.data.inputs]
    pairs = workspace.catalog.data.witnesses.values()
    assert [name for pair in pairs for name in (*pair.series, pair.reference) if not fitting(names, name)] == []


def test_a_quote_that_strays_warns_and_eia_stands_in_without_one(desk):
    days = [FRIDAYS[0] + timedelta(days=day) for day in range(-14, 32)]
    store(desk, "eia", [Observation(series="RWTC", day=day, value=Decimal(80)) for day in days])
    desk.put("quotes", [row for day in FRIDAYS for row in quotes(day, {"crude.mars": 78, "crude.wti-houston": 81})])
    desk.put("quotes", quotes(MONDAY, {"crude.mars": 87, "crude.wti-houston": 88}))
    (warning,) = desk.draft("latin", str(MONDAY), str(MONDAY)).warnings.values()
    assert warning.code == "prices-stray-from-reference"
    assert list(map(str, warning.arguments.values())) == ["reference.eia.wti", str(MONDAY), "crude.mars"]
    assert desk.worked("crude.mars.differential", str(MONDAY)) == {"value USD/bbl": "7.00"}
    assert desk.flags("crude.mars.differential", str(MONDAY)) == "indicative"


@pytest.mark.slow
def test_a_posted_price_that_strays_warns_and_goes_out(desk):
    name = "reference.anp.producer.gasoline.brazil"
    sundays = [date(2024, 6, 16) + timedelta(weeks=week) for week in range(6)]
    store(desk, "anp-producer", [Reference(series=name, day=day, value=Decimal("3.8925")) for day in sundays])
    place = {"refiner": "petrobras", "product": "gasoline-a", "location": "paulinia", "modality": "EXA"}
    postings = {date(2024, 6, 10): 3000, date(2024, 7, 15): 3400}  # the last reference is of that second week
    store(desk, "petrobras", [PostedPrice(**place, day=day, value=Decimal(value)) for day, value in postings.items()])
    said = desk.run("motor-fuels", "2024-06-10", MONDAY)
    assert f"{name}, on 2024-08-02 to {MONDAY}: posted.petrobras.gasoline-a.paulinia. " in said
    assert desk.prices("posted.petrobras.gasoline-a.paulinia", MONDAY)["value BRL/l"] == "3.4000"


def test_a_freight_rate_under_the_floor_is_noted_and_goes_out(desk):
    # (450 km * 8.2559 + 947.70) / 45 m3 = 103.62, and 210 km give 59.59.
    day, series = date(2025, 8, 22), "freight.road.fuels.aracatuba.paulinia"
    rates = {"Araçatuba": "103.61", "Ribeirão Preto": "59.59"}
    desk.put("freight", [row for at, rate in rates.items() for row in haul(at, "Paulínia", rate, day="2025-08-12")])
    desk.environ["BALIZA_SIGN_OFF"] = "exceptions"
    assert f"under ANTT's floor on {day}: {series}.\n" in desk.run("motor-fuels", day)
    (floor,) = witnesses(desk.workspace, series, day, day, for_editor=False)
    assert [(each.value, each.strays) for each in floor.comparisons] == [(Decimal("103.62"), True)]


def test_a_witness_whose_reference_is_misspelt_is_warned_of(desk):
    desk.override("witnesses: {eia-wti: {reference: reference.eia.wit}}")
    (warning,) = desk.draft("latin", str(MONDAY), str(MONDAY)).warnings.values()
    assert (warning.code, warning.arguments) == ("witness-reference-unknown", {"reference": "reference.eia.wit"})


@pytest.mark.parametrize(("last_week", "warns"), [(SOUND, False), ("1.6000", True)])
def test_a_reference_that_lags_is_compared_with_its_own_week_and_only_warns(desk, last_week, warns):
    desk.override("constants: {sign-off.move: null}")
    cepea(desk, dict.fromkeys(FRIDAYS, SOUND) | {FRIDAYS[-1]: last_week})
    sound_weeks(desk)
    tenth_day, eleventh_day = (FRIDAYS[-1] + timedelta(days=later) for later in (10, 11))
    deals(desk, [tenth_day, eleventh_day], 3000)
    assert HOLD in holds(desk, tenth_day)
    assert HOLD not in holds(desk, eleventh_day)
    warnings = desk.draft("motor-fuels", str(eleventh_day), str(eleventh_day)).warnings
    assert any(code_of(each) == "prices-stray-from-reference" for each in warnings.values()) == warns
