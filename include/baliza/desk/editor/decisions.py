"""The forms that editors post: rule on a submission, judge, and approve."""

from collections.abc import Sequence
from datetime import date

from fastapi import APIRouter, Request, Response

from baliza.arguments import as_date
from baliza.desk.web.access import Form, OpenWorkspace, Posted
from baliza.desk.web.languages import InLanguage
from baliza.desk.web.pages import see_other, with_notes
from baliza.editing import acts, explain_acts
from baliza.errors import BalizaError
from baliza.messages import Text, message
from baliza.publish.language import Language
from baliza.records.submissions import Deal, FreightSubmission

router = APIRouter(prefix="/review")


def _back(request: Request, posted: Posted, language: Language, done: str, effect: Sequence[Text]) -> Response:
    """Returns the editor to the page that the form was on, with notes on the act's effect."""
    if posted.text("market"):
        response = see_other(
            request,
            "/review/market",
            series=posted.text("market"),
            day=posted.text("day"),
            period=posted.text("period"),
            done=done,
        )
    else:
        response = see_other(request, "/review", done=done)
    return with_notes(response, [language.render(note) for note in effect])


@router.post("/rule")
def rule(request: Request, workspace: OpenWorkspace, posted: Form, language: InLanguage) -> Response:
    if posted.text("verdict") not in ("admit", "exclude"):
        raise BalizaError(message("ruling-needs-a-verdict", "choose to admit or to exclude"))
    only_in = posted.text("market") if posted.text("only_here") else ""
    sort = FreightSubmission if posted.text("type") == "freight" else Deal
    admit = posted.text("verdict") == "admit"
    acts.rule(workspace, posted.text("report"), admit=admit, signature=posted.signature, series=only_in, sort=sort)
    submission = acts.submission_named(workspace, posted.text("report"), only_in, sort)
    return _back(request, posted, language, "ruled", explain_acts.of_ruling(workspace, submission, admit, only_in))


@router.post("/judge")
def judge(request: Request, workspace: OpenWorkspace, posted: Form, language: InLanguage) -> Response:
    day = as_date(posted.text("day"))
    acts.judge(
        workspace,
        posted.text("market"),
        day,
        low=posted.number("low"),
        high=posted.number("high"),
        signature=posted.signature,
        period=posted.text("period"),
    )
    effect = explain_acts.of_judgement(workspace, posted.text("market"), posted.text("period"), day)
    return _back(request, posted, language, "judged", effect)


@router.post("/approve")
def approve(request: Request, workspace: OpenWorkspace, posted: Form, language: InLanguage) -> Response:
    seen: dict[tuple[str, str, date], str] = {}
    for choice in posted.form.getlist("price"):
        if not isinstance(choice, str) or choice.count("|") != 3:
            raise BalizaError(message("approval-form-damaged", "the form is damaged; reload the page"))
        series, period, day, values = choice.split("|")
        seen[series, period, as_date(day)] = values
    if not seen:
        raise BalizaError(message("approval-needs-a-tick", "tick at least one price"))
    acts.approve(workspace, seen, posted.signature)
    still_pending = explain_acts.of_approval(workspace, seen)
    return _back(request, posted, language, "approved-in-part" if still_pending else "approved", still_pending)
