"""The API's routes: published prices and their averages, as JSON, CSV or a workbook."""

import re
from collections.abc import Iterator, Sequence
from datetime import date
from types import GenericAlias
from typing import IO, Annotated, Any, Literal
from urllib.parse import quote

import msgspec
from fastapi import APIRouter, Depends, Query, Request, Response
from fastapi.responses import PlainTextResponse, StreamingResponse
from pydantic import AfterValidator, BaseModel, create_model

from baliza.arguments import as_date, as_moment, check_order
from baliza.desk.web.access import Caller, OpenWorkspace, Reader, check_one_series
from baliza.desk.web.pages import page
from baliza.errors import BadValueError, BalizaError
from baliza.messages import marked, message
from baliza.operations.status import MEDIA_TYPE, metrics_text, status_of
from baliza.publish.dictionary import SeriesInfo
from baliza.queries.averages import averages
from baliza.queries.explain import explain
from baliza.queries.explanation import STEP_COLUMNS
from baliza.queries.exports import (
    AVERAGE_COLUMNS,
    MEDIA_TYPES,
    ExportTable,
    as_file,
    average_table,
    cell_text,
    credits_of,
    price_table,
    wide_table,
)
from baliza.runs.outputs import series_dictionary
from baliza.store import prices
from baliza.store.prices import COLUMNS, Price, Selection
from baliza.translation import Renderer
from baliza.workspace import Workspace

# The API's page shows this text, and each route's and parameter's description, in the reader's language.
ABOUT = marked(
    "Published prices and their averages, as JSON, CSV or a workbook."
    " Send an API key as the password of Basic authentication, or as `Authorization: Bearer KEY`. A login token from"
    " `POST /auth/token` serves too, for a day. In JSON, values are strings, so that every digit survives. A page's"
    " `next` is the cursor of the following page; in a file it is the `X-Next-Cursor` header. Parameters that had no"
    " effect are named in `ignored`, and in the `X-Ignored-Parameters` header. Replies are in English. An error has"
    " its cause in `detail`, and a `code` for programs to test."
)
router = APIRouter(prefix="/api")
_JSON_PAGE_ROWS = 1000
_ROWS_AT_ONCE = 50_000
_CHUNK_BYTES = 2**18
_NAMED_IN_A_FILE = 2
_PATTERN = re.compile(r"[\w.*?\[\]!-]{1,200}")


def _checked(patterns: list[str]) -> list[str]:
    if not all(map(_PATTERN.fullmatch, patterns)):
        raise BadValueError(
            message("one-pattern-at-a-time", "give one name or pattern, and repeat the parameter for another")
        )
    return patterns


Style = Annotated[
    Literal["json", "csv", "csv-br", "xlsx"],
    Query(alias="format", description=marked("`json`, `csv`, `xlsx`, or `csv-br` for semicolons and decimal commas")),
]
Limit = Annotated[
    int | None,
    Query(ge=1, le=50_000, description=marked("Rows in a page. Without it, JSON has 1,000 and a file has them all")),
]
Patterns = Annotated[
    list[str],
    Query(
        alias="series",
        default_factory=lambda: ["*"],
        description=marked("A name, or a pattern such as gas.network.*. Repeat it for several. Default: all"),
    ),
    AfterValidator(_checked),
]
AsOf = Annotated[str, Query(description=marked("What was known at this time. Brasília, unless it has an offset"))]
Cursor = Annotated[str, Query(description=marked("The `next` of the page before"))]


def _page_model(name: str, columns: Sequence[str]) -> type[BaseModel]:
    """Describes a page of rows, for the OpenAPI document."""
    fields: dict[str, Any] = dict.fromkeys(columns, (str, ...))
    page_fields: dict[str, Any] = {
        "rows": (GenericAlias(list, create_model(name, **fields)), ...),
        "next": (str | None, ...),
        "credits": (dict[str, str], {}),
        "ignored": (list[str], []),
    }
    return create_model(f"{name}Page", **page_fields)


