"""The what-if page: a day's calculated prices, worked out with other values of their inputs."""

from collections.abc import Mapping
from datetime import date
from decimal import Decimal
from itertools import zip_longest
from typing import NamedTuple

from fastapi import APIRouter, Request, Response

from baliza.desk.web.access import Caller, OpenWorkspace, Reader
from baliza.desk.web.languages import InLanguage, language_of_numbers
from baliza.desk.web.pages import page
from baliza.desk.web.report_days import last_priced_day
from baliza.desk.web.titles import Choice, by_title
from baliza.errors import BalizaError, NotFoundError
from baliza.messages import Text
from baliza.names import unknown
from baliza.publish.language import Language
from baliza.queries.what_if import Scenario, what_if
from baliza.records.fact import topic_of
from baliza.store import prices
from baliza.workspace import Workspace

router = APIRouter()
_MOST_INPUTS = 8


class _Assumption(NamedTuple):
    """One row of the form, as it was typed."""

    input: str = ""
    period: str = ""
    value: str = ""


def moved_prices(workspace: Workspace, caller: Caller, day: date, values: Mapping[str, Decimal]) -> list[Scenario]:
    return [row for row in what_if(workspace, day, values) if caller.sees(workspace.plan, row.series)]


def _inputs(workspace: Workspace, language: Language) -> list[Choice]:
    """Lists the inputs that some calculated price is built on."""
    plan = workspace.plan
    used = {name for calculator in plan.calculators for name in calculator.inputs}
    choices = []
    for name, entry in plan.catalog.data.inputs.items():
        title = language.title(entry.title)
        if name in plan.catalog.data.markets:
            title = language.series_title(name)
        if name in used:
            choices.append(Choice(name, f"{title}, {language.unit(entry.unit)}"))
    return by_title(choices)


def _assumptions(request: Request) -> list[_Assumption]:
    columns = [request.query_params.getlist(name) for name in _Assumption._fields]
    rows = [_Assumption(*cells) for cells in zip_longest(*columns, fillvalue="")]
    return [row for row in rows if row.input][:_MOST_INPUTS]


def _value_of(workspace: Workspace, row: _Assumption, typed_in: Language) -> Decimal:
    inputs = workspace.catalog.data.inputs
    if row.input not in inputs:
        raise NotFoundError(unknown("input", row.input, inputs))
    return typed_in.read_number(row.value, inputs[row.input].unit)


@router.get("/what-if")
def scenario(
    request: Request, workspace: OpenWorkspace, caller: Reader, language: InLanguage, day: str = ""
) -> Response:
    reports = workspace.catalog.enabled_reports
    priced = [
        last_priced_day(workspace, each, workspace.today)
        for each in reports
        if prices.last_day(workspace.database, each)
    ]
    dated = max(priced, default=workspace.today)
    assumptions = _assumptions(request)
    typed_in = language_of_numbers(request)
    moved = None
    refusal: Text = ""
    try:
        if day:
            dated = language.read_date(day)
        numbers = [_value_of(workspace, row, typed_in) for row in assumptions]
        topics = [topic_of(row.input, typed_in.read_period(row.period)) for row in assumptions]
        if assumptions:
            moved = moved_prices(workspace, caller, dated, dict(zip(topics, numbers, strict=True)))
        # The form is in the page's language, whichever one the address was typed in.
        assumptions = [
            row._replace(value=language.number(value)) for row, value in zip(assumptions, numbers, strict=True)
        ]
    except BalizaError as error:
        refusal = error.reason
    return page(
        request,
        "what_if.html",
        caller,
        workspace,
        status=400 if refusal else 200,
        day=dated,
        typed_day=day if refusal else "",
        inputs=_inputs(workspace, language),
        assumptions=[*assumptions, _Assumption()],
        typed_in=typed_in,
        moved=moved,
        refusal=refusal,
    )
