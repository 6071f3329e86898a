"""Verdicts and holds that the first two releases stored as English."""

from contextlib import contextmanager
from datetime import date
from decimal import Decimal
from unittest import mock

import msgspec
import pytest
from msgspec.structs import replace

from baliza.messages import code_of, column_name, joined, series_name, term
from baliza.pricing.assessment import holds
from baliza.pricing.assessment.causes import OTHER, cause_of
from baliza.pricing.assessment.corrections import AFTER_PUBLICATION
from baliza.pricing.assessment.evidence import reasons
from baliza.pricing.assessment.rationale import rationale
from baliza.publish.language import Language
from baliza.store import runs
from baliza.store.snapshot import decode_assessed
from tests.support.desk import deal

DAY, MILLS = "2024-03-25", "ethanol.hydrous.ribeirao-preto"
FIVE_PERCENT = joined([Decimal(5), "%"], "")
DEALS = [deal("A", 2480), deal("B", 2500), deal("C", 3500), deal("D", 2500, days=(1, 30)), deal("E", 2510)]
# The words that those releases stored for these deals.
OLD_WORDS = {
    "verdict-far-from-median": "its price is more than {distance} from the median",
    "verdict-outside-delivery-days": "delivery is outside {earliest}-{latest} days",
    "verdict-after-publication": "arrived after publication",
    "verdict-lacks-input": "it cannot be normalised without {subject}",
    "hold-held-submissions": "{count} held report",
}


def old_row(*reasons_held, waits=()):
    row = {
        "series": MILLS,
        "period": "",
        "day": DAY,
        "state": "pending",
        "unit": "BRL/m3",
        "values": {"low": "2480.00", "high": "2500.00"},
        "methods": {"low": "deals", "high": "deals"},
        "flags": 0,
        "holds": waits,
        "verdicts": [["A", DAY, "deal", outcome, reason, "2480", "100"] for outcome, reason in reasons_held],
    }
    return decode_assessed(1, msgspec.json.encode(row).decode())


@contextmanager
def stored_as_english():
    """Makes runs write their assessments as the earlier releases did."""
    write_run = runs.write_run

    def english(text):
        if not text:
            return ""
        plural = "s" if holds.HELD_SUBMISSIONS.matches(text) and str(text.arguments["count"]) != "1" else ""
        return OLD_WORDS[text.code].format_map(text.arguments) + plural

    def as_old(state):
        verdicts = [replace(verdict, reason=english(verdict.reason)) for verdict in state.verdicts]
        return replace(state, verdicts=verdicts, holds=tuple(map(english, state.holds)))

    def write_old_run(*arguments, draft, **named):
        return write_run(*arguments, draft=replace(draft, assessed=list(map(as_old, draft.assessed))), **named)

    with mock.patch.object(runs, "write_run", write_old_run):
        yield


def stored(desk):
    day = date.fromisoformat(DAY)
    return desk.workspace.snapshot(day, day).assessed("motor-fuels", day)[MILLS, ""]


@pytest.mark.parametrize(
    ("english", "today"),
    [
        ("a range needs both a bid and an offer", reasons.NO_BID_AND_OFFER),
        ("a better bid or offer set the range", reasons.BETTER_QUOTE_SET_RANGE),
        ("delivery is outside 1-15 days", reasons.OUTSIDE_DELIVERY_DAYS(earliest=1, latest=15)),
        ("ports is outside 1-2", reasons.PORTS_OUTSIDE_LIMITS(low=Decimal(1), high=Decimal(2))),
        (
            "ffa is outside 0-3.5",
            reasons.OUTSIDE_LIMITS(measure=column_name("ffa"), low=Decimal(0), high=Decimal("3.5")),
        ),
        ("the market does not take the basis rail", reasons.BASIS_NOT_TAKEN(basis=term("rail"))),
        (
            "the specification is not s10 or s500",
            reasons.OTHER_SPECIFICATION(specifications=reasons.either(["s10", "s500"])),
        ),
        (
            "admitted by an editor, though its price is more than 5% from the median",
            reasons.ADMITTED(reason=reasons.FAR_FROM_MEDIAN(distance=FIVE_PERCENT)),
        ),
    ],
)
def test_an_old_reason_equals_todays_and_is_shown_in_its_own_english(english, today):
    (verdict,) = old_row(("excluded", english)).verdicts
    assert verdict.reason == today
    assert Language("pt").render(verdict.reason) == english


def test_old_holds_equal_todays_and_name_their_gates():
    state = old_row(
        waits=[
            "sign-off",
            "2 held reports",
            "moves over 5% from the last published price",
            "strays over 3 points from its usual gap to ref.a, ref.b",
            "waits for a file in quarantine (deals, gate 12)",
        ]
    )
    assert state.holds == (
        holds.ROUTINE_SIGN_OFF(),
        holds.HELD_SUBMISSIONS(count=2),
        holds.LARGE_MOVE(distance=FIVE_PERCENT),
        holds.STRAYS_FROM_WITNESS(points=Decimal(3), references=joined([series_name("ref.a"), series_name("ref.b")])),
        holds.WAITS_FOR_FILE(kind=term("deals"), gate=12),
    )
    assert [gate for gate in map(holds.gate_of, state.holds) if gate] == [12]


def test_an_old_row_keeps_its_rationale_and_what_an_editor_may_admit():
    state = old_row(
        ("used", "admitted by an editor, though received after the cut-off"),
        ("excluded", "excluded by an editor"),
        ("excluded", "ports is outside 1-2"),
    )
    assert [verdict.can_be_admitted for verdict in state.verdicts] == [False, True, False]
    assert [Language("pt").render(sentence) for sentence in rationale(state)[1:3]] == [
        "Admitido por um editor: 1.",
        "Relatos excluídos: 2 (decisão de um editor: 1; outro tipo de carga: 1).",
    ]


def test_words_that_no_release_wrote_stay_as_they_are():
    (verdict,) = old_row(("held", "ffa is outside {any}-thing")).verdicts
    assert (verdict.reason, cause_of(verdict.reason)) == ("ffa is outside {any}-thing", OTHER)


def test_an_old_pending_price_is_not_written_again_and_can_be_approved(desk):
    desk.environ["BALIZA_SIGN_OFF"] = "exceptions"
    desk.put("deals", DEALS)
    with stored_as_english():
        desk.run("motor-fuels", DAY)
    before = stored(desk)
    assert [hold.is_legacy for hold in before.holds] == [True]
    desk.run("motor-fuels", DAY)
    assert stored(desk).write_id == before.write_id
    desk.edit("approve", MILLS, "--from", DAY, "--to", DAY)
    assert desk.prices(MILLS, DAY)["high BRL/m3"] == "2510.00"


def test_an_old_latecomer_stays_out_of_a_reassessment(desk):
    desk.put("deals", DEALS)
    with stored_as_english():
        desk.run("motor-fuels", DAY)
        desk.put("deals", [deal("late", 2400)])
        desk.run("motor-fuels", DAY)
    late = stored(desk).verdicts[-1].reason
    assert (code_of(late), late.is_legacy) == (AFTER_PUBLICATION.code, True)
    desk("verify")
    desk.edit("exclude", "A")
    desk.edit("correct", MILLS, DAY, "--reassess", "--cause", "clerical")
    assert desk.prices(MILLS, DAY)["low BRL/m3"] == "2500.00"
    desk("verify")
