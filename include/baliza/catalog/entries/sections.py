"""The catalog's sections, and the entries that each holds."""

from datetime import date
from decimal import Decimal
from typing import Literal

from baliza.calendars.rolls import RollRule
from baliza.calendars.schedules import ScheduleRule
from baliza.catalog.entries.checks import OwnCheck, verify_checks
from baliza.catalog.entries.common import Decimals, Entry, Range, SeriesName
from baliza.catalog.entries.formulas import Computed, Constant, Conversion, Formula, Input, RvoStandard
from baliza.catalog.entries.gas_power import PowerLimits, RetailLevel, TransportPoint
from baliza.catalog.entries.markets import Hours, Market, Place, Product, RoadRoute
from baliza.catalog.entries.profiles import Profile
from baliza.catalog.entries.references import ReferenceEntry, ReferenceSource
from baliza.catalog.entries.reports import Highlight, ReportEntry, SourceEntry
from baliza.catalog.entries.witnesses import Witness, verify_witnesses
from baliza.records.gas import Contract


class Sections(Entry, frozen=True, kw_only=True):
    """The whole catalog."""

    constants: dict[str, Constant]
    decimals: dict[str, Decimals]
    bounds: dict[str, dict[str, Range]]
    closures: dict[Literal["brazil", "us"], tuple[date, ...]]
    schedules: dict[str, ScheduleRule]
    rolls: dict[str, RollRule]
    hours: dict[str, Hours]
    reports: dict[str, ReportEntry]
    sources: dict[str, SourceEntry]
    inputs: dict[SeriesName, Input]
    conversions: dict[str, Conversion]
    formulas: dict[SeriesName, Formula]
    computed: dict[SeriesName, Computed]
    products: dict[str, Product]
    markets: dict[SeriesName, Market]
    places: dict[str, Place]
    road_routes: dict[SeriesName, RoadRoute]
    transport_points: dict[SeriesName, TransportPoint]
    transport_products: tuple[str, ...]
    modalities: tuple[str, ...]
    posted_locations: dict[str, tuple[str, ...]]
    power_limits: dict[int, PowerLimits]
    plant_fuels: dict[str, str]
    retail_states: tuple[str, ...]
    retail_levels: dict[str, RetailLevel]
    freight_bands_km: dict[date, tuple[Decimal, ...]]
    rvo: dict[int, dict[date, RvoStandard]]
    example_contracts: tuple[Contract, ...]
    profiles: dict[str, Profile] = {}
    references: dict[SeriesName, ReferenceEntry] = {}
    reference_sources: dict[str, ReferenceSource] = {}
    witnesses: dict[str, Witness] = {}
    checks: dict[str, OwnCheck] = {}
    highlights: dict[str, Highlight] = {}
    search_words: dict[str, str] = {}  # by a pattern of series

    def __post_init__(self) -> None:
        verify_checks(self.checks, self.reports)
        verify_witnesses(self.witnesses, self.constants, self.rolls)


class CatalogData(Sections, frozen=True, kw_only=True):
    """The sections of an opened catalog, and the names of the entries that overrides added."""

    own_entries: frozenset[str]
