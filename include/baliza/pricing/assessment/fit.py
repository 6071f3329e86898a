"""Whether a deal falls in a market's period and meets its terms."""

from __future__ import annotations

from datetime import date, datetime

from baliza.calendars.days import DAY, month_end, month_name
from baliza.calendars.rolls import Roll
from baliza.catalog.entries import Hours, Market
from baliza.pricing.calculator import Context
from baliza.records.submissions import Deal

_CLAUSES = ("50-50", "blender")


def in_hours(deal: Deal, market: Market, hours: Hours, *, is_open: bool, first: date, last: date) -> bool:
    """Whether the deal was done in trading hours. A continuous market never closes from `first` to `last`."""
    if market.continuous:
        return datetime.combine(first, hours.opens) <= deal.at <= datetime.combine(last, hours.closes)
    return is_open and hours.opens <= deal.at.time() <= hours.closes


def misfit(context: Context, deal: Deal, market: Market, roll: Roll | None) -> str:
    """Why the deal does not meet the market's terms, if it does not."""
    start, end = deal.delivery_start, deal.delivery_end
    if deal.term and not market.takes_term:
        return "a term contract, and the market is spot"
    if market.timing and start and end:
        if market.timing == "month":
            if start < deal.day or end > month_end(deal.day):
                return "delivery is outside the current month"
        else:
            earliest, latest = market.timing
            if (start - deal.day).days < earliest or (end - deal.day).days > latest:
                return f"delivery is outside {earliest}-{latest} days"
    elif market.timing and deal.period and not roll:
        return "it is for a named month"
    if market.period_is == "standard" and roll and deal.period and deal.period != roll.periods(deal.day)[0]:
        return f"it meets the standard of {deal.period}, not of {roll.periods(deal.day)[0]}"
    if market.clause_follows and deal.specification in _CLAUSES:
        is_credit_in_force = context.catalog.number(market.clause_follows, deal.day)
        wanted = "blender" if is_credit_in_force else "50-50"
        if deal.specification != wanted:
            return f"the law of the day calls for the {wanted} credit clause"
    if market.specifications and deal.specification and deal.specification not in market.specifications:
        return f"the specification is not {' or '.join(market.specifications)}"
    for measure, (low, high) in market.limits.items():
        value = len(deal.destinations) if measure == "ports" else deal.measures.get(measure)
        if value is not None and not low <= value <= high:
            return f"{measure} is outside {low}-{high}"
    return ""


def periods_of(deal: Deal, market: Market, roll: Roll | None, periods: tuple[str, ...]) -> tuple[str, ...]:
    """The published periods that the deal informs."""
    if roll is None or market.period_is in ("label", "standard", "basis"):
        return periods
    named = deal.period
    start, end = deal.delivery_start, deal.delivery_end
    if not named and market.period_is != "vintage":
        if roll.rule.rolls == "yearly":
            named = roll.periods(start or deal.day)[0]
        elif start and end and month_name(start) == month_name(end):
            is_whole = end == month_end(end) and start <= max(start.replace(day=1), deal.day + DAY)
            named = month_name(start) if is_whole or market.period_is == "delivery" else ""
    return (named,) if named in periods else ()
