"""The FastAPI app that the plugin mounts. Airflow adds no login to it, so every route here asks for one."""

from collections.abc import Awaitable, Callable

from fastapi import Depends, FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError
from fastapi.responses import JSONResponse
from starlette.exceptions import HTTPException

from baliza.desk import (
    api,
    calendar_page,
    decisions,
    downloads,
    gas_buyers,
    market,
    quality,
    review,
    series,
    today,
    why,
)
from baliza.desk.access import reader
from baliza.desk.pages import page, root_of
from baliza.errors import BalizaError, ConflictError, NotFoundError
from baliza.store.database import StoreError

PAGE_MODULES = (today, series, why, downloads, gas_buyers, calendar_page, review, market, decisions, quality)
_POLICY = (
    "default-src 'none'; style-src 'unsafe-inline'; img-src data:; form-action 'self'; frame-ancestors 'self'; base-uri"
    " 'none'"
)
_STATUSES: dict[type[Exception], int] = {NotFoundError: 404, ConflictError: 409, StoreError: 503}

# FastAPI's own docs routes would skip the login and load scripts from other hosts.
app = FastAPI(
    title="Baliza", version="1", description=api.__doc__ or "", dependencies=[Depends(reader)], openapi_url=None
)
app.include_router(api.router)
for _module in PAGE_MODULES:
    app.include_router(_module.router, include_in_schema=False)


@app.middleware("http")
async def _guard(request: Request, handle: Callable[[Request], Awaitable[Response]]) -> Response:
    response = await handle(request)
    response.headers.update(
        {"Content-Security-Policy": _POLICY, "X-Content-Type-Options": "nosniff", "Cache-Control": "no-store"}
    )
    return response


def _failure(request: Request, error: Exception) -> Response:
    """An error as JSON for the API, and as a page for the rest."""
    if isinstance(error, HTTPException):
        status, message = error.status_code, error.detail
    elif isinstance(error, RequestValidationError):
        status, message = 422, "; ".join(f"{each['loc'][-1]}: {each['msg']}" for each in error.errors())
    else:
        status, message = _STATUSES.get(type(error), 400), str(error)
    if request.url.path.startswith(f"{root_of(request)}/api/"):
        return JSONResponse({"detail": message}, status)
    caller = getattr(request.state, "caller", None)
    return page(request, "error.html", caller, workspace=None, status=status, message=message, code=status)


for _error_type in (BalizaError, HTTPException, RequestValidationError):
    app.add_exception_handler(_error_type, _failure)
