"""A series' prices beside their public references, for Review and the series chart."""

from collections import defaultdict
from datetime import date, timedelta
from decimal import Decimal
from functools import partial
from typing import NamedTuple

from baliza.catalog.entries.witnesses import Witness
from baliza.exact import rounded
from baliza.messages import Text
from baliza.pricing.assessment.freight import RoadFreight
from baliza.pricing.model.headline import headline
from baliza.pricing.references.series import credit_text, is_restricted
from baliza.pricing.witnesses.compare import (
    Comparer,
    WitnessComparison,
    gap_between,
    period_compared,
    witnesses_of,
)
from baliza.pricing.witnesses.prices import FLOOR_RULE, floor_under
from baliza.store import prices
from baliza.store.prices import Selection
from baliza.workspace import Workspace, pricing

_Levels = dict[date, dict[str, Decimal | None]]  # by day, then by period


class Witnessed(NamedTuple):
    """One reference, and how a series compares with it on each day that has both."""

    reference: str
    credit: Text
    unit: str  # the price's
    is_floor: bool  # a price strays from a floor by being under it
    comparisons: list[WitnessComparison]


def _published(workspace: Workspace, series: str, unit: str, first: date, last: date) -> _Levels:
    values: dict[tuple[date, str], dict[str, Decimal]] = defaultdict(dict)
    for row in prices.latest(workspace.database, Selection(series, first=first, last=last, unit=unit)):
        if row.value is not None:
            values[row.date, row.period][row.field] = row.value
    levels: _Levels = defaultdict(dict)
    for (day, period), fields in values.items():
        levels[day][period] = headline(fields)
    return levels


def _with_pending(workspace: Workspace, series: str, published: _Levels) -> _Levels:
    levels = {day: dict(by_period) for day, by_period in published.items()}
    for state in prices.pending(workspace.database):
        if state.series == series:
            levels.setdefault(state.day, {})[state.period] = headline(state.values)
    return levels


def _level(workspace: Workspace, witness: Witness, levels: _Levels, day: date) -> Decimal | None:
    by_period = levels.get(day, {})
    period = period_compared(workspace.catalog, witness, day)
    return next(iter(by_period.values()), None) if period is None else by_period.get(period)


def _for_showing(comparison: WitnessComparison, places: int) -> WitnessComparison:
    return comparison._replace(
        price=rounded(comparison.price, places),
        value=rounded(comparison.value, places),
        gap=rounded(comparison.gap, 1),
        usual=None if comparison.usual is None else rounded(comparison.usual, 1),
    )


def _floors(workspace: Workspace, series: str, levels: _Levels, days: list[date]) -> list[WitnessComparison]:
    report = workspace.plan.lead_calculator(series).report
    evaluation = workspace.evaluation(workspace.scope(report, days[0], days[-1]), what_if={})
    found = []
    for day in days:
        rate = levels[day].get("")
        floor = floor_under(evaluation, series, day)
        if rate is not None and floor and workspace.catalog.applies(FLOOR_RULE, day):
            gap = gap_between(rate, floor)
            found.append(WitnessComparison(day, rate, value=floor, dated=day, gap=gap, usual=None, strays=gap < 0))
    return found


def witnesses(
    workspace: Workspace, series: str, first: date, last: date, *, for_editor: bool, period: str | None = None
) -> list[Witnessed]:
    """Compares a series with each of its references. `for_editor` adds pending prices and restricted references."""
    catalog = workspace.catalog
    plan = workspace.plan
    calculator = plan.lead_calculator(series)
    is_freight = isinstance(calculator, RoadFreight)
    paired = [each for each in witnesses_of(catalog, series) if for_editor or not is_restricted(plan, each.reference)]
    since = first - timedelta(weeks=int(catalog.number("witness.weeks", last)) + 1)
    since -= timedelta(days=max((each.age_days for each in paired), default=0))
    comparer = plan.class_for(Comparer)(catalog, workspace.snapshot(since, last))
    paired = [each for each in paired if each in comparer.loaded]
    if not (paired or is_freight):
        return []
    unit = calculator.shapes[0].unit
    published = _published(workspace, series, unit, since, last)
    levels = _with_pending(workspace, series, published) if for_editor and calculator.assessed else published
    days = sorted(day for day in levels if first <= day <= last)
    by_reference: dict[str, list[WitnessComparison]] = defaultdict(list)
    with pricing():
        for witness in paired:
            price_on = partial(_level, workspace, witness, published)
            for day in days:
                price = _level(workspace, witness, levels, day)
                if price is None or (period and period_compared(catalog, witness, day) not in (None, period)):
                    continue
                if comparison := comparer.compare(witness, series, price, unit=unit, day=day, price_on=price_on):
                    by_reference[witness.reference].append(comparison)
        if is_freight and days and (floors := _floors(workspace, series, levels, days)):
            _, _, route = series.removeprefix(f"{calculator.name}.").partition(".")
            by_reference[f"reference.antt.floor.{route}"] = floors
    return [
        Witnessed(
            reference=reference,
            credit=credit_text(plan, reference),
            unit=unit,
            is_floor=is_freight,
            comparisons=[_for_showing(each, catalog.decimals_of(unit)) for each in comparisons],
        )
        for reference, comparisons in by_reference.items()
    ]
