"""Which series only editors may see."""

from baliza.pricing.plan import Plan


def is_for_editors(plan: Plan, series: str) -> bool:
    """The price of one gas contract: its series bears the contract's name, and its values give away the terms."""
    return any(
        "contracts" in calculator.inputs and series.startswith(f"{calculator.name}.contract.")
        for calculator in plan.calculators_of(series)
    )
