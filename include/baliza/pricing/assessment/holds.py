"""Why an editor must approve an assessment before it goes out."""

from __future__ import annotations

from collections.abc import Callable
from datetime import date, timedelta
from decimal import Decimal

from baliza.catalog.model import in_force
from baliza.exact import HUNDRED
from baliza.pricing.assessment.assessor import Assessor, AssessorContext
from baliza.pricing.model.figures import SINGLE_SOURCE, WITHHELD
from baliza.pricing.model.snapshot import Assessed

_MOVE = "sign-off.move"
# A move is measured from a price no older than this, or than this many publications where they are further apart.
_MOVE_WITHIN = timedelta(days=30)
_MOVE_PUBLICATIONS = 3

HoldTest = Callable[[Assessor, AssessorContext, Assessed], str]  # gives the reason to hold, or ''


def _carried(assessor: Assessor, context: AssessorContext, state: Assessed) -> str:
    return "carried" if state.methods.get("low") == "carried" else ""


def _single_source(assessor: Assessor, context: AssessorContext, state: Assessed) -> str:
    return "single source" if state.flags & SINGLE_SOURCE else ""


def _held_submissions(assessor: Assessor, context: AssessorContext, state: Assessed) -> str:
    held = sum(verdict.outcome == "held" for verdict in state.verdicts)
    if held > 1:
        return f"{held} held reports"
    return "1 held report" if held else ""


def _large_move(assessor: Assessor, context: AssessorContext, state: Assessed) -> str:
    catalog = context.catalog
    if _MOVE not in catalog.data.constants or state.methods.get("low") in ("carried", "law"):
        return ""
    last = _last_published(assessor, context, state)
    share = catalog.number(_MOVE, state.day)
    distance = _outlier_distance(assessor, state.day)
    for field in state.values.keys() & last.keys():
        move = abs(state.values[field] - last[field])
        if distance is None and move > abs(last[field]) * share / HUNDRED:
            return f"moves over {share}% from the last published price"
        if distance is not None and move > distance:
            return f"moves over {distance} from the last published price"
    return ""


def _outlier_distance(assessor: Assessor, day: date) -> Decimal | None:
    """A differential can be near zero, where a share means nothing. Its market gives a distance."""
    version = in_force(assessor.catalog.market_versions.get(assessor.name, {}), day)
    return version.value.outlier_distance if version else None


def _last_published(assessor: Assessor, context: AssessorContext, state: Assessed) -> dict[str, Decimal]:
    """By field. It works out no day that the run would not have worked out anyway."""
    day = assessor.schedule.previous(state.day)
    publications = 1
    while publications <= _MOVE_PUBLICATIONS or state.day - day <= _MOVE_WITHIN:
        values = {
            line.field: figure.value
            for line, figure in context.standing_prices(assessor, day).items()
            if line.series == state.series
            and (line.period == state.period or assessor.single_period)
            and not figure.flags & WITHHELD
        }
        if values:
            return values
        day = assessor.schedule.previous(day)
        publications += 1
    return {}


def _strays(assessor: Assessor, context: AssessorContext, state: Assessed) -> str:
    """Any reader can see a hold, so it gives neither the reference's figure nor the gap."""
    references = context.references_strayed_from(assessor, state)
    if not references:
        return ""
    points = context.catalog.number("witness.points", state.day)
    names = ", ".join(references)
    return f"strays over {points} points from its usual gap to {names}"


_TESTS: tuple[HoldTest, ...] = (_carried, _single_source, _held_submissions, _large_move, _strays)


def holds_for_editor(assessor: Assessor, context: AssessorContext, state: Assessed) -> list[str]:
    """The reasons under the run's sign-off setting. An approval of the same values lifts them all."""
    mode = context.scope.sign_off
    if mode == "none":
        return []
    holds = [reason for test in _TESTS if (reason := test(assessor, context, state))]
    if not holds and mode == "all":
        return ["sign-off"]
    return holds
