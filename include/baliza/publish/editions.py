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
from baliza.records.submissions import Listing
from baliza.store import prices
from baliza.store.database import Database
from baliza.store.prices import Selection

LISTS = {"tenders": "Tenders", "latin-deals": "Deals reported"}
_CHARTED = timedelta(days=92)
_CORRECTIONS_LISTED = timedelta(days=45)


class Edition(NamedTuple):
    report: str
    kind: str
    day: date  # on which it comes out
    days: list[date]  # that it covers
    languages: tuple[str, ...]

    def file_name(self, language: str) -> str:
        return f"{'daily' if self.kind == 'daily' else 'weekly'}-{language}.html"


def editions_on(catalog: Catalog, report: str, day: date) -> list[Edition]:
    entry, found = catalog.report(report), []
    daily, monday = catalog.schedules[entry.schedule], day - timedelta(days=day.weekday())
    for kind, schedule in entry.editions.items():
        if catalog.schedules[schedule].is_due(day):
            first, last = {
                "daily": (day, day),
                "weekly": (monday, day),
                "week-before": (monday - 7 * DAY, monday - DAY),
            }[kind]
            is_supplement = kind != "daily" and "daily" in entry.editions
            found.append(
                Edition(
                    report, kind, day, daily.days(first, last) or [last], ("en",) if is_supplement else ("en", "pt")
                )
            )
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
            source = plan.calculators_of(state.series)[0]
            for verdict in state.verdicts:
                if verdict.outcome == "used" and verdict.type == "deal":
                    product = plan.catalog.data.products[plan.catalog.data.markets[state.series].product]
                    row = {
                        "title": source.title_of(state.series, language),
                        "state": state,
                        "verdict": verdict,
                        "volume_unit": product.volume_unit,
                    }
                    row["price"] = rounded(verdict.price or ZERO, places_of(next(iter(state.values.values()))))
                    shown.setdefault(verdict.submission_id, row)
    return sorted(
        shown.values(), key=lambda row: (order[row["state"].series], row["verdict"].day, row["verdict"].price)
    )


def render(database: Database, snapshot: Snapshot, plan: Plan, edition: Edition, code: str) -> bytes:
    language, entry, last = Language(code), plan.catalog.report(edition.report), edition.days[-1]
    sections = board(database, plan, edition.report, edition.days, code)
    charts = {
        section.key: chart(
            [
                curve_of(database, plan, Selection(series, last - _CHARTED, last), language=code)
                for series in section.chart
                if plan.calculators_of(series)
            ],
            language,
            height=200,
        )
        for section in sections
    }
    causes = {(fix.line, fix.day): fix.category for fix in snapshot.table(Correction)}
    corrections = [
        {
            "row": row,
            "was": was,
            "title": plan.calculators_of(row.series)[0].title_of(row.series, code),
            "cause": causes.get((row.line, row.date), "follows a correction"),
        }
        for row, was in prices.corrections(database, edition.report, edition.day - _CORRECTIONS_LISTED, edition.day)
        if plan.calculators_of(row.series)
    ]
    page = (
        templates()
        .get_template("report.html")
        .render(
            L=language,
            title=in_language(entry.title, code),
            edition=edition,
            simulated=snapshot.simulated,
            sections=sections,
            charts=charts,
            corrections=corrections,
            deals=_deals_used(snapshot, plan, edition, code),
            lists={
                title: listed_in_week(snapshot, name, edition.day) for name, title in LISTS.items() if entry.listings
            },
            flags=sorted({mark for section in sections for row in section.rows for mark in row.marks}),
        )
    )
    return page.encode()
