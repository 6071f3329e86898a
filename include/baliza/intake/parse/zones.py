"""Time zones by the names that people write."""

import re
from datetime import datetime, timedelta, timezone, tzinfo
from functools import cache, lru_cache
from zoneinfo import ZoneInfo, available_timezones

from baliza.names import slug

_REGIONS = {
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


@cache
def _iana_names() -> dict[str, str]:
    return {name.lower(): name for name in available_timezones() if "/" in name}


@lru_cache(maxsize=4096)
def zone_named(text: str) -> tzinfo | None:
    """'UTC-3', 'horário de Brasília', 'CT' or 'America/Chicago'."""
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
    """A moment that has a zone, as the clock of another zone shows it."""
    name = str(moment.tzinfo)
    if name in _WINTER_NAMES and moment.astimezone(ZoneInfo(_WINTER_NAMES[name])).dst():
        raise ValueError(
            f"{name} is winter time, and this day has summer time; write {_WINTER_NAMES[name]} or an offset"
        )
    return moment.astimezone(ZoneInfo(zone)).replace(tzinfo=None)
