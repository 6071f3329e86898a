"""Commands that run the pipeline's steps."""

import sys
from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING

import click

from baliza.cli import quarantine
from baliza.cli.common import (
    DATE,
    author_option,
    days_or_today,
    echo,
    first_option,
    last_option,
    open_workspace,
    show_effects,
    show_outcome,
)
from baliza.cli.coverage import show_next_steps
from baliza.errors import BalizaError

if TYPE_CHECKING:
    from baliza.ingest.loading import Loaded
    from baliza.workspace import Workspace


def _show_loaded(workspace: "Workspace", loaded: "Loaded") -> None:
    from baliza.ingest.alert_texts import findings_text, what_waits
    from baliza.ingest.quarantine import place_of

    if loaded.stopped:
        echo(f"Error: {loaded.summary()}", err=True)
    else:
        echo(loaded.summary())
    if loaded.result and loaded.result.findings:
        echo(findings_text(loaded.result, sys.maxsize if loaded.stopped else 8), err=True)
    if loaded.receipt:
        for line in loaded.receipt.lines():
            echo(f"  {line}")
    if loaded.stopped and (waiting := place_of(workspace, loaded.file)):
        echo(what_waits(workspace, waiting), err=True)


class _LoadCommand(click.Command):
    """Finds the kinds only when its help is shown, so that other commands start without them."""

    def format_help_text(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        from baliza.ingest.kinds import DESK_TABLES, SOURCES

        super().format_help_text(ctx, formatter)
        for heading, kinds in (("Publishers' files", SOURCES), ("Desk tables", DESK_TABLES)):
            with formatter.section(heading):
                formatter.write_dl([(kind.name, kind.title) for kind in kinds.values()])


@click.command(cls=_LoadCommand)
@click.argument("kind")
@click.argument("files", nargs=-1, required=True, type=click.Path(path_type=Path))
@click.option("--again", is_flag=True, help="Read bytes that were loaded before, to go back to them.")
@click.option("--no-restate", is_flag=True, help="Leave published prices to the next run or restatement.")
@click.option("--dates", type=click.Choice(["day-first", "month-first"]), help="The files' date order.")
@click.option("--profile", default="", help="Read the files with this profile of the catalog.")
@click.option("--dry-run", is_flag=True, help="Show each file's receipt, and store nothing.")
@author_option
def load(
    kind: str,
    files: tuple[Path, ...],
    *,
    again: bool,
    no_restate: bool,
    dates: str | None,
    profile: str,
    dry_run: bool,
    author: str,
) -> None:
    """Archive, parse, gate and store files, then restate the prices they bear on."""
    from baliza.editing.file_acts import listed_since
    from baliza.ingest.kinds import kind_named
    from baliza.ingest.loading import load_path
    from baliza.runs.restate import restate_after_load

    workspace = open_workspace()
    failed = False
    rereads = False
    kind_named(kind)
    seen = workspace.database.latest_write()
    for path in files:
        try:
            loaded = load_path(
                workspace,
                kind,
                path,
                author=author,
                again=again,
                date_order=dates or "",
                profile=profile,
                dry_run=dry_run,
            )
        except BalizaError as error:
            echo(f"Error: {error}", err=True)
            failed = True
        else:
            _show_loaded(workspace, loaded)
            failed |= loaded.stopped
            rereads |= bool(loaded.receipt and loaded.receipt.rereads)
    if not dry_run:
        outcomes = [] if no_restate else restate_after_load(workspace, kind)
        if rereads:
            quarantine.show_to_correct(listed_since(workspace, seen))
        show_effects(workspace, outcomes)
    sys.exit(int(failed))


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
        _show_loaded(workspace, loaded)
        failed |= loaded.fails(first, last)
    outcomes = run_reports(workspace, reports, first, last)
    for outcome in outcomes:
        show_outcome(outcome, verbose=verbose)
    if any(gap.is_routine for outcome in outcomes for gap in outcome.left_out.gaps.values()):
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
    from baliza.runs import restate as restatement

    workspace = open_workspace()
    outcomes = restatement.restate(workspace)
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
