"""Shows what a correction would move, and whether it needs confirming. Nothing here writes."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from datetime import date
from decimal import Decimal

from msgspec.structs import replace

from baliza.editing.corrections.published import last_fields
from baliza.editing.effects import Move
from baliza.errors import BalizaError
from baliza.exact import HUNDRED
from baliza.ingest.alert_texts import findings_text
from baliza.messages import Reason, Text, message, series_name, term
from baliza.pricing.drafts import Change, draft_of
from baliza.pricing.model.calculator import Calculator
from baliza.pricing.model.scope import Scope
from baliza.pricing.model.snapshot import PublishedValue, edited
from baliza.pricing.plan import Plan
from baliza.records.acts import Act, Correction, Retraction
from baliza.records.line import Line
from baliza.runs.compute import gate_result, newly_blocked
from baliza.runs.restate import restating_scope, work_on
from baliza.runs.staleness import EDIT_REACH
from baliza.store.facts import LATEST
from baliza.workspace import Workspace, pricing

Fix = Correction | Retraction  # a new value for one field of a published price, or its withdrawal
_MOVES_FAR = Reason(
    "correction-moves-far", "The {field} of {series} on {day} moves over {share}%, from {old} to {new}."
)
_VWA_OUTSIDE = Reason(
    "correction-vwa-outside-range", "The VWA of {series} on {day} would be {vwa}, outside its range of {low} to {high}."
)


def _reached(plan: Plan, series: set[str]) -> set[Calculator]:
    """The calculators of these series, and all that are built on them."""
    found = {each for name in series for each in plan.calculators_of(name)} | set(plan.built_on(series))
    if "fx.usd-brl" in series:  # any market converts a deal that was done in the other currency
        found |= {each for each in plan.calculators if each.assessed}
    while more := {each for each in plan.calculators if (each.needs | each.looks_back_on) & found} - found:
        found |= more
    return found


def unstored(acts: Sequence[Act]) -> list[Act]:
    """Numbers the acts as the newest write, so that a snapshot can show them before they are stored."""
    return [replace(each, write_id=LATEST) for each in acts]


def moves_of(workspace: Workspace, fixes: Sequence[Fix]) -> list[Move]:
    """Every price that the fixes would move, the corrected ones first. Raises if the price gate would block any."""
    reached = _reached(workspace.plan, {each.series for each in fixes})
    first = min(each.day for each in fixes)
    for calculator in reached:
        for covering in calculator.looks_ahead_on & reached:
            first = min(first, covering.schedule.previous(min(each.day for each in fixes)))
    last = max(each.day for each in fixes) + EDIT_REACH
    prices: dict[tuple[str, date], dict[Line, PublishedValue]] = defaultdict(dict)
    moves = []
    for report in workspace.plan.reports_in_order(sorted({each.report for each in reached})):
        for work in work_on(workspace, report, first, last, stale_only=False):
            scope = restating_scope(workspace, report, work)
            stored = workspace.snapshot(scope.first, scope.last, scope.seen)
            with pricing():
                draft = draft_of(workspace.evaluation(scope, edited(stored, unstored(fixes), prices=prices)))
            changes = [each for each in draft.changes if _is_reached(workspace.plan, each.line, reached)]
            _check_gate(workspace, scope, changes)
            for change in changes:
                old = stored.published(report, change.day).get(change.line)
                published = old.value if old else None
                moves.append(
                    Move(change.day, *change.line, published=published, new=change.value, status=change.status)
                )
                prices[report, change.day][change.line] = PublishedValue(change.value, change.method, change.flags)
    corrected = {(each.series, each.period, each.day) for each in fixes}
    return sorted(moves, key=lambda move: ((move.series, move.period, move.date) not in corrected, move.date))


def _is_reached(plan: Plan, line: Line, reached: set[Calculator]) -> bool:
    owner = plan.owner(line.series, line.field, line.unit)
    return owner is None or owner in reached


def _check_gate(workspace: Workspace, scope: Scope, changes: list[Change]) -> None:
    result, blocked = gate_result(workspace, scope, changes)
    if result and blocked and (newly_blocked(workspace, blocked) or _is_corrected(blocked)):
        raise BalizaError(
            message(
                "gate-would-block-correction",
                "the price gate would block this correction, so nothing was saved.\n{findings}",
                findings=findings_text(result),
            )
        )


def _is_corrected(changes: list[Change]) -> bool:
    return any(change.status == "corrected" for change in changes)


def _is_vwa_outside(values: Mapping[str, Decimal]) -> bool:
    return values.keys() >= {"low", "high", "vwa"} and not values["low"] <= values["vwa"] <= values["high"]


def doubts_about(workspace: Workspace, fixes: Sequence[Fix], moves: Sequence[Move]) -> list[Text]:
    """A sentence for each corrected price that moves far, or whose VWA leaves its range."""
    share = workspace.catalog.number("correction.confirm-move", workspace.today)
    corrections = [each for each in fixes if isinstance(each, Correction)]
    doubts: list[Text] = []
    for price in dict.fromkeys((fix.series, fix.period, fix.unit, fix.day) for fix in corrections):
        series, period, unit, day = price
        fields = last_fields(workspace, series, day, period, unit).fields
        before = {name: row.value for name, row in fields.items() if row.value is not None}
        corrected = {
            fix.field: fix.value for fix in corrections if (fix.series, fix.period, fix.unit, fix.day) == price
        }
        following = {
            move.field: move.new
            for move in moves
            if (move.series, move.period, move.unit, move.date) == price and move.new is not None
        }
        after = before | following | corrected
        for name, new in corrected.items():
            old = before[name]
            if abs(new - old) > abs(old) * share / HUNDRED:
                doubts.append(
                    _MOVES_FAR(field=term(name), series=series_name(series), day=day, share=share, old=old, new=new)
                )
        if _is_vwa_outside(after) and (after["vwa"] != before["vwa"] or not _is_vwa_outside(before)):
            vwa, low, high = (after[name] for name in ("vwa", "low", "high"))
            doubts.append(_VWA_OUTSIDE(series=series_name(series), day=day, vwa=vwa, low=low, high=high))
    return doubts
