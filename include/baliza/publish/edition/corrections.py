"""The corrections that an edition lists: those to its own prices, and all made since the edition before."""

from datetime import date
from decimal import Decimal
from typing import NamedTuple

from baliza.calendars.days import DAY
from baliza.pricing.model.snapshot import Snapshot
from baliza.pricing.plan import Plan
from baliza.publish.board import is_shown_in, reports_shown_in
from baliza.publish.edition.schedule import Edition
from baliza.records.acts import Correction, Retraction
from baliza.store import prices, revised
from baliza.store.database import Database
from baliza.store.prices import Price
from baliza.store.revised import Revised
from baliza.translation import marked

_FOLLOWS = marked("follows a correction")


class Corrected(NamedTuple):
    row: Price
    was: Decimal | None
    cause: str


def _by_editors(snapshot: Snapshot, plan: Plan, edition: Edition, found: list[Revised]) -> list[Corrected]:
    """Oldest first. A price that a publisher or a missing input took away is no correction."""
    causes = {(act.line, act.day): act.category for act in snapshot.table(Correction)}
    retracted = {(act.series, act.period, act.day): act.category for act in snapshot.table(Retraction)}
    listed: dict[int, Corrected] = {}
    for row, was in found:
        if row.date > edition.day or not is_shown_in(plan, edition.report, row.series):
            continue
        if row.status == "corrected":
            listed[row.id] = Corrected(row, was, causes.get((row.line, row.date), _FOLLOWS))
        elif cause := retracted.get((row.series, row.period, row.date)):
            listed[row.id] = Corrected(row, was, cause)
    return [listed[row_id] for row_id in sorted(listed)]


def _of_own_days(database: Database, plan: Plan, edition: Edition) -> list[Revised]:
    return revised.of_days(database, reports_shown_in(plan, edition.report), edition.days[0], edition.days[-1])


def own_corrections(database: Database, snapshot: Snapshot, plan: Plan, edition: Edition) -> list[Corrected]:
    """Those to the prices of the days that the edition covers."""
    return _by_editors(snapshot, plan, edition, _of_own_days(database, plan, edition))


def _next_edition_day(plan: Plan, edition: Edition) -> date:
    day = edition.day + DAY
    while not edition.schedule_in(plan.catalog).is_due(day):
        day += DAY
    return day


def corrections_in(database: Database, snapshot: Snapshot, plan: Plan, edition: Edition) -> list[Corrected]:
    """An edition counts as out from its day's first price. What is corrected after the next is out belongs to that."""
    report = edition.report
    day_before = prices.last_day(database, report, edition.schedule_in(plan.catalog).previous(edition.day))
    day_after = revised.next_priced_day(database, report, _next_edition_day(plan, edition))
    since = revised.first_row_of(database, report, day_before) or 0
    until = revised.first_row_of(database, report, day_after)
    found = revised.written_between(database, since, until) + _of_own_days(database, plan, edition)
    return _by_editors(snapshot, plan, edition, found)
