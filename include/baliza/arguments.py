"""Dates, moments and numbers as people type them in a command, a form or a call."""

from datetime import date, datetime, time
from decimal import Decimal

from baliza.calendars.days import BRASILIA
from baliza.errors import BalizaError
from baliza.numerals import read_number

_YEARS = range(1980, 2101)


def as_date(value: date | str) -> date:
    if isinstance(value, datetime):
        day = value.date()
    elif isinstance(value, date):
        day = value
    else:
        try:
            day = date.fromisoformat(value)
        except ValueError:
            raise BalizaError(f"{value!r} is not a date; write it as 2024-03-25") from None
    if day.year not in _YEARS:
        raise BalizaError(f"{day} is outside the years {_YEARS[0]}-{_YEARS[-1]}")
    return day


def as_moment(value: datetime | date | str) -> datetime:
    """A time with no offset is in Brasília. A date alone means the end of that day."""
    try:
        if isinstance(value, str):
            value = date.fromisoformat(value) if len(value) <= 10 else datetime.fromisoformat(value)
    except ValueError:
        raise BalizaError(
            f"{value!r} is not a time; write it as 2024-03-25T17:00, with an offset if it is not Brasília's"
        ) from None
    as_date(value)
    moment = value if isinstance(value, datetime) else datetime.combine(value, time.max)
    return moment if moment.tzinfo else moment.replace(tzinfo=BRASILIA)


def as_number(text: str) -> Decimal:
    """A number whose writer's language is not known, as in a command or a script's request."""
    text = text.strip()
    number = read_number(text, language=None)
    if number is None:
        raise BalizaError(f"{text[:40]!r} is not a plain number; write it as 2495.50, with no thousands mark")
    return number


def check_order(first: date | None, last: date | None) -> None:
    if first and last and first > last:
        raise BalizaError(f"the range ends on {last}, before it starts on {first}")
