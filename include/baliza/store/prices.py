"""Reads published prices, as they are or as they were."""

from collections.abc import Iterator, Sequence
from datetime import date, datetime, timedelta
from decimal import Decimal
from fnmatch import fnmatchcase
from typing import Any, NamedTuple

from sqlalchemy import ColumnElement, Select, Text, cast, exists, func, select, true, tuple_

from baliza.calendars.days import DAY
from baliza.pricing.model.figures import CONFIDENTIAL, flags_from, flags_text
from baliza.pricing.model.snapshot import Assessed
from baliza.records.line import Line, line_of
from baliza.store.database import Database
from baliza.store.facts import LATEST
from baliza.store.snapshot import decode_assessed
from baliza.store.tables import assessment, line, price, run, write

COLUMNS = ("date", "series", "period", "field", "unit", "value", "status", "method", "flags")


class Price(NamedTuple):
    date: date
    series: str
    period: str
    field: str
    unit: str
    value: Decimal | None  # none on a row that withdraws the price
    status: str
    method: str
    flags: str
    id: int
    write_id: int

    @property
    def line(self) -> Line:
        return line_of(self.series, self.period, self.field, self.unit)

    def cells(self) -> tuple[str, ...]:
        value = "" if self.value is None else format(self.value, "f")
        return (
            self.date.isoformat(),
            self.series,
            self.period,
            self.field,
            self.unit,
            value,
            self.status,
            self.method,
            self.flags,
        )


class Selection(NamedTuple):
    pattern: str = "*"
    first: date | None = None
    last: date | None = None
    seen: int = LATEST
    reports: tuple[str, ...] = ()
    days: tuple[date, ...] = ()
    unit: str = ""
    fields: tuple[str, ...] = ()
    more_patterns: tuple[str, ...] = ()
    without: frozenset[str] = frozenset()  # series that are left out, though they match

    @property
    def is_one_series(self) -> bool:
        return not self.more_patterns and not any(character in self.pattern for character in "*?[")

    def takes(self, series: str) -> bool:
        patterns = (self.pattern, *self.more_patterns)
        return series not in self.without and any(fnmatchcase(series, pattern) for pattern in patterns)


_NAMES = (line.c.series, line.c.period, line.c.field, line.c.unit)
_ROWS: Select[Any] = select(
    price.c.day, *_NAMES, price.c.value, price.c.status, price.c.method, price.c.flags, price.c.id, price.c.entry_id
).join_from(price, line)
_later = price.alias("later")
_marked = price.alias("marked")


def is_confidential(flags: str) -> bool:
    return bool(flags_from(flags) & CONFIDENTIAL)


def visible(for_viewers: bool, version: Any = price) -> ColumnElement[bool]:
    """The SQL condition that a price's version may be read. A confidential one also hides the versions before it."""
    if not for_viewers:
        return true()
    return ~exists().where(
        _marked.c.line_id == version.c.line_id,
        _marked.c.day == version.c.day,
        _marked.c.id >= version.c.id,
        _marked.c.flags.contains(flags_text(CONFIDENTIAL)),
    )


def series_names(database: Database) -> list[str]:
    return sorted(row.series for row in database.rows(select(line.c.series).distinct()))


def shapes_of(database: Database, series: str) -> list[tuple[str, str]]:
    query = select(line.c.field, line.c.unit).distinct().where(line.c.series == series)
    return [(row.field, row.unit) for row in database.rows(query)]


def _latest(database: Database, selection: Selection) -> Select[Any]:
    seen = selection.seen
    replaced = exists().where(
        _later.c.line_id == price.c.line_id,
        _later.c.day == price.c.day,
        _later.c.id > price.c.id,
        _later.c.entry_id <= seen,
    )
    query = _ROWS.where(
        price.c.entry_id <= seen, price.c.value.is_not(None), ~replaced, visible(database.is_for_viewers)
    )
    if selection.is_one_series:
        query = query.where(line.c.series == selection.pattern)
    elif selection.pattern != "*":
        query = query.where(line.c.series.in_(list(filter(selection.takes, series_names(database)))))
    if selection.without:
        query = query.where(line.c.series.not_in(selection.without))
    if selection.reports:
        query = query.where(price.c.report.in_(selection.reports))
    if selection.unit:
        query = query.where(line.c.unit == selection.unit)
    if selection.fields:
        query = query.where(line.c.field.in_(selection.fields))
    if selection.days:
        query = query.where(price.c.day.in_(selection.days))
    if selection.first or selection.last:
        query = query.where(price.c.day.between(selection.first or date.min, selection.last or date.max))
    return query


def latest(database: Database, selection: Selection) -> Iterator[Price]:
    """Yields each price's latest version, in order of date, then series, whatever the database's collation."""
    query = _latest(database, selection)
    return iter(sorted(_line_by_line(database, query))) if selection.is_one_series else _day_by_day(database, query)


def _line_by_line(database: Database, query: Select[Any]) -> Iterator[Price]:
    """Reads each line as one row of joined cells. That is twice as fast as a row a price, but holds all in memory."""
    cells = (price.c.day, price.c.value, price.c.status, price.c.method, price.c.flags, price.c.id, price.c.entry_id)
    # The columns of one group are joined in the same order. Older SQLite joins a lone empty text into NULL.
    joined = (func.coalesce(func.aggregate_strings(cast(cell, Text), "\n"), "") for cell in cells)
    for row in database.rows(query.with_only_columns(*_NAMES, *joined).group_by(*_NAMES)):
        days, values, statuses, methods, flags, ids, write_ids = (text.split("\n") for text in row[len(_NAMES) :])
        names = ([name] * len(ids) for name in row[: len(_NAMES)])
        dates, numbers = map(date.fromisoformat, days), map(Decimal, values)
        columns = (dates, *names, numbers, statuses, methods, flags, map(int, ids), map(int, write_ids))
        yield from map(Price._make, zip(*columns, strict=True))


