"""A published price's period, flags and method, as texts that are translated."""

import re

from baliza.messages import Text, Value, joined, message, term

_MONTH = re.compile(r"\d{4}-\d\d")


def period_text(period: str) -> Text:
    """Returns a delivery month as a date, and a vintage as it is."""
    return Value("month", period) if _MONTH.fullmatch(period) else period


def flag_words(flags: str) -> Text:
    """Returns published flags, such as 'carried;indicative', as words that are translated."""
    return joined(map(term, flags.split(";")), ";") if flags else ""


def method_words(method: str) -> Text:
    """Returns a published method, such as 'deals' or 'route:us-gulf', as words that are translated."""
    _, _, route = method.partition(":")
    if route:
        return message("method-by-route", "route:{route}", route=term(route))
    return term(method) if method else ""
