"""The typed catalog, and the look-ups on it."""

import hashlib
import json
from bisect import bisect_right
from collections.abc import Collection, Mapping
from datetime import date
from decimal import Decimal
from functools import cache, cached_property, lru_cache
from typing import Any, Generic, NamedTuple, TypeVar, get_args, get_origin
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

import msgspec

from baliza.calendars.days import Calendar
from baliza.calendars.rolls import Roll
from baliza.calendars.schedules import Schedule
from baliza.catalog import legacy
from baliza.catalog.bounds import bounds_of
from baliza.catalog.document import CatalogDocument
from baliza.catalog.entries import Hours, Market, Placement, Range, ReportEntry, Sections
from baliza.catalog.entries.common import UNKNOWN_ZONE, entry_error
from baliza.catalog.entries.reports import SourceEntry
from baliza.catalog.entries.sections import CatalogData
from baliza.catalog.geography import Geography
from baliza.errors import BadValueError, CatalogError, NotFoundError
from baliza.messages import Reason, Text, joined, marked, message
from baliza.names import unknown

T = TypeVar("T")
_LOOK_UPS_KEPT = 4096  # a run goes through its days in order, so few are asked for again
_UNKNOWN_REPORT = Reason("report-unknown", "{cause} Reports: {reports}")
_NO_VALUE_IN_FORCE = Reason("catalog-entry-not-in-force", "catalog entry {entry} has no value in force on {day}")


class Version(NamedTuple, Generic[T]):
    """A value, with the date on which it takes effect."""

    start: date
    value: T


def in_force(versions: Mapping[date, T], day: date) -> Version[T] | None:
    """Returns the version with the latest effective date on or before the day, or None."""
    starts = sorted(versions)
    position = bisect_right(starts, day)
    if not position:
        return None
    start = starts[position - 1]
    return Version(start, versions[start])


def value_on(versions: Mapping[date, T], day: date) -> T:
    """Returns the value in force on the day, from versions whose first starts on `date.min`."""
    return versions[max(start for start in versions if start <= day)]


def _cause_of(error: msgspec.ValidationError) -> Text:
    """Returns the reason that an entry's own check gave, which msgspec wraps, or else what msgspec says."""
    return error.__cause__.reason if isinstance(error.__cause__, BadValueError) else str(error)


def _typed(raw: Any, shape: Any, where: Text) -> Any:
    try:
        return msgspec.convert(raw, shape, str_keys=True)
    except msgspec.ValidationError as error:
        raise entry_error(where, _cause_of(error)) from error


def _opened(text: str) -> CatalogDocument:
    """Reads a catalog's JSON, as any release wrote it, into today's form."""
    raw = json.loads(text)
    return _typed(raw, CatalogDocument, "methodology") if "methodology" in raw else legacy.upgraded(raw)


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
        raise CatalogError(message("catalog-wrong", "catalog: {cause}", cause=_cause_of(error))) from error


def _market_versions(name: str, raw: dict[str, Any], market: Market) -> dict[date, Market]:
    """Returns a market's terms, keyed by each date on which they change."""
    versions = {date.min: market}
    for start in sorted(market.changes):
        raw = raw | market.changes[start]
        where = message("catalog-market-change", "markets: {market}: change of {day}", market=name, day=start)
        versions[start] = _typed(raw, Market, where)
    return versions


def _require(entry_name: str, what: str, name: str, *, among: Collection[str]) -> None:
    """Refuse an entry that names something the catalog lacks."""
    if name not in among:
        raise entry_error(entry_name, unknown(what, name, among))


