"""Carries a market's last range to a day that has nothing to set one."""

from datetime import date, timedelta
from decimal import Decimal
from typing import NamedTuple, Protocol

from baliza.calendars.days import month_name
from baliza.calendars.schedules import Schedule
from baliza.catalog.model import Catalog
from baliza.messages import Text, joined, message, series_name
from baliza.pricing.assessment.assessor import Assessor, AssessorContext
from baliza.pricing.assessment.evidence import reasons
from baliza.pricing.assessment.evidence.eligibility import has_periods_of_its_own
from baliza.pricing.assessment.evidence.terms import MarketTerms
from baliza.pricing.model.figures import CARRIED, Figure, derived
from baliza.pricing.model.missing import Missing
from baliza.records.line import line_of

LAW = "law"


class _PastRanges(Protocol):
    """The methods of a market's assessor that a `Carrier` uses."""

    def terms_of(self, day: date) -> MarketTerms: ...

    def last_assessed(self, context: AssessorContext, day: date) -> date | None: ...


class LastRange(NamedTuple):
    day: date
    period: str
    low: Figure
    high: Figure


def _earliest(catalog: Catalog, schedule: Schedule, day: date) -> date:
    """Returns the earliest day whose range may still be carried to this day."""
    publication = day
    for _ in range(int(catalog.number("carry.publications", day))):
        publication = schedule.previous(publication)
    return min(publication, day - timedelta(days=int(catalog.number("carry.days", day))))


class Carrier:
    def __init__(self, assessor: Assessor, history: _PastRanges, context: AssessorContext) -> None:
        self._assessor = assessor
        self._history = history
        self._context = context

    def carry(self, period: str, day: date) -> tuple[Figure, Figure] | None:
        """Returns the last low and high if they may be carried to this day. Warns once when a range stops."""
        last = self._last_range(period, day)
        if last is None:
            return None
        if warning := self._why_it_stops(last, day):
            key = f"{self._assessor.name}|{last.period}|last published {last.day}"  # not shown
            self._context.warn(key, warning)
            return None
        return self._brought_to(last, period, day)

    def level(self, period: str, day: date) -> Decimal | None:
        """Returns the midpoint of the last range, if that range may still be carried."""
        last = self._last_range(period, day)
        if last is None or self._why_it_stops(last, day):
            return None
        ends = self._brought_to(last, period, day)
        return sum(end.value for end in ends) / Decimal(2) if ends else None

    def _last_range(self, period: str, day: date) -> LastRange | None:
        terms = self._history.terms_of(day)
        market = terms.market
        rolls = self._context.catalog.rolls
        if market.carried_periods and period not in rolls[market.carried_periods].periods(day):
            return None
        last_day = self._history.last_assessed(self._context, day)
        if last_day is None:
            return None
        prices = self._context.result(self._assessor, last_day).prices
        # A range is carried across a roll only where the period is a label or a basis month, not a market of its own.
        rolls_on = not has_periods_of_its_own(market) and terms.schedule.rule.frequency != "monthly"
        earlier = {line.period for line in prices if line.field == "low"}
        if period not in earlier:
            if not (earlier and rolls_on):
                return None
            period = max(earlier)
        low, high = (prices[line_of(terms.series, period, field, terms.unit)] for field in ("low", "high"))
        return None if low.method == LAW else LastRange(last_day, period, low, high)

    def _is_carried(self, found: LastRange) -> bool:
        if found.low.method not in ("", "correction"):
            return found.low.method == "carried"
        # A pending or corrected price does not say how it was set, but its stored assessment does.
        states = self._context.assessed(self._assessor, found.day)
        return any(state.period == found.period and state.methods.get("low") == "carried" for state in states)

    def _was_set_before(self, found: LastRange | None, earliest: date) -> bool:
        while found and found.day >= earliest:
            if not self._is_carried(found):
                return False
            found = self._last_range(found.period, found.day)
        return True

    def _means_the_same(self, then: date, day: date) -> bool:
        terms = self._history.terms_of(day)
        market = terms.market
        number = self._context.catalog.number
        if market.clause_follows and number(market.clause_follows, then) != number(market.clause_follows, day):
            return False
        if market.timing == "month" and month_name(then) != month_name(day):
            return False
        return terms.meaning == self._history.terms_of(then).meaning

    def _why_it_stops(self, last: LastRange, day: date) -> Text:
        catalog = self._context.catalog
        terms = self._history.terms_of(day)
        name = joined([series_name(terms.series), reasons.period_text(last.period)], " ")
        if not self._means_the_same(last.day, day):
            return message(
                "range-not-carried-meaning-changed",
                "{name} is not published after {since}: what the market means has changed, so its range cannot be"
                " carried. It needs a new report or an editor's judgement.",
                name=name,
                since=last.day,
            )
        if not terms.market.cumulative and self._was_set_before(last, _earliest(catalog, terms.schedule, day)):
            return message(
                "range-not-carried-too-old",
                "{name} is not published after {since}: its range is too old to be carried."
                " It needs a new report or an editor's judgement.",
                name=name,
                since=last.day,
            )
        return ""

    def _brought_to(self, last: LastRange, period: str, day: date) -> tuple[Figure, Figure] | None:
        """Dates the range to this day, and moves a differential to this day's futures month."""
        terms = self._history.terms_of(day)
        normaliser = terms.normaliser
        old_month = normaliser.base_month(last.period, last.day)
        new_month = normaliser.base_month(period, day)
        if old_month == new_month or not normaliser.has_futures or normaliser.base is None:
            return _carried(last.low, day), _carried(last.high, day)
        try:
            old_base = normaliser.base(self._context, old_month, day, old_month)
            new_base = normaliser.base(self._context, new_month, day, new_month)
        except Missing:
            return None
        return _rebased(last.low, day, old_base, new_base), _rebased(last.high, day, old_base, new_base)


def _carried(last: Figure, day: date) -> Figure:
    return derived(last.name, last.value, unit=last.unit, day=day, formula="{0}", terms=[last], flags=CARRIED)


def _rebased(last: Figure, day: date, old_base: Figure, new_base: Figure) -> Figure:
    """Carries a differential across a roll, so that its outright price stays the same."""
    value = last.value + (old_base.value - new_base.value)
    return derived(
        last.name,
        value,
        unit=last.unit,
        day=day,
        formula="{0} + {1} - {2}",
        terms=[last, old_base, new_base],
        flags=CARRIED,
    )
