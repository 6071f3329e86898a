"""Chooses the stored input that a day uses: the latest on or before the day, within its age limit."""

from collections.abc import Callable, Mapping, Sequence
from datetime import date, time
from decimal import Decimal
from functools import cache

from baliza.calendars.days import DAY, month_end
from baliza.catalog.entries import Input, StandIn, title_text
from baliza.messages import Text, joined, message, month, series_name
from baliza.pricing.model.calculator import Context
from baliza.pricing.model.figures import CARRIED, INDICATIVE, PARTIAL, SUBSIDISED, Figure, derived, doubt
from baliza.pricing.model.missing import Missing, input_lacking
from baliza.pricing.posted.prices import NET, posted_figure
from baliza.records.benchmarks import Bulletin, Observation, Quote
from baliza.records.fact import topic_of
from baliza.records.line import Line, line_of

Valued = Bulletin | Observation | Quote
_SGS_CLOSE = "sgs.1"  # the PTAX close, as the central bank's SGS service gives it
_NOT_LOADED = message("input-not-loaded", "no value is loaded")
_DEFAULT = message("formula-catalog-default", "catalog default")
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
        """Puts a correction or a what-if value in place of an input, on its day and the days it is carried to."""
        entry = self._entries[name]
        pins = self._pins
        line = line_of(name, period, "value", entry.unit)
        if (line, day) in pins:
            return pins[line, day]
        if entry.feed == "posted" and isinstance(found, Figure) and not found.flags & SUBSIDISED:
            # With no subsidy, the price charged follows the list price.
            listed = line_of(name.removesuffix(NET), period, "value", entry.unit)
            if (listed, day) in pins:
                return pins[listed, day]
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
        if own and self._serves(own[0], entry, day):
            return _figure(topic, own[0], day, unit=entry.unit, frequency=entry.frequency)
        public = self._stand_in(entry, day)
        if entry.stand_in and public and self._is_fresh_stand_in(public, entry.stand_in, day):
            figure = _figure(topic, public, day, unit=entry.unit, frequency=entry.stand_in.frequency)
            figure.value *= entry.stand_in.times
            figure.flags |= INDICATIVE
            figure.formula = _stand_in_formula(public.series, entry.stand_in.times)
            return figure
        if entry.default is not None and (entry.own_month_only or not own):
            figure = Figure(topic, entry.default, unit=entry.unit, day=day, formula=_DEFAULT)
            if entry.default_is_partial:
                doubt(figure, PARTIAL, title_text(entry.default_is_partial))
            return figure
        last = max((fact.day for fact in (*own, public) if fact), default=None)
        # A futures month stops being quoted when it expires, so only an open one is too old.
        expired = period and period <= f"{day:%Y-%m}"
        detail = _why_none_serves(entry, day, last)
        source = _SOURCES[entry.feed]
        raise input_lacking(series_name(topic), detail, last=None if expired else last, source=source, topic=topic)

    def _serves(self, fact: Valued, entry: Input, day: date) -> bool:
        if entry.own_month_only and fact.day < day.replace(day=1):
            return False
        return self._context.is_fresh(fact.day, day, entry.frequency)

    def _own(self, name: str, entry: Input, topic: str, day: date) -> Sequence[Valued]:
        """Returns the input's own latest facts, not those of its public stand-in."""
        latest: Callable[..., Sequence[Valued]] = self._snapshot.latest
        if entry.feed == "quotes":
            return latest(Quote, topic, day)
        if entry.feed == "cbio":
            return latest(Observation, name, day)
        closes = self._snapshot.latest(Bulletin, "close", day)
        if entry.feed == "ptax-close":
            return self._by_either_route(closes, day)
        polls = [poll for poll in self._snapshot.latest(Bulletin, "poll", day) if poll.day == day]
        hour = time(int(self._context.catalog.number("fx.bulletin-hour", day)))
        in_time = [bulletin for bulletin in (*polls, *closes) if bulletin.day == day and bulletin.stamp.time() <= hour]
        if in_time:
            return [max(in_time, key=lambda bulletin: (bulletin.stamp, bulletin.label == "close"))]
        return self._by_either_route(closes, day)

    def _by_either_route(self, closes: Sequence[Bulletin], day: date) -> Sequence[Valued]:
        """Returns the PTAX service's latest close, unless SGS has a later one."""
        if closes and closes[0].day == day:
            return closes
        second = self._snapshot.latest(Observation, _SGS_CLOSE, day)
        if second and (not closes or second[0].day > closes[0].day):
            return second
        return closes

    def _is_months_mean(self, stand_in: StandIn, day: date) -> bool:
        """Whether the stand-in is a monthly mean. Publishers date those the 1st, but know them only after the month."""
        return stand_in.frequency == "monthly"

    def _is_fresh_stand_in(self, fact: Observation, stand_in: StandIn, day: date) -> bool:
        ages_from = month_end(fact.day) if self._is_months_mean(stand_in, day) else fact.day
        return self._context.is_fresh(ages_from, day, stand_in.frequency)

    def _stand_in(self, entry: Input, day: date) -> Observation | None:
        """Returns the newer of FRED's value and EIA's, and FRED's if both have the same day."""
        if entry.stand_in is None:
            return None
        if self._is_months_mean(entry.stand_in, day):
            day = day.replace(day=1) - DAY
        ids = filter(None, (entry.stand_in.fred, entry.stand_in.eia))
        found = [fact for series in ids for fact in self._snapshot.latest(Observation, series, day)]
        return max(found, key=lambda fact: fact.day, default=None)


@cache
def _stand_in_formula(series: str, times: Decimal) -> Text:
    stand_in = message("formula-stand-in", "stand-in {series}", series=series)
    return stand_in if times == 1 else joined([stand_in, times], " * ")


def _why_none_serves(entry: Input, day: date, last: date | None) -> Text:
    if last is None:
        return _NOT_LOADED
    if entry.own_month_only:
        return message(
            "input-of-another-month",
            "none is loaded for {wanted}, and that of {last} serves its own month alone",
            wanted=month(day),
            last=month(last),
        )
    return message("input-too-old", "the last value, of {day}, is past its age limit", day=last)


def _figure(name: str, fact: Valued, day: date, *, unit: str, frequency: str) -> Figure:
    flags = CARRIED if frequency == "daily" and fact.day < day else 0
    return Figure(name, fact.value, unit=unit, day=fact.day, flags=flags, facts=(fact,))
