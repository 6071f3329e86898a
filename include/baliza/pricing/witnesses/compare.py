"""Compares a price with its reference on the same basis, and tests the gap against its recent median."""

from collections.abc import Callable
from datetime import date, timedelta
from decimal import Decimal
from fnmatch import fnmatchcase
from functools import cached_property, lru_cache
from statistics import median
from typing import NamedTuple

from baliza.calendars.days import days_between
from baliza.catalog.entries.common import entry_error
from baliza.catalog.entries.witnesses import Witness
from baliza.catalog.model import Catalog
from baliza.catalog.rates import rate_on
from baliza.exact import HUNDRED, mean
from baliza.messages import message
from baliza.pricing.model.figures import Figure
from baliza.pricing.model.snapshot import Snapshot
from baliza.pricing.references.known import entry_of, latest_out
from baliza.records.benchmarks import Observation, Reference

_REST_OF_WEEK = timedelta(days=6)
# Maps a unit to a base unit and a factor. Two units can be compared if they have the same base.
_SCALES = {
    "BRL/l": ("BRL/m3", Decimal(1000)),
    "USD/gal": ("USc/gal", HUNDRED),
    "USD/RIN": ("USc/RIN", HUNDRED),
}
_FRIDAY_TO_MONDAY = range(4, -1, -1)
PriceOn = Callable[[date], Decimal | None]  # a series' standing price on an earlier day


class WitnessComparison(NamedTuple):
    """One price beside the latest reference that was out by its day."""

    day: date
    price: Decimal
    value: Decimal  # the reference, in the price's unit and with its taxes
    dated: date  # the reference's own date
    gap: Decimal  # in percent of the reference
    usual: Decimal | None  # the median gap, once there are enough weeks
    strays: bool
    lags: bool = False  # the reference is old, so `price` is that of its own period


class _Reference(NamedTuple):
    value: Decimal
    dated: date
    lags: bool


def _monday_of(day: date) -> date:
    return day - timedelta(days=day.weekday())


def _converted(value: Decimal, unit: str, wanted: str) -> Decimal:
    base, times = _SCALES.get(unit, (unit, Decimal(1)))
    wanted_base, wanted_times = _SCALES.get(wanted, (wanted, Decimal(1)))
    if base != wanted_base:
        cause = message(
            "witness-units-differ",
            "a figure in {unit} cannot be compared with a price in {wanted}",
            unit=unit,
            wanted=wanted,
        )
        raise entry_error("witnesses", cause)
    return value * times / wanted_times


def _rate_changes(catalog: Catalog, tax: str, first: date, last: date) -> bool:
    latest = rate_on(catalog, tax, last)
    return latest is not None and latest.start > first


def _rates(catalog: Catalog, taxes: tuple[str, ...], first: date, last: date) -> list[tuple[Decimal, str]] | None:
    """Returns each tax's rate and unit, or None if any rate is unknown or changes between the two days."""
    rates = []
    for tax in taxes:
        rate = rate_on(catalog, tax, last)
        if rate is None or rate.certainty != "known" or rate.start > first:
            return None
        rates.append((rate.value, rate.unit))
    return rates


def _share_and_amount(rates: list[tuple[Decimal, str]], unit: str) -> tuple[Decimal, Decimal]:
    """Adds up the taxes inside a price as a share of the price and a fixed amount."""
    share = sum((rate for rate, of in rates if of == "pct"), Decimal(0)) / HUNDRED
    amount = sum((_converted(rate, of, unit) for rate, of in rates if of != "pct"), Decimal(0))
    return share, amount


def on_price_basis(catalog: Catalog, witness: Witness, reference: Figure, *, unit: str, day: date) -> Decimal | None:
    """Restates a reference in the price's unit and taxes. None if a rate is unknown or changed in either's week."""
    reference_week = reference.day - _REST_OF_WEEK
    if any(_rate_changes(catalog, tax, reference_week, day) for tax in witness.shared_taxes):
        return None
    in_reference = _rates(catalog, witness.reference_taxes, reference_week, reference.day)
    in_price = _rates(catalog, witness.price_taxes, _monday_of(day), day)
    if in_reference is None or in_price is None:
        return None
    share, amount = _share_and_amount(in_reference, unit)
    bare = _converted(reference.value, reference.unit, unit) * (1 - share) - amount
    share, amount = _share_and_amount(in_price, unit)
    return (bare + amount) / (1 - share)


def _fits(series: str, pattern: str) -> bool:
    return series.count(".") == pattern.count(".") and fnmatchcase(series, pattern)


@lru_cache(maxsize=8192)
def witnesses_of(catalog: Catalog, series: str) -> tuple[Witness, ...]:
    entries = catalog.data.witnesses.values()
    return tuple(entry for entry in entries if any(_fits(series, pattern) for pattern in entry.series))


def period_compared(catalog: Catalog, witness: Witness, day: date) -> str | None:
    """Returns the front period of the witness's roll, or None if the witness names no roll."""
    return catalog.rolls[witness.periods].periods(day)[0] if witness.periods else None


