"""Billed gas prices, which reset on each contract's calendar, and the estimate of the next reset."""

from bisect import bisect_right
from collections.abc import Iterator
from datetime import date
from decimal import Decimal
from itertools import pairwise

from baliza.calendars.days import DAY, Span, days_between, is_weekend, month_name, span_text
from baliza.catalog.entries import Computed
from baliza.catalog.model import Catalog
from baliza.exact import HUNDRED, ZERO
from baliza.messages import CountedReason, Reason, Text, counted_message, message, series_name
from baliza.pricing.gas.contracts import (
    FX,
    ByNetwork,
    ContractInputs,
    GasPrice,
    contract_mean,
    contract_price,
    none_in_force,
)
from baliza.pricing.gas.indices import index_factor
from baliza.pricing.gas.terms import ContractTerms, by_network, index_through, next_reset, window_of
from baliza.pricing.model.calculator import Context, Result, Shape
from baliza.pricing.model.figures import CARRIED, CONFIDENTIAL, ESTIMATE, PARTIAL, Figure, averaged, derived
from baliza.pricing.model.missing import Missing
from baliza.records.gas import Contract
from baliza.records.line import line_of

MEAN_OF = Reason("figure-window-mean", "mean {series}")
_WINDOW_MEAN = CountedReason(
    "formula-window-mean", "mean of {count} value from {days}", "mean of {count} values from {days}"
)
_WITH_DAYS_HELD = CountedReason(
    "formula-days-held", "{mean}, and {count} more day held at {value}", "{mean}, and {count} more days held at {value}"
)
_NOT_BEGUN = message("formula-window-not-begun", "the latest value, since the window has not begun")
_WINDOW_PASSED = CountedReason(
    "formula-window-passed",
    "{passed} of the window's {count} publishing day",
    "{passed} of the window's {count} publishing days",
)


def _observed(context: Context, name: str, day: date) -> Figure | None:
    """Returns the input's value of exactly that day, or None. A carried value does not count."""
    try:
        figure = context.inputs.on(name, day)
    except Missing:
        return None
    return figure if figure.day == day else None


def _mean_over(context: Context, name: str, window: Span, seen_to: date) -> Figure:
    """Works out `window_mean`, from the values up to `seen_to`."""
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
        formula = _WITH_DAYS_HELD(mean=formula, count=to_come, value=latest.value) if seen else _NOT_BEGUN
        seen.append(latest)
    figure = derived(
        MEAN_OF(series=series_name(name)),
        total / count,
        unit=seen[0].unit,
        day=seen_to,
        formula=formula,
        terms=seen,
        flags=0 if whole else PARTIAL,
    )
    figure.flags &= ~CARRIED
    return figure


def window_mean(context: Context, name: str, window: Span, day: date) -> Figure:
    """Averages a benchmark over a window's weekdays, as seen on a day. Its latest value stands in for later days."""
    seen_to = min(day, window.last)

    def mean_or_gap() -> Figure | Missing:
        try:
            return _mean_over(context, name, window, seen_to)
        except Missing as missing:
            return missing.again()

    found = context.kept((name, window, seen_to), mean_or_gap)
    if isinstance(found, Missing):
        raise found.again()
    return found


def billed_inputs(context: Context, contract: Contract, billed_on: date, day: date) -> ContractInputs:
    """Returns the inputs of the price that a contract is billed at on `billed_on`, as they are seen on `day`."""
    window = window_of(context.catalog, contract, billed_on)
    through = index_through(context.catalog, billed_on)
    return ContractInputs(
        benchmark=lambda name: window_mean(context, name, window, day),
        index_factor=lambda index, base: index_factor(context, index, base=base, through=through, day=day),
    )


def _by_series(contracts: list[Contract]) -> Iterator[tuple[str, list[Contract]]]:
    """Yields the end of each series' name, with its contracts: those of a network, all of them, or one alone."""
    yield from by_network(contracts)
    for contract in contracts:
        yield f"contract.{contract.contract}", [contract]


_Prices = dict[tuple[str, date], GasPrice]  # by contract and the day billed


