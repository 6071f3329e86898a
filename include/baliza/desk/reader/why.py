"""The page that explains a price, with an editor's form to correct it."""

from collections.abc import Sequence
from datetime import date

from fastapi import APIRouter, Request, Response

from baliza.arguments import as_moment
from baliza.desk.web.access import OpenWorkspace, Reader
from baliza.desk.web.languages import InLanguage
from baliza.desk.web.pages import page
from baliza.desk.web.titles import title_of
from baliza.editing.corrections.correcting import CATEGORIES
from baliza.editing.corrections.published import LastFields, last_fields
from baliza.errors import NotFoundError
from baliza.pricing.model.figures import FROM_CATALOG
from baliza.queries.explain import explain, why_not_out
from baliza.queries.explanation import Explanation
from baliza.queries.price_words import method_words
from baliza.store import prices
from baliza.store.prices import Price
from baliza.workspace import Workspace

router = APIRouter()
_DERIVED_FIELDS = ("delta", "mtd")  # worked out from the other fields, so an editor cannot set them


def _correctable(workspace: Workspace, series: str, day: date, rows: Sequence[Price]) -> dict[str, LastFields]:
    """Lists, by period, the fields that an editor may set. A withdrawn price is included."""
    own_unit = workspace.plan.lead_calculator(series).shapes[0].unit
    by_period = {}
    for period in sorted({row.period for row in rows if row.unit == own_unit and row.field not in _DERIVED_FIELDS}):
        fields, is_withdrawn = last_fields(workspace, series, day, period, "")
        by_period[period] = LastFields(
            {name: fields[name] for name in fields if name not in _DERIVED_FIELDS}, is_withdrawn
        )
    return by_period


@router.get("/why/{name}/{day}")
def why(
    request: Request,
    workspace: OpenWorkspace,
    caller: Reader,
    language: InLanguage,
    name: str,
    day: str,
    as_of: str = "",
) -> Response:
    caller.must_see(workspace.plan, name)
    seen = workspace.database.latest_write()
    dated = language.read_date(day)
    moment = as_moment(as_of) if as_of else None
    title = title_of(workspace.plan, name, language)
    versions = prices.versions(workspace.database, name, dated)
    rows = [row for _, row in versions]
    try:
        found = explain(workspace, name, dated, moment, deep=False, confidential=caller.is_editor)
    except NotFoundError:
        if not rows:
            raise
        # The price has versions, so the page still lists them and lets an editor bring it back.
        reason = why_not_out(workspace, name, dated, caller.is_editor)
        found = Explanation(series=name, title=title, day=dated, prices=[], reports=[], why_not_out=reason)
    may_correct = caller.is_editor and not as_of
    return page(
        request,
        "why.html",
        caller,
        workspace,
        found=found,
        title=title,
        from_catalog=FROM_CATALOG,
        method_words=method_words,
        versions=versions if any(row.status != "new" for row in rows) else [],
        correctable=_correctable(workspace, name, dated, rows) if may_correct else {},
        causes=CATEGORIES,
        seen=seen,
        as_of=as_of,
        assessed=workspace.plan.lead_calculator(name).assessed,
    )
