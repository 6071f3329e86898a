"""Whether a deal falls in a market's period and meets its terms."""

from __future__ import annotations

from baliza.calendars.days import DAY, add_months, month_end, month_name
from baliza.calendars.rolls import Roll
from baliza.catalog.entries import Market
from baliza.records.submissions import Deal

NOT_WHOLE_MONTH = "delivery is not for the whole of one month"


def is_whole_month(deal: Deal, market: Market) -> bool:
    """Whether delivery is at any time in one month or, in the month of the trade, in all that is left of it."""
    start, end = deal.delivery_start, deal.delivery_end
    if not (start and end) or end != month_end(start):
        return False
    if start.day == 1:
        return True
    is_prompt = not deal.period and (end - deal.day).days <= market.prompt_days
    return deal.day <= start <= deal.day + DAY and not (market.prompt_days and is_prompt)


def timing_misfit(deal: Deal, market: Market, roll: Roll | None, *, listed_fit: bool) -> str:
    """Why the deal's delivery is not the market's, or '' if it is."""
    start, end = deal.delivery_start, deal.delivery_end
    if not (start and end):
        if market.timing and deal.period and not roll:
            return "it is for a named month"
        if listed_fit and market.timing == "month" and deal.period not in ("", month_name(deal.day)):
            return "delivery is outside the current month"
    elif market.timing == "month":
        opens = deal.day.replace(day=1) if listed_fit else deal.day
        if start < opens or end > month_end(deal.day):
            return "delivery is outside the current month"
        if listed_fit and not is_whole_month(deal, market):
            return NOT_WHOLE_MONTH
    elif market.timing:
        earliest, latest = market.timing
        if (start - deal.day).days < earliest or (end - deal.day).days > latest:
            return f"delivery is outside {earliest}-{latest} days"
    elif listed_fit and market.period_is == "whole-month":
        is_named_month = deal.period in ("", month_name(start))
        if not (is_named_month and is_whole_month(deal, market)):
            return NOT_WHOLE_MONTH
    if market.period_is == "standard" and roll and deal.period and deal.period != roll.periods(deal.day)[0]:
        return f"it meets the standard of {deal.period}, not of {roll.periods(deal.day)[0]}"
    return ""


def limits_misfit(deal: Deal, market: Market) -> str:
    for measure, (low, high) in market.limits.items():
        value = len(deal.destinations) if measure == "ports" else deal.measures.get(measure)
        if value is not None and not low <= value <= high:
            return f"{measure} is outside {low}-{high}"
    return ""


def has_periods_of_its_own(market: Market) -> bool:
    """Whether each period is a market in itself, and not a label on the one market."""
    return bool(market.periods) and market.period_is not in ("label", "standard", "basis")


def period_of(deal: Deal, market: Market, roll: Roll, *, listed_fit: bool) -> str | None:
    """The month or year that a deal is for: '' if it is for no single one, and None if it does not say."""
    start, end = deal.delivery_start, deal.delivery_end
    if deal.period:
        return _crop_year(deal.period) if market.cumulative else deal.period
    if market.period_is == "vintage":
        return None
    if roll.rule.rolls == "yearly":
        own = roll.periods(start or deal.day)[0]
        if market.signed_ahead_months and not start:
            ahead = add_months(deal.day, market.signed_ahead_months)
            return own if roll.periods(ahead)[0] == own else None
        return own
    if not (start and end):
        return None
    if month_name(start) != month_name(end):
        return ""
    is_whole = end == month_end(end) and start <= max(start.replace(day=1), deal.day + DAY)
    return month_name(start) if listed_fit or is_whole or market.period_is == "delivery" else ""


def _crop_year(period: str) -> str:
    """'2011/12' is stored as the month 2011-12, which it could also be."""
    year, _, rest = period.partition("-")
    return year if rest and int(rest) == (int(year) + 1) % 100 else period
