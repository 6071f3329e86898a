"""Gives codes to the verdicts, holds and gaps that the first two releases stored as English, and sorts to rulings.

This is the only code that reads a sentence. The wordings are those of the old rows, so they never change.
"""

import re
from collections.abc import Callable, Iterable
from decimal import Decimal
from functools import cache, lru_cache
from string import Formatter

from msgspec.structs import replace
from sqlalchemy import select

from baliza.messages import Message, Reason, Text, as_text, column_name, grouped, joined, series_name, term
from baliza.pricing.assessment import holds
from baliza.pricing.assessment.corrections import AFTER_PUBLICATION
from baliza.pricing.assessment.evidence import reasons
from baliza.pricing.assessment.evidence.scrutiny import Distance
from baliza.pricing.gaps import Gap
from baliza.pricing.model.missing import Shortfall
from baliza.pricing.model.snapshot import EXCLUDED_BY_EDITOR, Assessed
from baliza.records.acts import Ruling
from baliza.records.submissions import Deal, FreightSubmission
from baliza.store.database import Database
from baliza.store.tables import write

# The first wording that fits serves.
_STORED_AS: dict[str, Message | Reason] = {  # not shown
    # Holds
    "sign-off": holds.ROUTINE_SIGN_OFF,
    "carried": holds.RANGE_CARRIED,
    "single source": holds.ONE_SOURCE,
    "{count} held report": holds.HELD_SUBMISSIONS,
    "{count} held reports": holds.HELD_SUBMISSIONS,
    "moves over {distance} from the last published price": holds.LARGE_MOVE,
    "strays over {points} points from its usual gap to {references}": holds.STRAYS_FROM_WITNESS,
    "a second person must approve the judgement": holds.NEEDS_SECOND_PERSON,
    "waits for a file in quarantine ({kind}, gate {gate})": holds.WAITS_FOR_FILE,
    "waits for a pending price that it is built on": holds.WAITS_FOR_PRICE,
    "blocked by the price gate": holds.BLOCKED_BY_GATE,
    # Verdicts
    "arrived after publication": AFTER_PUBLICATION,
    "excluded by an editor": EXCLUDED_BY_EDITOR,
    "cancelled by its source": reasons.CANCELLED_BY_SOURCE,
    "its status is not known: give confirmed, amended or cancelled": reasons.STATUS_UNKNOWN,
    "admitted by an editor, though {reason}": reasons.ADMITTED,
    "withdrawn or moved before the reassessment": reasons.GONE_BEFORE_REASSESSMENT,
    "received after the cut-off": reasons.LATE,
    "done outside trading hours": reasons.OUTSIDE_HOURS,
    "a term contract, and the market is spot": reasons.TERM_CONTRACT,
    "it has no delivery dates": reasons.NO_DELIVERY_DATES,
    "its period is blank, and decides the price: give its delivery month, vintage or crop year": reasons.PERIOD_BLANK,
    "it is for no published period": reasons.PERIOD_NOT_PUBLISHED,
    "it is for a named month": reasons.FOR_NAMED_MONTH,
    "delivery is outside the current month": reasons.OUTSIDE_MONTH,
    "delivery is not for the whole of one month": reasons.NOT_WHOLE_MONTH,
    "delivery is outside {earliest}-{latest} days": reasons.OUTSIDE_DELIVERY_DAYS,
    "loading is outside 0-{days} days": reasons.OUTSIDE_LOADING_DAYS,
    "its basis, origin and destination fit no market": reasons.NO_MARKET,
    "the market does not take the basis {basis}": reasons.BASIS_NOT_TAKEN,
    "it has no destination, and another is nearer": reasons.ANOTHER_IS_NEARER,
    "its route is not in the routes table": reasons.ROUTE_NOT_LISTED,
    "its basis is blank, and decides the market: give the basis": reasons.BASIS_BLANK,
    "its basis does not say at which end the price applies: give a basis such as fob or dap": reasons.WHICH_END,
    "its origin is blank, and decides the market: give the origin": reasons.ORIGIN_BLANK,
    "its origin is not exact enough to decide the market: give a listed region, mill or port": reasons.ORIGIN_VAGUE,
    "its destination is blank, and decides the market: give the destination": reasons.DESTINATION_BLANK,
    "its destination is not exact enough to decide the market: give a listed terminal or port": (
        reasons.DESTINATION_VAGUE
    ),
    "its mill is not in its origin: correct one of them": reasons.MILL_NOT_IN_ORIGIN,
    "its mill is listed in two regions: give {regions} as the origin": reasons.MILL_IN_TWO_REGIONS,
    "its specification is not known: give one that the market lists, or leave it blank": reasons.SPECIFICATION_UNKNOWN,
    "the specification is not {specifications}": reasons.OTHER_SPECIFICATION,
    "it meets the standard of {period}, not of {current}": reasons.OTHER_STANDARD,
    "the law of the day calls for the {clause} credit clause": reasons.OTHER_CREDIT_CLAUSE,
    "ports is outside {low}-{high}": reasons.PORTS_OUTSIDE_LIMITS,
    "{measure} is outside {low}-{high}": reasons.OUTSIDE_LIMITS,
    "it is part of a combination cargo, and the market takes cargoes of one product": reasons.COMBINATION_CARGO,
    "below the minimum volume": reasons.BELOW_MINIMUM_VOLUME,
    "the load is under {volume} m3": reasons.BELOW_MINIMUM_LOAD,
    "its volume is above {volume}": reasons.ABOVE_MAXIMUM_VOLUME,
    "its volume is far above the market's norm": reasons.UNUSUAL_VOLUME,
    "its tax basis is not known: say with or without taxes, ICMS or PIS/COFINS": reasons.TAX_BASIS_UNKNOWN,
    "it is on another tax basis, and the rates to convert it are not known": reasons.NO_TAX_RATES,
    "it cannot be normalised without {subject}": reasons.LACKS_INPUT,
    "it could be an outright price or a differential: give its price type": reasons.NO_PRICE_TYPE,
    "its price has no type, and is near the market neither as an outright price nor as a differential": (
        reasons.NEAR_AS_NEITHER_TYPE
    ),
    "it is an outright price, which this market cannot convert": reasons.IS_OUTRIGHT,
    "it is a differential, which this market cannot convert": reasons.IS_DIFFERENTIAL,
    "it is a differential to a futures month, which this market cannot convert": reasons.IS_AGAINST_FUTURES,
    "its price is outside the market's plausible range": reasons.IMPLAUSIBLE_PRICE,
    "its price is more than {distance} from the median": reasons.FAR_FROM_MEDIAN,
    "the only two prices are more than {distance} apart": reasons.FAR_APART,
    "its rate per km is over {ratio} times from the median of its distance band": reasons.FAR_FROM_BAND,
    "the bid is above the offer": reasons.BID_ABOVE_OFFER,
    "done between related parties": reasons.RELATED_PARTIES,
    "the same deal from another source: counted once": reasons.COUNTED_ONCE,
    "the same report twice from one source": reasons.REPEATED,
    "two sides disagree on its price or volume": reasons.SIDES_DISAGREE,
    "a suspected wash trade: the same volume went back the other way": reasons.WASH_TRADE,
    "it is a suspected leg of another deal": reasons.LINKED_DEAL,
    "in the VWA only": reasons.IN_VWA_ONLY,
    "deals set the range": reasons.DEALS_SET_RANGE,
    "a better or later bid or offer set the range": reasons.BETTER_QUOTE_SET_RANGE,
    "a better bid or offer set the range": reasons.BETTER_QUOTE_SET_RANGE,
    "an editor's judgement set the range": reasons.JUDGEMENT_SET_RANGE,
    "a range needs a sound bid and offer of one day": reasons.NO_BID_AND_OFFER,
    "a range needs both a bid and an offer": reasons.NO_BID_AND_OFFER,
    "the price is zero by law": reasons.ZERO_BY_LAW,
}
_CAUSE_BY_SUBJECT: dict[str, Shortfall] = {  # not shown
    "sign-off": "pending",
    "the price gate": "blocked",
    "a file in quarantine": "quarantine",
    "the cut-off": "cut-off",
}


