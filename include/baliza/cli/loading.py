"""Commands that take files in, and show what became of each."""

import sys
from pathlib import Path
from typing import TYPE_CHECKING

import click

from baliza.cli.common import GATE, author_option, echo, open_workspace, renderer, say, show, show_effects
from baliza.cli.quarantine import show_to_correct
from baliza.errors import BalizaError, NotFoundError
from baliza.messages import Text, joined, lines, message, term

if TYPE_CHECKING:
    from baliza.ingest.receipts import Loaded
    from baliza.workspace import Workspace


def _show_error(reason: Text) -> None:
    echo(say("Error: {reason}", reason=reason), err=True)


def show_loaded(workspace: "Workspace", loaded: "Loaded") -> None:
    from baliza.ingest.alert_texts import findings_text, what_waits
    from baliza.ingest.quarantine import place_of

    if loaded.stopped:
        _show_error(loaded.summary())
    else:
        echo(loaded.summary())
    if loaded.result and loaded.result.findings:
        echo(findings_text(loaded.result, sys.maxsize if loaded.stopped else 8), err=True)
    if loaded.receipt:
        for line in loaded.receipt.lines():
            echo(joined(["  ", line], ""))
    if loaded.stopped and (waiting := place_of(workspace, loaded.file)):
        echo(what_waits(workspace, waiting), err=True)


class _LoadCommand(click.Command):
    """Lists the kinds of file in its help. It imports them only then, so that other commands start fast."""

    def format_help_text(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        from baliza.kinds import DESK_TABLES, SOURCES

        super().format_help_text(ctx, formatter)
        for heading, kinds in (("Publishers' files", SOURCES), ("Desk tables", DESK_TABLES)):  # not shown but in help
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
    from baliza.editing.file_acts import affected_since
    from baliza.ingest.loading import load_path
    from baliza.kinds import kind_named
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
            _show_error(error.reason)
            failed = True
        else:
            show_loaded(workspace, loaded)
            failed |= loaded.stopped
            rereads |= bool(loaded.receipt and loaded.receipt.rereads)
    if not dry_run:
        outcomes = [] if no_restate else restate_after_load(workspace, kind)
        if rereads:
            show_to_correct(affected_since(workspace, seen))
        show_effects(workspace, outcomes)
    sys.exit(int(failed))


@click.command()
@click.argument("kind")
@click.argument("file", required=False, type=click.Path(dir_okay=False, path_type=Path))
def template(kind: str, file: Path | None) -> None:
    """Write a blank workbook for a desk table, as KIND.xlsx unless FILE is given."""
    from baliza.ingest.templates import template_of

    content, path = template_of(open_workspace().catalog, kind, renderer()), file or Path(f"{kind}.xlsx")
    if path.exists():
        raise BalizaError(message("template-file-exists", "{path} already exists", path=str(path)))
    path.write_bytes(content)
    click.echo(path)


@click.command()
@click.argument("gate", type=GATE, required=False)
def receipt(gate: int | None) -> None:
    """One load's receipt in full or, with no GATE, the latest loads."""
    from baliza.ingest import receipts
    from baliza.ingest.alert_texts import findings_text
    from baliza.store import journal

    workspace = open_workspace()
    if gate is None:
        rows = [
            (each.gate, each.at, each.kind, each.name, each.sha256[:12], term(each.fate))
            for each in receipts.recent(workspace)
        ]
        show(("gate", "at", "kind", "file", "hash", "fate"), rows, empty=say("No load has a receipt yet."))
        return
    result = journal.gate(workspace.database, gate).result
    found = receipts.of_gate(workspace, gate)
    if found is None:
        raise NotFoundError(
            message(
                "gate-has-no-receipt",
                "gate {gate} has no receipt: it checked prices, or a file from before receipts were kept",
                gate=gate,
            )
        )
    file = f"{found.kind} {found.name} ({found.sha256[:12]})"
    echo(joined([joined([file, found.at]), term(found.fate)], ": "))
    if result.findings:
        echo(findings_text(result, sys.maxsize))
    echo(lines(found.lines(sys.maxsize)))
