"""Finds the references that were out by an edition's day. A publisher issues a figure later than the date it bears."""

from collections.abc import Collection
from datetime import date, timedelta

from baliza.pricing.plan import Plan
from baliza.pricing.references.known import day_out
from baliza.pricing.references.series import ReferenceSeries
from baliza.store import prices
from baliza.store.database import Database
from baliza.store.lines import LineIds
from baliza.store.prices import Price, Selection
from baliza.store.snapshot import StoredSnapshot

LONGEST_LAG = timedelta(days=120)
_WEEK = timedelta(weeks=1)
_SHORTEST_WEEK = timedelta(days=5)  # a holiday can end a week early


def lags(plan: Plan, report: str) -> bool:
    return plan.catalog.report(report).dated_earlier


class OutByDay:
    """The references that their publishers had issued by one day."""

    def __init__(self, database: Database, plan: Plan, day: date) -> None:
        self._database = database
        self._plan = plan
        self._day = day
        self._snapshot = StoredSnapshot(database, LineIds(database), database.latest_write(), day - LONGEST_LAG, day)

    def _out_on(self, series: str, dated: date) -> date:
        """Returns the day on which a figure came out. A price built on references is out with the last of them."""
        calculator = self._plan.lead_calculator(series)
        references = [each for each in (calculator, *calculator.needs) if isinstance(each, ReferenceSeries)]
        return max((day_out(self._snapshot, each.entry, dated) for each in references), default=dated)

    def has(self, series: str, dated: date) -> bool:
        return self._out_on(series, dated) <= self._day

    def is_news(self, series: str, dated: date) -> bool:
        """Tells whether the figure came out in the last week."""
        return self._out_on(series, dated) > self._day - _WEEK

    def rows(self, report: str) -> list[Price]:
        """Lists the report's figures that were out, oldest first."""
        recent = Selection(first=self._day - LONGEST_LAG, last=self._day, reports=(report,))
        known = [row for row in prices.latest(self._database, recent) if self._plan.calculators_of(row.series)]
        return [row for row in known if self.has(row.series, row.date)]

    def rows_of_edition(self, report: str) -> list[Price]:
        """Lists the figures that came out in the last week, and the latest figure of every other series."""
        rows = self.rows(report)
        last_of = {row.series: row.date for row in rows}
        return [row for row in rows if row.date == last_of[row.series] or self.is_news(row.series, row.date)]


def week_before(latest: date, days: Collection[date]) -> date:
    """Picks the day that a change is measured from: a week back or, for a slower series, its previous day."""
    if latest - _WEEK in days:
        return latest - _WEEK
    return max((day for day in days if day <= latest - _SHORTEST_WEEK), default=date.min)
