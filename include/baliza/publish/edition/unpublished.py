"""The prices that an edition lacks. It takes only names from the store: a gap's own words may name a desk's file."""

from collections.abc import Iterator
from datetime import date
from typing import NamedTuple

from baliza.pricing.assessment.signoff import QUARANTINE
from baliza.pricing.model.snapshot import Snapshot
from baliza.pricing.plan import Plan
from baliza.publish.board import due_days, is_shown_in, reports_shown_in
from baliza.publish.edition.schedule import Edition
from baliza.publish.late_references import lags
from baliza.store import prices, runs
from baliza.store.database import Database
from baliza.translation import marked

PENDING = marked("Pending, or built on a pending price")
BLOCKED = marked("Withheld by the price checks")
WITHDRAWN = marked("Withdrawn")
LACKING = marked("Withheld for lack of an input")
CAUSES = (PENDING, BLOCKED, WITHDRAWN, LACKING)
_CAUSE_OF_GAP = {"sign-off": PENDING, QUARANTINE: PENDING, "the price gate": BLOCKED}


class Unpublished(NamedTuple):
    series: str  # or the name of a family that has no price at all
    period: str
    day: date
    cause: str


def unpublished_on(database: Database, snapshot: Snapshot, report: str, day: date) -> Iterator[Unpublished]:
    """What a report's runs left out of a day, each price once."""
    published = snapshot.published(report, day)
    priced = {(line.series, line.period) for line, row in published.items() if row.value is not None}
    pending = {key for key, state in snapshot.assessed(report, day).items() if state.state == "pending"} - priced
    for series, period in pending:
        yield Unpublished(series, period, day, PENDING)
    withdrawn = {(line.series, line.period) for line in published} - priced - pending
    for series, period in withdrawn:
        yield Unpublished(series, period, day, WITHDRAWN)
    named = {series for series, _ in priced | pending | withdrawn}
    for gap in runs.gaps_on(database, report, day) or []:
        for series in gap.series - named:
            yield Unpublished(series, "", day, _CAUSE_OF_GAP.get(gap.subject, LACKING))
        named |= gap.series


def unpublished_in(database: Database, snapshot: Snapshot, plan: Plan, edition: Edition) -> list[Unpublished]:
    """Those of the edition's days, and of the last day of each slower schedule.

    A series that the desk has never had the inputs for is not missed, and is left out.
    """
    due = due_days(plan, edition.report, edition.days)
    families = {calculator.name: calculator for calculator in plan.calculators if calculator.family}
    ever_priced = set(prices.series_names(database))
    found = []
    for report in reports_shown_in(plan, edition.report):
        if lags(plan, report):
            continue  # each reference shows its latest figure, with that figure's date
        for day in {*edition.days, *due.values()}:
            for each in unpublished_on(database, snapshot, report, day):
                if each.series in families and not plan.calculators_of(each.series):
                    members = [name for name in ever_priced if name.startswith(f"{each.series}.")]
                    schedule = families[each.series].schedule
                    is_missed = any(is_shown_in(plan, edition.report, name) for name in members)
                elif is_shown_in(plan, edition.report, each.series):
                    schedule = plan.lead_calculator(each.series).schedule
                    is_missed = each.cause != LACKING or each.series in ever_priced
                else:
                    continue
                if is_missed and (day in edition.days or day == due.get(schedule.name)):
                    found.append(each)
    return sorted(found)
