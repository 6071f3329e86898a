"""How far Petrobras's price stands from ANP's import parity."""

from datetime import date, timedelta
from functools import cache

from baliza.catalog.entries import Computed
from baliza.catalog.model import Catalog
from baliza.exact import HUNDRED
from baliza.messages import Text, message, series_name
from baliza.names import slug
from baliza.pricing.model.calculator import Context, Linker, Result, Shape
from baliza.pricing.model.figures import PARTIAL, SUBSIDISED, Figure, averaged, derived, doubt
from baliza.pricing.model.missing import Missing
from baliza.pricing.posted.prices import NET, no_posted_table, posted_figure
from baliza.pricing.references.series import OnReferences, linked_reference
from baliza.records.line import line_of
from baliza.records.posted import PostedPrice

_UNIT = "BRL/l"
_PERCENT = "pct"
_REFINER = "petrobras"
_POSTED_PRODUCTS = {"gasoline": "gasoline-a"}  # where the refiner's name for a product differs
_DAYS_WITHOUT_PRICE = message(
    "note-week-partly-posted", "The refiner posted no price here on some of the week's publishing days."
)


@cache
def _weeks_mean_of(location: str) -> Text:
    return message("figure-weeks-mean", "the week's mean of {series}", series=series_name(f"{location}{NET}"))


def _price_charged(context: Context, location: str, day: date) -> Figure:
    """Returns the price charged as the motor fuels report gives it, with corrections, even if that has not been run."""
    charged = posted_figure(context, f"{location}{NET}", _UNIT, day)
    lines = [line_of(charged.name, "", "value", _UNIT)]
    if not charged.flags & SUBSIDISED:
        lines.append(line_of(location, "", "value", _UNIT))  # it follows a correction of the list price
    corrected = Result()
    corrected.prices = dict.fromkeys(lines, charged)
    context.apply_corrections(day, corrected)
    if len(corrected.prices) < len(lines):
        withdrawn = message("withdrawn-by-editor", "an editor has withdrawn this price")
        raise Missing("no-price", series_name(location), withdrawn)
    return next((figure for figure in corrected.prices.values() if figure is not charged), charged)


class ParityGap(OnReferences):
    """One product's gap. The catalog entry's name ends in the product."""

    family = True
    method = message(
        "method-parity-gap",
        "the week's mean of Petrobras's price charged, less ANP's import parity; also in percent of parity",
    )

    def __init__(self, name: str, entry: Computed, catalog: Catalog) -> None:
        shapes = [Shape("value", _UNIT), Shape("value", _PERCENT)]
        super().__init__(name, entry.title, entry, catalog, shapes, source="anp-parity")
        _, _, product = name.rpartition(".")
        self._parity_name = f"reference.anp.parity.{product}"
        self._table = f"{_REFINER}.{_POSTED_PRODUCTS.get(product, product)}"
        self._places = catalog.decimals_of(_UNIT, entry.decimals)
        self.credit = message(
            "credit-derived-with-petrobras", "Baliza, from {credit} and Petrobras", credit=self.credit
        )
        self.inputs.add(_REFINER)
        parity = catalog.data.references.get(self._parity_name)
        self.place_titles = parity.places if parity else {}
        self._posted_at = parity.posted_at if parity else {}

    def members(self) -> list[str]:
        posted = set(map(slug, self.catalog.data.posted_locations.get(self._table, ())))
        places = [place for place in self.place_titles if self._posted_at.get(place, place) in posted]
        return [f"{self.name}.{place}" for place in places] or [self.name]

    def link(self, linker: Linker) -> None:
        self._parity = linked_reference(linker, self, self._parity_name)

    def days_with_figures(self, context: Context, first: date, last: date) -> set[date]:
        return self._parity.days_with_figures(context, first, last)

    def latest_days_out(self, context: Context, day: date) -> set[date]:
        return self._parity.latest_days_out(context, day)

    def _weeks_mean(self, context: Context, location: str, day: date) -> Figure | None:
        """Averages the price charged from Monday to the parity's date. None if the refiner posted none that week."""
        days = self.catalog.schedules["daily"].days(day - timedelta(days=day.weekday()), day)
        prices = []
        for each in days:
            try:
                prices.append(_price_charged(context, location, each))
            except Missing as missing:
                if missing.since:
                    raise
        if not prices:
            return None
        mean = averaged(_weeks_mean_of(location), day, prices)
        if len(prices) < len(days):
            doubt(mean, PARTIAL, _DAYS_WITHOUT_PRICE)
        return mean

    def _add(self, result: Result, series: str, mean: Figure, parity: Figure) -> None:
        terms = [mean, parity]
        gap = derived(series, mean.value - parity.value, unit=_UNIT, day=parity.day, formula="{0} - {1}", terms=terms)
        result.add(line_of(series, "", "value", _UNIT), gap, self._places, "formula")
        share = derived(
            series,
            gap.value / parity.value * HUNDRED,
            unit=_PERCENT,
            day=parity.day,
            formula="({0} - {1}) / {1} * 100",
            terms=terms,
        )
        result.add(line_of(series, "", "value", _PERCENT), share, self.catalog.decimals_of(_PERCENT), "formula")

    def compute(self, context: Context, day: date, result: Result) -> None:
        parities = context.result(self._parity, day)
        for missing in parities.gaps.values():
            raise missing.again()
        locations = context.snapshot.topics(PostedPrice)
        for line, parity in parities.prices.items():
            _, _, place = line.series.rpartition(".")
            series = f"{self.name}.{place}"
            location = f"posted.{self._table}.{self._posted_at.get(place, place)}"
            try:
                if location in locations and (mean := self._weeks_mean(context, location, day)):
                    self._add(result, series, mean, parity)
            except Missing as missing:
                result.lacks(series, missing)
        if parities.prices and not (result.prices or result.gaps):
            raise no_posted_table(_REFINER)
