"""Gives each free slot to the day's work first, then to runs started by hand, then to backfills."""

from typing import Any

from airflow.sdk import get_parsing_context
from airflow.task.priority_strategy import PriorityWeightStrategy

# Airflow asks for a weight before the task has a run to look at, so the type comes from the run's id.
_WEIGHTS = {"scheduled": 100, "asset_triggered": 100, "backfill": 1}
_BY_HAND = 10


class DaysWorkFirst(PriorityWeightStrategy):
    def get_weight(self, ti: Any) -> int:
        run_type, _, _ = (ti.run_id or "").partition("__")
        return _WEIGHTS.get(run_type, _BY_HAND)


def weight_rule() -> str:
    """Names `DaysWorkFirst` if a plugin registers it. An older plugin does not, and Airflow would refuse the DAG."""
    if get_parsing_context().dag_id is not None:
        return "absolute"  # a task that is already running needs no weight
    from airflow.plugins_manager import get_priority_weight_strategy_plugins

    # The rule goes by its name, since Airflow cannot serialise the object for a mapped task.
    name = f"{__name__}.{DaysWorkFirst.__name__}"
    return name if name in get_priority_weight_strategy_plugins() else "downstream"
