"""The FastAPI app that the plugin mounts. Airflow adds no login to it, so every route here asks for one."""

from base64 import b64encode
from collections.abc import Awaitable, Callable
from hashlib import sha256
from urllib.parse import urlencode

from fastapi import Depends, FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError
from fastapi.responses import JSONResponse
from starlette.exceptions import HTTPException

from baliza.desk.api import downloads, routes
from baliza.desk.editor import (
    acting,
    audit,
    commentary,
    corrections,
    deal_entry,
    decisions,
    files,
    gas_budget,
    gas_contracts,
    keys,
    market,
    quarantine,
    review,
    source_records,
)
from baliza.desk.reader import editions, gas_buyers, quality, series, today, what_if, why
from baliza.desk.web.access import reader
from baliza.desk.web.languages import remember_switch
from baliza.desk.web.pages import REVIEW_SCRIPT, page, root_of
from baliza.desk.web.refusals import FormAgain, refusal_of, refused_in
from baliza.errors import BalizaError, ConflictError, NotFoundError, reason_of
from baliza.messages import Reason, Text, code_of, joined, message
from baliza.runs.owed_files import FilesOwedError
from baliza.store.database import StoreError

_FOR_READERS = (today, editions, series, why, downloads, gas_buyers, what_if, quality)
_FOR_EDITORS = (
    acting,
    review,
    market,
    decisions,
    corrections,
    deal_entry,
    files,
    quarantine,
    commentary,
    source_records,
    audit,
    keys,
    gas_contracts,
    gas_budget,
)
PAGE_MODULES = (*_FOR_READERS, *_FOR_EDITORS)
_SCRIPT_HASH = b64encode(sha256(REVIEW_SCRIPT.encode()).digest()).decode()
_POLICY = (  # not shown
    "default-src 'none'; style-src 'unsafe-inline'; img-src data:; form-action 'self'; frame-ancestors 'self'; base-uri"
    f" 'none'; script-src 'sha256-{_SCRIPT_HASH}'"
)
_STATUSES: dict[type[Exception], int] = {NotFoundError: 404, ConflictError: 409, StoreError: 503, FilesOwedError: 507}
_BAD_PARAMETERS = Reason("parameter-not-valid", "the address has no valid {names}")

# FastAPI's own docs routes would skip the login and load scripts from other hosts.
app = FastAPI(title="Baliza", version="1", description=routes.ABOUT, dependencies=[Depends(reader)], openapi_url=None)
app.include_router(routes.router)
for _module in PAGE_MODULES:
    app.include_router(_module.router, include_in_schema=False)


@app.middleware("http")
async def _guard(request: Request, handle: Callable[[Request], Awaitable[Response]]) -> Response:
    response = await handle(request)
    response.headers.update(
        {"Content-Security-Policy": _POLICY, "X-Content-Type-Options": "nosniff", "Cache-Control": "no-store"}
    )
    remember_switch(request, response)
    return response


def _status_of(error: Exception) -> int:
    if isinstance(error, HTTPException):
        return error.status_code
    if isinstance(error, RequestValidationError):
        return 422
    return _STATUSES.get(type(error), 400)


def _error_document(error: Exception, status: int) -> dict[str, str]:
    """Words an error for the API, in English. One that has no code of its own gets its status's, as `http-404`."""
    if isinstance(error, RequestValidationError):
        faults = "; ".join(f"{each['loc'][-1]}: {each['msg']}" for each in error.errors())
        return {"detail": faults, "code": _BAD_PARAMETERS.code}
    reason = error.detail if isinstance(error, HTTPException) else reason_of(error)
    return {"detail": str(reason), "code": code_of(reason) or f"http-{status}"}


def _reason_on_page(error: Exception) -> Text:
    if isinstance(error, RequestValidationError):
        return _BAD_PARAMETERS(names=joined(str(each["loc"][-1]) for each in error.errors()))
    if type(error) is HTTPException:  # the router raises this for a path or a method that no page has
        return message("no-such-page", "The desk has no such page.")
    return error.detail if isinstance(error, HTTPException) else reason_of(error)


def _login_link(request: Request) -> str:
    """Links to Airflow's login, which then returns to this page."""
    root = root_of(request)
    airflow_root, _, _ = root.rpartition("/")
    back = request.url.path if request.method == "GET" else f"{root}/review"
    if request.url.query:
        back += f"?{request.url.query}"
    return f"{airflow_root}/api/v2/auth/login?{urlencode({'next': back})}"


def _failure(request: Request, error: Exception) -> Response:
    """Answers an error with JSON for the API, and with a page for the rest."""
    status = _status_of(error)
    path = request.url.path.removeprefix(root_of(request))
    if path.startswith("/api/") and path != "/api/docs":
        return JSONResponse(_error_document(error, status), status, headers=getattr(error, "headers", None))
    caller = getattr(request.state, "caller", None)
    if caller is None and status in (401, 403):
        return page(
            request, "logged_out.html", None, None, status=status, login=_login_link(request), is_refused=status == 403
        )
    reason = _reason_on_page(error)
    # After FilesOwedError the act is stored, so its form is not offered again.
    if not isinstance(error, FilesOwedError) and (refused := refusal_of(request, reason, status)):
        return FormAgain(request, refused)
    if refused := refused_in(request):
        return page(
            request, "error.html", caller, workspace=None, reason="" if refused.reason else reason, code=refused.status
        )
    return page(request, "error.html", caller, workspace=None, status=status, reason=reason, code=status)


def _confirm_first(request: Request, error: Exception) -> Response:
    assert isinstance(error, acting.ConfirmFirstError)
    return error.response


for _error_type in (BalizaError, HTTPException, RequestValidationError):
    app.add_exception_handler(_error_type, _failure)
app.add_exception_handler(acting.ConfirmFirstError, _confirm_first)
