"""A deal is one thing, however many sources tell it and however they amend it."""

import pytest

from tests.pricing.stored import cell, store
from tests.support.desk import deal, haul

DAY, NEXT = "2024-03-25", "2024-03-26"
RIBEIRAO, SANTOS = "ethanol.hydrous.ribeirao-preto", "diesel.fca.santos.differential"
TRUCK = {"product": "diesel-s10", "basis": "fca", "origin": "Santos"}
BY_EDITOR = "excluded: excluded by an editor"
APART = "held: the sources of the deal disagree since an amendment"


def told(name, price=2600, **columns):
    """One of the submissions of a deal between the same two firms."""
    return deal(name, price, buyer="Buyer", seller="Seller", **columns)


@pytest.fixture
def twice(desk):
    desk.put("deals", [deal("A", 2480), deal("B", 2500), told("C"), told("E", at="11:00")])
    return desk


def high(desk, day=DAY):
    return desk.worked(RIBEIRAO, day).get("high BRL/m3")


def test_an_exclusion_names_and_covers_the_other_submission_and_a_later_one(twice):
    assert high(twice) == "2600.00"
    assert "also reported as E" in twice.edit("exclude", "C")
    twice.put("deals", [told("L", at="12:00")])
    verdicts = twice.verdicts(RIBEIRAO, DAY)
    assert (high(twice), verdicts["E"], verdicts["L"]) == ("2500.00", BY_EDITOR, BY_EDITOR)
    assert "C, E in every market" in twice("audit")


@pytest.mark.parametrize("amended", ["C", "E"])
@pytest.mark.parametrize("change", [{"price": 2610}, {"day": NEXT}, {"volume": 150}])
def test_an_exclusion_follows_any_amendment(twice, amended, change):
    twice.edit("exclude", "C")
    twice.put("deals", [told(amended, status="amended", **change)])
    twice.put("deals", [told(amended, note="as in the evening's file", **change)])
    assert (high(twice), high(twice, NEXT)) == ("2500.00", "2500.00")


def test_the_latest_ruling_on_any_of_its_submissions_decides(twice):
    for act, name, expected in [("exclude", "C", "2500.00"), ("admit", "E", "2600.00"), ("exclude", "C", "2500.00")]:
        twice.edit(act, name)
        assert high(twice) == expected


def test_an_admission_covers_the_submission_that_counts(desk):
    desk.put("deals", [deal("A", 2480), deal("B", 2500), told("C", 2900), told("E", 2900, at="11:00")])
    assert high(desk) == "2500.00"
    desk.edit("admit", "E")
    assert high(desk) == "2900.00"


def test_an_outright_price_and_a_differential_can_be_one_deal(desk):
    store(desk, "petrobras", [cell("2024-03-01", 3500)])
    differential = {"price_type": "differential", **TRUCK}
    desk.put("deals", [deal("A", 10, **differential), told("C", 90, **differential), told("E", 3590, **TRUCK)])
    assert "also reported as E" in desk.edit("exclude", "C")
    assert desk.worked(SANTOS, DAY)["high BRL/m3"] == "10.00"


def test_excluding_a_sources_repeat_leaves_the_deal(desk):
    desk.put("deals", [told("C", source="Alfa"), told("C2", at="10:01", source="Alfa"), told("E", at="10:05")])
    assert "also reported" not in desk.edit("exclude", "C2")
    assert high(desk) == "2600.00"


@pytest.mark.parametrize(("at", "comes_later"), [("10:01", False), ("09:59", True)])
def test_an_excluded_deal_does_not_return_under_a_new_id(desk, at, comes_later):
    repeat = [told("C2", at=at, source="Source C")]
    desk.put("deals", [deal("A", 2500), told("C"), *([] if comes_later else repeat)])
    desk.edit("exclude", "C")
    desk.put("deals", repeat)
    assert desk.verdicts(RIBEIRAO, DAY)["C2"] == "held: the same report twice from one source"


