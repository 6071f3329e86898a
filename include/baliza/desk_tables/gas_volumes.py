"""The gas of each contract and month: what was metered and invoiced, or what is planned."""

import re
from collections.abc import Sequence

from baliza.catalog.model import Catalog
from baliza.errors import BadValueError
from baliza.exact import rounded
from baliza.intake.columns import TargetUnit
from baliza.intake.common_columns import check_within, named
from baliza.intake.declaration import DeskTable
from baliza.intake.parse.qualifiers import NO_QUALIFIERS
from baliza.intake.qualifier_columns import CURRENCY, parse_unit
from baliza.intake.reader import Column, Row, Upload, between, read_desk_table
from baliza.messages import Reason, Text, column_name, listed, marked, message
from baliza.pricing.model.snapshot import Snapshot
from baliza.records.gas import Contract, GasVolume

VOLUMES_OF_NO_CONTRACT = Reason(
    "volumes-of-no-contract", "No contract has these names, so their volumes are not used: {names}"
)
_RANGES = {"volume": between(0, 6 * 10**9), "kcal_m3": between(7000, 13_000), "invoiced": between(0, 10**11)}
_HEATING_VALUE = re.compile(r"\b(kcal|mj|btu|pcs|pci|calori\w+|heat\w*)\b")


def volume_columns(catalog: Catalog) -> list[Column]:
    return [
        Column("contract", "text", aliases="contrato", need="value", help=marked("as named in the contracts")),
        Column("month", "month", aliases="mês, competência, período, period, mês de referência", need="value"),
        # Energy is not converted to volume here, since the heating value would then count twice.
        Column(
            "volume",
            "number",
            aliases="volume medido, medido, metered, metered volume",
            need="value",
            plausible=between(1000, 6 * 10**9),
            help=marked("m3 in the month, as metered or planned"),
            unit=TargetUnit("m3", table_takes=("period",)),
            role="volume",
        ),
        Column(
            "kcal_m3",
            "number",
            aliases="pcs, poder calorífico, poder calorífico superior, heating value",
            plausible=_RANGES["kcal_m3"],
            help=marked("higher heating value; without it, an invoice is flagged partial"),
            unit="m3",  # of kcal/m3, a header can state nothing else
        ),
        Column(
            "invoiced",
            "number",
            aliases="faturado, valor faturado, total faturado, fatura, valor da fatura, invoice, invoice total",
            plausible=between(1000, 10**11),
            help=marked("the supplier's total in BRL, with taxes"),
            unit=TargetUnit("BRL", tax_basis="with-taxes"),
        ),
    ]


def _volume_of(row: Row) -> GasVolume:
    for name, bounds in _RANGES.items():
        check_within(row, name, bounds)
    if row.get("volume:stated", NO_QUALIFIERS).period not in ("", "month"):
        raise BadValueError(message("gas-volume-not-monthly", "volume must be that of the whole month"))
    if row["invoiced"] and row["currency"] and parse_unit(row["currency"]).currency != "BRL":
        raise BadValueError(message("invoiced-not-in-reais", "{column} must be in BRL", column=column_name("invoiced")))
    return GasVolume(
        day=row["month"],
        row=row["row"],
        sheet=row["sheet"],
        contract=named(row, "contract"),
        volume=row["volume"],
        kcal_m3=row["kcal_m3"],
        invoiced=None if row["invoiced"] is None else rounded(row["invoiced"], 2),
    )


def parse_volumes(upload: Upload) -> list[GasVolume]:
    columns = [*volume_columns(upload.catalog), CURRENCY]
    return read_desk_table(upload, "gas-volumes", columns, _volume_of, term_words=_HEATING_VALUE)


def _remarks(catalog: Catalog, snapshot: Snapshot, changed: Sequence[GasVolume]) -> list[Text]:
    strangers = {row.contract for row in changed} - {row.contract for row in snapshot.table(Contract)}
    return [VOLUMES_OF_NO_CONTRACT(names=listed(sorted(strangers)))] if strangers else []


GAS_VOLUMES = DeskTable(
    name="gas-volumes",
    title=marked("Gas volumes and invoices"),
    parse=parse_volumes,
    remarks=_remarks,
    columns=volume_columns,
)
