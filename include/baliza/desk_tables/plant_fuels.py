"""What each thermal plant burns, as the desk states it."""

from baliza.catalog.model import Catalog
from baliza.errors import BadValueError
from baliza.intake.columns import EMPTY_CELL
from baliza.intake.common_columns import START
from baliza.intake.declaration import DeskTable
from baliza.intake.qualifier_columns import YES_OR_NO
from baliza.intake.reader import Column, Row, Upload, choices, read_desk_table
from baliza.messages import column_name, marked
from baliza.records.fact import ALWAYS
from baliza.records.power import PlantFuel


def plant_fuel_columns(catalog: Catalog) -> list[Column]:
    fuels = choices(
        gas="gás natural",
        fuel_oil="óleo combustível, fuelóleo",
        diesel="óleo diesel",
        other="outro, otro, carbón, carvão, coal, biomassa, biomass, nuclear",
    )
    return [
        Column(
            "plant",
            "integer",
            aliases="usina, código, code, cod_usinaplanejamento",
            need="value",
            help=marked("ONS's planning code"),
        ),
        Column("fuel", "text", aliases="combustível", need="header", choices=fuels),
        Column(
            "auction",
            "text",
            aliases="leilão, subasta",
            choices=YES_OR_NO,
            help=marked("no leaves it out of the auction spreads; the fuel may then be empty"),
        ),
        START,
    ]


def _plant_fuel(row: Row) -> PlantFuel:
    has_auction = row["auction"] != "no"
    if has_auction and not row["fuel"]:
        raise BadValueError(EMPTY_CELL(column=column_name("fuel")))
    return PlantFuel(
        day=row["start"] or ALWAYS,
        row=row["row"],
        sheet=row["sheet"],
        plant=row["plant"],
        fuel=row["fuel"] or "",
        auction=has_auction,
    )


def parse_plant_fuels(upload: Upload) -> list[PlantFuel]:
    return read_desk_table(upload, "plant-fuels", plant_fuel_columns(upload.catalog), _plant_fuel)


PLANT_FUELS = DeskTable(
    name="plant-fuels",
    title=marked("What each plant burns"),
    parse=parse_plant_fuels,
    columns=plant_fuel_columns,
)
