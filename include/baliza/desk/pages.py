"""Renders the desk's pages. They have no script and take nothing from another host."""

from datetime import datetime
from functools import cache
from typing import Any
from urllib.parse import urlencode

from fastapi import Request
from fastapi.responses import HTMLResponse, RedirectResponse
from jinja2 import ChoiceLoader, Environment, PackageLoader, StrictUndefined

from baliza.calendars.days import BRASILIA
from baliza.desk.access import Caller
from baliza.publish.language import Language
from baliza.workspace import Workspace

_DONE = {
    "ruled": "The decision is recorded, and pending prices are worked out again.",
    "judged": "The judgement is recorded.",
    "approved": "Approved and published.",
    "corrected": "The correction is published, with every price built on it.",
    "released": "The batch is released.",
}


def _moment(value: datetime | None) -> str:
    return f"{value.astimezone(BRASILIA):%d %b %Y %H:%M}" if value else ""


@cache
def _templates() -> Environment:
    loader = ChoiceLoader([PackageLoader("baliza.desk"), PackageLoader("baliza.publish")])
    environment = Environment(
        loader=loader, autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    environment.filters["moment"] = _moment
    environment.globals["L"] = Language("en")
    return environment


def root_of(request: Request) -> str:
    """The path that Airflow mounts the desk on."""
    return request.scope.get("root_path", "")


def page(
    request: Request,
    template: str,
    caller: Caller | None,
    workspace: Workspace | None,
    *,
    status: int = 200,
    **values: Any,
) -> HTMLResponse:
    shared = {
        "root": root_of(request),
        "user": caller,
        "simulated": bool(workspace and workspace.snapshot(workspace.today, workspace.today).simulated),
        "done": _DONE.get(request.query_params.get("done", "")),
    }
    return HTMLResponse(_templates().get_template(template).render(shared | values), status)


def see_other(request: Request, path: str, **query: str) -> RedirectResponse:
    """Sends the browser on to a page of the desk, so that a reload does not post again."""
    return RedirectResponse(f"{root_of(request)}{path}?{urlencode(query)}", 303)
