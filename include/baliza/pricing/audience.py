"""Decides which series only editors may see."""

from baliza.pricing.plan import Plan
from baliza.pricing.references.series import is_restricted


def is_for_editors(plan: Plan, series: str) -> bool:
    return is_restricted(plan, series) or _is_of_one_contract(plan, series)


def _is_of_one_contract(plan: Plan, series: str) -> bool:
    """Tells whether a series is one gas contract's. Its name and values would give the contract away."""
    return any(
        "contracts" in calculator.inputs and series.startswith(f"{calculator.name}.contract.")
        for calculator in plan.calculators_of(series)
    )
