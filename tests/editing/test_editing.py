from datetime import date, datetime
from decimal import Decimal

import pytest

from baliza import clock
from baliza.editing import acts
from baliza.editing.corrections import correcting
from baliza.editing.store_acts import Signature
from baliza.errors import ConflictError
from baliza.store import prices
from tests.support.desk import deal, haul, ptax

pytestmark = pytest.mark.slow
DAY, NEXT, FRIDAY = "2024-03-25", "2024-03-26", "2024-03-28"
RIBEIRAO, SAO_PAULO = "ethanol.hydrous.ribeirao-preto", "ethanol.hydrous.sao-paulo"


def ends(desk, series=RIBEIRAO, day=DAY, *options, column="value"):
    found = desk.prices(series, day, *options, column=column)
    return tuple(found[f"{field} BRL/m3"] for field in ("low", "high", "vwa")) if found else None


def pending(desk, series=RIBEIRAO):
    return {row["date"]: row for row in desk.rows("pending", series)}


@pytest.fixture
def held(new_desk):
    """Three deals and an outlier, under the default sign-off."""
    desk = new_desk(BALIZA_SIGN_OFF="exceptions")
    desk.put("ptax", ptax({DAY: "5.0000"}))
    desk.put("deals", [deal("A", 2480), deal("B", 2500), deal("C", 2520), deal("X", 2900)])
    desk.run("motor-fuels", DAY, NEXT)
    return desk


def test_a_held_price_is_pending_and_what_is_built_on_it_waits(held):
    assert held.prices(RIBEIRAO, DAY) == {}
    assert (pending(held)[DAY]["high"], pending(held)[DAY]["why"]) == ("2520.00", "1 held report")
    assert pending(held)[NEXT]["why"] == "carried; waits for a pending price that it is built on"
    held.edit("approve", RIBEIRAO, "--from", NEXT)
    assert ends(held, day=NEXT) is None
    held.edit("approve", RIBEIRAO, "--from", DAY)
    assert ends(held) == ends(held, day=NEXT) == ("2480.00", "2520.00", "2500.00")
    assert held.prices(RIBEIRAO, DAY)["vwa USD/m3"] == "500.000"
    assert "replay exactly" in held("verify")


@pytest.mark.parametrize(
    ("act", "expected"), [("admit", ("2480.00", "2900.00", "2600.00")), ("exclude", ("2480.00", "2520.00", "2500.00"))]
)
def test_a_ruling_settles_the_price_and_is_audited(held, act, expected):
    held.edit(act, "X")
    assert ends(held) == expected
    (row,) = held.rows("audit")
    assert (row["author"], row["act"], row["reason"]) == ("editor-1", act, "checked with both sides")
    assert datetime.fromisoformat(row["at"]) <= clock.now()


def test_a_pending_price_follows_new_reports_and_an_approval_holds_only_for_what_was_seen(held):
    workspace = held.workspace
    (state,) = prices.pending(workspace.database, last=date(2024, 3, 25), pattern=RIBEIRAO)
    held.put("deals", [deal("D", 2540)])
    acts.approve(workspace, {acts.key_of(state): state.seen}, Signature("editor-1", "looks right"))
    assert (ends(held), pending(held)[DAY]["high"]) == (None, "2540.00")
    with pytest.raises(ConflictError, match=r"has moved to low=2480\.00 high=2540\.00"):
        acts.approve(workspace, {acts.key_of(state): state.seen}, Signature("editor-2", "same page"))


def test_two_editors_never_overwrite_each_other(held):
    seen = held.workspace.database.latest_write()
    acts.rule(held.workspace, "X", False, Signature("editor-1", "a typo", seen))
    with pytest.raises(ConflictError, match="editor-1 has just decided this"):
        acts.rule(held.workspace, "X", True, Signature("editor-2", "confirmed", seen))
    seen = held.workspace.database.latest_write()

    def correct(editor, **values):
        request = correcting.Request(series=RIBEIRAO, day=date(2024, 3, 25), category="clerical", values=values)
        correcting.make(held.workspace, request, Signature(editor, "typo", seen))

    correct("editor-1", low=Decimal(2470))
    with pytest.raises(ConflictError, match="has just changed"):
        correct("editor-2", high=Decimal(2530))
    assert ends(held) == ("2470.00", "2520.00", "2500.00")


def test_a_judgement_replaces_a_carried_range_and_not_a_published_one(held):
    held.edit("judge", RIBEIRAO, NEXT, "--low", 2490, "--high", "2510,5")
    assert ends(held, day=NEXT) == ("2490.00", "2510.50", "2500.25")
    assert "only by a correction" in held.refuses(
        "judge", RIBEIRAO, NEXT, "--low", 2400, "--high", 2410, "--reason", "x"
    )
    assert "judgement by editor-1: checked with both sides" in held("explain", RIBEIRAO, NEXT)


