"""The page that explains a price, with an editor's form to correct it."""

from collections.abc import Sequence
from datetime import date
from typing import NamedTuple

from fastapi import APIRouter, Request, Response

from baliza.arguments import as_moment
from baliza.desk.web.access import OpenWorkspace, Reader, check_series
from baliza.desk.web.languages import InLanguage
from baliza.desk.web.pages import page
from baliza.editing.corrections.correcting import CATEGORIES, can_be_withdrawn
from baliza.editing.corrections.proposals import rivals_of
from baliza.editing.corrections.published import DERIVED_FIELDS, last_fields
from baliza.editing.corrections.reassessing import reassess, verdicts_had
from baliza.editing.provisional import if_admitted, submission_of
from baliza.errors import NotFoundError
from baliza.pricing.model.snapshot import Verdict
from baliza.queries.explain import explain, why_not_out
from baliza.queries.explanation import Explanation
from baliza.queries.price_words import method_words
from baliza.store import prices
from baliza.store.prices import Price
from baliza.workspace import Workspace

router = APIRouter()


class _Correctable(NamedTuple):
    """What an editor can do to one published price."""

    fields: dict[str, Price]  # those that can be set
    is_withdrawn: bool
    to_exclude: list[Verdict]
    to_admit: list[Verdict]
    can_be_reassessed: bool


def _correctable(workspace: Workspace, series: str, day: date, period: str) -> _Correctable:
    calculator = workspace.plan.lead_calculator(series)
    published = last_fields(workspace, series, day, period, "")
    fields, is_withdrawn = published
    settable = {name: fields[name] for name in fields if name not in DERIVED_FIELDS}
    snapshot = workspace.snapshot(day, day)
    state = snapshot.assessed(calculator.report, day).get((series, period)) if calculator.assessed else None
    if state is None:
        return _Correctable(settable, is_withdrawn, to_exclude=[], to_admit=[], can_be_reassessed=False)
    verdicts = [each for each in verdicts_had(state).values() if submission_of(workspace, each)]
    to_exclude = [each for each in verdicts if each.outcome == "used"]
    to_admit = [each for each in verdicts if if_admitted(workspace, state, each, snapshot)]
    can_be_reassessed = (
        bool(to_exclude or to_admit or is_withdrawn) or reassess(workspace, state).values != published.assessed_values
    )
    return _Correctable(settable, is_withdrawn, to_exclude, to_admit, can_be_reassessed)


def _periods(workspace: Workspace, series: str, rows: Sequence[Price]) -> list[str]:
    """Lists the periods that have a price of their own, or had one until it was withdrawn."""
    own_unit = workspace.plan.lead_calculator(series).shapes[0].unit
    return sorted({row.period for row in rows if row.unit == own_unit and row.field not in DERIVED_FIELDS})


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
    check_series(workspace, caller, name)
    seen = workspace.database.latest_write()
    dated = language.read_date(day)
    moment = as_moment(as_of) if as_of else None
    title = language.series_title(name)
    versions = prices.versions(workspace.database, name, dated)
    rows = [row for _, row in versions]
    try:
        found = explain(workspace, name, dated, moment, deep=False, for_editors=caller.is_editor)
    except NotFoundError:
        if not rows:
            raise
        # The price has versions, so the page still lists them and lets an editor bring it back.
        reason = why_not_out(workspace, name, dated, caller.is_editor)
        found = Explanation(series=name, title=title, day=dated, prices=[], reports=[], why_not_out=reason)
    periods = _periods(workspace, name, rows) if caller.is_editor and not as_of else []
    return page(
        request,
        "why.html",
        caller,
        workspace,
        found=found,
        title=title,
        method_words=method_words,
        versions=versions if any(row.status != "new" for row in rows) else [],
        correctable={period: _correctable(workspace, name, dated, period) for period in periods},
        can_be_withdrawn=can_be_withdrawn(workspace.catalog, name),
        rivals=rivals_of(workspace, {(name, period, dated) for period in periods}) if periods else [],
        causes=CATEGORIES,
        seen=seen,
        as_of=as_of,
        assessed=workspace.plan.lead_calculator(name).assessed,
    )
