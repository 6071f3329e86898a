"""Editors' judgements: a range that stands in for a market's own evidence."""

from baliza.catalog.entries import Range
from baliza.catalog.model import Catalog
from baliza.errors import BadValueError
from baliza.intake.columns import TargetUnit
from baliza.intake.common_columns import DATE, NO_PERIODS, PERIOD, SERIES
from baliza.intake.declaration import HISTORY_REACH, DeskTable
from baliza.intake.qualifier_columns import YES_OR_NO
from baliza.intake.reader import Column, Row, Upload, read_desk_table
from baliza.messages import joined, marked, message, series_name
from baliza.names import unknown
from baliza.pricing.plan import plan_of
from baliza.records.acts import Judgement


def judgement_columns(catalog: Catalog) -> list[Column]:
    def plausible(row: Row) -> Range | None:
        name = (row["series"] or "").lower()
        found = plan_of(catalog).calculators_of(name)
        return catalog.bounds(name, found[0].shapes[0].unit) if found else None

    def unit(row: Row) -> TargetUnit | None:
        name = (row["series"] or "").lower()
        found = plan_of(catalog).calculators_of(name)
        market = catalog.data.markets.get(name)
        product = catalog.data.products[market.product] if market else None
        return TargetUnit(found[0].shapes[0].unit, product) if found else None

    low = Column(
        "low",
        "number",
        aliases="mínimo, mínima, min, baixa",
        need="value",
        plausible=plausible,
        unit=unit,
        role="price",
    )
    return [
        DATE,
        SERIES,
        low,
        low._replace(name="high", aliases="máximo, máxima, max, alta"),
        Column("author", "text", aliases="autor, editor, by", need="value"),
        Column("reason", "text", aliases="motivo, justificativa, razão", need="value", role="prose"),
        PERIOD,
        Column(
            "fallback_only",
            "text",
            aliases="somente reserva",
            choices=YES_OR_NO,
            help=marked("yes: use only with no deal, bid or offer"),
        ),
    ]


def checked_judgement(catalog: Catalog, judgement: Judgement) -> Judgement:
    """Returns the judgement with its period filled in. Raises ValueError for a wrong series, day, period or range."""
    plan = plan_of(catalog)
    series, day = judgement.series, judgement.day
    found = plan.calculators_of(series)
    if not found or not found[0].assessed:
        assessed = (name for name in plan.series_names if plan.calculators_of(name)[0].assessed)
        raise BadValueError(unknown(marked("assessed series"), series, assessed))
    market = found[0]
    periods = market.periods(day)
    if not market.schedule.is_due(day):
        raise BadValueError(
            message(
                "judgement-day-not-assessed",
                "{series} is not assessed on {day}; its next day is {next_day}",
                series=series_name(series),
                day=day,
                next_day=market.schedule.on_or_after(day),
            )
        )
    if not judgement.period and len(periods) == 1:
        judgement.period = periods[0]
    if judgement.period not in periods:
        if not market.roll:
            raise BadValueError(NO_PERIODS(series=series_name(series)))
        raise BadValueError(
            message(
                "judgement-needs-period",
                "{series} needs one of the periods {periods}",
                series=series_name(series),
                periods=joined(periods),
            )
        )
    if judgement.low > judgement.high:
        raise BadValueError(message("judgement-low-above-high", "the low is above the high"))
    return judgement


def parse_judgements(upload: Upload) -> list[Judgement]:
    def build(row: Row) -> Judgement:
        judgement = Judgement(
            day=row["date"],
            row=row["row"],
            sheet=row["sheet"],
            series=row["series"].lower(),
            period=row["period"] or "",
            low=row["low"],
            high=row["high"],
            author=row["author"],
            reason=row["reason"],
            fallback_only=row["fallback_only"] == "yes",
        )
        return checked_judgement(upload.catalog, judgement)

    return read_desk_table(upload, "judgements", judgement_columns(upload.catalog), build)


JUDGEMENTS = DeskTable(
    name="judgements",
    title=marked("Editors' judgements"),
    parse=parse_judgements,
    columns=judgement_columns,
    reach=HISTORY_REACH,
    for_assessments=True,
    feeds_every_assessment=True,
)
