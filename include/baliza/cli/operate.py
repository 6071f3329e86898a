"""Commands for the data engineer."""

import sys
from pathlib import Path
from typing import TYPE_CHECKING

import click

from baliza.cli.common import counted, echo, format_option, in_language, open_workspace, say, show
from baliza.errors import BalizaError
from baliza.messages import grouped, marked, message, term

if TYPE_CHECKING:
    from baliza.operations.backup import Copied

_DELIVERY_STATES = (marked("sending"), marked("no route"))  # of an alert, beside those in `translation.terms`
_port_option = click.option(
    "--port", type=click.IntRange(1, 65535), help="Of the Airflow UI. Default: 8080, or a free one."
)


@click.command()
@click.option("--once", is_flag=True, help="Stop when the prices are out.")
@_port_option
def demo(once: bool, port: int | None) -> None:
    """Run Airflow on a simulated market, in BALIZA_HOME/demo."""
    from baliza.cli.serving import run_demo

    run_demo(once, port)


@click.command()
@_port_option
def up(port: int | None) -> None:
    """Run Airflow on the live sources, on this machine, until Ctrl-C."""
    from baliza.cli.serving import run_live

    run_live(port)


@click.command()
@click.option("--limit", type=click.IntRange(1), default=50, show_default=True)
@format_option
def alerts(limit: int, style: str) -> None:
    """Stored alerts, newest first."""
    from baliza.store.alerts import StoredAlert, recent

    found = recent(open_workspace().database, limit)
    if style != "table" or not found:
        show(StoredAlert._fields, found, style, say("No alert has been raised."))
        return
    for alert in found:
        echo(say("{at}, {state}: {title}", at=alert.raised_at, state=term(alert.state or "waiting"), title=alert.title))
        echo(alert.body)
        click.echo()


@click.command("data-docs")
def data_docs() -> None:
    """Render recent gate results as Data Docs, and print the index's address."""
    from baliza.ingest.data_docs import build

    click.echo(build(open_workspace(), most=None))


@click.command()
@click.option("--offline", is_flag=True, help="Contact no source, and send no test alert.")
def doctor(offline: bool) -> None:
    """Check the settings, store, alert route and sources, and say what to fix."""
    from baliza.operations.doctor import diagnose
    from baliza.workspace import Workspace

    failed = False
    for found in diagnose(Workspace(), offline=offline):
        click.echo(f"{in_language(found.state_text):<7} {in_language(found.subject):<12} {in_language(found.detail)}")
        failed |= found.state == "failed"
    sys.exit(int(failed))


@click.command()
@click.option(
    "--format", "style", type=click.Choice(["table", "csv", "json", "prometheus"]), default="table", show_default=True
)
def status(style: str) -> None:
    """Where each report and source stands. Exits 1 if a publication or a source is late."""
    from baliza.operations.status import StatusRow, metrics_text, status_of

    found = status_of(open_workspace())
    if style == "prometheus":
        click.echo(metrics_text(found), nl=False)
    else:
        show(StatusRow._fields, found.standings, style)
    if style == "table":
        click.echo()
        quarantined, unsent = grouped(found.quarantined), grouped(found.unsent_alerts)
        echo(say("In quarantine: {quarantined}. Alerts not sent: {unsent}.", quarantined=quarantined, unsent=unsent))
        if found.watched_at:
            echo(say("The freshness DAG last ran: {at}.", at=found.watched_at))
        else:
            echo(say("The freshness DAG last ran: never."))
    sys.exit(int(any(each.late for each in found.standings)))


def _name_damaged(copied: "Copied") -> None:
    for cause in copied.damaged.values():
        echo(say("Warning: {cause}. It was left out: load that file again to mend the archive.", cause=cause), err=True)
    if len(copied.damaged) > 1 and not copied.files:
        raise BalizaError(
            message(
                "backup-no-raw-file-read",
                "the store was copied, but not one raw file could be read. Check where the archive is",
            )
        )


@click.command()
@click.argument("folder", type=click.Path(path_type=Path))
def backup(folder: Path) -> None:
    """Copy the store, raw files and catalog overrides into a new folder."""
    from baliza.operations import backup as backups
    from baliza.workspace import Workspace

    copied = backups.backup(Workspace(), folder)
    _name_damaged(copied)
    echo(
        counted(
            copied.files,
            "The store and {count} raw file are in {folder}.",
            "The store and {count} raw files are in {folder}.",
            folder=str(folder),
        )
    )


@click.command()
@click.argument("folder", type=click.Path(path_type=Path))
def restore(folder: Path) -> None:
    """Fill an empty store from a backup."""
    from baliza.operations import backup as backups
    from baliza.workspace import Workspace

    copied = backups.restore(Workspace(), folder)
    _name_damaged(copied)
    if copied.set_aside:
        echo(say("The output folder is written anew. Its earlier files are in {folder}.", folder=copied.set_aside))
    echo(
        counted(
            copied.files,
            "The store and {count} raw file are restored. Run `baliza verify`.",
            "The store and {count} raw files are restored. Run `baliza verify`.",
        )
    )
