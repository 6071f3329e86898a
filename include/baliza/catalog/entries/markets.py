"""Assessed markets, with their products, hours, places and roads."""

from datetime import date, time
from decimal import Decimal
from typing import Any, Literal

from baliza.catalog.entries.common import Entry, Named, Published, Range


class Hours(Entry, frozen=True, kw_only=True):
    """A market's trading hours, and the time by which submissions must arrive."""

    zone: str
    opens: time
    closes: time
    cut_off: time


class Taxes(Entry, frozen=True, kw_only=True):
    """The taxes inside a market's price, and the constants that give their rates. `none` means not levied."""

    icms: Literal["included", "excluded", "none"] = "excluded"
    pis_cofins: Literal["included", "excluded", "none"] = "excluded"
    icms_rate: str = ""
    icms_state: str = ""  # the rate is known only for sales inside this state
    pis_cofins_rate: str = ""


class Product(Entry, frozen=True, kw_only=True):
    """What a deal is in, with the units of its price and volume."""

    unit: str
    volume_unit: str
    hours: str = "brasilia"
    aliases: tuple[str, ...] = ()
    needs_basis: bool = False  # only a deal's basis tells the product's markets apart
    railcar_gallons: Decimal | None = None
    density: Decimal | None = None  # t/m3
    specifications: tuple[str, ...] = ()  # taken by each market that has no list of its own
    other_specifications: tuple[str, ...] = ()  # known to be different, and so excluded
    taxes: Taxes = Taxes()


class Nearest(Entry, frozen=True, kw_only=True):
    """Sends a sale with no destination to the `count` places of `among` that are nearest by road."""

    among: tuple[str, ...]
    group: str
    count: int = 1


class Take(Entry, frozen=True, kw_only=True):
    """One kind of deal that a market takes, and the formulas that normalise its price. An empty list takes any."""

    basis: tuple[str, ...] = ()
    origins: tuple[str, ...] = ()  # places, 'state:XX' or 'none'
    not_origins: tuple[str, ...] = ()
    destinations: tuple[str, ...] = ()
    places: tuple[str, ...] = ()  # where the price applies, which the deal's basis decides
    nearest: Nearest | None = None
    plus: tuple[str, ...] = ()
    minus: tuple[str, ...] = ()
    outright_from: Decimal | None = None  # the market's, unless given


class Market(Published, frozen=True, kw_only=True):
    """A series assessed from deals, bids and offers, and the terms that they must meet."""

    product: str
    takes: tuple[Take, ...] = (Take(),)
    min_volume: Decimal = Decimal(0)
    max_volume: Decimal | None = None
    large_volume: Decimal | None = None
    vwa_volume: Decimal | None = None  # the total volume that a VWA needs; if unset, the market has no VWA
    timing: tuple[int, int] | Literal["month"] | None = None
    prompt_days: int = 0  # the rest of a month is prompt, and not "any month", if it ends within so many days
    continuous: bool = False
    cumulative: bool = False  # every contract for the period counts, whenever it was signed
    signed_ahead_months: int = 0  # a contract signed this near the next period must name its period
    cargo: Literal["", "combination", "single"] = ""
    parcels: tuple[str, ...] = ()  # the products that can share a ship
    taxes: Taxes | None = None  # the product's, unless given
    takes_term: bool = False
    specifications: tuple[str, ...] = ()
    limits: dict[str, Range] = {}
    periods: str = ""  # the name of a roll
    period_is: Literal["delivery", "whole-month", "vintage", "basis", "standard", "label"] = "label"
    carried_periods: str = ""  # the roll whose periods may be carried; all periods unless given
    differential: bool = False
    base: str = ""  # the price that differentials are against
    base_roll: str = ""  # the roll that gives the base's futures month, in a market that publishes no period
    outright_from: Decimal | None = None  # in a market with no base, a price of no stated type under this is left out
    outlier_distance: Decimal | None = None
    tick: Decimal | None = None
    retired: bool = False
    zero_while: str = ""  # the price is zero by law while this constant is 1
    clause_follows: str = ""  # the constant that says whether the blenders' credit is in force
    changes: dict[date, dict[str, Any]] = {}


class Place(Named, frozen=True, kw_only=True):
    state: str = ""
    aliases: tuple[str, ...] = ()
    mills: tuple[str, ...] = ()
    overlaps: tuple[str, ...] = ()
    covers: tuple[str, ...] = ()  # places or 'state:XX' that lie inside it
    city: str = ""  # for a state: the city of the same name


class RoadRoute(Entry, frozen=True, kw_only=True):
    km: Decimal
    region: str
