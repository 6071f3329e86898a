"""Decides which series only editors may see. A single price is kept from viewers by its flag `confidential`."""

from functools import lru_cache

from baliza.pricing.model.calculator import Calculator
from baliza.pricing.plan import Plan
from baliza.pricing.references.series import is_restricted


def is_for_editors(plan: Plan, series: str) -> bool:
    if is_restricted(plan, series) or _is_of_one_contract(plan, series):
        return True
    return not _built_on_one_contract(plan).isdisjoint(plan.calculators_of(series))


def _is_of_one_contract(plan: Plan, series: str) -> bool:
    """Tells whether a series is one gas contract's. Its name and values would give the contract away."""
    return any(
        "contracts" in calculator.inputs and series.startswith(f"{calculator.name}.contract.")
        for calculator in plan.calculators_of(series)
    )


@lru_cache(maxsize=16)
def _built_on_one_contract(plan: Plan) -> frozenset[Calculator]:
    named = {name for calculator in plan.calculators for name in calculator.inputs}
    return frozenset(plan.built_on({name for name in named if _is_of_one_contract(plan, name)}))
