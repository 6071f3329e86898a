"""Commands that change a published price."""

from datetime import date
from decimal import Decimal
from typing import TYPE_CHECKING

import click

from baliza.cli.common import (
    ASSIGNMENT,
    DATE,
    author_option,
    echo,
    format_option,
    open_workspace,
    period_option,
    reason_option,
    say,
    show,
    show_effects,
)
from baliza.messages import grouped, term

if TYPE_CHECKING:
    from baliza.editing.corrections.correcting import Preview

_MOVES_SHOWN = 40
_number_argument = click.argument("number", type=click.IntRange(1, 2**31 - 1))


def _show_preview(preview: "Preview", whole: bool) -> None:
    from baliza.editing.effects import Move

    shown = preview.moves if whole else preview.moves[:_MOVES_SHOWN]
    rows = [
        (move.date, move.series, move.period, move.field, move.unit, move.published, move.new, term(move.status))
        for move in shown
    ]
    show(Move._fields, rows, empty=say("No published price moves."))
    if rest := len(preview.moves) - len(shown):
        echo(say("and {rest} more, which --dry-run lists", rest=grouped(rest)))


@click.command()
@click.argument("series")
@click.argument("day", metavar="DATE", type=DATE)
@click.option("--set", "values", type=ASSIGNMENT, multiple=True, help="A field's right value, as low=2485.")
@click.option(
    "--reassess",
    is_flag=True,
    help="Take the values from its reports, as since amended, admitted or excluded, in every market that used them.",
)
@click.option("--exclude", metavar="ID", multiple=True, help="With --reassess: rule this deal out first.")
@click.option("--admit", metavar="ID", multiple=True, help="With --reassess: admit this deal first.")
@click.option("--withdraw", is_flag=True, help="Take the price back, with all that is built on it.")
@click.option("--cause", type=click.Choice(["clerical", "calculation", "methodology", "submitter"]), required=True)
@period_option
@click.option("--unit", default="", help="The series' own, unless given.")
@click.option("--material", is_flag=True, help="Your decision to correct a submitter's error over 24 hours old.")
@click.option("--override", is_flag=True, help="Correct a submitter's error over 30 days old.")
@click.option("--confirm", is_flag=True, help="Go ahead with a move over 10%, or a VWA outside its range.")
@click.option("--dry-run", is_flag=True, help="Show what would move, and change nothing.")
@author_option
@reason_option
def correct(
    series: str,
    day: date,
    values: tuple[tuple[str, Decimal], ...],
    reassess: bool,
    exclude: tuple[str, ...],
    admit: tuple[str, ...],
    withdraw: bool,
    cause: str,
    period: str | None,
    unit: str,
    material: bool,
    override: bool,
    confirm: bool,
    dry_run: bool,
    author: str,
    reason: str,
) -> None:
    """Correct or withdraw a published price. Every price built on it follows, and --as-of still reads the old one."""
    from baliza.editing.corrections import correcting
    from baliza.editing.store_acts import Signature

    workspace = open_workspace()
    signature = Signature(author, reason, seen=workspace.database.latest_write())
    request = correcting.Request(
        series=series,
        day=day,
        category=cause,
        values=dict(values),
        reassess=reassess,
        exclude=exclude,
        admit=admit,
        withdraw=withdraw,
        period=period,
        unit=unit,
        material=material,
        override=override,
    )
    preview = correcting.preview(workspace, request)
    _show_preview(preview, whole=dry_run)
    if dry_run:
        for doubt in preview.doubts:
            echo(say("{doubt} That needs --confirm.", doubt=doubt))
        echo(say("Nothing was saved."))
        return
    made = correcting.make_previewed(workspace, request, preview, signature, confirm)
    if made.proposal:
        echo(say("Nothing moves until another editor runs `baliza second {number}`.", number=made.proposal))
    show_effects(workspace, made.outcomes)


@click.command()
@format_option
def proposals(style: str) -> None:
    """Corrections that wait for a second person."""
    from baliza.editing.corrections.proposals import open_proposals, why_lapsed
    from baliza.queries.audit import proposed_text

    workspace = open_workspace()
    rows = []
    for each in open_proposals(workspace):
        if why := why_lapsed(workspace, each):
            echo(why, err=True)
        else:
            rows.append((each.write_id, each.author, proposed_text(each), each.reason))
    show(("number", "author", "changes", "reason"), rows, style, say("No correction waits for a second person."))


@click.command()
@_number_argument
@author_option
@reason_option
def second(number: int, author: str, reason: str) -> None:
    """Agree to a correction that another editor has proposed, and publish it."""
    from baliza.editing.corrections.proposals import second as second_proposal
    from baliza.editing.store_acts import Signature

    workspace = open_workspace()
    outcomes = second_proposal(workspace, number, Signature(author, reason))
    echo(say("Proposal {number} is seconded.", number=number))
    show_effects(workspace, outcomes)


@click.command()
@_number_argument
@author_option
@reason_option
def decline(number: int, author: str, reason: str) -> None:
    """Close a proposed correction without making it."""
    from baliza.editing.corrections.proposals import decline as decline_proposal
    from baliza.editing.store_acts import Signature

    decline_proposal(open_workspace(), number, Signature(author, reason))
    echo(say("Proposal {number} is declined. No price changes.", number=number))
