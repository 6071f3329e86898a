"""The record of those who report to the desk."""

from datetime import date, timedelta

import click

from baliza.arguments import check_order
from baliza.cli.common import first_option, format_option, last_option, open_workspace, show


@click.command()
@click.argument("source", metavar="[NAME]", default="")
@click.option("--market", "markets", metavar="GLOB", default="*", help="Only these series, as 'ethanol.hydrous.*'.")
@first_option
@last_option
@format_option
def sources(source: str, markets: str, first: date | None, last: date | None, style: str) -> None:
    """Each source's reports by market, and what became of them. Default: the last 90 days.

    The share is of the reports that the market used. The distance is the mean gap to the published VWA or midpoint.
    This names sources, so it is for editors only.
    """
    from baliza.queries.source_records import SourceRecord, source_records

    check_order(first, last)
    workspace = open_workspace()
    last = last or workspace.today
    first = first or last - timedelta(days=90)
    rows = source_records(workspace, first, last, source=source, markets=markets)
    show(SourceRecord._fields, rows, style, f"No report from {first} to {last} matches.")
