"""Says on which days an old rule applies."""

from datetime import date

from baliza.catalog.model import Catalog


def is_off(catalog: Catalog, rule: str, day: date) -> bool:
    """Whether today's form of a rule is off: the catalog is older than the rule, or an override switched it off."""
    return rule in catalog.old_rules and not catalog.applies(rule, day)
