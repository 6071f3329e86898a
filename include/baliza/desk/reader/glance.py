"""The market at a glance, across the reports: the catalog's highlights, and the rows that moves are picked from."""

from collections.abc import Mapping
from datetime import date, timedelta
from decimal import Decimal
from typing import NamedTuple

from markupsafe import Markup

from baliza.desk.web.access import Caller
from baliza.publish.board import BoardRow, board
from baliza.publish.curves import curve_of, usual_history
from baliza.publish.highlights import RECENT, last_price, percent_move
from baliza.publish.language import Language
from baliza.publish.render.svg import small_line
from baliza.store.prices import Selection
from baliza.workspace import Workspace

_STILL_NEWS = timedelta(days=12)


class ShownHighlight(NamedTuple):
    title: str
    row: BoardRow
    percent: Decimal | None
    chart: Markup


def highlights_on(workspace: Workspace, caller: Caller, day: date, language: Language) -> list[ShownHighlight]:
    """Gives each highlight the first of its series with a recent price, or else the one priced last."""
    database, plan = workspace.database, workspace.plan
    shown = []
    for entry in plan.catalog.data.highlights.values():
        visible = [series for series in entry.series if caller.sees(plan, series)]
        rows = [row for series in visible if (row := last_price(database, plan, series, day, language.code))]
        if not rows:
            continue
        newest = max(row.day for row in rows)
        row = next(row for row in rows if newest - row.day <= RECENT)
        history = Selection(row.series, row.day - usual_history(plan, row.series), row.day)
        chart = small_line(curve_of(database, plan, history), language)
        shown.append(ShownHighlight(language.title(entry.title), row, percent_move(plan, row), chart))
    return shown


def latest_rows(workspace: Workspace, days: Mapping[str, date], language: Language) -> list[BoardRow]:
    """Lists each report's own prices of its day, as any reader sees them. Those that have fallen behind are no news."""
    plan = workspace.plan
    rows = [
        row
        for report, day in days.items()
        for section in board(workspace.database, plan, report, [day], language.code)
        for row in section.rows
        if plan.lead_calculator(row.series).report == report
    ]
    newest = max((row.day for row in rows), default=date.min)
    return [row for row in rows if newest - row.day <= _STILL_NEWS]
