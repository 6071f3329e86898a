"""Renders the desk's pages, which take nothing from another host."""

import re
from collections.abc import Sequence
from functools import lru_cache
from importlib.resources import files
from typing import Any
from urllib.parse import quote, unquote, urlencode

from fastapi import Request, Response
from fastapi.responses import HTMLResponse, RedirectResponse
from jinja2 import ChoiceLoader, Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from baliza.desk.web.access import Caller
from baliza.desk.web.languages import SWITCH, has_fitting_pickers, language_of, plan_for_titles
from baliza.desk.web.moves import MovedPrices, by_price
from baliza.desk.web.refusals import filled_in, free_texts, refused_in, values_shown
from baliza.editing.effects import PriceRows, moves_in
from baliza.messages import marked
from baliza.pricing.plan import Plan
from baliza.pricing.references.series import credit_text
from baliza.publish.edition.schedule import Edition
from baliza.publish.language import Language
from baliza.workspace import Workspace

_NOTES_COOKIE = "baliza_notes"
_NOTES_SECONDS = 60
_LARGEST_COOKIE = 3500  # bytes: a browser drops a cookie over 4 kB
_COUNT = re.compile(r"[1-9][0-9]{0,8}")
_ROWS = re.compile(r"([0-9]{1,15})-([0-9]{1,15})")
_TOLD_ONCE = (SWITCH, "done", "rows")
REVIEW_SCRIPT = (files("baliza.desk") / "templates/unticked.js").read_text(encoding="utf-8")  # the desk's only script
_DONE = {
    "ruled": marked("The decision is recorded."),
    "judged": marked("The judgement is recorded."),
    "approved": marked("Approved and published."),
    "corrected": marked("The correction is published, with every price built on it."),
    "approved-in-part": marked("The approval is recorded, but these prices are not published yet:"),
    "retracted": marked("The price is withdrawn, with every price built on it."),
    "proposed": marked("The correction is proposed. It is published once another editor seconds it."),
    "declined": marked("The proposal is declined. No price changed."),
    "released": marked("The batch is released."),
    "discarded": marked("The file is discarded, and the prices that waited for it go on."),
    "withdrawn": marked("The file is withdrawn. No published assessment needs correcting."),
    "withdrawn-with-fallout": marked("The file is withdrawn. The published assessments below need correcting."),
    "entered": marked("It is entered."),
    "entered-before": marked("Nothing changed: the same report was entered before."),
    "amended": marked("The deal is amended."),
    "cancelled": marked("The deal is cancelled."),
    "commented": marked("The commentary is saved, and the day's report carries it."),
    "same-text": marked("Nothing changed: the commentary already has that text."),
}


def with_notes(response: Response, notes: Sequence[str]) -> Response:
    """Puts notes in a cookie, for the next page to show once, as they are. Notes that do not fit are only counted."""
    kept: list[str] = []
    for note in notes:
        if len(quote("\n".join([*kept, note]), safe="")) > _LARGEST_COOKIE:
            break
        kept.append(note)
    left_out = len(notes) - len(kept)
    cookie = quote("\n".join([str(left_out), *kept]), safe="")
    response.set_cookie(_NOTES_COOKIE, cookie, max_age=_NOTES_SECONDS, httponly=True, samesite="lax")
    return response


def _notes_in(request: Request, language: Language) -> list[str]:
    """Reads the cookie of `with_notes`. Its first line counts the notes that did not fit."""
    left_out, _, kept = unquote(request.cookies.get(_NOTES_COOKIE, "")).partition("\n")
    notes = kept.splitlines()
    if _COUNT.fullmatch(left_out):
        notes.append(language.counted(int(left_out), "{count} more note like these.", "{count} more notes like these."))
    return notes


