"""Gas transport tariffs and surcharges that the desk enters itself."""

from baliza.catalog.model import Catalog
from baliza.errors import BadValueError
from baliza.intake.columns import TargetUnit
from baliza.intake.common_columns import END, FLOW, NETWORK, START, check_dates, named
from baliza.intake.declaration import DeskTable
from baliza.intake.qualifier_columns import YES_OR_NO
from baliza.intake.reader import Column, LeftOut, Row, Upload, between, read_desk_table
from baliza.messages import column_name, marked, message
from baliza.names import nearest, slug
from baliza.pricing.gas.transport import points_named
from baliza.records.gas import TransportCharge


def transport_columns(catalog: Catalog) -> list[Column]:
    tariff = Column(
        "tariff",
        "number",
        aliases="tarifa, value, valor, tariff brl mmbtu",
        plausible=between(0, 50),
        unit=TargetUnit("BRL/MMBtu", is_gas=True, tax_basis="without-taxes"),
        role="price",
        help=marked("annual firm, BRL/MMBtu"),
    )
    return [
        NETWORK,
        Column(
            "flow",
            "text",
            aliases="fluxo, sentido, direction",
            need="header",
            choices=FLOW,
            help=marked("entry or exit"),
        ),
        Column(
            "point",
            "text",
            aliases="ponto, zona, zone",
            need="header",
            help=marked("empty for a surcharge on every point"),
        ),
        START._replace(need="value"),
        END,
        tariff,
        tariff._replace(
            name="surcharge", aliases="encargo, encargos, sobretaxa, adicional, surcharges", help="BRL/MMBtu"
        ),
        Column(
            "surcharge_name",
            "text",
            aliases="nome do encargo, component, componente",
            help=marked("surcharges of different names add up"),
        ),
        Column(
            "multiplier",
            "number",
            aliases="multiplicador",
            plausible=between(0, 10),
            help=marked("rows with other than 1 are left out"),
        ),
        Column(
            "new_point",
            "text",
            aliases="ponto novo",
            choices=YES_OR_NO,
            help=marked("yes adds a point that the catalog lacks"),
        ),
    ]


def parse_transport_tariffs(upload: Upload) -> list[TransportCharge]:
    catalog = upload.catalog

    def point_of(row: Row) -> str:
        if not row["point"]:
            return ""
        if not row["flow"]:
            raise BadValueError(message("transport-point-needs-flow", "a point needs its flow: entry or exit"))
        if not points_named(catalog, row["network"], row["flow"], row["point"]) and row["new_point"] != "yes":
            prefix = f"{row['network']}.{row['flow']}."
            known = [entry.name for key, entry in catalog.data.transport_points.items() if key.startswith(prefix)]
            if meant := nearest(row["point"], known):
                raise BadValueError(
                    message(
                        "transport-point-unknown",
                        "unknown point {name!r}; did you mean {meant!r}? If it is a new point, put yes under {column}",
                        name=row["point"][:80],
                        meant=meant,
                        column=column_name("new_point"),
                    )
                )
        return named(row, "point")

    def build(row: Row) -> list[TransportCharge]:
        check_dates(row)
        if row["multiplier"] not in (None, 1):
            raise LeftOut(
                message("transport-row-not-annual-firm", "its multiplier is not 1, so it is no annual firm tariff")
            )
        if row["tariff"] is None and row["surcharge"] is None:
            raise BadValueError(message("transport-row-has-no-charge", "it has neither a tariff nor a surcharge"))
        if row["tariff"] is not None and not row["point"]:
            raise BadValueError(message("transport-tariff-needs-point", "a tariff needs its point"))
        where = {
            "network": row["network"],
            "flow": row["flow"] or "",
            "point": point_of(row),
            "day": row["start"],
            "end": row["end"],
        }
        amounts = {"": row["tariff"], slug(row["surcharge_name"] or "") or "surcharge": row["surcharge"]}
        return [
            TransportCharge(**where, row=row["row"], sheet=row["sheet"], surcharge=name, value=value)
            for name, value in amounts.items()
            if value is not None
        ]

    by_row = read_desk_table(upload, "transport-tariffs", transport_columns(catalog), build)
    return [charge for charges in by_row for charge in charges]


TRANSPORT_TARIFFS = DeskTable(
    name="transport-tariffs",
    title=marked("Transport tariffs and surcharges"),
    parse=parse_transport_tariffs,
    columns=transport_columns,
)
