"""Gas transport points, retail volumes and power price limits."""

from decimal import Decimal

from baliza.catalog.entries.common import Entry, Named


class TransportPoint(Named, frozen=True, kw_only=True):
    """An entry or exit point of a gas network, with its names on the capacity portal."""

    portal: tuple[str, ...] = ()


class PowerLimits(Entry, frozen=True, kw_only=True):
    """A year's regulated floor and ceilings for the PLD."""

    floor: Decimal
    daily_ceiling: Decimal
    hourly_ceiling: Decimal


class RetailLevel(Entry, frozen=True, kw_only=True):
    """A consumer's volume in m3, for a month and for a day."""

    month: Decimal
    day: Decimal
