"""The store as it stood at one write, read lazily and only around the days in hand."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from datetime import date, timedelta
from functools import cached_property
from typing import Any, TypeVar

import msgspec
from sqlalchemy import Date, Integer, Text, bindparam, exists, func, or_, select

from baliza.calendars.days import days_between
from baliza.pricing.model.snapshot import Assessed, PublishedValue
from baliza.records.acts import Ruling
from baliza.records.fact import Fact
from baliza.records.line import Line
from baliza.store import receipts
from baliza.store.database import Database
from baliza.store.facts import CURRENT, decoded, histories, stands
from baliza.store.legacy import give_codes, give_sorts
from baliza.store.lines import LineIds
from baliza.store.tables import assessment, coverage, fact, line, price, topic, write

F = TypeVar("F", bound=Fact)
_LOOK_BACK = timedelta(days=15)
_BLOCK_DAYS = 8
_FIRST, _LAST = bindparam("first", type_=Date), bindparam("last", type_=Date)
_SEEN, _SORT, _TOPIC = bindparam("seen", type_=Integer), bindparam("sort", type_=Text), bindparam("topic", type_=Text)

_other = fact.alias("other")
_of_topic = (_other.c.sort == _SORT, _other.c.topic == _TOPIC, stands(_other, _SEEN))
_day_before = select(_other.c.day).where(*_of_topic, _other.c.day <= _FIRST).order_by(_other.c.day.desc()).limit(1)
_IN_TOPIC = CURRENT.where(fact.c.topic == _TOPIC, fact.c.day <= _LAST).order_by(fact.c.day, fact.c.id)
_BETWEEN = _IN_TOPIC.where(fact.c.day >= _FIRST)
_FROM_LATEST = _IN_TOPIC.where(fact.c.day >= func.coalesce(_day_before.scalar_subquery(), _FIRST))
_FIRST_DAY = select(_other.c.day).where(*_of_topic).order_by(_other.c.day).limit(1)
_TOPICS = select(topic.c.name).where(
    topic.c.sort == _SORT,
    topic.c.entry_id <= _SEEN,
    exists().where(_other.c.sort == _SORT, _other.c.topic == topic.c.name, stands(_other, _SEEN)),
)
_AMENDED = select(fact.c.key).where(
    fact.c.sort == _SORT,
    fact.c.topic == _TOPIC,
    fact.c.day.between(_FIRST, _LAST),
    or_(fact.c.replaces.is_not(None), exists().where(_other.c.replaces == fact.c.id)),
)
_TABLE = CURRENT.order_by(fact.c.id)
_PUBLISHED = (
    select(price.c.day, price.c.line_id, price.c.value, price.c.method, price.c.flags)
    .where(price.c.report == bindparam("report"), price.c.day.between(_FIRST, _LAST), price.c.entry_id <= _SEEN)
    .order_by(price.c.day, price.c.id)
)
_ASSESSED = (
    select(assessment.c.entry_id, assessment.c.payload)
    .where(
        assessment.c.report == bindparam("report"),
        assessment.c.day.between(_FIRST, _LAST),
        assessment.c.entry_id <= _SEEN,
    )
    .order_by(assessment.c.day, assessment.c.id)
)
_SERIES = bindparam("series", type_=Text)
_PUBLISHED_OF_SERIES = _PUBLISHED.where(price.c.line_id.in_(select(line.c.id).where(line.c.series == _SERIES)))
_ASSESSED_OF_SERIES = _ASSESSED.where(assessment.c.series == _SERIES)
_COVERED = (
    select(coverage.c.id)
    .where(
        coverage.c.report == bindparam("report"), coverage.c.stage == bindparam("stage"), coverage.c.entry_id <= _SEEN
    )
    .where(coverage.c.last_day >= bindparam("day"), coverage.c.first_day <= bindparam("day"))
    .limit(1)
)
_decode_assessed = msgspec.json.Decoder(Assessed).decode


def decode_assessed(write_id: int, payload: str) -> Assessed:
    state = _decode_assessed(payload)
    state.write_id = write_id
    give_codes(state)
    return state


class StoredSnapshot:
    def __init__(self, database: Database, lines: LineIds, seen: int, first: date, last: date) -> None:
        self._database = database
        self._lines = lines
        self._seen = seen
        self._first = first
        self._last = last
        self._timelines: dict[tuple[type[Fact], str], tuple[date, list[date], list[list[Any]]]] = {}
        self._days: dict[tuple[type[Fact], str, date], Sequence[Any]] = {}
        self._amended: dict[tuple[type[Fact], str, date], dict[str, Sequence[Any]]] = {}
        self._published: dict[tuple[str, str, date], dict[Line, PublishedValue]] = {}
        self._assessed: dict[tuple[str, str, date], dict[tuple[str, str], Assessed]] = {}
        self._answers: dict[tuple[Any, ...], Any] = {}

    def _facts(self, query: Any, sort: type[F], **parameters: Any) -> list[F]:
        return decoded(sort, self._database.rows(query, {"sort": sort.sort, "seen": self._seen, **parameters}))

    def _span(self, day: date) -> tuple[date, date]:
        return (self._first, self._last) if self._first <= day <= self._last else (day, day)

    def _block(self, day: date) -> tuple[date, date]:
        """Returns the days whose facts are read together with this day's."""
        first, last = self._span(day)
        if first == last != self._first:
            first = day - timedelta(days=day.toordinal() % _BLOCK_DAYS)
            last = first + timedelta(days=_BLOCK_DAYS - 1)
        return first, last

    @cached_property
    def simulated(self) -> bool:
        marked = select(write.c.id).where(write.c.simulated == True, write.c.id <= self._seen).limit(1)  # noqa: E712
        return self._database.simulated or self._database.scalar(marked) is not None

    def latest(self, sort: type[F], topic: str, day: date) -> Sequence[F]:
        timeline = self._timelines.get((sort, topic))
        if timeline is None or day < timeline[0]:
            since, by_day = min(day, self._first) - _LOOK_BACK, defaultdict(list)
            for found in self._facts(_FROM_LATEST, sort, topic=topic, first=since, last=self._last):
                by_day[found.day].append(found)
            timeline = self._timelines[sort, topic] = (since, list(by_day), list(by_day.values()))
        position = bisect_right(timeline[1], day)
        return timeline[2][position - 1] if position else ()

    def on(self, sort: type[F], topic: str, day: date) -> Sequence[F]:
        found = self._days.get((sort, topic, day))
        if found is None:
            first, last = self._block(day)
            by_day = defaultdict(list)
            for each in self._facts(_BETWEEN, sort, topic=topic, first=first, last=last):
                by_day[each.day].append(each)
            self._days.update({(sort, topic, dated): by_day.get(dated, ()) for dated in days_between(first, last)})
            found = self._days[sort, topic, day]
        return found

    def amended(self, sort: type[F], topic: str, day: date) -> Mapping[str, Sequence[F]]:
        if (sort, topic, day) not in self._amended:
            first, last = self._block(day)
            rows = self._database.rows(_AMENDED, {"sort": sort.sort, "topic": topic, "first": first, "last": last})
            by_day: dict[date, dict[str, Sequence[F]]] = {dated: {} for dated in days_between(first, last)}
            for key, history in histories(self._database, sort, {row.key for row in rows}, self._seen).items():
                if history.stands and len(history.versions) > 1:
                    for dated in by_day.keys() & {version.day for version in history.versions}:
                        by_day[dated][key] = history.versions
            self._amended.update({(sort, topic, dated): found for dated, found in by_day.items()})
        return self._amended[sort, topic, day]

    def table(self, sort: type[F]) -> Sequence[F]:
        if ("table", sort) not in self._answers:
            self._answers["table", sort] = self._facts(_TABLE, sort)
            if sort is Ruling:
                give_sorts(self._database, self._answers["table", sort])
        return self._answers["table", sort]

    def loaders_of(self, fact: Fact) -> Collection[str]:
        return receipts.loaders_of(self._database, fact.write_id)

    def topics(self, sort: type[Fact]) -> Sequence[str]:
        if ("topics", sort) not in self._answers:
            rows = self._database.rows(_TOPICS, {"sort": sort.sort, "seen": self._seen})
            self._answers["topics", sort] = sorted(row.name for row in rows)
        return self._answers["topics", sort]

    def first_day(self, sort: type[Fact], topic: str) -> date | None:
        if ("first", sort, topic) not in self._answers:
            parameters = {"sort": sort.sort, "topic": topic, "seen": self._seen}
            self._answers["first", sort, topic] = self._database.scalar(_FIRST_DAY, parameters)
        return self._answers["first", sort, topic]

    def _load_days(self, cache: dict[Any, Any], query: Any, report: str, series: str, day: date) -> Sequence[Any]:
        first, last = self._span(day)
        parameters = {"report": report, "series": series, "first": first, "last": last, "seen": self._seen}
        rows = self._database.rows(query, parameters)
        cache.update({(report, series, dated): {} for dated in days_between(first, last)})
        return rows

    def published(self, report: str, day: date, series: str = "") -> Mapping[Line, PublishedValue]:
        if (report, series, day) not in self._published:
            query = _PUBLISHED_OF_SERIES if series else _PUBLISHED
            rows = self._load_days(self._published, query, report, series, day)
            lines = self._lines.by_id() if rows else {}
            for dated, line_id, value, method, flags in rows:
                self._published[report, series, dated][lines[line_id]] = PublishedValue(value, method, flags)
        return self._published[report, series, day]

    def assessed(self, report: str, day: date, series: str = "") -> Mapping[tuple[str, str], Assessed]:
        if (report, series, day) not in self._assessed:
            query = _ASSESSED_OF_SERIES if series else _ASSESSED
            for row in self._load_days(self._assessed, query, report, series, day):
                state = decode_assessed(*row)
                self._assessed[report, series, state.day][state.series, state.period] = state
        return self._assessed[report, series, day]

    def covered(self, report: str, stage: str, day: date) -> bool:
        key = ("covered", report, stage, day)
        if key not in self._answers:
            parameters = {"report": report, "stage": stage, "day": day, "seen": self._seen}
            self._answers[key] = self._database.scalar(_COVERED, parameters) is not None
        return self._answers[key]
