"""Compares an evaluation's prices with their witnesses: public references, and ANTT's floor for freight."""

from collections import defaultdict
from collections.abc import Mapping
from datetime import date
from decimal import Decimal

from baliza.catalog.entries.witnesses import Witness
from baliza.exact import rounded
from baliza.pricing.assessment.assessor import AssessorContext
from baliza.pricing.model.calculator import Calculator, Context
from baliza.pricing.model.figures import WITHHELD
from baliza.pricing.model.headline import headline
from baliza.pricing.model.missing import Missing
from baliza.pricing.model.snapshot import Assessed
from baliza.pricing.references.floor import floor_over
from baliza.pricing.roads import road_network
from baliza.pricing.witnesses.compare import Comparer, WitnessComparison, period_compared, witnesses_of

FLOOR_RULE = "note-freight-floor"
_Headlines = Mapping[str, Mapping[str, Decimal | None]]  # by series, then by period


def floor_under(context: Context, series: str, day: date) -> Decimal | None:
    """Returns the rounded floor of `freight.road.GROUP.ORIGIN.DESTINATION`, or None if it has none that day."""
    _, _, route = series.split(".", 2)
    road = road_network(context, day).roads.get(route)
    if road is None or route.count(".") != 2:
        return None
    try:
        floor = floor_over(context, road.distance, day)
    except Missing:
        return None
    return rounded(floor.value, context.catalog.decimals_of(floor.unit))


def comparer_of(context: AssessorContext) -> Comparer:
    return context.kept(Comparer, lambda: context.class_for(Comparer)(context.catalog, context.snapshot))


def standing_levels(context: AssessorContext, calculator: Calculator, day: date) -> _Headlines:
    """Returns the headline of each price that stands on a day, in the calculator's first unit."""

    def make() -> _Headlines:
        if not calculator.schedule.is_due(day):
            return {}
        unit = calculator.shapes[0].unit
        # A formula has a calculator for each field.
        peers = [calculator] if calculator.family or calculator.assessed else _fields_of(context, calculator)
        values: dict[tuple[str, str], dict[str, Decimal]] = defaultdict(dict)
        for peer in peers:
            for line, figure in context.standing_prices(peer, day).items():
                if line.unit == unit and not figure.flags & WITHHELD:
                    values[line.series, line.period][line.field] = figure.value
        levels: dict[str, dict[str, Decimal | None]] = defaultdict(dict)
        for (series, period), fields in values.items():
            levels[series][period] = headline(fields)
        return levels

    return context.kept((standing_levels, calculator, day), make)


def _fields_of(context: AssessorContext, lead: Calculator) -> list[Calculator]:
    unit = lead.shapes[0].unit
    owners = (context.owner(lead.name, field, unit) for field in ("value", "low", "high"))
    return [owner for owner in dict.fromkeys(owners) if owner]


def standing_level(
    context: AssessorContext, calculator: Calculator, witness: Witness, series: str, day: date
) -> Decimal | None:
    """Returns the series' headline for the period that the witness compares."""
    by_period = standing_levels(context, calculator, day).get(series, {})
    period = period_compared(context.catalog, witness, day)
    if period is None:
        return next(iter(by_period.values()), None)
    return by_period.get(period)


def straying(
    context: AssessorContext, calculator: Calculator, witness: Witness, *, series: str, price: Decimal, day: date
) -> WitnessComparison | None:
    """Returns the price's comparison with a witness, if it strays."""
    comparison = comparer_of(context).compare(
        witness,
        series,
        price,
        unit=calculator.shapes[0].unit,
        day=day,
        price_on=lambda earlier: standing_level(context, calculator, witness, series, earlier),
    )
    return comparison if comparison and comparison.strays else None


def references_strayed_from(context: AssessorContext, calculator: Calculator, state: Assessed) -> list[str]:
    """Names the references from which an unpublished assessment strays. One that lags only warns."""
    if not comparer_of(context).loaded:
        return []
    references = []
    for witness in witnesses_of(context.catalog, state.series):
        price = headline(state.values)
        if price is None or period_compared(context.catalog, witness, state.day) not in (None, state.period):
            continue
        stray = straying(context, calculator, witness, series=state.series, price=price, day=state.day)
        if stray and not stray.lags:
            references.append(witness.reference)
    return references
