"""ONS: weekly plant costs (CVU), and the two files that say what each plant burns."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from datetime import date, timedelta
from functools import partial

from baliza.calendars.days import add_months
from baliza.catalog.model import Catalog
from baliza.errors import BadValueError, FetchError
from baliza.intake.parse.dates import read_date
from baliza.intake.reader import Column, Row, Upload, between, read_table
from baliza.messages import CountedReason, Text, joined, marked, message
from baliza.names import slug
from baliza.quality.batch import Batch, Columns, GateRules
from baliza.quality.gate import Check, within
from baliza.quality.norms import Norm, Norms, no_norm
from baliza.records.fact import ALWAYS, Fact
from baliza.records.power import PlantCode, PlantCost, PlantUnit, PlantUnits
from baliza.records.quarantine import BadRow
from baliza.sources.declaration import Cadence, Feed, Source
from baliza.sources.http import Client, Download
from baliza.sources.shared.histories import refuse_if_cut_short, skip_row, with_good_rows

URL = "https://ons-aws-prod-opendata.s3.amazonaws.com/dataset"
_NOT_THERE = (403, 404)  # S3 answers either for a key that does not exist
_FIRST_DISPATCH = date(2022, 1, 1)
_CEG_CORE = re.compile(r"\d{6}")
_BEFORE_1980 = re.compile(r"(?<!\d)(18\d|19[0-7])\d(?!\d)")
_SATURDAY = 5
_BURNING_NOTHING = ("hidraulica", "eolica", "fotovoltaica", "nuclear")
_WHOLE_WEEK_FROM = 30  # plants: a file with fewer in a week is an extract
_LEAST_SHARE_OF_PLANTS = 0.9
_PLANT = Column("plant", "integer", "cod_usinaplanejamento, cod_modelos, cod_usina", "header")
_WEEK = "dat_iniciosemana, semana_inicio"


def fetch_cvu(client: Client, catalog: Catalog, first: date, last: date) -> Iterator[Download]:
    # A year's file starts with the week that holds 1 January.
    for year in range(first.year, (last + timedelta(days=6)).year + 1):
        name = f"CVU_USINA_TERMICA_{year}.csv"
        if download := client.get(name, f"cvu_usitermica_se/{name}", absent=_NOT_THERE):
            yield download
        elif year <= last.year:
            raise FetchError(message("ons-file-absent", "ONS has no file {name}", name=name))


def _plant_cost(row: Row) -> PlantCost | BadRow:
    if row["week"].weekday() != _SATURDAY:
        raise BadValueError(
            message("week-not-from-saturday", "the week of {day} does not start on a Saturday", day=row["week"])
        )
    return PlantCost(day=row["week"], row=row["row"], plant=row["plant"], name=row["name"] or "", value=row["cost"])


def parse_cvu(upload: Upload) -> list[PlantCost | BadRow]:
    columns = [
        Column("week", "date", _WEEK, "value"),
        _PLANT._replace(need="value"),
        Column("name", "text", "nom_usina, usina", "header"),  # not shown
        Column("cost", "number", "val_cvu, cvu_rs_mwh", "value", between(10, 10_000)),
    ]

    def stop(row: Row, cause: Text) -> BadRow | None:
        """Stops a bad row's whole operating week, since any plant with a cost may be the dearest."""
        if row["cost"] == 0:
            skip_row(upload, row, cause)
        if row["week"] is None:
            return None
        saturday = row["week"] - timedelta(days=(row["week"].weekday() - _SATURDAY) % 7)
        return BadRow(day=saturday, row=row["row"], cause=cause)

    refuse_if_cut_short(upload.content)
    return with_good_rows(read_table(upload, columns, _plant_cost, bad_row=stop))


def fetch_dispatch(client: Client, catalog: Catalog, first: date, last: date) -> Iterator[Download]:
    """Downloads one month of each year. The files are large, and plants change slowly."""
    for year in range(max(first, _FIRST_DISPATCH).year, max(last, _FIRST_DISPATCH).year + 1):
        newest = max(min(last, date(year, 12, 1)), _FIRST_DISPATCH)
        names = [f"GERACAO_TERMICA_DESPACHO-2_{add_months(newest, -back):%Y_%m}.csv" for back in range(3)]
        found = (client.get(name, f"geracao_termica_despacho_2_ho/{name}", absent=_NOT_THERE) for name in names)
        if (download := next(filter(None, found), None)) is None:
            raise FetchError(message("ons-files-absent", "ONS has none of {names}", names=joined(names)))
        yield download


def _ceg_core(ceg: str | None) -> str:
    """The six-digit core of a plant's CEG code. The code's letters, state and suffix differ between files."""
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
        if row["plant"] is None or not (_ceg_core(row["ceg"]) or row["fuel"]):
            return None
        return PlantCode(
            day=row["day"].replace(day=1),
            row=row["row"],
            plant=row["plant"],
            ceg=_ceg_core(row["ceg"]),
            fuel=row["fuel"] or "",
        )

    refuse_if_cut_short(upload.content)
    # A bad row is skipped: each plant is repeated for every hour, and one with no code is flagged in the price.
    return with_good_rows(read_table(upload, columns, build, bad_row=partial(skip_row, upload)))


def fetch_capacity(client: Client, catalog: Catalog, first: date, last: date) -> Iterator[Download]:
    yield client.need("CAPACIDADE_GERACAO.csv", "capacidade-geracao/CAPACIDADE_GERACAO.csv")


