"""Options and printing that the commands share."""

import getpass
import json
import sys
import time
from collections.abc import Callable, Iterable, Sequence
from datetime import date, datetime
from decimal import Decimal
from typing import TYPE_CHECKING, Any

import click

from baliza import arguments
from baliza.calendars.days import days_text
from baliza.errors import BalizaError
from baliza.messages import Argument, Text, listed, message
from baliza.settings import Settings
from baliza.translation import Renderer

if TYPE_CHECKING:
    from baliza.runs.compute import RunOutcome
    from baliza.standing.states import Standing
    from baliza.workspace import Workspace

_QUIET_SECONDS = 3
PRICES_BLOCKED = message("see-blocked-prices", "the price gate blocked prices; see `baliza quarantine`")


class _Parsed(click.ParamType[Any]):
    def __init__(self, name: str, parse: Callable[[Any], Any]) -> None:
        self.name = name
        self._parse = parse

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        try:
            return self._parse(value)
        except BalizaError as error:
            self.fail(in_language(error.reason), param, ctx)


def _assignment(text: str) -> tuple[str, Decimal]:
    name, equals, value = text.partition("=")
    if not equals:
        raise BalizaError(message("not-an-assignment", "{text!r} should be NAME=NUMBER", text=text))
    return name.strip(), arguments.as_number(value)


DATE = _Parsed("date", arguments.as_date)
MONTH = _Parsed("month", arguments.as_month)
MOMENT = _Parsed("time", arguments.as_moment)
NUMBER = _Parsed("number", arguments.as_number)
GATE = click.IntRange(1, 2**31 - 1)
ASSIGNMENT = _Parsed("name=number", _assignment)

first_option = click.option("--from", "first", type=DATE, help="First date, as 2024-03-25.")
last_option = click.option("--to", "last", type=DATE, help="Last date.")
as_of_option = click.option("--as-of", type=MOMENT, help="What was known then. Brasília time, unless it has an offset.")
format_option = click.option(
    "--format", "style", type=click.Choice(["table", "csv", "json"]), default="table", show_default=True
)
period_option = click.option("--period", help="Delivery month or vintage, where the series has several.")
author_option = click.option("--by", "author", default=getpass.getuser, help="Who does this. Default: your login.")
reason_option = click.option("--reason", required=True, help="Why, for the audit trail.")


def renderer() -> Renderer:
    """Renders in BALIZA_LANGUAGE. If that setting is invalid, it renders in English."""
    try:
        return Renderer(Settings().language)
    except BalizaError:
        return Renderer("en")


def in_language(text: Text) -> str:
    return renderer().render(text)


def say(english: str, /, **arguments: Argument) -> str:
    return renderer().say(english, **arguments)


def counted(count: int, one: str, several: str, /, **arguments: Argument) -> str:
    return renderer().counted(count, one, several, **arguments)


def echo(text: Text, *, err: bool = False) -> None:
    """Prints prose. Data that a program may read goes through `show` or `click.echo`."""
    click.echo(in_language(text), err=err)


def open_workspace() -> "Workspace":
    from baliza.workspace import Workspace

    started = time.monotonic()

    def progress(step: Text) -> None:
        if sys.stderr.isatty() or time.monotonic() - started > _QUIET_SECONDS:
            click.secho(f"... {in_language(step)}", err=True, dim=True)

    workspace = Workspace(progress=progress)
    workspace.set_up()
    return workspace


def text_of(cell: Any) -> str:
    if isinstance(cell, datetime):
        return cell.isoformat(timespec="seconds")
    if isinstance(cell, Decimal):
        return format(cell, "f")
    return "" if cell is None else str(cell)


def show(header: Sequence[str], rows: Iterable[Sequence[Any]], style: str = "table", empty: Text = "") -> None:
    """Prints rows as a table, CSV or JSON. JSON gives numbers as strings, so that no program reads them as floats.

    A table shows the messages in its cells in BALIZA_LANGUAGE. CSV and JSON give their English.
    """
    from baliza.publish.spreadsheets import write_csv

    if style == "csv":
        write_csv(sys.stdout, header, (map(text_of, row) for row in rows))  # type: ignore[misc]
        return
    found = list(rows)
    if style == "json":
        records = [dict(zip(header, map(text_of, row), strict=True)) for row in found]
        click.echo(json.dumps(records, ensure_ascii=False, indent=1))
    elif not found:
        echo(empty or say("Nothing to show."))
    else:
        language = renderer()
        texts = [[language.render(cell) if isinstance(cell, Text) else text_of(cell) for cell in row] for row in found]
        widths = [max(map(len, column)) for column in zip(header, *texts, strict=True)]
        numeric = [any(isinstance(cell, Decimal | int) for cell in column) for column in zip(*found, strict=True)]
        click.echo("\n".join(_aligned(row, widths, numeric) for row in (header, *texts)))


def _aligned(cells: Sequence[str], widths: Sequence[int], numeric: Sequence[bool]) -> str:
    padded = [
        cell.rjust(width) if is_number else cell.ljust(width)
        for cell, width, is_number in zip(cells, widths, numeric, strict=True)
    ]
    return "  ".join(padded).rstrip()


def days_or_today(workspace: "Workspace", first: date | None, last: date | None) -> tuple[date, date]:
    arguments.check_order(first, last)
    first = first or last or workspace.today
    return first, last or first


def show_outcome(outcome: "RunOutcome", left_out: Sequence["Standing"] = ()) -> None:
    """Prints what a run published, the prices that it left out, and its warnings."""
    from baliza.runs.compute import written_text

    published = say("{report}: published {written}", report=outcome.report, written=written_text(outcome.written))
    if outcome.days_changed:
        published += f" ({in_language(days_text(outcome.days_changed))})"
    if outcome.unchanged:
        published += "; " + counted(outcome.unchanged, "{count} unchanged", "{count} unchanged")
    echo(published)
    for standing in left_out:
        echo(
            "  "
            + say("not published on {days}: {series}", days=days_text(standing.days), series=listed(standing.series, 4))
        )
        echo("    " + in_language(standing.why.in_full()))
    for warning in outcome.warnings.values():
        echo("  " + say("warning: {warning}", warning=warning))


def show_effects(workspace: "Workspace", outcomes: Sequence["RunOutcome"]) -> None:
    """Prints the prices that an act or a load changed, and sends the alerts that it raised."""
    for outcome in outcomes:
        if outcome.written:
            show_outcome(outcome)
    workspace.send_alerts()
    if any(outcome.blocked for outcome in outcomes):
        raise BalizaError(PRICES_BLOCKED)
