"""Each source's record: what it sent, what became of it, and how near the published price it was. For editors only."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import date, datetime, timedelta
from decimal import Decimal
from fnmatch import fnmatchcase
from typing import NamedTuple

from sqlalchemy import select

from baliza.calendars.days import DAY, days_between
from baliza.exact import HUNDRED, ZERO, mean, rounded
from baliza.names import slug
from baliza.pricing.assessment.assessor import Assessor
from baliza.pricing.assessment.corrections import AFTER_PUBLICATION
from baliza.pricing.model.headline import HEADLINE_FIELDS, headline
from baliza.pricing.model.snapshot import Assessed, Snapshot, Verdict
from baliza.records.line import line_of
from baliza.records.submissions import AMENDED, CANCELLED, Deal, FreightSubmission, Submission
from baliza.store.tables import fact
from baliza.workspace import Workspace, pricing

ALL = "all"
_SPAN = timedelta(days=180)  # read at once
_LONGEST_PERIOD = timedelta(days=40)  # from a submission to the assessment that reads it

Name = tuple[str, str]  # a submission's sort and key


class SourceRecord(NamedTuple):
    """One source in one market. In its row for `all`, each submission counts once, however many markets read it."""

    source: str
    market: str
    reports: int
    used: int
    held: int
    excluded: int
    late: int
    amended: int
    share_pct: Decimal | None  # of the submissions that the market used
    distance: Decimal | None  # the mean absolute gap to the published VWA or midpoint
    unit: str
    flags: str


@dataclass
class _Tally:
    outcomes: dict[Name, str] = field(default_factory=dict)
    late: set[Name] = field(default_factory=set)
    amended: set[Name] = field(default_factory=set)
    distances: list[Decimal] = field(default_factory=list)
    unit: str = ""

    def count(self, outcome: str) -> int:
        return sum(each == outcome for each in self.outcomes.values())

    def note(self, name: Name, outcome: str) -> None:
        """Keeps the best outcome that any market or period gave the submission: used, then held, then excluded."""
        order = ("", "excluded", "held", "used")
        self.outcomes[name] = max(outcome, self.outcomes.get(name, ""), key=order.index)


def _published_headline(snapshot: Snapshot, report: str, state: Assessed) -> Decimal | None:
    """The headline of an assessment as it now stands, corrections included."""
    published = snapshot.published(report, state.day)
    values = {}
    for name in HEADLINE_FIELDS:
        if row := published.get(line_of(state.series, state.period, name, state.unit)):
            values[name] = row.value
    return headline(values)


class _Records:
    def __init__(self, workspace: Workspace, first: date, last: date) -> None:
        self._workspace = workspace
        self.tallies: dict[tuple[str, str], _Tally] = defaultdict(_Tally)  # by source and market
        self.names: dict[str, str] = {}  # each source as it first wrote its name
        self._first_read: dict[tuple[Name, str], date] = {}
        sorts = (Deal.sort, FreightSubmission.sort)
        replacing = select(fact.c.sort, fact.c.key).where(
            fact.c.sort.in_(sorts),
            fact.c.day.between(first, last),
            fact.c.replaces.is_not(None),
            fact.c.origin_id.is_(None),  # not one put back by a withdrawal
        )
        self._replaced = {(row.sort, row.key) for row in workspace.database.rows(replacing)}

    def read(self, first: date, last: date) -> None:
        """Add the submissions of these days."""
        snapshot = self._workspace.snapshot(first, last + _LONGEST_PERIOD)
        submissions = {(each.sort, each.key): each for each in _submissions(snapshot, first, last)}
        if not submissions:
            return
        for submission in submissions.values():
            self.names.setdefault(slug(submission.source), submission.source)
            self._note(submission, ALL, "")
        for day in days_between(first, last + _LONGEST_PERIOD):
            for report in self._workspace.catalog.data.reports:
                for state in snapshot.assessed(report, day).values():
                    level = _published_headline(snapshot, report, state)
                    for verdict in state.verdicts:
                        sort = FreightSubmission.sort if verdict.type == "freight" else Deal.sort
                        if judged := submissions.get((sort, verdict.submission_id)):
                            self._add(judged, state, verdict, level)

    def _note(self, submission: Submission, market: str, outcome: str) -> _Tally:
        name = (submission.sort, submission.key)
        tally = self.tallies[slug(submission.source), market]
        tally.note(name, outcome)
        if submission.status == AMENDED or (name in self._replaced and submission.status != CANCELLED):
            tally.amended.add(name)
        return tally

    def _add(self, submission: Submission, state: Assessed, verdict: Verdict, level: Decimal | None) -> None:
        name = (submission.sort, submission.key)
        # A term contract is read again each week. Its record is that of its first assessment.
        if self._first_read.setdefault((name, state.series), state.day) != state.day:
            return
        overall = self._note(submission, ALL, verdict.outcome)
        tally = self._note(submission, state.series, verdict.outcome)
        tally.unit = state.unit
        if self._is_late(submission, state, verdict):
            overall.late.add(name)
            tally.late.add(name)
        if level is not None and verdict.price is not None:
            tally.distances.append(abs(verdict.price - level))

    def _is_late(self, submission: Submission, state: Assessed, verdict: Verdict) -> bool:
        if AFTER_PUBLICATION.matches(verdict.reason):
            return True
        assessor = self._workspace.plan.owner(state.series, "low", state.unit)
        if submission.received_at is None or not isinstance(assessor, Assessor):
            return False
        return submission.received_at > datetime.combine(state.day, assessor.hours.cut_off)


def _submissions(snapshot: Snapshot, first: date, last: date) -> Iterator[Submission]:
    sorts: tuple[type[Submission], ...] = (Deal, FreightSubmission)
    for sort in sorts:
        for product in snapshot.topics(sort):
            for day in days_between(first, last):
                yield from snapshot.on(sort, product, day)


def source_records(
    workspace: Workspace, first: date, last: date, *, source: str = "", markets: str = "*"
) -> list[SourceRecord]:
    """A row for each source's total and for each of its markets, over the submissions dated in these days.

    `source` is any part of a source's name. `markets` is a glob, and giving one leaves the totals out.
    """
    last = min(last, workspace.today)
    records = _Records(workspace, first, last)
    with pricing():
        while first <= last:
            records.read(first, min(last, first + _SPAN))
            first += _SPAN + DAY
        used_in: dict[str, Decimal] = defaultdict(Decimal)
        for (_, market), tally in records.tallies.items():
            used_in[market] += tally.count("used")
        flags = "simulated" if workspace.snapshot(last, last).simulated else ""
        rows = [
            _record(tally, source=records.names[key], market=market, used_by_all=used_in[market], flags=flags)
            for (key, market), tally in records.tallies.items()
            if slug(source) in key and (markets == "*" if market == ALL else fnmatchcase(market, markets))
        ]
    return sorted(rows, key=lambda row: (slug(row.source), row.market != ALL, row.market))


def _record(tally: _Tally, *, source: str, market: str, used_by_all: Decimal, flags: str) -> SourceRecord:
    used = tally.count("used")
    return SourceRecord(
        source=source,
        market=market,
        reports=len(tally.outcomes),
        used=used,
        held=tally.count("held"),
        excluded=tally.count("excluded"),
        late=len(tally.late),
        amended=len(tally.amended),
        share_pct=rounded(used * HUNDRED / used_by_all, 1) if used_by_all > ZERO else None,
        distance=rounded(mean(tally.distances), 2) if tally.distances else None,
        unit=tally.unit,
        flags=flags,
    )
