"""Builds the calculators of a catalog, and refuses unknown series, mismatched units and cycles."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import date
from fnmatch import fnmatchcase
from functools import cache, lru_cache
from graphlib import CycleError, TopologicalSorter
from typing import TypeVar

from baliza.catalog.entries import Computed, Placement, Published, Section, title_text
from baliza.catalog.entries.common import entry_error
from baliza.catalog.model import Catalog
from baliza.errors import BadValueError, CatalogError, NotFoundError, reason_of
from baliza.messages import Reason, Text, joined, message
from baliza.names import unknown
from baliza.pricing.assessment.assessor import Assessor
from baliza.pricing.assessment.freight import RoadFreight
from baliza.pricing.assessment.market import MarketAssessor
from baliza.pricing.formulas.derived import Converted, Delta, MonthToDate, Republished
from baliza.pricing.formulas.formulas import formula_fields
from baliza.pricing.formulas.operands import FormulaLinker, LinkedFormula
from baliza.pricing.formulas.rvo import VolumeObligation
from baliza.pricing.gas.billed import Billed, NextReset
from baliza.pricing.gas.contracts import NetworkAverages
from baliza.pricing.gas.retail import RetailTariffs
from baliza.pricing.gas.transport import TransportTariffs
from baliza.pricing.legacy import replacements_for
from baliza.pricing.model.calculator import Calculator
from baliza.pricing.posted.prices import PostedPrices
from baliza.pricing.power import HighestCost, PowerPrices
from baliza.pricing.references.floor import FreightFloor
from baliza.pricing.references.parity_gap import ParityGap
from baliza.pricing.references.pump_ratio import PumpRatio
from baliza.pricing.references.series import OnReferences, ReferenceSeries

C = TypeVar("C")
_IN_A_CYCLE = Reason("catalog-entry-in-cycle", "catalog entry {entry} is in a cycle: {chain}")

_METHODS: dict[str, Callable[[str, Computed, Catalog], Calculator]] = {
    "billed": Billed,
    "freight-floor": FreightFloor,
    "highest-cvu": HighestCost,
    "network": NetworkAverages,
    "next-reset": NextReset,
    "parity-gap": ParityGap,
    "posted": PostedPrices,
    "power-day": PowerPrices,
    "pump-ratio": PumpRatio,
    "retail": RetailTariffs,
    "road-freight": RoadFreight,
    "rvo": VolumeObligation,
    "transport": TransportTariffs,
}


@contextmanager
def _naming(entry: str) -> Iterator[None]:
    """Name the catalog entry in any error from inside."""
    try:
        yield
    except ValueError as error:
        raise entry_error(entry, reason_of(error)) from error


def _refuse_cycles(needs: dict[str, set[str]]) -> None:
    try:
        TopologicalSorter(needs).prepare()
    except CycleError as error:
        cycle = error.args[1][::-1]
        chain: Text = cycle[-1]
        for entry in reversed(cycle[:-1]):
            chain = message("entry-needs", "{entry} needs {others}", entry=entry, others=chain)
        raise CatalogError(_IN_A_CYCLE(entry=cycle[0], chain=chain)) from error


class Plan:
    """Every calculator of one catalog, linked, and the look-ups on them."""

    def __init__(self, catalog: Catalog) -> None:
        self.catalog = catalog
        self._replacements = replacements_for(catalog)
        self.calculators: list[Calculator] = []
        self._by_series: dict[str, list[Calculator]] = defaultdict(list)
        self.owner = cache(self._owner)
        self.section_of = cache(self._section_of)
        self.derived_constants = self._link_constants()
        self._build()
        self._families = [calculator for calculator in self.calculators if calculator.family]
        for calculator in self.calculators:
            with _naming(calculator.name):
                calculator.link(FormulaLinker(self, calculator))
        _refuse_cycles({_label(each): set(map(_label, each.needs)) for each in self.calculators})

    def class_for(self, todays: C) -> C:
        """Returns the class to use in place of one of today's: itself, unless the catalog keeps an old rule in it."""
        return self._replacements.get(todays, todays)

    def _link_constants(self) -> dict[str, LinkedFormula]:
        formulas = {name: entry for name, entry in self.catalog.data.constants.items() if entry.formula}
        _refuse_cycles(
            {name: {other for other in formulas if f"{{{other}}}" in entry.formula} for name, entry in formulas.items()}
        )
        linked = {}
        for name, entry in formulas.items():
            with _naming(name):
                linked[name] = FormulaLinker(self, None).formula(entry.formula, entry.unit)
        return linked

    def _build(self) -> None:
        catalog = self.catalog
        data = catalog.data
        for name, entry in data.inputs.items():
            if entry.republish:
                with _naming(name):
                    self._add([Republished(name, entry, entry.republish, catalog)], entry.republish)
        for name, reference in data.references.items():
            with _naming(name):
                self._add([ReferenceSeries(name, reference, catalog)], reference)
        for name, computed in data.computed.items():
            with _naming(name):
                if computed.method not in _METHODS:
                    raise BadValueError(unknown("method", computed.method, _METHODS))
                self._add([self.class_for(_METHODS[computed.method])(name, computed, catalog)], computed)
        for name, market in data.markets.items():
            with _naming(name):
                self._add([self.class_for(MarketAssessor)(name, market, catalog)], market)
        for name, formula in data.formulas.items():
            with _naming(name):
                self._add(formula_fields(name, formula, catalog), formula)

    def _add(self, originals: list[Calculator], entry: Placement) -> None:
        """Add an entry's calculators, with its conversions, delta and month-to-date average."""
        conversions = [self.catalog.data.conversions[name] for name in entry.also]
        made = [*originals, *(Converted(original, entry, each) for each in conversions for original in originals)]
        if isinstance(entry, Published):
            if entry.delta:
                made.append(Delta(originals, entry))
            if entry.month_to_date:
                made.append(MonthToDate(originals, entry))
        members = originals[0].members()
        if taken := [series for series in members if series in self._by_series]:
            raise BadValueError(
                message("series-defined-twice", "the series {series} is defined twice", series=taken[0])
            )
        self.calculators += made
        for series in members:
            self._by_series[series] = made

    @property
    def series_names(self) -> list[str]:
        return list(self._by_series)

    def calculators_of(self, series: str) -> list[Calculator]:
        """Returns the calculators that give a series. Its conversions and deltas come after the first."""
        return self._by_series.get(series) or [each for each in self._families if series.startswith(f"{each.name}.")]

    def lead_calculator(self, series: str) -> Calculator:
        """Returns the first calculator of a series, which its conversions and deltas are built on."""
        found = self.calculators_of(series)
        if not found:
            raise NotFoundError(unknown("series", series, self.series_names))
        return found[0]

    def _owner(self, series: str, field: str, unit: str) -> Calculator | None:
        """Returns the calculator that gives this field of the series in this unit."""
        return next((each for each in self.calculators_of(series) if (field, unit) in each.shapes), None)

    def _section_of(self, report: str, series: str) -> str | None:
        """Returns the key of the report's section that shows the series, or None."""
        calculators = self.calculators_of(series)
        if not calculators:
            return None
        for key, section in self.catalog.data.reports[report].sections.items():
            if any(fnmatchcase(series, pattern) for pattern in section.series):
                return key
        return "other" if calculators[0].report == report else None

    def own_section(self, series: str) -> Section | None:
        """Returns the section that shows the series in its own report."""
        report = self.lead_calculator(series).report
        return self.catalog.data.reports[report].sections.get(self.section_of(report, series) or "")

    def title_of(self, series: str) -> Text:
        """Names a series in full, so that it can be told apart away from its section's heading."""
        title = self.lead_calculator(series).title_of(series)
        section = self.own_section(series)
        return joined([title_text(section.subject), title], ": ") if section and section.subject else title

    def is_moot(self, series: str, day: date) -> bool:
        """Whether the catalog no longer asks for a price: its day is closed, or its market is retired or removed."""
        found = self.calculators_of(series)
        if not found:
            return True
        lead = found[0]
        if isinstance(lead, OnReferences):
            return False  # a publisher may date a figure off its schedule
        return not lead.schedule.is_due(day) or (isinstance(lead, Assessor) and lead.is_retired(day))

    def of_stage(self, report: str, stage: str) -> list[Calculator]:
        return [each for each in self.calculators if each.report == report and each.stage == stage]

    def reports_read_by(self, report: str) -> set[str]:
        """Names this report and the others whose published prices it builds on."""
        return {report, *(need.report for each in self.calculators if each.report == report for need in each.needs)}

    def reports_behind(self, report: str) -> set[str]:
        """Names this report and every other that it builds on, on any day, directly or through others."""
        found = {report}
        unread = [report]
        while unread:
            reader = unread.pop()
            own = [each for each in self.calculators if each.report == reader]
            read = {other.report for each in own for other in each.needs | each.looks_back_on}
            unread += read - found
            found |= read
        return found

    def reports_in_order(self, reports: list[str]) -> list[str]:
        """Sorts reports so that each comes after those that it builds on, directly or through others."""
        return sorted(reports, key=lambda report: len(self.reports_behind(report)))

    def built_on(self, names: set[str]) -> list[Calculator]:
        """Returns every calculator that uses these inputs, directly or through other prices."""
        found = {each for each in self.calculators if each.inputs & names}
        while more := {each for each in self.calculators if (each.needs | each.looks_back_on) & found} - found:
            found |= more
        return [each for each in self.calculators if each in found]


def _label(calculator: Calculator) -> str:
    return f"{calculator.name} ({' '.join(calculator.shapes[0])})"


@lru_cache(maxsize=16)
def plan_of(catalog: Catalog) -> Plan:
    return Plan(catalog)
