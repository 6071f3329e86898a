"""The series dictionary, from the catalog and the store."""

from collections.abc import Iterable
from fnmatch import fnmatchcase
from typing import NamedTuple

from baliza.messages import Text, joined
from baliza.pricing.plan import Plan
from baliza.pricing.references.series import credit_of


class SeriesInfo(NamedTuple):
    """A row of the dictionary. Programs read it, so it is in English."""

    series: str
    title: str
    report: str
    schedule: str
    unit: str
    fields: str
    inputs: str
    method: str
    credit: str = ""  # for a series that shows another publisher's figures


def method_of(plan: Plan, series: str) -> Text:
    return joined(dict.fromkeys(each.method for each in plan.calculators_of(series)), "; ")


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
        title=str(plan.title_of(series)),
        report=first.report,
        schedule=first.schedule.name,
        unit=" ".join(dict.fromkeys(shape.unit for shape in shapes)),
        fields=" ".join(dict.fromkeys(shape.field for shape in shapes)),
        inputs=" ".join(sorted(inputs)),
        method=str(method_of(plan, series)),
        credit=credit_of(plan, series),
    )


def known_series(plan: Plan, stored: Iterable[str]) -> list[str]:
    """Names every series of a desk: the catalog's, and those of `stored` that only data names, such as contracts."""
    return sorted(name for name in {*plan.series_names, *stored} if plan.calculators_of(name))


def dictionary(plan: Plan, stored: Iterable[str] = (), pattern: str = "*") -> list[SeriesInfo]:
    """Describes each of the known series that matches the pattern."""
    names = [name for name in known_series(plan, stored) if fnmatchcase(name, pattern)]
    return [info for name in names if (info := describe(plan, name))]