def _register_date(text: str | None) -> date | None:
    """Reads a date of the register. One before 1980 means always, since the table reader takes none that early."""
    if not text:
        return None
    return ALWAYS if _BEFORE_1980.search(text) else read_date(text)


def parse_capacity(upload: Upload) -> list[PlantUnit]:
    columns = [
        Column("ceg", need="header"),
        Column("fuel", "text", "nom_combustivel", "header"),
        Column("unit", "text", "cod_equipamento, num_unidadegeradora"),
        Column("opened", "text", "dat_entradaoperacao"),
        Column("tested", "text", "dat_entradateste"),
        Column("retired", "text", "dat_desativacao", "header"),
    ]
    seen: Counter[str] = Counter()

    def build(row: Row) -> PlantUnit | None:
        if not (_ceg_core(row["ceg"]) and row["fuel"]):
            return None
        unit = PlantUnit(
            day=_register_date(row["opened"] or row["tested"]) or ALWAYS,
            row=row["row"],
            ceg=_ceg_core(row["ceg"]),
            unit=row["unit"] or "",
            fuel=row["fuel"],
            closed=_register_date(row["retired"]),
        )
        seen[unit.key] += 1
        if seen[unit.key] > 1:  # units with no number, or of two plants that share a core
            unit.unit += f"#{seen[unit.key]}"
        return unit

    def skip_unless_thermal(row: Row, cause: Text) -> None:
        if slug(row["fuel"] or "") in _BURNING_NOTHING:
            skip_row(upload, row, cause)

    refuse_if_cut_short(upload.content)
    return with_good_rows(read_table(upload, columns, build, bad_row=skip_unless_thermal))


def _with_plants(units: Sequence[PlantUnit]) -> list[Fact]:
    """Adds to the units each plant's fuels of today. Catalogs stored before units had dates still read those."""
    by_plant = defaultdict(list)
    for unit in units:
        by_plant[unit.ceg].append(unit)
    plants = []
    for ceg, own in by_plant.items():
        # A plant with no active unit keeps its fuels, for the weeks in which it still ran.
        fuels = {unit.fuel for unit in own if not unit.closed} or {unit.fuel for unit in own}
        plants.append(PlantUnits(row=own[0].row, ceg=ceg, fuels=tuple(sorted(fuels))))
    return [*units, *plants]


def _cost_norm(norms: Norms, row: PlantCost) -> Norm:
    return Norm(row.value, norms.catalog.bounds("power.cost", "BRL/MWh"))


def _week_checks(batch: Batch, columns: Columns) -> list[Check]:
    """Blocks a last week with too few plants. The file may be cut at a row's end, and lack the dearest plant."""
    plants = Counter(row.day for row in batch.rows)
    last_row = max(batch.rows, key=lambda row: row.row)
    before = plants[last_row.day - timedelta(days=7)]
    is_short = before >= _WHOLE_WEEK_FROM and plants[last_row.day] < before * _LEAST_SHARE_OF_PLANTS
    columns["is_short"] = [int(is_short and row is last_row) for row in batch.rows]
    columns["count"] = [plants[row.day] for row in batch.rows]
    columns["plants_before"] = [before] * len(batch.rows)
    says = CountedReason(
        "cvu-plants-in-week",
        "the week of {day} has {count} plant, and the week before has {plants_before}",
        "the week of {day} has {count} plants, and the week before has {plants_before}",
    )
    found = message("cvu-last-week-short", "too few plants in the last week")
    return [
        within(message("cvu-last-week-whole", "the last week is whole"), "is_short", high=0, found=found, says=says)
    ]


CVU = Source(
    name="cvu",
    title=marked("ONS plant costs"),
    credit="ONS",
    feed=Feed(
        publisher="ons",
        url=URL,
        fetch=fetch_cvu,
        brings="years",
        cadence=Cadence(cron="30 19 * * *", reason="ONS refreshes the file at 12:00 and 19:00."),  # not shown
        good_for=timedelta(hours=6),
    ),
    parse=parse_cvu,
    gate=GateRules(norm=_cost_norm, checks=_week_checks, runs_to_year_end=True),
    reach=timedelta(days=6),
    serves_for=timedelta(days=6),
    stale_after=timedelta(days=8),
    formats="CSV",
    unverified="Whole files: the samples are extracts",
)
DISPATCH = Source(
    name="dispatch",
    title=marked("ONS thermal dispatch"),
    credit="ONS",
    feed=Feed(
        publisher="ons",
        url=URL,
        fetch=fetch_dispatch,
        brings="years",
        cadence=Cadence(cron="0 6 * * 6", reason="It links each plant's code to the register."),  # not shown
        good_for=timedelta(days=7),
    ),
    parse=parse_dispatch,
    gate=GateRules(norm=no_norm, blocks_by_day=False),
    reaches_back=True,  # a file can map a plant for earlier weeks too
    stale_after=timedelta(days=100),
    formats="CSV",
    unverified="Whole files: the samples are extracts",
)
CAPACITY = Source(
    name="capacity",
    title=marked("ONS capacity register"),
    credit="ONS",
    feed=Feed(
        publisher="ons",
        url=URL,
        fetch=fetch_capacity,
        brings="everything",
        cadence=Cadence(cron="10 6 * * 6", reason="It gives each plant's fuel."),  # not shown
        good_for=timedelta(days=7),
    ),
    parse=parse_capacity,
    gate=GateRules(norm=no_norm, blocks_by_day=False),
    fold=_with_plants,
    formats="CSV",
)