def test_a_deal_that_moves_to_a_week_built_on_its_own_market_is_worked_out(desk):
    hub = {"product": "anhydrous", "basis": "ex-mill", "origin": "Pirassununga", "price_type": "outright"}
    desk.put("deals", [told("C", day="2024-03-14", **hub), told("E", day="2024-03-14", **hub)])
    desk.put("deals", [told("C", day="2024-03-21", status="amended", **hub), told("L", day="2024-03-21", **hub)])
    draft = desk.draft("motor-fuels", "2024-03-14", "2024-03-22")
    assert not [change for change in draft.changes if change.line.series.startswith("ethanol.anhydrous")]


@pytest.mark.parametrize("status", ["cancelled", "in dispute"])
def test_one_sources_doubt_holds_the_deal_until_an_editor_admits_it(twice, status):
    twice.edit("admit", "E")  # before the doubt, so it does not answer it
    twice.put("deals", [told("C", status=status)])
    assert high(twice) == "2500.00"
    twice("admit", "E", "--by", "editor-1", "--reason", "the buyer confirms it")
    assert high(twice) == "2600.00"


def test_a_cancellation_with_fewer_details_still_finds_the_deal(twice):
    receipt = twice.load("deals", [deal("C", 2600, days=None, buyer="", seller="", status="cancelled")])
    assert "while the sources disagree: E (C)" in receipt
    assert twice.verdicts(RIBEIRAO, DAY)["E"] == "held: another source of the same deal has cancelled it"


def test_a_source_may_cancel_a_deal_and_send_it_under_a_new_id(twice):
    twice.put("deals", [told("C", status="cancelled"), told("C2", source="Source C")])
    assert not [verdict for verdict in twice.verdicts(RIBEIRAO, DAY).values() if verdict.startswith("held")]
    assert high(twice) == "2600.00"


def test_sources_that_amend_apart_are_held_until_they_agree_or_one_is_admitted(twice):
    twice.put("deals", [told("C", 2610, status="amended")])
    verdicts = twice.verdicts(RIBEIRAO, DAY)
    assert (verdicts["C"], verdicts["E"]) == (APART, APART)
    twice.edit("admit", "C")
    assert twice.worked(RIBEIRAO, DAY)["vwa BRL/m3"] == "2530.00"  # (2480 + 2500 + 2610) / 3
    twice.put("deals", [told("E", 2620, at="11:00", status="amended")])
    assert high(twice) == "2500.00"
    twice.put("deals", [told("C", 2620, status="amended")])
    assert high(twice) == "2620.00"


def test_a_deal_that_one_source_moves_does_not_count_on_two_days(twice):
    twice.put("deals", [told("C", day=NEXT, status="amended")])
    assert (twice.verdicts(RIBEIRAO, DAY)["E"], twice.verdicts(RIBEIRAO, NEXT)["C"]) == (APART, APART)


def test_a_deal_is_a_suspected_leg_if_either_source_says_so(desk):
    desk.put("deals", [deal("A", 2480), told("C"), told("E", at="11:00", linked_to="X")])
    assert high(desk) == "2480.00"


def test_a_deal_and_a_freight_rate_of_one_id_each_keep_their_ruling(desk):
    route = "freight.road.fuels.aracatuba.paulinia"
    rates = haul("Araçatuba", "Paulínia", 160)
    desk.put("freight", [rates[0] | {"id": "1", "rate": 150}, rates[1]])
    desk.edit("exclude", "1")
    desk.put("deals", [deal("1", 2480, day="2024-03-12")])
    assert desk.verdicts(RIBEIRAO, "2024-03-12") == {"1": "used"}
    desk.edit("admit", "1", "--series", RIBEIRAO)
    assert desk.verdicts(route, "2024-03-22")["1"] == BY_EDITOR


def load_each(desk, files):
    for name, rows in files.items():
        desk.load("deals", rows, name=name)


