"""Says which inputs are missing, and what to do about each."""

from collections.abc import Sequence
from datetime import date
from typing import TYPE_CHECKING

import click

from baliza.cli.common import DATE, counted, echo, format_option, open_workspace, say, show
from baliza.messages import grouped, term

if TYPE_CHECKING:
    from baliza.queries.coverage import MissingKind
    from baliza.workspace import Workspace

_NEXT_STEPS = 5


def _template(missing: "MissingKind") -> str:
    return f"baliza template {missing.kind}" if missing.has_template else ""  # not shown


def _advice(missing: "MissingKind") -> str:
    kind = missing.kind
    if missing.has_template:
        return say("fill in `baliza template {kind}`, then `baliza load {kind} FILE`", kind=kind)
    where = missing.address or term(missing.publisher)
    if missing.is_fetched:
        return say("`baliza run` fetches it from {where}, or `baliza load {kind} FILE`", where=where, kind=kind)
    return say("download it from {where}, then `baliza load {kind} FILE`", where=where, kind=kind)


def show_next_steps(workspace: "Workspace", reports: Sequence[str], day: date) -> None:
    """Prints the few kinds of file that the most series wait for, and how to get each."""
    from baliza.queries import coverage as query

    missing = query.coverage(workspace, day, reports).missing
    if not missing:
        return
    echo(say("To publish more (`baliza coverage` lists every input, and --verbose every series):"))
    for each in missing[:_NEXT_STEPS]:
        lack = counted(
            len(each.series),
            "lacks {kind}, for {count} series: {advice}",
            "lacks {kind}, for {count} series: {advice}",
            kind=each.kind,
            advice=_advice(each),
        )
        echo(f"  {lack}")


@click.command()
@click.argument("report", required=False)
@click.option("--date", "day", type=DATE, help="The day to judge. Default: today.")
@format_option
def coverage(report: str | None, day: date | None, style: str) -> None:
    """List each missing input, with the series that wait for it, its template and where to get it."""
    from baliza.queries import coverage as query

    workspace = open_workspace()
    if report:
        workspace.catalog.report(report)
    found = query.coverage(workspace, day or workspace.today, [report] if report else [])
    if style != "table":
        rows = [
            (each.kind, item, count, _template(each), each.address or each.publisher)
            for each in found.missing
            for item, count in (each.items or {"": len(each.series)}).items()
        ]
        show(("kind", "input", "series", "template", "from"), rows, style)
        return
    counts = {"published": grouped(found.published), "series": grouped(found.series)}
    echo(say("{published} of {series} series are published as of {day}.", day=found.day, **counts))
    for why, count in found.held_up.items():
        echo("  " + counted(count, "{count} series: {why}", "{count} series: {why}", why=why))
    if not found.missing:
        echo(say("No input is missing."))
    for each in found.missing:
        heading = counted(
            len(each.series),
            "{kind}, for {count} series: {title}",
            "{kind}, for {count} series: {title}",
            kind=each.kind,
            title=term(each.title),
        )
        echo(f"\n{heading}")
        echo("  " + say("What to do: {advice}", advice=_advice(each)))
        for item, count in each.items.items():
            echo(f"  {count:>4}  {item}")
