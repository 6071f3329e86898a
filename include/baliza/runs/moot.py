"""Clears the pending prices that today's catalog no longer asks for. Their days keep their own catalog."""

from msgspec.structs import replace

from baliza.calendars.days import days_text
from baliza.messages import Reason, listed, series_name
from baliza.pricing.drafts import Draft
from baliza.pricing.model.snapshot import Assessed
from baliza.runs.compute import publish
from baliza.store import prices
from baliza.workspace import Workspace

_CLEARED = Reason(
    "moot-prices-cleared",
    "These pending prices are cleared, since their day is closed or their market has ended: {series}, on {days}.",
)


def _clear(workspace: Workspace, report: str, moot: list[Assessed], seen: int) -> None:
    days = {state.day for state in moot}
    names = sorted({state.series for state in moot})
    warning = _CLEARED(series=listed(map(series_name, names)), days=days_text(days))
    draft = Draft(assessed=[state.cleared("moot") for state in moot], warnings={f"moot|{seen}": warning})
    scope = workspace.scope(report, min(days), max(days))
    publish(workspace, replace(scope, stages=(), seen=seen, restating=True), draft)


def clear_moot(workspace: Workspace) -> bool:
    """Clears each pending price of a closed day, an ended market or a report that is off. Says if there was any."""
    seen = workspace.database.latest_write()
    pending = prices.pending_by_report(workspace.database)
    found = False
    for report, entry in workspace.catalog.data.reports.items():
        states = pending.get(report, [])
        if moot := [each for each in states if not entry.enabled or workspace.plan.is_moot(each.series, each.day)]:
            _clear(workspace, report, moot, seen)
            found = True
    return found