def test_an_exclusion_outlasts_the_file_of_the_submission_that_was_named(desk):
    load_each(desk, {"first.csv": [told("C")], "second.csv": [deal("A", 2500), told("E")]})
    desk.edit("exclude", "C")
    desk.edit("withdraw", "first.csv")
    assert high(desk) == "2500.00"


def test_an_admission_outlasts_its_file_if_another_said_the_same(desk):
    late = told("C", received_at=f"{DAY} 18:00")
    load_each(desk, {"first.csv": [late], "second.csv": [deal("A", 2500), late]})
    desk.edit("admit", "C")
    desk.edit("withdraw", "first.csv")
    assert high(desk) == "2600.00"


OTHER = deal("A", 2500)
WITHOUT_THE_FILE = {
    "a cancellation, with a row that it had revived": (
        {"one.csv": [told("C")], "x.csv": [told("C", status="cancelled")], "two.csv": [told("C"), OTHER]},
        {DAY: {"C": "used", "A": "used"}},
    ),
    "a cancellation, with an unknown status that it had hidden": (
        {"x.csv": [told("C", status="cancelled")], "two.csv": [told("C", status="in dispute")]},
        {DAY: {"C": "held"}},
    ),
    "an amendment and its original, with a row that they had outdated": (
        {"x.csv": [told("C")], "y.csv": [told("C", 2510, status="amended")], "two.csv": [told("C"), OTHER]},
        {DAY: {"C": "used", "A": "used"}},
    ),
    "a second use of an id, which had taken the amendment": (
        {"one.csv": [told("C")], "x.csv": [told("C", day=NEXT)], "two.csv": [told("C", day=NEXT, status="amended")]},
        {DAY: {}, NEXT: {"C": "used"}},
    ),
    "a version that had tied two deals together": (
        {"x.csv": [told("C")], "two.csv": [told("C", 2500, status="amended"), told("E", at="11:00")]},
        {DAY: {"C": "used", "E": "used"}},
    ),
}


@pytest.mark.slow
@pytest.mark.parametrize("name", WITHOUT_THE_FILE)
def test_a_withdrawal_leaves_the_deals_as_if_the_file_had_never_come(on_each_database, name):
    desk = on_each_database()
    files, expected = WITHOUT_THE_FILE[name]
    load_each(desk, files)
    for withdrawn in sorted(files.keys() & {"x.csv", "y.csv"}):
        desk.edit("withdraw", withdrawn)
    for day, outcomes in expected.items():
        assert {key: text.partition(":")[0] for key, text in desk.verdicts(RIBEIRAO, day).items()} == outcomes


@pytest.mark.parametrize(
    ("price", "expected"),
    [(1420, "-30.00"), (-20, "-20.00"), (30, "30.00"), (700, None), (2900, None)],
    ids=["cheap outright", "negative", "small differential", "near as both", "near as neither"],
)
@pytest.mark.parametrize("has_history", [True, False])
def test_a_price_of_no_type_is_read_by_its_nearness(desk, price, expected, has_history):
    store(desk, "petrobras", [cell("2024-03-01", 1450)])
    if has_history:
        desk.put("deals", [deal("A", 0, price_type="differential", **TRUCK)])
    desk.put("deals", [deal("U", price, day=NEXT, **TRUCK)])
    is_used = desk.verdicts(SANTOS, NEXT)["U"] == "used"
    assert (desk.worked(SANTOS, NEXT)["low BRL/m3"] if is_used else None) == expected


def test_with_no_base_a_price_of_no_type_needs_a_market_to_be_near(desk):
    desk.put("deals", [deal("U", 30, **TRUCK), deal("V", 800, **TRUCK)])
    assert desk.verdicts(SANTOS, DAY)["U"].endswith("give its price type")
    desk.put("deals", [deal("A", 20, price_type="differential", **TRUCK)])
    verdicts = desk.verdicts(SANTOS, DAY)
    assert verdicts["U"] == "used"
    assert verdicts["V"].startswith("held: it cannot be normalised")  # it could be an outright price
