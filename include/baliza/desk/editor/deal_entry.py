"""The form for one deal, bid or offer, and the page that shows where it counts."""

from collections.abc import Iterable, Mapping
from decimal import Decimal
from typing import NamedTuple
from zoneinfo import ZoneInfo

from fastapi import APIRouter, Request, Response

from baliza import clock
from baliza.catalog.entries import Market
from baliza.catalog.model import Catalog
from baliza.desk.web.access import Caller, Editor, Form, OpenWorkspace, Posted
from baliza.desk.web.languages import InLanguage, language_of
from baliza.desk.web.pages import page, see_other
from baliza.desk.web.titles import Choice, by_title, choices_by_section, title_of
from baliza.desk_tables.deals import deal_columns
from baliza.editing import phone_deals
from baliza.errors import BalizaError, NotFoundError
from baliza.messages import Text, message
from baliza.names import unknown
from baliza.pricing.assessment.evidence.terms import taken_by
from baliza.publish.language import Language
from baliza.records.submissions import Deal
from baliza.runs.owed_files import FilesOwedError
from baliza.store import facts
from baliza.workspace import Workspace

router = APIRouter(prefix="/review/deal")
_NUMBERS = ("price", "volume", "ffa", "moisture", "carbon_intensity")
_TEXTS = (
    "type", "traded_at", "received_at", "price_type", "basis", "origin", "mill", "destination", "delivery_start",
    "delivery_end", "period", "basis_month", "contract", "buyer", "seller", "source", "specification", "note",
)  # fmt: skip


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
    request: Request, workspace: Workspace, caller: Caller, series: str, *, typed: Mapping[str, str], refusal: Text = ""
) -> Response:
    language = language_of(request)
    catalog = workspace.catalog
    market = _market(workspace, series)
    zone = catalog.hours_of(market.product).zone
    local_time = clock.now().astimezone(ZoneInfo(zone))
    calculator = workspace.plan.lead_calculator(series)
    choices = _deal_choices(catalog, market, language)
    start = dict.fromkeys((*_NUMBERS, *_TEXTS), "")
    start |= {
        "traded_at": f"{local_time:%Y-%m-%dT%H:%M}",
        "basis": choices.basis.default,
        "origin": choices.origin.default,
    }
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
        periods=[period for period in calculator.periods(calculator.schedule.on_or_after(local_time.date())) if period],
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
    except FilesOwedError:
        raise  # the deal is stored, so it is not offered again
    except BalizaError as error:
        typed = {name: posted.text(name) for name in (*_NUMBERS, *_TEXTS)}
        return _form(request, workspace, posted.caller, series, typed=typed, refusal=error.reason)
    done = "entered" if entered.is_new else "entered-before"
    return see_other(request, "/review/deal/verdicts", id=entered.key, market=series, done=done)


@router.get("/verdicts")
def verdicts(
    request: Request, workspace: OpenWorkspace, caller: Editor, language: InLanguage, id: str, market: str = ""
) -> Response:
    deal = facts.by_key(workspace.database, Deal, id)
    if deal is None:
        raise NotFoundError(message("no-deal-with-id", "there is no deal with the id {id!r}", id=id))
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
