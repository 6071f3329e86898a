"""The desk's gas and power tables: contracts, transport tariffs and plant fuels."""

from datetime import date
from itertools import pairwise

from baliza.catalog.model import Catalog
from baliza.errors import FileError, Problem
from baliza.intake.reader import Column, Row, Upload, between, choices, read_table
from baliza.intake.vocabulary import END, FLOW, NETWORK, START, YES_OR_NO, named
from baliza.names import slug, unknown
from baliza.pricing.gas.transport import points_named
from baliza.records.fact import ALWAYS
from baliza.records.gas import Contract, TransportCharge
from baliza.records.power import PlantFuel

_NETWORK = Column("network", "text", "rede, malha, transportadora", "value", choices=NETWORK)
_AMOUNTS = ("brent_pct", "henry_hub_pct", "constant_usd_mmbtu", "indexed_brl_m3")
OPEN_ENDED = date(2100, 12, 31)


def _check_dates(row: Row) -> None:
    if row["end"] and row["end"] < row["start"]:
        raise ValueError("it ends before it starts")


def contract_columns(catalog: Catalog) -> list[Column]:
    return [
        Column("contract", "text", "contrato, id", "value", help="its name; one row for each period of its terms"),
        _NETWORK,
        START._replace(need="value"),
        END._replace(need="header"),
        # Each term's header is required: a misspelt one would otherwise price that term at zero.
        Column(
            "brent_pct",
            "number",
            "brent, pct brent, percentual brent",
            "header",
            between(0, 100),
            help="14.4 for 14.4%",
        ),
        Column("henry_hub_pct", "number", "henry hub, pct henry hub, percentual henry hub", "header", between(0, 300)),
        Column("constant_usd_mmbtu", "number", "constante usd mmbtu, constante, constant", "header", between(-20, 50)),
        Column(
            "indexed_brl_m3", "number", "indexado brl m3, parcela indexada, indexado, indexed", "header", between(0, 20)
        ),
        Column("index", "text", "índice, indexador", choices=choices(igpm="igp-m", ipca="")),
        Column(
            "index_base",
            "month",
            "base do índice, base índice, índice base, mês base, data base",
            help="the month of the indexed part's prices",
        ),
        Column("volume", "number", "quantidade, qdc", help="only for weighting by volume"),
    ]


def parse_contracts(upload: Upload) -> list[Contract]:
    def build(row: Row) -> Contract:
        _check_dates(row)
        if not any(row[name] for name in _AMOUNTS):
            raise ValueError(f"it has no price term; fill in one of {', '.join(_AMOUNTS)}")
        if row["indexed_brl_m3"] and not (row["index"] and row["index_base"]):
            raise ValueError("an indexed part needs its index and index_base")
        for name, least in (("brent_pct", 1), ("henry_hub_pct", 2)):
            if row[name] and row[name] < least:
                raise ValueError(f"{name} is {row[name]}; write a percentage, such as 14.4 for 14.4%")
        return Contract(
            day=row["start"],
            row=row["row"],
            contract=named(row["contract"], "the contract"),
            network=row["network"],
            end=row["end"] or OPEN_ENDED,
            index=row["index"] or "",
            index_base=row["index_base"],
            volume=row["volume"],
            **{name: row[name] for name in _AMOUNTS if row[name]},
        )

    contracts = read_table(upload.content, contract_columns(upload.catalog), build)
    ordered = sorted(contracts, key=lambda contract: (contract.contract, contract.day))
    if overlaps := [
        Problem(later.row, f"its dates overlap those of the same contract in row {earlier.row}")
        for earlier, later in pairwise(ordered)
        if earlier.contract == later.contract and earlier.day < later.day <= earlier.end
    ]:
        raise FileError(overlaps)
    return contracts


def transport_columns(catalog: Catalog) -> list[Column]:
    tariff = between(0, 50)
    return [
        _NETWORK,
        Column("flow", "text", "fluxo, sentido, direction", "header", choices=FLOW, help="entry or exit"),
        Column("point", "text", "ponto, zona, zone", "header", help="empty for a surcharge on every point"),
        START._replace(need="value"),
        END,
        Column(
            "tariff",
            "number",
            "tarifa, value, valor, tariff brl mmbtu",
            plausible=tariff,
            help="annual firm, BRL/MMBtu",
        ),
        Column(
            "surcharge",
            "number",
            "encargo, encargos, sobretaxa, adicional, surcharges",
            plausible=tariff,
            help="BRL/MMBtu",
        ),
        Column(
            "surcharge_name",
            "text",
            "nome do encargo, component, componente",
            help="surcharges of different names add up",
        ),
        Column(
            "multiplier",
            "number",
            "multiplicador",
            plausible=between(0, 10),
            help="rows with other than 1 are left out",
        ),
        Column("new_point", "text", "ponto novo", choices=YES_OR_NO, help="yes adds a point that the catalog lacks"),
    ]


def parse_transport_tariffs(upload: Upload) -> list[TransportCharge]:
    catalog = upload.catalog

    def point_of(row: Row) -> str:
        if not row["point"]:
            return ""
        if not row["flow"]:
            raise ValueError("a point needs its flow: entry or exit")
        if not points_named(catalog, row["network"], row["flow"], row["point"]) and row["new_point"] != "yes":
            prefix = f"{row['network']}.{row['flow']}."
            known = [entry.name for key, entry in catalog.data.transport_points.items() if key.startswith(prefix)]
            message = unknown("point", row["point"], known)
            if message.endswith("?"):
                raise ValueError(f"{message} If it is a new point, put yes under new_point")
        return named(row["point"], "the point")

    def build(row: Row) -> list[TransportCharge] | None:
        _check_dates(row)
        if row["multiplier"] not in (None, 1):
            return None
        if row["tariff"] is None and row["surcharge"] is None:
            raise ValueError("it has neither a tariff nor a surcharge")
        if row["tariff"] is not None and not row["point"]:
            raise ValueError("a tariff needs its point")
        where = {
            "network": row["network"],
            "flow": row["flow"] or "",
            "point": point_of(row),
            "day": row["start"],
            "end": row["end"],
        }
        amounts = {"": row["tariff"], slug(row["surcharge_name"] or "") or "surcharge": row["surcharge"]}
        return [
            TransportCharge(**where, row=row["row"], surcharge=name, value=value)
            for name, value in amounts.items()
            if value is not None
        ]

    return [charge for row in read_table(upload.content, transport_columns(catalog), build) for charge in row]


def plant_fuel_columns(catalog: Catalog) -> list[Column]:
    fuels = choices(
        gas="gás natural",
        fuel_oil="óleo combustível",
        diesel="óleo diesel",
        other="outro, carvão, coal, biomassa, biomass, nuclear",
    )
    return [
        Column("plant", "integer", "usina, código, code, cod_usinaplanejamento", "value", help="ONS's planning code"),
        Column("fuel", "text", "combustível", "value", choices=fuels),
        START,
    ]


def parse_plant_fuels(upload: Upload) -> list[PlantFuel]:
    return read_table(
        upload.content,
        plant_fuel_columns(upload.catalog),
        lambda row: PlantFuel(day=row["start"] or ALWAYS, row=row["row"], plant=row["plant"], fuel=row["fuel"]),
    )
