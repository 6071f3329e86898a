"""What makes a correction large enough to need confirming."""

from collections.abc import Mapping, Sequence
from decimal import Decimal

from baliza.editing.corrections.preview import Amendment, Move
from baliza.editing.corrections.published import last_fields
from baliza.exact import HUNDRED
from baliza.records.acts import Correction
from baliza.workspace import Workspace


def _is_vwa_outside(values: Mapping[str, Decimal]) -> bool:
    return values.keys() >= {"low", "high", "vwa"} and not values["low"] <= values["vwa"] <= values["high"]


def doubts_about(workspace: Workspace, amendments: Sequence[Amendment], moves: Sequence[Move]) -> list[str]:
    """A sentence for each corrected price that moves far, or whose VWA leaves its range."""
    share = workspace.catalog.number("correction.confirm-move", workspace.today)
    fixes = [each for each in amendments if isinstance(each, Correction)]
    doubts = []
    for price in dict.fromkeys((fix.series, fix.period, fix.unit, fix.day) for fix in fixes):
        series, period, unit, day = price
        fields = last_fields(workspace, series, day, period, unit).fields
        before = {name: row.value for name, row in fields.items() if row.value is not None}
        corrected = {fix.field: fix.value for fix in fixes if (fix.series, fix.period, fix.unit, fix.day) == price}
        following = {
            move.field: move.new
            for move in moves
            if (move.series, move.period, move.unit, move.date) == price and move.new is not None
        }
        after = before | following | corrected
        for name, new in corrected.items():
            old = before[name]
            if abs(new - old) > abs(old) * share / HUNDRED:
                doubts.append(f"The {name} of {series} on {day} moves over {share}%, from {old} to {new}.")
        if _is_vwa_outside(after) and (after["vwa"] != before["vwa"] or not _is_vwa_outside(before)):
            vwa, low, high = (after[name] for name in ("vwa", "low", "high"))
            doubts.append(f"The VWA of {series} on {day} would be {vwa}, outside its range of {low} to {high}.")
    return doubts
