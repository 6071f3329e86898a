"""The desk's deals, bids and offers."""

import re
from datetime import date
from decimal import Decimal
from functools import cache
from typing import NamedTuple

from baliza.catalog.entries import Product, Range
from baliza.catalog.geography import Geography
from baliza.catalog.model import Catalog
from baliza.errors import BadValueError
from baliza.intake.columns import TargetUnit
from baliza.intake.common_columns import ID, PERIOD, RECEIVED_AT, SOURCE, TIME, local_time, received_time
from baliza.intake.declaration import HISTORY_REACH, DeskTable
from baliza.intake.parse.qualifiers import NO_QUALIFIERS, Qualifiers
from baliza.intake.parse.units import full_unit
from baliza.intake.qualifier_columns import CURRENCY, STATUS, TAX_BASIS, UNIT, VOLUME_UNIT, ZONE, status_of
from baliza.intake.reader import Column, Row, Upload, between, choices, read_desk_table
from baliza.messages import column_name, marked, message
from baliza.names import slug
from baliza.pricing.assessment.evidence.normalise import measure_ratio, price_ratio
from baliza.records.submissions import Deal

_TYPES = choices(
    deal="trade, negócio, negociação, operação, operación",
    bid="compra, oferta de compra",
    offer="ask, venda, oferta, oferta de venda, venta, oferta de venta",
)
_BASES = choices(
    ex_mill="na usina, usina, pvu, posto usina", ex_tank="ex-tanque", dap="posto", delivered="entregue, del, entregado",
    terminal="at terminal", in_tank="itt, inter-tank, em tanque, transferência", fob="", cif="", fca="",
    rail="ferrovia", barge="barcaça", truck="caminhão",
)  # fmt: skip
_PRICE_TYPES = choices(outright="fixed, flat, fixo, absoluto, fijo", differential="diff, diferencial, prêmio, prima")
_CONTRACTS = choices(spot="à vista, contado", term="contrato, termo, a termo")
_PRICED_AT_ORIGIN = ("fob", "fca", "ex-mill", "ex-tank")
_BETWEEN_PLACES = re.compile(r"[+;|,/]| e | and ")
_MEASURES = ("ffa", "moisture", "carbon_intensity")


class _Units(NamedTuple):
    """A deal's units of price and volume. Each is empty if it is the product's own."""

    price: str
    volume: str


def deal_columns(catalog: Catalog) -> list[Column]:
    products = catalog.data.products

    def price_unit(row: Row) -> TargetUnit | None:
        product = products.get(row["product"])
        return TargetUnit(product.unit, product, table_takes=("unit", "tax_basis")) if product else None

    def volume_unit(row: Row) -> TargetUnit | None:
        product = products.get(row["product"])
        return TargetUnit(product.volume_unit, product, table_takes=("unit",)) if product else None

    def plausible_price(row: Row) -> Range | None:
        name = row["product"]
        if not name:
            return None
        series = f"{name}.differential" if row["price_type"] == "differential" else name
        return catalog.bounds(series, products[name].unit)

    def plausible_volume(row: Row) -> Range | None:
        sizes = [market.min_volume for market in catalog.data.markets.values() if market.product == row["product"]]
        return (min(sizes) / 30, max(sizes) * 1000) if sizes else None

    names = {slug(alias): name for name, product in products.items() for alias in (name, *product.aliases)}
    return [
        ID,
        Column("type", "text", aliases="tipo", choices=_TYPES, help=marked("deal, unless given")),
        Column("product", "text", aliases="produto", need="value", choices=names, role="topic"),
        Column(
            "traded_at",
            "moment",
            aliases="negociado em, data do negócio, data negócio, data da negociação, data hora,"
            " trade date, traded, date, data",
            need="value",
            help=marked("date and time, on the market's clock unless a zone is stated"),
            role="day",
        ),
        TIME,
        ZONE,
        RECEIVED_AT,
        Column(
            "price",
            "number",
            aliases="preço, valor",
            need="value",
            plausible=plausible_price,
            unit=price_unit,
            role="price",
        ),
        Column(
            "volume",
            "number",
            aliases="quantidade, quantity",
            need="header",
            plausible=plausible_volume,
            unit=volume_unit,
            role="volume",
        ),
        UNIT._replace(help=marked("of the price; the product's own, unless given")),
        CURRENCY,
        VOLUME_UNIT,
        TAX_BASIS,
        STATUS,
        Column("price_type", "text", aliases="tipo de preço", choices=_PRICE_TYPES),
        Column("basis", "text", aliases="base, modalidade, condição, incoterm", choices=_BASES),
        Column(
            "origin", "text", aliases="origem, region, região", help=marked("a region, state, port, country or mill")
        ),
        Column("mill", "text", aliases="usina"),
        Column("destination", "text", aliases="destino", help=marked("one place, or two joined by +")),
        Column(
            "location",
            "text",
            aliases="local, praça, lugar",
            help=marked("the origin of a fob, fca, ex-mill or ex-tank deal, else the destination"),
        ),
        Column(
            "delivery_start",
            "date",
            aliases="início da entrega, início entrega, entrega início, entrega de",
            monthly=True,
        ),
        Column("delivery_end", "date", aliases="fim da entrega, fim entrega, entrega fim, entrega até", monthly=True),
        PERIOD,
        Column(
            "basis_month",
            "month",
            aliases="mês base, futures month, nymex month",
            help=marked("the futures month of a differential"),
        ),
        Column("contract", "text", aliases="contrato", choices=_CONTRACTS),
        Column("buyer", "text", aliases="comprador, compradora"),
        Column("seller", "text", aliases="vendedor, vendedora"),
        SOURCE,
        Column("linked_to", "text", aliases="vinculado a, leg of", help=marked("a deal that this one depends on")),
        Column(
            "specification",
            "text",
            aliases="especificação, spec",
            help=marked("the standard met, or the credit clause: 50:50 or blender"),
        ),
        Column("ffa", "number", aliases="acidez, acidity", plausible=between(0, 100), unit="pct"),
        Column("moisture", "number", aliases="umidade", plausible=between(0, 100), unit="pct"),
        Column("carbon_intensity", "number", aliases="intensidade de carbono, ci", plausible=between(0, 200)),
        Column("note", "text", aliases="nota, observação, obs, notes", role="prose"),
    ]


