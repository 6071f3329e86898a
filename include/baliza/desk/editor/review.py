"""The editors' overview: what is held, what waits for sign-off, and what needs a correction."""

from decimal import Decimal
from typing import NamedTuple

from fastapi import APIRouter, Request, Response

from baliza.desk.editor.pending import PendingPrice, worst_first
from baliza.desk.web.access import Editor, OpenWorkspace
from baliza.desk.web.languages import InLanguage
from baliza.desk.web.pages import page
from baliza.desk.web.titles import choices_by_section, section_title, title_of
from baliza.editing.corrections.proposals import open_proposals
from baliza.editing.withdrawals import ToCorrect, to_correct
from baliza.pricing.model.snapshot import Verdict
from baliza.store import prices

router = APIRouter(prefix="/review")
_PENDING_SHOWN = 200


class _Fallout(NamedTuple):
    assessment: ToCorrect
    published: dict[str, Decimal]
    without_file: dict[str, Decimal]


def _by_field(seen: str) -> dict[str, Decimal]:
    """From the form 'low=1 high=2'."""
    pairs = (part.split("=") for part in seen.split())
    return {field: Decimal(value) for field, value in pairs}


def _with_values(each: ToCorrect) -> _Fallout:
    return _Fallout(each, published=_by_field(each.published), without_file=_by_field(each.without_file))


@router.get("")
def overview(request: Request, workspace: OpenWorkspace, caller: Editor, language: InLanguage) -> Response:
    plan = workspace.plan
    seen = workspace.database.latest_write()
    states = prices.pending(workspace.database)
    pending = worst_first(workspace, states[:_PENDING_SHOWN], language)
    held: dict[tuple[str, str], tuple[PendingPrice, Verdict]] = {}
    for price in pending:
        for verdict in price.state.verdicts:
            if verdict.outcome == "held":
                held.setdefault((verdict.type, verdict.submission_id), (price, verdict))
    assessed = [name for name in plan.series_names if plan.calculators_of(name)[0].assessed]
    return page(
        request,
        "review.html",
        caller,
        workspace,
        seen=seen,
        pending=pending,
        more=len(states) - len(pending),
        proposals=open_proposals(workspace),
        to_correct=[_with_values(each) for each in to_correct(workspace)],
        held=held.values(),
        title_of=lambda series: title_of(plan, series, language),
        section_title=lambda series: section_title(plan, series, language),
        markets=choices_by_section(plan, assessed, language),
        today=workspace.today,
    )