def gap_between(price: Decimal, reference: Decimal) -> Decimal:
    return (price / reference - 1) * HUNDRED


class Comparer:
    """Compares prices with the references of one snapshot, and remembers what it has worked out."""

    def __init__(self, catalog: Catalog, snapshot: Snapshot) -> None:
        self._catalog = catalog
        self._snapshot = snapshot
        self._references: dict[tuple[Witness, str, date], _Reference | None] = {}
        self._weekly_gaps: dict[tuple[Witness, str, date], Decimal | None] = {}
        self._medians: dict[tuple[Witness, str, date], Decimal | None] = {}

    @cached_property
    def loaded(self) -> frozenset[Witness]:
        """Returns the witnesses whose reference has a figure in the store. A run skips the others."""
        topics = (*self._snapshot.topics(Reference), *self._snapshot.topics(Observation))
        stored = {topic.partition("@")[0] for topic in topics}
        found = set()
        for witness in self._catalog.data.witnesses.values():
            entry = entry_of(self._catalog, witness.reference)
            if entry and (entry.publisher_id or witness.reference) in stored:
                found.add(witness)
        return frozenset(found)

    def reference(self, witness: Witness, unit: str, day: date) -> _Reference | None:
        """Returns the reference on the price's basis. None if missing, too old, not positive or not convertible."""
        key = (witness, unit, day)
        if key not in self._references:
            self._references[key] = self._reference(witness, unit, day)
        return self._references[key]

    def _reference(self, witness: Witness, unit: str, day: date) -> _Reference | None:
        catalog = self._catalog
        period = period_compared(catalog, witness, day) or ""
        vintage = period if period.isdecimal() else ""
        known = latest_out(catalog, self._snapshot, witness.reference, day, vintage)
        if known is None or (day - known.figure.day).days > witness.age_days:
            return None
        dated = known.figure.day
        lags = self._lags(dated, day)
        if lags and vintage and period_compared(catalog, witness, dated) != vintage:
            return None  # another vintage was the one compared in its period
        value = on_price_basis(catalog, witness, known.figure, unit=unit, day=dated if lags else day)
        if value is None or value <= 0:
            return None
        return _Reference(value, dated, lags)

    def _lags(self, dated: date, day: date) -> bool:
        return (day - dated).days > self._catalog.number("witness.lag-days", day)

    def _price_of_period(self, witness: Witness, last: date, price_on: PriceOn) -> Decimal | None:
        """Returns the mean of our prices in the day, week or month that a reference of this date is about."""
        entry = entry_of(self._catalog, witness.reference)
        assert entry
        first_days = {"weekly": last - _REST_OF_WEEK, "monthly": last.replace(day=1)}
        first = first_days.get(self._catalog.schedule_of(entry).rule.frequency, last)
        prices = [price for day in days_between(first, last) if (price := price_on(day)) is not None]
        return mean(prices) if prices else None

    def compare(
        self, witness: Witness, series: str, price: Decimal, *, unit: str, day: date, price_on: PriceOn
    ) -> WitnessComparison | None:
        reference = self.reference(witness, unit, day)
        if reference is None:
            return None
        compared = self._price_of_period(witness, reference.dated, price_on) if reference.lags else price
        if compared is None:
            return None
        key = (witness, series, _monday_of(day))
        if key not in self._medians:
            self._medians[key] = self._median(witness, series, unit=unit, monday=_monday_of(day), price_on=price_on)
        usual = self._medians[key]
        gap = gap_between(compared, reference.value)
        strays = usual is not None and abs(gap - usual) > self._catalog.number("witness.points", day)
        return WitnessComparison(
            day=day,
            price=compared,
            value=reference.value,
            dated=reference.dated,
            gap=gap,
            usual=usual,
            strays=strays,
            lags=reference.lags,
        )

    def _median(self, witness: Witness, series: str, *, unit: str, monday: date, price_on: PriceOn) -> Decimal | None:
        """Returns the median gap over the weeks before this one, counting each week once."""
        gaps = []
        for back in range(int(self._catalog.number("witness.weeks", monday)), 0, -1):
            week = monday - timedelta(weeks=back)
            key = (witness, series, week)
            if key not in self._weekly_gaps:
                self._weekly_gaps[key] = self._last_gap(witness, unit, week, price_on)
            if (gap := self._weekly_gaps[key]) is not None:
                gaps.append(gap)
        if not gaps or len(gaps) < self._catalog.number("witness.least-weeks", monday):
            return None
        return median(gaps)

    def _last_gap(self, witness: Witness, unit: str, monday: date, price_on: PriceOn) -> Decimal | None:
        """Returns the gap on the week's last day that has both a price and a reference."""
        for offset in _FRIDAY_TO_MONDAY:
            day = monday + timedelta(days=offset)
            reference = self.reference(witness, unit, day)
            if reference is None:
                continue
            price = self._price_of_period(witness, reference.dated, price_on) if reference.lags else price_on(day)
            if price is not None:
                return gap_between(price, reference.value)
        return None
