"""The desk's licensed quotes."""

from functools import partial

from baliza.catalog.entries import Range
from baliza.catalog.entries.formulas import Input
from baliza.catalog.model import Catalog
from baliza.desk_tables.wide import across_of, series_by_name
from baliza.intake.columns import Kept
from baliza.intake.common_columns import DATE, PERIOD, SERIES
from baliza.intake.declaration import DeskTable
from baliza.intake.parse import dates
from baliza.intake.qualifier_columns import UNIT
from baliza.intake.reader import Column, Row, Upload, read_desk_table
from baliza.names import slug, unknown
from baliza.records.benchmarks import Quote


def _series_of(catalog: Catalog, row: Row) -> str:
    """The cell may hold a title, or SERIES@PERIOD."""
    name, _, _ = (row["series"] or "").lower().partition("@")
    return name if name in catalog.data.inputs else series_by_name(catalog).get(slug(name), name)


def _period_of(row: Row) -> str:
    _, _, text = row["series"].partition("@")
    period = dates.read_period(text) if text else row["period"] or ""
    if row["period"] not in (None, period):
        raise ValueError(f"its series is for {period}, and its period is {row['period']}")
    return period


def quote_columns(catalog: Catalog) -> list[Column]:
    def entry_of(row: Row) -> Input | None:
        return catalog.data.inputs.get(_series_of(catalog, row))

    def plausible(row: Row) -> Range | None:
        entry = entry_of(row)
        return catalog.bounds(_series_of(catalog, row), entry.unit) if entry else None

    def unit(row: Row) -> Kept | None:
        entry = entry_of(row)
        if entry is None:
            return None
        # A price in dollars is an international one, and holds no Brazilian tax.
        return Kept(entry.unit, tax_basis="" if entry.unit.startswith("BRL") else "without-taxes")

    def is_monthly(row: Row) -> bool:
        entry = entry_of(row)
        return entry is not None and entry.frequency in ("monthly", "parameter")

    return [
        DATE._replace(monthly=is_monthly),
        SERIES,
        Column(
            "value",
            "number",
            aliases="valor, price, preço, cotação",
            need="value",
            plausible=plausible,
            unit=unit,
            role="price",
        ),
        PERIOD,
        UNIT._replace(help="converted to the series' own"),
    ]


def parse_quotes(upload: Upload) -> list[Quote]:
    catalog = upload.catalog
    inputs = catalog.data.inputs

    def build(row: Row) -> Quote:
        name = _series_of(catalog, row)
        if name not in inputs:
            raise ValueError(unknown("series", name, (key for key, entry in inputs.items() if entry.feed == "quotes")))
        entry = inputs[name]
        period = _period_of(row)
        if entry.feed != "quotes":
            raise ValueError(f"{name} comes from its publisher's own file, not from quotes")
        if period and not entry.by_period:
            raise ValueError(f"{name} has no periods")
        if entry.by_period and not period and name not in catalog.data.markets:
            raise ValueError(f"{name} needs its contract month in `period`")
        return Quote(
            day=row["date"], row=row["row"], sheet=row["sheet"], series=name, value=row["value"], period=period
        )

    return read_desk_table(upload, "quotes", quote_columns(catalog), build, wide=partial(across_of, catalog))


QUOTES = DeskTable(
    name="quotes",
    title="Licensed quotes",
    parse=parse_quotes,
    columns=quote_columns,
)
