"""The forms that editors post: rule on a submission, judge, and approve."""

from fastapi import APIRouter, Request, Response

from baliza.arguments import as_date
from baliza.desk.editor.acting import carry_out, finished
from baliza.desk.web.access import OpenWorkspace
from baliza.desk.web.forms import Form
from baliza.editing import acts, explain_acts
from baliza.editing.effects import PriceKey
from baliza.errors import BalizaError
from baliza.messages import Reason, message, series_name
from baliza.records.submissions import Deal, FreightSubmission

router = APIRouter(prefix="/review")
_RULINGS = {"admit": Reason("asked-to-admit", "Admit {id}"), "exclude": Reason("asked-to-exclude", "Exclude {id}")}
_JUDGEMENT = Reason("asked-to-judge", "Set the range of {series} to {low} \u2013 {high}")


@router.post("/rule")
def rule(request: Request, workspace: OpenWorkspace, posted: Form) -> Response:
    verdict = posted.text("verdict")
    if verdict not in _RULINGS:
        raise BalizaError(message("ruling-needs-a-verdict", "choose to admit or to exclude"))
    key = posted.text("report")
    only_in = posted.text("market") if posted.text("only_here") else ""
    sort = FreightSubmission if posted.text("type") == "freight" else Deal
    admit = verdict == "admit"
    carried_out = carry_out(
        request,
        workspace,
        posted,
        lambda inside: acts.rule(inside, key, admit=admit, signature=posted.signature, series=only_in, sort=sort),
        asked=_RULINGS[verdict](id=key),
    )
    submission = acts.submission_named(workspace, key, only_in, sort)
    notes = explain_acts.of_ruling(workspace, submission, admit, only_in)
    return finished(request, posted.back or "/review", "ruled", carried_out, notes)


@router.post("/judge")
def judge(request: Request, workspace: OpenWorkspace, posted: Form) -> Response:
    series = posted.text("market")
    period = posted.text("period")
    day = as_date(posted.text("day"))
    unit = workspace.plan.lead_calculator(series).shapes[0].unit
    low = posted.number("low", unit)
    high = posted.number("high", unit)
    carried_out = carry_out(
        request,
        workspace,
        posted,
        lambda inside: acts.judge(inside, series, day, low=low, high=high, signature=posted.signature, period=period),
        asked=_JUDGEMENT(series=series_name(series), low=low, high=high),
    )
    notes = explain_acts.of_judgement(workspace, series, period, day)
    return finished(request, posted.back or "/review", "judged", carried_out, notes)


@router.post("/approve")
def approve(request: Request, workspace: OpenWorkspace, posted: Form) -> Response:
    seen: dict[PriceKey, str] = {}
    for choice in posted.texts("price"):
        if choice.count("|") != 3:
            raise BalizaError(message("approval-form-damaged", "the form is damaged; reload the page"))
        series, period, day, values = choice.split("|")
        seen[series, period, as_date(day)] = values
    if not seen:
        raise BalizaError(message("approval-needs-a-tick", "tick at least one price"))
    carried_out = carry_out(
        request,
        workspace,
        posted,
        lambda inside: acts.approve(inside, seen, posted.signature),
        asked=message("asked-to-approve", "This approval also releases assessments that you did not tick"),
        approved=seen.keys(),
    )
    still_pending = explain_acts.of_approval(workspace, seen)
    done = "approved-in-part" if still_pending else "approved"
    return finished(request, posted.back or "/review", done, carried_out, still_pending)
