"""Warns of prices and quotes that stray from a witness but are not held, and of freight rates under the legal floor.

No warning gives a reference's figure or a gap, since only editors may see some references.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import date
from decimal import Decimal
from functools import partial
from typing import NamedTuple

from baliza.calendars.days import days_between, span_text
from baliza.catalog.entries.witnesses import Witness
from baliza.messages import Reason, Text, listed, series_name
from baliza.pricing.assessment.freight import RoadFreight
from baliza.pricing.evaluation import Evaluation
from baliza.pricing.model.calculator import Calculator
from baliza.pricing.references.known import entry_of
from baliza.pricing.witnesses.compare import period_compared, witnesses_of
from baliza.pricing.witnesses.prices import (
    FLOOR_RULE,
    comparer_of,
    floor_under,
    standing_level,
    standing_levels,
    straying,
)
from baliza.records.benchmarks import Quote
from baliza.records.fact import topic_of

_MOST_NAMED = 4
_UNKNOWN_REFERENCE = Reason(
    "witness-reference-unknown", "A witness names {reference}, which the catalog lacks, so it checks nothing."
)
_STRAYING = Reason(
    "prices-stray-from-reference",
    "These stray from their public reference, {reference}, on {days}: {series}. Check their inputs.",
)
_UNDER_FLOOR = Reason("rates-under-floor", "These rates are under ANTT's floor on {day}: {series}.")


class _Stray(NamedTuple):
    reference: str
    series: str
    day: date


def _named(series: list[str]) -> Text:
    return listed(map(series_name, series), _MOST_NAMED)


def _key_of(series: list[str]) -> str:
    """Returns the part of a warning's key that says which series it is about: the first few, and how many more."""
    first = ", ".join(series[:_MOST_NAMED])
    return first if len(series) <= _MOST_NAMED else f"{first} +{len(series) - _MOST_NAMED}"


def _warn_of_unknown_references(evaluation: Evaluation) -> None:
    for witness in evaluation.catalog.data.witnesses.values():
        name = witness.reference
        if entry_of(evaluation.catalog, name) is None:
            evaluation.warn(f"{name}|unknown", _UNKNOWN_REFERENCE(reference=name))


def _straying_prices(evaluation: Evaluation, calculator: Calculator, witnesses: frozenset[Witness]) -> Iterator[_Stray]:
    catalog = evaluation.catalog
    own = witnesses.intersection(each for series in calculator.members() for each in witnesses_of(catalog, series))
    if not own:
        return
    unit = calculator.shapes[0].unit
    is_held_instead = calculator.assessed and evaluation.scope.sign_off != "none"
    for day in calculator.schedule.days(*evaluation.scope.span):
        usable = set()
        for witness in own:
            reference = comparer_of(evaluation).reference(witness, unit, day)
            if reference and (reference.lags or not is_held_instead):
                usable.add(witness)
        if not usable:
            continue
        for series in standing_levels(evaluation, calculator, day):
            for witness in usable.intersection(witnesses_of(catalog, series)):
                price = standing_level(evaluation, calculator, witness, series, day)
                if price is not None and straying(evaluation, calculator, witness, series=series, price=price, day=day):
                    yield _Stray(witness.reference, series, day)


def _quote(evaluation: Evaluation, witness: Witness, name: str, day: date) -> Decimal | None:
    """Returns the desk's own quote of exactly that day, or None."""
    topic = topic_of(name, period_compared(evaluation.catalog, witness, day) or "")
    quotes = evaluation.snapshot.latest(Quote, topic, day)
    return quotes[0].value if quotes and quotes[0].day == day else None


def _straying_quotes(evaluation: Evaluation, name: str, witness: Witness) -> Iterator[_Stray]:
    unit = evaluation.catalog.data.inputs[name].unit
    quote_on = partial(_quote, evaluation, witness, name)
    for day in days_between(*evaluation.scope.span):
        quote = quote_on(day)
        if quote is None:
            continue
        comparison = comparer_of(evaluation).compare(witness, name, quote, unit=unit, day=day, price_on=quote_on)
        if comparison and comparison.strays:
            yield _Stray(witness.reference, name, day)


def _strays(evaluation: Evaluation, calculators: Sequence[Calculator]) -> Iterator[_Stray]:
    data = evaluation.catalog.data
    witnesses = comparer_of(evaluation).loaded
    quotes = {name for name, entry in data.inputs.items() if entry.feed == "quotes" and name not in data.markets}
    for calculator in calculators:
        members = calculator.members()
        is_lead = bool(members) and calculator is evaluation.plan.lead_calculator(members[0])
        if is_lead and calculator.name not in quotes:
            yield from _straying_prices(evaluation, calculator, witnesses)
    for name in quotes.intersection(name for calculator in calculators for name in calculator.inputs):
        for witness in witnesses.intersection(witnesses_of(evaluation.catalog, name)):
            yield from _straying_quotes(evaluation, name, witness)


def _warn_of_strays(evaluation: Evaluation, calculators: Sequence[Calculator]) -> None:
    by_reference = defaultdict(list)
    for stray in _strays(evaluation, calculators):
        by_reference[stray.reference].append(stray)
    for reference, found in sorted(by_reference.items()):
        names = sorted({stray.series for stray in found})
        last = max(stray.day for stray in found)
        days = span_text(min(stray.day for stray in found), last)
        # One alert a week is enough for a gap that lasts.
        evaluation.warn(
            f"{reference}|{_key_of(names)}|{last:%G-%V}",
            _STRAYING(reference=series_name(reference), days=days, series=_named(names)),
        )


def _note_rates_under_floor(evaluation: Evaluation) -> None:
    for calculator, day, result in evaluation.evaluated:
        if not (isinstance(calculator, RoadFreight) and evaluation.catalog.applies(FLOOR_RULE, day)):
            continue
        under = []
        for state in result.assessed:
            # Nobody paid a rate that was worked out from the distance, so it cannot break the floor.
            if state.methods.get("low") in (None, "distance"):
                continue
            floor = floor_under(evaluation, state.series, day)
            if floor and state.values["vwa"] < floor:
                under.append(state.series)
        if under:
            under.sort()
            evaluation.warn(f"reference.antt.floor|{day}|{_key_of(under)}", _UNDER_FLOOR(day=day, series=_named(under)))


def warn_of_witnesses(evaluation: Evaluation, calculators: Sequence[Calculator]) -> None:
    """Adds the warnings for the run's own calculators. Call it after all their days are worked out."""
    _warn_of_unknown_references(evaluation)
    if comparer_of(evaluation).loaded:
        _warn_of_strays(evaluation, calculators)
    _note_rates_under_floor(evaluation)
