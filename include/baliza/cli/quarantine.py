"""Commands for a file that a gate has stopped, or that must be taken back."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

import click

from baliza.calendars.days import days_text
from baliza.cli.common import GATE, author_option, echo, open_workspace, reason_option, say, show, show_effects
from baliza.messages import term

if TYPE_CHECKING:
    from baliza.editing.file_acts import ToCorrect


@click.command()
def quarantine() -> None:
    """The batches that a gate has stopped, with their failing rows."""
    from baliza.ingest.alert_texts import findings_text, what_waits
    from baliza.ingest.quarantine import quarantined
    from baliza.quality.result_page import batch_text
    from baliza.store.journal import in_quarantine

    workspace = open_workspace()
    records = quarantined(workspace)
    files = {file.gate: file for file in in_quarantine(workspace.database)}
    for record in records:
        batch, outcome = batch_text(record), term(record.result.outcome)
        echo(
            say(
                "Gate {gate}, {at}: {batch}, {outcome}",
                gate=record.id,
                at=record.checked_at,
                batch=batch,
                outcome=outcome,
            )
        )
        echo(findings_text(record.result))
        if file := files.get(record.id):
            if file.in_part:
                echo(say("Days in quarantine: {days}. The rest was stored.", days=days_text(file.days)))
            echo(what_waits(workspace, file))
        click.echo()
    if records:
        echo(say("Load a good file, or run `baliza release GATE --reason ...` or `baliza discard GATE --reason ...`."))
    else:
        echo(say("Nothing is in quarantine."))


@click.command()
@click.argument("gate", type=GATE)
@author_option
@reason_option
def release(gate: int, author: str, reason: str) -> None:
    """Let a blocked batch through, and publish what follows from it."""
    from baliza.editing import file_acts
    from baliza.editing.store_acts import Signature

    workspace = open_workspace()
    outcomes = file_acts.release(workspace, gate, Signature(author, reason))
    echo(say("The batch of gate {gate} is released.", gate=gate))
    show_effects(workspace, outcomes)


@click.command()
@click.argument("gate", type=GATE)
@author_option
@reason_option
def discard(gate: int, author: str, reason: str) -> None:
    """Give up a file in quarantine, and publish what waited for it."""
    from baliza.editing import file_acts
    from baliza.editing.store_acts import Signature

    workspace = open_workspace()
    outcomes = file_acts.discard(workspace, gate, Signature(author, reason))
    echo(say("The file of gate {gate} is discarded.", gate=gate))
    show_effects(workspace, outcomes)


def show_to_correct(assessments: Sequence["ToCorrect"]) -> None:
    if assessments:
        echo(say("These published assessments rest on a withdrawn file. They change only by `baliza correct`:"))
        rows = [
            (each.day, each.series, each.period, each.published, each.without_file or say("no price"))
            for each in assessments
        ]
        show(("date", "series", "period", "published", say("without the file")), rows)


@click.command()
@click.argument("file")
@author_option
@reason_option
def withdraw(file: str, author: str, reason: str) -> None:
    """Take back a stored file, by its name or hash.

    What it replaced comes back, and calculated prices are restated. Published assessments are listed for correction.
    """
    from baliza.editing import file_acts
    from baliza.editing.store_acts import Signature

    workspace = open_workspace()
    withdrawn = file_acts.withdraw(workspace, file, Signature(author, reason), on_disk=Path(file))
    taken = withdrawn.files[-1]
    echo(say("{kind} {name} ({sha256}) is withdrawn.", kind=taken.kind, name=taken.name, sha256=taken.sha256[:12]))
    for gate in withdrawn.back_in_quarantine:
        echo(say("The file that it replaced is back in quarantine, at gate {gate}.", gate=gate))
    show_to_correct(withdrawn.assessments)
    show_effects(workspace, withdrawn.outcomes)
