"""The forms that editors post: rule on a submission, judge, approve and correct."""

from datetime import date

from fastapi import APIRouter, Request, Response

from baliza.arguments import as_date, as_number
from baliza.desk.access import Form, OpenWorkspace, Posted
from baliza.desk.pages import see_other
from baliza.editing import acts
from baliza.errors import BalizaError
from baliza.records.submissions import Deal, FreightSubmission

router = APIRouter(prefix="/review")


def _back(request: Request, posted: Posted, done: str) -> Response:
    """Returns the editor to the page that the form was on."""
    if posted.text("market"):
        return see_other(
            request,
            "/review/market",
            series=posted.text("market"),
            day=posted.text("day"),
            period=posted.text("period"),
            done=done,
        )
    return see_other(request, "/review", done=done)


@router.post("/rule")
def rule(request: Request, workspace: OpenWorkspace, posted: Form) -> Response:
    if posted.text("verdict") not in ("admit", "exclude"):
        raise BalizaError("choose to admit or to exclude")
    only_in = posted.text("market") if posted.text("only_here") else ""
    sort = FreightSubmission if posted.text("type") == "freight" else Deal
    admit = posted.text("verdict") == "admit"
    acts.rule(workspace, posted.text("report"), admit=admit, signature=posted.signature, series=only_in, sort=sort)
    return _back(request, posted, "ruled")


@router.post("/judge")
def judge(request: Request, workspace: OpenWorkspace, posted: Form) -> Response:
    low, high = as_number(posted.text("low")), as_number(posted.text("high"))
    day = as_date(posted.text("day"))
    acts.judge(
        workspace,
        posted.text("market"),
        day,
        low=low,
        high=high,
        signature=posted.signature,
        period=posted.text("period"),
    )
    return _back(request, posted, "judged")


@router.post("/approve")
def approve(request: Request, workspace: OpenWorkspace, posted: Form) -> Response:
    seen: dict[tuple[str, str, date], str] = {}
    for choice in posted.form.getlist("price"):
        if not isinstance(choice, str) or choice.count("|") != 3:
            raise BalizaError("the form is damaged; reload the page")
        series, period, day, values = choice.split("|")
        seen[series, period, as_date(day)] = values
    acts.approve(workspace, seen, posted.signature)
    return _back(request, posted, "approved")


@router.post("/correct")
def correct(request: Request, workspace: OpenWorkspace, posted: Form) -> Response:
    series = posted.text("series")
    day = as_date(posted.text("day"))
    values = {
        name.removeprefix("set-"): as_number(posted.text(name))
        for name in posted.form
        if name.startswith("set-") and posted.text(name)
    }
    acts.correct(
        workspace,
        series,
        day,
        values=values,
        category=posted.text("cause"),
        signature=posted.signature,
        period=posted.text("period"),
        unit="",
        material=bool(posted.text("material")),
        override=bool(posted.text("override")),
    )
    return see_other(request, f"/why/{series}/{day}", done="corrected")
