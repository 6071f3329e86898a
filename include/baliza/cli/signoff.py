"""Commands with which an editor signs prices off, and looks back on acts and sources."""

from datetime import date, timedelta
from decimal import Decimal

import click

from baliza import arguments
from baliza.arguments import check_order
from baliza.cli.common import (
    DATE,
    NUMBER,
    author_option,
    echo,
    first_option,
    format_option,
    last_option,
    open_workspace,
    period_option,
    reason_option,
    say,
    show,
    show_effects,
)
from baliza.messages import Text, grouped, joined, term

_NOTES_SHOWN = 20


def _show_notes(notes: list[Text]) -> None:
    for note in notes[:_NOTES_SHOWN]:
        echo(note)
    if rest := len(notes[_NOTES_SHOWN:]):
        echo(say("and {rest} more; see `baliza pending`", rest=grouped(rest)))


@click.command()
@click.argument("pattern", metavar="[GLOB]", default="*")
@first_option
@last_option
@format_option
def pending(pattern: str, first: date | None, last: date | None, style: str) -> None:
    """Assessments that wait for an editor, and why."""
    from baliza.store import prices

    states = prices.pending(open_workspace().database, first or date.min, last or date.max, pattern)
    rows = [
        (
            *(state.day, state.series, state.period, state.unit),
            *(state.values.get(name) for name in ("low", "high", "vwa")),
            joined(state.holds, "; "),
            joined(
                (
                    joined([verdict.submission_id, verdict.reason], ": ")
                    for verdict in state.verdicts
                    if verdict.is_in_doubt
                ),
                "; ",
            ),
        )
        for state in states
    ]
    show(
        ("date", "series", "period", "unit", "low", "high", "vwa", "why", "held_reports"),
        rows,
        style,
        say("Nothing is pending."),
    )


def _ruling_command(name: str, summary: str) -> click.Command:
    @click.command(name, help=f"{summary} A price that is already published does not move.")  # not shown
    @click.argument("report_id", metavar="ID")
    @click.option("--series", default="", help="In this market only.")
    @author_option
    @reason_option
    def command(report_id: str, series: str, author: str, reason: str) -> None:
        from baliza.editing import acts, explain_acts
        from baliza.editing.store_acts import Signature

        workspace = open_workspace()
        admits = name == "admit"
        outcomes = acts.rule(workspace, report_id, admits, Signature(author, reason), series)
        echo(say("{id} is admitted.", id=report_id) if admits else say("{id} is excluded.", id=report_id))
        submission = acts.submission_named(workspace, report_id, series, None)
        _show_notes(explain_acts.of_ruling(workspace, submission, admits, series))
        show_effects(workspace, outcomes)

    return command


admit = _ruling_command("admit", "Let a held deal or freight report count.")  # not shown
exclude = _ruling_command("exclude", "Keep a deal or freight report out.")  # not shown


@click.command()
@click.argument("series")
@click.argument("day", metavar="DATE", type=DATE)
@click.option("--low", type=NUMBER, required=True)
@click.option("--high", type=NUMBER, required=True)
@period_option
@click.option("--fallback-only", is_flag=True, help="Use it only if no deal, bid or offer sets the range.")
@author_option
@reason_option
def judge(
    series: str,
    day: date,
    low: Decimal,
    high: Decimal,
    period: str | None,
    fallback_only: bool,
    author: str,
    reason: str,
) -> None:
    """Set an assessment's range by judgement."""
    from baliza.editing import acts, explain_acts
    from baliza.editing.store_acts import Signature

    workspace = open_workspace()
    signature = Signature(author, reason)
    outcomes = acts.judge(
        workspace,
        series,
        day,
        low=low,
        high=high,
        signature=signature,
        period=period or "",
        fallback_only=fallback_only,
    )
    echo(say("The judgement of {series} on {day} is recorded.", series=series, day=day))
    _show_notes(explain_acts.of_judgement(workspace, series, period or "", day))
    show_effects(workspace, outcomes)


@click.command()
@click.argument("pattern", metavar="[GLOB]", default="*")
@click.option("--from", "first", type=DATE, required=True, help="The day, or the first of a range.")
@last_option
@author_option
@reason_option
def approve(pattern: str, first: date, last: date | None, author: str, reason: str) -> None:
    """Approve pending assessments at the values that `baliza pending` shows, and publish them."""
    from baliza.editing import acts, explain_acts
    from baliza.editing.store_acts import Signature
    from baliza.store import prices

    workspace = open_workspace()
    states = prices.pending(workspace.database, first, last or first, pattern)
    outcomes = acts.approve(workspace, {acts.key_of(state): state.seen for state in states}, Signature(author, reason))
    show(
        ("date", "series", "period", "approved"),
        [(state.day, state.series, state.period, state.seen) for state in states],
    )
    _show_notes(explain_acts.of_approval(workspace, set(map(acts.key_of, states))))
    show_effects(workspace, outcomes)


@click.command()
@click.argument("pattern", metavar="[GLOB]", default="")
@click.option("--by", "author", default="", help="This person's acts only.")
@click.option("--act", default="", help="One sort of act, such as correction, approval or waiver.")
@click.option("--from", "first", type=DATE, help="Acts made on or after this day.")
@click.option("--to", "last", type=DATE, help="Acts made on or before this day.")
@format_option
def audit(pattern: str, author: str, act: str, first: date | None, last: date | None, style: str) -> None:
    """Who did what, when and why. Newest first. GLOB may match any part of a series, an id or a file name."""
    from baliza.queries.audit import AuditFilter, AuditRow, audit_trail

    arguments.check_order(first, last)
    wanted = AuditFilter(author=author, act=act, pattern=pattern, first=first, last=last)
    empty = say("No act matches.") if any(wanted) else say("No editor or operator has acted yet.")
    trail = audit_trail(open_workspace(), 2**31 - 1, wanted)
    rows = [(row.at, row.author, term(row.act), row.subject, row.date, row.reason) for row in trail]
    show(AuditRow._fields, rows, style, empty)


@click.command()
@click.argument("source", metavar="[NAME]", default="")
@click.option("--market", "markets", metavar="GLOB", default="*", help="Only these series, as 'ethanol.hydrous.*'.")
@first_option
@last_option
@format_option
def sources(source: str, markets: str, first: date | None, last: date | None, style: str) -> None:
    """What each source reported to each market, and what became of it. Default: the last 90 days.

    The share is the source's part of all the reports that the market used. The distance is the mean gap between its
    prices and the published VWA or midpoint.
    This names sources, so it is for editors only.
    """
    from baliza.queries.source_records import SourceRecord, source_records

    check_order(first, last)
    workspace = open_workspace()
    last = last or workspace.today
    first = first or last - timedelta(days=90)
    rows = source_records(workspace, first, last, source=source, markets=markets)
    show(SourceRecord._fields, rows, style, say("No report from {first} to {last} matches.", first=first, last=last))
