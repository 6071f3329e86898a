"""Says how an assessment was reached, from what is stored with it. It names no party and no source."""

from collections import Counter
from collections.abc import Sequence

from baliza.catalog.model import Catalog
from baliza.exact import ZERO, trimmed
from baliza.messages import CountedReason, Reason, Text, Value, counted_message, grouped, joined, message, term
from baliza.pricing.assessment.causes import cause_of
from baliza.pricing.assessment.evidence.reasons import ADMITTED
from baliza.pricing.model.corrections import Corrections
from baliza.pricing.model.figures import SINGLE_SOURCE
from baliza.pricing.model.snapshot import Assessed, Verdict
from baliza.records.acts import Correction

_NO_DEAL = message("rationale-no-deal", "No deal was used.")
_NO_RATE = message("rationale-no-rate", "No report on this route was used.")
_QUOTES = CountedReason("rationale-quotes", "Bid or offer used: {count}.", "Bids and offers used: {count}.")
_ADMITTED = CountedReason("rationale-admitted", "Admitted by an editor: {count}.", "Admitted by an editor: {count}.")
_LEFT_OUT = {
    "excluded": CountedReason(
        "rationale-excluded", "Report excluded: {count} ({causes}).", "Reports excluded: {count} ({causes})."
    ),
    "held": CountedReason("rationale-held", "Report held: {count} ({causes}).", "Reports held: {count} ({causes})."),
}
# By the method that set the range, or the VWA:
_RANGE = {
    "deals": message("rationale-range-by-deals", "The lowest and highest deals set the range."),
    "reports": message("rationale-range-by-rates", "The lowest and highest rates set the range."),
    "bid-offer": message("rationale-range-by-quotes", "No deal could set the range, so the best bid and offer did."),
    "judgement": message("rationale-range-by-judgement", "An editor's judgement set the range."),
    "carried": message("rationale-range-carried", "Nothing could set the range, so the last one was carried."),
    "distance": message(
        "rationale-range-by-distance", "The range is the distance times the mean rate per km of like routes."
    ),
    "law": message("rationale-zero-by-law", "The price is zero by law."),
    "": message("rationale-no-range", "No range could be set."),
}
_WEIGHTED = message("rationale-vwa-weighted", "The VWA is the volume-weighted mean of the reports used.")
_VWA = {
    "deals": _WEIGHTED,
    "reports": _WEIGHTED,
    "midpoint": message(
        "rationale-vwa-midpoint", "Too little volume was reported for a VWA, so it is the mean of low and high."
    ),
    "distance": message(
        "rationale-vwa-by-distance",
        "Volume or sources were too few for a VWA, so it is the distance times the mean rate per km of like routes.",
    ),
}
_ONE_SOURCE = message("rationale-one-source", "One source sent most of the reports used.")
_SET_BY_HAND = Reason("rationale-set-by-hand", "An editor corrected the {field} by hand (cause: {cause}).")
_STANDS_AS_ASSESSED = Reason("rationale-stands-as-assessed", "The {field} stands as it was assessed.")
_REASSESSED = Reason("rationale-reassessed", "It was assessed again in a correction (cause: {cause}).")
_WITHDRAWN = message("rationale-withdrawn", "An editor withdrew the price.")


def volume_unit_of(catalog: Catalog, series: str) -> str:
    """Returns the unit of an assessed series' volumes. A series that is not a market is road freight, in m3."""
    market = catalog.data.markets.get(series)
    return catalog.data.products[market.product].volume_unit if market else "m3"


def _done(verdicts: Sequence[Verdict], volume_unit: str, is_freight: bool) -> Text:
    """Counts the deals or freight rates that were used, and adds up their volumes."""
    if not verdicts:
        return _NO_RATE if is_freight else _NO_DEAL
    total = trimmed(sum((verdict.volume or ZERO for verdict in verdicts), ZERO))
    volume = joined([Value("count", f"{total:,f}"), volume_unit], " ")
    if is_freight:
        return counted_message(
            "rationale-rates",
            "Freight report used: {count}, for {volume}.",
            "Freight reports used: {count}, for {volume} in all.",
            count=len(verdicts),
            volume=volume,
        )
    return counted_message(
        "rationale-deals",
        "Deal used: {count}, for {volume}.",
        "Deals used: {count}, for {volume} in all.",
        count=len(verdicts),
        volume=volume,
    )


def _used(state: Assessed, volume_unit: str) -> list[Text]:
    used = [verdict for verdict in state.verdicts if verdict.outcome == "used"]
    done = [verdict for verdict in used if verdict.type in ("deal", "freight")]
    is_freight = "distance" in state.methods.values() or any(each.type == "freight" for each in state.verdicts)
    sentences = [_done(done, volume_unit, is_freight)]
    if quotes := len(used) - len(done):
        sentences.append(_QUOTES(count=quotes))
    if admitted := sum(ADMITTED.matches(verdict.reason) for verdict in used):
        sentences.append(_ADMITTED(count=admitted))
    return sentences


def _causes(verdicts: Sequence[Verdict]) -> Text:
    counts = Counter(cause_of(verdict.reason) for verdict in verdicts)
    return joined((joined([cause, grouped(count)], ": ") for cause, count in counts.most_common()), "; ")


def _how_set(state: Assessed, by_hand: Sequence[Correction]) -> list[Text]:
    """Says what set the range and the VWA, as they now stand."""
    typed = {act.field: act for act in by_hand if act.unit == state.unit and act.field in state.values}
    sentences: list[Text] = [
        _SET_BY_HAND(field=term(name), cause=term(typed[name].category)) for name in state.values if name in typed
    ]
    other_ends = [end for end in ("low", "high") if end not in typed]
    if len(other_ends) == 1:
        sentences.append(_STANDS_AS_ASSESSED(field=term(other_ends[0])))
    elif other_ends and (range_set := _RANGE.get(state.methods.get("low", ""))):
        sentences.append(range_set)
    if "vwa" not in typed and (vwa_set := _VWA.get(state.methods.get("vwa", ""))):
        sentences.append(vwa_set)
    return sentences


def rationale(state: Assessed, volume_unit: str = "", corrections: Corrections | None = None) -> list[Text]:
    """Says what was used, what was left out, which fallback served, and what an editor's correction changed."""
    sentences = _used(state, volume_unit)
    for outcome, were_left_out in _LEFT_OUT.items():
        if verdicts := [verdict for verdict in state.verdicts if verdict.outcome == outcome]:
            sentences.append(were_left_out(count=len(verdicts), causes=_causes(verdicts)))
    price = (state.series, state.period, state.day)
    if corrections and corrections.withdraws(*price):
        return [*sentences, _WITHDRAWN]
    if corrections and (reassessment := corrections.reassessment(*price)):
        sentences.append(_REASSESSED(cause=term(reassessment.category)))
    sentences += _how_set(state, corrections.set_by_hand(*price) if corrections else [])
    if state.flags & SINGLE_SOURCE and state.methods.get("low") != "carried":
        sentences.append(_ONE_SOURCE)
    return sentences
