"""The editors' overview: held deals, prices that wait for sign-off, and prices that need a correction."""

from collections.abc import Sequence
from datetime import timedelta
from decimal import Decimal
from typing import NamedTuple

from fastapi import APIRouter, Request, Response

from baliza.calendars.days import DAY
from baliza.desk.editor.acting import is_unticked, tick_name
from baliza.desk.web.access import Editor, OpenWorkspace
from baliza.desk.web.languages import InLanguage
from baliza.desk.web.pages import page
from baliza.desk.web.titles import choices_by_section
from baliza.desk.web.witnesses import ShownWitness, shown_witnesses
from baliza.editing import acts, provisional
from baliza.editing.corrections.proposals import open_proposals, why_lapsed
from baliza.editing.file_acts import ToCorrect, to_correct
from baliza.exact import HUNDRED, ZERO, rounded
from baliza.messages import Text
from baliza.pricing.assessment.holds import ROUTINE_SIGN_OFF, gate_of, is_set_aside
from baliza.pricing.model.headline import headline
from baliza.pricing.model.snapshot import Assessed, Verdict, waiting_files
from baliza.publish.curves import Point, curve_of
from baliza.publish.language import Language
from baliza.standing.query import held_series
from baliza.store import prices
from baliza.store.archive import RawFile
from baliza.store.prices import Selection
from baliza.workspace import Workspace

router = APIRouter(prefix="/review")
_PENDING_SHOWN = 200
_LOOK_BACK = timedelta(days=140)
_LARGE_SHARE = Decimal("0.1")


class Hold(NamedTuple):
    reason: Text
    file: RawFile | None  # the quarantined file that the price waits for


class _PendingPrice(NamedTuple):
    state: Assessed
    title: str
    value: Decimal | None  # its VWA, or the middle of its range
    last: Point | None
    move: Decimal | None
    move_pct: Decimal | None  # None for a differential, since a percentage of one means nothing
    holds: list[Hold]
    witnesses: list[ShownWitness]
    doubt: Decimal  # the rank on Review: 1 for each hold, plus 1 for each 10% (or outlier distance) of the move


class _HeldSubmission(NamedTuple):
    price: _PendingPrice
    verdict: Verdict
    can_be_admitted: bool


class _ToCorrectRow(NamedTuple):
    assessment: ToCorrect
    published: dict[str, Decimal]
    without_file: dict[str, Decimal]


def stopped_files(workspace: Workspace) -> dict[int, RawFile]:
    """Maps the number of each gate that quarantined a file to that file."""
    snapshot = workspace.snapshot(workspace.today, workspace.today)
    return {file.gate: workspace.archive.file(file.file_id) for file in waiting_files(snapshot)}


def holds_of(state: Assessed, stopped: dict[int, RawFile]) -> list[Hold]:
    """Adds to each hold the file that it waits for. A stored hold names only the gate, since viewers can see it."""
    return [Hold(reason, stopped.get(gate_of(reason))) for reason in state.holds]


def _last_published(workspace: Workspace, state: Assessed) -> Point | None:
    """Finds the last published price. A series with one period at a time is compared across its roll."""
    calculator = workspace.plan.lead_calculator(state.series)
    earlier = Selection(state.series, first=state.day - _LOOK_BACK, last=state.day - DAY)
    period = None if calculator.single_period else state.period
    points = curve_of(workspace.database, workspace.plan, earlier, unit=state.unit, period=period).points
    return points[-1] if points else None


def _pending_price(workspace: Workspace, state: Assessed, holds: list[Hold], language: Language) -> _PendingPrice:
    value = headline(state.values, as_shown=True)
    last = _last_published(workspace, state)
    market = workspace.catalog.data.markets.get(state.series)
    distance = market.outlier_distance if market else None
    doubt = Decimal(sum(not ROUTINE_SIGN_OFF.matches(hold.reason) for hold in holds))
    move = None
    move_pct = None
    if value is not None and last is not None:
        move = value - last.value
        if distance:
            doubt += abs(move) / distance
        elif last.value > ZERO:
            move_pct = rounded(move / last.value * HUNDRED, 1)
            doubt += abs(move) / (last.value * _LARGE_SHARE)
    return _PendingPrice(
        state=state,
        title=language.series_title(state.series),
        value=value,
        last=last,
        move=move,
        move_pct=move_pct,
        holds=holds,
        witnesses=shown_witnesses(workspace, state, language),
        doubt=doubt,
    )


def _worst_first(workspace: Workspace, states: Sequence[Assessed], language: Language) -> list[_PendingPrice]:
    stopped = stopped_files(workspace)
    found = [_pending_price(workspace, state, holds_of(state, stopped), language) for state in states]
    return sorted(found, key=lambda price: -price.doubt)


def _by_field(seen: str) -> dict[str, Decimal]:
    """Reads 'low=1 high=2' as values by field."""
    pairs = (part.split("=") for part in seen.split())
    return {field: Decimal(value) for field, value in pairs}


def _with_values(each: ToCorrect) -> _ToCorrectRow:
    return _ToCorrectRow(each, published=_by_field(each.published), without_file=_by_field(each.without_file))


def _held(workspace: Workspace, pending: Sequence[_PendingPrice]) -> list[_HeldSubmission]:
    """Lists each held submission once, under the first market in which an admission would count."""
    held: dict[tuple[str, str], _HeldSubmission] = {}
    for price in pending:
        state = price.state
        snapshot = workspace.snapshot(state.day, state.day)
        for verdict in state.verdicts:
            listed = held.get((verdict.type, verdict.submission_id))
            if verdict.is_in_doubt and not (listed and listed.can_be_admitted):
                counts = provisional.if_admitted(workspace, state, verdict, snapshot) is not None
                if counts or not listed:
                    held[verdict.type, verdict.submission_id] = _HeldSubmission(price, verdict, counts)
    return list(held.values())


def _built_on_pending(workspace: Workspace, states: Sequence[Assessed]) -> list[str]:
    """Names the calculated series that wait for a price on these assessments' days."""
    plan = workspace.plan
    waiting = held_series(workspace.database, plan, states)
    return sorted(name for name in waiting if not any(each.assessed for each in plan.calculators_of(name)))


@router.get("")
def overview(request: Request, workspace: OpenWorkspace, caller: Editor, language: InLanguage) -> Response:
    plan = workspace.plan
    seen = workspace.database.latest_write()
    states = prices.pending(workspace.database)
    pending = _worst_first(workspace, states[:_PENDING_SHOWN], language)
    assessed = [name for name in plan.series_names if plan.calculators_of(name)[0].assessed]
    return page(
        request,
        "review.html",
        caller,
        workspace,
        seen=seen,
        pending=pending,
        more=len(states) - len(pending),
        proposals=[(each, why_lapsed(workspace, each)) for each in open_proposals(workspace)],
        to_correct=[_with_values(each) for each in to_correct(workspace)],
        held=_held(workspace, pending),
        built_on_pending=_built_on_pending(workspace, states[:_PENDING_SHOWN]),
        approvable=[state for state in states[:_PENDING_SHOWN] if acts.can_approve(workspace, state, caller.name)],
        tick_name=tick_name,
        is_ticked=lambda state: not (is_set_aside(state) or is_unticked(request, state)),
        markets=choices_by_section(plan, assessed, language),
        today=workspace.today,
    )
