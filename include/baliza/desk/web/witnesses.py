"""A price's witnesses, as Review, a market's page and the series chart show them."""

from typing import NamedTuple

from baliza.messages import Text
from baliza.pricing.model.snapshot import Assessed
from baliza.pricing.witnesses.compare import WitnessComparison
from baliza.publish.curves import Curve, Point
from baliza.publish.language import Language
from baliza.queries.witnesses import witnesses
from baliza.workspace import Workspace


class ShownWitness(NamedTuple):
    """One witness on the day of an assessment, converted to the price's unit and tax basis."""

    title: str
    credit: Text
    is_floor: bool
    comparison: WitnessComparison


def shown_witnesses(workspace: Workspace, state: Assessed, language: Language) -> list[ShownWitness]:
    """Lists an assessment's witnesses. Some are restricted, so show the list only to editors."""
    found = witnesses(workspace, state.series, state.day, state.day, for_editor=True, period=state.period)
    return [
        ShownWitness(
            title=language.series_title(each.reference),
            credit=each.credit,
            is_floor=each.is_floor,
            comparison=comparison,
        )
        for each in found
        for comparison in each.comparisons
    ]


def witness_curves(
    workspace: Workspace, curve: Curve, language: Language, *, for_editor: bool, period: str | None
) -> list[Curve]:
    """Makes a curve of each witness over the days of a series' curve, with its credit in its title."""
    if not curve.points:
        return []
    first, last = curve.points[0].day, curve.points[-1].day
    curves = []
    for each in witnesses(workspace, curve.series, first, last, for_editor=for_editor, period=period):
        if each.unit == curve.unit:
            title = language.say(
                "{reference} ({credit}), on this price's basis",
                reference=language.series_title(each.reference),
                credit=each.credit,
            )
            points = [Point(day=one.day, value=one.value, low=None, high=None) for one in each.comparisons]
            curves.append(Curve(series=each.reference, title=title, unit=each.unit, points=points))
    return curves
