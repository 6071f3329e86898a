"""The form for one deal, bid or offer, and the page that shows where it counts."""

from collections.abc import Mapping
from decimal import Decimal
from zoneinfo import ZoneInfo

from fastapi import APIRouter, Request, Response

from baliza.catalog.entries import Market
from baliza.desk.editor.deal_choices import deal_choices
from baliza.desk.web.access import Caller, Editor, Form, OpenWorkspace, Posted
from baliza.desk.web.languages import InLanguage, language_of
from baliza.desk.web.pages import page, see_other
from baliza.desk.web.titles import choices_by_section, title_of
from baliza.editing import phone_deals
from baliza.errors import BalizaError, NotFoundError
from baliza.names import unknown
from baliza.records.submissions import Deal
from baliza.store import facts
from baliza.store.database import now
from baliza.workspace import Workspace

router = APIRouter(prefix="/review/deal")
_NUMBERS = ("price", "volume", "ffa", "moisture", "carbon_intensity")
_TEXTS = (
    "type", "traded_at", "received_at", "price_type", "basis", "origin", "mill", "destination", "delivery_start",
    "delivery_end", "period", "basis_month", "contract", "buyer", "seller", "source", "specification", "note",
)  # fmt: skip


def _market(workspace: Workspace, series: str) -> Market:
    markets = workspace.catalog.data.markets
    if series not in markets:
        raise NotFoundError(unknown("market", series, markets))
    return markets[series]


def _form(
    request: Request, workspace: Workspace, caller: Caller, series: str, *, typed: Mapping[str, str], refusal: str = ""
) -> Response:
    language = language_of(request)
    catalog = workspace.catalog
    market = _market(workspace, series)
    zone = catalog.hours_of(market.product).zone
    clock = now().astimezone(ZoneInfo(zone))
    calculator = workspace.plan.lead_calculator(series)
    choices = deal_choices(catalog, market, language)
    start = dict.fromkeys((*_NUMBERS, *_TEXTS), "")
    start |= {"traded_at": f"{clock:%Y-%m-%dT%H:%M}", "basis": choices.basis.default, "origin": choices.origin.default}
    return page(
        request,
        "deal_form.html",
        caller,
        workspace,
        status=400 if refusal else 200,
        series=series,
        title=title_of(workspace.plan, series, language),
        market=market,
        product=catalog.data.products[market.product],
        zone=zone,
        periods=[period for period in calculator.periods(calculator.schedule.on_or_after(clock.date())) if period],
        choices=choices,
        typed=start | dict(typed),
        refusal=refusal,
        seen=workspace.database.latest_write(),
    )


@router.get("")
def deal_form(
    request: Request, workspace: OpenWorkspace, caller: Editor, language: InLanguage, market: str = ""
) -> Response:
    if market:
        return _form(request, workspace, caller, market, typed={})
    plan = workspace.plan
    names = [
        name for name, entry in plan.catalog.data.markets.items() if not entry.retired and plan.calculators_of(name)
    ]
    return page(request, "deal_market.html", caller, workspace, markets=choices_by_section(plan, names, language))


def _columns(posted: Posted, market: Market) -> dict[str, str | Decimal]:
    columns: dict[str, str | Decimal] = {"product": market.product}
    for name in _TEXTS:
        columns[name] = posted.text(name)
    for name in _NUMBERS:
        columns[name] = posted.number(name) if posted.text(name) else ""
    return columns


@router.post("")
def enter(request: Request, workspace: OpenWorkspace, posted: Form) -> Response:
    series = posted.text("market")
    market = _market(workspace, series)
    try:
        entered = phone_deals.enter(workspace, _columns(posted, market), posted.caller.name)
    except BalizaError as error:
        typed = {name: posted.text(name) for name in (*_NUMBERS, *_TEXTS)}
        return _form(request, workspace, posted.caller, series, typed=typed, refusal=str(error))
    done = "entered" if entered.is_new else "entered-before"
    return see_other(request, "/review/deal/verdicts", id=entered.key, market=series, done=done)


@router.get("/verdicts")
def verdicts(
    request: Request, workspace: OpenWorkspace, caller: Editor, language: InLanguage, id: str, market: str = ""
) -> Response:
    deal = facts.by_key(workspace.database, Deal, id)
    if deal is None:
        raise NotFoundError(f"there is no deal with the id {id!r}")
    return page(
        request,
        "deal_verdicts.html",
        caller,
        workspace,
        deal=deal,
        product=workspace.catalog.data.products[deal.product],
        bearings=phone_deals.bearings(workspace, deal),
        title_of=lambda series: title_of(workspace.plan, series, language),
        market=market,
    )