_PRICE_PAGE = _page_model("Price", COLUMNS)


def _cursor_numbers(cursor: str, *largest: int) -> list[int]:
    """Reads a cursor's dotted numbers. Each may be no larger than its limit in `largest`."""
    parts = cursor.split(".")
    if len(parts) != len(largest) or not all(
        re.fullmatch(r"[0-9]{1,18}", part) and int(part) <= most for part, most in zip(parts, largest, strict=True)
    ):
        raise BalizaError(message("cursor-not-valid", "the cursor is not one that this route gave"))
    return list(map(int, parts))


def _json_reply(document: Any, headers: dict[str, str] | None = None) -> Response:
    return Response(msgspec.json.encode(document), media_type="application/json", headers=headers)


def _ignored(request: Request) -> list[str]:
    """Lists the parameters that the route does not take, and those given twice, of which only the last counts."""
    known = {parameter.alias for parameter in request.scope["route"].dependant.query_params}
    given = request.query_params
    return [name for name in given if name not in known or (name != "series" and len(set(given.getlist(name))) > 1)]


def _chunks(file: IO[bytes]) -> Iterator[bytes]:
    with file:
        while chunk := file.read(_CHUNK_BYTES):
            yield chunk


class _Replier:
    """Builds the reply to one request, and names the parameters that had no effect."""

    def __init__(self, request: Request, workspace: OpenWorkspace) -> None:
        self._request = request
        self._workspace = workspace
        self._ignored = _ignored(request)

    def ignore(self, *names: str) -> None:
        """Marks parameters that the route takes, but that have no effect beside the others given."""
        self._ignored += [name for name in names if name in self._request.query_params and name not in self._ignored]

    def _headers(self) -> dict[str, str]:
        if not self._ignored:
            return {}
        return {"X-Ignored-Parameters": ",".join(quote(name, safe="") for name in self._ignored)}

    def document(self, fields: dict[str, Any], series: Sequence[str] = ()) -> Response:
        """Replies with JSON, adding `credits` and `ignored` unless they are empty."""
        remarks = {"credits": credits_of(self._workspace, series), "ignored": self._ignored}
        return _json_reply(fields | {name: remark for name, remark in remarks.items() if remark}, self._headers())

    def table(self, table: ExportTable, *, style: str, name: str, following: str | None = None) -> Response:
        """Replies with a table, as JSON or as a file called `name`. `following` is the next page's cursor."""
        if style == "json":
            rows = [dict(zip(table.header, map(cell_text, row), strict=True)) for row in table.rows]
            series = [row["series"] for row in rows if "series" in row]
            return self.document({"rows": rows, "next": following}, series or table.series)
        file = as_file(self._workspace, table, style)
        extension = style.removesuffix("-br")
        headers = self._headers() | {
            "Content-Disposition": f'attachment; filename="{name}.{extension}"',  # not shown
            "Content-Length": str(file.seek(0, 2)),
        }
        if following:
            headers["X-Next-Cursor"] = following
        file.seek(0)
        return StreamingResponse(_chunks(file), media_type=MEDIA_TYPES[style], headers=headers)


Reply = Annotated[_Replier, Depends(_Replier)]


def _file_name(what: str, patterns: Sequence[str], *dates: object) -> str:
    """Names a download after its series and dates, so that two of them can share a folder."""
    names = [re.sub(r"[^a-zA-Z0-9.-]", "", pattern).strip(".-") for pattern in patterns[:_NAMED_IN_A_FILE]]
    if len(patterns) > _NAMED_IN_A_FILE:
        names.append(f"and-{len(patterns) - _NAMED_IN_A_FILE}-more")
    return "_".join(str(part) for part in (what, *names, *dates) if part)


def _page_rows(limit: int | None, style: str) -> int | None:
    """Returns the size of a page, or None for all rows. A file is whole by default, since it cannot show a cut."""
    return limit or (_JSON_PAGE_ROWS if style == "json" else None)


