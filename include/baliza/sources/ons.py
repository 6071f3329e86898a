"""ONS: weekly plant costs (CVU), and the two files that say what each plant burns."""

import re
from collections import defaultdict
from collections.abc import Iterator
from datetime import date, timedelta

from baliza.calendars.days import add_months
from baliza.catalog.model import Catalog
from baliza.errors import FetchError
from baliza.intake.reader import Column, Row, Upload, between, read_table
from baliza.quality.batch import Batch, Columns, GateRules
from baliza.quality.gate import Check, one_of
from baliza.quality.norms import Norm, Norms, no_norm
from baliza.records.power import PlantCode, PlantCost, PlantUnits
from baliza.sources.declaration import Cadence, Feed, Source
from baliza.sources.http import Client, Download

URL = "https://ons-aws-prod-opendata.s3.amazonaws.com/dataset"
_NOT_THERE = (403, 404)  # S3 answers either for a key that does not exist
_FIRST_DISPATCH = date(2022, 1, 1)
_CEG_CORE = re.compile(r"\d{6}")
_PLANT = Column("plant", "integer", "cod_usinaplanejamento, cod_modelos, cod_usina", "header")
_WEEK = "dat_iniciosemana, semana_inicio"


def fetch_cvu(client: Client, catalog: Catalog, first: date, last: date) -> Iterator[Download]:
    # A year's file starts with the week that holds 1 January.
    for year in range(first.year, (last + timedelta(days=6)).year + 1):
        name = f"CVU_USINA_TERMICA_{year}.csv"
        if download := client.get(name, f"cvu_usitermica_se/{name}", absent=_NOT_THERE):
            yield download
        elif year <= last.year:
            raise FetchError(f"ONS has no file {name}")


def parse_cvu(upload: Upload) -> list[PlantCost]:
    columns = [
        Column("week", "date", _WEEK, "value"),
        _PLANT._replace(need="value"),
        Column("name", "text", "nom_usina, usina", "header"),
        Column("cost", "number", "val_cvu, cvu_rs_mwh", "value", between(10, 10_000)),
    ]
    return read_table(
        upload.content,
        columns,
        lambda row: PlantCost(
            day=row["week"], row=row["row"], plant=row["plant"], name=row["name"] or "", value=row["cost"]
        ),
    )


def fetch_dispatch(client: Client, catalog: Catalog, first: date, last: date) -> Iterator[Download]:
    """The files are large and plants change slowly, so one month serves for each year."""
    for year in range(max(first, _FIRST_DISPATCH).year, max(last, _FIRST_DISPATCH).year + 1):
        newest = max(min(last, date(year, 12, 1)), _FIRST_DISPATCH)
        names = [f"GERACAO_TERMICA_DESPACHO-2_{add_months(newest, -back):%Y_%m}.csv" for back in range(3)]
        found = (client.get(name, f"geracao_termica_despacho_2_ho/{name}", absent=_NOT_THERE) for name in names)
        if (download := next(filter(None, found), None)) is None:
            raise FetchError(f"ONS has none of {', '.join(names)}")
        yield download


def _core(ceg: str | None) -> str:
    """The letters, state and suffix of a CEG drift between files. Its six-digit core does not."""
    found = _CEG_CORE.search(ceg or "")
    return found[0] if found else ""


def parse_dispatch(upload: Upload) -> list[PlantCode]:
    columns = [
        Column("day", "date", f"din_instante, {_WEEK}", "value"),
        _PLANT,
        Column("ceg", "text", "usina_termica", "header"),
        Column("fuel", "text", "nom_combustivel"),
    ]

    def build(row: Row) -> PlantCode | None:
        if row["plant"] is None or not (_core(row["ceg"]) or row["fuel"]):
            return None
        return PlantCode(
            day=row["day"].replace(day=1),
            row=row["row"],
            plant=row["plant"],
            ceg=_core(row["ceg"]),
            fuel=row["fuel"] or "",
        )

    return read_table(upload.content, columns, build)


def fetch_capacity(client: Client, catalog: Catalog, first: date, last: date) -> Iterator[Download]:
    yield client.need("CAPACIDADE_GERACAO.csv", "capacidade-geracao/CAPACIDADE_GERACAO.csv")


def parse_capacity(upload: Upload) -> list[PlantUnits]:
    columns = [
        Column("ceg", need="header"),
        Column("fuel", "text", "nom_combustivel", "header"),
        Column("retired", "text", "dat_desativacao", "header"),
    ]
    plants = defaultdict(list)
    for row in read_table(upload.content, columns, lambda row: row if _core(row["ceg"]) and row["fuel"] else None):
        plants[_core(row["ceg"])].append(row)
    # A plant with no active unit keeps its fuels, for the weeks in which it still ran.
    return [
        PlantUnits(
            row=units[0]["row"],
            ceg=ceg,
            fuels=tuple(sorted({u["fuel"] for u in units if not u["retired"]} or {u["fuel"] for u in units})),
        )
        for ceg, units in plants.items()
    ]


def _cost_norm(norms: Norms, row: PlantCost) -> Norm:
    return Norm(row.value, norms.catalog.bounds("power.cost", "BRL/MWh"))


def _week_checks(batch: Batch, columns: Columns) -> list[Check]:
    columns["weekday"] = [f"{row.day:%A}" for row in batch.rows]
    return [one_of("weeks start on Saturday", "weekday", ["Saturday"], says="the week of {day} starts on a {weekday}")]


CVU = Source(
    name="cvu",
    title="ONS plant costs",
    credit="ONS",
    feed=Feed(
        publisher="ons",
        url=URL,
        fetch=fetch_cvu,
        brings="years",
        cadence=Cadence(cron="30 19 * * *", reason="ONS refreshes the file at 12:00 and 19:00."),
        good_for=timedelta(hours=6),
    ),
    parse=parse_cvu,
    gate=GateRules(norm=_cost_norm, checks=_week_checks, runs_to_year_end=True),
    reach=timedelta(days=6),
    stale_after=timedelta(days=8),
    formats="CSV",
    unverified="Whole files: the samples are extracts",
)
DISPATCH = Source(
    name="dispatch",
    title="ONS thermal dispatch",
    credit="ONS",
    feed=Feed(
        publisher="ons",
        url=URL,
        fetch=fetch_dispatch,
        brings="years",
        cadence=Cadence(cron="0 6 * * 6", reason="It links each plant's code to the register."),
        good_for=timedelta(days=7),
    ),
    parse=parse_dispatch,
    gate=GateRules(norm=no_norm),
    reaches_back=True,  # a file can map a plant for earlier weeks too
    stale_after=timedelta(days=100),
    formats="CSV",
    unverified="Whole files: the samples are extracts",
)
CAPACITY = Source(
    name="capacity",
    title="ONS capacity register",
    credit="ONS",
    feed=Feed(
        publisher="ons",
        url=URL,
        fetch=fetch_capacity,
        brings="everything",
        cadence=Cadence(cron="10 6 * * 6", reason="It gives each plant's fuel."),
        good_for=timedelta(days=7),
    ),
    parse=parse_capacity,
    gate=GateRules(norm=no_norm),
    formats="CSV",
)
