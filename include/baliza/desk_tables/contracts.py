"""The desk's gas contracts, one row for each period of a contract's terms."""

from datetime import date
from decimal import Decimal
from itertools import pairwise

from baliza.catalog.model import Catalog
from baliza.errors import BadValueError, FileError, Problem
from baliza.intake.columns import TargetUnit
from baliza.intake.common_columns import END, NETWORK, NOT_A_PERCENTAGE, START, check_dates, named
from baliza.intake.declaration import DeskTable
from baliza.intake.parse.qualifiers import NO_QUALIFIERS
from baliza.intake.reader import Column, Row, Upload, between, choices, read_desk_table
from baliza.messages import Reason, column_name, joined, marked, message
from baliza.records.gas import Contract

_AMOUNTS = ("brent_pct", "henry_hub_pct", "constant_usd_mmbtu", "indexed_brl_m3")
_OPEN_ENDED = date(2100, 12, 31)
_OVERLAPS = Reason("contract-dates-overlap", "its dates overlap those of the same contract in row {row}")


def contract_columns(catalog: Catalog) -> list[Column]:
    return [
        Column(
            "contract",
            "text",
            aliases="contrato, id",
            need="value",
            help=marked("its name; one row for each period of its terms"),
        ),
        NETWORK,
        START._replace(need="value"),
        END._replace(need="header"),
        # Each term's header is required: a misspelt one would otherwise price that term at zero.
        Column(
            "brent_pct",
            "number",
            aliases="brent, pct brent, percentual brent",
            need="header",
            plausible=between(0, 100),
            help=marked("14.4 for 14.4%"),
            unit="pct",
        ),
        Column(
            "henry_hub_pct",
            "number",
            aliases="henry hub, pct henry hub, percentual henry hub",
            need="header",
            plausible=between(0, 300),
            unit="pct",
        ),
        Column(
            "constant_usd_mmbtu",
            "number",
            aliases="constante usd mmbtu, constante, constant",
            need="header",
            plausible=between(-20, 50),
            unit=TargetUnit("USD/MMBtu", is_gas=True, tax_basis="without-taxes"),
            role="price",
        ),
        Column(
            "indexed_brl_m3",
            "number",
            aliases="indexado brl m3, parcela indexada, indexado, indexed",
            need="header",
            plausible=between(0, 20),
            unit=TargetUnit("BRL/m3", is_gas=True, tax_basis="without-taxes"),
            role="price",
        ),
        Column("index", "text", aliases="índice, indexador", choices=choices(igpm="igp-m", ipca="")),
        Column(
            "index_base",
            "month",
            aliases="base do índice, base índice, índice base, mês base, data base",
            help=marked("the month of the indexed part's prices"),
        ),
        Column(
            "volume",
            "number",
            aliases="quantidade, qdc",
            help=marked("m3 a day; only for weighting by volume"),
            unit=TargetUnit("m3", is_gas=True, table_takes=("period",)),
            role="volume",
        ),
    ]


def _check_terms(row: Row) -> None:
    check_dates(row)
    if row.get("volume:stated", NO_QUALIFIERS).period not in ("", "day"):
        raise BadValueError(message("contract-volume-not-daily", "volume must be that of a day"))
    if not any(row[name] for name in _AMOUNTS):
        raise BadValueError(
            message(
                "contract-has-no-price-term",
                "it has no price term; fill in one of {columns}",
                columns=joined(map(column_name, _AMOUNTS)),
            )
        )
    if row["indexed_brl_m3"] and not (row["index"] and row["index_base"]):
        raise BadValueError(
            message(
                "contract-needs-index",
                "an indexed part needs its {index} and {base}",
                index=column_name("index"),
                base=column_name("index_base"),
            )
        )
    for name, least in (("brent_pct", 1), ("henry_hub_pct", 2)):
        if row[name] and row[name] < least:
            raise BadValueError(NOT_A_PERCENTAGE(column=column_name(name), number=row[name], example=Decimal("14.4")))


def parse_contracts(upload: Upload) -> list[Contract]:
    def build(row: Row) -> Contract:
        _check_terms(row)
        return Contract(
            day=row["start"],
            row=row["row"],
            sheet=row["sheet"],
            contract=named(row, "contract"),
            network=row["network"],
            end=row["end"] or _OPEN_ENDED,
            index=row["index"] or "",
            index_base=row["index_base"],
            volume=row["volume"],
            **{name: row[name] for name in _AMOUNTS if row[name]},
        )

    contracts = read_desk_table(upload, "contracts", contract_columns(upload.catalog), build)
    ordered = sorted(contracts, key=lambda contract: (contract.contract, contract.day))
    if overlaps := [
        Problem(later.row, _OVERLAPS(row=earlier.row))
        for earlier, later in pairwise(ordered)
        if earlier.contract == later.contract and earlier.day < later.day <= earlier.end
    ]:
        raise FileError(overlaps)
    return contracts


CONTRACTS = DeskTable(
    name="contracts",
    title=marked("Gas contracts"),
    parse=parse_contracts,
    columns=contract_columns,
    reaches_back=True,  # its terms move earlier days' estimates of the next reset, and displace the examples
)
