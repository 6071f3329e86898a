"""The form that enters, amends or cancels a deal, bid or offer, and the page that shows where it counts."""

from collections.abc import Iterable
from decimal import Decimal
from typing import NamedTuple
from urllib.parse import urlencode
from zoneinfo import ZoneInfo

from fastapi import APIRouter, Request, Response

from baliza import clock
from baliza.catalog.entries import Market
from baliza.catalog.model import Catalog
from baliza.desk.editor.acting import carry_out, finished
from baliza.desk.web.access import Caller, Editor, OpenWorkspace
from baliza.desk.web.forms import Form, Posted
from baliza.desk.web.languages import InLanguage, language_of
from baliza.desk.web.pages import page
from baliza.desk.web.titles import Choice, by_title, choices_by_section
from baliza.desk_tables.deals import deal_columns
from baliza.editing import phone_deals
from baliza.errors import NotFoundError
from baliza.messages import message
from baliza.names import unknown
from baliza.pricing.assessment.evidence.terms import taken_by
from baliza.publish.language import Language
from baliza.records.submissions import Deal
from baliza.workspace import Workspace

router = APIRouter(prefix="/review/deal")
_NUMBERS = ("price", "volume", "ffa", "moisture", "carbon_intensity")
_TEXTS = (
    "type", "traded_at", "received_at", "price_type", "basis", "origin", "mill", "destination", "delivery_start",
    "delivery_end", "period", "basis_month", "contract", "buyer", "seller", "source", "specification", "note",
    "tax_basis",
)  # fmt: skip
_BLANK = Choice("", "")
_TAX_BASES = ("with-taxes", "without-icms", "without-pis-cofins", "without-taxes")


class _Options(NamedTuple):
    """One list of the form: what the market takes, then the rest, since a call may be about another market."""

    own: list[Choice]
    others: list[Choice]
    default: str


class _DealChoices(NamedTuple):
    basis: _Options
    origin: _Options
    destination: _Options
    specification: _Options
    mills: list[str]


def _options(titles: dict[str, str], own: Iterable[str], default: str = "") -> _Options:
    taken = set(own)
    choices = by_title(Choice(value, title) for value, title in titles.items())
    return _Options(
        own=[choice for choice in choices if choice.value in taken],
        others=[choice for choice in choices if choice.value not in taken],
        default=default,
    )


def _places(catalog: Catalog, listed: Iterable[str]) -> set[str]:
    """Expands a market's list of places and states into places."""
    names = set(listed)
    return {key for key, place in catalog.geography.places.items() if key in names or f"state:{place.state}" in names}


def _only(places: set[str]) -> str:
    return min(places) if len(places) == 1 else ""


def _deal_choices(catalog: Catalog, market: Market, language: Language) -> _DealChoices:
    places = catalog.geography.places
    place_titles = {key: language.render(place.title) for key, place in places.items()}
    origins = _places(catalog, (name for take in market.takes for name in take.origins))
    destinations = _places(catalog, (name for take in market.takes for name in take.destinations))
    priced_at = _places(catalog, (name for take in market.takes for name in take.places))
    bases = [basis for take in market.takes for basis in take.basis]
    (basis_column,) = (column for column in deal_columns(catalog) if column.name == "basis")
    basis_titles = {basis: language.say(basis) for basis in (basis_column.choices or {}).values()}
    product = catalog.data.products[market.product]
    specifications = taken_by(catalog, market)
    known = (*specifications, *product.specifications, *product.other_specifications)
    return _DealChoices(
        basis=_options(basis_titles, bases, default=next(iter(bases), "")),
        origin=_options(place_titles, origins | priced_at, default=_only(origins)),
        destination=_options(place_titles, destinations | priced_at),
        specification=_options({name: name for name in known}, specifications),
        mills=sorted({mill for key in origins for mill in places[key].mills}),
    )


def _market(workspace: Workspace, series: str) -> Market:
    markets = workspace.catalog.data.markets
    if series not in markets:
        raise NotFoundError(unknown("market", series, markets))
    return markets[series]


