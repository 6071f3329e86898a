"""Constants and inputs, and the series worked out from them."""

from datetime import date
from decimal import Decimal
from typing import Literal

from msgspec import field

from baliza.catalog.entries.common import Decimals, Entry, Frequency, Placement, Published, Range, SeriesName, Title


class Constant(Entry, frozen=True, kw_only=True):
    """A threshold, rate or factor, by the date on which each value takes effect."""

    title: Title = ""  # shown in explanations, beside its name
    values: dict[date, Decimal] = {}
    formula: str = ""  # in place of values, for a factor derived from other constants
    unit: str = "1"
    note: str = ""
    known_until: date | None = None
    ends: date | None = None  # the last day of a tax that is abolished
    successor: str = ""  # the constant of the tax that takes its place, wherever this one is used
    evidence: dict[date, str] = {}  # where each value comes from, and how well it is known


class StandIn(Entry, frozen=True, kw_only=True):
    """A public series that serves, flagged indicative, when the desk has no fresh quote."""

    fred: str = ""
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
    own_month_only: bool = False  # a value serves only the rest of the month that it is dated in
    default: Decimal | None = None
    default_is_partial: Title = ""  # why a price on the default is flagged partial
    bounds: Range | None = None  # replaces the range from the `bounds` section
    jump: tuple[Decimal, Decimal] | None = None  # ratios to the value before that warn, and that block
    republish: Placement | None = None


class Conversion(Entry, frozen=True, kw_only=True):
    """Restates a price in another unit."""

    from_unit: str = field(name="from")
    unit: str
    formula: str
    decimals: Decimals = 3


class Outdated(Entry, frozen=True, kw_only=True):
    """Marks a formula that the market no longer uses. The formula still runs, and its prices are flagged."""

    since: date
    why: Title
    routes: tuple[str, ...] = ()  # if given, the flag is set only when one of these routes wins


class Formula(Published, frozen=True, kw_only=True):
    """A series given by a formula, by one for each field, or by the best of several routes."""

    unit: str
    formula: str = ""
    formula_until: dict[date, str] = {}  # earlier formulas of the value, by the last day of each
    fields: dict[str, str] = {}
    routes: dict[SeriesName, str] = {}
    best: Literal["lowest", "highest", "freshest"] = "lowest"
    periods: str = ""  # the name of a roll
    start: date = date.min
    end: date = date.max
    outdated: tuple[Outdated, ...] = ()
    bounds: Range | None = None  # replaces the range from the `bounds` section


class Computed(Published, frozen=True, kw_only=True):
    """A family of series worked out by a method in code."""

    method: str


class RvoStandard(Entry, frozen=True, kw_only=True):
    """Percentages for D3, D4, D5 and D6: net, or nested as EPA states them."""

    net: tuple[Decimal, Decimal, Decimal, Decimal] | None = None
    nested: tuple[Decimal, Decimal, Decimal, Decimal] | None = None
    supplemental: Decimal = Decimal(0)
    proposed: bool = False  # a proposal is used, flagged estimate, until a final standard is known
