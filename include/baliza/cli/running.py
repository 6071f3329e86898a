"""Commands that work prices out and publish them."""

import sys
from datetime import date

import click

from baliza.cli.common import (
    DATE,
    days_or_today,
    echo,
    first_option,
    last_option,
    open_workspace,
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
    from baliza.ingest.kinds import KINDS
    from baliza.ingest.loading import admit_waiting
    from baliza.runs.reports import run_reports
    from baliza.runs.restate import restate as restate_stale

    workspace = open_workspace()
    first, last = days_or_today(workspace, first, last)
    if report and not workspace.catalog.report(report).enabled:
        raise BalizaError(f"{report} is switched off in the catalog")
    if first > workspace.today:
        raise BalizaError(f"{first} is in the future")
    reports = [report] if report else workspace.catalog.enabled_reports
    failures = []
    if not offline:
        fetched = fetch_lacking(workspace, sources_of(workspace, reports), first, last)
        failures = [each for each in fetched if each.error]
    for failure in failures:
        echo(f"Error: {failure.source}: {failure.error}", err=True)
    inbox.sweep(workspace)
    failed = bool(failures)
    for loaded in admit_waiting(workspace, KINDS):
        show_loaded(workspace, loaded)
        failed |= loaded.fails(first, last)
    outcomes = run_reports(workspace, reports, first, last)
    for outcome in outcomes:
        show_outcome(outcome, verbose=verbose)
    if any(gap.cause == "not-supplied" for outcome in outcomes for gap in outcome.left_out.gaps):
        show_next_steps(workspace, reports, min(last, workspace.today))
    later = restate_stale(workspace)
    if failed or any(outcome.blocked for outcome in outcomes):
        data_docs.build(workspace)
    show_effects(workspace, later)
    if any(outcome.blocked for outcome in outcomes):
        raise BalizaError("the price gate blocked prices; see `baliza quarantine`")
    sys.exit(int(failed))


@click.command()
def restate() -> None:
    """Work out again the published days that later inputs or decisions bear on."""
    from baliza.runs.restate import restate as restate_stale

    workspace = open_workspace()
    outcomes = restate_stale(workspace)
    if not any(outcome.written for outcome in outcomes):
        echo("No published price changed.")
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
