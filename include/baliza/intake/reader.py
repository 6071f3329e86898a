"""The one table reader: finds the table, reads each cell as the file states it, and accounts for all the rest."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from datetime import datetime, timedelta
from itertools import groupby
from typing import TypeVar

from baliza.catalog.entries.profiles import Profile
from baliza.errors import FileError
from baliza.intake.account import Upload as Upload
from baliza.intake.columns import NUMERIC
from baliza.intake.columns import Column as Column
from baliza.intake.columns import Row as Row
from baliza.intake.columns import between as between
from baliza.intake.columns import choices as choices
from baliza.intake.files.cells import Rows, Sheet
from baliza.intake.layout import profiles
from baliza.intake.layout.find_table import OpenedFile, blocks_in
from baliza.intake.layout.notes import sheet_notes
from baliza.intake.qualifier_columns import status_of, with_stating
from baliza.intake.read_state import Across, ReadState, RowPlace, place_of
from baliza.intake.rows import values
from baliza.intake.rows.amounts import fill_amounts
from baliza.intake.rows.date_order import is_month_first
from baliza.intake.rows.subtables import Strip, account_for_columns, strips_of
from baliza.intake.rows.totals import check_totals
from baliza.names import few_hints

T = TypeVar("T")
Build = Callable[[Row], T | None]  # makes a record of a row, skips it with None or LeftOut, or raises ValueError
BadRowHandler = Callable[
    [Row, str], T | None
]  # makes a record of a row that cannot be read, or gives None to refuse it

_DAY = timedelta(days=1)


class LeftOut(Exception):
    """Raised by a table's `build` to leave a row out, with the reason for the receipt."""


def _reading_of(upload: Upload | None, columns: Sequence[Column]) -> ReadState:
    if upload is None:
        return ReadState(columns)
    return ReadState(columns, account=upload.account, catalog=upload.catalog, dates=upload.dates)


def read_table(
    source: Upload | bytes, columns: Sequence[Column], build: Build[T], *, bad_row: BadRowHandler[T] | None = None
) -> list[T]:
    """A publisher's table. Given the upload, it fills in the upload's account."""
    if isinstance(source, Upload):
        reading = _reading_of(source, columns)
        source = source.content
    else:
        reading = ReadState(columns)
    reading.sheets = OpenedFile(source, takes_markup=False).opened(reading)
    return _read(reading, build, bad_row)


def read_rows(
    rows: Rows,
    columns: Sequence[Column],
    build: Build[T],
    ragged: bool = False,
    *,
    upload: Upload | None = None,
    bad_row: BadRowHandler[T] | None = None,
) -> list[T]:
    """As `read_table`, for cells already split. `ragged` refuses a row that is not as wide as its header."""
    reading = _reading_of(upload, columns)
    reading.sheets = [Sheet("", list(rows), separator="," if ragged else "")]
    return _read(reading, build, bad_row)


def read_desk_table(
    upload: Upload,
    kind: str,
    columns: Sequence[Column],
    build: Build[T],
    *,
    wide: Callable[[str, Profile], Across | None] | None = None,
) -> list[T]:
    """A desk's table, by its profile if it has one. A table with no `status` column leaves cancelled rows out."""
    reading = _reading_of(upload, with_stating(columns))
    reading.kind = kind
    reading.wide = wide
    name = upload.profile and profiles.forced_profile(upload, kind)
    source = OpenedFile(upload.content, takes_markup=True)
    if not name and upload.catalog.data.profiles:
        name = profiles.matching_profile(upload, kind, source.heads())
    if name:
        upload.account.profile = name
        reading.profile = upload.catalog.data.profiles[name]
        profiles.check_profile(name, reading.profile, reading.columns)
    reading.sheets = source.opened(reading)
    if any(column.name == "status" for column in columns):
        return _read(reading, build, None)

    def build_if_live(row: Row) -> T | None:
        status = status_of(row)
        if status == "cancelled":
            upload.account.warn("cancelled rows are left out; what an earlier file stored stays until it is withdrawn")
            raise LeftOut("its status is cancelled")
        if status not in ("", "amended"):
            raise ValueError(f"its status {status[:40]!r} is not known; use confirmed or cancelled")
        return build(row)

    return _read(reading, build_if_live, None)


