"""A report's publishing day and files, for the pages that show them."""

from datetime import date

from baliza.publish import editions
from baliza.store import prices
from baliza.workspace import Workspace


def publishing_day(workspace: Workspace, report: str, day: date) -> date:
    """The report's last publishing day on or before `day`."""
    catalog = workspace.catalog
    return catalog.schedules[catalog.report(report).schedule].on_or_before(day)


def last_priced_day(workspace: Workspace, report: str, day: date) -> date:
    """The last publishing day up to `day` that has prices, or `day` if none has."""
    return publishing_day(workspace, report, prices.last_day(workspace.database, report, day) or day)


def file_names(workspace: Workspace, report: str, day: date) -> list[str]:
    due = editions.editions_on(workspace.catalog, report, day)
    pages = [edition.file_name(code) for edition in due for code in edition.languages]
    return [*pages, "prices.xlsx", "prices.csv"]
