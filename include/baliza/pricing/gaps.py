"""The prices that a run leaves out, gathered by cause."""

from collections import defaultdict
from datetime import date
from typing import NamedTuple

from msgspec import Struct, field

from baliza.messages import Reason, Text, series_name
from baliza.pricing.model.figures import BLOCKED, WITHHELD, Figure
from baliza.pricing.model.missing import Missing, Shortfall

_HELD = Reason("it-is-held", "it is held")
_STOPPED = Reason("stopped-by-price-gate", "the price gate stopped it")


class Gap(Struct, kw_only=True):
    """Each of these series has no price on each of these days, for one cause. The other fields are `Missing`'s."""

    cause: Shortfall | None = None  # earlier releases stored none, and `store.legacy` supplies it
    subject: Text
    detail: Text
    since: date | None = field(name="stale_since")
    source: str
    topic: str = ""
    series: set[str]  # or the name of a family that has no price at all
    days: set[date]


class _Why(NamedTuple):
    cause: Shortfall
    subject: Text
    detail: Text
    since: date | None
    source: str
    topic: str


class GapCollector:
    def __init__(self) -> None:
        self._days: dict[_Why, dict[str, set[date]]] = defaultdict(lambda: defaultdict(set))

    def note(self, missing: Missing, series: str, day: date) -> None:
        why = _Why(missing.cause, missing.subject, missing.detail, missing.since, missing.source, missing.topic)
        self._days[why][series].add(day)

    def gaps(self) -> list[Gap]:
        """Returns one gap for each cause and each set of days, so that no gap names a price that did go out."""
        found = []
        for why, days_of in self._days.items():
            series_by_days = defaultdict(set)
            for series, days in days_of.items():
                series_by_days[frozenset(days)].add(series)
            found += [Gap(**why._asdict(), series=names, days=set(days)) for days, names in series_by_days.items()]
        return found


def why_withheld(price: Figure) -> Missing:
    """Says which held or blocked price a withheld one comes down to: its own series, or one that it is built on."""
    flag = BLOCKED if price.flags & BLOCKED else WITHHELD
    assert price.line
    series = price.line.series
    term: Figure | None = price
    while term:
        if term.line:
            series = term.line.series
        term = next((inner for inner in term.terms if inner.flags & flag), None)
    if flag == BLOCKED:
        return Missing("blocked", series_name(series), _STOPPED(), topic=series)
    return Missing("pending", series_name(series), _HELD(), topic=series)
