"""The whole audit trail, with filters and an export."""

from dataclasses import dataclass
from datetime import date
from typing import Annotated, Any, Literal

from fastapi import APIRouter, Depends, Query, Request, Response

from baliza.arguments import check_order
from baliza.calendars.days import BRASILIA, brasilia_date
from baliza.desk.web.access import Editor, OpenWorkspace
from baliza.desk.web.languages import InLanguage
from baliza.desk.web.pages import download, page
from baliza.desk.web.refusals import form_on
from baliza.names import slug
from baliza.publish.language import Language
from baliza.publish.spreadsheets import csv_bytes, workbook_bytes
from baliza.queries.audit import AuditRow, audit_trail

router = APIRouter(prefix="/review/audit")
_ROWS_A_PAGE = 100
_EVERY_ROW = 2**31 - 1


@dataclass(frozen=True)
class Filters:
    """What the editor searches for. `first` and `last` limit the day on which an act was done."""

    author: str
    act: str
    words: str
    first: date | None
    last: date | None
    language: Language  # the words are looked for in what the editor reads

    def admits(self, row: AuditRow) -> bool:
        if self.author not in ("", row.author) or self.act not in ("", row.act):
            return False
        if not (self.first or date.min) <= brasilia_date(row.at) <= (self.last or date.max):
            return False
        if not self.words:
            return True
        language = self.language
        shown = [language.moment(row.at), row.author, language.say(row.act)]
        shown += [language.render(row.subject), language.render(row.reason)]
        if row.date:
            shown += [language.date(row.date), str(row.date)]
        text = slug(" ".join(shown))
        return all(word in text for word in slug(self.words).split("-"))


def _filters(
    language: InLanguage,
    author: str = "",
    act: str = "",
    q: Annotated[str, Query(max_length=200)] = "",
    first: Annotated[str, Query(alias="from")] = "",
    last: Annotated[str, Query(alias="to")] = "",
) -> Filters:
    filters = Filters(
        author=author,
        act=act,
        words=q,
        first=language.read_date(first) if first else None,
        last=language.read_date(last) if last else None,
        language=language,
    )
    check_order(filters.first, filters.last)
    return filters


Filtered = Annotated[Filters, Depends(_filters)]


@router.get("", dependencies=[form_on()])
def trail(
    request: Request,
    workspace: OpenWorkspace,
    caller: Editor,
    filters: Filtered,
    skip: Annotated[int, Query(ge=0)] = 0,
) -> Response:
    everything = audit_trail(workspace, _EVERY_ROW)
    rows = list(filter(filters.admits, everything))
    return page(
        request,
        "audit.html",
        caller,
        workspace,
        filters=filters,
        query={
            "author": filters.author,
            "act": filters.act,
            "q": filters.words,
            "from": filters.first or "",
            "to": filters.last or "",
        },
        rows=rows[skip : skip + _ROWS_A_PAGE],
        total=len(rows),
        skip=skip,
        step=_ROWS_A_PAGE,
        authors=sorted({row.author for row in everything}),
        acts=sorted({row.act for row in everything}),
    )


def _table(rows: list[AuditRow], language: Language) -> tuple[tuple[str, ...], list[tuple[Any, ...]]]:
    header = (
        language.say("Day"),
        language.say("Time (Brasília)"),
        language.say("Who"),
        language.say("Act"),
        language.say("Subject"),
        language.say("Date of the price"),
        language.say("Reason"),
    )
    cells: list[tuple[Any, ...]] = []
    for row in rows:
        at = row.at.astimezone(BRASILIA)
        act = language.say(row.act)
        subject = language.render(row.subject)
        reason = language.render(row.reason)
        cells.append((at.date(), f"{at:%H:%M:%S}", row.author, act, subject, row.date or "", reason))
    return header, cells


@router.get("/export")
def export(
    workspace: OpenWorkspace,
    caller: Editor,
    language: InLanguage,
    filters: Filtered,
    style: Annotated[Literal["xlsx", "csv"], Query(alias="format")] = "xlsx",
) -> Response:
    """Downloads the trail in the editor's language. The English CSV is that of `baliza audit`, which programs read."""
    rows = list(filter(filters.admits, audit_trail(workspace, _EVERY_ROW)))
    if style == "xlsx":
        return download(workbook_bytes({language.say("Audit trail"): _table(rows, language)}), "audit.xlsx")
    if language.code != "en":
        return download(csv_bytes(*_table(rows, language)), "audit.csv")
    cells = [
        (row.at.isoformat(), row.author, row.act, str(row.subject), row.date or "", str(row.reason)) for row in rows
    ]
    return download(csv_bytes(AuditRow._fields, cells), "audit.csv")