def _day_by_day(database: Database, query: Select[Any]) -> Iterator[Price]:
    same_day: list[Price] = []
    for row in database.stream(query.order_by(price.c.day)):
        if same_day and same_day[0].date != row.day:
            yield from sorted(same_day)
            same_day = []
        same_day.append(Price(*row))
    yield from sorted(same_day)


def page(database: Database, selection: Selection, after: tuple[date, int], limit: int) -> list[Price]:
    """Returns the next `limit` prices after a date and row id, in that order.

    No index gives this order across series, so it reads ever longer spans of days until it has enough.
    """
    reports = tuple(row.report for row in database.rows(select(run.c.report).distinct()))
    indexed_reports = reports if selection.pattern == "*" else ()
    narrowed = selection._replace(first=None, last=None, reports=indexed_reports)
    query = _latest(database, narrowed).where(tuple_(price.c.day, price.c.id) > after)
    query = query.order_by(price.c.day, price.c.id)
    start, span = max(after[0], selection.first or date.min), timedelta(days=4)
    last = selection.last or date.max
    found: list[Price] = []
    while len(found) < limit and (day := _next_day(database, reports, start)) and day <= last:
        end = min(day + span, last)
        found += [
            Price(*row) for row in database.rows(query.where(price.c.day.between(day, end)).limit(limit - len(found)))
        ]
        start, span = end + DAY, span * 2
    return found


def _next_day(database: Database, reports: tuple[str, ...], start: date) -> date | None:
    query = select(func.min(price.c.day)).where(price.c.day >= start)
    return min(filter(None, (database.scalar(query.where(price.c.report == each)) for each in reports)), default=None)


def written(database: Database, after: int, count: int, without: frozenset[str] = frozenset()) -> list[Price]:
    """Returns `count` versions after the row id `after`, in the order written, skipping the series in `without`."""
    query = _ROWS.where(price.c.id > after, line.c.series.not_in(without), visible(database.is_for_viewers))
    return [Price(*row) for row in database.rows(query.order_by(price.c.id).limit(count))]


def last_id(database: Database) -> int:
    return database.scalar(select(func.max(price.c.id))) or 0


def written_text(database: Database, first: int, count: int) -> Sequence[tuple[str, int, str]]:
    """A run's rows as date, line id, and the last four COLUMNS joined by commas, which none of them can hold.

    The database joins them, since a feed can have a million rows. Any reader may get a feed, so none is confidential.
    """
    value = func.coalesce(cast(price.c.value, Text), "")
    rest = value + "," + price.c.status + "," + price.c.method + "," + price.c.flags
    query = select(cast(price.c.day, Text), price.c.line_id, rest).where(
        ~price.c.flags.contains(flags_text(CONFIDENTIAL))
    )
    return database.rows(query.where(price.c.id.between(first, first + count - 1)).order_by(price.c.id))


def versions(database: Database, series: str, day: date | None = None) -> list[tuple[datetime, Price]]:
    """Every version of a day's prices or, with no day, the series' latest revisions. Newest first."""
    query = (
        _ROWS.add_columns(write.c.known_at).join(write).where(line.c.series == series, visible(database.is_for_viewers))
    )
    query = query.where(price.c.day == day) if day else query.where(price.c.status != "new").limit(100)
    return [(known_at, Price(*cells)) for *cells, known_at in database.rows(query.order_by(price.c.id.desc()))]


def last_day(database: Database, report: str, on_or_before: date = date.max) -> date | None:
    return database.scalar(select(func.max(price.c.day)).where(price.c.report == report, price.c.day <= on_or_before))


def last_day_of(database: Database, series: str, seen: int = LATEST, on_or_before: date = date.max) -> date | None:
    known = (
        price.c.line_id == line.c.id,
        price.c.entry_id <= seen,
        price.c.day <= on_or_before,
        visible(database.is_for_viewers),
    )
    newest = select(func.max(price.c.day)).where(*known).scalar_subquery()
    rows = database.rows(select(newest).select_from(line).where(line.c.series == series))
    return max((day for (day,) in rows if day), default=None)


def pending_by_report(database: Database, first: date = date.min, last: date = date.max) -> dict[str, list[Assessed]]:
    later = assessment.alias("later")
    same = [later.c[name] == assessment.c[name] for name in ("report", "day", "series", "period")]
    query = select(assessment.c.report, assessment.c.entry_id, assessment.c.payload).where(
        assessment.c.state == "pending",
        assessment.c.day.between(first, last),
        ~exists().where(*same, later.c.id > assessment.c.id),
    )
    found: dict[str, list[Assessed]] = {}
    for report, write_id, payload in database.rows(query):
        found.setdefault(report, []).append(decode_assessed(write_id, payload))
    return found


def pending(database: Database, first: date = date.min, last: date = date.max, pattern: str = "*") -> list[Assessed]:
    states = [state for of_report in pending_by_report(database, first, last).values() for state in of_report]
    return sorted((s for s in states if fnmatchcase(s.series, pattern)), key=lambda s: (s.day, s.series, s.period))
