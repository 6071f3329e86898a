"""The one table reader: finds the table, reads each cell as the file states it, and accounts for all the rest."""

import re
from collections.abc import Callable, Sequence
from datetime import datetime, timedelta
from itertools import groupby
from typing import TypeVar

from baliza.catalog.entries.profiles import Profile
from baliza.errors import BadValueError, BalizaError, reason_of
from baliza.intake.account import RowPlace, Upload
from baliza.intake.columns import NUMERIC, Column, Row, between, choices
from baliza.intake.files.cells import Rows, Sheet
from baliza.intake.layout import profiles
from baliza.intake.layout.find_table import OpenedFile, blocks_in
from baliza.intake.layout.notes import sheet_qualifiers
from baliza.intake.parse.dates import as_day
from baliza.intake.qualifier_columns import NOT_CONFIRMED, status_of, with_qualifier_columns
from baliza.intake.read_state import ReadState, WideColumn, place_of
from baliza.intake.rows import values
from baliza.intake.rows.amounts import fill_amounts
from baliza.intake.rows.date_order import is_month_first
from baliza.intake.rows.subtables import Subtable, account_for_columns, subtables_of
from baliza.intake.rows.totals import check_totals
from baliza.messages import Reason, Text, joined, message, term
from baliza.names import few_hints

# With the names that a table is declared with. Sources of other packages may import them from here.
__all__ = ["Column", "LeftOut", "Row", "Upload", "between", "choices", "read_desk_table", "read_rows", "read_table"]

T = TypeVar("T")
Build = Callable[[Row], T | None]  # makes a record of a row, skips it with None or LeftOut, or raises ValueError
BadRowHandler = Callable[[Row, Text], T | None]  # makes a record of a bad row and its cause; None refuses the file

_DAY = timedelta(days=1)
_CANCELLED = message("row-cancelled", "its status is cancelled")
_CANCELLING_TAKES_NOTHING_BACK = message(
    "cancelled-rows-left-out", "cancelled rows are left out; what an earlier file stored stays until it is withdrawn"
)
_UNKNOWN_STATUS = Reason("row-status-unknown", "its status {status!r} is not known; use confirmed or cancelled")
_SETS_NO_PRICE = message("row-sets-no-price", "it could set no price")
_CONVERTED = message("row-converted", "its unit or time zone is not the market's own")


class LeftOut(BalizaError):
    """Raised by a table's `build` to leave a row out, with the reason for the receipt."""


def _state_of(upload: Upload | None, columns: Sequence[Column]) -> ReadState:
    if upload is None:
        return ReadState(columns)
    return ReadState(
        columns, account=upload.account, catalog=upload.catalog, dates=upload.dates, received_on=upload.received_on
    )


def read_table(
    source: Upload | bytes, columns: Sequence[Column], build: Build[T], *, bad_row: BadRowHandler[T] | None = None
) -> list[T]:
    """Reads a publisher's CSV or workbook, and calls `build` on each row. Given an upload, it fills in the account."""
    upload = source if isinstance(source, Upload) else None
    content = source.content if isinstance(source, Upload) else source
    state = _state_of(upload, columns)
    opened = OpenedFile(content, takes_markup=False)
    if upload and not upload.is_kind_stated:
        opened.check_for_header_words(state)
    state.sheets = opened.sheets_to_read(state)
    return _read(state, build, bad_row)


def read_rows(
    rows: Rows,
    columns: Sequence[Column],
    build: Build[T],
    *,
    upload: Upload | None = None,
    bad_row: BadRowHandler[T] | None = None,
    sheet: str = "",
) -> list[T]:
    """As `read_table`, for rows that are already split into cells."""
    state = _state_of(upload, columns)
    state.sheets = [Sheet(sheet, list(rows))]
    return _read(state, build, bad_row)