def _hidden_from(workspace: Workspace, caller: Caller) -> frozenset[str]:
    """Lists the series that the caller may not see. They are left out before paging, or a cursor would reveal them."""
    if caller.is_editor:
        return frozenset()
    plan = workspace.plan
    return frozenset(name for name in prices.series_names(workspace.database) if not caller.sees(plan, name))


def _selection(workspace: Workspace, caller: Caller, patterns: list[str], as_of: str = "") -> Selection:
    seen = workspace.database.latest_write(as_moment(as_of) if as_of else None)
    first, *more = patterns
    return Selection(first, more_patterns=tuple(more), seen=seen, without=_hidden_from(workspace, caller))


@router.get(
    "/series",
    response_model=_page_model("Series", SeriesInfo._fields),
    description=marked("The series dictionary, by name."),
)
def series(
    workspace: OpenWorkspace,
    caller: Reader,
    reply: Reply,
    patterns: Patterns,
    cursor: Cursor = "",
    limit: Limit = None,
    style: Style = "json",
) -> Response:
    wanted = _selection(workspace, caller, patterns)
    found = [
        info
        for info in series_dictionary(workspace)
        if info.series > cursor and wanted.takes(info.series) and caller.sees(workspace.plan, info.series)
    ]
    count = _page_rows(limit, style) or len(found)
    following = found[count - 1].series if len(found) > count else None
    table = ExportTable("Series", SeriesInfo._fields, found[:count])
    return reply.table(table, style=style, name="series", following=following)


def _every_page(workspace: Workspace, selection: Selection, after: tuple[date, int]) -> Iterator[Price]:
    while True:
        rows = prices.page(workspace.database, selection, after, _ROWS_AT_ONCE)
        yield from rows
        if len(rows) < _ROWS_AT_ONCE:
            return
        after = (rows[-1].date, rows[-1].id)


@router.get(
    "/prices",
    response_model=_PRICE_PAGE,
    description=marked(
        "The latest version of each price, by date. Every page of one read shows the store at the same moment."
    ),
)
def latest_prices(
    workspace: OpenWorkspace,
    caller: Reader,
    reply: Reply,
    patterns: Patterns,
    first: Annotated[date | None, Query(alias="from", description=marked("First date"))] = None,
    last: Annotated[date | None, Query(alias="to", description=marked("Last date"))] = None,
    as_of: AsOf = "",
    wide: Annotated[
        bool, Query(description=marked("A row for each date and a column for each series, in one page"))
    ] = False,
    cursor: Cursor = "",
    limit: Limit = None,
    style: Style = "json",
) -> Response:
    check_order(first, last)
    selection = _selection(workspace, caller, patterns, as_of)._replace(first=first, last=last)
    known_on = f"as-of-{as_moment(as_of).date()}" if as_of else ""
    name = _file_name("prices-by-date" if wide else "prices", patterns, first, last, known_on)
    if wide:
        reply.ignore("cursor", "limit")
        return reply.table(wide_table(workspace, selection), style=style, name=name)
    after = (date.min, 0)
    if cursor:
        seen, day, row_id = _cursor_numbers(cursor, 2**31 - 1, date.max.toordinal(), 2**62)
        if as_of and seen != selection.seen:
            reply.ignore("as_of")
        selection = selection._replace(seen=seen)
        after = (date.fromordinal(max(day, 1)), row_id)
    count = _page_rows(limit, style)
    if count is None:
        return reply.table(price_table(_every_page(workspace, selection, after)), style=style, name=name)
    rows = prices.page(workspace.database, selection, after, count + 1)
    following = None
    if len(rows) > count:
        following = f"{selection.seen}.{rows[count - 1].date.toordinal()}.{rows[count - 1].id}"
    return reply.table(price_table(rows[:count]), style=style, name=name, following=following)


