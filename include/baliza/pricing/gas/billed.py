"""Billed gas prices with quarterly resets, and the estimate of the next reset."""

from datetime import date
from decimal import Decimal
from itertools import pairwise

from baliza.calendars.days import DAY, Span, add_months, days_between, is_weekend, month_end, month_name, span_text
from baliza.catalog.entries import Computed
from baliza.catalog.model import Catalog
from baliza.exact import HUNDRED, ZERO
from baliza.messages import CountedReason, Text, counted_message, message, series_name
from baliza.pricing.gas.contracts import (
    FX,
    ByNetwork,
    ContractInputs,
    ContractTerms,
    by_network,
    contract_mean,
    molecule,
    with_indexed_part,
)
from baliza.pricing.model.calculator import Context, Result, Shape
from baliza.pricing.model.figures import CARRIED, ESTIMATE, PARTIAL, Figure, derived
from baliza.pricing.model.missing import Missing
from baliza.records.line import line_of

_WINDOW_MEAN = CountedReason(
    "formula-window-mean", "mean of {count} value from {days}", "mean of {count} values from {days}"
)
_WITH_DAYS_HELD = CountedReason(
    "formula-days-held", "{mean}, and {count} more day held at {value}", "{mean}, and {count} more days held at {value}"
)
_WINDOW_PASSED = CountedReason(
    "formula-window-passed",
    "{passed} of the window's {count} publishing day",
    "{passed} of the window's {count} publishing days",
)


def _last_reset(catalog: Catalog, day: date) -> date:
    """Returns the first day of the quarter whose prices are billed on the day."""
    months_since = (day.month - int(catalog.number("gas.reset.first-month", day))) % 3
    return add_months(day, -months_since)


def _window_of(catalog: Catalog, reset: date) -> Span:
    """Returns the days whose benchmarks a reset averages."""
    months_from = int(catalog.number("gas.reset.window-from", reset))
    months_to = int(catalog.number("gas.reset.window-to", reset))
    return Span(add_months(reset, -months_from), month_end(add_months(reset, -months_to)))


def _index_through(catalog: Catalog, reset: date) -> date:
    """Returns the last index month that a reset counts."""
    is_indexed_this_year = reset.month >= catalog.number("gas.reset.index-month", reset)
    year = reset.year if is_indexed_this_year else reset.year - 1
    return date(year, int(catalog.number("gas.reset.index-through", reset)), 1)


def _observed(context: Context, name: str, day: date) -> Figure | None:
    """Returns the input's value of exactly that day, or None. A carried value does not count."""
    try:
        figure = context.inputs.on(name, day)
    except Missing:
        return None
    return figure if figure.day == day else None


def _window_mean(context: Context, name: str, window: Span, seen_to: date) -> Figure:
    """Averages a benchmark over a window's weekdays. Its latest value stands in for the days after `seen_to`."""
    first, last = window
    calendar = context.catalog.calendars["brazil"]
    found = [_observed(context, name, day) for day in days_between(first, seen_to) if not is_weekend(day)]
    seen = [figure for figure in found if figure]
    edges = [first - DAY, *(figure.day for figure in seen), seen_to + DAY]
    gap, after = max(((end - start).days - 1, start) for start, end in pairwise(edges))
    if gap > context.catalog.number("age-limit.daily", seen_to):
        detail = counted_message(
            "window-has-a-gap",
            "the averaging window from {first} has no value for {count} day after {after}",
            "the averaging window from {first} has no value for {count} days after {after}",
            first=first,
            count=gap,
            after=after,
        )
        raise Missing("not-supplied", series_name(name), detail, topic=name)
    if name == FX:
        whole = len(seen) >= sum(map(calendar.is_open, days_between(first, seen_to)))
    else:
        whole = gap <= context.catalog.number("gas.reset.gap-days", seen_to)
    total = sum((figure.value for figure in seen), ZERO)
    count = len(seen)
    formula: Text = _WINDOW_MEAN(count=count, days=span_text(first, seen_to))
    to_come = sum(
        calendar.is_open(day) if name == FX else not is_weekend(day)
        for day in days_between(max(first, seen_to + DAY), last)
    )
    if to_come:
        latest = context.inputs.on(name, seen_to)
        total += latest.value * to_come
        count += to_come
        formula = _WITH_DAYS_HELD(mean=formula, count=to_come, value=latest.value)
        seen.append(latest)
    figure = derived(
        message("figure-window-mean", "mean {series}", series=series_name(name)),
        total / count,
        unit=seen[0].unit,
        day=seen_to,
        formula=formula,
        terms=seen,
        flags=0 if whole else PARTIAL,
    )
    figure.flags &= ~CARRIED
    return figure


