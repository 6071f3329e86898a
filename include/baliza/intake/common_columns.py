"""Columns and words that several desk tables share, and the checks on their dates and times."""

from datetime import date, datetime

from baliza.catalog.model import Catalog
from baliza.intake.parse.dates import on_clock
from baliza.intake.reader import Column, Row, between, choices
from baliza.names import slug

FLOW = choices(entry="entrada", exit="saída, salida")
FREIGHT_GROUPS = choices(
    fuels="ethanol, etanol, hydrous, hidratado, anhydrous, anidro, diesel, gasoline, gasolina, combustíveis,"
    " etanol hidratado, etanol anidro, hydrous ethanol, anhydrous ethanol, combustibles",
    biodiesel="b100",
)

START = Column(
    "start",
    "date",
    aliases="início, data início, data de início, vigência, from, start date, date, data",
    help="first day in force",
    monthly=True,
)
END = Column(
    "end",
    "date",
    aliases="fim, data fim, data de fim, término, até, to, end date",
    help="last day in force",
    monthly=True,
)
ID = Column(
    "id",
    "text",
    aliases="código, identificador, número, ref",
    need="value",
    help="the source's own name for it",
)
SOURCE = Column("source", "text", aliases="fonte", need="value", help="who reported it")
RECEIVED_AT = Column(
    "received_at",
    "moment",
    aliases="recebido em, recebido, recebimento, data de recebimento, data recebimento, received",
    help="when the desk learnt it",
)
PERIOD = Column(
    "period",
    "period",
    aliases="período, mês, month, vintage, safra",
    help="delivery month (2024-04), vintage (2024) or crop year (2024/25)",
)
DATE = Column("date", "date", aliases="data, dia, day", need="value", role="day")
SERIES = Column(
    "series", "text", aliases="série, nome, name", need="value", help="as listed in docs/series.md", role="topic"
)
NETWORK = Column(
    "network", "text", aliases="rede, malha, transportadora", need="value", choices=choices(tag="", nts="", tbg="")
)
ORIGIN = Column("origin", "text", aliases="origem", need="value")
DESTINATION = Column("destination", "text", aliases="destino", need="value")
DISTANCE = Column(
    "distance_km", "number", aliases="distância km, distância, distance, km", plausible=between(5, 5000), unit="km"
)
TIME = Column("time", "time", aliases="hora, horário", help="if the date has no time of day")


def state_choices(catalog: Catalog) -> dict[str, str]:
    """Reads a state's code or name as its code."""
    return {slug(name): code for code, place in catalog.geography.states.items() for name in (code, place)}


def named(text: str, what: str) -> str:
    """Makes a slug of the text, and refuses one that could not be part of a series name."""
    name = slug(text)
    if not name or not name.isascii() or len(name) > 60:
        raise ValueError(f"{what} {text[:60]!r} needs a name of up to 60 Latin letters or digits")
    return name


def local_time(moment: date | datetime, zone: str, what: str) -> datetime:
    """Converts a moment to the clock of `zone`. Refuses a date that has no time of day."""
    if not isinstance(moment, datetime):
        raise ValueError(f"{what} needs a time of day, as in 2024-03-25 14:30")
    return on_clock(moment, zone) if moment.tzinfo else moment


def received_time(row: Row, at: datetime, zone: str) -> datetime | None:
    """When the desk learnt of a submission made at `at`, if the row says."""
    received = row["received_at"] and local_time(row["received_at"], zone, "received_at")
    if received and received < at:
        raise ValueError("received_at is before the time of the report itself")
    return received


def check_dates(row: Row) -> None:
    """Refuses a row whose end is before its start."""
    if row["end"] and row["end"] < row["start"]:
        raise ValueError("it ends before it starts")
