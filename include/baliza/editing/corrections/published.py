"""The published fields of one price, which a correction starts from."""

from datetime import date
from decimal import Decimal
from typing import NamedTuple

from baliza.errors import BalizaError, NotFoundError
from baliza.messages import joined, message, series_name
from baliza.store import prices
from baliza.store.prices import Price
from baliza.workspace import Workspace

DERIVED_FIELDS = ("delta", "mtd")  # worked out from a price's other fields


class LastFields(NamedTuple):
    fields: dict[str, Price]  # by name; if the price is withdrawn, with the values that it had
    is_withdrawn: bool

    @property
    def assessed(self) -> dict[str, Price]:
        """The fields that an assessment sets, in the order of `Assessed.values`. A withdrawn price has none."""
        if self.is_withdrawn:
            return {}
        return {name: self.fields[name] for name in ("low", "high", "vwa") if name in self.fields}

    @property
    def assessed_values(self) -> dict[str, Decimal]:
        return {name: row.value for name, row in self.assessed.items() if row.value is not None}


def last_fields(workspace: Workspace, series: str, day: date, period: str | None, unit: str) -> LastFields:
    """The fields of a price as last published, even if it has since been withdrawn."""
    unit = unit or workspace.plan.lead_calculator(series).shapes[0].unit
    standing: dict[tuple[str, str], Price] = {}
    withdrawn: dict[tuple[str, str], Price] = {}
    for _, row in reversed(prices.versions(workspace.database, series, day)):
        if row.unit != unit or period not in (None, row.period) or (row.field == "mtd" and period != ""):
            continue
        name = (row.period, row.field)
        if row.value is not None:
            standing[name] = row
        elif name in standing:
            withdrawn[name] = standing.pop(name)._replace(write_id=row.write_id)
    rows = standing or withdrawn
    periods = sorted({row.period for row in rows.values()})
    if len(periods) > 1:
        raise BalizaError(
            message(
                "correction-needs-period",
                "{series} has the periods {periods} on {day}; name one",
                series=series_name(series),
                periods=joined(periods),
                day=day,
            )
        )
    if not rows:
        raise NotFoundError(
            message(
                "no-price-to-correct",
                "{series} has no published price in {unit} on {day}",
                series=series_name(series),
                unit=unit,
                day=day,
            )
        )
    return LastFields({row.field: row for row in sorted(rows.values())}, is_withdrawn=not standing)


def published_fields(workspace: Workspace, series: str, day: date, period: str | None, unit: str) -> dict[str, Price]:
    found = last_fields(workspace, series, day, period, unit)
    if found.is_withdrawn:
        raise NotFoundError(
            message(
                "price-already-withdrawn", "{series} of {day} is already withdrawn", series=series_name(series), day=day
            )
        )
    return found.fields