def read_desk_table(
    upload: Upload,
    kind: str,
    columns: Sequence[Column],
    build: Build[T],
    *,
    read_wide: Callable[[str, Profile], WideColumn | None] | None = None,
    term_words: re.Pattern[str] | None = None,
) -> list[T]:
    """Reads a desk table, by its profile if it has one. A table with no `status` column leaves cancelled rows out."""
    state = _state_of(upload, with_qualifier_columns(columns))
    state.kind = kind
    state.read_wide = read_wide
    state.term_words = term_words
    name = upload.profile and profiles.forced_profile(upload, kind)
    opened = OpenedFile(upload.content, takes_markup=True)
    if not name:
        name = profiles.matching_profile(upload, kind, opened.heads(), state.columns)
    if name:
        upload.account.profile = name
        state.profile = upload.catalog.data.profiles[name]
        profiles.check_profile(name, state.profile, state.columns)
    elif not upload.is_kind_stated:
        opened.check_for_header_words(state)
    state.profile = profiles.with_stated_series(state.profile, upload.series)
    state.sheets = opened.sheets_to_read(state)
    if any(column.name == "status" for column in columns):
        return _read(state, build, None)

    def build_if_live(row: Row) -> T | None:
        status = status_of(row)
        if status == "cancelled":
            upload.account.warn(_CANCELLING_TAKES_NOTHING_BACK)
            raise LeftOut(_CANCELLED)
        if status not in ("", "amended"):
            raise BadValueError(_UNKNOWN_STATUS(status=term(status) if status == NOT_CONFIRMED else status[:40]))
        return build(row)

    return _read(state, build_if_live, None)


def _fill(subtables: Sequence[Subtable], state: ReadState) -> None:
    """Parses every cell. Text comes first, since it decides which dates are monthly and which numbers are plausible."""
    for column in state.columns:
        if column.holds == "text":
            values.fill_column(column, subtables, values.text_reader(column, state), state)
    month_first = is_month_first(subtables, state)
    for column in state.columns:
        if column.holds not in ("text", *NUMERIC):
            values.fill_column(column, subtables, values.date_reader(column, subtables, month_first, state), state)
    for column in state.columns:
        if column.holds == "moment" and state.is_desk:
            values.add_zones(column, subtables, state)
    fill_amounts(subtables, state)


def _read(state: ReadState, build: Build[T], bad_row: BadRowHandler[T] | None) -> list[T]:
    try:
        by_block = []
        for _, same_sheet in groupby(blocks_in(state), key=lambda block: id(block.sheet)):
            blocks = list(same_sheet)
            noted = sheet_qualifiers(blocks, state)
            by_block += [(block, subtables_of(block, noted, state)) for block in blocks]
        subtables = [subtable for _, each in by_block for subtable in each]
        misshapen = {place: list(causes) for place, causes in state.problems.items()}
        try:
            _fill(subtables, state)
        finally:
            for block, each in by_block:
                account_for_columns(block, each, state)
        state.problems |= misshapen  # the cells of such a row are in the wrong places, so their causes mislead
        if not state.problems:
            check_totals(subtables, state)
        rows = []
        for _, each in by_block:
            rows += sorted((row for subtable in each for row in subtable.rows), key=lambda row: row["row"])
        records = _records(rows, state, build, bad_row)
        if state.problems:
            _note_reach(rows, set(misshapen), state)
            raise state.error()
    finally:
        state.fill_account()
    return records


def _record(row: Row, state: ReadState, build: Build[T], bad_row: BadRowHandler[T] | None) -> T | None:
    place = place_of(row)
    shown = row if state.has_many_sheets else row | {"sheet": ""}
    if place not in state.problems:
        try:
            record = build(shown)
        except ValueError as error:
            state.refuse(place, reason_of(error))
        else:
            if record is None:
                raise LeftOut(_SETS_NO_PRICE)
            if row.get("converted") and place not in state.fates:
                state.fates[place] = ("converted", _CONVERTED)
            return record
    if bad_row is None:
        return None
    causes = state.problems.pop(place)
    record = bad_row(shown, joined(causes, "; "))
    if record is None:
        state.problems[place] = causes
    return record


def _records(rows: Sequence[Row], state: ReadState, build: Build[T], bad_row: BadRowHandler[T] | None) -> list[T]:
    records = []
    with few_hints():
        for row in rows:
            try:
                if (record := _record(row, state, build, bad_row)) is not None:
                    records.append(record)
            except LeftOut as left_out:
                state.leave_out(place_of(row), left_out.reason)
    return records


def _note_reach(rows: Sequence[Row], misshapen: set[RowPlace], state: ReadState) -> None:
    """Notes the products and days of a refused file, so that only the assessments that it affects wait for it."""
    account = state.account
    names = [column.name for column in state.columns]
    account.glimpses = [{name: row[name] for name in names if row[name] is not None} for row in rows]
    if misshapen:
        return
    for column in state.columns:
        if column.role not in ("topic", "day") or any(row[column.name] is None for row in rows):
            continue
        found = {row[column.name] for row in rows}
        if column.role == "topic":
            account.products = {topic.lower() for topic in found}
            continue
        account.days = set()
        for moment in found:
            day = as_day(moment)
            is_on_another_clock = isinstance(moment, datetime) and moment.tzinfo
            account.days |= {day - _DAY, day, day + _DAY} if is_on_another_clock else {day}
