"""Parses dates, times and time zones, in Portuguese, English and Spanish."""

import re
from contextlib import suppress
from datetime import date, datetime, time, timedelta, timezone, tzinfo
from decimal import Decimal
from functools import cache, lru_cache
from zoneinfo import ZoneInfo, available_timezones

from baliza.errors import BadValueError
from baliza.intake.files.cells import Cell
from baliza.messages import message
from baliza.names import slug

_REGIONS = {  # not shown
    "UTC": "utc, gmt, z, zulu",
    "America/Sao_Paulo": "brt, brst, brasilia, sao-paulo, sp, brasil, brazil",
    "America/Manaus": "amt, manaus",
    "America/Cuiaba": "cuiaba",
    "America/Chicago": "ct, central, us-central, houston, chicago",
    "America/New_York": "et, eastern, us-eastern, ny, nyc, new-york, nova-york, nova-iorque, nueva-york",
    "America/Los_Angeles": "pt, pacific, los-angeles",
    "America/Argentina/Buenos_Aires": "art, buenos-aires",
    "America/Mexico_City": "cdmx, mexico, mexico-city",
    "America/Bogota": "cot, bogota",
    "Europe/London": "london, londres, uk",
    "Europe/Zurich": "geneva, genebra, ginebra",
    "Asia/Singapore": "sgt, singapore, singapura, singapur",
}
_BY_WORD = {word: zone for zone, words in _REGIONS.items() for word in words.split(", ")}
_HOURS_AHEAD = {"cst": -6, "cdt": -5, "est": -5, "edt": -4, "pst": -8, "pdt": -7, "bst": 1, "cet": 1, "cest": 2}
# People write these all year, though they name winter time.
_WINTER_NAMES = {
    "CST": "America/Chicago",
    "EST": "America/New_York",
    "PST": "America/Los_Angeles",
    "CET": "Europe/Zurich",
}
_OFFSET = re.compile(r"(?:utc|gmt)?\s*([+-])\s*(\d{1,2})(?::?([0-5]\d))?h?", re.I)
_FILLERS = {"hora", "horas", "horario", "horarios", "fuso", "time", "times", "zone", "de", "do", "em", "in", "en", "no"}

_MONTH_NAMES = (  # not shown
    "january janeiro enero,february fevereiro febrero,march marco marzo,april abril,may maio mayo,june junho junio,"
    "july julho julio,august agosto,september setembro septiembre setiembre sept,october outubro octubre,"
    "november novembro noviembre,december dezembro diciembre"
)
_WEEKDAY = re.compile(
    r"^(mon|tue|wed|thu|fri|sat|sun|seg|ter|qua|qui|sex|s[aá]b|dom|lun|martes|mi[eé]|jue|vie)[^\W\d]*(-feira)?[.,\s]+",
    re.I,
)
_MONTHS = {
    spelling: number
    for number, names in enumerate(_MONTH_NAMES.split(","), 1)
    for name in names.split()
    for spelling in (name, name[:3])
}
_CLOCK = re.compile(
    r"(?:^|[\sT,]+)(?:(?:-|@|[àa]s?|at|a las?)\s+)?(?P<hour>\d{1,2})"
    r"(?:(?::|\s?h(?:oras?|rs?|s)?\s?)(?P<minute>\d{2})?|(?=\s?[ap]\.?\s?m\b))"
    r"(?:(?::|m|min)(?P<second>\d{2})(?:[.,]\d+)?s?)?\s?(?:min|m|horas|hrs?|hs?)?\b\.?"
    r"\s*(?:(?P<half>[ap])\.?\s?m\b\.?)?\s*(?P<zone>[^\d:].*)?$",
    re.I,
)
_TIGHT = re.compile(r"(?<=\d)(z|[ap]m)$", re.I)
_NUMERIC = re.compile(r"(\d{1,2})[/.\s-]+(\d{1,2})[/.\s-]+(\d{4}|\d{2})(?!\d)")
_CROP_YEAR = re.compile(r"(?:20)?(\d\d)\s?[/-]\s?(20)?(\d\d)")
EPOCH_GAP = 1462  # days by which a workbook that counts from 1904 is behind
_EXCEL_EPOCH = datetime(1899, 12, 30)
_SERIALS = (25_000, 80_000)  # 1968 to 2119
_YEARS = range(1980, 2101)
_CLOCKS_OF_MARKETS = ("Europe/Zurich", "America/Sao_Paulo")
_EUROPES_MIDNIGHTS_IN_UTC = (time(22), time(23))


