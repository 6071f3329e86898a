"""The typed catalog, and the look-ups on it."""

import hashlib
import json
from bisect import bisect_right
from collections.abc import Iterator, Mapping
from datetime import date
from decimal import Decimal
from fnmatch import fnmatchcase
from functools import cache, cached_property, lru_cache
from typing import Any, TypeVar, get_args, get_origin
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

import msgspec

from baliza.calendars.days import Calendar
from baliza.calendars.rolls import Roll
from baliza.calendars.schedules import Schedule
from baliza.catalog.entries import Hours, Market, Placement, Range, ReportEntry, Sections
from baliza.catalog.geography import Geography
from baliza.errors import CatalogError, NotFoundError
from baliza.names import unknown

T = TypeVar("T")


def in_force(versions: Mapping[date, T], day: date) -> tuple[date, T] | None:
    """The version with the latest effective date on or before the day."""
    starts = sorted(versions)
    position = bisect_right(starts, day)
    return (starts[position - 1], versions[starts[position - 1]]) if position else None


def _typed(raw: Any, shape: Any, where: str) -> Any:
    try:
        return msgspec.convert(raw, shape, str_keys=True)
    except msgspec.ValidationError as error:
        raise CatalogError(f"catalog entry {where}: {error}") from error


def _sections(raw: dict[str, Any]) -> Sections:
    try:
        return msgspec.convert(raw, Sections, str_keys=True)
    except msgspec.ValidationError as error:
        # msgspec leaves mapping keys out of its paths, so find the entry to name.
        for section in msgspec.structs.fields(Sections):
            entries = raw.get(section.name)
            if get_origin(section.type) is dict and isinstance(entries, dict):
                for name, entry in entries.items():
                    _typed({name: entry}, dict[get_args(section.type)], f"{section.name}: {name}")  # type: ignore[misc]
        raise CatalogError(f"catalog: {error}") from error


def _market_versions(name: str, raw: dict[str, Any], market: Market) -> dict[date, Market]:
    versions = {date.min: market}
    for start in sorted(market.changes):
        raw = raw | market.changes[start]
        versions[start] = _typed(raw, Market, f"markets: {name}: change of {start}")
    return versions


class Catalog:
    def __init__(self, document: str) -> None:
        self.document = document
        self.version = hashlib.sha256(document.encode()).hexdigest()[:16]
        raw = json.loads(document)
        self.data = data = _sections(raw)
        self.calendars = {name: Calendar(name, closed) for name, closed in data.closures.items()}
        self.schedules = {
            name: Schedule(name, rule, self.calendars[rule.calendar]) for name, rule in data.schedules.items()
        }
        self.rolls = {name: Roll(rule, self.calendars[rule.calendar]) for name, rule in data.rolls.items()}
        self.market_versions = {
            name: _market_versions(name, raw["markets"][name], market) for name, market in data.markets.items()
        }
        self.bounds = cache(self._bounds)
        self.number = lru_cache(maxsize=65536)(self._number)
        for where, what, name, known in self._references():
            if name not in known:
                raise CatalogError(f"catalog entry {where}: {unknown(what, name, known)}")
        for name, zone in [(name, entry.zone) for name, entry in (*data.hours.items(), *data.reports.items())]:  # type: ignore[attr-defined]
            try:
                ZoneInfo(zone)
            except (ZoneInfoNotFoundError, ValueError) as error:
                raise CatalogError(f"catalog entry {name}: unknown time zone {zone!r}") from error

    def _references(self) -> Iterator[tuple[str, str, str, Any]]:
        data = self.data
        republished = {name: entry.republish for name, entry in data.inputs.items() if entry.republish}
        placements: list[Mapping[str, Placement]] = [republished, data.formulas, data.computed, data.markets]
        for name, entry in (item for section in placements for item in section.items()):
            yield name, "report", entry.report, data.reports
            yield name, "stage", entry.stage, data.reports[entry.report].stages
            yield name, "schedule", entry.schedule or data.reports[entry.report].schedule, data.schedules
            yield from ((name, "conversion", conversion, data.conversions) for conversion in entry.also)
        for name, formula in data.formulas.items():
            yield name, "roll", formula.periods, {"", *data.rolls}
        for name, product in data.products.items():
            yield name, "trading hours", product.hours, data.hours
        places = {"none", *data.places, *(f"state:{place.state}" for place in data.places.values())}
        for name, versions in self.market_versions.items():
            for market in versions.values():
                yield name, "product", market.product, data.products
                yield from (
                    (name, "roll", roll, {"", *data.rolls}) for roll in (market.periods, market.carried_periods)
                )
                for constant in filter(None, (market.zero_while, market.clause_follows)):
                    yield name, "constant", constant, data.constants
                for take in market.takes:
                    for place in (*take.origins, *take.not_origins, *take.destinations, *take.places):
                        yield name, "place", place, places

    @cached_property
    def geography(self) -> Geography:
        return Geography(self.data.places)

    def report(self, name: str) -> ReportEntry:
        if name not in self.data.reports:
            raise NotFoundError(f"{unknown('report', name, self.data.reports)} Reports: {', '.join(self.data.reports)}")
        return self.data.reports[name]

    @property
    def enabled_reports(self) -> list[str]:
        return [name for name, report in self.data.reports.items() if report.enabled]

    @property
    def enabled_sources(self) -> list[str]:
        used = {source for name in self.enabled_reports for source in self.data.reports[name].sources}
        return [name for name, source in self.data.sources.items() if source.enabled and name in used]

    def schedule_of(self, entry: Placement) -> Schedule:
        return self.schedules[entry.schedule or self.data.reports[entry.report].schedule]

    def hours_of(self, product: str) -> Hours:
        return self.data.hours[self.data.products[product].hours]

    def decimals_of(self, unit: str, stated: int | None = None) -> int:
        return self.data.decimals.get(unit, self.data.decimals["default"]) if stated is None else stated

    def _number(self, name: str, day: date) -> Decimal:
        """A threshold or factor on a day."""
        version = in_force(self.data.constants[name].values, day)
        if version is None:
            raise CatalogError(f"catalog entry {name} has no value in force on {day}")
        return version[1]

    def _bounds(self, series: str, unit: str) -> Range | None:
        """The plausible range: that of the longest pattern that matches and has the unit."""
        patterns = [p for p, units in self.data.bounds.items() if unit in units and fnmatchcase(series, p)]
        return self.data.bounds[max(patterns, key=len)][unit] if patterns else None


@lru_cache(maxsize=16)
def catalog_from(document: str) -> Catalog:
    return Catalog(document)
