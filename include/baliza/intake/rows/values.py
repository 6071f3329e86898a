"""Reads a column's cells as text, choices, dates and times."""

import re
import unicodedata
from collections.abc import Callable, Mapping, Sequence
from datetime import date, datetime, time
from decimal import Decimal
from functools import lru_cache, partial
from typing import Any
from zoneinfo import ZoneInfo

from baliza.errors import BadValueError, reason_of
from baliza.intake.columns import EMPTY_CELL, Column, choice_name, in_column, of_column
from baliza.intake.files.cells import NO_RESULT, Cell, Unusable, marks_no_value
from baliza.intake.layout import profiles
from baliza.intake.parse import dates
from baliza.intake.parse.qualifiers import NO_QUALIFIERS, Qualifiers
from baliza.intake.qualifier_columns import zone_qualifiers
from baliza.intake.read_state import ReadState, place_of
from baliza.intake.rows.subtables import Subtable
from baliza.messages import Message, Text, column_name, joined, message
from baliza.names import few_hints, slug, unknown

_MAX_TEXT = 2000
_MOST_OPTIONS = 12
_EMPTY = frozenset({"", "-", "\u2013", "\u2014"})
_INVISIBLE = re.compile("[\u200b-\u200f\u2060\ufeff\x00-\x08\x0e-\x1f\ud800-\udfff]")
_KEPT_AS_TEXT = re.compile(r"""^="(.*)"$|^'([\d=+@-].*)""", re.S)
_ESCAPED_SPACE = re.compile("_x000[9AD]_")
_EXPONENT = re.compile(r"\d([.,]\d+[eE]\+?|[eE]\+)\d+")
_EXCEL_ERROR = re.compile(r"#(N/[AD]|REF!|VAL(UE|OR)!|DIV/0!|N[AO]ME\?|N[UÚ]M!|NUL[LO]!|¡\w+!|##+)|Err:\d+")
_LOST_ACCENT = re.compile(
    "\ufffd|ï¿½|[ÃÂ][\x80-\xbf\u2021\u0192\u2030\u0160\u201c\u201d\u2022\u0161]|[^\\W\\d]\\?+[^\\W\\d]"
)
_OTHER_CODE_PAGE = re.compile("[\xa6\xa8\xac\xaf\xb6\xb8][\xa1-\xff]")
_MOST_DIGITS = Decimal("1e15")
_DATE_READERS = {
    "date": dates.read_date,
    "moment": dates.read_moment,
    "time": dates.read_time,
    "month": dates.read_month,
    "period": dates.read_period,
}


def _unescaped(cell: Cell) -> Cell:
    """Removes invisible characters, and the escapes (="007" or '007) that keep Excel from making a number of text."""
    if type(cell) is not str:
        return cell
    text = _ESCAPED_SPACE.sub(" ", _INVISIBLE.sub("", cell)).strip()
    if kept := _KEPT_AS_TEXT.match(text):
        return kept[1] or kept[2] or ""
    return text


def _check_damage(column: Column, cell: Cell, text: str) -> None:
    if _EXPONENT.fullmatch(text) or (isinstance(cell, Decimal) and cell >= _MOST_DIGITS):
        raise BadValueError(
            message(
                "cell-rounded-by-spreadsheet",
                "{text!r} was rounded by a spreadsheet; format the column as text, and enter it again",
                text=text,
            )
        )
    if column.name in ("id", "linked_to") and isinstance(cell, date | time):
        raise BadValueError(
            message(
                "cell-made-a-date",
                "{text!r} was made a date by a spreadsheet; format the column as text, and enter it again",
                text=text,
            )
        )
    if _EXCEL_ERROR.fullmatch(text):
        raise BadValueError(message("cell-spreadsheet-error", "{text!r} is a spreadsheet's error", text=text))
    if _LOST_ACCENT.search(text) or _OTHER_CODE_PAGE.search(text):
        raise BadValueError(
            message(
                "cell-letters-damaged",
                "{text!r} has letters that an earlier save damaged; export it again in UTF-8",
                text=text[:80],
            )
        )


def _unknown_choice(text: str, known: Mapping[str, str]) -> Message:
    """Refuses a word that a column does not take, and lists those that it takes if they are few."""
    cause = unknown("value", text, known)
    options = sorted(set(known.values()))
    if len(options) > _MOST_OPTIONS:
        return cause
    return message(
        "cell-not-a-choice", "{cause} (use {options})", cause=cause, options=joined(map(choice_name, options))
    )


def text_reader(column: Column, state: ReadState) -> Callable[[Cell], str]:
    renamings = profiles.renamings(state.profile, column.name)
    known = column.choices

    def read(cell: Cell) -> str:
        text = format(cell, "f") if isinstance(cell, Decimal) else " ".join(str(cell).split())
        if len(text) > _MAX_TEXT:
            raise BadValueError(message("cell-too-long", "it is longer than {most} characters", most=_MAX_TEXT))
        text = unicodedata.normalize("NFC", text)
        if renamings:
            text = renamings.get(profiles.word_key(text), text)
        if state.is_desk and column.role != "prose":
            _check_damage(column, cell, text)
        if known is None:
            return text
        if slug(text) not in known:
            raise BadValueError(_unknown_choice(text, known))
        return known[slug(text)]

    return read


