"""Gas contracts, transport and retail tariffs."""

from datetime import date
from decimal import Decimal
from typing import NamedTuple

from msgspec import Struct

from baliza.records.fact import Fact

OPEN_ENDED = date(2100, 12, 31)  # the end of terms that state none


class Tranche(Struct, kw_only=True, omit_defaults=True):
    """The price of a contract's gas, up to a share of its quantity. The last tranche also takes all beyond."""

    up_to_pct: Decimal | None = None
    brent_pct: Decimal = Decimal(0)
    henry_hub_pct: Decimal = Decimal(0)
    constant_usd_mmbtu: Decimal = Decimal(0)
    indexed_brl_m3: Decimal = Decimal(0)
    index: str = ""
    index_base: date | None = None


class Contract(Fact):
    """The terms of a gas contract from `day` to `end`. It has one price, or else `tranches`."""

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
    tranches: tuple[Tranche, ...] = ()
    volume: Decimal | None = None  # its quantity, in m3 a day
    brent_floor: Decimal | None = None
    brent_cap: Decimal | None = None
    # The catalog gives each of these four that a contract leaves out.
    reset_every: int | None = None
    reset_month: int | None = None
    window_months: int | None = None
    window_lag: int | None = None
    take_or_pay_pct: Decimal | None = None
    icms_pct: Decimal | None = None
    pis_cofins_pct: Decimal | None = None
    cbs_pct: Decimal | None = None
    confidential: bool | None = None  # None until the desk says

    @property
    def key(self) -> str:
        return f"{self.contract}|{self.day}"

    @property
    def all_tranches(self) -> tuple[Tranche, ...]:
        """Its tranches, from the first. A contract with one price has one."""
        if self.tranches:
            return self.tranches
        only = Tranche(
            brent_pct=self.brent_pct,
            henry_hub_pct=self.henry_hub_pct,
            constant_usd_mmbtu=self.constant_usd_mmbtu,
            indexed_brl_m3=self.indexed_brl_m3,
            index=self.index,
            index_base=self.index_base,
        )
        return (only,)


class GasVolume(Fact):
    """The gas of one contract in the month that starts on `day`: metered or, for a month to come, planned."""

    sort = "gas-volume"
    contract: str
    volume: Decimal
    kcal_m3: Decimal | None = None
    invoiced: Decimal | None = None  # the supplier's total, with taxes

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


class BookedPoint(NamedTuple):
    """Where and until when a booking holds. A faulty one stops this much, from its first day."""

    network: str
    flow: str  # empty if it cannot be read
    point: str
    end: date

    @property
    def part(self) -> str:
        """Its name among the parts of a file in quarantine."""
        return f"{self.network}.{self.flow}.{self.point}.{self.end}"

    @classmethod
    def of_part(cls, part: str) -> "BookedPoint":
        network, flow, point, end = part.split(".")
        return cls(network, flow, point, date.fromisoformat(end))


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
    cbs: Decimal | None = None
    gross_up: str = ""
    end: date | None = None

    @property
    def key(self) -> str:
        return f"{self.state}|{self.distributor}|{self.day}"
