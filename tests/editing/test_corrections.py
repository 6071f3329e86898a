"""Corrections are previewed, gated and confirmed, and reach every price that they should."""

from datetime import date

import pytest

from baliza.calendars.days import days_between
from baliza.errors import NotFoundError
from baliza.queries.audit import SORTS
from baliza.queries.explain import explain
from baliza.records.acts import Act
from tests.support.desk import deal, haul, ptax, quotes

pytestmark = pytest.mark.slow
DAY, NEXT, THURSDAY = "2024-03-25", "2024-03-26", "2024-03-28"
RIBEIRAO, SAO_PAULO = "ethanol.hydrous.ribeirao-preto", "ethanol.hydrous.sao-paulo"
ROUTE = "freight.road.fuels.aracatuba.paulinia"
SECOND_PERSON = "constants: {rule.second-person: {values: {1900-01-01: 1}}}"


def ends(desk, series=RIBEIRAO, day=DAY, column="value"):
    found = desk.prices(series, day, column=column)
    return tuple(found[f"{field} BRL/m3"] for field in ("low", "high", "vwa")) if found else None


def correction(*options, series=RIBEIRAO, day=DAY):
    return ("correct", series, day, *options, "--cause", "clerical", "--reason", "checked", "--by", "editor-1")


@pytest.fixture
def week(desk):
    desk.put("ptax", ptax({DAY: "5.0000"}))
    desk.put("freight", haul("Ribeirão Preto", "Paulínia", 70) + haul("Araçatuba", "Paulínia", 160))
    desk.put("deals", [deal("A", 2480), deal("B", 2400), deal("C", 2410, origin="Araçatuba")])
    desk.run("motor-fuels", "2024-03-22", THURSDAY)
    return desk


def test_a_dry_run_lists_just_what_the_correction_then_moves(week):
    before = week.rows("prices")
    shown = week(*correction("--set", "high=2800", "--dry-run"))
    assert "moves over 10%, from 2480.00 to 2800.00" in shown
    assert "needs confirming" in week.refuses(*correction("--set", "high=2800"))
    assert "outside its range" in week.refuses(*correction("--set", "vwa=2490"))
    assert (week.rows("prices"), week.rows("audit")) == (before, [])
    week(*correction("--set", "high=2800", "--confirm"))
    moved = {(row["date"], row["series"], row["value"]) for row in week.rows("prices") if row not in before}
    listed = [line.split() for line in shown.splitlines() if line.startswith("2024")]
    assert {(cells[0], cells[1], cells[-2]) for cells in listed} == moved
    assert (THURSDAY, RIBEIRAO, "560.000") in moved


def test_a_correction_that_the_gate_would_block_is_not_saved(week):
    week.override(f"bounds: {{{RIBEIRAO}: {{USD/m3: [100, 500]}}}}")
    week.run("motor-fuels", DAY)
    assert "price gate would block" in week.refuses(*correction("--set", "high=2600", "--confirm"))
    assert week.rows("audit") == []


def test_a_reassessment_reaches_sister_markets_and_follows_a_later_correction_of_freight(week):
    assert "changes nothing" in week.refuses(*correction("--reassess"))
    assert "already published" in week.edit("exclude", "B")
    week(*correction("--reassess"))
    assert ends(week) == ends(week, day=THURSDAY) == ("2480.00",) * 3
    assert ends(week, column="flags") == ("single-source",) * 3
    assert ends(week, SAO_PAULO) == ("2480.00", "2500.00", "2490.00")
    assert "excluded by an editor" in week("explain", SAO_PAULO, DAY)
    week(*correction("--set", "vwa=170", "--confirm", series=ROUTE, day="2024-03-22"))
    assert ends(week, SAO_PAULO) == ("2480.00", "2510.00", "2495.00")
    assert "published nothing new" in week.run("motor-fuels", "2024-03-22", THURSDAY)
    assert "replay exactly" in week("verify")


def test_a_price_with_no_report_left_is_withdrawn_with_the_days_that_carry_it(week):
    week.edit("exclude", "A")
    week.edit("exclude", "B")
    week(*correction("--reassess"))
    assert week.rows("prices", RIBEIRAO) == []
    assert ends(week, SAO_PAULO) == ("2500.00",) * 3
    assert "published nothing new" in week.run("motor-fuels", THURSDAY)
    week.edit("admit", "A")
    week(*correction("--reassess", "--confirm"))
    assert ends(week) == ends(week, day=THURSDAY) == ("2480.00",) * 3
    assert "replay exactly" in week("verify")


