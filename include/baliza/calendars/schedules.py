"""Which days a series is published on."""

from datetime import date, timedelta
from functools import lru_cache
from typing import Literal

from msgspec import Struct

from baliza.calendars.days import DAY, WEEKDAYS, Calendar, Weekday, days_between, month_end

_FRIDAY = 4


class ScheduleRule(Struct, frozen=True, forbid_unknown_fields=True):
    every: Literal["calendar-day", "day", "week-end", "week-start", "month-end", "last-of-month"] | Weekday
    calendar: Literal["brazil", "us"] = "brazil"
    week_of_month: int | None = None  # only the week that starts on the month's nth Monday
    alternate_from: date | None = None  # only every second week, counted from this day's week

    @property
    def frequency(self) -> str:
        """Which age limit applies to a price on this schedule."""
        if self.every in ("calendar-day", "day"):
            return "daily"
        return "monthly" if self.week_of_month or self.every in ("month-end", "last-of-month") else "weekly"


def _monday(day: date) -> date:
    return day - timedelta(days=day.weekday())


class Schedule:
    """A schedule rule on a calendar. `is_due(day)` says whether the day is a publishing day."""

    def __init__(self, name: str, rule: ScheduleRule, calendar: Calendar) -> None:
        self.name = name
        self.rule = rule
        self.calendar = calendar
        self.is_due = lru_cache(maxsize=None)(self._is_due)

    def _is_due(self, day: date) -> bool:
        rule = self.rule
        calendar = self.calendar
        if rule.every == "calendar-day":
            return True
        if rule.every == "day":
            return calendar.is_open(day)
        if rule.every == "month-end":
            return day == calendar.on_or_before(month_end(day))
        if rule.every == "last-of-month":
            return day == month_end(day)
        monday = _monday(day)
        if rule.week_of_month and (monday.day + 6) // 7 != rule.week_of_month:
            return False
        if rule.alternate_from and (monday - _monday(rule.alternate_from)).days % 14:
            return False
        if rule.every in WEEKDAYS:
            return WEEKDAYS[day.weekday()] == rule.every  # even on a holiday
        if rule.every == "week-start":
            return day == calendar.on_or_after(monday)
        return day == calendar.on_or_before(monday + timedelta(days=_FRIDAY))

    def previous(self, day: date) -> date:
        """The last publishing day before this day."""
        return self.on_or_before(day - DAY)

    def on_or_before(self, day: date) -> date:
        while not self.is_due(day):
            day -= DAY
        return day

    def on_or_after(self, day: date) -> date:
        while not self.is_due(day):
            day += DAY
        return day

    def days(self, first: date, last: date) -> list[date]:
        return [day for day in days_between(first, last) if self.is_due(day)]