@cache
def _iana_names() -> dict[str, str]:
    return {name.lower(): name for name in available_timezones() if "/" in name}


@lru_cache(maxsize=4096)
def zone_named(text: str) -> tzinfo | None:
    """The time zone named by text such as 'UTC-3', 'horário de Brasília', 'CT' or 'America/Chicago', or None."""
    text = text.replace("\u2212", "-").strip(" ()[].")
    if (offset := _OFFSET.fullmatch(text)) and int(offset[2]) <= 14:
        ahead = timedelta(hours=int(offset[2]), minutes=int(offset[3] or 0))
        return timezone(-ahead if offset[1] == "-" else ahead)
    if "/" in text and text.lower() in _iana_names():
        return ZoneInfo(_iana_names()[text.lower()])
    word = "-".join(word for word in slug(text).split("-") if word not in _FILLERS)
    if word in _HOURS_AHEAD:
        return timezone(timedelta(hours=_HOURS_AHEAD[word]), word.upper())
    return ZoneInfo(_BY_WORD[word]) if word in _BY_WORD else None


def on_clock(moment: datetime, zone: str) -> datetime:
    """Converts a moment to the clock of `zone`. Refuses a winter name, such as CST, on a day of summer time."""
    name = str(moment.tzinfo)
    if name in _WINTER_NAMES and moment.astimezone(ZoneInfo(_WINTER_NAMES[name])).dst():
        raise BadValueError(
            message(
                "winter-zone-in-summer",
                "{name} is winter time, and this day has summer time; write {zone} or an offset",
                name=name,
                zone=_WINTER_NAMES[name],
            )
        )
    return moment.astimezone(ZoneInfo(zone)).replace(tzinfo=None)


def _bare(cell: Cell) -> str:
    return _TIGHT.sub(r" \1", _WEEKDAY.sub("", " ".join(str(cell)[:100].lstrip("'").split())))


def leading_numbers(cell: Cell) -> tuple[int, int] | None:
    """The first two numbers of a date such as 03/04/2024, which could be day first or month first."""
    match = _NUMERIC.match(_bare(cell)) if isinstance(cell, str) else None
    return (int(match[1]), int(match[2])) if match else None


def has_am_or_pm(cell: Cell) -> bool:
    clock = _CLOCK.search(_bare(cell)) if isinstance(cell, str) else None
    return bool(clock and clock["half"])


def day_number(cell: Cell) -> Decimal | None:
    """The cell as a count of days, if it is a date that has lost its format."""
    text = str(cell).lstrip("'")
    if not re.fullmatch(r"\d{5}([.,]\d+)?", text):
        return None
    serial = Decimal(text.replace(",", "."))
    return serial if _SERIALS[0] < serial < _SERIALS[1] else None


def _year(text: str) -> int:
    year = int(text)
    if len(text) > 2:
        return year
    century = 1900 if year >= 80 else 2000
    return century + year


def _words(text: str) -> list[str]:
    words = re.sub(r"(?<=[a-z]{3})(?=\d)|(?<=\d)(?=[a-z]{3})", "-", slug(text)).split("-")
    return [re.sub(r"(?<=\d)(st|nd|rd|th|o)$", "", word) for word in words if word not in ("de", "del", "of")]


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
    hour = int(match["hour"])
    half = (match["half"] or "").lower()
    if half and hour <= 12:
        hour %= 12
        if half == "p":
            hour += 12
    zone = zone_named(match["zone"]) if match["zone"] else None
    if match["zone"] and zone is None:
        raise ValueError("unknown time zone")  # not shown
    return time(hour, int(match["minute"] or 0), int(match["second"] or 0), tzinfo=zone)


def _moment_of(cell: Cell, month_first: bool) -> date | datetime:
    if isinstance(cell, datetime):
        return (cell + timedelta(milliseconds=500)).replace(microsecond=0)
    if isinstance(cell, date):
        return cell
    if serial := day_number(cell):
        moment = _EXCEL_EPOCH + timedelta(seconds=round(serial * 86_400))
        return moment if serial % 1 else moment.date()
    text = _bare(cell)
    if clock := _CLOCK.search(text):
        return datetime.combine(_day_of(text[: clock.start()], month_first), _clock_of(clock))
    return _day_of(text, month_first)


