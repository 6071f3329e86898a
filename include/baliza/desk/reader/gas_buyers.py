"""The gas buyers' page: the bill now and at the next reset, a what-if, and an outside check."""

from datetime import timedelta

from fastapi import APIRouter, Request, Response

from baliza.calendars.days import add_months
from baliza.desk.reader.what_if import moved_prices
from baliza.desk.web.access import OpenWorkspace, Reader
from baliza.desk.web.languages import InLanguage, language_of_numbers
from baliza.desk.web.pages import page
from baliza.desk.web.refusals import form_on
from baliza.desk.web.report_days import publishing_day
from baliza.pricing.gas.terms import ContractRows
from baliza.publish.board import BoardRow, board
from baliza.publish.curves import curve_of
from baliza.publish.render.svg import line_figures
from baliza.queries.gas import outside_check
from baliza.queries.what_if import Scenario
from baliza.records.gas import Contract
from baliza.store import prices
from baliza.store.prices import Selection

router = APIRouter()
_CHARTED = timedelta(days=366)
_WHAT_IF_INPUTS = ("crude.dated-brent", "gas.henry-hub", "lng.des-brazil", "fx.usd-brl")
_GAS_FIRST = ("gas.next-reset.", "gas.billed.", "gas.network.", "gas.", "lng.")


def _bills(rows: dict[str, BoardRow]) -> list[tuple[BoardRow | None, BoardRow | None]]:
    """Pairs the billed price with the next reset, for each network or contract that has either."""
    names = []
    for series in rows:
        for prefix in ("gas.billed.", "gas.next-reset."):
            if series.startswith(prefix):
                names.append(series.removeprefix(prefix))
    return [(rows.get(f"gas.billed.{name}"), rows.get(f"gas.next-reset.{name}")) for name in dict.fromkeys(names)]


def _gas_first(row: Scenario) -> int:
    return next((place for place, prefix in enumerate(_GAS_FIRST) if row.series.startswith(prefix)), len(_GAS_FIRST))


@router.get("/gas", dependencies=[form_on()])
def gas_buyers(request: Request, workspace: OpenWorkspace, caller: Reader, language: InLanguage) -> Response:
    day = publishing_day(workspace, "gas-power", prices.last_day(workspace.database, "gas-power") or workspace.today)
    rows = {
        row.series: row
        for section in board(
            workspace.database, workspace.plan, "gas-power", [day], language.code, for_editors=caller.is_editor
        )
        for row in section.rows
    }
    typed = {name: request.query_params.get(name, "").strip() for name in _WHAT_IF_INPUTS}
    typed_in = language_of_numbers(request)
    inputs = workspace.catalog.data.inputs
    values = {name: typed_in.read_number(text, inputs[name].unit) for name, text in typed.items() if text}
    curves = [
        curve_of(
            workspace.database,
            workspace.plan,
            Selection(f"gas.{each}.brazil", day - _CHARTED, day),
            language=language.code,
        )
        for each in ("billed", "next-reset", "network")
    ]
    return page(
        request,
        "gas.html",
        caller,
        workspace,
        day=day,
        bills=_bills(rows),
        chart=line_figures(curves, language, height=240),
        inputs=[(name, inputs[name], rows.get(name), values.get(name)) for name in typed],
        moved=sorted(moved_prices(workspace, caller, day, values), key=_gas_first) if values else None,
        outside=outside_check.compare(workspace, add_months(day, -5), day),
        assumptions=outside_check.assumptions(workspace.catalog, day),
        contracts=ContractRows(workspace.snapshot(day, day).table(Contract)).names if caller.is_editor else [],
    )