@router.get(
    "/averages",
    response_model=_page_model("Average", AVERAGE_COLUMNS),
    description=marked(
        "Period means for settlement, in one page. One that lacks a scheduled day is flagged `partial`."
    ),
)
def period_averages(
    workspace: OpenWorkspace,
    caller: Reader,
    reply: Reply,
    patterns: Patterns,
    first: Annotated[date, Query(alias="from", description=marked("First date"))],
    last: Annotated[date, Query(alias="to", description=marked("Last date"))],
    by: Annotated[
        Literal["week", "month", "quarter", ""],
        Query(description=marked("`week`, `month` or `quarter`. Without it, one mean for the whole range")),
    ] = "",
    as_of: AsOf = "",
    days: Annotated[bool, Query(description=marked("The days behind each mean, and those that it lacks"))] = False,
    style: Style = "json",
) -> Response:
    selection = _selection(workspace, caller, patterns, as_of)._replace(first=as_date(first), last=as_date(last))
    name = _file_name("averages-with-days" if days else "averages", patterns, first, last, by)
    return reply.table(average_table(averages(workspace, selection, by), days), style=style, name=name)


def _every_change(workspace: Workspace, after: int, through: int, hidden: frozenset[str]) -> Iterator[Price]:
    while after < through and (rows := prices.written(workspace.database, after, _ROWS_AT_ONCE, hidden)):
        yield from (row for row in rows if row.id <= through)
        after = rows[-1].id


@router.get(
    "/changes",
    response_model=_PRICE_PAGE,
    description=marked(
        "Every new, restated, corrected and withdrawn row, in the order written. Keep `next`, and ask again later."
    ),
)
def changes(
    workspace: OpenWorkspace,
    caller: Reader,
    reply: Reply,
    cursor: Cursor = "0",
    limit: Limit = None,
    style: Style = "json",
) -> Response:
    (after,) = _cursor_numbers(cursor, 2**62)
    # Read first, so that a series published meanwhile is neither sent unchecked nor skipped.
    through = max(after, prices.last_id(workspace.database))
    hidden = _hidden_from(workspace, caller)
    count = _page_rows(limit, style)
    if count is None:
        table = price_table(_every_change(workspace, after, through, hidden))
        return reply.table(table, style=style, name="changes", following=str(through))
    rows = [row for row in prices.written(workspace.database, after, count, hidden) if row.id <= through]
    following = str(rows[-1].id if rows else after)
    return reply.table(price_table(rows), style=style, name="changes", following=following)


@router.get(
    "/explain/{series}/{day}",
    description=marked(
        "A price's formula, inputs and reports, down to the raw files. Only editors get report ids and desk file names."
    ),
)
def explanation(
    workspace: OpenWorkspace,
    caller: Reader,
    reply: Reply,
    series: str,
    day: str,
    as_of: AsOf = "",
    style: Style = "json",
    lang: Annotated[Literal["en", "pt"], Query(description=marked("The language of a CSV or Excel file"))] = "en",
) -> Response:
    check_one_series(series)
    found = explain(workspace, series, as_date(day), as_moment(as_of) if as_of else None, for_editors=caller.is_editor)
    if style == "json":
        return reply.document(found.as_plain(), [series])
    language = Renderer(lang)
    header = tuple(map(language.say, STEP_COLUMNS))
    steps = ExportTable(language.say("Steps"), header, found.as_rows(language), series=[series])
    return reply.table(steps, style=style, name=_file_name("explanation", [series], found.day))


@router.get(
    "/metrics",
    response_class=PlainTextResponse,
    description=marked("The state of the sources, reports and alerts, for Prometheus."),
)
def metrics(workspace: OpenWorkspace) -> Response:
    return Response(metrics_text(status_of(workspace)), media_type=MEDIA_TYPE)


@router.get("/openapi.json", include_in_schema=False)
def openapi(request: Request) -> Response:
    return _json_reply(request.app.openapi() | {"servers": [{"url": request.scope.get("root_path", "")}]})


@router.get("/docs", include_in_schema=False)
def docs(request: Request, workspace: OpenWorkspace, caller: Reader) -> Response:
    return page(request, "api.html", caller, workspace, schema=request.app.openapi())
