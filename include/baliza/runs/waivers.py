"""The audit trail's record of pending prices that a run with a looser sign-off setting let go."""

import getpass
from datetime import date

from baliza.pricing.drafts import Draft
from baliza.pricing.model.scope import Scope, part_of, stricter
from baliza.records.acts import Waiver
from baliza.runs.staleness import DayState, state_of
from baliza.store import prices
from baliza.workspace import Workspace


def _login() -> str:
    try:
        return getpass.getuser()
    except (KeyError, OSError):  # a container's user may have no name
        return "a run"


def waivers(workspace: Workspace, scope: Scope, draft: Draft, states: dict[str, dict[date, DayState]]) -> list[Waiver]:
    """`states` are those of the run's days before it is written."""
    if scope.restating or not states:
        return []
    pending = {(each.series, each.period, each.day): each for each in prices.pending(workspace.database, *scope.span)}
    plan = workspace.plan_of(scope.catalog)
    found = []
    for state in draft.assessed:
        before = pending.get((state.series, state.period, state.day))
        if before is None or not state.values or set(before.holds) <= set(state.holds):
            continue
        ran = state_of(states, part_of(plan.lead_calculator(state.series)), state.day)
        if ran and stricter(ran.setup.sign_off, scope.sign_off) != scope.sign_off:
            waiver = Waiver(
                day=state.day,
                series=state.series,
                period=state.period,
                seen=state.seen,
                run_saw=scope.seen,
                author=_login(),
                reason=f"the day was run again with sign-off {scope.sign_off} in place of {ran.setup.sign_off}",
            )
            found.append(waiver)
    return found
