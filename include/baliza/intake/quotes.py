"""The desk's licensed quotes, and its editors' judgements."""

from baliza.catalog.entries import Range
from baliza.catalog.model import Catalog
from baliza.intake.reader import Column, Row, Upload, read_table
from baliza.intake.vocabulary import PERIOD, YES_OR_NO, stated_unit
from baliza.names import unknown
from baliza.pricing.plan import plan_of
from baliza.records.acts import Judgement
from baliza.records.benchmarks import Quote

_DATE = Column("date", "date", "data, dia, day", "value")
_SERIES = Column("series", "text", "série, nome, name", "value", help="as listed in docs/series.md")


def quote_columns(catalog: Catalog) -> list[Column]:
    def plausible(row: Row) -> Range | None:
        name = (row["series"] or "").lower()
        return catalog.bounds(name, catalog.data.inputs[name].unit) if name in catalog.data.inputs else None

    return [
        _DATE,
        _SERIES,
        Column("value", "number", "valor, price, preço, cotação", "value", plausible),
        PERIOD,
        Column("unit", "text", "unidade", help="checked against the series' own"),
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


def judgement_columns(catalog: Catalog) -> list[Column]:
    def plausible(row: Row) -> Range | None:
        name = (row["series"] or "").lower()
        found = plan_of(catalog).calculators_of(name)
        return catalog.bounds(name, found[0].shapes[0].unit) if found else None

    return [
        _DATE,
        _SERIES,
        Column("low", "number", "mínimo, mínima, min, baixa", "value", plausible),
        Column("high", "number", "máximo, máxima, max, alta", "value", plausible),
        Column("author", "text", "autor, editor, by", "value"),
        Column("reason", "text", "motivo, justificativa, razão", "value"),
        PERIOD,
        Column(
            "fallback_only",
            "text",
            "somente reserva",
            choices=YES_OR_NO,
            help="yes: use only with no deal, bid or offer",
        ),
    ]


def checked_judgement(catalog: Catalog, judgement: Judgement) -> Judgement:
    """Raises ValueError, or returns it with its period filled in."""
    plan, series, day = plan_of(catalog), judgement.series, judgement.day
    found = plan.calculators_of(series)
    if not found or not found[0].assessed:
        raise ValueError(
            unknown(
                "assessed series", series, (name for name in plan.series_names if plan.calculators_of(name)[0].assessed)
            )
        )
    market, periods = found[0], found[0].periods(day)
    if not market.schedule.is_due(day):
        raise ValueError(f"{series} is not assessed on {day}; its next day is {market.schedule.on_or_after(day)}")
    judgement.period = judgement.period or (periods[0] if len(periods) == 1 else "")
    if judgement.period not in periods:
        raise ValueError(
            f"{series} needs one of the periods {', '.join(periods)}" if market.roll else f"{series} has no periods"
        )
    if judgement.low > judgement.high:
        raise ValueError("the low is above the high")
    return judgement


def parse_judgements(upload: Upload) -> list[Judgement]:
    def build(row: Row) -> Judgement:
        judgement = Judgement(
            day=row["date"],
            row=row["row"],
            series=row["series"].lower(),
            period=row["period"] or "",
            low=row["low"],
            high=row["high"],
            author=row["author"],
            reason=row["reason"],
            fallback_only=row["fallback_only"] == "yes",
        )
        return checked_judgement(upload.catalog, judgement)

    return read_table(upload.content, judgement_columns(upload.catalog), build)
