"""Sorts the reasons for leaving a submission out into the broad causes that a rationale publishes."""

from baliza.messages import Message, Reason, Text, code_of, message
from baliza.pricing.assessment.corrections import AFTER_PUBLICATION
from baliza.pricing.assessment.evidence import reasons
from baliza.pricing.model.snapshot import AWAITS_PRICE, EXCLUDED_BY_EDITOR

OTHER = message("cause-other", "another reason")

_REASONS_BY_CAUSE: dict[Message, list[Message | Reason]] = {
    message("cause-after-publication", "arrived after publication"): [AFTER_PUBLICATION],
    message("cause-after-cut-off", "received after the cut-off"): [reasons.LATE],
    message("cause-unknown-status", "unknown status"): [reasons.STATUS_UNKNOWN, reasons.OTHER_STATUS_UNKNOWN],
    message("cause-cancelled", "cancelled"): [reasons.CANCELLED_BY_SOURCE],
    message("cause-editors-decision", "an editor's decision"): [EXCLUDED_BY_EDITOR, reasons.OTHER_ADMITTED],
    message("cause-outside-hours", "outside trading hours"): [reasons.OUTSIDE_HOURS],
    message("cause-tax-basis", "another tax basis"): [reasons.TAX_BASIS_UNKNOWN, reasons.NO_TAX_RATES],
    message("cause-missing-input", "a missing rate or base price"): [reasons.LACKS_INPUT, AWAITS_PRICE],
    message("cause-no-price-type", "no price type"): [reasons.NO_PRICE_TYPE, reasons.NEAR_AS_NEITHER_TYPE],
    message("cause-kind-of-price", "another kind of price"): [
        reasons.IS_OUTRIGHT,
        reasons.IS_DIFFERENTIAL,
        reasons.IS_AGAINST_FUTURES,
    ],
    message("cause-no-period", "no delivery period"): [reasons.PERIOD_BLANK, reasons.NO_DELIVERY_DATES],
    message("cause-place-in-doubt", "place or basis in doubt"): [
        reasons.BASIS_BLANK,
        reasons.WHICH_END,
        reasons.ORIGIN_BLANK,
        reasons.ORIGIN_VAGUE,
        reasons.DESTINATION_BLANK,
        reasons.DESTINATION_VAGUE,
        reasons.MILL_NOT_IN_ORIGIN,
        reasons.MILL_IN_TWO_REGIONS,
    ],
    message("cause-other-place", "another place or basis"): [
        reasons.NO_MARKET,
        reasons.BASIS_NOT_TAKEN,
        reasons.ANOTHER_IS_NEARER,
        reasons.ROUTE_NOT_LISTED,
    ],
    message("cause-timing", "outside the timing"): [
        reasons.PERIOD_NOT_PUBLISHED,
        reasons.FOR_NAMED_MONTH,
        reasons.OUTSIDE_MONTH,
        reasons.NOT_WHOLE_MONTH,
        reasons.OUTSIDE_DELIVERY_DAYS,
        reasons.OUTSIDE_LOADING_DAYS,
    ],
    message("cause-term-contract", "term contract"): [reasons.TERM_CONTRACT],
    message("cause-unknown-specification", "unknown specification"): [reasons.SPECIFICATION_UNKNOWN],
    message("cause-far-from-market", "price far from the market"): [
        reasons.IMPLAUSIBLE_PRICE,
        reasons.FAR_FROM_MEDIAN,
        reasons.FAR_APART,
        reasons.FAR_FROM_BAND,
    ],
    message("cause-kind-of-cargo", "another kind of cargo"): [reasons.COMBINATION_CARGO, reasons.PORTS_OUTSIDE_LIMITS],
    message("cause-other-specification", "another specification"): [
        reasons.OTHER_SPECIFICATION,
        reasons.OTHER_STANDARD,
        reasons.OTHER_CREDIT_CLAUSE,
        reasons.OUTSIDE_LIMITS,
    ],
    message("cause-too-small", "below the minimum volume"): [reasons.BELOW_MINIMUM_VOLUME, reasons.BELOW_MINIMUM_LOAD],
    message("cause-too-large", "volume too large"): [reasons.ABOVE_MAXIMUM_VOLUME, reasons.UNUSUAL_VOLUME],
    message("cause-related-parties", "related parties"): [reasons.RELATED_PARTIES],
    message("cause-counted-once", "already counted from another source"): [reasons.COUNTED_ONCE],
    message("cause-repeated", "sent twice by one source"): [reasons.REPEATED],
    message("cause-sides-disagree", "the two sides disagree"): [
        reasons.SIDES_DISAGREE,
        reasons.AMENDED_APART,
        reasons.CANCELLED_BY_OTHER_SOURCE,
    ],
    message("cause-linked-trade", "suspected linked trade"): [reasons.WASH_TRADE, reasons.LINKED_DEAL],
    message("cause-bid-above-offer", "bid above the offer"): [reasons.BID_ABOVE_OFFER],
    message("cause-better-evidence", "better evidence set the range"): [
        reasons.DEALS_SET_RANGE,
        reasons.BETTER_QUOTE_SET_RANGE,
        reasons.JUDGEMENT_SET_RANGE,
    ],
    message("cause-no-bid-and-offer", "no bid and offer to pair"): [reasons.NO_BID_AND_OFFER],
    message("cause-zero-by-law", "the price is zero by law"): [reasons.ZERO_BY_LAW],
}
_CAUSE_BY_CODE = {reason.code: cause for cause, its_reasons in _REASONS_BY_CAUSE.items() for reason in its_reasons}


def cause_of(reason: Text) -> Message:
    return _CAUSE_BY_CODE.get(code_of(reason), OTHER)