class Billed(ByNetwork):
    fields = GasPrice._fields
    method = message("method-billed", "contract formulas at the benchmarks' means over each contract's window")

    def compute(self, context: Context, day: date, result: Result) -> None:
        prices: _Prices = {}
        for suffix, members in _by_series(context.shared(ContractTerms).in_force(day)):
            series = f"{self.name}.{suffix}"
            try:
                for field, figure in _means(context, series, members, prices, billed_on=day, day=day).items():
                    result.add(line_of(series, "", field, self.unit), figure, self.places, "quarterly-reset")
            except Missing as missing:
                result.lacks(series, missing)


def _means(
    context: Context, series: str, members: list[Contract], prices: _Prices, *, billed_on: date, day: date
) -> dict[str, Figure]:
    """Returns a series' mean for each field. `prices` keeps each contract's price for the day's other series."""
    for row in members:
        if (row.contract, billed_on) not in prices:
            inputs = billed_inputs(context, row, billed_on, day)
            prices[row.contract, billed_on] = contract_price(context, row, inputs, day)
    priced = [(row, prices[row.contract, billed_on]) for row in members]
    return {
        "value": contract_mean(context, series, day, [(row, price.value) for row, price in priced]),
        "molecule": contract_mean(context, series, day, [(row, price.molecule) for row, price in priced]),
    }


class NextReset(ByNetwork):
    """The billed price of the first month in which one of a series' contracts resets. The others keep their price."""

    fields = GasPrice._fields
    method = message(
        "method-next-reset",
        "the coming reset from the part of its window already seen, holding the latest values for the rest",
    )

    def __init__(self, name: str, entry: Computed, catalog: Catalog) -> None:
        super().__init__(name, entry, catalog)
        self.shapes += (Shape("window-fixed", "pct"),)

    def periods(self, day: date) -> tuple[str, ...]:
        return (month_name(next_reset(self.catalog, None, day)),)

    def _coming(self, context: Context, day: date) -> dict[str, tuple[date, list[Contract]]]:
        """Returns each series' next reset, with the contracts that will be in force then."""
        terms = context.shared(ContractTerms)
        coming: dict[str, tuple[date, list[Contract]]] = {}
        for reset in sorted({next_reset(self.catalog, row, day) for row in terms.rows}):
            in_force = terms.in_force(reset)
            resetting = {row.contract for row in in_force if next_reset(self.catalog, row, day) == reset}
            for suffix, members in _by_series(in_force):
                if any(row.contract in resetting for row in members):
                    coming.setdefault(f"{self.name}.{suffix}", (reset, members))
        return coming

    def _share_fixed(self, context: Context, window: Span, day: date) -> Figure:
        days = context.kept((self.name, window), lambda: self.schedule.days(*window))
        passed = bisect_right(days, day)
        formula = _WINDOW_PASSED(passed=passed, count=len(days))
        return Figure(self.name, HUNDRED * Decimal(passed) / len(days), unit="pct", day=day, formula=formula)

    def _window_fixed(self, context: Context, members: list[Contract], reset: date, day: date) -> Figure:
        """Returns the share of the window that has passed, or its mean where the contracts' windows differ."""
        windows = [window_of(self.catalog, row, reset) for row in members]
        if len(set(windows)) == 1:
            return self._share_fixed(context, windows[0], day)
        return averaged(self.name, day, [self._share_fixed(context, window, day) for window in windows])

    def compute(self, context: Context, day: date, result: Result) -> None:
        coming = self._coming(context, day)
        for series in self.members():
            if series not in coming:
                result.lacks(series, none_in_force())
        prices: _Prices = {}
        for series, (reset, members) in coming.items():
            try:
                means = _means(context, series, members, prices, billed_on=reset, day=day)
            except Missing as missing:
                result.lacks(series, missing)
                continue
            period = month_name(reset)
            for field, figure in means.items():
                figure.flags |= ESTIMATE
                result.add(line_of(series, period, field, self.unit), figure, self.places, "estimate")
            fixed = self._window_fixed(context, members, reset, day)
            fixed.flags = ESTIMATE | (means["value"].flags & CONFIDENTIAL)
            places = self.catalog.decimals_of("pct")
            result.add(line_of(series, period, "window-fixed", "pct"), fixed, places, "estimate")
