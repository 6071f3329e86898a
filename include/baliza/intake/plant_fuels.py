"""What each thermal plant burns, as the desk states it."""

from baliza.catalog.model import Catalog
from baliza.intake.declaration import DeskTable
from baliza.intake.reader import Column, Upload, choices, read_table
from baliza.intake.vocabulary import START
from baliza.records.fact import ALWAYS
from baliza.records.power import PlantFuel


def plant_fuel_columns(catalog: Catalog) -> list[Column]:
    fuels = choices(
        gas="gás natural",
        fuel_oil="óleo combustível",
        diesel="óleo diesel",
        other="outro, carvão, coal, biomassa, biomass, nuclear",
    )
    return [
        Column(
            "plant",
            "integer",
            aliases="usina, código, code, cod_usinaplanejamento",
            need="value",
            help="ONS's planning code",
        ),
        Column("fuel", "text", aliases="combustível", need="value", choices=fuels),
        START,
    ]


def parse_plant_fuels(upload: Upload) -> list[PlantFuel]:
    return read_table(
        upload.content,
        plant_fuel_columns(upload.catalog),
        lambda row: PlantFuel(day=row["start"] or ALWAYS, row=row["row"], plant=row["plant"], fuel=row["fuel"]),
    )


PLANT_FUELS = DeskTable(
    name="plant-fuels",
    title="What each plant burns",
    parse=parse_plant_fuels,
    columns=plant_fuel_columns,
)
