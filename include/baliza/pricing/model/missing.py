"""Why a calculator gives no price."""

from datetime import date
from typing import Literal

from baliza.messages import Reason, Text, series_name

Shortfall = Literal[
    "not-supplied",  # the input has no value on or before the day
    "too-old",  # the input used to arrive, and no value of it serves the day
    "in-doubt",  # the input's values disagree, and someone must settle it
    "no-price",  # the rules give none, and nothing is wrong
    "cut-off",  # submissions are still being taken
    "quarantine",  # a file that it could rest on is in quarantine
    "pending",  # it is held, or is built on a held price
    "blocked",  # the price gate stopped it, or a price that it is built on
    "awaited",  # a price that it is built on is still to come, and has no figure yet
    "other-price",  # a price that it is built on is not published
]
_NOT_PUBLISHED = Reason("no-price-published", "no price is published")
_PRICE_OF_DAY = Reason("price-of-day", "{price} of {day}")
_NOT_OUT_YET = Reason("price-not-out-yet", "it is not out yet")


class Missing(Exception):
    """Something that a price needs is not there."""

    def __init__(
        self,
        cause: Shortfall,
        subject: Text,
        detail: Text,
        *,
        source: str = "",
        topic: str = "",
        since: date | None = None,
    ) -> None:
        self.cause = cause
        self.subject = subject  # what is lacking, in words that anyone may read
        self.detail = detail  # it may name a gas contract
        self.source = source  # the kind of file that would bring it
        self.topic = topic  # the input or price, where that kind has several
        self.since = since  # the date of the last value, or of the awaited price

    @property
    def is_awaited(self) -> bool:
        """Whether it is still to come, so that nothing may take its place meanwhile."""
        return self.cause in ("awaited", "quarantine")

    def again(self) -> "Missing":
        """Returns a copy with no traceback, to keep or to raise. A kept traceback would hold a whole run in memory."""
        return Missing(self.cause, self.subject, self.detail, source=self.source, topic=self.topic, since=self.since)

    def __str__(self) -> str:
        return f"{self.subject}: {self.detail}"


def input_lacking(subject: Text, detail: Text, *, last: date | None, source: str, topic: str = "") -> Missing:
    """An input is too old if it has a `last` date, and else was never supplied."""
    return Missing("too-old" if last else "not-supplied", subject, detail, source=source, topic=topic, since=last)


def no_price_of(series: str) -> Missing:
    return Missing("other-price", series_name(series), _NOT_PUBLISHED(), topic=series)


def awaited(series: str, day: date) -> Missing:
    subject = _PRICE_OF_DAY(price=series_name(series), day=day)
    return Missing("awaited", subject, _NOT_OUT_YET(), topic=series, since=day)
