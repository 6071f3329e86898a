"""A report's publishing days, for the pages that show them."""

from datetime import date

from baliza.store import prices
from baliza.workspace import Workspace


def publishing_day(workspace: Workspace, report: str, day: date) -> date:
    """The report's last publishing day on or before `day`."""
    catalog = workspace.catalog
    return catalog.schedules[catalog.report(report).schedule].on_or_before(day)


def last_priced_day(workspace: Workspace, report: str, day: date) -> date:
    """The last publishing day up to `day` that has prices, or `day` if none has."""
    if workspace.catalog.report(report).dated_earlier:  # no price bears its own day
        return publishing_day(workspace, report, day)
    return publishing_day(workspace, report, prices.last_day(workspace.database, report, day) or day)
