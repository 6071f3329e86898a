"""Picks the day of a report that a page shows."""

from datetime import date

from baliza.store import prices
from baliza.workspace import Workspace


def publishing_day(workspace: Workspace, report: str, day: date) -> date:
    """Returns the report's last publishing day on or before `day`."""
    catalog = workspace.catalog
    return catalog.schedules[catalog.report(report).schedule].on_or_before(day)


def last_priced_day(workspace: Workspace, report: str, day: date) -> date:
    """Returns the last publishing day up to `day` that has prices or, if none has, the last publishing day."""
    if workspace.catalog.report(report).dated_earlier:  # such a report's prices are dated before its publishing days
        return publishing_day(workspace, report, day)
    return publishing_day(workspace, report, prices.last_day(workspace.database, report, day) or day)
