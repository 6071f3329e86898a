"""The facts that the store keeps: one class for each sort of input or editorial act.

Field names are the stored format. Add fields with defaults; never rename one.
"""

from datetime import date, datetime
from decimal import Decimal
from typing import ClassVar, Literal

from msgspec import Struct, field

ALWAYS = date(1900, 1, 1)


class Fact(Struct, kw_only=True, omit_defaults=True, gc=False):
    """A fact with a known `key` replaces the earlier one in later reads. Both stay in the store."""

    sort: ClassVar[str]
    day: date = ALWAYS
    row: int = 0  # in the raw file
    write_id: int = 0  # the write that stored it

    @property
    def topic(self) -> str:
        """What the fact is looked up by."""
        return ""

    @property
    def key(self) -> str:
        return f"{self.topic}|{self.day}"


def topic_of(series: str, period: str) -> str:
    return f"{series}@{period}" if period else series


class Observation(Fact):
    """One value of a public series, under the publisher's own id."""

    sort = "observation"
    series: str
    value: Decimal

    @property
    def topic(self) -> str:
        return self.series


class Quote(Fact):
    sort = "quote"
    series: str
    value: Decimal
    period: str = ""

    @property
    def topic(self) -> str:
        return topic_of(self.series, self.period)


class Bulletin(Fact):
    """A PTAX sell rate: the close, or one of the polls before it."""

    sort = "bulletin"
    label: Literal["close", "poll"]
    stamp: datetime
    value: Decimal

    @property
    def topic(self) -> str:
        return self.label

    @property
    def key(self) -> str:
        return f"close|{self.day}" if self.label == "close" else f"poll|{self.stamp:%Y-%m-%dT%H:%M}"


class PowerHour(Fact):
    sort = "power-hour"
    submarket: str
    hour: int
    value: Decimal

    @property
    def key(self) -> str:
        return f"{self.submarket}|{self.day}|{self.hour}"


class PowerDay(Fact):
    sort = "power-day"
    submarket: str
    hours: tuple[Decimal, ...]

    @property
    def topic(self) -> str:
        return self.submarket


class PostedPrice(Fact):
    """One cell of a refiner's table, in BRL/m3. No value is a blank cell."""

    sort = "posted-price"
    refiner: str
    product: str
    location: str
    modality: str
    value: Decimal | None
    subsidy: str = ""  # empty for the list price

    @property
    def topic(self) -> str:
        return f"posted.{self.refiner}.{self.product}.{self.location}"

    @property
    def key(self) -> str:
        return f"{self.topic}|{self.modality}|{self.subsidy}|{self.day}"


class Contract(Fact):
    """The terms of a gas contract from `day` to `end`."""

    sort = "contract"
    contract: str
    network: str
    end: date
    brent_pct: Decimal = Decimal(0)
    henry_hub_pct: Decimal = Decimal(0)
    constant_usd_mmbtu: Decimal = Decimal(0)
    indexed_brl_m3: Decimal = Decimal(0)
    index: str = ""
    index_base: date | None = None
    volume: Decimal | None = None

    @property
    def key(self) -> str:
        return f"{self.contract}|{self.day}"


class BookedCapacity(Fact):
    """A contract on the gas capacity portal."""

    sort = "booked-capacity"
    number: str
    network: str
    flow: str
    point: str
    product: str
    end: date
    value: Decimal
    multiplier: Decimal | None = None

    @property
    def key(self) -> str:
        return f"{self.network}|{self.number}|{self.flow}|{self.point}|{self.day}"


class TransportCharge(Fact):
    """A desk's tariff or named surcharge. An empty flow or point means all of them."""

    sort = "transport-charge"
    network: str
    flow: str
    point: str
    value: Decimal
    surcharge: str = ""
    end: date | None = None

    @property
    def key(self) -> str:
        return f"{self.network}|{self.flow}|{self.point}|{self.surcharge}|{self.day}"


class Band(Struct, omit_defaults=True):
    rate: Decimal
    up_to: Decimal | None = None
    fixed: Decimal = Decimal(0)


class RetailTariff(Fact):
    sort = "retail-tariff"
    state: str
    distributor: str
    rule: str
    band_period: str
    fixed_period: str
    taxes: str
    bands: tuple[Band, ...]
    icms: Decimal = Decimal(0)
    pis_cofins: Decimal | None = None
    gross_up: str = ""

    @property
    def key(self) -> str:
        return f"{self.state}|{self.distributor}|{self.day}"


