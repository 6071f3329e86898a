"""An editor's pages of one gas contract: its terms and price history, and the check of a month's invoice."""

from datetime import date
from itertools import groupby
from typing import Annotated, Literal, NamedTuple

from fastapi import APIRouter, Query, Request, Response

from baliza.calendars.days import add_months, month_name
from baliza.catalog.model import Catalog
from baliza.desk.web.access import Editor, OpenWorkspace
from baliza.desk.web.languages import InLanguage, language_of_numbers
from baliza.desk.web.pages import download, page
from baliza.errors import BalizaError
from baliza.messages import Text
from baliza.pricing.gas.contracts import INDICES
from baliza.pricing.gas.terms import last_reset, months_between_resets, window_of
from baliza.pricing.model.snapshot import Snapshot
from baliza.publish.curves import curve_of
from baliza.publish.render.svg import line_figures
from baliza.queries.gas.invoice import invoice
from baliza.queries.gas.statements import contract_named, explained, own_contracts, workbook_of
from baliza.records.gas import OPEN_ENDED, Contract, GasVolume
from baliza.store.prices import Selection

router = APIRouter(prefix="/gas/contracts")
PageOrWorkbook = Annotated[Literal["html", "xlsx"], Query(alias="format")]


class _Calendar(NamedTuple):
    """A contract's resets in a year, and the window of one of them as an example."""

    resets: list[date]
    reset: date
    window: tuple[date, date]


def _calendar(catalog: Catalog, terms: Contract, today: date) -> _Calendar:
    day = min(max(today, terms.day), terms.end)
    reset = last_reset(catalog, terms, day)
    resets = [add_months(reset, ahead) for ahead in range(0, 12, months_between_resets(catalog, terms, day))]
    return _Calendar(sorted(resets, key=lambda each: each.month), reset, window_of(catalog, terms, day))


def _volumes_so_far(snapshot: Snapshot, name: str, day: date) -> list[GasVolume]:
    """Returns a contract's volumes of the months that began by a day, the latest first."""
    volumes = [row for row in snapshot.table(GasVolume) if row.contract == name and row.day <= day]
    return sorted(volumes, key=lambda row: row.day, reverse=True)


@router.get("/{name}")
def contract(request: Request, workspace: OpenWorkspace, caller: Editor, language: InLanguage, name: str) -> Response:
    today = workspace.today
    snapshot = workspace.snapshot(today, today)
    contracts = own_contracts(snapshot)
    name = contract_named(contracts, name)
    rows = sorted((row for row in contracts.rows if row.contract == name), key=lambda row: row.day, reverse=True)
    billed, coming = (
        curve_of(workspace.database, workspace.plan, Selection(f"{family}.contract.{name}"), language=language.code)
        for family in ("gas.billed", "gas.next-reset")
    )
    changes = [next(same) for _, same in groupby(billed.points, key=lambda point: point.value)]
    return page(
        request,
        "gas_contract.html",
        caller,
        workspace,
        name=name,
        is_confidential=name in contracts.confidential,
        periods=[(row, _calendar(workspace.catalog, row, today)) for row in rows],
        in_force=contracts.in_force(today),
        chart=line_figures([billed, coming], language, height=240),
        series=billed.series,
        changes=changes[::-1],
        volumes=_volumes_so_far(snapshot, name, today),
        index_titles=INDICES,
        open_ended=OPEN_ENDED,
    )


@router.get("/{name}/invoice")
def check_invoice(
    request: Request,
    workspace: OpenWorkspace,
    caller: Editor,
    language: InLanguage,
    name: str,
    month: str = "",
    invoiced: str = "",
    style: PageOrWorkbook = "html",
) -> Response:
    today = workspace.today
    snapshot = workspace.snapshot(today, today)
    name = contract_named(own_contracts(snapshot), name)
    last_month = add_months(today, -1)
    latest = next((row.day for row in _volumes_so_far(snapshot, name, last_month)), last_month)
    typed_in = language_of_numbers(request)
    found = None
    refusal: Text = ""
    try:
        first = typed_in.read_month(month) if month.strip() else latest
        month = language.typed_month(first)
        total = typed_in.read_number(invoiced, "BRL") if invoiced.strip() else None
        invoiced = language.number(total)
        found = invoice(workspace, name, first, total)
    except BalizaError as error:
        refusal = error.reason
    if found and style == "xlsx":
        return download(workbook_of(workspace, found, language), f"invoice_{name}_{month_name(first)}.xlsx")
    return page(
        request,
        "gas_invoice.html",
        caller,
        workspace,
        status=400 if refusal else 200,
        name=name,
        month=month,
        invoiced=invoiced,
        refusal=refusal,
        found=found,
        explained=explained(workspace, found) if found else [],
    )