@contextmanager
def _accounting(reading: ReadState) -> Iterator[None]:
    try:
        yield
    except FileError:
        reading.close_account(is_refused=True)
        raise
    reading.close_account(is_refused=False)


def _fill(strips: Sequence[Strip], reading: ReadState) -> None:
    """Text first: whether a date is monthly, and what number is plausible, depend on it."""
    for column in reading.columns:
        if column.holds == "text":
            values.fill(column, strips, values.text_reader(column, reading), reading)
    month_first = is_month_first(strips, reading)
    for column in reading.columns:
        if column.holds not in ("text", *NUMERIC):
            values.fill(column, strips, values.date_reader(column, strips, month_first, reading), reading)
    for column in reading.columns:
        if column.holds == "moment" and reading.is_desk:
            values.add_zones(column, strips, reading)
    fill_amounts(strips, reading)


def _read(reading: ReadState, build: Build[T], bad_row: BadRowHandler[T] | None) -> list[T]:
    with _accounting(reading):
        by_block = []
        for _, same_sheet in groupby(blocks_in(reading), key=lambda block: id(block.sheet)):
            blocks = list(same_sheet)
            noted = sheet_notes(blocks, reading)
            by_block += [(block, strips_of(block, noted, reading)) for block in blocks]
        strips = [strip for _, each in by_block for strip in each]
        misshapen = {place: list(causes) for place, causes in reading.problems.items()}
        try:
            _fill(strips, reading)
        finally:
            for block, each in by_block:
                account_for_columns(block, each, reading)
        reading.problems |= misshapen  # the cells of such a row are in the wrong places, so their causes mislead
        if not reading.problems:
            check_totals(strips, reading)
        rows = []
        for _, each in by_block:
            rows += sorted((row for strip in each for row in strip.rows), key=lambda row: row["row"])
        records = _records(rows, reading, build, bad_row)
        if reading.problems:
            _note_bearing(rows, set(misshapen), reading)
            raise reading.error()
    return records


def _record(row: Row, reading: ReadState, build: Build[T], bad_row: BadRowHandler[T] | None) -> T | None:
    place = place_of(row)
    shown = row if reading.has_many_sheets else row | {"sheet": ""}
    if place not in reading.problems:
        try:
            record = build(shown)
        except ValueError as error:
            reading.refuse(place, str(error))
        else:
            if record is None:
                raise LeftOut("it could set no price")
            if row.get("converted") and place not in reading.fates:
                reading.fates[place] = ("converted", "its unit or time zone is not the market's own")
            return record
    if bad_row is None:
        return None
    causes = reading.problems.pop(place)
    record = bad_row(shown, "; ".join(causes))
    if record is None:
        reading.problems[place] = causes
    return record


def _records(rows: Sequence[Row], reading: ReadState, build: Build[T], bad_row: BadRowHandler[T] | None) -> list[T]:
    records = []
    with few_hints():
        for row in rows:
            try:
                if (record := _record(row, reading, build, bad_row)) is not None:
                    records.append(record)
            except LeftOut as reason:
                reading.leave_out(place_of(row), str(reason))
    return records


def _note_bearing(rows: Sequence[Row], misshapen: set[RowPlace], reading: ReadState) -> None:
    """What could be read of a refused file, so that only the assessments that it bears on wait for it."""
    account = reading.account
    names = [column.name for column in reading.columns]
    account.glimpses = [{name: row[name] for name in names if row[name] is not None} for row in rows]
    if misshapen:
        return
    for column in reading.columns:
        if column.role not in ("topic", "day") or any(row[column.name] is None for row in rows):
            continue
        found = {row[column.name] for row in rows}
        if column.role == "topic":
            account.products = {topic.lower() for topic in found}
            continue
        account.days = set()
        for moment in found:
            day = moment.date() if isinstance(moment, datetime) else moment
            is_on_another_clock = isinstance(moment, datetime) and moment.tzinfo
            account.days |= {day - _DAY, day, day + _DAY} if is_on_another_clock else {day}
