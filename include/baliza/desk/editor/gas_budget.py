"""An editor's gas budget: a chart and a table of the months to come, with a scenario beside the base."""

from datetime import date
from decimal import Decimal
from typing import Annotated

from fastapi import APIRouter, Query, Request, Response

from baliza.calendars.days import month_name
from baliza.desk.editor.gas_contracts import PageOrWorkbook
from baliza.desk.web.access import Editor, OpenWorkspace
from baliza.desk.web.languages import InLanguage, language_of_numbers
from baliza.desk.web.pages import download, page
from baliza.errors import BalizaError
from baliza.messages import Text
from baliza.names import slug
from baliza.pricing.gas.bills import TOTAL
from baliza.pricing.gas.contracts import INDICES
from baliza.pricing.gas.forecast import FORECAST_INPUTS, forecast_unit
from baliza.publish.curves import Curve, Point
from baliza.publish.language import Language
from baliza.publish.render.svg import line_figures
from baliza.queries.gas.budget import budget, budget_months
from baliza.queries.gas.statements import ALL, Statement, StatementLine, own_contracts, workbook_of
from baliza.workspace import Workspace

router = APIRouter()
_MILLION = Decimal(1_000_000)


def _label(workspace: Workspace, name: str, language: Language) -> str:
    if name in INDICES:
        return language.say("{index}, % a month", index=INDICES[name])
    entry = workspace.catalog.data.inputs[name]
    return f"{language.title(entry.title)}, {language.unit(entry.unit)}"


def _monthly_totals(found: Statement) -> list[StatementLine]:
    """Returns each month's total: that of all contracts or, in a budget of one, that contract's."""
    totals = [each for each in found.lines if each.line.item == TOTAL and each.month]
    return [each for each in totals if each.contract == ALL] or totals


def _curves(months: list[StatementLine], language: Language) -> list[Curve]:
    def curve(title: str, amounts: dict[date, Decimal]) -> Curve:
        points = [Point(first, amount / _MILLION, low=None, high=None) for first, amount in amounts.items()]
        return Curve("", title, language.say("million BRL"), points)

    own = {each.month: each.line.amount.value for each in months if each.month}
    base = {each.month: each.base.amount.value for each in months if each.month and each.base}
    if not base:
        return [curve(language.say("Budget"), own)]
    return [curve(language.say("Base"), base), curve(language.say("Scenario"), own)]


@router.get("/gas/budget")
def gas_budget(
    request: Request,
    workspace: OpenWorkspace,
    caller: Editor,
    language: InLanguage,
    contract: str = "",
    first: Annotated[str, Query(alias="from")] = "",
    last: Annotated[str, Query(alias="to")] = "",
    day: Annotated[str, Query(alias="date")] = "",
    style: PageOrWorkbook = "html",
) -> Response:
    catalog, today = workspace.catalog, workspace.today
    typed_in = language_of_numbers(request)
    typed = {name: request.query_params.get(name, "").strip() for name in FORECAST_INPUTS}
    names: list[str] = []
    found = None
    refusal: Text = ""
    try:
        names = own_contracts(workspace.snapshot(today, today)).names
        seen_on = typed_in.read_date(day) if day else today
        asked = (typed_in.read_month(text) if text.strip() else None for text in (first, last))
        months = budget_months(seen_on, *asked)
        scenario = {
            name: typed_in.read_number(text, forecast_unit(catalog, name)) for name, text in typed.items() if text
        }
        # The form is in the page's language, whichever one the address was typed in.
        day = seen_on.isoformat()
        first, last = map(language.typed_month, months)
        typed = {name: language.number(scenario.get(name)) for name in typed}
        found = budget(workspace, contract, *months, day=seen_on, scenario=scenario)
    except BalizaError as error:
        refusal = error.reason
    if found and style == "xlsx":
        name = "_".join(["budget", *filter(None, [slug(contract)]), *map(month_name, months)])
        return download(workbook_of(workspace, found, language), f"{name}.xlsx")
    by_month = _monthly_totals(found) if found else []
    return page(
        request,
        "gas_budget.html",
        caller,
        workspace,
        status=400 if refusal else 200,
        names=names,
        form={"contract": contract, "from": first, "to": last, "date": day or today},
        inputs=[(name, _label(workspace, name, language), text) for name, text in typed.items()],
        refusal=refusal,
        found=found,
        by_month=by_month,
        by_contract=[each for each in found.lines if each.month is None] if found else [],
        all_contracts=ALL,
        chart=line_figures(_curves(by_month, language), language, height=260),
    )
