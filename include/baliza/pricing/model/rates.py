"""Gives a tax or other dated rate as a figure, flagged where it is not known."""

from datetime import date
from functools import cache

from msgspec.structs import replace

from baliza.catalog.rates import rate_on
from baliza.messages import Text, message
from baliza.pricing.model.calculator import Context
from baliza.pricing.model.figures import ESTIMATE, PARTIAL, Figure, doubt

_LEFT_OUT = message("note-rate-left-out", "This tax is not known yet, and is left out.")


@cache
def _assumed_after(day: date) -> Text:
    return message("note-rate-assumed", "This rate is known only up to {day}, and is assumed after that.", day=day)


def flagged_rate(context: Context, name: str, day: date) -> Figure:
    """Returns a constant, flagged `estimate` if it is assumed and `partial` if it is not known. Raises Missing."""
    figure = context.constant(name, day)
    rate = rate_on(context.catalog, name, day)
    if rate is None or rate.certainty == "known":
        return figure
    figure = replace(figure)
    if rate.certainty == "unknown":
        doubt(figure, PARTIAL, _LEFT_OUT)
    else:
        doubt(figure, ESTIMATE, _assumed_after(context.catalog.data.constants[rate.name].known_until))
    return figure
