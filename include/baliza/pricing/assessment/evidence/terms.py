"""One version of a market's terms, made ready to apply."""

from functools import cache

from baliza.catalog.entries import Market
from baliza.pricing.assessment.evidence.normalise import Normaliser
from baliza.pricing.assessment.evidence.specifications import Specifications
from baliza.pricing.model.calculator import Linker

# A range is not carried from terms that differ in any of these.
_MEANING = (
    "product", "takes", "timing", "specifications", "limits", "differential", "base", "taxes", "takes_term", "cargo",
    "period_is",
)  # fmt: skip


class Terms:
    def __init__(self, series: str, market: Market, linker: Linker) -> None:
        catalog = linker.catalog
        self.series = series
        self.market = market
        self.unit = catalog.data.products[market.product].unit
        self.hours = catalog.hours_of(market.product)
        self.schedule = catalog.schedule_of(market)
        self.is_open = cache(self.schedule.calendar.is_open)
        self.roll = catalog.rolls.get(market.periods)
        self.bounds = catalog.bounds(series, self.unit)
        self.normaliser = Normaliser(linker, market)
        self.specifications = Specifications(catalog, market)
        self.meaning = tuple(getattr(market, name) for name in _MEANING)