def read_moment(cell: Cell, month_first: bool = False) -> date | datetime:
    """Reads a date, or a datetime if the cell has a time."""
    try:
        moment = _moment_of(cell, month_first)
    except (ValueError, OverflowError):
        raise BadValueError(
            message(
                "cell-not-a-date", "{text!r} is not a date; write it as 2024-03-25 or 25/03/2024", text=str(cell)[:40]
            )
        ) from None
    if moment.year not in _YEARS:
        raise BadValueError(
            message(
                "cell-outside-years",
                "{text!r} is outside the years {first}-{last}",
                text=str(cell)[:40],
                first=_YEARS[0],
                last=_YEARS[-1],
            )
        )
    return moment


def as_day(moment: date | datetime) -> date:
    return moment.date() if isinstance(moment, datetime) else moment


def read_date(cell: Cell, month_first: bool = False) -> date:
    return as_day(read_moment(cell, month_first))


def read_trading_day(cell: Cell, month_first: bool, zone: str) -> date:
    """Reads the day of a quote. A time of day is put on the clock of `zone`, or else must leave no doubt of the day."""
    moment = read_moment(cell, month_first)
    if not isinstance(moment, datetime) or moment.time() == time.min:
        return as_day(moment)
    if zone:
        return (on_clock(moment, zone) if moment.tzinfo else moment).date()
    if moment.tzinfo:
        is_in_doubt = any(moment.astimezone(ZoneInfo(each)).date() != moment.date() for each in _CLOCKS_OF_MARKETS)
    else:
        is_in_doubt = moment.time() in _EUROPES_MIDNIGHTS_IN_UTC
    if is_in_doubt:
        raise BadValueError(
            message(
                "time-puts-day-in-doubt",
                "its time of day is on another date in Europe or Brazil; export plain dates, or keep the times' offsets"
                " and give the exchange's `zone` in a profile",
            )
        )
    return moment.date()


def read_time(cell: Cell, month_first: bool = False) -> time:
    if isinstance(cell, time):
        cell = datetime.combine(_EXCEL_EPOCH, cell)
    if isinstance(cell, str) and re.fullmatch(r"0[.,]\d{3,20}", cell):
        cell = Decimal(cell.replace(",", "."))
    if isinstance(cell, Decimal) and 0 < cell < 1:  # a time that has lost its format is a part of a day
        cell = _EXCEL_EPOCH + timedelta(seconds=round(cell * 86_400))
    with suppress(ValueError, OverflowError):
        if isinstance(cell, str) and (clock := _CLOCK.fullmatch(_bare(cell))):
            return _clock_of(clock)
        moment = _moment_of(cell, month_first)
        if isinstance(moment, datetime) and moment.time() != time.min:
            return moment.timetz()
    raise BadValueError(message("cell-not-a-time", "{text!r} is not a time of day", text=str(cell)[:40]))


def read_month(cell: Cell, month_first: bool = False) -> date:
    """Reads 2022-03, 03/2022, mar/22, or the date that Excel makes of those, as the month's first day."""
    words = _words(str(cell))
    if len(words) == 1 and len(words[0]) == 6:
        words = [words[0][:4], words[0][4:]]
    if len(words) != 2 or not isinstance(cell, str | Decimal):
        day = read_date(cell, month_first)
        if leading_numbers(cell) and not month_first and day.month == 1 and 1 < day.day <= 12:
            raise BadValueError(
                message(
                    "month-ambiguous",
                    "{text!r} is ambiguous: it could be January or month {number}; write it as 2022-03",
                    text=str(cell),
                    number=day.day,
                )
            )
        return day.replace(day=1)
    year, month = words if words[0].isdigit() and len(words[0]) == 4 else words[::-1]
    try:
        return read_date(date(_year(year), _MONTHS.get(month) or int(month), 1))
    except (ValueError, OverflowError):
        raise BadValueError(
            message("cell-not-a-month", "{text!r} is not a month; write it as 2022-03", text=str(cell)[:40])
        ) from None


def read_period(cell: Cell, month_first: bool = False) -> str:
    """Reads a vintage year, a crop year (as its first year) or a delivery month. 2011/12 is read as December 2011."""
    if isinstance(cell, str):
        text, is_named = re.subn(r"(?i)^(safra|zafra|crop year|crop|vintage)\s*", "", cell)
        cell = text
        crop = _CROP_YEAR.fullmatch(text)
        if crop and int(crop[3]) == int(crop[1]) + 1 and (is_named or crop[2] or int(crop[3]) > 12):
            return f"20{crop[1]}"
    if year := re.fullmatch(r"(\d)[.,\s]?(\d{3})([.,]0+)?", str(cell)):
        return year[1] + year[2]
    return f"{read_month(cell, month_first):%Y-%m}"