def test_sign_off_all_holds_everything_and_a_range_is_approved_at_once(new_desk):
    desk = new_desk(BALIZA_SIGN_OFF="all")
    desk.put("deals", [deal("A", 2480), deal("B", 2500)])
    desk.run("motor-fuels", DAY, FRIDAY)
    assert desk.rows("prices") == []
    desk.edit("approve", "--from", DAY, "--to", FRIDAY)
    assert (desk.rows("pending"), desk.prices("ethanol.hydrous.center-south.ex-tax", FRIDAY)) == (
        [],
        {"value BRL/m3": "2060.30"},
    )


@pytest.fixture
def week(desk):
    desk.put("ptax", ptax({DAY: "5.0000"}))
    desk.put("freight", haul("Ribeirão Preto", "Paulínia", 70) + haul("Araçatuba", "Paulínia", 160))
    desk.put("deals", [deal("A", 2480), deal("B", 2410, origin="Araçatuba")])
    desk.run("motor-fuels", "2024-03-22", FRIDAY)
    return desk


def test_information_after_publication_changes_no_assessed_price(week):
    before = week.rows("prices")
    week.load("deals", [deal("late", 2450), deal("A", 2485)])
    week.load("freight", haul("Araçatuba", "Paulínia", 100, name="late"))
    week.edit("exclude", "B")
    week.run("motor-fuels", "2024-03-22", FRIDAY)
    assert week.rows("prices") == before
    assert "late: deal, 2024-03-25, price 2450, volume 100: arrived after publication" in week("explain", RIBEIRAO, DAY)


def test_a_correction_flows_to_all_built_on_it_without_letting_late_deals_in(week):
    week.put("deals", [deal("late", 2600)])
    moment = clock.now().isoformat()
    week.edit(
        "correct",
        "freight.road.fuels.aracatuba.paulinia",
        "2024-03-22",
        "--set",
        "vwa=170",
        "--cause",
        "clerical",
        "--confirm",
    )
    assert ends(week, SAO_PAULO) == ends(week, SAO_PAULO, FRIDAY) == ("2480.00", "2510.00", "2495.00")
    assert ends(week, SAO_PAULO, column="status") == ("new", "corrected", "corrected")
    assert week.prices(SAO_PAULO, DAY, column="status")["high USD/m3"] == "restated"
    assert week.prices("ethanol.hydrous.center-south.ex-tax", FRIDAY) == {"value BRL/m3": "2064.70"}
    assert ends(week, SAO_PAULO, DAY, "--as-of", moment) == ("2480.00", "2500.00", "2490.00")
    assert "published nothing new" in week.run("motor-fuels", "2024-03-22", FRIDAY)
    assert "replay exactly" in week("verify")
    assert "THE REPLAY DIFFERS" not in week("explain", SAO_PAULO, FRIDAY)


def test_a_corrected_range_moves_its_midpoint_and_the_days_that_carry_it(week):
    week.edit("correct", RIBEIRAO, DAY, "--set", "high=2490", "--cause", "calculation")
    assert ends(week) == ends(week, day=FRIDAY) == ("2480.00", "2490.00", "2485.00")
    week.edit("correct", RIBEIRAO, DAY, "--set", "high=2480", "--cause", "clerical")
    assert ends(week, day=FRIDAY) == ("2480.00",) * 3


def test_a_corrected_exchange_rate_flows_to_another_report(week):
    week.run("gas-power", DAY)
    week.edit("correct", "fx.usd-brl", DAY, "--set", "value=4", "--cause", "clerical", "--confirm")
    assert [week.prices(RIBEIRAO, day)["low USD/m3"] for day in (DAY, NEXT)] == ["620.000", "620.000"]


def test_an_old_submitters_error_needs_an_override_and_can_be_reassessed(week):
    week.put("deals", [deal("A", 2470), deal("late", 2300)])
    correction = ("correct", RIBEIRAO, DAY, "--reassess", "--cause", "submitter", "--reason", "the broker mistyped it")
    assert "over 30 days old is refused" in week.refuses(*correction)
    week.override("constants: {correction.refusal-days: {values: {2000-01-01: 30000}}}")
    assert "needs the editor's decision" in week.refuses(*correction)
    week(*correction, "--material")
    assert ends(week) == ("2470.00",) * 3


@pytest.mark.parametrize(
    ("setting", "says"),
    [
        ("low=2600", "above the high"),
        ("mid=1", "no field 'mid'"),
        ("low=2479.999", "2 decimals"),
        ("low=24", "plausible range"),
        ("low=2480", "already has"),
    ],
)
def test_a_wrong_correction_is_refused(week, setting, says):
    assert says in week.refuses("correct", RIBEIRAO, DAY, "--set", setting, "--cause", "clerical", "--reason", "x")