class Catalog:
    """One version of the methodology, checked, with its calendars, schedules and rolls."""

    def __init__(self, document: str) -> None:
        self.document = document
        self.version = hashlib.sha256(document.encode()).hexdigest()[:16]
        opened = _opened(document)
        self.methodology = opened.methodology
        self.retired_switches = [name for name in opened.switches if name != legacy.HOLDS_SWITCH]
        self.old_rules = legacy.old_rules(opened)
        raw = legacy.with_added_constants(opened.sections)
        self.data = data = CatalogData(
            **msgspec.structs.asdict(_sections(raw)), own_entries=frozenset(opened.own_entries)
        )
        self.calendars = {name: Calendar(name, closed) for name, closed in data.closures.items()}
        self.schedules = {
            name: Schedule(name, rule, self.calendars[rule.calendar]) for name, rule in data.schedules.items()
        }
        self.rolls = {name: Roll(rule, self.calendars[rule.calendar]) for name, rule in data.rolls.items()}
        self.market_versions = {
            name: _market_versions(name, raw["markets"][name], market) for name, market in data.markets.items()
        }
        self.bounds = cache(self._bounds)
        self.number = lru_cache(maxsize=_LOOK_UPS_KEPT)(self._number)
        self.applies = lru_cache(maxsize=_LOOK_UPS_KEPT)(self._applies)
        self._check_placements()
        self._check_markets()
        self._check_zones()
        self._check_successors()

    def _check_placements(self) -> None:
        data = self.data
        republished = {name: entry.republish for name, entry in data.inputs.items() if entry.republish}
        placements: list[Mapping[str, Placement]] = [republished, data.formulas, data.computed, data.markets]
        for section in placements:
            for name, entry in section.items():
                _require(name, "report", entry.report, among=data.reports)
                report = data.reports[entry.report]
                _require(name, marked("stage"), entry.stage, among=report.stages)
                _require(name, "schedule", entry.schedule or report.schedule, among=data.schedules)
                for conversion in entry.also:
                    _require(name, marked("conversion"), conversion, among=data.conversions)
        for name, formula in data.formulas.items():
            _require(name, "roll", formula.periods, among={"", *data.rolls})

    def _check_markets(self) -> None:
        data = self.data
        for name, product in data.products.items():
            _require(name, marked("trading hours"), product.hours, among=data.hours)
        places = {"none", *data.places, *(f"state:{place.state}" for place in data.places.values())}
        for name, versions in self.market_versions.items():
            for market in versions.values():
                _require(name, "product", market.product, among=data.products)
                for roll in (market.periods, market.carried_periods):
                    _require(name, "roll", roll, among={"", *data.rolls})
                for constant in filter(None, (market.zero_while, market.clause_follows)):
                    _require(name, "constant", constant, among=data.constants)
                for take in market.takes:
                    for place in (*take.origins, *take.not_origins, *take.destinations, *take.places):
                        _require(name, "place", place, among=places)

    def _check_zones(self) -> None:
        zones = [(name, hours.zone) for name, hours in self.data.hours.items()]
        zones += [(name, report.zone) for name, report in self.data.reports.items()]
        for name, zone in zones:
            try:
                ZoneInfo(zone)
            except (ZoneInfoNotFoundError, ValueError) as error:
                raise entry_error(name, UNKNOWN_ZONE(zone=zone)) from error

    def _check_successors(self) -> None:
        constants = self.data.constants
        for name, entry in constants.items():
            if not entry.successor:
                continue
            _require(name, "constant", entry.successor, among=constants)
            successor = constants[entry.successor]
            if not entry.ends or successor.unit != entry.unit or (successor.ends or date.max) <= entry.ends:
                cause = message(
                    "catalog-successor-wrong", "a `successor` needs `ends`, and must outlast it in the same unit"
                )
                raise entry_error(name, cause)

    @cached_property
    def geography(self) -> Geography:
        return Geography(self.data.places)

    def report(self, name: str) -> ReportEntry:
        if name not in self.data.reports:
            cause = unknown("report", name, self.data.reports)
            raise NotFoundError(_UNKNOWN_REPORT(cause=cause, reports=joined(self.data.reports)))
        return self.data.reports[name]

    @property
    def enabled_reports(self) -> list[str]:
        return [name for name, report in self.data.reports.items() if report.enabled]

    @property
    def enabled_sources(self) -> list[str]:
        """Names the sources that are on, and that an enabled report reads."""
        used = dict.fromkeys(source for name in self.enabled_reports for source in self.data.reports[name].sources)
        return [name for name in used if self.source(name).enabled]

    def source(self, name: str) -> SourceEntry:
        """Returns the desk's settings for a source, or the defaults if it has no entry."""
        return self.data.sources.get(name, SourceEntry())

    def schedule_of(self, entry: Placement) -> Schedule:
        return self.schedules[entry.schedule or self.data.reports[entry.report].schedule]

    def hours_of(self, product: str) -> Hours:
        return self.data.hours[self.data.products[product].hours]

    def decimals_of(self, unit: str, stated: int | None = None) -> int:
        """Returns the stated number of decimals, or else the unit's."""
        return self.data.decimals.get(unit, self.data.decimals["default"]) if stated is None else stated

    def _applies(self, rule: str, day: date) -> bool:
        """Whether the constant `rule.NAME` is on. It is off if the catalog lacks it."""
        name = f"rule.{rule}"
        return name in self.data.constants and bool(self.number(name, day))

    def _number(self, name: str, day: date) -> Decimal:
        """Returns the value of a constant on a day."""
        version = in_force(self.data.constants[name].values, day)
        if version is None:
            raise CatalogError(_NO_VALUE_IN_FORCE(entry=name, day=day))
        return version.value

    def _bounds(self, series: str, unit: str) -> Range | None:
        return bounds_of(self.data, series, unit)


@lru_cache(maxsize=16)
def catalog_from(document: str) -> Catalog:
    return Catalog(document)