def _delivery(row: Row) -> tuple[date | None, date | None]:
    start, end = row["delivery_start"], row["delivery_end"]
    if bool(start) != bool(end):
        raise BadValueError(
            message(
                "deal-delivery-half-given",
                "give both {start} and {end}, the same day if need be",
                start=column_name("delivery_start"),
                end=column_name("delivery_end"),
            )
        )
    if start and end < start:
        raise BadValueError(message("deal-delivery-ends-before-start", "delivery ends before it starts"))
    return start, end


def _ends(row: Row) -> tuple[str | None, str | None]:
    """A deal's origin and destination, as written. `location` is whichever of the two the price applies at."""
    if row["basis"] in _PRICED_AT_ORIGIN and not row["origin"]:
        return row["location"], row["destination"]
    if row["location"] == row["origin"] and row["basis"] in _PRICED_AT_ORIGIN:
        return row["origin"], row["destination"]
    return row["origin"], row["destination"] or row["location"]


def _mill(row: Row, geography: Geography, has_origin: bool) -> str:
    """A deal's mill. An unknown mill is dropped if the deal has an origin, and refused if not."""
    if not row["mill"]:
        return ""
    try:
        return geography.mill(row["mill"])
    except ValueError:
        if has_origin:
            return ""
        raise


def parse_deals(upload: Upload) -> list[Deal]:
    catalog = upload.catalog
    geography = catalog.geography

    def destinations_of(text: str) -> tuple[str, ...]:
        if whole := geography.locate(text):
            return (whole,)
        return tuple(geography.location(part.strip()) for part in _BETWEEN_PLACES.split(text))

    @cache
    def units_of(product: Product, of_price: Qualifiers, of_volume: Qualifiers) -> _Units:
        unit = full_unit(of_price, TargetUnit(product.unit))
        measure = full_unit(of_volume, TargetUnit(product.volume_unit))
        # The ratios are worked out only to refuse a unit that cannot be converted.
        measure_ratio(catalog, product, measure, product.volume_unit, date.max)
        if unit != product.unit:
            price_ratio(catalog, product, unit, date.max)
        return _Units(
            price="" if unit == product.unit else unit,
            volume="" if measure == product.volume_unit else measure,
        )

    def build(row: Row) -> Deal:
        product = catalog.data.products[row["product"]]
        zone = catalog.hours_of(row["product"]).zone
        at = local_time(row, "traded_at", zone)
        submission_type = row["type"] or "deal"
        volume: Decimal | None = row["volume"]
        if (volume is None and submission_type == "deal") or (volume is not None and volume <= 0):
            raise BadValueError(message("deal-volume-not-positive", "volume must be above zero"))
        if product.needs_basis and not row["basis"]:
            raise BadValueError(
                message("deal-needs-basis", "{product} needs its basis, such as ex-mill or dap", product=row["product"])
            )
        origin_name, destination_name = _ends(row)
        origin, mill = geography.origin(origin_name) if origin_name else ("", "")
        of_price = row.get("price:stated", NO_QUALIFIERS)
        units = units_of(product, of_price, row.get("volume:stated", NO_QUALIFIERS))
        start, end = _delivery(row)
        return Deal(
            day=at.date(),
            row=row["row"],
            sheet=row["sheet"],
            id=row["id"],
            type=submission_type,
            product=row["product"],
            at=at,
            received_at=received_time(row, at, zone),
            price=row["price"],
            volume=volume,
            unit=units.price,
            volume_unit=units.volume,
            status=status_of(row),
            tax_basis=of_price.tax_basis,
            origin=origin,
            mill=mill or _mill(row, geography, has_origin=bool(origin)),
            destinations=destinations_of(destination_name) if destination_name else (),
            delivery_start=start,
            delivery_end=end,
            basis_month=f"{row['basis_month']:%Y-%m}" if row["basis_month"] else "",
            term=row["contract"] == "term",
            specification=slug(row["specification"] or ""),
            measures={name: row[name] for name in _MEASURES if row[name] is not None},
            **{
                name: row[name]
                for name in ("price_type", "basis", "period", "buyer", "seller", "source", "linked_to", "note")
                if row[name]
            },
        )

    return read_desk_table(upload, "deals", deal_columns(catalog), build)


DEALS = DeskTable(
    name="deals",
    title=marked("Deals, bids and offers"),
    parse=parse_deals,
    columns=deal_columns,
    reach=HISTORY_REACH,
    for_assessments=True,
    feeds_every_assessment=True,
)
