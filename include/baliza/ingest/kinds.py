"""Every kind of file that Baliza takes: how it is parsed, where it is fetched from, and what it feeds."""

from collections.abc import Callable, Sequence
from functools import cache, partial
from typing import Any, Literal, NamedTuple

from baliza.catalog.model import Catalog
from baliza.errors import NotFoundError
from baliza.intake import deals, freight, gas, listings, quotes, retail
from baliza.intake.reader import Column, Upload
from baliza.names import unknown
from baliza.pricing.calculator import Calculator
from baliza.pricing.plan import Plan
from baliza.records.benchmarks import Bulletin
from baliza.records.fact import Fact
from baliza.records.power import PowerDay
from baliza.sources import anp, b3, bcb, benchmarks, capacity_portal, ccee, ons, petrobras, refiners
from baliza.sources.http import Fetch

HISTORY_REACH = 140  # days over which an assessment or a report can bear on later prices directly
_HOUR, _DAY = 60, 24 * 60


class Feed(NamedTuple):
    publisher: str
    url: str
    fetch: Fetch
    # What one fetch brings: the days asked for, whole years, all from the first day on, or the whole history.
    brings: Literal["days", "years", "onwards", "everything"]
    good_for_minutes: int
    look_back_days: int = 0
    settles_in_days: int = 1  # after which a date's data is no longer expected to arrive
    page: str = ""  # where a person can download it
    every_day: tuple[type[Fact], str, str] | None = None  # the sort, topic and schedule that must have no gap


class Kind(NamedTuple):
    name: str
    title: str
    parse: Callable[[Upload], Sequence[Any]]
    feed: Feed | None = None
    columns: Callable[[Catalog], list[Column]] | None = None
    fold: Callable[[Sequence[Any]], Sequence[Fact]] = list  # from gated rows to stored facts
    reach: int | None = None  # days after its date that a row can affect; none for no limit
    for_assessments: bool = False

    @property
    def is_desk_table(self) -> bool:
        return self.feed is None


def _desk(name: str, title: str, parse: Any, columns: Any, **options: Any) -> Kind:
    return Kind(name, title, parse, columns=columns, **options)


def _index(name: str, title: str) -> Kind:
    feed = Feed("sgs", bcb.SGS_URL, partial(bcb.fetch_index, name), "everything", 2 * _HOUR, settles_in_days=5)
    return Kind(name, title, partial(bcb.parse_index, name), feed)


