"""Every kind of file that Baliza takes, and the prices that each can affect."""

from datetime import timedelta

from msgspec import UNSET

from baliza.catalog.model import Catalog
from baliza.desk_tables import (
    contracts,
    counterparties,
    curves,
    deals,
    freight,
    gas_volumes,
    judgements,
    latin,
    plant_fuels,
    quotes,
    retail_tariffs,
    routes,
    transport_tariffs,
)
from baliza.errors import NotFoundError
from baliza.intake.declaration import DeskTable, Kind
from baliza.messages import joined, message
from baliza.names import unknown
from baliza.pricing.model.calculator import Calculator
from baliza.pricing.plan import Plan
from baliza.sources import (
    b3,
    bcb,
    capacity_portal,
    ccee,
    cepea,
    eia_outlook,
    epa_rin,
    fred_eia,
    ipeadata,
    ons,
    petrobras,
    refiners,
    sgs,
)
from baliza.sources.anp import gas, parity, producer, pump
from baliza.sources.declaration import Source
from baliza.sources.entry_points import added_sources

EDIT = "edit"  # the kind of an editor's writes, which no kind of file may take as its name

SHIPPED_SOURCES = (
    bcb.PTAX,
    sgs.PTAX_SGS,
    sgs.IGPM,
    sgs.IPCA,
    ipeadata.IGPM,
    ipeadata.IPCA,
    ccee.PLD,
    ons.CVU,
    ons.DISPATCH,
    ons.CAPACITY,
    petrobras.PETROBRAS,
    refiners.ACELEN,
    refiners.REAM,
    capacity_portal.TRANSPORT,
    fred_eia.FRED,
    fred_eia.EIA,
    eia_outlook.OUTLOOK,
    gas.GAS_SALES,
    b3.CBIO,
    parity.PARITY,
    producer.PRODUCER,
    pump.PUMP,
    cepea.CEPEA,
    epa_rin.RIN_PRICES,
)
_DESK_TABLES = (
    quotes.QUOTES,
    contracts.CONTRACTS,
    gas_volumes.GAS_VOLUMES,
    curves.CURVES,
    transport_tariffs.TRANSPORT_TARIFFS,
    retail_tariffs.RETAIL_TARIFFS,
    plant_fuels.PLANT_FUELS,
    routes.ROUTES,  # before freight rates, which may name their places
    deals.DEALS,
    freight.FREIGHT,
    counterparties.COUNTERPARTIES,
    judgements.JUDGEMENTS,
    latin.TENDERS,
    latin.LATIN_DEALS,
)
_ADDED_SOURCES = added_sources(taken={EDIT, *(kind.name for kind in (*SHIPPED_SOURCES, *_DESK_TABLES))})

SOURCES: dict[str, Source] = {source.name: source for source in (*SHIPPED_SOURCES, *_ADDED_SOURCES)}
DESK_TABLES: dict[str, DeskTable] = {table.name: table for table in _DESK_TABLES}
KINDS: dict[str, Kind] = {**SOURCES, **DESK_TABLES}


def kind_named(name: str) -> Kind:
    """Returns the kind of this name, or raises an error that lists the kinds."""
    if name not in KINDS:
        problem = unknown("kind", name, KINDS)
        raise NotFoundError(message("unknown-kind", "{problem} Kinds: {kinds}", problem=problem, kinds=joined(KINDS)))
    return KINDS[name]


def with_second_routes(catalog: Catalog, names: set[str]) -> set[str]:
    """Adds the second route of each source that is switched on, so that a report need not list it."""
    switched_on = {name for name in names if catalog.source(name).enabled}
    return names | {name for name, source in SOURCES.items() if source.second_route_of in switched_on}


def sources_in_use(catalog: Catalog) -> list[Source]:
    """Returns the sources of the enabled reports, and plug-in sources of no report, unless they are switched off."""
    listed = {name for report in catalog.data.reports.values() for name in report.sources}
    wanted = {name for report in catalog.enabled_reports for name in catalog.report(report).sources}
    wanted |= {source.name for source in _ADDED_SOURCES} - listed
    wanted |= {name for name, source in SOURCES.items() if source.in_use_with in catalog.enabled_reports}
    wanted = with_second_routes(catalog, wanted)
    return [source for name, source in SOURCES.items() if name in wanted and catalog.source(name).enabled]


def stale_after(catalog: Catalog, source: Source) -> timedelta | None:
    """The age at which a source's newest date is stale: the catalog's, or else the source's own."""
    days = catalog.source(source.name).stale_after_days
    if days is UNSET:
        return source.stale_after
    return None if days is None else timedelta(days=days)


def fed_by(plan: Plan, kind: str) -> list[Calculator]:
    """The calculators that a kind of file can affect."""
    source = SOURCES.get(kind)
    names = {kind, source.second_route_of} if source and source.second_route_of else {kind}
    for name, entry in plan.catalog.data.inputs.items():
        if entry.feed == kind or (source and source.feeds(name, entry)):
            names.add(name)
    if KINDS[kind].feeds_every_assessment:
        names |= {name for each in plan.calculators if each.assessed for name in each.inputs}
    return plan.built_on(names)
