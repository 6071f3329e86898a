"""Which stored input a day uses: the latest on or before it, within its age limit."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from datetime import date, time

from baliza.catalog.entries import Input
from baliza.pricing.calculator import Context
from baliza.pricing.figures import CARRIED, INDICATIVE, Figure, Missing, derived
from baliza.pricing.posted import posted_figure
from baliza.records.benchmarks import Bulletin, Observation, Quote
from baliza.records.fact import topic_of
from baliza.records.line import Line, line_of

Valued = Bulletin | Observation | Quote
_SOURCES = {"ptax-close": "ptax", "ptax-by-13h": "ptax", "cbio": "cbio", "quotes": "quotes"}


class Inputs:
    """Reads the catalog's inputs for one evaluation, and remembers each answer."""

    def __init__(self, context: Context, pins: Mapping[tuple[Line, date], Figure]) -> None:
        self._context = context
        self._pins = pins
        self._snapshot = context.snapshot
        self._entries = context.catalog.data.inputs
        self._found: dict[tuple[str, date, str], Figure | Missing] = {}

    def on(self, name: str, day: date, period: str = "") -> Figure:
        key = (name, day, period)
        found = self._found.get(key)
        if found is None:
            try:
                found = self._read(name, day, period)
            except Missing as missing:
                found = missing.with_traceback(None)
            if self._pins:
                found = self._pinned(name, day, period, found)
            self._found[key] = found
        if isinstance(found, Missing):
            raise found.again()
        return found

    def _pinned(self, name: str, day: date, period: str, found: Figure | Missing) -> Figure | Missing:
        """A correction or a what-if value stands in for the day's input, and for the days it is carried to."""
        entry = self._entries[name]
        pins = self._pins
        line = line_of(name, period, "value", entry.unit)
        if (line, day) in pins:
            return pins[line, day]
        if isinstance(found, Figure) and found.flags & CARRIED and (line, found.day) in pins:
            pin = pins[line, found.day]
            return derived(name, pin.value, unit=entry.unit, day=found.day, formula="{0}", terms=[pin], flags=CARRIED)
        return found

    def _read(self, name: str, day: date, period: str) -> Figure:
        entry = self._entries[name]
        if entry.feed == "posted":
            return posted_figure(self._context, name, entry.unit, day)
        topic = topic_of(name, period)
        own = self._own(name, entry, topic, day)
        if own and self._context.is_fresh(own[0].day, day, entry.frequency):
            return _figure(topic, own[0], day, unit=entry.unit, frequency=entry.frequency)
        public = self._stand_in(entry, day)
        if entry.stand_in and public and self._context.is_fresh(public.day, day, entry.stand_in.frequency):
            figure = _figure(topic, public, day, unit=entry.unit, frequency=entry.stand_in.frequency)
            figure.value *= entry.stand_in.times
            figure.flags |= INDICATIVE
            figure.formula = f"stand-in {public.series}"
            if entry.stand_in.times != 1:
                figure.formula += f" * {entry.stand_in.times}"
            return figure
        if not own and entry.default is not None:
            return Figure(topic, entry.default, unit=entry.unit, day=day, formula="catalog default")
        last = max((fact.day for fact in (*own, public) if fact), default=None)
        detail = f"the last value, of {last}, is past its age limit" if last else "no value is loaded"
        # A futures month stops being quoted when it expires, so only an open one is worth an alert.
        expired = period and period <= f"{day:%Y-%m}"
        raise Missing(topic, detail, stale_since=None if expired else last, source=_SOURCES[entry.feed])

    def _own(self, name: str, entry: Input, topic: str, day: date) -> Sequence[Valued]:
        """The input's own latest facts, as against a public stand-in's."""
        latest: Callable[..., Sequence[Valued]] = self._snapshot.latest
        if entry.feed == "quotes":
            return latest(Quote, topic, day)
        if entry.feed == "cbio":
            return latest(Observation, name, day)
        closes = self._snapshot.latest(Bulletin, "close", day)
        if entry.feed == "ptax-close":
            return closes
        polls = [poll for poll in self._snapshot.latest(Bulletin, "poll", day) if poll.day == day]
        hour = time(int(self._context.catalog.number("fx.bulletin-hour", day)))
        in_time = [bulletin for bulletin in (*polls, *closes) if bulletin.day == day and bulletin.stamp.time() <= hour]
        return [max(in_time, key=lambda bulletin: (bulletin.stamp, bulletin.label == "close"))] if in_time else closes

    def _stand_in(self, entry: Input, day: date) -> Observation | None:
        if entry.stand_in is None:
            return None
        ids = filter(None, (entry.stand_in.fred, entry.stand_in.eia))
        found = [fact for series in ids for fact in self._snapshot.latest(Observation, series, day)]
        return max(found, key=lambda fact: fact.day, default=None)


def _figure(name: str, fact: Valued, day: date, *, unit: str, frequency: str) -> Figure:
    flags = CARRIED if frequency == "daily" and fact.day < day else 0
    return Figure(name, fact.value, unit=unit, day=fact.day, flags=flags, facts=(fact,))
