"""ANTT's floor as the witness of an assessed freight rate."""

from datetime import date
from decimal import Decimal

from baliza.exact import rounded
from baliza.pricing.assessment.evidence.roads import road_network
from baliza.pricing.model.calculator import Context
from baliza.pricing.model.figures import Missing
from baliza.pricing.references.floor import floor_over

FLOOR_RULE = "note-freight-floor"


def floor_under(context: Context, series: str, day: date) -> Decimal | None:
    """The floor of `freight.road.GROUP.ORIGIN.DESTINATION`, as it is published. None if it has none that day."""
    _, _, route = series.split(".", 2)
    road = road_network(context, day).roads.get(route)
    if road is None or route.count(".") != 2:
        return None
    try:
        floor = floor_over(context, road.distance, day)
    except Missing:
        return None
    return rounded(floor.value, context.catalog.decimals_of(floor.unit))
