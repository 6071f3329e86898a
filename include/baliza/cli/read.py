"""Commands that only read."""

from datetime import date, datetime, timedelta
from decimal import Decimal

import click

from baliza.arguments import check_order
from baliza.cli.common import (
    ASSIGNMENT,
    DATE,
    as_of_option,
    first_option,
    format_option,
    last_option,
    open_workspace,
    show,
)
from baliza.errors import NotFoundError
from baliza.names import unknown


@click.command()
@click.argument("pattern", metavar="[GLOB]", default="*")
@first_option
@last_option
@as_of_option
@format_option
def prices(pattern: str, first: date | None, last: date | None, as_of: datetime | None, style: str) -> None:
    """The latest published versions, of all dates unless limited."""
    from baliza.store import prices as stored

    check_order(first, last)
    database = open_workspace().database
    rows = stored.latest(database, stored.Selection(pattern, first, last, database.latest_write(as_of)))
    show(
        stored.COLUMNS,
        (row[: len(stored.COLUMNS)] for row in rows),
        style,
        "No published price matches. `baliza series` lists the names.",
    )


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
        "No series matches.",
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
        raise NotFoundError(f"{unknown('schedule', schedule, schedules)} Schedules: {', '.join(schedules)}")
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
        f"No price of {day} moves. It may be no publishing day, or other inputs may be missing.",
    )


@click.command("anp-check")
@first_option
@last_option
@format_option
def anp_check(first: date | None, last: date | None, style: str) -> None:
    """ANP's monthly gas sales prices beside the billed prices. Default: the last twelve months."""
    from baliza.queries import outside_check

    check_order(first, last)
    workspace = open_workspace()
    last = last or workspace.today
    rows = outside_check.compare(workspace, first or last - timedelta(days=365), last)
    show(outside_check.Comparison._fields, rows, style, "There is no billed price or ANP price in those months.")
    click.echo(outside_check.CAVEAT, err=style != "table")


@click.command("list")
@click.argument("name", type=click.Choice(["tenders", "latin-deals"]))
@click.argument("day", metavar="DATE", type=DATE)
@format_option
def weekly_list(name: str, day: date, style: str) -> None:
    """The Latin markets tenders or reported deals of the week that ends on DATE."""
    from baliza.publish.editions import listed_in_week

    snapshot = open_workspace().snapshot(day, day)
    rows = listed_in_week(snapshot, name, day)
    header = ("date", "id", *(rows[0].cells if rows else ()), "flags")
    flags = "simulated" if snapshot.simulated else ""
    show(header, [(row.day, row.id, *row.cells.values(), flags) for row in rows], style, "None this week.")
