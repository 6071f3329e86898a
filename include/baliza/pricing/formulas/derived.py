"""Prices that restate another: republished inputs, conversions, deltas and month-to-date averages."""

from collections.abc import Sequence
from datetime import date

from baliza.catalog.entries import Conversion, Input, Placement, Published
from baliza.catalog.model import Catalog
from baliza.errors import BadValueError
from baliza.exact import places_of, trimmed
from baliza.messages import Reason, message, term
from baliza.pricing.formulas.formulas import readable
from baliza.pricing.model.calculator import Calculator, Context, Linker, Result, Shape
from baliza.pricing.model.figures import WITHHELD, Figure, averaged, derived
from baliza.pricing.model.missing import Missing
from baliza.records.line import line_of

_MIDPOINT = term("midpoint")
_NOTHING_TO_CONVERT = Reason("conversion-has-no-price", "mismatched units: it has no price in {unit} to convert")


class Republished(Calculator):
    """An input, published as it was quoted."""

    method = message("method-republished", "republished with every digit quoted")

    def __init__(self, name: str, entry: Input, placement: Placement, catalog: Catalog) -> None:
        super().__init__(name, entry.title, placement, catalog, [Shape("value", entry.unit)])
        self.inputs.add(name)
        self._places = catalog.decimals_of(entry.unit)

    def compute(self, context: Context, day: date, result: Result) -> None:
        quote = context.inputs.on(self.name, day)
        # Formulas use the input unrounded, so a reader needs every digit to reproduce them.
        places = max(self._places, places_of(trimmed(quote.value)))
        figure = derived(self.name, quote.value, unit=quote.unit, day=day, formula="{0}", terms=[quote])
        result.add(line_of(self.name, "", "value", quote.unit), figure, places, "republished")


class Converted(Calculator):
    """Another calculator's prices in a second unit."""

    def __init__(self, original: Calculator, placement: Placement, conversion: Conversion) -> None:
        fields = [shape.field for shape in original.shapes if shape.unit == conversion.from_unit]
        if not fields:
            raise BadValueError(_NOTHING_TO_CONVERT(unit=conversion.from_unit))
        shapes = [Shape(field, conversion.unit) for field in fields]
        super().__init__(original.name, original.title, placement, original.catalog, shapes)
        self._original = original
        self._conversion = conversion
        self.family = original.family
        self.needs.add(original)
        self.method = f"{conversion.unit} = {readable(conversion.formula)}"

    def members(self) -> list[str]:
        return self._original.members()

    def shapes_of(self, series: str) -> tuple[Shape, ...]:
        return self.shapes if self._original.is_converted(series) else ()

    def link(self, linker: Linker) -> None:
        self._formula = linker.formula(self._conversion.formula, self._conversion.unit, self._conversion.from_unit)

    def compute(self, context: Context, day: date, result: Result) -> None:
        conversion = self._conversion
        for (series, period, field, unit), price in context.result(self._original, day).prices.items():
            if unit == conversion.from_unit and self._original.is_converted(series):
                try:
                    figure = self._formula(context, series, day, period=period, price=price)
                    result.add(
                        line_of(series, period, field, conversion.unit), figure, conversion.decimals, "converted"
                    )
                except Missing as missing:
                    result.lacks(series, missing)


class _OnMidpoints(Calculator):
    """The base of fields that are worked out from a series' midpoints."""

    field = ""
    looks_back = True

    def __init__(self, originals: Sequence[Calculator], entry: Published) -> None:
        first = originals[0]
        self._unit = first.shapes[0].unit
        super().__init__(first.name, first.title, entry, first.catalog, [Shape(self.field, self._unit)])
        self._originals = originals
        self._places = first.catalog.decimals_of(self._unit, entry.decimals)
        self.roll = first.roll
        self.needs.update(originals)

    def _midpoints(self, context: Context, day: date) -> dict[str, Figure]:
        """Returns the day's midpoint of each period."""

        def make() -> dict[str, Figure]:
            ends: dict[str, list[Figure]] = {}
            for original in self._originals:
                for line, figure in context.result(original, day).prices.items():
                    if line.field in ("low", "high", "value"):
                        ends.setdefault(line.period, []).append(figure)
            return {period: averaged(_MIDPOINT, day, ends[period]) for period in sorted(ends)}

        return context.kept((self.name, "midpoints", day), make)


class Delta(_OnMidpoints):
    field = "delta"
    method = message("method-delta", "delta = change in the midpoint from the publishing day before")

    def compute(self, context: Context, day: date, result: Result) -> None:
        today = self._midpoints(context, day)
        earlier = self._midpoints(context, self.schedule.previous(day)) if today else {}
        for period, midpoint in today.items():
            before = next(iter(earlier.values()), None) if self.single_period else earlier.get(period)
            if before and not before.flags & WITHHELD:
                change = derived(
                    self.name,
                    midpoint.value - before.value,
                    unit=self._unit,
                    day=day,
                    formula="{0} - {1}",
                    terms=[midpoint, before],
                )
                result.add(line_of(self.name, period, self.field, self._unit), change, self._places, "delta")


class MonthToDate(_OnMidpoints):
    field = "mtd"
    method = message(
        "method-month-to-date",
        "mtd = mean of the month's published midpoints, of the front month where there are several",
    )

    def _front(self, context: Context, day: date) -> Figure | None:
        """Returns the front period's midpoint."""
        midpoints = self._midpoints(context, day)
        if self.single_period:
            return next(iter(midpoints.values()), None)
        return midpoints.get(self.periods(day)[0])

    def compute(self, context: Context, day: date, result: Result) -> None:
        if self._front(context, day):
            counted = []
            for earlier in self.schedule.days(day.replace(day=1), day):
                if midpoint := self._front(context, earlier):
                    counted.append(midpoint)
                else:
                    lead = self._originals[0]
                    front = line_of(self.name, self.periods(earlier)[0], *lead.shapes[0])
                    context.wait_for(lead, front, earlier)
            line = line_of(self.name, "", self.field, self._unit)
            result.add(line, averaged(self.name, day, counted), self._places, "month-to-date")