@lru_cache(maxsize=16)
def _templates(code: str, pickers: bool, plan: Plan | None) -> Environment:
    """Loads the templates for one language. In a template, `L` is the language and `_` translates a fixed text."""
    loader = ChoiceLoader([PackageLoader("baliza.desk"), PackageLoader("baliza.publish")])
    environment = Environment(
        loader=loader, autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    language = Language(code, plan)
    environment.globals["L"] = language
    environment.globals["_"] = language.say
    environment.globals["counted"] = language.counted
    environment.globals["pickers"] = pickers
    environment.globals["values_shown"] = values_shown
    environment.globals["review_script"] = Markup(REVIEW_SCRIPT)
    return environment


def root_of(request: Request) -> str:
    """Returns the path that Airflow mounts the desk on."""
    return request.scope.get("root_path", "")


def _address_of(request: Request) -> str:
    """Returns the page's address on the desk. A reply to a form has none, so it takes that of the form's page."""
    if request.method != "GET":
        posted = getattr(request.state, "posted", None)
        return (posted and posted.back) or "/review"
    path = quote(request.scope["path"].removeprefix(root_of(request)))
    kept = [(name, value) for name, value in request.query_params.multi_items() if name not in _TOLD_ONCE]
    return f"{path}?{urlencode(kept)}" if kept else path


def went_out(workspace: Workspace, rows: PriceRows) -> MovedPrices:
    return by_price(workspace.plan, moves_in(workspace.database, rows))


def _went_out_before(request: Request, caller: Caller | None, workspace: Workspace | None) -> MovedPrices | None:
    """Returns the prices published by the act that led to this page."""
    rows = _ROWS.fullmatch(request.query_params.get("rows", ""))
    if rows and workspace and caller and caller.is_editor:
        return went_out(workspace, PriceRows(after=int(rows[1]), through=int(rows[2])))
    return None


def page(
    request: Request,
    template: str,
    caller: Caller | None,
    workspace: Workspace | None,
    *,
    status: int = 200,
    **values: Any,
) -> HTMLResponse:
    language = language_of(request)
    plan = workspace.plan if workspace else plan_for_titles(request)
    address = _address_of(request)
    refused = refused_in(request)
    shared = {
        "root": root_of(request),
        "address": address,
        "user": caller,
        "simulated": bool(workspace and workspace.snapshot(workspace.today, workspace.today).simulated),
        "done": _DONE.get(request.query_params.get("done", "")),
        "notes": _notes_in(request, language) if caller and caller.is_editor else [],
        "went_out": _went_out_before(request, caller, workspace),
        "refused": refused,
        "typed_texts": free_texts(refused) if refused else [],
        "credit_of": lambda series: language.render(credit_text(plan, series)) if plan else "",
        "title_of": language.series_title,
    }
    templates = _templates(language.code, has_fitting_pickers(request), plan)
    html = templates.get_template(template).render(shared | values)
    response = HTMLResponse(filled_in(html, refused), refused.status) if refused else HTMLResponse(html, status)
    if _NOTES_COOKIE in request.cookies:
        response.delete_cookie(_NOTES_COOKIE)
    return response


def with_edition_links(request: Request, content: bytes, edition: Edition, code: str) -> HTMLResponse:
    """Serves an edition's page under a bar of links. The file has none, since it is also read away from the desk."""
    links = (
        _templates(code, False, None).get_template("edition_links.html").render(root=root_of(request), edition=edition)
    )
    return HTMLResponse(content.replace(b"<body>", b"<body>" + links.encode(), 1))


def see_other(request: Request, address: str, **query: str) -> RedirectResponse:
    """Sends the browser on to a page of the desk, so that a reload does not post again."""
    separator = "&" if "?" in address else "?"
    return RedirectResponse(f"{root_of(request)}{address}{separator}{urlencode(query)}", 303)


def download(content: bytes, name: str) -> Response:
    """Replies with a file for the browser to save."""
    return Response(
        content,
        media_type="application/octet-stream",
        headers={"Content-Disposition": f"attachment; filename*=UTF-8''{quote(name, safe='')}"},
    )
