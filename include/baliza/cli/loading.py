"""Commands that take files in, and show what became of each."""

import sys
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, Union

import click

from baliza.cli.common import GATE, author_option, echo, open_workspace, renderer, say, show, show_effects
from baliza.cli.quarantine import show_to_correct
from baliza.errors import BalizaError, NotFoundError
from baliza.messages import Text, counted_message, joined, lines, message, term

if TYPE_CHECKING:
    from baliza.ingest.receipts import Loaded
    from baliza.ingest.recognising import Recognised
    from baliza.workspace import Workspace

_Outcome = Union["Loaded", BalizaError]  # an error if the file could not even be archived

_LOADED = message("folder-file-loaded", "loaded")
_LOADED_IN_PART = message("folder-file-loaded-in-part", "loaded in part")
_REFUSED = message("folder-file-refused", "refused")
_NOT_KNOWN = message("folder-file-not-known", "not known")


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


def _load_each(
    workspace: "Workspace", files: Sequence[tuple[str, Path]], options: dict[str, Any], *, in_full: bool
) -> list[_Outcome]:
    """Loads files of the given kinds in turn. Unless `in_full`, it shows only those that are stopped."""
    from baliza.ingest.loading import load_path

    outcomes: list[_Outcome] = []
    for kind, path in files:
        try:
            loaded = load_path(workspace, kind, path, **options)
        except BalizaError as error:
            _show_error(error.reason)
            outcomes.append(error)
        else:
            if in_full or loaded.stopped:
                show_loaded(workspace, loaded)
            outcomes.append(loaded)
    return outcomes


def _recognised_in(workspace: "Workspace", place: Path) -> list["Recognised"]:
    from baliza.ingest.recognising import files_in, recognised

    paths = files_in(place) if place.is_dir() else [place]
    if not paths:
        raise BalizaError(message("folder-has-no-files", "{folder} holds no files", folder=str(place)))
    workspace.progress(
        counted_message(
            "progress-telling-kinds",
            "Telling the kind of {count} file",
            "Telling the kinds of {count} files",
            count=len(paths),
        )
    )
    return [recognised(workspace, path) for path in paths]


def _result_of(outcome: _Outcome) -> tuple[Text, Text]:
    """One word for what became of a file, and the detail."""
    if isinstance(outcome, BalizaError):
        return _REFUSED, outcome.reason
    if outcome.in_part:
        return _LOADED_IN_PART, outcome.fate()
    return (_REFUSED if outcome.stopped else _LOADED), outcome.fate()


def _show_folder(place: Path, found: Sequence["Recognised"], outcomes: Mapping[Path, _Outcome]) -> None:
    """Prints one row for each file: those that were tried, in that order, and then the others."""
    kinds = {each.path: each.kind for each in found}
    rows = [(path, kinds[path], *_result_of(outcome)) for path, outcome in outcomes.items()]
    rows += [(each.path, "", _NOT_KNOWN, each.why_not) for each in found if not each.kind]
    folder = place if place.is_dir() else place.parent
    named = [(str(path.relative_to(folder)).encode(errors="replace").decode(), *cells) for path, *cells in rows]
    show(("file", "kind", "result", "detail"), named)


def _restate(workspace: "Workspace", outcomes: Sequence[_Outcome], seen: int, *, restates: bool) -> None:
    """Restates what the loads affect, and shows that. `seen` is the last write from before them."""
    from baliza.editing.file_acts import affected_since
    from baliza.runs.restate import restate_after_load

    loads = [each for each in outcomes if not isinstance(each, BalizaError)]
    restated = restate_after_load(workspace, *{each.file.kind for each in loads}) if restates else []
    if any(each.receipt and each.receipt.rereads for each in loads):
        show_to_correct(affected_since(workspace, seen))
    show_effects(workspace, restated)


@click.command(cls=_LoadCommand)
@click.argument("kind", metavar="KIND|FOLDER")
@click.argument("files", nargs=-1, type=click.Path(path_type=Path))
@click.option("--again", is_flag=True, help="Read bytes that were loaded before, to go back to them.")
@click.option("--no-restate", is_flag=True, help="Leave published prices to the next run or restatement.")
@click.option("--dates", type=click.Choice(["day-first", "month-first"]), help="The files' date order.")
@click.option("--profile", default="", help="Read the files with this profile of the catalog.")
@click.option("--series", multiple=True, help="The series of quotes that name none, or TICKER=SERIES for each ticker.")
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
    series: tuple[str, ...],
    dry_run: bool,
    author: str,
) -> None:
    """Archive, parse, gate and store files, then restate the prices they bear on.

    Give a KIND and its FILES, or only a FOLDER, whose files are each told by their content.
    """
    from baliza.ingest.recognising import in_loading_order
    from baliza.intake.layout.profiles import SERIES_SEPARATOR
    from baliza.kinds import kind_named

    place = Path(kind)
    if not files and not place.exists():
        raise click.UsageError(say("Give a kind and its files, or a folder that exists."))
    if not files and (dates or profile or series):
        raise click.UsageError(say("A date order, profile or series needs a kind and its files."))
    workspace = open_workspace()
    if files:
        kind_named(kind)
        found = []
        to_load = [(kind, path) for path in files]
    else:
        found = _recognised_in(workspace, place)
        to_load = [(each.kind, each.path) for each in in_loading_order(found)]
    reading = {"date_order": dates or "", "profile": profile, "series": SERIES_SEPARATOR.join(series)}
    options = {"author": author, "again": again, "dry_run": dry_run, **reading}
    seen = workspace.database.latest_write()
    outcomes = _load_each(workspace, to_load, options, in_full=bool(files))
    try:
        if not dry_run:
            _restate(workspace, outcomes, seen, restates=not no_restate)
    finally:
        if found:
            _show_folder(place, found, {path: outcome for (_, path), outcome in zip(to_load, outcomes, strict=True)})
    has_failed = any(isinstance(outcome, BalizaError) or outcome.stopped for outcome in outcomes)
    sys.exit(int(has_failed or any(each.is_in_doubt for each in found)))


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