class PlantCost(Fact):
    """A plant's CVU for the operating week that starts on `day`."""

    sort = "plant-cost"
    plant: int
    name: str
    value: Decimal

    @property
    def key(self) -> str:
        return f"{self.plant}|{self.day}"


class PlantCode(Fact):
    """What ONS's dispatch file for the month of `day` says of a plant."""

    sort = "plant-code"
    plant: int
    ceg: str
    fuel: str = ""

    @property
    def key(self) -> str:
        return f"{self.plant}|{self.ceg}|{self.fuel}|{self.day}"


class PlantUnits(Fact):
    """The fuels of a plant's units in the capacity register."""

    sort = "plant-units"
    ceg: str
    fuels: tuple[str, ...]

    @property
    def key(self) -> str:
        return self.ceg


class PlantFuel(Fact):
    """A desk's word on what a plant burns."""

    sort = "plant-fuel"
    plant: int
    fuel: str

    @property
    def key(self) -> str:
        return f"{self.plant}|{self.day}"


class Submission(Fact):
    """Something a source told the desk. Times are on the market's own clock."""

    id: str
    product: str
    at: datetime
    price: Decimal
    source: str
    volume: Decimal | None = None
    received_at: datetime | None = None
    origin: str = ""

    @property
    def topic(self) -> str:
        return self.product

    @property
    def key(self) -> str:
        return self.id


class Deal(Submission, kw_only=True):
    sort = "deal"
    type: str = "deal"
    unit: str = ""
    volume_unit: str = ""
    price_type: str = ""
    basis: str = ""
    mill: str = ""
    destinations: tuple[str, ...] = ()
    delivery_start: date | None = None
    delivery_end: date | None = None
    period: str = ""
    basis_month: str = ""
    term: bool = False
    buyer: str = ""
    seller: str = ""
    linked_to: str = ""
    specification: str = ""
    measures: dict[str, Decimal] = {}
    note: str = ""


class FreightSubmission(Submission, kw_only=True):
    sort = "freight-report"
    destination: str
    loading_date: date
    distance_km: Decimal | None = None


class Route(Fact):
    sort = "route"
    origin: str
    destination: str
    distance_km: Decimal
    region: str
    group: str = ""

    @property
    def key(self) -> str:
        return f"{self.origin}|{self.destination}|{self.group}|{self.day}"


class Counterparty(Fact):
    sort = "counterparty"
    name: str
    group: str

    @property
    def key(self) -> str:
        return self.name


class Listing(Fact):
    """A tender or a reported cargo in the Latin markets lists."""

    sort = "listing"
    list_name: Literal["tenders", "latin-deals"]
    id: str
    cells: dict[str, str]

    @property
    def topic(self) -> str:
        return self.list_name

    @property
    def key(self) -> str:
        return f"{self.list_name}|{self.id}"


class Act(Fact):
    """Something an editor or operator did, with who and why. Its write has the time."""

    author: str
    reason: str
    series: str


class Judgement(Act, kw_only=True):
    sort = "judgement"
    low: Decimal
    high: Decimal
    period: str = ""
    fallback_only: bool = False  # serves only if there is no deal, bid or offer

    @property
    def key(self) -> str:
        return f"{self.series}|{self.period}|{self.day}"


class Ruling(Act, kw_only=True):
    """Admits or excludes a submission, dated by its trade date. An empty series means every market."""

    sort = "ruling"
    submission_id: str = field(name="report")
    submission_write_id: int = field(name="report_entry")
    admit: bool

    @property
    def key(self) -> str:
        return f"{self.submission_id}|{self.series}"


class Approval(Act, kw_only=True):
    sort = "approval"
    period: str
    seen: str  # the values that the editor saw

    @property
    def key(self) -> str:
        return f"{self.series}|{self.period}|{self.day}"


class LineAct(Act, kw_only=True):
    period: str
    field: str
    unit: str
    value: Decimal

    @property
    def line(self) -> tuple[str, str, str, str]:
        return self.series, self.period, self.field, self.unit

    @property
    def key(self) -> str:
        return "|".join((*self.line, str(self.day)))


class Correction(LineAct, kw_only=True):
    sort = "correction"
    category: str


class Release(LineAct, kw_only=True):
    """Lets one value past the price gate."""

    sort = "release"