class Billed(ByNetwork):
    fields = ("value", "molecule")
    method = message(
        "method-billed", "contract formulas at the benchmarks' means over months m-4 to m-2, reset each quarter"
    )
    flags = 0

    def compute(self, context: Context, day: date, result: Result) -> None:
        reset = _last_reset(self.catalog, day)
        self._price(context, day, result, reset=reset, terms_of=day, period="")

    def _price(self, context: Context, day: date, result: Result, *, reset: date, terms_of: date, period: str) -> None:
        """Prices a reset, on the contracts in force on the day `terms_of`."""
        contracts = context.shared(ContractTerms).in_force(terms_of)
        window = _window_of(self.catalog, reset)
        seen_to = min(day, window.last)

        def mean_or_gap(name: str) -> Figure | Missing:
            try:
                return _window_mean(context, name, window, seen_to)
            except Missing as missing:
                return missing.again()

        def benchmark(name: str) -> Figure:
            found = context.kept((name, reset, seen_to), lambda: mean_or_gap(name))
            if isinstance(found, Missing):
                raise found.again()
            return found

        terms = ContractInputs(benchmark, _index_through(self.catalog, reset))
        parts: dict[str, dict[str, Figure]] = {}
        groups = [(f"contract.{contract.contract}", [contract]) for contract in contracts]
        for suffix, members in (*by_network(contracts), *groups):
            series = f"{self.name}.{suffix}"
            try:
                for contract in members:
                    if contract.contract not in parts:
                        base = molecule(context, contract, terms, day)
                        whole = with_indexed_part(context, contract, base, terms=terms, day=day)
                        parts[contract.contract] = {"value": whole, "molecule": base}
                for field in self.fields:
                    figure = contract_mean(context, series, day, [(row, parts[row.contract][field]) for row in members])
                    figure.flags |= self.flags
                    method = "estimate" if self.flags else "quarterly-reset"
                    result.add(line_of(series, period, field, self.unit), figure, self.places, method)
            except Missing as missing:
                result.lacks(series, missing)


class NextReset(Billed):
    method = message(
        "method-next-reset",
        "the coming reset from the part of its window already seen, holding the latest values for the rest",
    )
    flags = ESTIMATE

    def __init__(self, name: str, entry: Computed, catalog: Catalog) -> None:
        super().__init__(name, entry, catalog)
        self.shapes += (Shape("window-fixed", "pct"),)

    def _next_reset(self, day: date) -> date:
        return add_months(_last_reset(self.catalog, day), 3)

    def periods(self, day: date) -> tuple[str, ...]:
        return (month_name(self._next_reset(day)),)

    def compute(self, context: Context, day: date, result: Result) -> None:
        reset = self._next_reset(day)
        period = month_name(reset)
        self._price(context, day, result, reset=reset, terms_of=reset, period=period)
        window = self.schedule.days(*_window_of(self.catalog, reset))
        passed = sum(each <= day for each in window)
        formula = _WINDOW_PASSED(passed=passed, count=len(window))
        share = Figure(
            self.name, HUNDRED * Decimal(passed) / len(window), unit="pct", day=day, flags=ESTIMATE, formula=formula
        )
        for series in {line.series: None for line in result.prices}:
            result.add(
                line_of(series, period, "window-fixed", "pct"), share, self.catalog.decimals_of("pct"), "estimate"
            )
