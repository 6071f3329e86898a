"""Date arithmetic and business-day calendars."""

from collections.abc import Iterable, Iterator
from datetime import date, datetime, timedelta
from functools import cache
from typing import Literal, NamedTuple, get_args
from zoneinfo import ZoneInfo

from dateutil.easter import easter

from baliza.messages import Text, as_text, joined, message

BRASILIA = ZoneInfo("America/Sao_Paulo")
DAY = timedelta(days=1)
Weekday = Literal["monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"]
WEEKDAYS: tuple[Weekday, ...] = get_args(Weekday)
_SATURDAY = 5
_CARNIVAL_AND_CORPUS_CHRISTI = (-48, -47, 60)  # days from Easter


def days_between(first: date, last: date) -> Iterator[date]:
    """Every day, with both ends included."""
    return map(date.fromordinal, range(first.toordinal(), last.toordinal() + 1))


def add_months(day: date, months: int) -> date:
    """The first day of the month that is `months` after this day's."""
    year, month = divmod(day.year * 12 + day.month - 1 + months, 12)
    return date(year, month + 1, 1)


def months_between(first: date, last: date) -> list[date]:
    """The first day of each month, from that of `first` to that of `last`."""
    count = (last.year - first.year) * 12 + last.month - first.month + 1
    return [add_months(first, ahead) for ahead in range(count)]


def month_end(day: date) -> date:
    return add_months(day, 1) - DAY


def is_weekend(day: date) -> bool:
    return day.weekday() >= _SATURDAY


def next_weekday(day: date, weekday: Weekday) -> date:
    """The first such weekday on or after the day."""
    return day + timedelta(days=(WEEKDAYS.index(weekday) - day.weekday()) % 7)


def month_name(day: date) -> str:
    """The month as a period is written: 2024-03."""
    return f"{day.year:04}-{day.month:02}"


def brasilia_date(moment: datetime) -> date:
    return moment.astimezone(BRASILIA).date()


class Span(NamedTuple):
    """Consecutive days, with both ends included."""

    first: date
    last: date


def spans(days: Iterable[date]) -> list[Span]:
    """Group days into unbroken spans."""
    found: list[Span] = []
    for day in sorted(set(days)):
        if found and found[-1].last + DAY == day:
            found[-1] = Span(found[-1].first, day)
        else:
            found.append(Span(day, day))
    return found


def span_text(first: date, last: date) -> Text:
    if first == last:
        return as_text(first)
    return message("span-of-days", "{first} to {last}", first=first, last=last)


def days_text(days: Iterable[date]) -> Text:
    """Writes days as up to three spans of consecutive days, or else as one span from the first to the last."""
    runs = spans(days)
    if len(runs) <= 3:
        return joined(span_text(*run) for run in runs)
    return span_text(runs[0].first, runs[-1].last)


@cache
def _holidays(country: str, year: int) -> frozenset[date]:
    import holidays

    if country == "us":
        return frozenset(holidays.financial_holidays("NYSE", years=year))
    movable = {easter(year) + timedelta(days=offset) for offset in _CARNIVAL_AND_CORPUS_CHRISTI}
    return frozenset(holidays.country_holidays("BR", years=year)) | movable


class Calendar:
    """The business days of 'brazil' or 'us', less a desk's own closures."""

    def __init__(self, country: str, closures: Iterable[date] = ()) -> None:
        self.country = country
        self.closures = frozenset(closures)

    def is_open(self, day: date) -> bool:
        return not is_weekend(day) and day not in _holidays(self.country, day.year) and day not in self.closures

    def on_or_before(self, day: date) -> date:
        while not self.is_open(day):
            day -= DAY
        return day

    def on_or_after(self, day: date) -> date:
        while not self.is_open(day):
            day += DAY
        return day
