"""Commands for editors."""

from datetime import date
from decimal import Decimal
from pathlib import Path

import click

from baliza.cli.common import (
    ASSIGNMENT,
    DATE,
    NUMBER,
    author_option,
    first_option,
    format_option,
    last_option,
    open_workspace,
    reason_option,
    show,
    show_effects,
)
from baliza.errors import BalizaError

_period_option = click.option("--period", help="Delivery month or vintage, where the series has several.")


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
            "; ".join(state.holds),
            "; ".join(
                f"{verdict.submission_id}: {verdict.reason}" for verdict in state.verdicts if verdict.outcome == "held"
            ),
        )
        for state in states
    ]
    show(
        ("date", "series", "period", "unit", "low", "high", "vwa", "why", "held_reports"),
        rows,
        style,
        "Nothing is pending.",
    )


def _ruling_command(name: str, summary: str) -> click.Command:
    @click.command(name, help=f"{summary} A price that is already published does not move.")
    @click.argument("report_id", metavar="ID")
    @click.option("--series", default="", help="In this market only.")
    @author_option
    @reason_option
    def command(report_id: str, series: str, author: str, reason: str) -> None:
        from baliza.editing import acts

        workspace = open_workspace()
        outcomes = acts.rule(workspace, report_id, name == "admit", acts.Signature(author, reason), series)
        click.echo(f"{report_id} is {'admitted' if name == 'admit' else 'excluded'}.")
        show_effects(workspace, outcomes)

    return command


admit = _ruling_command("admit", "Let a held deal or freight report count.")
exclude = _ruling_command("exclude", "Keep a deal or freight report out.")


@click.command()
@click.argument("series")
@click.argument("day", metavar="DATE", type=DATE)
@click.option("--low", type=NUMBER, required=True)
@click.option("--high", type=NUMBER, required=True)
@_period_option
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
    from baliza.editing import acts

    workspace = open_workspace()
    signature = acts.Signature(author, reason)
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
    click.echo(f"The judgement of {series} on {day} is recorded.")
    show_effects(workspace, outcomes)


@click.command()
@click.argument("pattern", metavar="[GLOB]", default="*")
@click.option("--from", "first", type=DATE, required=True, help="The day, or the first of a range.")
@last_option
@author_option
@reason_option
def approve(pattern: str, first: date, last: date | None, author: str, reason: str) -> None:
    """Approve pending assessments at the values that `baliza pending` shows, and publish them."""
    from baliza.editing import acts
    from baliza.store import prices

    workspace = open_workspace()
    states = prices.pending(workspace.database, first, last or first, pattern)
    outcomes = acts.approve(
        workspace, {acts.key_of(state): state.seen for state in states}, acts.Signature(author, reason)
    )
    show(
        ("date", "series", "period", "approved"),
        [(state.day, state.series, state.period, state.seen) for state in states],
    )
    show_effects(workspace, outcomes)
    if left := prices.pending(workspace.database, first, last or first, pattern):
        click.echo(
            f"{len(left)} are still pending: their values moved, or they wait for another price. See `baliza pending`."
        )


@click.command()
@click.argument("series")
@click.argument("day", metavar="DATE", type=DATE)
@click.option("--set", "values", type=ASSIGNMENT, multiple=True, help="A field's right value, as low=2485.")
@click.option(
    "--reassess", is_flag=True, help="Take the values from its reports, as since amended, admitted or excluded."
)
@click.option("--cause", type=click.Choice(["clerical", "calculation", "methodology", "submitter"]), required=True)
@_period_option
@click.option("--unit", default="", help="The series' own, unless given.")
@click.option("--material", is_flag=True, help="Your decision to correct a submitter's error over 24 hours old.")
@click.option("--override", is_flag=True, help="Correct a submitter's error over 30 days old.")
@author_option
@reason_option
def correct(
    series: str,
    day: date,
    values: tuple[tuple[str, Decimal], ...],
    reassess: bool,
    cause: str,
    period: str | None,
    unit: str,
    material: bool,
    override: bool,
    author: str,
    reason: str,
) -> None:
    """Correct a published price. Every price built on it follows, and --as-of still reads the old one."""
    from baliza.editing import acts, previews

    if reassess == bool(values):
        raise BalizaError("give either --set or --reassess")
    workspace, fields = open_workspace(), dict(values)
    if reassess:
        period = next(iter(acts.published_fields(workspace, series, day, period, unit).values())).period
        fields = previews.reassessed(workspace, series, day, period)
    signature = acts.Signature(author, reason)
    show_effects(
        workspace,
        acts.correct(
            workspace,
            series,
            day,
            fields,
            cause,
            signature,
            period=period,
            unit=unit,
            material=material,
            override=override,
        ),
    )


@click.command()
@format_option
def audit(style: str) -> None:
    """Who did what, when and why. Newest first."""
    from baliza.queries.audit import AuditRow, audit_trail

    show(AuditRow._fields, audit_trail(open_workspace(), 100_000), style, "No editor or operator has acted yet.")


@click.command()
@click.argument("kind")
@click.argument("file", required=False, type=click.Path(dir_okay=False, path_type=Path))
def template(kind: str, file: Path | None) -> None:
    """Write a blank workbook for a desk table, as KIND.xlsx unless FILE is given."""
    from baliza.ingest.templates import template_of

    content, path = template_of(open_workspace().catalog, kind), file or Path(f"{kind}.xlsx")
    if path.exists():
        raise BalizaError(f"{path} already exists")
    path.write_bytes(content)
    click.echo(path)
