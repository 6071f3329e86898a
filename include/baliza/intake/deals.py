"""The desk's deals, bids and offers."""

import re
from datetime import date, datetime
from decimal import Decimal
from functools import cache
from typing import NamedTuple

from baliza.catalog.entries import Product, Range
from baliza.catalog.model import Catalog
from baliza.intake.declaration import HISTORY_REACH, DeskTable
from baliza.intake.reader import Column, Row, Upload, between, choices, read_table
from baliza.intake.times import local_time, received_time
from baliza.intake.vocabulary import (
    ID,
    PERIOD,
    RECEIVED_AT,
    SOURCE,
    measure_of,
    stated_unit,
)
from baliza.names import slug
from baliza.pricing.assessment.measures import measure_ratio, price_ratio
from baliza.records.submissions import Deal

_TYPES = choices(
    deal="trade, negócio, negociação", bid="compra, oferta de compra", offer="ask, venda, oferta, oferta de venda"
)
_BASES = choices(
    ex_mill="na usina, usina, pvu, posto usina", ex_tank="ex-tanque", dap="posto", delivered="entregue, del",
    terminal="at terminal", in_tank="itt, inter-tank, em tanque, transferência", fob="", cif="", fca="",
    rail="ferrovia", barge="barcaça", truck="caminhão",
)  # fmt: skip
_PRICE_TYPES = choices(outright="fixed, flat, fixo, absoluto", differential="diff, diferencial, prêmio")
_CONTRACTS = choices(spot="à vista", term="contrato, termo, a termo")
_MEASURES = ("ffa", "moisture", "carbon_intensity")


class _Units(NamedTuple):
    """A deal's units. Each is empty where it is the product's own."""

    price: str
    volume: str


def deal_columns(catalog: Catalog) -> list[Column]:
    products = catalog.data.products

    def plausible_price(row: Row) -> Range | None:
        try:
            unit = row["product"] and (stated_unit(row["unit"], row.get("price:unit")) or products[row["product"]].unit)
        except ValueError:
            return None
        if not unit:
            return None
        if row["price_type"] == "differential":
            return catalog.bounds(f"{row['product']}.differential", unit)
        return catalog.bounds(row["product"], unit)

    def plausible_volume(row: Row) -> Range | None:
        sizes = [market.min_volume for market in catalog.data.markets.values() if market.product == row["product"]]
        return (min(sizes) / 30, max(sizes) * 1000) if sizes and not row["volume_unit"] else None

    names = {slug(alias): name for name, product in products.items() for alias in (name, *product.aliases)}
    return [
        ID,
        Column("type", "text", aliases="tipo", choices=_TYPES, help="deal, unless given"),
        Column("product", "text", aliases="produto", need="value", choices=names),
        Column(
            "traded_at",
            "moment",
            aliases="negociado em, data do negócio, data negócio, data da negociação, data hora,"
            " trade date, traded, date, data",
            need="value",
            help="date and time, on the market's clock",
        ),
        Column("time", "time", aliases="hora, horário", help="if traded_at has only the date"),
        RECEIVED_AT,
        Column("price", "number", aliases="preço, valor", need="value", plausible=plausible_price),
        Column("volume", "number", aliases="quantidade, quantity", need="header", plausible=plausible_volume),
        Column(
            "unit",
            "text",
            aliases="unidade, price unit, unidade de preço",
            help="of the price; the product's own, unless given",
        ),
        Column("volume_unit", "text", aliases="unidade de volume", help="m3, l, t, gal, bbl or railcar"),
        Column("price_type", "text", aliases="tipo de preço", choices=_PRICE_TYPES),
        Column("basis", "text", aliases="base, modalidade, condição, incoterm", choices=_BASES),
        Column("origin", "text", aliases="origem, region, região", help="a region, state, port, country or mill"),
        Column("mill", "text", aliases="usina"),
        Column("destination", "text", aliases="destino, location, local", help="one place, or two joined by +"),
        Column("delivery_start", "date", aliases="início da entrega, início entrega, entrega início, entrega de"),
        Column("delivery_end", "date", aliases="fim da entrega, fim entrega, entrega fim, entrega até"),
        PERIOD,
        Column(
            "basis_month",
            "month",
            aliases="mês base, futures month, nymex month",
            help="the futures month of a differential",
        ),
        Column("contract", "text", aliases="contrato", choices=_CONTRACTS),
        Column("buyer", "text", aliases="comprador, compradora"),
        Column("seller", "text", aliases="vendedor, vendedora"),
        SOURCE,
        Column("linked_to", "text", aliases="vinculado a, leg of", help="a deal that this one depends on"),
        Column(
            "specification",
            "text",
            aliases="especificação, spec",
            help="the standard met, or the credit clause: 50:50 or blender",
        ),
        Column("ffa", "number", aliases="acidez, acidity", plausible=between(0, 100)),
        Column("moisture", "number", aliases="umidade", plausible=between(0, 100)),
        Column("carbon_intensity", "number", aliases="intensidade de carbono, ci", plausible=between(0, 200)),
        Column("note", "text", aliases="nota, observação, obs, notes"),
    ]


def _delivery(row: Row) -> tuple[date | None, date | None]:
    start, end = row["delivery_start"], row["delivery_end"]
    if bool(start) != bool(end):
        raise ValueError("give both delivery_start and delivery_end, the same day if need be")
    if start and end < start:
        raise ValueError("delivery ends before it starts")
    return start, end


def parse_deals(upload: Upload) -> list[Deal]:
    catalog = upload.catalog
    geography = catalog.geography
    origin_of = cache(geography.origin)

    @cache
    def destinations_of(text: str) -> tuple[str, ...]:
        if whole := geography.find(text):
            return (whole,)
        return tuple(geography.place(part.strip()) for part in re.split(r"[+;|,/]| e | and ", text))

    @cache
    def units_of(product: Product, in_cell: str | None, in_header: str | None, volume_unit: str | None) -> _Units:
        unit = stated_unit(in_cell, in_header) or product.unit
        measure = measure_of(volume_unit) if volume_unit else product.volume_unit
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
        traded = datetime.combine(row["traded_at"], row["time"]) if row["time"] else row["traded_at"]
        at = local_time(traded, zone, "traded_at")
        submission_type = row["type"] or "deal"
        volume: Decimal | None = row["volume"]
        if (volume is None and submission_type == "deal") or (volume is not None and volume <= 0):
            raise ValueError("volume must be above zero")
        if product.needs_basis and not row["basis"]:
            raise ValueError(f"{row['product']} needs its basis, such as ex-mill or dap")
        origin, mill = origin_of(row["origin"]) if row["origin"] else ("", "")
        volume_unit = row["volume_unit"] or row.get("volume:unit")
        units = units_of(product, row["unit"], row.get("price:unit"), volume_unit)
        start, end = _delivery(row)
        return Deal(
            day=at.date(),
            row=row["row"],
            id=row["id"],
            type=submission_type,
            product=row["product"],
            at=at,
            received_at=received_time(row, at, zone),
            price=row["price"],
            volume=volume,
            unit=units.price,
            volume_unit=units.volume,
            origin=origin,
            mill=mill or (geography.mill(row["mill"]) if row["mill"] and not origin else ""),
            destinations=destinations_of(row["destination"]) if row["destination"] else (),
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

    return read_table(upload.content, deal_columns(catalog), build)


DEALS = DeskTable(
    name="deals",
    title="Deals, bids and offers",
    parse=parse_deals,
    columns=deal_columns,
    reach=HISTORY_REACH,
    for_assessments=True,
    feeds_every_assessment=True,
)
