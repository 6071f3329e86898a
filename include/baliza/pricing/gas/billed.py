"""Billed gas prices with quarterly resets, and the estimate of the next reset."""

from __future__ import annotations

from datetime import date
from decimal import Decimal
from functools import partial
from itertools import pairwise
from typing import TYPE_CHECKING

from baliza.calendars.days import DAY, add_months, days_between, month_end, month_name, span_text
from baliza.catalog.entries import Computed
from baliza.catalog.model import Catalog
from baliza.exact import HUNDRED, ZERO
from baliza.pricing.calculator import Result, Shape
from baliza.pricing.figures import CARRIED, ESTIMATE, PARTIAL, Figure, Missing, derived
from baliza.pricing.gas.contracts import (
    FX,
    ByNetwork,
    Terms,
    by_network,
    contract_mean,
    contracts_in_force,
    molecule,
    with_indexed_part,
)
from baliza.records.gas import Contract

if TYPE_CHECKING:
    from baliza.pricing.evaluation import Evaluation


def last_reset(catalog: Catalog, day: date) -> date:
    return add_months(day, -((day.month - int(catalog.number("gas.reset.first-month", day))) % 3))


def window_of(catalog: Catalog, reset: date) -> tuple[date, date]:
    start, end = (int(catalog.number(f"gas.reset.window-{edge}", reset)) for edge in ("from", "to"))
    return add_months(reset, -start), month_end(add_months(reset, -end))


def _index_through(catalog: Catalog, reset: date) -> date:
    year = reset.year - (reset.month < catalog.number("gas.reset.index-month", reset))
    return date(year, int(catalog.number("gas.reset.index-through", reset)), 1)


def _observed(evaluation: Evaluation, name: str, day: date) -> Figure | None:
    try:
        figure = evaluation.inputs.on(name, day)
    except Missing:
        return None
    return figure if figure.day == day else None


def _window_mean(evaluation: Evaluation, name: str, first: date, last: date, seen_to: date) -> Figure:
    """The mean of a benchmark's values in a window, with its latest value held for the days after `seen_to`."""
    calendar = evaluation.catalog.calendars["brazil"]
    found = [
        evaluation.kept((name, "observed", day), partial(_observed, evaluation, name, day))
        for day in days_between(first, seen_to)
    ]
    seen = [figure for figure in found if figure]
    edges = [first - DAY, *(figure.day for figure in seen), seen_to + DAY]
    gap, after = max(((end - start).days - 1, start) for start, end in pairwise(edges))
    if gap > evaluation.catalog.number("age-limit.daily", seen_to):
        raise Missing(name, f"the averaging window from {first} has no value for {gap} days after {after}")
    if name == FX:
        whole = len(seen) >= sum(map(calendar.is_open, days_between(first, seen_to)))
    else:
        whole = gap <= evaluation.catalog.number("gas.reset.gap-days", seen_to)
    total, count = sum((figure.value for figure in seen), ZERO), len(seen)
    formula = f"mean of {count} values from {span_text(first, seen_to)}"
    to_come = sum(
        calendar.is_open(day) if name == FX else day.weekday() < 5
        for day in days_between(max(first, seen_to + DAY), last)
    )
    if to_come:
        latest = evaluation.inputs.on(name, seen_to)
        total, count = total + latest.value * to_come, count + to_come
        formula += f", and {to_come} more days held at {latest.value}"
        seen.append(latest)
    figure = derived(f"mean {name}", total / count, seen[0].unit, seen_to, formula, *seen, flags=PARTIAL * (not whole))
    figure.flags &= ~CARRIED
    return figure


class Billed(ByNetwork):
    fields = ("value", "molecule")
    method = "contract formulas at the benchmarks' means over months m-4 to m-2, reset each quarter"
    flags = 0

    def compute(self, evaluation: Evaluation, day: date, result: Result) -> None:
        self._price(evaluation, day, last_reset(self.catalog, day), contracts_in_force(evaluation, day), "", result)

    def _price(
        self, evaluation: Evaluation, day: date, reset: date, contracts: list[Contract], period: str, result: Result
    ) -> None:
        first, last = window_of(self.catalog, reset)
        seen_to = min(day, last)

        def mean_or_gap(name: str) -> Figure | Missing:
            try:
                return _window_mean(evaluation, name, first, last, seen_to)
            except Missing as missing:
                return missing.again()

        def benchmark(name: str) -> Figure:
            found = evaluation.kept((name, reset, seen_to), lambda: mean_or_gap(name))
            if isinstance(found, Missing):
                raise found.again()
            return found

        terms = Terms(benchmark, _index_through(self.catalog, reset))
        parts: dict[str, dict[str, Figure]] = {}
        groups = [(f"contract.{contract.contract}", [contract]) for contract in contracts]
        for suffix, members in (*by_network(contracts), *groups):
            series = f"{self.name}.{suffix}"
            try:
                for contract in members:
                    if contract.contract not in parts:
                        base = molecule(evaluation, contract, terms, day)
                        whole = with_indexed_part(evaluation, contract, base, terms, day)
                        parts[contract.contract] = {"value": whole, "molecule": base}
                for field in self.fields:
                    figure = contract_mean(
                        evaluation, series, day, [(row, parts[row.contract][field]) for row in members]
                    )
                    figure.flags |= self.flags
                    method = "estimate" if self.flags else "quarterly-reset"
                    result.add((series, period, field, self.unit), figure, self.places, method)
            except Missing as missing:
                result.lacks(series, missing)


class NextReset(Billed):
    method = "the coming reset from the part of its window already seen, holding the latest values for the rest"
    flags = ESTIMATE

    def __init__(self, name: str, entry: Computed, catalog: Catalog) -> None:
        super().__init__(name, entry, catalog)
        self.shapes += (Shape("window-fixed", "pct"),)

    def compute(self, evaluation: Evaluation, day: date, result: Result) -> None:
        reset = add_months(last_reset(self.catalog, day), 3)
        period = month_name(reset)
        self._price(evaluation, day, reset, contracts_in_force(evaluation, reset), period, result)
        window = evaluation.kept((reset, "days"), lambda: self.schedule.days(*window_of(self.catalog, reset)))
        passed = sum(each <= day for each in window)
        formula = f"{passed} of the window's {len(window)} publishing days"
        share = Figure(self.name, HUNDRED * Decimal(passed) / len(window), "pct", day, ESTIMATE, formula)
        for series in {line[0]: None for line in result.prices}:
            result.add((series, period, "window-fixed", "pct"), share, self.catalog.decimals_of("pct"), "estimate")
