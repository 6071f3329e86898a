"""Prints a table, or saves it as a file, in the format that a command is asked for."""

import sys
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from baliza.cli.common import echo, say, show
from baliza.errors import BalizaError
from baliza.messages import marked, message

if TYPE_CHECKING:
    from baliza.queries.exports import ExportTable
    from baliza.workspace import Workspace

NO_PRICE = marked("No published price matches. `baliza series` lists the names.")
output_option = click.option(
    "--output", type=click.Path(dir_okay=False, path_type=Path), help="Save a csv, csv-br or xlsx in this file."
)


def export_option(default: str) -> Callable[..., Any]:
    return click.option(
        "--format",
        "style",
        type=click.Choice(["table", "csv", "json", "csv-br", "xlsx"]),
        default=default,
        show_default=True,
        help="csv-br has semicolons and decimal commas, for a Brazilian Excel.",
    )


def _noting_series(table: "ExportTable", names: set[str]) -> Iterator[Sequence[Any]]:
    """Yields the table's rows, and adds each row's series to `names`."""
    position = table.header.index("series") if "series" in table.header else None
    for row in table.rows:
        if position is not None:
            names.add(row[position])
        yield row


def export(workspace: "Workspace", table: "ExportTable", style: str, output: Path | None) -> None:
    from baliza.pricing.references.series import credit_text
    from baliza.queries import exports

    if output:
        if style not in exports.MEDIA_TYPES:
            raise BalizaError(message("output-needs-file-format", "--output needs --format csv, csv-br or xlsx"))
        with exports.as_file(workspace, table, style) as file:
            output.write_bytes(file.read())
    elif style == "xlsx":
        raise BalizaError(message("workbook-needs-output", "a workbook needs a file: add --output prices.xlsx"))
    elif style == "csv-br":
        exports.write_text(sys.stdout, workspace, table, style)
    else:
        shown = set(table.series)
        show(table.header, _noting_series(table, shown), style, say(NO_PRICE))
        # Credits need the catalog, which is slow to load, so they are looked up for references alone.
        references = [series for series in shown if series.startswith("reference.")]
        for credit in dict.fromkeys(credit_text(workspace.plan, series) for series in sorted(references)):
            if credit:
                echo(credit, err=style != "table")
