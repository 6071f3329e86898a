"""Commands that only read."""

from datetime import date, datetime
from decimal import Decimal
from pathlib import Path

import click

from baliza.arguments import check_order
from baliza.cli.common import (
    ASSIGNMENT,
    DATE,
    as_of_option,
    echo,
    first_option,
    format_option,
    last_option,
    open_workspace,
    say,
    show,
)
from baliza.cli.exporting import NO_PRICE, export, export_option, output_option
from baliza.errors import NotFoundError
from baliza.messages import message
from baliza.names import unknown


@click.command()
@click.argument("pattern", metavar="[GLOB]", default="*")
@first_option
@last_option
@as_of_option
@click.option("--wide", is_flag=True, help="A row for each date, and a column for each series.")
@export_option("table")
@output_option
def prices(
    pattern: str,
    first: date | None,
    last: date | None,
    as_of: datetime | None,
    wide: bool,
    style: str,
    output: Path | None,
) -> None:
    """Published prices, each in its latest version. With no --from or --to, those of all dates."""
    from baliza.queries.exports import price_table, wide_table
    from baliza.store import prices as stored

    check_order(first, last)
    workspace = open_workspace()
    database = workspace.database
    selection = stored.Selection(pattern, first=first, last=last, seen=database.latest_write(as_of))
    table = wide_table(workspace, selection) if wide else price_table(stored.latest(database, selection))
    export(workspace, table, style, output)


@click.command()
@click.argument("pattern", metavar="GLOB")
@click.option("--from", "first", type=DATE, required=True, help="First date, as 2024-03-01.")
@click.option("--to", "last", type=DATE, required=True, help="Last date. It may be still to come.")
@click.option("--by", type=click.Choice(["week", "month", "quarter"]), help="Default: one mean for the whole range.")
@as_of_option
@click.option("--days", is_flag=True, help="List the days behind each mean, and those that it lacks.")
@export_option("csv")
@output_option
def average(
    pattern: str,
    first: date,
    last: date,
    by: str | None,
    as_of: datetime | None,
    days: bool,
    style: str,
    output: Path | None,
) -> None:
    """Period means for settlement. A mean that lacks a scheduled day, past or still to come, is flagged partial."""
    from baliza.queries.averages import averages
    from baliza.queries.exports import average_table
    from baliza.store.prices import Selection

    workspace = open_workspace()
    selection = Selection(pattern, first=first, last=last, seen=workspace.database.latest_write(as_of))
    found = averages(workspace, selection, by)
    export(workspace, average_table(found, days), style, output)
    if not found and style != "table":
        echo(say(NO_PRICE), err=True)


@click.command()
@click.argument("pattern", metavar="[GLOB]", default="*")
@format_option
def series(pattern: str, style: str) -> None:
    """The series in the catalog and the store. CSV and JSON add inputs and method."""
    from baliza.publish.dictionary import SeriesInfo
    from baliza.runs.outputs import series_dictionary

    width = 6 if style == "table" else len(SeriesInfo._fields)
    show(
        SeriesInfo._fields[:width],
        (info[:width] for info in series_dictionary(open_workspace(), pattern)),
        style,
        say("No series matches."),
    )


@click.command()
@click.argument("schedule")
@click.option("--from", "first", type=DATE, required=True)
@click.option("--to", "last", type=DATE, required=True)
def calendar(schedule: str, first: date, last: date) -> None:
    """Publishing days, one a line.

    SCHEDULE is daily, weekly, fortnightly, freight, month-end, retail, gas-report, us-daily or us-weekly.
    """
    from baliza.overrides import current_catalog
    from baliza.settings import Settings

    check_order(first, last)
    schedules = current_catalog(Settings()).schedules
    if schedule not in schedules:
        cause = unknown("schedule", schedule, schedules)
        raise NotFoundError(
            message("schedule-unknown", "{cause} Schedules: {schedules}", cause=cause, schedules=", ".join(schedules))
        )
    for day in schedules[schedule].days(first, last):
        click.echo(day.isoformat())


@click.command("what-if")
@click.argument("day", metavar="DATE", type=DATE)
@click.option(
    "--set", "values", type=ASSIGNMENT, multiple=True, required=True, help="An input's value, as crude.dated-brent=95."
)
@format_option
def what_if(day: date, values: tuple[tuple[str, Decimal], ...], style: str) -> None:
    """Every price that other inputs would move, beside the published one. Stores nothing."""
    from baliza.queries import what_if as scenarios

    rows = scenarios.what_if(open_workspace(), day, dict(values))
    show(
        scenarios.Scenario._fields,
        rows,
        style,
        say("No price of {day} moves. Other inputs may be missing.", day=day),
    )


@click.command("list")
@click.argument("name", type=click.Choice(["tenders", "latin-deals"]))
@click.argument("day", metavar="DATE", type=DATE)
@format_option
def weekly_list(name: str, day: date, style: str) -> None:
    """The Latin markets tenders or reported deals of the week that ends on DATE."""
    from baliza.publish.edition.schedule import listed_in_week

    snapshot = open_workspace().snapshot(day, day)
    rows = listed_in_week(snapshot, name, day)
    header = ("date", "id", *(rows[0].cells if rows else ()), "flags")
    flags = "simulated" if snapshot.simulated else ""
    show(header, [(row.day, row.id, *row.cells.values(), flags) for row in rows], style, say("None this week."))