def test_an_editor_withdraws_a_price_and_can_bring_it_back(week):
    week(*correction("--withdraw"))
    assert week.rows("prices", RIBEIRAO) == []
    assert "already withdrawn" in week.refuses(*correction("--withdraw"))
    assert "published nothing new" in week.run("motor-fuels", DAY, THURSDAY)
    week(*correction("--set", "low=2410"))
    assert ends(week) == ("2410.00", "2480.00", "2440.00")
    assert week.prices(RIBEIRAO, NEXT)["low USD/m3"] == "482.000"
    week(*correction("--withdraw"))
    assert week.rows("prices", RIBEIRAO) == []
    assert [row["act"] for row in week.rows("audit", "--by", "Editor-1", "--act", "retraction")] == ["retraction"] * 2
    assert "replay exactly" in week("verify")


def test_a_correction_waits_for_a_second_person(week):
    week.override(SECOND_PERSON)
    assert "Nothing moves until" in week(*correction("--set", "low=2390"))
    (proposal,) = week.rows("proposals")
    assert ends(week)[0] == "2400.00"
    assert "another person" in week.refuses("second", proposal["number"], "--by", "EDITOR-1", "--reason", "me again")
    week("second", proposal["number"], "--by", "editor-2", "--reason", "agreed")
    assert ends(week)[0] == "2390.00"
    assert "seconded by editor-2" in week("audit", "--act", "correction")
    week(*correction("--withdraw"))
    (proposal,) = week.rows("proposals")
    week.edit("decline", proposal["number"])
    assert "is open" in week.refuses("second", proposal["number"], "--by", "editor-2", "--reason", "too late")
    assert ends(week)[0] == "2390.00"


CHANGES = {
    "amendment": lambda desk: desk.put("deals", [deal("A", 2510, status="amended")]),
    "ruling": lambda desk: desk.edit("exclude", "A"),
    "cancellation": lambda desk: desk.put("deals", [deal("B", 2400, status="cancelled")]),
}


@pytest.mark.parametrize("change", CHANGES)
@pytest.mark.parametrize("how", ["--reassess", "--set=high=2560"])
def test_a_proposal_lapses_when_its_reports_change(week, how, change):
    week.override(SECOND_PERSON)
    week.put("deals", [deal("A", 2560, status="amended")])
    week(*correction(how))
    week.put("deals", [deal("later", 2490), deal("other", 2490, day=NEXT)])
    (proposal,) = week.rows("proposals")
    CHANGES[change](week)
    assert "has lapsed" in week.refuses("second", proposal["number"], "--by", "editor-2", "--reason", "agreed")
    assert week.rows("proposals") == []
    assert "has lapsed" in week.attempt("proposals").err
    assert ends(week)[1] == "2480.00"


def test_a_proposal_lapses_when_a_price_that_it_rests_on_is_corrected(week):
    week.override(SECOND_PERSON)
    week.put("deals", [deal("B", 2390, status="amended")])
    week(*correction("--reassess", series=SAO_PAULO))
    (proposal,) = week.rows("proposals")
    week.override("")
    week(*correction("--set", "vwa=165", "--confirm", series=ROUTE, day="2024-03-22"))
    assert "has lapsed" in week.refuses("second", proposal["number"], "--by", "editor-2", "--reason", "agreed")


def test_whoever_loaded_or_released_a_judgement_is_no_second_person(desk):
    desk.override(SECOND_PERSON)
    judged = {"date": DAY, "series": RIBEIRAO, "low": 2400, "high": 2420, "author": "editor-0", "reason": "no deals"}
    desk.refuses("load", "judgements", desk.file([judged, judged | {"date": "2027-03-25"}]), "--by", "editor-1")
    desk("release", 1, "--by", "editor-2", "--reason", "it is so")
    desk.attempt("run", "motor-fuels", "--from", DAY, "--offline")
    for editor, is_second in (("editor-0", False), ("editor-1", False), ("editor-2", False), ("editor-3", True)):
        said = desk.attempt("approve", RIBEIRAO, "--from", DAY, "--by", editor, "--reason", "agreed").out
        assert ("a second person must approve" not in said) == is_second


