"""The inputs of a gas price still to come: what is known by a day, and a curve or a stand-in for the rest."""

from collections import defaultdict
from collections.abc import Mapping
from datetime import date
from decimal import Decimal
from math import prod

from baliza.calendars.days import Span, add_months, month_end, month_name, months_between
from baliza.catalog.entries import Range
from baliza.catalog.model import Catalog
from baliza.exact import HUNDRED, mean
from baliza.messages import Reason, Text, joined, message, month, series_name
from baliza.pricing.gas.billed import MEAN_OF, window_mean
from baliza.pricing.gas.contracts import BRENT, FX, HENRY_HUB, INDICES, ContractInputs
from baliza.pricing.gas.indices import FACTOR_OF, index_factor, last_released, latest_rate
from baliza.pricing.gas.terms import index_through, window_of
from baliza.pricing.model.calculator import Context
from baliza.pricing.model.figures import CARRIED, INDICATIVE, Figure, averaged, derived
from baliza.pricing.model.missing import input_lacking
from baliza.records.benchmarks import CurvePoint, OutlookPoint
from baliza.records.fact import topic_of
from baliza.records.gas import Contract

FORECAST_INPUTS = (BRENT, HENRY_HUB, FX, *INDICES)
_MONTHLY_RATE = (Decimal(-3), Decimal(3))  # in percent. A larger forecast is a year's rate
_MONTHS_AVERAGED = 12
_SCENARIO = Reason("forecast-scenario", "{value} in the scenario")
_MEAN_RATE = message("forecast-mean-rate", "the mean rate of the last twelve months")


def forecast_unit(catalog: Catalog, name: str) -> str:
    return "pct" if name in INDICES else catalog.data.inputs[name].unit


def curve_bounds(catalog: Catalog, name: str) -> Range | None:
    """Returns the plausible range of a month's forecast."""
    return _MONTHLY_RATE if name in INDICES else catalog.bounds(name, forecast_unit(catalog, name))


def is_still_to_come(context: Context, name: str, first: date, day: date) -> bool:
    """Whether an input's month is a forecast on a day: it has not ended or, for an index, is not released."""
    return first > last_released(context, name, day) if name in INDICES else month_end(first) >= day


class Forecast:
    """The inputs of months to come, as seen on one day. It reads nothing that is dated later."""

    def __init__(self, context: Context, day: date, scenario: Mapping[str, Decimal]) -> None:
        """`scenario` replaces the forecast of an INPUT, or of one INPUT@MONTH."""
        self._context = context
        self._day = day
        self._scenario = scenario
        self._months: dict[tuple[str, date], Figure] = {}

    def inputs_of(self, contract: Contract, billed_on: date) -> ContractInputs:
        window = window_of(self._context.catalog, contract, billed_on)
        through = index_through(self._context.catalog, billed_on)
        kept = self._context.kept
        return ContractInputs(
            benchmark=lambda name: kept((self, name, window), lambda: self._mean(name, window)),
            index_factor=lambda name, base: kept(
                (self, name, base, through), lambda: self._factor(name, base, through)
            ),
        )

    def served(self) -> dict[tuple[str, Text], list[date]]:
        """Returns the months that were forecast so far, by their input and what served for them."""
        months_of = defaultdict(list)
        for (name, first), figure in sorted(self._months.items()):
            months_of[name, figure.formula].append(first)
        return months_of

    def assumed(self) -> dict[tuple[str, Text], list[date]]:
        """The same, for the months that the scenario set."""
        return {(name, how): months for (name, how), months in self.served().items() if _SCENARIO.matches(how)}

    def _mean(self, name: str, window: Span) -> Figure:
        if window.last < self._day:
            return window_mean(self._context, name, window, self._day)
        months = [
            self._month(name, first)
            if is_still_to_come(self._context, name, first, self._day)
            else window_mean(self._context, name, Span(first, month_end(first)), self._day)
            for first in months_between(*window)
        ]
        return averaged(MEAN_OF(series=series_name(name)), self._day, months)

    def _factor(self, index: str, base: date, through: date) -> Figure:
        known = index_factor(self._context, index, base=base, through=through, day=self._day)
        rates = [self._month(index, first) for first in months_between(add_months(known.day, 1), through)]
        if not rates:
            return known
        formula = " * ".join(["{0}", *(f"(1 + {{{position}}}%)" for position in range(1, len(rates) + 1))])
        value = known.value * prod(1 + rate.value / HUNDRED for rate in rates)
        return derived(FACTOR_OF(index=index), value, unit="", day=self._day, formula=formula, terms=[known, *rates])

    def _month(self, name: str, first: date) -> Figure:
        if (name, first) not in self._months:
            self._months[name, first] = self._expected(name, first)
        return self._months[name, first]

    def _expected(self, name: str, first: date) -> Figure:
        """Returns a month's forecast from the best that there is. Its formula says what served."""
        topic = topic_of(name, month_name(first))
        title = joined([series_name(name), month(first)], " ")
        unit = forecast_unit(self._context.catalog, name)
        day = self._day
        assumed = self._scenario.get(topic, self._scenario.get(name))
        if assumed is not None:
            return Figure(title, assumed, unit=unit, day=day, formula=_SCENARIO(value=assumed))
        if on_curve := self._context.snapshot.latest(CurvePoint, topic, day):
            point = on_curve[0]
            curve = message("forecast-curve", "the desk's curve of {day}", day=point.day)
            return Figure(title, point.value, unit=unit, day=day, formula=curve, facts=(point,))
        if in_outlook := self._context.snapshot.latest(OutlookPoint, topic, day):
            eia = in_outlook[0]
            outlook = message("forecast-outlook", "EIA's outlook of {day}", day=eia.day)
            return Figure(title, eia.value, unit=unit, day=day, flags=INDICATIVE, formula=outlook, facts=(eia,))
        if name in INDICES:
            return self._mean_rate(name, title)
        latest = self._context.inputs.on(name, day)
        held = message("forecast-held", "the latest value, of {day}, held", day=latest.day)
        figure = derived(title, latest.value, unit=unit, day=day, formula=held, terms=[latest])
        figure.flags &= ~CARRIED  # to hold it is the method, and no doubt
        return figure

    def _mean_rate(self, index: str, title: Text) -> Figure:
        released = last_released(self._context, index, self._day)
        newest = latest_rate(self._context, index, released)
        is_recent = newest and self._context.is_fresh(month_end(newest.day), self._day, "monthly")
        last = newest.day if newest and is_recent else released
        rates = []
        for first in months_between(add_months(last, 1 - _MONTHS_AVERAGED), last):
            rate = latest_rate(self._context, index, first)
            if rate is None or rate.day != first:
                lacking = message(
                    "forecast-needs-twelve-months",
                    "it has no curve, and its mean rate needs {month}, which is not loaded",
                    month=month(first),
                )
                raise input_lacking(index, lacking, last=None, source=index)
            rates.append(rate)
        value = mean([rate.value for rate in rates])
        return Figure(title, value, unit="pct", day=self._day, formula=_MEAN_RATE, facts=tuple(rates))
