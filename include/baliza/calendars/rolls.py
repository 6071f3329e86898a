"""Which delivery months, futures contracts or vintages a market names on a day."""

from datetime import date, timedelta
from functools import lru_cache
from typing import Literal

from msgspec import Struct

from baliza.calendars.days import DAY, Calendar, add_months, month_end, month_name

_SUNDAY = 6


class RollRule(Struct, frozen=True, forbid_unknown_fields=True):
    """When a market moves on to its next month. Until then, the front month is `ahead` months after today's."""

    rolls: Literal["month-start", "before-month-end", "last-sunday", "before-day", "after-business-day", "yearly"]
    day: int = 0  # days before the month's end, day of the month, nth business day, or a year's first month
    ahead: int = 0
    count: int = 1
    listed_months: tuple[int, ...] = tuple(range(1, 13))
    business_day: bool = False  # a roll that falls on a closed day waits for the next open one
    calendar: Literal["brazil", "us"] = "us"


class Roll:
    """A roll rule on a calendar."""

    def __init__(self, rule: RollRule, calendar: Calendar) -> None:
        self.rule = rule
        self.calendar = calendar
        self._months_from = lru_cache(maxsize=None)(self._listed_months)

    def _roll_day(self, day: date) -> date:
        """The day on which the front month moves on, in this day's month."""
        rule = self.rule
        last = month_end(day)
        if rule.rolls == "before-month-end":
            roll = last - timedelta(days=rule.day)
            return self.calendar.on_or_after(roll) if rule.business_day else roll
        if rule.rolls == "last-sunday":
            return last - timedelta(days=(last.weekday() - _SUNDAY) % 7)
        if rule.rolls == "before-day":
            return self.calendar.on_or_before(day.replace(day=rule.day) - DAY)
        roll = day.replace(day=1) if rule.rolls == "after-business-day" else last + DAY
        for _ in range(rule.day):
            roll = self.calendar.on_or_after(roll) + DAY
        return roll

    def periods(self, day: date) -> tuple[str, ...]:
        """The day's months or years, the front one first."""
        rule = self.rule
        if rule.rolls == "yearly":
            current_year = day.year - 1 if day.month < rule.day else day.year
            first = current_year + rule.ahead
            return tuple(str(first + offset) for offset in range(rule.count))
        has_rolled = day >= self._roll_day(day)
        return self._months_from(add_months(day, rule.ahead + 1 if has_rolled else rule.ahead))

    def _listed_months(self, front: date) -> tuple[str, ...]:
        rule = self.rule
        months = (add_months(front, offset) for offset in range(12 * rule.count))
        return tuple(month_name(month) for month in months if month.month in rule.listed_months)[: rule.count]
