"""Shapes the API's replies: JSON pages and whole files, with their credits and the parameters that went unused."""

from collections.abc import Iterator, Sequence
from typing import IO, Annotated, Any
from urllib.parse import quote

import msgspec
from fastapi import Depends, Request, Response
from fastapi.responses import StreamingResponse

from baliza.desk.web.access import OpenWorkspace
from baliza.queries.exports import MEDIA_TYPES, Table, as_file, cell_text, credits_of

_CHUNK_BYTES = 2**18


def json_reply(document: Any, headers: dict[str, str] | None = None) -> Response:
    return Response(msgspec.json.encode(document), media_type="application/json", headers=headers)


def _ignored(request: Request) -> list[str]:
    """Those that the route does not take, and those given twice of which it takes only the last."""
    known = {parameter.alias for parameter in request.scope["route"].dependant.query_params}
    given = request.query_params
    return [name for name in given if name not in known or (name != "series" and len(set(given.getlist(name))) > 1)]


def _chunks(file: IO[bytes]) -> Iterator[bytes]:
    with file:
        while chunk := file.read(_CHUNK_BYTES):
            yield chunk


class Replier:
    """Answers one request."""

    def __init__(self, request: Request, workspace: OpenWorkspace) -> None:
        self._request = request
        self._workspace = workspace
        self._ignored = _ignored(request)

    def ignore(self, *names: str) -> None:
        """Names parameters that the route takes, but that mean nothing beside the others given."""
        self._ignored += [name for name in names if name in self._request.query_params and name not in self._ignored]

    def _headers(self) -> dict[str, str]:
        if not self._ignored:
            return {}
        return {"X-Ignored-Parameters": ",".join(quote(name, safe="") for name in self._ignored)}

    def document(self, fields: dict[str, Any], series: Sequence[str] = ()) -> Response:
        """`credits` and `ignored` are there only when they have something to say."""
        remarks = {"credits": credits_of(self._workspace, series), "ignored": self._ignored}
        return json_reply(fields | {name: remark for name, remark in remarks.items() if remark}, self._headers())

    def table(self, table: Table, *, style: str, name: str, following: str | None = None) -> Response:
        """`name` names the file, and `following` is the next page's cursor."""
        if style == "json":
            rows = [dict(zip(table.header, map(cell_text, row), strict=True)) for row in table.rows]
            series = [row["series"] for row in rows if "series" in row]
            return self.document({"rows": rows, "next": following}, series or table.series)
        file = as_file(self._workspace, table, style)
        extension = style.removesuffix("-br")
        headers = self._headers() | {
            "Content-Disposition": f'attachment; filename="{name}.{extension}"',
            "Content-Length": str(file.seek(0, 2)),
        }
        if following:
            headers["X-Next-Cursor"] = following
        file.seek(0)
        return StreamingResponse(_chunks(file), media_type=MEDIA_TYPES[style], headers=headers)


Reply = Annotated[Replier, Depends(Replier)]
