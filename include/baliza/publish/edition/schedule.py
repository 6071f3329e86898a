"""The editions of a report: when each comes out, what it covers, and the names of its files."""

from collections.abc import Sequence
from datetime import date, timedelta
from typing import NamedTuple

from baliza.calendars.days import DAY, Span
from baliza.calendars.schedules import Schedule
from baliza.catalog.model import Catalog
from baliza.messages import marked
from baliza.pricing.model.snapshot import Snapshot
from baliza.records.submissions import Listing
from baliza.translation import LANGUAGES

LISTS = {"tenders": marked("Tenders"), "latin-deals": marked("Deals reported")}


def _span_of(name: str, day: date) -> Span:
    monday = day - timedelta(days=day.weekday())
    spans = {"daily": Span(day, day), "weekly": Span(monday, day), "week-before": Span(monday - 7 * DAY, monday - DAY)}
    return spans[name]


class Edition(NamedTuple):
    report: str
    name: str  # daily, weekly or week-before
    day: date  # the day on which the edition comes out
    days: list[date]  # the days that the edition covers
    languages: tuple[str, ...] = LANGUAGES

    @property
    def label(self) -> str:
        return marked("Daily report") if self.name == "daily" else marked("Weekly report")

    def file_name(self, language: str, extension: str = "html") -> str:
        return f"{'daily' if self.name == 'daily' else 'weekly'}-{language}.{extension}"

    def data_file(self, extension: str) -> str:
        """Names the file with the edition's own prices. A daily edition's are the day's."""
        return f"{'prices' if self.name == 'daily' else 'weekly'}.{extension}"

    @property
    def span(self) -> Span:
        """The calendar days that the edition covers. Power has prices on those that do not publish."""
        return _span_of(self.name, self.day)

    def schedule_in(self, catalog: Catalog) -> Schedule:
        schedules = {str(name): schedule for name, schedule in catalog.report(self.report).editions.items()}
        return catalog.schedules[schedules[self.name]]


def editions_on(catalog: Catalog, report: str, day: date) -> list[Edition]:
    entry = catalog.report(report)
    found = []
    for name, schedule in entry.editions.items():
        if not catalog.schedules[schedule].is_due(day):
            continue
        first, last = _span_of(name, day)
        covered = catalog.schedules[entry.schedule].days(first, last) or [last]
        found.append(Edition(report=report, name=name, day=day, days=covered))
    return found


def listed_in_week(snapshot: Snapshot, name: str, day: date) -> Sequence[Listing]:
    """Returns a list's rows of the seven days up to `day`, and its earlier tenders that are still open."""
    since = day - 6 * DAY
    rows = [row for row in snapshot.table(Listing) if row.list_name == name and row.day <= day]
    return sorted(
        (row for row in rows if row.day >= since or row.cells.get("closes", "") >= str(day)),
        key=lambda row: (row.day, row.id),
    )
