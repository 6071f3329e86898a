"""Gate checks that compare a source with its second route, which gives the same figures."""

from collections.abc import Callable
from decimal import Decimal
from typing import Any

from baliza.messages import Reason, message
from baliza.quality.batch import BLANK, Batch, Columns
from baliza.quality.gate import Check, within
from baliza.records.benchmarks import Bulletin, Observation

SGS_DOLLAR = "sgs.1"


def route_check(batch: Batch, columns: Columns, other_value: Callable[[Any], Decimal | None]) -> Check:
    """Warns of each new or changed row that the other route has with another value."""
    changed = {change.fact.key for change in batch.changes}
    columns["own_figure"] = []
    columns["other_figure"] = []
    columns["routes_differ"] = []
    for row in batch.rows:
        other = other_value(row) if row.key in changed else None
        columns["own_figure"].append(row.value)
        columns["other_figure"].append(other)
        columns["routes_differ"].append(BLANK if other is None else int(other != row.value))
    return within(
        message("routes-agree", "both routes agree"),
        "routes_differ",
        low=0,
        high=0,
        found=message("routes-disagree", "the two routes disagree"),
        says=Reason("differs-from-other-route", "{own_figure} on {day} differs from the other route's {other_figure}"),
        blocks=False,
    )


def stored_value(batch: Batch, series: str, row: Any) -> Decimal | None:
    """A series' stored value on the row's own day."""
    return next((found.value for found in batch.snapshot.on(Observation, series, row.day)), None)


def dollar_checks(batch: Batch, columns: Columns) -> list[Check]:
    """Compares the PTAX closing sell rate with SGS series 1, which is the same figure."""

    def other_value(row: Bulletin | Observation) -> Decimal | None:
        if isinstance(row, Observation):
            return next((close.value for close in batch.snapshot.on(Bulletin, "close", row.day)), None)
        return stored_value(batch, SGS_DOLLAR, row) if row.label == "close" else None

    return [route_check(batch, columns, other_value)]
