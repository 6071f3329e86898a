"""The desk's licensed quotes."""

from baliza.catalog.entries import Range
from baliza.catalog.model import Catalog
from baliza.intake.declaration import DeskTable
from baliza.intake.reader import Column, Row, Upload, read_table
from baliza.intake.vocabulary import DATE, PERIOD, SERIES, stated_unit
from baliza.names import unknown
from baliza.records.benchmarks import Quote


def quote_columns(catalog: Catalog) -> list[Column]:
    def plausible(row: Row) -> Range | None:
        name = (row["series"] or "").lower()
        return catalog.bounds(name, catalog.data.inputs[name].unit) if name in catalog.data.inputs else None

    return [
        DATE,
        SERIES,
        Column("value", "number", aliases="valor, price, preço, cotação", need="value", plausible=plausible),
        PERIOD,
        Column("unit", "text", aliases="unidade", help="checked against the series' own"),
    ]


def parse_quotes(upload: Upload) -> list[Quote]:
    inputs = upload.catalog.data.inputs

    def build(row: Row) -> Quote:
        name, period = row["series"].lower(), row["period"] or ""
        if name not in inputs:
            raise ValueError(unknown("series", name, (key for key, entry in inputs.items() if entry.feed == "quotes")))
        entry = inputs[name]
        if entry.feed != "quotes":
            raise ValueError(f"{name} comes from its publisher's own file, not from quotes")
        if period and not entry.by_period:
            raise ValueError(f"{name} has no periods")
        if entry.by_period and not period and name not in upload.catalog.data.markets:
            raise ValueError(f"{name} needs its contract month in `period`")
        if (unit := stated_unit(row["unit"], row.get("value:unit"))) and unit != entry.unit:
            raise ValueError(f"{name} is quoted in {entry.unit}, not {unit}")
        return Quote(day=row["date"], row=row["row"], series=name, value=row["value"], period=period)

    return read_table(upload.content, quote_columns(upload.catalog), build)


QUOTES = DeskTable(
    name="quotes",
    title="Licensed quotes",
    parse=parse_quotes,
    columns=quote_columns,
)