def _number(english: str) -> Text:
    return as_text(Decimal(english))


def _distance(english: str) -> Text:
    return Distance(Decimal(english.removesuffix("%")), is_share=english.endswith("%")).text


def _choices(english: str) -> Text:
    return reasons.either(english.split(" or "))  # not shown


def _subject(english: str) -> Text:
    return english if " " in english else series_name(english)


@lru_cache(maxsize=4096)
def _coded(english: str) -> Text:
    """Returns the message that an earlier release meant by these words, or else the words."""
    for pattern, reason in _patterns():
        if found := pattern.fullmatch(english):
            arguments = {name: _HOLES[name][1](words) for name, words in found.groupdict().items()}
            return Message(reason.code, arguments, english, is_legacy=True)
    return english


_NUMBER = r"-?\d+(?:\.\d+)?"
# Each hole's pattern, and what makes today's argument of it. An unchanged reason then equals the one made today.
_HOLES: dict[str, tuple[str, Callable[[str], Text]]] = {
    "basis": (".+", term),
    "clause": (".+", str),
    "count": (r"\d+", lambda english: grouped(int(english))),
    "current": (".+", reasons.period_text),
    "days": (_NUMBER, _number),
    "distance": (f"{_NUMBER}%?", _distance),
    "earliest": (_NUMBER, str),
    "gate": (r"\d+", str),
    "high": (_NUMBER, _number),
    "kind": (".+", term),
    "latest": (_NUMBER, str),
    "low": (_NUMBER, _number),
    "measure": (r"\S+", column_name),
    "period": (".+", reasons.period_text),
    "points": (_NUMBER, _number),
    "ratio": (_NUMBER, _number),
    "reason": (".+", _coded),
    "references": (".+", lambda english: joined(map(series_name, english.split(", ")))),
    "regions": (".+", _choices),
    "specifications": (".+", _choices),
    "subject": (".+", _subject),
    "volume": (_NUMBER, _number),
}