def _form(
    request: Request, workspace: Workspace, caller: Caller, series: str, *, deal: Deal | None, seen: int
) -> Response:
    """Renders the form: empty but for the market's defaults, or with a stored deal to amend."""
    language = language_of(request)
    catalog = workspace.catalog
    market = _market(workspace, series)
    zone = catalog.hours_of(market.product).zone
    done_at = deal.at if deal else clock.now().astimezone(ZoneInfo(zone))
    calculator = workspace.plan.lead_calculator(series)
    choices = _deal_choices(catalog, market, language)
    typed = dict.fromkeys((*_NUMBERS, *_TEXTS), "") | {"basis": choices.basis.default, "origin": choices.origin.default}
    if deal:
        for name, value in phone_deals.columns_of(deal).items():
            typed[name] = language.number(value) if isinstance(value, Decimal) else value
        typed["received_at"] = f"{deal.received_at:%Y-%m-%dT%H:%M}" if deal.received_at else ""
    typed["traded_at"] = f"{done_at:%Y-%m-%dT%H:%M}"
    periods = calculator.periods(calculator.schedule.on_or_after(done_at.date()))
    return page(
        request,
        "deal_form.html",
        caller,
        workspace,
        series=series,
        deal=deal,
        market=market,
        product=catalog.data.products[market.product],
        zone=zone,
        periods=[_BLANK, *(Choice(period, language.period(period)) for period in periods if period)],
        tax_bases=[
            Choice("", language.say("As the market's")),
            *(Choice(name, language.say(name)) for name in _TAX_BASES),
        ],
        choices=choices,
        typed=typed,
        seen=seen,
    )


@router.get("")
def deal_form(
    request: Request, workspace: OpenWorkspace, caller: Editor, language: InLanguage, market: str = ""
) -> Response:
    if market:
        return _form(request, workspace, caller, market, deal=None, seen=workspace.database.latest_write())
    plan = workspace.plan
    names = [
        name for name, entry in plan.catalog.data.markets.items() if not entry.retired and plan.calculators_of(name)
    ]
    return page(request, "deal_market.html", caller, workspace, markets=choices_by_section(plan, names, language))


def _cells(posted: Posted) -> dict[str, str]:
    """Writes the form as a row of the deals table. A number keeps its label, which the table reader converts."""
    cells = {name: phone_deals.cell_of(posted.text(name)) for name in (*_TEXTS, *_NUMBERS)}
    for name in _NUMBERS:
        if cells[name]:
            number, label = posted.amount(name)
            cells[name] = f"{phone_deals.cell_of(number)} {label}".strip()
    return cells


def _verdicts_address(key: str, series: str) -> str:
    return f"/review/deal/verdicts?{urlencode({'id': key, 'market': series})}"


@router.post("")
def enter(request: Request, workspace: OpenWorkspace, posted: Form) -> Response:
    series = posted.text("market")
    cells = {"product": _market(workspace, series).product, **_cells(posted)}
    carried_out = carry_out(
        request,
        workspace,
        posted,
        lambda inside: phone_deals.enter(inside, cells, posted.caller.name),
        asked=message("asked-to-enter", "Enter the report at {price}", price=posted.text("price")),
    )
    key, is_new = carried_out.result
    return finished(request, _verdicts_address(key, series), "entered" if is_new else "entered-before", carried_out)


@router.get("/amend")
def amend_form(request: Request, workspace: OpenWorkspace, caller: Editor, id: str, market: str = "") -> Response:
    seen = workspace.database.latest_write()
    deal = phone_deals.deal_called(workspace, id)
    of_product = (name for name, entry in workspace.catalog.data.markets.items() if entry.product == deal.product)
    return _form(request, workspace, caller, market or next(of_product, ""), deal=deal, seen=seen)


@router.post("/amend")
def amend(request: Request, workspace: OpenWorkspace, posted: Form) -> Response:
    key = posted.text("id")
    changes = {name: cell for name, cell in _cells(posted).items() if posted.is_changed(name)}
    carried_out = carry_out(
        request,
        workspace,
        posted,
        lambda inside: phone_deals.amend(inside, key, changes, posted.signature),
        asked=message("asked-to-amend", "Amend {id}", id=key),
    )
    return finished(request, _verdicts_address(key, posted.text("market")), "amended", carried_out)


@router.post("/cancel")
def cancel(request: Request, workspace: OpenWorkspace, posted: Form) -> Response:
    key = posted.text("id")
    carried_out = carry_out(
        request,
        workspace,
        posted,
        lambda inside: phone_deals.cancel(inside, key, posted.signature),
        asked=message("asked-to-cancel", "Cancel {id}", id=key),
    )
    return finished(request, _verdicts_address(key, posted.text("market")), "cancelled", carried_out)


@router.get("/verdicts")
def verdicts(request: Request, workspace: OpenWorkspace, caller: Editor, id: str, market: str = "") -> Response:
    deal = phone_deals.deal_called(workspace, id)
    return page(
        request,
        "deal_verdicts.html",
        caller,
        workspace,
        deal=deal,
        product=workspace.catalog.data.products[deal.product],
        bearings=phone_deals.bearings(workspace, deal),
        market=market,
    )
