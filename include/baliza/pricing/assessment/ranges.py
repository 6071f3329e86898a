"""Low, high and VWA from the submissions that passed."""

from collections.abc import Callable
from datetime import date

from baliza.catalog.entries import Market
from baliza.exact import ZERO, rounded
from baliza.messages import Reason, message
from baliza.pricing.assessment.assessor import MIDPOINT
from baliza.pricing.assessment.evidence import reasons
from baliza.pricing.assessment.evidence.scrutiny import Scrutiny
from baliza.pricing.assessment.evidence.verdicts import (
    VOLUME_PLACES,
    Assessment,
    Evidence,
    total_volume,
    volume_weighted,
)
from baliza.pricing.model.calculator import Context
from baliza.pricing.model.figures import Figure, derived
from baliza.records.acts import Judgement

Carry = Callable[[str, date], tuple[Figure, Figure] | None]  # a period's last low and high
_JUDGEMENT = message("formula-judgement", "an editor's judgement")
_HIGHEST_BID = message("formula-highest-bid", "the highest bid, {bid}", bid="{0}")
_LOWEST_OFFER = message("formula-lowest-offer", "the lowest offer, {offer}", offer="{0}")
_TO_THE_TICK = Reason("formula-to-the-tick", "{formula}, to the nearest {tick}")
_PASSED_OVER = {  # by the method that set the range
    "deals": reasons.DEALS_SET_RANGE,
    "bid-offer": reasons.BETTER_QUOTE_SET_RANGE,
    "judgement": reasons.JUDGEMENT_SET_RANGE,
}


def judgement_for(context: Context, series: str, period: str, day: date) -> Judgement | None:
    found = [
        each for each in context.snapshot.on(Judgement, "", day) if each.series == series and each.period == period
    ]
    return found[0] if found else None


def set_judgement(assessment: Assessment, judgement: Judgement, unit: str) -> None:
    for field, value in (("low", judgement.low), ("high", judgement.high)):
        figure = Figure(assessment.series, value, unit=unit, day=judgement.day, formula=_JUDGEMENT, facts=(judgement,))
        assessment.set(field, figure, "judgement")


def _best_bid_and_offer(assessment: Assessment, sized: list[Evidence], unit: str, day: date) -> list[Evidence]:
    """Sets the range between the best bid and offer, and returns the evidence that set it."""
    bids, offers = ([piece for piece in sized if piece.type == side] for side in ("bid", "offer"))
    if not (bids and offers):
        return []
    bid = max((piece.price for piece in bids), key=lambda figure: figure.value)
    offer = min((piece.price for piece in offers), key=lambda figure: figure.value)
    ends = [(_HIGHEST_BID, bid), (_LOWEST_OFFER, offer)]
    if bid.value > offer.value:
        ends.reverse()
    for field, (formula, figure) in zip(("low", "high"), ends, strict=True):
        assessment.set(
            field,
            derived(assessment.series, figure.value, unit=unit, day=day, formula=formula, terms=[figure]),
            "bid-offer",
        )
    best_bids = [piece for piece in bids if piece.price.value == bid.value]
    return best_bids + [piece for piece in offers if piece.price.value == offer.value]


def set_prices(
    context: Context,
    market: Market,
    assessment: Assessment,
    *,
    judgement: Judgement | None,
    unit: str,
    day: date,
    scrutiny: Scrutiny,
    carry: Carry,
) -> None:
    """Set the range from a judgement, deals, bids and offers or the last range, and then the VWA."""
    passed = [piece for piece in assessment.evidence if piece.outcome == "used"]
    sized = [piece for piece in passed if piece.is_large_enough(market.min_volume)]
    deals = [piece for piece in passed if piece.type == "deal"]
    used: list[Evidence] = []
    if judgement is None or judgement.fallback_only:
        if used := [piece for piece in sized if piece.type == "deal"]:
            assessment.set_range(used, unit, day, "deals")
        elif sized:
            used = _best_bid_and_offer(assessment, scrutiny.sound_quotes(sized), unit, day)
            passed = [piece for piece in passed if piece.outcome == "used"]
    if not used and judgement:
        set_judgement(assessment, judgement, unit)
    elif not used and (last := carry(assessment.period, day)):
        low, high = last
        assessment.set("low", low, "carried")
        assessment.set("high", high, "carried")
    if market.tick:
        for figure in assessment.figures.values():
            figure.value = rounded(figure.value / market.tick, 0) * market.tick
            figure.formula = _TO_THE_TICK(formula=figure.formula, tick=market.tick)
    if market.vwa_volume is not None:
        if deals and rounded(total_volume(deals), VOLUME_PLACES) >= market.vwa_volume:
            assessment.set("vwa", volume_weighted(assessment.series, deals, unit, day), "deals")
            for piece in _apart_from(deals, used):
                piece.reason = piece.reason or reasons.IN_VWA_ONLY
                used.append(piece)
        elif assessment.figures:
            assessment.set("vwa", Figure(assessment.series, ZERO, unit=unit, day=day), MIDPOINT)
    if len(used) < len(passed):
        _explain_unused(_apart_from(passed, used), market, assessment)
    assessment.flag_if_single_source(context, used, day)


def _apart_from(evidence: list[Evidence], others: list[Evidence]) -> list[Evidence]:
    left_out = set(others)
    return [piece for piece in evidence if piece not in left_out]


def _explain_unused(evidence: list[Evidence], market: Market, assessment: Assessment) -> None:
    """Excludes the evidence that passed every test but set no price, and gives the reason."""
    low = assessment.figures.get("low")
    reason = _PASSED_OVER.get(low.method if low else "", reasons.NO_BID_AND_OFFER)
    for piece in evidence:
        piece.exclude(reason if piece.is_large_enough(market.min_volume) else reasons.BELOW_MINIMUM_VOLUME)
