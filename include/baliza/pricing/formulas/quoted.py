"""A desk's quote in place of an assessment, for the one month or vintage that it is about."""

from contextlib import suppress
from datetime import date

from baliza.pricing.model.calculator import Calculator, Context
from baliza.pricing.model.figures import Figure, Missing
from baliza.records.benchmarks import Quote
from baliza.records.line import Line


def _is_for_another_period(figure: Figure, market: Calculator, period: str) -> bool:
    """A quote that names no period is for the vintage of its own year, or for the front month of its own day."""
    quote = figure.facts[0] if figure.facts else None
    if not isinstance(quote, Quote) or quote.period or not period:
        return False
    is_vintage = period.isdecimal()
    if is_vintage:
        return period != str(quote.day.year)
    return period != market.periods(quote.day)[0]


def price_or_own_quote(context: Context, market: Calculator, line: Line, day: date) -> Figure:
    """The market's price, or a newer quote for the same period. Raises Missing."""
    figure = context.price_or_quote(market, line, day)
    if not _is_for_another_period(figure, market, line.period) or not context.catalog.applies("own-period", day):
        return figure
    found = []
    with suppress(Missing):
        found.append(context.price(market, line, day))
    with suppress(Missing):
        found.append(context.inputs.on(line.series, day, line.period))
    if not found:
        raise Missing(line.series, f"no price or quote is for {line.period}")
    return max(found, key=lambda each: each.day)
