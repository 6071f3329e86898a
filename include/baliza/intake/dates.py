"""Reads a column of dates and times: ISO, day first, or month first where the column proves it."""

import re
from collections.abc import Iterable
from datetime import date, datetime, time, timedelta
from decimal import Decimal

from dateutil.parser import isoparse

from baliza.intake.grids import Cell
from baliza.names import slug

_MONTH_NAMES = (
    "january janeiro,february fevereiro,march marco,april abril,may maio,june junho,july julho,august agosto,"
    "september setembro sept,october outubro,november novembro,december dezembro"
)
_MONTHS = {
    spelling: number
    for number, names in enumerate(_MONTH_NAMES.split(","), 1)
    for name in names.split()
    for spelling in (name, name[:3])
}
_CLOCK = re.compile(
    r"(?:^|[\sT,]+)(\d{1,2})[:h](\d{2})?(?::(\d{2})(?:[.,]\d+)?)?\s*([ap]m)?\s*(Z|UTC|[+-]\d{2}:?\d{0,2})?$", re.I
)
_NUMERIC = re.compile(r"(\d{1,2})[/.-](\d{1,2})[/.-](\d{4}|\d{2})(?!\d)")
_EXCEL_EPOCH = datetime(1899, 12, 30)
_SERIALS = (25_000, 80_000)  # 1968 to 2119
_YEARS = range(1980, 2101)


def is_month_first(cells: Iterable[Cell]) -> bool | None:
    """True if the column can only be month first. None if it could be either, and its AM or PM hints at the US."""
    found = [match for cell in cells if isinstance(cell, str) and (match := _NUMERIC.match(cell))]
    if any(int(match[1]) > 12 for match in found):
        return False
    if any(int(match[2]) > 12 for match in found):
        return True
    return None if any(int(m[1]) != int(m[2]) and m.string[-2:].lower() in ("am", "pm") for m in found) else False


def _year(text: str) -> int:
    year = int(text)
    if len(text) > 2:
        return year
    century = 1900 if year >= 80 else 2000
    return century + year


def _words(text: str) -> list[str]:
    return [re.sub(r"(?<=\d)(st|nd|rd|th)$", "", word) for word in slug(text).split("-") if word != "de"]


def _day_of(text: str, month_first: bool) -> date:
    words = _words(text)
    if len(words) == 1 and len(words[0]) == 8:
        words = [words[0][:4], words[0][4:6], words[0][6:]]
    first, second, third = words
    if first in _MONTHS:
        return date(_year(third), _MONTHS[first], int(second))
    if len(first) == 4:
        return date(int(first), _MONTHS.get(second) or int(second), int(third))
    if month_first and second not in _MONTHS:
        first, second = second, first
    return date(_year(third), _MONTHS.get(second) or int(second), int(first))


def _clock_of(match: re.Match[str]) -> time:
    hour = int(match[1])
    half = (match[4] or "").lower()
    if half and hour <= 12:
        hour %= 12
        if half == "pm":
            hour += 12
    zone = isoparse(f"2000-01-01T00:00{match[5].upper().replace('UTC', 'Z')}").tzinfo if match[5] else None
    return time(hour, int(match[2] or 0), int(match[3] or 0), tzinfo=zone)


def _moment_of(cell: Cell, month_first: bool) -> date | datetime:
    if isinstance(cell, datetime):
        return (cell + timedelta(milliseconds=500)).replace(microsecond=0)
    if isinstance(cell, date):
        return cell
    text = str(cell).lstrip("'")
    if (
        re.fullmatch(r"\d{5}([.,]\d+)?", text)
        and _SERIALS[0] < (serial := Decimal(text.replace(",", "."))) < _SERIALS[1]
    ):
        moment = _EXCEL_EPOCH + timedelta(seconds=round(serial * 86_400))
        return moment if serial % 1 else moment.date()
    if clock := _CLOCK.search(text):
        return datetime.combine(_day_of(text[: clock.start()], month_first), _clock_of(clock))
    return _day_of(text, month_first)


def read_moment(cell: Cell, month_first: bool = False) -> date | datetime:
    """A date, or a datetime where the cell has a time."""
    try:
        moment = _moment_of(cell, month_first)
    except (ValueError, OverflowError):
        raise ValueError(f"{str(cell)[:40]!r} is not a date; write it as 2024-03-25 or 25/03/2024") from None
    if moment.year not in _YEARS:
        raise ValueError(f"{str(cell)[:40]!r} is outside the years {_YEARS[0]}-{_YEARS[-1]}")
    return moment


def read_date(cell: Cell, month_first: bool = False) -> date:
    moment = read_moment(cell, month_first)
    return moment.date() if isinstance(moment, datetime) else moment


def read_time(cell: Cell, month_first: bool = False) -> time:
    if isinstance(cell, time):
        return cell
    if isinstance(cell, str) and (clock := _CLOCK.fullmatch(cell)):
        return _clock_of(clock)
    raise ValueError(f"{str(cell)[:40]!r} is not a time of day")


def read_month(cell: Cell, month_first: bool = False) -> date:
    """2022-03, 03/2022, mar/22, or the date that Excel makes of them."""
    words = _words(str(cell))
    if len(words) == 1 and len(words[0]) == 6:
        words = [words[0][:4], words[0][4:]]
    if len(words) != 2 or not isinstance(cell, str | Decimal):
        day = read_date(cell, month_first)
        if isinstance(cell, str) and _NUMERIC.match(cell) and day.month == 1 and 1 < day.day <= 12:
            raise ValueError(f"{cell!r} is ambiguous: it could be January or month {day.day}; write it as 2022-03")
        return day.replace(day=1)
    year, month = words if words[0].isdigit() and len(words[0]) == 4 else words[::-1]
    try:
        return read_date(date(_year(year), _MONTHS.get(month) or int(month), 1))
    except (ValueError, OverflowError):
        raise ValueError(f"{str(cell)[:40]!r} is not a month; write it as 2022-03") from None


def read_period(cell: Cell, month_first: bool = False) -> str:
    """A vintage year, or a delivery month."""
    if year := re.fullmatch(r"(\d)[.,]?(\d{3})([.,]0+)?", str(cell)):
        return year[1] + year[2]
    return f"{read_month(cell, month_first):%Y-%m}"