def _pattern_of(wording: str) -> re.Pattern[str]:
    pattern = ""
    for words, hole, _, _ in Formatter().parse(wording):
        pattern += re.escape(words)
        if hole:
            pattern += f"(?P<{hole}>{_HOLES[hole][0]})"
    return re.compile(pattern)


@cache
def _patterns() -> list[tuple[re.Pattern[str], Message | Reason]]:
    return [(_pattern_of(wording), reason) for wording, reason in _STORED_AS.items()]


def give_codes(state: Assessed) -> None:
    """Turns each reason and hold of an old row into a message, in place. It is still shown in its own English."""
    for verdict in state.verdicts:
        if verdict.reason and isinstance(verdict.reason, str):
            verdict.reason = _coded(verdict.reason)
    if state.holds:
        state.holds = tuple(_coded(hold) if isinstance(hold, str) else hold for hold in state.holds)


def with_cause(gap: Gap) -> Gap:
    """Gives an old run's gap its cause."""
    if gap.cause is not None:
        return gap
    cause = _CAUSE_BY_SUBJECT.get(str(gap.subject), "too-old" if gap.since else "not-supplied")
    names_an_input = gap.source in ("quotes", "ptax", "cbio")
    return replace(gap, cause=cause, topic=str(gap.subject) if names_an_input else "")


def give_sorts(database: Database, rulings: Iterable[Ruling]) -> None:
    """An old ruling does not say whether it is on a deal or a freight rate. The write of its submission does."""
    old = [ruling for ruling in rulings if not ruling.submission_sort]
    if not old:
        return
    of_freight = {row.id for row in database.rows(select(write.c.id).where(write.c.kind == "freight"))}
    for ruling in old:
        ruling.submission_sort = FreightSubmission.sort if ruling.submission_write_id in of_freight else Deal.sort