_BILLING_WINDOW = 220  # the oldest day of a billed price's window
_KINDS = [
    Kind(
        "ptax",
        "BCB PTAX",
        bcb.parse_ptax,
        Feed("ptax", bcb.PTAX_URL, bcb.fetch_ptax, "days", 5, _BILLING_WINDOW, every_day=(Bulletin, "close", "daily")),
    ),
    _index("igpm", "IGP-M"),
    _index("ipca", "IPCA"),
    Kind(
        "pld",
        "CCEE hourly PLD",
        ccee.parse,
        Feed("ccee", ccee.URL, ccee.fetch, "years", 5, page=ccee.PAGE, every_day=(PowerDay, "southeast", "every-day")),
        fold=ccee.whole_days,
        reach=0,
    ),
    Kind("cvu", "ONS plant costs", ons.parse_cvu, Feed("ons", ons.URL, ons.fetch_cvu, "years", 6 * _HOUR), reach=6),
    Kind(
        "dispatch",
        "ONS thermal dispatch",
        ons.parse_dispatch,
        Feed("ons", ons.URL, ons.fetch_dispatch, "years", 7 * _DAY),
    ),
    Kind(
        "capacity",
        "ONS capacity register",
        ons.parse_capacity,
        Feed("ons", ons.URL, ons.fetch_capacity, "everything", 7 * _DAY),
    ),
    Kind(
        "petrobras",
        "Petrobras posted prices",
        petrobras.parse,
        Feed("petrobras", petrobras.URL, petrobras.fetch, "everything", 30, page=petrobras.PAGE),
    ),
    Kind(
        "acelen",
        "Acelen posted prices",
        refiners.parse_acelen,
        Feed("acelen", refiners.ACELEN_URL, refiners.fetch_acelen, "days", 30, 62),
    ),
    Kind(
        "ream",
        "Ream posted prices",
        refiners.parse_ream,
        Feed("ream", refiners.REAM_URL, refiners.fetch_ream, "days", 30, 62),
    ),
    Kind(
        "transport",
        "Gas capacity portal",
        capacity_portal.parse,
        Feed("poc", capacity_portal.URL, capacity_portal.fetch, "everything", _DAY),
    ),
    Kind(
        "fred",
        "FRED stand-ins",
        benchmarks.parse_fred,
        Feed("fred", benchmarks.FRED_URL, benchmarks.fetch_fred, "onwards", 3 * _HOUR, _BILLING_WINDOW, 14),
    ),
    Kind(
        "eia",
        "EIA stand-ins",
        benchmarks.parse_eia,
        Feed("eia", benchmarks.EIA_URL, benchmarks.fetch_eia, "everything", _DAY, settles_in_days=14),
    ),
    Kind("anp-gas", "ANP gas sales prices", anp.parse, Feed("anp", anp.URL, anp.fetch, "everything", 7 * _DAY)),
    Kind(
        "cbio",
        "B3 CBIO trades",
        b3.parse,
        Feed("b3", b3.URL, b3.fetch, "years", 30, 10, 3, page=b3.PAGE),
        reach=HISTORY_REACH,
    ),
    _desk("quotes", "Licensed quotes", quotes.parse_quotes, quotes.quote_columns),
    _desk("contracts", "Gas contracts", gas.parse_contracts, gas.contract_columns),
    _desk("transport-tariffs", "Transport tariffs and surcharges", gas.parse_transport_tariffs, gas.transport_columns),
    _desk("retail-tariffs", "Distributors' retail bands", retail.parse_retail_tariffs, retail.retail_columns),
    _desk("plant-fuels", "What each plant burns", gas.parse_plant_fuels, gas.plant_fuel_columns),
    # Routes come before freight reports, which may name their places.
    _desk("routes", "Road distances", freight.parse_routes, freight.route_columns, for_assessments=True),
    _desk(
        "deals",
        "Deals, bids and offers",
        deals.parse_deals,
        deals.deal_columns,
        reach=HISTORY_REACH,
        for_assessments=True,
    ),
    _desk(
        "freight",
        "Road freight reports",
        freight.parse_freight,
        freight.freight_columns,
        reach=HISTORY_REACH,
        for_assessments=True,
    ),
    _desk(
        "counterparties",
        "Related parties",
        deals.parse_counterparties,
        deals.counterparty_columns,
        for_assessments=True,
    ),
    _desk(
        "judgements",
        "Editors' judgements",
        quotes.parse_judgements,
        quotes.judgement_columns,
        reach=HISTORY_REACH,
        for_assessments=True,
    ),
    _desk("tenders", "Latin American tenders", listings.parse_tenders, listings.tender_columns),
    _desk("latin-deals", "Latin American reported deals", listings.parse_latin_deals, listings.latin_deal_columns),
]
KINDS = {kind.name: kind for kind in _KINDS}


def kind_named(name: str) -> Kind:
    if name not in KINDS:
        raise NotFoundError(f"{unknown('kind', name, KINDS)} Kinds: {', '.join(KINDS)}")
    return KINDS[name]


@cache
def fed_by(plan: Plan, kind: str) -> list[Calculator]:
    """The calculators that a kind of file can affect."""
    names = {kind}
    for name, entry in plan.catalog.data.inputs.items():
        feeds = entry.feed.partition("-")[0] if entry.feed != "posted" else name.split(".")[1]
        if feeds == kind or (entry.stand_in and kind in ("fred", "eia")):
            names.add(name)
    if kind == "ptax" or (KINDS[kind].for_assessments and kind != "freight"):
        # Any deal may be priced in another currency.
        names |= {name for each in plan.calculators if each.assessed for name in each.inputs}
    return plan.built_on(names)
