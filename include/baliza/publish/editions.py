"""The self-contained HTML reports."""

from collections.abc import Sequence
from datetime import date, timedelta
from functools import cache
from typing import Any, NamedTuple

from baliza.calendars.days import DAY, days_between
from baliza.catalog.entries import in_language
from baliza.catalog.model import Catalog
from baliza.exact import ZERO, places_of, rounded
from baliza.pricing.plan import Plan
from baliza.pricing.snapshot import Snapshot
from baliza.publish.board import board
from baliza.publish.charts import chart, curve_of
from baliza.publish.language import Language
from baliza.records.acts import Correction
from baliza.records.commentary import Commentary
from baliza.records.submissions import Listing
from baliza.store import prices
from baliza.store.database import Database
from baliza.store.prices import Selection
from baliza.translation import marked

LISTS = {"tenders": marked("Tenders"), "latin-deals": marked("Deals reported")}
_CHARTED = timedelta(days=92)
_CORRECTIONS_LISTED = timedelta(days=45)


class Edition(NamedTuple):
    report: str
    name: str  # daily, weekly or week-before
    day: date  # on which it comes out
    days: list[date]  # that it covers
    languages: tuple[str, ...]

    def file_name(self, language: str) -> str:
        return f"{'daily' if self.name == 'daily' else 'weekly'}-{language}.html"


def editions_on(catalog: Catalog, report: str, day: date) -> list[Edition]:
    entry = catalog.report(report)
    monday = day - timedelta(days=day.weekday())
    spans = {"daily": (day, day), "weekly": (monday, day), "week-before": (monday - 7 * DAY, monday - DAY)}
    found = []
    for name, schedule in entry.editions.items():
        if not catalog.schedules[schedule].is_due(day):
            continue
        first, last = spans[name]
        covered = catalog.schedules[entry.schedule].days(first, last) or [last]
        is_supplement = name != "daily" and "daily" in entry.editions
        languages = ("en",) if is_supplement else ("en", "pt")
        found.append(Edition(report=report, name=name, day=day, days=covered, languages=languages))
    return found


@cache
def templates() -> Any:
    from jinja2 import Environment, PackageLoader, StrictUndefined

    return Environment(
        loader=PackageLoader(__package__),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )


def listed_in_week(snapshot: Snapshot, name: str, day: date) -> Sequence[Listing]:
    """Those of the seven days to `day`, and earlier tenders that are still open."""
    since = day - 6 * DAY
    rows = [row for row in snapshot.table(Listing) if row.list_name == name and row.day <= day]
    return sorted(
        (row for row in rows if row.day >= since or row.cells.get("closes", "") >= str(day)),
        key=lambda row: (row.day, row.id),
    )


def _deals_used(snapshot: Snapshot, plan: Plan, edition: Edition, language: str) -> list[dict[str, Any]]:
    """A deal that informs several markets is shown once, under the first."""
    order = {name: at for at, name in enumerate(plan.series_names)}
    shown: dict[str, dict[str, Any]] = {}
    for day in days_between(edition.days[0], edition.days[-1]):
        states = [
            state
            for state in snapshot.assessed(edition.report, day).values()
            if state.state == "published" and state.series in order
        ]
        for state in sorted(states, key=lambda state: order[state.series]):
            calculator = plan.calculators_of(state.series)[0]
            for verdict in state.verdicts:
                if verdict.outcome == "used" and verdict.type == "deal":
                    product = plan.catalog.data.products[plan.catalog.data.markets[state.series].product]
                    row = {
                        "title": calculator.title_of(state.series, language),
                        "state": state,
                        "verdict": verdict,
                        "volume_unit": product.volume_unit,
                    }
                    row["price"] = rounded(verdict.price or ZERO, places_of(next(iter(state.values.values()))))
                    shown.setdefault(verdict.submission_id, row)
    return sorted(
        shown.values(), key=lambda row: (order[row["state"].series], row["verdict"].day, row["verdict"].price)
    )


def _corrections(
    database: Database, snapshot: Snapshot, plan: Plan, edition: Edition, code: str
) -> list[dict[str, Any]]:
    """The report's recently corrected prices, each with its old value and the cause."""
    causes = {(fix.line, fix.day): fix.category for fix in snapshot.table(Correction)}
    listed = []
    for row, was in prices.corrections(database, edition.report, edition.day - _CORRECTIONS_LISTED, edition.day):
        if calculators := plan.calculators_of(row.series):
            cause = causes.get((row.line, row.date), "follows a correction")
            listed.append(
                {
                    "row": row,
                    "was": was,
                    "title": Language(code).series_title(calculators[0], row.series),
                    "cause": cause,
                }
            )
    return listed


def _commentary(snapshot: Snapshot, edition: Edition, code: str) -> str:
    """That of the edition's own day or, for the week before, the last one written about that week."""
    days = [edition.day, *reversed(edition.days)] if edition.name == "week-before" else [edition.day]
    texts = [each.text_in(code) for day in days for each in snapshot.on(Commentary, edition.report, day)]
    return next(filter(None, texts), "")


def render(database: Database, snapshot: Snapshot, plan: Plan, edition: Edition, code: str) -> bytes:
    """The edition's page, in the language of this code."""
    language = Language(code)
    entry = plan.catalog.report(edition.report)
    last = edition.days[-1]
    sections = board(database, plan, edition.report, edition.days, language=code)
    charts = {}
    for section in sections:
        curves = [
            curve_of(database, plan, Selection(series, last - _CHARTED, last), language=code)
            for series in section.chart
            if plan.calculators_of(series)
        ]
        charts[section.key] = chart(curves, language, height=200)
    lists = {}
    if entry.listings:
        lists = {title: listed_in_week(snapshot, name, edition.day) for name, title in LISTS.items()}
    template = templates().get_template("report.html")
    page = template.render(
        L=language,
        title=in_language(entry.title, code),
        edition=edition,
        simulated=snapshot.simulated,
        sections=sections,
        charts=charts,
        commentary=_commentary(snapshot, edition, code),
        corrections=_corrections(database, snapshot, plan, edition=edition, code=code),
        deals=_deals_used(snapshot, plan, edition, code),
        lists=lists,
        flags=sorted({mark for section in sections for row in section.rows for mark in row.marks}),
    )
    return page.encode()