def _desk_moment(cell: Cell, month_first: bool, all_at_midnight: bool) -> date | datetime:
    """Reads a date and time. Midnight may mean no time, since Excel and databases write a bare date that way."""
    moment = dates.read_moment(cell, month_first)
    if isinstance(moment, datetime) and moment.time() == time.min and (all_at_midnight or not isinstance(cell, str)):
        return moment.date()
    return moment


def date_reader(
    column: Column, subtables: Sequence[Subtable], month_first: bool, state: ReadState
) -> Callable[[Cell], Any]:
    if column.holds == "date" and column.of_history:
        return partial(dates.read_trading_day, month_first=month_first, zone=state.profile.zone)
    if column.holds != "moment" or not state.is_desk:
        return partial(_DATE_READERS[column.holds], month_first=month_first)
    cells = (str(cell) for subtable in subtables for cell in subtable.cells.get(column.name, ()) if cell not in _EMPTY)
    all_at_midnight = all(re.search(r"[\sT](0?0:00|12:00(:00)? AM)", cell) for cell in cells)
    return partial(_desk_moment, month_first=month_first, all_at_midnight=all_at_midnight)


def fill_column(column: Column, subtables: Sequence[Subtable], read: Callable[[Cell], Any], state: ReadState) -> None:
    """Parses a column's cells into their rows. A cell that cannot be parsed refuses its row."""
    name = column.name
    default = profiles.default_of(state.profile, name)

    @lru_cache(maxsize=None, typed=True)
    def outcome(cell: Cell) -> tuple[Any, Text]:
        cell = default if cell is NO_RESULT and default else _unescaped(cell)
        if isinstance(cell, Unusable) and column.role != "prose":
            return None, of_column(name, cell.reason)
        if cell in _EMPTY or isinstance(cell, Unusable) or (column.marks_gaps and marks_no_value(cell)):
            return None, EMPTY_CELL(column=column_name(name)) if column.need == "value" else ""
        try:
            return read(cell), ""
        except ValueError as error:
            return None, in_column(name, reason_of(error))

    with few_hints():
        for subtable in subtables:
            for row, cell in zip(subtable.rows, subtable.cells.get(name, ()), strict=False):
                row[name], cause = outcome(cell)
                if column.role == "topic":
                    row[f"{name}:as-written"] = cell
                if cause:
                    state.refuse(place_of(row), cause)


def _zone_of_row(subtable: Subtable, name: str) -> Qualifiers:
    """The time zone in a column's header, or in the header of the `time` column that goes with it."""
    qualifiers = Qualifiers(zone=subtable.qualifiers.get(name, NO_QUALIFIERS).zone)
    if name != "received_at":
        qualifiers = qualifiers.joined(Qualifiers(zone=subtable.qualifiers.get("time", NO_QUALIFIERS).zone))
    return qualifiers


@lru_cache(maxsize=64)
def _from_zone(zone: str) -> Message:
    return message("column-converted-from-zone", "from the time zone {zone}", zone=zone)


def add_zones(column: Column, subtables: Sequence[Subtable], state: ReadState) -> None:
    """Joins a date with the `time` beside it, and gives it the zone that the file or its profile states."""
    name = column.name
    fallback = Qualifiers(zone=ZoneInfo(state.profile.zone) if state.profile.zone else None)
    default_time = str(state.profile.defaults.get("time", ""))
    for subtable in subtables:
        if name not in subtable.cells:
            continue
        stated_anywhere = (fallback, subtable.noted.clock, *subtable.qualifiers.values())
        has_zone = "time_zone" in subtable.cells or any(qualifiers.zone for qualifiers in stated_anywhere)
        for row in subtable.rows:
            try:
                if row[name] and name != "received_at":
                    row[name] = _at_time(row[name], row.get("time"), default_time)
                if has_zone and isinstance(row[name], datetime) and row[name].tzinfo is None:
                    qualifiers = (
                        _zone_of_row(subtable, name)
                        .joined(zone_qualifiers(row))
                        .filled_from(subtable.noted.clock)
                        .filled_from(fallback)
                    )
                    if qualifiers.zone:
                        row[name] = row[name].replace(tzinfo=qualifiers.zone)
                        row["converted"] = True
                        subtable.conversions[name] = _from_zone(str(qualifiers.zone))
            except ValueError as error:
                state.refuse(place_of(row), of_column(name, reason_of(error)))


def _at_time(day: date | datetime, clock: time | None, default: str) -> date | datetime:
    if not isinstance(day, datetime):
        if clock is None and default:
            clock = dates.read_time(default)
        return day if clock is None else datetime.combine(day, clock)
    if clock is None:
        return day
    if day.time() != time.min and (day.hour, day.minute) != (clock.hour, clock.minute):
        raise BadValueError(
            message(
                "cell-times-disagree",
                "has the time {own}, and the time column has {other}",
                own=day.strftime("%H:%M"),
                other=clock.strftime("%H:%M"),
            )
        )
    return datetime.combine(day, clock, tzinfo=clock.tzinfo or day.tzinfo)
