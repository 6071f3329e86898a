"""A gas buyer's commands: the invoice, the budget and the check against ANP."""

from datetime import date, timedelta
from decimal import Decimal
from pathlib import Path
from typing import TYPE_CHECKING

import click

from baliza.arguments import check_order
from baliza.calendars.days import month_name
from baliza.cli.common import (
    ASSIGNMENT,
    DATE,
    MONTH,
    NUMBER,
    echo,
    first_option,
    format_option,
    last_option,
    open_workspace,
    renderer,
    say,
    show,
)
from baliza.cli.explain import StepWriter
from baliza.cli.exporting import export, export_option, output_option
from baliza.errors import BalizaError
from baliza.messages import joined, message

if TYPE_CHECKING:
    from baliza.queries.gas.statements import Statement
    from baliza.workspace import Workspace

_explain_option = click.option("--explain", is_flag=True, help="Work each line out, down to its inputs.")


def _show_workings(workspace: "Workspace", statement: "Statement") -> None:
    from baliza.queries.gas.statements import explained

    language = renderer()
    for each, step in explained(workspace, statement):
        step.name = joined([each.contract, month_name(each.month) if each.month else "", each.line.title], " ")
        click.echo("\n".join(["", *StepWriter(step.day, language).step_lines(step, depth=0)]))


def _show_statement(
    workspace: "Workspace", statement: "Statement", *, style: str, output: Path | None, explain: bool
) -> None:
    from baliza.publish.language import Language
    from baliza.queries.exports import ExportTable
    from baliza.queries.gas.statements import workbook_of

    if explain and style != "table":
        raise BalizaError(message("explain-needs-table", "--explain goes with the format table alone"))
    if style == "xlsx" and output:
        output.write_bytes(workbook_of(workspace, statement, Language(workspace.settings.language, workspace.plan)))
    else:
        export(workspace, ExportTable(str(statement.title), statement.header, statement.rows()), style, output)
    for note in statement.remarks:
        echo(note, err=style != "table")
    if explain:
        _show_workings(workspace, statement)


@click.command()
@click.argument("contract")
@click.argument("month", type=MONTH)
@click.option("--invoiced", type=NUMBER, help="The supplier's total, in place of the one in gas-volumes.")
@_explain_option
@export_option("table")
@output_option
def invoice(
    contract: str, month: date, invoiced: Decimal | None, explain: bool, style: str, output: Path | None
) -> None:
    """A gas contract's bill for a month, line by line, and why the supplier's total differs."""
    from baliza.queries.gas import invoice as invoices

    workspace = open_workspace()
    found = invoices.invoice(workspace, contract, month, invoiced)
    _show_statement(workspace, found, style=style, output=output, explain=explain)


@click.command()
@click.argument("contract", default="")
@click.option("--from", "first", type=MONTH, required=True, help="First month, as 2024-01.")
@click.option("--to", "last", type=MONTH, required=True, help="Last month.")
@click.option("--date", "day", type=DATE, help="As seen on this day. Default: today.")
@click.option(
    "--set",
    "values",
    type=ASSIGNMENT,
    multiple=True,
    help="A scenario, as crude.dated-brent=95 for all months to come, or fx.usd-brl@2024-05=6 for one.",
)
@_explain_option
@export_option("table")
@output_option
def budget(
    contract: str,
    first: date,
    last: date,
    day: date | None,
    values: tuple[tuple[str, Decimal], ...],
    explain: bool,
    style: str,
    output: Path | None,
) -> None:
    """The gas bills of months to come, by contract and in total, from curves or EIA's outlook."""
    from baliza.queries.gas import budget as budgets

    workspace = open_workspace()
    found = budgets.budget(workspace, contract, first, last, day=day, scenario=dict(values))
    _show_statement(workspace, found, style=style, output=output, explain=explain)


@click.command("anp-check")
@first_option
@last_option
@format_option
def anp_check(first: date | None, last: date | None, style: str) -> None:
    """ANP's monthly gas sales prices beside the billed prices, with the gap. Default: the last twelve months."""
    from baliza.queries.gas import outside_check

    check_order(first, last)
    workspace = open_workspace()
    last = last or workspace.today
    rows = outside_check.compare(workspace, first or last - timedelta(days=365), last)
    show(
        outside_check.BilledAgainstAnp._fields,
        rows,
        style,
        say("There is no billed price or ANP price in those months."),
    )
    for note in outside_check.assumptions(workspace.catalog, last):
        echo(note, err=style != "table")
