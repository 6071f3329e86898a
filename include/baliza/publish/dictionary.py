"""The series dictionary, from the catalog and the store."""

from collections.abc import Iterable
from fnmatch import fnmatchcase
from typing import NamedTuple

from baliza.pricing.plan import Plan
from baliza.pricing.references.series import credit_of


class SeriesInfo(NamedTuple):
    series: str
    title: str
    report: str
    schedule: str
    unit: str
    fields: str
    inputs: str
    method: str
    credit: str = ""  # for a series that shows another publisher's figures


def describe(plan: Plan, series: str) -> SeriesInfo | None:
    calculators = plan.calculators_of(series)
    if not calculators:
        return None
    first = calculators[0]
    shapes = [shape for each in calculators for shape in each.shapes_of(series)]
    inputs = {name for each in calculators for name in each.inputs}
    if first.assessed:
        inputs.discard(series)
    return SeriesInfo(
        series=series,
        title=first.title_of(series),
        report=first.report,
        schedule=first.schedule.name,
        unit=" ".join(dict.fromkeys(shape.unit for shape in shapes)),
        fields=" ".join(dict.fromkeys(shape.field for shape in shapes)),
        inputs=" ".join(sorted(inputs)),
        method="; ".join(dict.fromkeys(each.method for each in calculators)),
        credit=credit_of(plan, series),
    )


def dictionary(plan: Plan, stored: Iterable[str] = (), pattern: str = "*") -> list[SeriesInfo]:
    """Describes each series that matches the pattern. `stored` adds those that only data names, such as contracts."""
    names = sorted(name for name in {*plan.series_names, *stored} if fnmatchcase(name, pattern))
    return [info for name in names if (info := describe(plan, name))]
