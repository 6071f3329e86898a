"""Columns and words that several desk tables share, and the checks on their dates and times."""

from datetime import datetime

from baliza.catalog.entries import Range
from baliza.catalog.model import Catalog
from baliza.errors import BadValueError
from baliza.intake.parse.dates import on_clock
from baliza.intake.reader import Column, Row, between, choices
from baliza.messages import Reason, column_name, marked, message
from baliza.names import slug

FLOW = choices(entry="entrada", exit="saída, salida")
FREIGHT_GROUPS = choices(
    fuels="ethanol, etanol, hydrous, hidratado, anhydrous, anidro, diesel, gasoline, gasolina, combustíveis,"
    " etanol hidratado, etanol anidro, hydrous ethanol, anhydrous ethanol, combustibles",
    biodiesel="b100",
)

NOT_A_PERCENTAGE = Reason(
    "cell-not-a-percentage", "{column} is {number}; write a percentage, such as {example} for {example}%"
)
NO_PERIODS = Reason("row-series-has-no-periods", "{series} has no periods")

START = Column(
    "start",
    "date",
    aliases="início, data início, data de início, vigência, from, start date, date, data",
    help=marked("first day in force"),
    monthly=True,
)
END = Column(
    "end",
    "date",
    aliases="fim, data fim, data de fim, término, até, to, end date",
    help=marked("last day in force"),
    monthly=True,
)
ID = Column(
    "id",
    "text",
    aliases="código, identificador, número, ref",
    need="value",
    help=marked("the source's own name for it"),
)
SOURCE = Column("source", "text", aliases="fonte", need="value", help=marked("who reported it"))
RECEIVED_AT = Column(
    "received_at",
    "moment",
    aliases="recebido em, recebido, recebimento, data de recebimento, data recebimento, received",
    help=marked("when the desk learnt it"),
)
PERIOD = Column(
    "period",
    "period",
    aliases="período, mês, month, vintage, safra",
    help=marked("delivery month (2024-04), vintage (2024) or crop year (2024/25)"),
)
DATE = Column("date", "date", aliases="data, dia, day", need="value", role="day")
VALUE = Column("value", "number", aliases="valor, price, preço, cotação", need="value", role="price")
SERIES = Column(
    "series",
    "text",
    aliases="série, nome, name",
    need="value",
    help=marked("as listed in docs/series.md"),
    role="topic",
)
NETWORK = Column(
    "network", "text", aliases="rede, malha, transportadora", need="value", choices=choices(tag="", nts="", tbg="")
)
ORIGIN = Column("origin", "text", aliases="origem", need="value")
DESTINATION = Column("destination", "text", aliases="destino", need="value")
DISTANCE = Column(
    "distance_km", "number", aliases="distância km, distância, distance, km", plausible=between(5, 5000), unit="km"
)
TIME = Column("time", "time", aliases="hora, horário", help=marked("if the date has no time of day"))


def state_choices(catalog: Catalog) -> dict[str, str]:
    """Reads a state's code or name as its code."""
    return {slug(name): code for code, place in catalog.geography.states.items() for name in (code, place)}


def named(row: Row, column: str) -> str:
    """Makes a slug of a cell, and refuses one that could not be part of a series name."""
    text = row[column]
    name = slug(text)
    if not name or not name.isascii() or len(name) > 60:
        raise BadValueError(
            message(
                "cell-no-usable-name",
                "the {column} {text!r} needs a name of up to 60 Latin letters or digits",
                column=column_name(column),
                text=text[:60],
            )
        )
    return name


def local_time(row: Row, column: str, zone: str) -> datetime:
    """Converts a cell's moment to the clock of `zone`. Refuses a date that has no time of day."""
    moment = row[column]
    if not isinstance(moment, datetime):
        raise BadValueError(
            message(
                "cell-needs-time-of-day",
                "{column} needs a time of day, as in 2024-03-25 14:30",
                column=column_name(column),
            )
        )
    return on_clock(moment, zone) if moment.tzinfo else moment


def received_time(row: Row, at: datetime, zone: str) -> datetime | None:
    """When the desk learnt of a submission made at `at`, if the row says."""
    received = row["received_at"] and local_time(row, "received_at", zone)
    if received and received < at:
        raise BadValueError(
            message(
                "row-received-before-made",
                "{column} is before the time of the report itself",
                column=column_name("received_at"),
            )
        )
    return received


def check_dates(row: Row) -> None:
    """Refuses a row whose end is before its start."""
    if row["end"] and row["end"] < row["start"]:
        raise BadValueError(message("row-ends-before-start", "it ends before it starts"))


def check_within(row: Row, name: str, bounds: Range) -> None:
    """Refuses a row whose number in a column is out of bounds. An empty cell passes."""
    low, high = bounds
    if row[name] is not None and not low <= row[name] <= high:
        raise BadValueError(
            message(
                "cell-out-of-bounds",
                "{column} is {number}, and must be from {low} to {high}",
                column=column_name(name),
                number=row[name],
                low=low,
                high=high,
            )
        )
