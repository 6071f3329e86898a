"""Whose figures a series shows, and whether their licence lets every reader see them."""

from functools import lru_cache

from baliza.pricing.formulas.operands import Directory
from baliza.pricing.model.calculator import Calculator
from baliza.pricing.references.series import OnReferences


def credit_of(plan: Directory, series: str) -> str:
    """The credit to show with a series. Empty if it rests on no reference."""
    found = [each for own in plan.calculators_of(series) for each in _references_under(own)]
    return "; ".join(dict.fromkeys(each.credit for each in found))


def is_restricted(plan: Directory, series: str) -> bool:
    """Whether the series is, or is built on, a reference that only editors may see."""
    calculators = plan.calculators_of(series)
    if not calculators:
        return series.startswith("reference.")  # its entry is gone, and with it any leave to show it
    terms = plan.catalog.data.reference_sources
    return any(terms[each.source].editors_only for own in calculators for each in _references_under(own))


@lru_cache(maxsize=4096)
def _references_under(calculator: Calculator) -> list[OnReferences]:
    """Itself if it is one, or else those that its formulas lead to."""
    found = []
    seen = {calculator}
    waiting = [calculator]
    while waiting:
        each = waiting.pop()
        if isinstance(each, OnReferences):
            found.append(each)
        else:
            further = (each.needs | each.looks_back_on) - seen
            seen |= further
            waiting += further
    return sorted(found, key=lambda each: each.name)
