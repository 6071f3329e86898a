"""Reads prices beside the versions that they replaced. Row ids rise with time, so an id also marks a moment."""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal
from typing import Any, NamedTuple

from sqlalchemy import exists, func, select

from baliza.store.database import Database
from baliza.store.prices import Price, visible
from baliza.store.tables import line, price


class Revised(NamedTuple):
    row: Price
    was: Decimal | None
    was_written_in: int  # the write of the version that it replaced, or 0


def _with_earlier(database: Database, *conditions: Any) -> list[Revised]:
    earlier = price.alias("earlier")
    same = (earlier.c.line_id == price.c.line_id, earlier.c.day == price.c.day, earlier.c.id < price.c.id)
    was, was_written_in = (
        select(column)
        .where(*same, visible(database.is_for_viewers, earlier))
        .order_by(earlier.c.id.desc())
        .limit(1)
        .scalar_subquery()
        for column in (earlier.c.value, earlier.c.entry_id)
    )
    names = (line.c.series, line.c.period, line.c.field, line.c.unit)
    cells = (price.c.value, price.c.status, price.c.method, price.c.flags, price.c.id, price.c.entry_id)
    query = select(price.c.day, *names, *cells, was, was_written_in).join_from(price, line)
    rows = database.rows(query.where(*conditions, visible(database.is_for_viewers)).order_by(price.c.id))
    return [Revised(Price(*row), value, write_id or 0) for *row, value, write_id in rows]


def _where(database: Database, *conditions: Any) -> list[Revised]:
    return _with_earlier(database, price.c.status.in_(("corrected", "withdrawn")), *conditions)


def every_row(database: Database, *, after: int, through: int) -> list[Revised]:
    """Returns the rows in a range of ids, new ones too, in the order written."""
    return _with_earlier(database, price.c.id > after, price.c.id <= through)


def of_days(database: Database, reports: Sequence[str], first: date, last: date) -> list[Revised]:
    return _where(database, price.c.report.in_(reports), price.c.day.between(first, last))


def written_between(database: Database, after: int, before: int | None) -> list[Revised]:
    """Returns the corrections and withdrawals whose row ids lie between two ids, of any report and day."""
    if before is None:
        return _where(database, price.c.id > after)
    return _where(database, price.c.id > after, price.c.id < before)


def withdrawn(database: Database, report: str, first: date, last: date) -> Sequence[Any]:
    """Returns the series, period and day of each price that was withdrawn whole, and has not come back."""
    other, its_line, later = price.alias("other"), line.alias("its_line"), price.alias("later")
    is_replaced = exists().where(
        later.c.line_id == other.c.line_id, later.c.day == other.c.day, later.c.id > other.c.id
    )
    has_a_value = exists().where(
        its_line.c.series == line.c.series,
        its_line.c.period == line.c.period,
        other.c.line_id == its_line.c.id,
        other.c.day == price.c.day,
        other.c.value.is_not(None),
        ~is_replaced,
    )
    query = select(line.c.series, line.c.period, price.c.day).distinct().join_from(price, line)
    of_days = (price.c.report == report, price.c.day.between(first, last))
    return database.rows(query.where(*of_days, price.c.value.is_(None), ~has_a_value))


def first_row_of(database: Database, report: str, day: date | None) -> int | None:
    """The id of the first price that the report published for the day."""
    if day is None:
        return None
    return database.scalar(select(func.min(price.c.id)).where(price.c.report == report, price.c.day == day))


def next_priced_day(database: Database, report: str, on_or_after: date) -> date | None:
    return database.scalar(select(func.min(price.c.day)).where(price.c.report == report, price.c.day >= on_or_after))
