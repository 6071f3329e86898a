"""The reasons that a verdict can give. None names a party or a source.

One with no arguments is a message, made once. One with arguments is a `Reason`, which is called with them.
"""

from collections.abc import Sequence
from datetime import date
from functools import reduce

from baliza.messages import Reason, Text, message, month

# What its source or an editor did
CANCELLED_BY_SOURCE = message("verdict-cancelled", "cancelled by its source")
STATUS_UNKNOWN = message("verdict-status-unknown", "its status is not known: give confirmed, amended or cancelled")
CANCELLED_BY_OTHER_SOURCE = message("verdict-cancelled-by-other", "another source of the same deal has cancelled it")
OTHER_STATUS_UNKNOWN = message(
    "verdict-other-status-unknown", "another source of the same deal gives it a status that is not known"
)
AMENDED_APART = message("verdict-amended-apart", "the sources of the deal disagree since an amendment")
OTHER_ADMITTED = message("verdict-other-admitted", "an editor admitted another source's terms for the same deal")
ADMITTED = Reason("verdict-admitted", "admitted by an editor, though {reason}")
GONE_BEFORE_REASSESSMENT = message("verdict-gone-before-reassessment", "withdrawn or moved before the reassessment")

# Its time and its delivery
LATE = message("verdict-after-cut-off", "received after the cut-off")
OUTSIDE_HOURS = message("verdict-outside-hours", "done outside trading hours")
TERM_CONTRACT = message("verdict-term-contract", "a term contract, and the market is spot")
NO_DELIVERY_DATES = message("verdict-no-delivery-dates", "it has no delivery dates")
PERIOD_BLANK = message(
    "verdict-period-blank", "its period is blank, and decides the price: give its delivery month, vintage or crop year"
)
PERIOD_NOT_PUBLISHED = message("verdict-period-not-published", "it is for no published period")
FOR_NAMED_MONTH = message("verdict-for-named-month", "it is for a named month")
OUTSIDE_MONTH = message("verdict-outside-month", "delivery is outside the current month")
NOT_WHOLE_MONTH = message("verdict-not-whole-month", "delivery is not for the whole of one month")
OUTSIDE_DELIVERY_DAYS = Reason("verdict-outside-delivery-days", "delivery is outside {earliest}-{latest} days")
OUTSIDE_LOADING_DAYS = Reason("verdict-outside-loading-days", "loading is outside 0-{days} days")

# Its place and its basis
NO_MARKET = message("verdict-fits-no-market", "its basis, origin and destination fit no market")
BASIS_NOT_TAKEN = Reason("verdict-basis-not-taken", "the market does not take the basis {basis}")
ANOTHER_IS_NEARER = message("verdict-another-is-nearer", "it has no destination, and another is nearer")
ROUTE_NOT_LISTED = message("verdict-route-not-listed", "its route is not in the routes table")
BASIS_BLANK = message("verdict-basis-blank", "its basis is blank, and decides the market: give the basis")
WHICH_END = message(
    "verdict-which-end", "its basis does not say at which end the price applies: give a basis such as fob or dap"
)
ORIGIN_BLANK = message("verdict-origin-blank", "its origin is blank, and decides the market: give the origin")
ORIGIN_VAGUE = message(
    "verdict-origin-vague", "its origin is not exact enough to decide the market: give a listed region, mill or port"
)
DESTINATION_BLANK = message(
    "verdict-destination-blank", "its destination is blank, and decides the market: give the destination"
)
DESTINATION_VAGUE = message(
    "verdict-destination-vague",
    "its destination is not exact enough to decide the market: give a listed terminal or port",
)
MILL_NOT_IN_ORIGIN = message("verdict-mill-not-in-origin", "its mill is not in its origin: correct one of them")
MILL_IN_TWO_REGIONS = Reason(
    "verdict-mill-in-two-regions", "its mill is listed in two regions: give {regions} as the origin"
)

# Its specification
SPECIFICATION_UNKNOWN = message(
    "verdict-specification-unknown",
    "its specification is not known: give one that the market lists, or leave it blank",
)
OTHER_SPECIFICATION = Reason("verdict-other-specification", "the specification is not {specifications}")
OTHER_STANDARD = Reason("verdict-other-standard", "it meets the standard of {period}, not of {current}")
OTHER_CREDIT_CLAUSE = Reason("verdict-other-credit-clause", "the law of the day calls for the {clause} credit clause")
OUTSIDE_LIMITS = Reason("verdict-outside-limits", "{measure} is outside {low}-{high}")

