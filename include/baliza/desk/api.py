"""Published prices, as JSON or CSV.

Send an Airflow token as `Authorization: Bearer TOKEN`; `POST /auth/token` gives one. Values are strings, so that
every digit survives. A page's `next` is the cursor of the following page; in CSV it is the `X-Next-Cursor` header.
"""

import re
from collections.abc import Sequence
from datetime import date
from types import GenericAlias
from typing import Annotated, Any, Literal

import msgspec
from fastapi import APIRouter, Query, Request, Response
from fastapi.responses import PlainTextResponse
from pydantic import BaseModel, create_model

from baliza.arguments import as_date, as_moment, check_order
from baliza.desk.access import Caller, OpenWorkspace, Reader
from baliza.desk.pages import page
from baliza.errors import BalizaError
from baliza.operations.metrics import MEDIA_TYPE, metrics_text
from baliza.operations.status import status_of
from baliza.publish.dictionary import SeriesInfo
from baliza.publish.tables import csv_bytes
from baliza.queries.explain import explain
from baliza.queries.explanation import STEP_COLUMNS
from baliza.runs.outputs import series_dictionary
from baliza.store import prices
from baliza.store.prices import COLUMNS, Price, Selection
from baliza.workspace import Workspace

router = APIRouter(prefix="/api")
Style = Annotated[Literal["json", "csv"], Query(alias="format", description="json or csv")]
Limit = Annotated[int, Query(ge=1, le=50_000, description="Rows in a page")]
Pattern = Annotated[
    str,
    Query(
        alias="series",
        max_length=200,
        pattern=r"^[\w.*?\[\]!-]+$",
        description="A name, or a pattern such as gas.network.*",
    ),
]
AsOf = Annotated[str, Query(description="What was known at this time. Brasília, unless it has an offset")]
Cursor = Annotated[str, Query(description="The `next` of the page before")]


def _page_model(name: str, columns: Sequence[str]) -> type[BaseModel]:
    """The shape of a page of rows, for the OpenAPI document."""
    fields: dict[str, Any] = dict.fromkeys(columns, (str, ...))
    page_fields: dict[str, Any] = {
        "rows": (GenericAlias(list, create_model(name, **fields)), ...),
        "next": (str | None, ...),
    }
    return create_model(f"{name}Page", **page_fields)


_PRICE_PAGE = _page_model("Price", COLUMNS)


def _paged(
    header: Sequence[str], rows: Sequence[Sequence[str]], *, following: str | None, style: str, name: str
) -> Response:
    """One page of rows. `following` is the next page's cursor, and `name` names the CSV file."""
    if style == "csv":
        headers = {"Content-Disposition": f'attachment; filename="{name}.csv"'}
        if following:
            headers["X-Next-Cursor"] = following
        return Response(csv_bytes(header, rows), media_type="text/csv", headers=headers)
    return _json({"rows": [dict(zip(header, row, strict=True)) for row in rows], "next": following})


def _cells(workspace: Workspace, caller: Caller, rows: Sequence[Price]) -> list[tuple[str, ...]]:
    """A page is cut before the rows that the caller may not see are left out, so it can be short of its limit."""
    hidden = {name for name in {row.series for row in rows} if not caller.sees(workspace.plan, name)}
    return [row.cells() for row in rows if row.series not in hidden]


def _json(document: Any) -> Response:
    return Response(msgspec.json.encode(document), media_type="application/json")


def _numbers(cursor: str, *largest: int) -> list[int]:
    """A cursor's dotted parts, each no more than its limit in `largest`."""
    parts = cursor.split(".")
    if len(parts) != len(largest) or not all(
        re.fullmatch(r"[0-9]{1,18}", part) and int(part) <= most for part, most in zip(parts, largest, strict=True)
    ):
        raise BalizaError("the cursor is not one that this route gave")
    return list(map(int, parts))


@router.get("/series", response_model=_page_model("Series", SeriesInfo._fields))
def series(
    workspace: OpenWorkspace,
    caller: Reader,
    pattern: Pattern = "*",
    cursor: Cursor = "",
    limit: Limit = 1000,
    style: Style = "json",
) -> Response:
    """The series dictionary, by name."""
    found = [
        info
        for info in series_dictionary(workspace, pattern)
        if info.series > cursor and caller.sees(workspace.plan, info.series)
    ]
    following = found[limit - 1].series if len(found) > limit else None
    return _paged(SeriesInfo._fields, found[:limit], following=following, style=style, name="series")


@router.get("/prices", response_model=_PRICE_PAGE)
def latest_prices(
    workspace: OpenWorkspace,
    caller: Reader,
    pattern: Pattern = "*",
    first: Annotated[date | None, Query(alias="from", description="First date")] = None,
    last: Annotated[date | None, Query(alias="to", description="Last date")] = None,
    as_of: AsOf = "",
    cursor: Cursor = "",
    limit: Limit = 1000,
    style: Style = "json",
) -> Response:
    """The latest version of each price, by date. Every page of one read shows the store at the same moment."""
    check_order(first, last)
    if cursor:
        seen, day, after = _numbers(cursor, 2**31 - 1, date.max.toordinal(), 2**62)
    else:
        seen = workspace.database.latest_write(as_moment(as_of) if as_of else None)
        day = 1
        after = 0
    selection = Selection(pattern, first, last, seen)
    rows = prices.page(workspace.database, selection, (date.fromordinal(max(day, 1)), after), limit + 1)
    following = f"{seen}.{rows[limit - 1].date.toordinal()}.{rows[limit - 1].id}" if len(rows) > limit else None
    return _paged(COLUMNS, _cells(workspace, caller, rows[:limit]), following=following, style=style, name="prices")


@router.get("/changes", response_model=_PRICE_PAGE)
def changes(
    workspace: OpenWorkspace, caller: Reader, cursor: Cursor = "0", limit: Limit = 1000, style: Style = "json"
) -> Response:
    """Every new, restated, corrected and withdrawn row, in the order written. Keep `next`, and ask again later."""
    (after,) = _numbers(cursor, 2**62)
    rows = prices.written(workspace.database, after, limit)
    following = str(rows[-1].id if rows else after)
    return _paged(COLUMNS, _cells(workspace, caller, rows), following=following, style=style, name="changes")


@router.get("/explain/{series}/{day}")
def explanation(
    workspace: OpenWorkspace, caller: Reader, series: str, day: str, as_of: AsOf = "", style: Style = "json"
) -> Response:
    """A price's formula, inputs and reports, down to the raw files. Only editors get report ids and desk file names."""
    found = explain(workspace, series, as_date(day), as_moment(as_of) if as_of else None, confidential=caller.is_editor)
    if style == "json":
        return _json(found)
    return _paged(STEP_COLUMNS, found.as_rows(), following=None, style=style, name="explanation")


@router.get("/metrics", response_class=PlainTextResponse)
def metrics(workspace: OpenWorkspace) -> Response:
    """The state of the sources, reports and alerts, for Prometheus."""
    return Response(metrics_text(status_of(workspace)), media_type=MEDIA_TYPE)


@router.get("/openapi.json", include_in_schema=False)
def openapi(request: Request) -> Response:
    return _json(request.app.openapi() | {"servers": [{"url": request.scope.get("root_path", "")}]})


@router.get("/docs", include_in_schema=False)
def docs(request: Request, workspace: OpenWorkspace, caller: Reader) -> Response:
    return page(request, "api.html", caller, workspace, schema=request.app.openapi())
