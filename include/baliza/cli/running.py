"""Commands that work prices out and publish them."""

import sys
from datetime import date

import click

from baliza.cli.common import (
    DATE,
    PRICES_BLOCKED,
    days_or_today,
    echo,
    first_option,
    last_option,
    open_workspace,
    say,
    show_effects,
    show_outcome,
)
from baliza.cli.coverage import show_next_steps
from baliza.cli.loading import show_loaded
from baliza.errors import BalizaError


@click.command()
@click.argument("report", required=False)
@first_option
@last_option
@click.option("--offline", is_flag=True, help="Use only what is stored.")
@click.option("--verbose", is_flag=True, help="List every series that was not published, with the input it lacks.")
def run(report: str | None, first: date | None, last: date | None, offline: bool, verbose: bool = False) -> None:
    """Fetch what is missing, compute, gate and publish.

    REPORT is gas-power, motor-fuels, biofuels, latin or references; all that are switched on, unless given.
    """
    from baliza.ingest import data_docs, inbox
    from baliza.ingest.fetching import fetch_lacking, sources_of
    from baliza.ingest.loading import admit_waiting
    from baliza.kinds import KINDS
    from baliza.runs.reports import run_reports
    from baliza.runs.restate import catch_up
    from baliza.runs.restate import restate as restate_stale
    from baliza.standing.query import standings
    from baliza.standing.states import ROUTINE

    workspace = open_workspace()
    first, last = days_or_today(workspace, first, last)
    if report and not workspace.catalog.report(report).enabled:
        raise BalizaError(say("{report} is switched off in the catalog", report=report))
    if first > workspace.today:
        raise BalizaError(say("{day} is in the future", day=first))
    reports = [report] if report else workspace.catalog.enabled_reports
    failures = []
    if not offline:
        fetched = fetch_lacking(workspace, sources_of(workspace, reports), first, last)
        failures = [each for each in fetched if each.error]
    for failure in failures:
        echo(say("Error: {source}: {cause}", source=failure.source, cause=failure.error), err=True)
    inbox.sweep(workspace)
    failed = bool(failures)
    for loaded in admit_waiting(workspace, KINDS):
        show_loaded(workspace, loaded)
        failed |= loaded.fails(first, last)
    earlier = catch_up(workspace, reports, first, last)
    outcomes = run_reports(workspace, reports, first, last)
    last = min(last, workspace.today)
    lacks_inputs = False
    for outcome in outcomes:
        left_out = standings(workspace.database, workspace.plan, outcome.report, first, last)
        show_outcome(outcome, [each for each in left_out if verbose or each.why.state not in ROUTINE])
        lacks_inputs |= any(each.why.state in ROUTINE for each in left_out)
    if lacks_inputs:
        show_next_steps(workspace, reports, last)
    later = restate_stale(workspace)
    if failed or any(outcome.blocked for outcome in outcomes):
        data_docs.build(workspace)
    show_effects(workspace, earlier + later)
    if any(outcome.blocked for outcome in outcomes):
        raise BalizaError(PRICES_BLOCKED)
    sys.exit(int(failed))


@click.command()
def restate() -> None:
    """Work out again the published days that later inputs or decisions bear on."""
    from baliza.runs.restate import restate as restate_stale

    workspace = open_workspace()
    outcomes = restate_stale(workspace)
    if not any(outcome.written for outcome in outcomes):
        echo(say("No published price changed."))
    show_effects(workspace, outcomes)


@click.command()
@click.argument("report")
@click.argument("day", metavar="DATE", type=DATE)
def publish(report: str, day: date) -> None:
    """Write one day's CSV, workbook and reports from the store."""
    from baliza.runs.outputs import write_day, write_outputs

    workspace = open_workspace()
    workspace.catalog.report(report)
    write_outputs(workspace, report)
    for name in write_day(workspace, report, day):
        click.echo(f"{workspace.output.url}/{name}")
