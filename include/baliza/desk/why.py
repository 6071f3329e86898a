"""Why a price is what it is, with an editor's form to correct it."""

from collections.abc import Sequence

from fastapi import APIRouter, Request, Response

from baliza.arguments import as_date, as_moment
from baliza.desk.access import OpenWorkspace, Reader
from baliza.desk.pages import page
from baliza.editing.acts import CATEGORIES
from baliza.queries.explain import explain
from baliza.queries.explanation import Explained
from baliza.store import prices

router = APIRouter()


def _correctable(found: Sequence[Explained], own_unit: str) -> dict[str, list[Explained]]:
    """By period, the fields that an editor may set. The others follow from them."""
    by_period: dict[str, list[Explained]] = {}
    for price in found:
        if price.unit == own_unit and price.field not in ("delta", "mtd"):
            by_period.setdefault(price.period, []).append(price)
    return by_period


@router.get("/why/{name}/{day}")
def why(request: Request, workspace: OpenWorkspace, caller: Reader, name: str, day: str, as_of: str = "") -> Response:
    seen = workspace.database.latest_write()
    moment = as_moment(as_of) if as_of else None
    found = explain(workspace, name, as_date(day), moment, deep=False, confidential=caller.is_editor)
    calculator = workspace.plan.lead_calculator(name)
    may_correct = caller.is_editor and not as_of
    versions = prices.versions(workspace.database, name, found.day)
    was_revised = any(row.status != "new" for _, row in versions)
    return page(
        request,
        "why.html",
        caller,
        workspace,
        found=found,
        versions=versions if was_revised else [],
        correctable=_correctable(found.prices, calculator.shapes[0].unit) if may_correct else {},
        causes=CATEGORIES,
        seen=seen,
        as_of=as_of,
        assessed=calculator.assessed,
    )
