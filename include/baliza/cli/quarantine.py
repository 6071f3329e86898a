"""Commands for what the gates have stopped."""

import click

from baliza.cli.common import author_option, open_workspace, reason_option, show_effects


@click.command()
def quarantine() -> None:
    """The batches that a gate has stopped, with their failing rows."""
    from baliza.ingest.notices import findings_text
    from baliza.ingest.quarantine import quarantined

    records = quarantined(open_workspace())
    for record in records:
        click.echo(
            f"Gate {record.id}, {record.checked_at:%Y-%m-%d %H:%M} UTC: {record.subject}"
            f" {record.file_name or 'prices'}, {record.result.outcome}"
        )
        click.echo(findings_text(record.result) + "\n")
    click.echo(
        "Load a good file, or run `baliza release GATE --reason ...`." if records else "Nothing is in quarantine."
    )


@click.command()
@click.argument("gate", type=click.IntRange(1, 2**31 - 1))
@author_option
@reason_option
def release(gate: int, author: str, reason: str) -> None:
    """Let a blocked batch through, and publish what follows from it."""
    from baliza.editing import releases
    from baliza.editing.acts import Signature

    workspace = open_workspace()
    outcomes = releases.release(workspace, gate, Signature(author, reason))
    click.echo(f"The batch of gate {gate} is released.")
    show_effects(workspace, outcomes)