def test_a_judgement_waits_for_a_second_person_under_any_setting(desk):
    desk.run("motor-fuels", DAY)
    desk.override(SECOND_PERSON)
    assert "a second person must approve" in desk.edit("judge", RIBEIRAO, DAY, "--low", 2400, "--high", 2420)
    assert "still pending" in desk.edit("approve", RIBEIRAO, "--from", DAY)
    desk("approve", RIBEIRAO, "--from", DAY, "--by", "editor-2", "--reason", "agreed")
    assert ends(desk) == ("2400.00", "2420.00", "2410.00")


def test_an_act_that_changes_nothing_says_why(new_desk):
    desk = new_desk(BALIZA_SIGN_OFF="all")
    desk.put("deals", [deal("A", 2480), deal("C", 2410, origin="Araçatuba")])
    assert "No assessment has read C yet" in desk.edit("admit", "C")
    assert "No run has assessed" in desk.edit("judge", RIBEIRAO, NEXT, "--low", 2400, "--high", 2420)
    desk.run("motor-fuels", DAY)
    assert f"C still does not count in {SAO_PAULO} of {DAY}: it cannot be normalised" in desk.edit("admit", "C")
    judged = desk.edit("judge", RIBEIRAO, DAY, "--low", 2400, "--high", 2420, "--fallback-only")
    assert "The judgement does not set" in judged


def test_an_id_that_names_two_deals_is_refused_with_both(desk):
    desk.load("deals", [deal("7", 2480)])
    desk.load("deals", [deal("7", 2490, day=NEXT)])
    refusal = desk.refuses("exclude", "7", "--reason", "x")
    assert f"7#1: hydrous, {DAY}" in refusal
    assert f"7#2: hydrous, {NEXT}" in refusal
    desk.edit("exclude", "7#1")
    desk.run("motor-fuels", DAY, NEXT)
    assert (ends(desk), ends(desk, day=NEXT)) == (None, ("2490.00",) * 3)


def test_the_audit_trail_has_every_sort_of_act():
    def stored_sorts(base):
        for each in base.__subclasses__():
            if "sort" in vars(each):
                yield each
            yield from stored_sorts(each)

    assert set(stored_sorts(Act)) == set(SORTS)


def test_a_viewer_s_explanation_has_no_contract_name_or_term(desk):
    contract = {"contract": "secret-deal", "network": "tag", "start": "2024-01-01", "end": "2024-12-31"}
    desk.put(
        "contracts",
        [contract | {"brent_pct": "11.87", "henry_hub_pct": 0, "constant_usd_mmbtu": 0, "indexed_brl_m3": 0}],
    )
    days = [str(day) for day in days_between(date(2023, 10, 1), date(2024, 3, 25)) if day.weekday() < 5]
    desk.put("ptax", ptax(dict.fromkeys(days, "5.0000")))
    desk.put("quotes", [row for day in days for row in quotes(day, {"crude.dated-brent": 86})])
    desk.run("gas-power", DAY)
    asked = (desk.workspace, "gas.network.tag", date.fromisoformat(DAY))
    for secret in ("secret-deal", "11.87"):
        assert secret in str(explain(*asked))
        assert secret not in str(explain(*asked, for_editors=False))
    files = list((desk.home / "output").rglob("*.csv"))
    assert any("secret-deal" in row["series"] for row in desk.rows("prices"))
    assert files
    assert not any("secret-deal" in path.read_text() for path in files)
    with pytest.raises(NotFoundError, match="editors only"):
        explain(desk.workspace, "gas.billed.contract.secret-deal", date.fromisoformat(DAY), for_editors=False)


def test_an_explanation_has_the_rationale_in_both_languages(week):
    (rationale,) = explain(week.workspace, RIBEIRAO, date.fromisoformat(DAY), for_editors=False).rationale
    assert "200 m3" in " ".join(rationale.en)
    assert rationale.pt != rationale.en
    assert rationale.pt[0] in week("explain", RIBEIRAO, DAY, "--language", "pt")
