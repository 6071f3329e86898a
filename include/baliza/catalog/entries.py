"""The shape of each catalog section. docs/catalog.md explains the fields to a desk."""

from datetime import date, time
from decimal import Decimal
from typing import Annotated, Any, Literal

from msgspec import Meta, Struct, field

from baliza.calendars.rolls import RollRule
from baliza.calendars.schedules import ScheduleRule
from baliza.records.gas import Contract

Title = str | tuple[str, str]  # one for both languages, or English and Portuguese
Frequency = Literal["daily", "weekly", "monthly", "posted", "parameter"]
Decimals = Annotated[int, Meta(ge=0, le=10)]
SeriesName = Annotated[str, Meta(pattern=r"^[a-z0-9][a-z0-9.-]*$")]
Range = tuple[Decimal, Decimal]


def in_language(title: Title, language: str = "en") -> str:
    return title if isinstance(title, str) else title[language == "pt"]


class Entry(Struct, frozen=True, kw_only=True, forbid_unknown_fields=True):
    pass


class Constant(Entry, frozen=True, kw_only=True):
    values: dict[date, Decimal] = {}
    formula: str = ""  # in place of values, for a factor derived from other constants
    unit: str = "1"
    note: str = ""
    known_until: date | None = None


class Section(Entry, frozen=True, kw_only=True):
    title: Title
    series: tuple[str, ...]
    chart: tuple[str, ...] = ()


class ReportEntry(Entry, frozen=True, kw_only=True):
    title: Title
    schedule: str
    zone: str
    due: time
    stages: tuple[str, ...]
    sources: tuple[str, ...]
    editions: dict[Literal["daily", "weekly", "week-before"], str]
    sections: dict[str, Section]
    listings: bool = False
    enabled: bool = True


class Placement(Entry, frozen=True, kw_only=True):
    """Where and when a series is published."""

    report: str
    stage: str = "daily"
    schedule: str = ""  # the report's, unless given
    also: tuple[str, ...] = ()  # conversions


class Published(Placement, frozen=True, kw_only=True):
    title: Title
    decimals: Decimals | None = None  # the unit's, unless given
    delta: bool = False
    month_to_date: bool = False


class StandIn(Entry, frozen=True, kw_only=True):
    fred: str
    eia: str = ""
    frequency: Frequency = "daily"
    times: Decimal = Decimal(1)


class Input(Entry, frozen=True, kw_only=True):
    title: Title
    unit: str
    frequency: Frequency = "daily"
    feed: Literal["quotes", "ptax-close", "ptax-by-13h", "posted", "cbio"] = "quotes"
    by_period: bool = False
    stand_in: StandIn | None = None
    default: Decimal | None = None
    jump: tuple[Decimal, Decimal] | None = None  # ratios to the value before that warn, and that block
    republish: Placement | None = None


class Conversion(Entry, frozen=True, kw_only=True):
    source: str = field(name="from")
    unit: str
    formula: str
    decimals: Decimals = 3


class Formula(Published, frozen=True, kw_only=True):
    unit: str
    formula: str = ""
    fields: dict[str, str] = {}
    routes: dict[SeriesName, str] = {}
    best: Literal["lowest", "highest", "freshest"] = "lowest"
    periods: str = ""  # a roll
    start: date = date.min
    end: date = date.max


class Computed(Published, frozen=True, kw_only=True):
    """A family of series worked out by a method in code."""

    method: str


class Hours(Entry, frozen=True, kw_only=True):
    zone: str
    opens: time
    closes: time
    cut_off: time


class Product(Entry, frozen=True, kw_only=True):
    unit: str
    volume_unit: str
    hours: str = "brasilia"
    aliases: tuple[str, ...] = ()
    needs_basis: bool = False  # its markets cannot be told apart without one
    railcar_gallons: Decimal | None = None
    density: Decimal | None = None  # t/m3


class Nearest(Entry, frozen=True, kw_only=True):
    """With no destination given, a sale goes to the `count` nearest of these."""

    among: tuple[str, ...]
    group: str
    count: int = 1


class Take(Entry, frozen=True, kw_only=True):
    """Which reports a market takes, and what normalises them. An empty list takes any."""

    basis: tuple[str, ...] = ()
    origins: tuple[str, ...] = ()  # places, 'state:XX' or 'none'
    not_origins: tuple[str, ...] = ()
    destinations: tuple[str, ...] = ()
    places: tuple[str, ...] = ()  # the destination, or the origin where there is none
    nearest: Nearest | None = None
    plus: tuple[str, ...] = ()
    minus: tuple[str, ...] = ()


class Market(Published, frozen=True, kw_only=True):
    product: str
    takes: tuple[Take, ...] = (Take(),)
    min_volume: Decimal = Decimal(0)
    max_volume: Decimal | None = None
    large_volume: Decimal | None = None
    vwa_volume: Decimal | None = None  # no VWA is published without it
    timing: tuple[int, int] | Literal["month"] | None = None
    continuous: bool = False
    takes_term: bool = False
    specifications: tuple[str, ...] = ()
    limits: dict[str, Range] = {}
    periods: str = ""  # a roll
    period_is: Literal["delivery", "whole-month", "vintage", "basis", "standard", "label"] = "label"
    carried_periods: str = ""  # a roll; all periods unless given
    differential: bool = False
    base: str = ""  # the price that differentials are against
    outright_from: Decimal | None = None  # an unmarked price from here up is outright, and below it a differential
    outlier_distance: Decimal | None = None
    tick: Decimal | None = None
    retired: bool = False
    zero_while: str = ""  # a constant
    clause_follows: str = ""  # a constant
    changes: dict[date, dict[str, Any]] = {}


class Place(Entry, frozen=True, kw_only=True):
    name: str
    state: str = ""
    aliases: tuple[str, ...] = ()
    mills: tuple[str, ...] = ()
    overlaps: tuple[str, ...] = ()


class RoadRoute(Entry, frozen=True, kw_only=True):
    km: Decimal
    region: str


class TransportPoint(Entry, frozen=True, kw_only=True):
    name: str
    portal: tuple[str, ...] = ()


class PowerLimits(Entry, frozen=True, kw_only=True):
    floor: Decimal
    daily_ceiling: Decimal
    hourly_ceiling: Decimal


class RvoStandard(Entry, frozen=True, kw_only=True):
    """Percentages for D3, D4, D5 and D6: net, or nested as EPA states them."""

    net: tuple[Decimal, Decimal, Decimal, Decimal] | None = None
    nested: tuple[Decimal, Decimal, Decimal, Decimal] | None = None
    supplemental: Decimal = Decimal(0)


class RetailLevel(Entry, frozen=True, kw_only=True):
    month: Decimal
    day: Decimal


class SourceEntry(Entry, frozen=True, kw_only=True):
    stale_after_days: int | None = None
    enabled: bool = True


class Sections(Entry, frozen=True, kw_only=True):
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
