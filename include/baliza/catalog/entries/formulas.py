"""Constants and inputs, and the series worked out from them."""

from datetime import date
from decimal import Decimal
from typing import Literal

from msgspec import field

from baliza.catalog.entries.common import Decimals, Entry, Frequency, Placement, Published, SeriesName, Title


class Constant(Entry, frozen=True, kw_only=True):
    """A threshold, rate or factor, by the date on which each value takes effect."""

    values: dict[date, Decimal] = {}
    formula: str = ""  # in place of values, for a factor derived from other constants
    unit: str = "1"
    note: str = ""
    known_until: date | None = None


class StandIn(Entry, frozen=True, kw_only=True):
    """A public series that serves, flagged indicative, when the desk has no fresh quote."""

    fred: str
    eia: str = ""
    frequency: Frequency = "daily"
    times: Decimal = Decimal(1)


class Input(Entry, frozen=True, kw_only=True):
    """A value that formulas read and Baliza does not work out."""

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
    """Restates a price in another unit."""

    from_unit: str = field(name="from")
    unit: str
    formula: str
    decimals: Decimals = 3


class Formula(Published, frozen=True, kw_only=True):
    """A series given by a formula, by one for each field, or by the best of several routes."""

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


class RvoStandard(Entry, frozen=True, kw_only=True):
    """Percentages for D3, D4, D5 and D6: net, or nested as EPA states them."""

    net: tuple[Decimal, Decimal, Decimal, Decimal] | None = None
    nested: tuple[Decimal, Decimal, Decimal, Decimal] | None = None
    supplemental: Decimal = Decimal(0)
