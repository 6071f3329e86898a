"""Dates, moments and numbers as people type them in a command, a form or a call."""

import re
from datetime import date, datetime, time
from decimal import Decimal

from baliza.calendars.days import BRASILIA
from baliza.errors import BalizaError
from baliza.messages import message
from baliza.numerals import read_number

_YEARS = range(1980, 2101)
_MONTH = re.compile(r"\d{4}-(0[1-9]|1[0-2])", re.ASCII)
_PERIOD = re.compile(r"(19|20)\d\d(-(0[1-9]|1[0-2]))?", re.ASCII)


def as_date(value: date | str) -> date:
    if isinstance(value, datetime):
        day = value.date()
    elif isinstance(value, date):
        day = value
    else:
        try:
            day = date.fromisoformat(value)
        except ValueError:
            raise BalizaError(
                message("argument-not-a-date", "{text!r} is not a date; write it as 2024-03-25", text=value)
            ) from None
    if day.year not in _YEARS:
        raise BalizaError(
            message(
                "argument-outside-years",
                "{day} is outside the years {first}-{last}",
                day=day,
                first=_YEARS[0],
                last=_YEARS[-1],
            )
        )
    return day


def as_moment(value: datetime | date | str) -> datetime:
    """A time with no offset is in Brasília. A date alone means the end of that day."""
    try:
        if isinstance(value, str):
            value = date.fromisoformat(value) if len(value) <= 10 else datetime.fromisoformat(value)
    except ValueError:
        raise BalizaError(
            message(
                "argument-not-a-time",
                "{text!r} is not a time; write it as 2024-03-25T17:00, with an offset if it is not Brasília's",
                text=value,
            )
        ) from None
    as_date(value)
    moment = value if isinstance(value, datetime) else datetime.combine(value, time.max)
    return moment if moment.tzinfo else moment.replace(tzinfo=BRASILIA)


def as_number(text: str) -> Decimal:
    """A number whose writer's language is not known, as in a command or a script's request."""
    text = text.strip()
    number = read_number(text, language=None)
    if number is None:
        raise BalizaError(
            message(
                "argument-not-a-number",
                "{text!r} is not a plain number; write it as 2495.50, with no thousands mark",
                text=text[:40],
            )
        )
    return number


def as_period(text: str) -> str:
    """A year, or a month as 2024-04."""
    if not _PERIOD.fullmatch(text):
        raise BalizaError(
            message(
                "argument-not-a-period", "{text!r} is not a month or a year, such as 2024-04 or 2024", text=text[:40]
            )
        )
    return text


def as_month(value: date | str) -> date:
    """The first day of a month that is given as 2024-04, or as any of its days."""
    if isinstance(value, date) or len(value) > len("2024-04"):
        return as_date(value).replace(day=1)
    if not _MONTH.fullmatch(value):
        raise BalizaError(message("argument-not-a-month", "{text!r} is not a month; write it as 2024-04", text=value))
    return as_date(f"{value}-01")


def check_order(first: date | None, last: date | None) -> None:
    if first and last and first > last:
        raise BalizaError(
            message(
                "range-ends-before-start",
                "the range ends on {last}, before it starts on {first}",
                first=first,
                last=last,
            )
        )
