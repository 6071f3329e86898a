"""Compounds IGP-M and IPCA over the months that had been released on a day."""

from datetime import date
from decimal import Decimal

from baliza.calendars.days import DAY, add_months, month_end
from baliza.exact import HUNDRED
from baliza.messages import Reason, counted_message, joined, message, month
from baliza.pricing.model.calculator import Context
from baliza.pricing.model.figures import CARRIED, Figure
from baliza.pricing.model.missing import input_lacking
from baliza.records.benchmarks import IPEADATA, Observation

FACTOR_OF = Reason("figure-index-factor", "{index} factor")


def _release_day(context: Context, index: str, month: date) -> date:
    """Returns the day from which a month's index counts as known."""
    catalog = context.catalog
    if index == "ipca":
        return add_months(month, 1).replace(day=int(catalog.number("ipca.release-day", month)))
    calendar = catalog.calendars["brazil"]
    day = calendar.on_or_before(month_end(month))
    for _ in range(int(catalog.number("igpm.release-days-before-end", month))):
        day = calendar.on_or_before(day - DAY)
    return day


def last_released(context: Context, index: str, day: date) -> date:
    """Returns the latest month whose index is known on the day."""

    def find() -> date:
        month = day.replace(day=1)
        while _release_day(context, index, month) > day:
            month = add_months(month, -1)
        return month

    return context.kept((index, "released", day), find)


def latest_rate(context: Context, index: str, month: date) -> Observation | None:
    """Returns the newer of SGS's rate and Ipeadata's, and SGS's if both have the same month."""
    topics = (f"index.{index}", f"index.{index}{IPEADATA}")
    found = [rate for topic in topics for rate in context.snapshot.latest(Observation, topic, month)]
    return max(found, key=lambda rate: rate.day, default=None)


def index_factor(context: Context, index: str, *, base: date, through: date, day: date) -> Figure:
    """Compounds the index over the months after `base`, up to `through` or as far as is released and loaded."""
    through = min(through, last_released(context, index, day))
    factor, reached = context.kept((index, base, through), lambda: _compounded(context, index, base, through))
    if reached >= through:
        return factor
    lacking = message("index-month-not-loaded", "{month} is not loaded", month=month(add_months(reached, 1)))
    newest = latest_rate(context, index, through)
    is_tail = newest is not None and newest.day == reached
    if not is_tail or not context.is_fresh(_release_day(context, index, reached), day, "monthly"):
        raise input_lacking(index, lacking, last=reached if newest else None, source=index)
    return Figure(
        factor.name,
        factor.value,
        unit="",
        day=factor.day,
        flags=CARRIED,
        formula=joined([factor.formula, lacking], "; "),
        facts=factor.facts,
    )


def _compounded(context: Context, index: str, base: date, through: date) -> tuple[Figure, date]:
    """Returns the factor and the last month in it. Compounding stops at the first missing month."""
    factor = Decimal(1)
    reached = base
    used = []
    while reached < through:
        following = add_months(reached, 1)
        rate = latest_rate(context, index, following)
        if rate is None or rate.day != following:
            break
        factor *= 1 + rate.value / HUNDRED
        reached = following
        used.append(rate)
    formula = counted_message(
        "formula-compounded",
        "{count} monthly rate compounded, after {base} through {last}",
        "{count} monthly rates compounded, after {base} through {last}",
        count=len(used),
        base=month(base),
        last=month(reached),
    )
    return Figure(FACTOR_OF(index=index), factor, unit="", day=reached, formula=formula, facts=tuple(used)), reached