# Its size
PORTS_OUTSIDE_LIMITS = Reason("verdict-ports-outside-limits", "the number of ports is outside {low}-{high}")
COMBINATION_CARGO = message(
    "verdict-combination-cargo", "it is part of a combination cargo, and the market takes cargoes of one product"
)
BELOW_MINIMUM_VOLUME = message("verdict-below-minimum-volume", "below the minimum volume")
BELOW_MINIMUM_LOAD = Reason("verdict-below-minimum-load", "the load is under {volume} m3")
ABOVE_MAXIMUM_VOLUME = Reason("verdict-above-maximum-volume", "its volume is above {volume}")
UNUSUAL_VOLUME = message("verdict-unusual-volume", "its volume is far above the market's norm")

# Bringing its price to the market's basis
TAX_BASIS_UNKNOWN = message(
    "verdict-tax-basis-unknown", "its tax basis is not known: say with or without taxes, ICMS or PIS/COFINS"
)
NO_TAX_RATES = message("verdict-no-tax-rates", "it is on another tax basis, and the rates to convert it are not known")
LACKS_INPUT = Reason("verdict-lacks-input", "it cannot be normalised without {subject}")
NO_PRICE_TYPE = message("verdict-no-price-type", "it could be an outright price or a differential: give its price type")
NEAR_AS_NEITHER_TYPE = message(
    "verdict-near-as-neither-type",
    "its price has no type, and is near the market neither as an outright price nor as a differential",
)
IS_OUTRIGHT = message("verdict-is-outright", "it is an outright price, which this market cannot convert")
IS_DIFFERENTIAL = message("verdict-is-differential", "it is a differential, which this market cannot convert")
IS_AGAINST_FUTURES = message(
    "verdict-is-against-futures", "it is a differential to a futures month, which this market cannot convert"
)

# Its price and its parties, against other submissions
IMPLAUSIBLE_PRICE = message("verdict-implausible-price", "its price is outside the market's plausible range")
FAR_FROM_MEDIAN = Reason("verdict-far-from-median", "its price is more than {distance} from the median")
FAR_APART = Reason("verdict-far-apart", "the only two prices are more than {distance} apart")
FAR_FROM_BAND = Reason(
    "verdict-far-from-band", "its rate per km is over {ratio} times from the median of its distance band"
)
BID_ABOVE_OFFER = message("verdict-bid-above-offer", "the bid is above the offer")
RELATED_PARTIES = message("verdict-related-parties", "done between related parties")
COUNTED_ONCE = message("verdict-counted-once", "the same deal from another source: counted once")
REPEATED = message("verdict-repeated", "the same report twice from one source")
SIDES_DISAGREE = message("verdict-sides-disagree", "two sides disagree on its price or volume")
WASH_TRADE = message("verdict-wash-trade", "a suspected wash trade: the same volume went back the other way")
LINKED_DEAL = message("verdict-linked-deal", "it is a suspected leg of another deal")

# It passed every test, and did not set the range
IN_VWA_ONLY = message("verdict-in-vwa-only", "in the VWA only")
DEALS_SET_RANGE = message("verdict-deals-set-range", "deals set the range")
BETTER_QUOTE_SET_RANGE = message("verdict-better-quote-set-range", "a better or later bid or offer set the range")
JUDGEMENT_SET_RANGE = message("verdict-judgement-set-range", "an editor's judgement set the range")
NO_BID_AND_OFFER = message("verdict-no-bid-and-offer", "a range needs a sound bid and offer of one day")
ZERO_BY_LAW = message("verdict-zero-by-law", "the price is zero by law")

_EITHER = Reason("verdict-one-or-other", "{one} or {other}")


def either(names: Sequence[Text]) -> Text:
    """Joins names with "or"."""
    return reduce(lambda one, other: _EITHER(one=one, other=other), names) if names else ""


def period_text(period: str) -> Text:
    """Returns a month as a date, which each language writes in its own way. A year stays as it is."""
    try:
        return month(date.fromisoformat(f"{period}-01"))
    except ValueError:
        return period
