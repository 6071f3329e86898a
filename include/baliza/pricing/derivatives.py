"""Prices that restate another: republished inputs, conversions, deltas and month-to-date averages."""

from __future__ import annotations

from collections.abc import Sequence
from datetime import date
from typing import TYPE_CHECKING

from baliza.catalog.entries import Conversion, Input, Placement, Published
from baliza.catalog.model import Catalog
from baliza.exact import places_of, trimmed
from baliza.pricing.calculator import Calculator, Result, Shape
from baliza.pricing.figures import WITHHELD, Figure, Missing, averaged, derived
from baliza.pricing.formulas import readable

if TYPE_CHECKING:
    from baliza.pricing.evaluation import Evaluation
    from baliza.pricing.linking import Linker


class Republished(Calculator):
    method = "republished with every digit quoted"

    def __init__(self, name: str, entry: Input, placement: Placement, catalog: Catalog) -> None:
        super().__init__(name, entry.title, placement, catalog, [Shape("value", entry.unit)])
        self.inputs.add(name)
        self._places = catalog.decimals_of(entry.unit)

    def compute(self, evaluation: Evaluation, day: date, result: Result) -> None:
        quote = evaluation.inputs.on(self.name, day)
        # Formulas use the input unrounded, so a reader needs every digit to reproduce them.
        places = max(self._places, places_of(trimmed(quote.value)))
        figure = derived(self.name, quote.value, quote.unit, day, "{0}", quote)
        result.add((self.name, "", "value", quote.unit), figure, places, "republished")


class Converted(Calculator):
    def __init__(self, source: Calculator, placement: Placement, conversion: Conversion) -> None:
        fields = [shape.field for shape in source.shapes if shape.unit == conversion.from_unit]
        if not fields:
            raise ValueError(f"mismatched units: it has no price in {conversion.from_unit} to convert")
        shapes = [Shape(field, conversion.unit) for field in fields]
        super().__init__(source.name, source.title, placement, source.catalog, shapes)
        self._source = source
        self._conversion = conversion
        self.family = source.family
        self.needs.add(source)
        self.method = f"{conversion.unit} = {readable(conversion.formula)}"

    def members(self) -> list[str]:
        return self._source.members()

    def link(self, linker: Linker) -> None:
        self._formula = linker.formula(self._conversion.formula, self._conversion.unit, self._conversion.from_unit)

    def compute(self, evaluation: Evaluation, day: date, result: Result) -> None:
        conversion = self._conversion
        for (series, period, field, unit), price in evaluation.result(self._source, day).prices.items():
            if unit == conversion.from_unit:
                try:
                    figure = self._formula(evaluation, series, day, period, price)
                    result.add((series, period, field, conversion.unit), figure, conversion.decimals, "converted")
                except Missing as missing:
                    result.lacks(series, missing)


class _OnMidpoints(Calculator):
    field = ""
    looks_back = True

    def __init__(self, sources: Sequence[Calculator], entry: Published) -> None:
        first = sources[0]
        self._unit = first.shapes[0].unit
        super().__init__(first.name, first.title, entry, first.catalog, [Shape(self.field, self._unit)])
        self._sources = sources
        self._places = first.catalog.decimals_of(self._unit, entry.decimals)
        self.roll = first.roll
        self.needs.update(sources)

    def _midpoints(self, evaluation: Evaluation, day: date) -> dict[str, Figure]:
        def make() -> dict[str, Figure]:
            ends: dict[str, list[Figure]] = {}
            for source in self._sources:
                for (_, period, field, _), figure in evaluation.result(source, day).prices.items():
                    if field in ("low", "high", "value"):
                        ends.setdefault(period, []).append(figure)
            return {period: averaged("midpoint", day, ends[period]) for period in sorted(ends)}

        return evaluation.kept((self.name, "midpoints", day), make)


class Delta(_OnMidpoints):
    field = "delta"
    method = "delta = change in the midpoint from the publishing day before"

    def compute(self, evaluation: Evaluation, day: date, result: Result) -> None:
        today = self._midpoints(evaluation, day)
        earlier = self._midpoints(evaluation, self.schedule.previous(day)) if today else {}
        for period, midpoint in today.items():
            before = next(iter(earlier.values()), None) if self.single_period else earlier.get(period)
            if before and not before.flags & WITHHELD:
                change = derived(
                    self.name, midpoint.value - before.value, self._unit, day, "{0} - {1}", midpoint, before
                )
                result.add((self.name, period, self.field, self._unit), change, self._places, "delta")


class MonthToDate(_OnMidpoints):
    field = "mtd"
    method = "mtd = mean of the month's published midpoints, of the front month where there are several"

    def _front(self, evaluation: Evaluation, day: date) -> Figure | None:
        midpoints = self._midpoints(evaluation, day)
        if self.single_period:
            return next(iter(midpoints.values()), None)
        return midpoints.get(self.periods(day)[0])

    def compute(self, evaluation: Evaluation, day: date, result: Result) -> None:
        if self._front(evaluation, day):
            found = [self._front(evaluation, earlier) for earlier in self.schedule.days(day.replace(day=1), day)]
            counted = [figure for figure in found if figure and (figure.day == day or not figure.flags & WITHHELD)]
            line = (self.name, "", self.field, self._unit)
            result.add(line, averaged(self.name, day, counted), self._places, "month-to-date")
