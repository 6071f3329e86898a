"""Earlier methodologies' rules, for replaying their runs and for overrides that set a retired switch.

Each class here extends one of today's, and keeps the old behaviour on the days when its rule is off.
The plan asks `replacements_for`. No other code knows of these classes.
"""

from typing import Any

from baliza.catalog.model import Catalog
from baliza.pricing.legacy import assessment, calculated, holds


def replacements_for(catalog: Catalog) -> dict[Any, Any]:
    """Maps today's classes to those that also know the old rules. The map is empty for a catalog that has none."""
    return assessment.REPLACEMENTS | calculated.REPLACEMENTS | holds.REPLACEMENTS if catalog.old_rules else {}
