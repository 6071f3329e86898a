"""The desk's deals, bids and offers, and who is related to whom."""

import re
from datetime import date, datetime
from decimal import Decimal
from functools import cache
from zoneinfo import ZoneInfo

from baliza.catalog.entries import Product, Range
from baliza.catalog.model import Catalog
from baliza.intake.reader import Column, Row, Upload, between, choices, read_table
from baliza.intake.vocabulary import ID, PERIOD, RECEIVED_AT, SOURCE, measure_of, stated_unit
from baliza.names import slug
from baliza.pricing.assessment.measures import measure_ratio, price_ratio
from baliza.records.submissions import Counterparty, Deal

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


def local_time(moment: date | datetime, zone: str, what: str) -> datetime:
    """On the market's own clock."""
    if not isinstance(moment, datetime):
        raise ValueError(f"{what} needs a time of day, as in 2024-03-25 14:30")
    return moment.astimezone(ZoneInfo(zone)).replace(tzinfo=None) if moment.tzinfo else moment


def received_time(row: Row, at: datetime, zone: str) -> datetime | None:
    received = row["received_at"] and local_time(row["received_at"], zone, "received_at")
    if received and received < at:
        raise ValueError("received_at is before the time of the report itself")
    return received


def deal_columns(catalog: Catalog) -> list[Column]:
    products = catalog.data.products

    def plausible_price(row: Row) -> Range | None:
        try:
            unit = row["product"] and (stated_unit(row["unit"], row.get("price:unit")) or products[row["product"]].unit)
        except ValueError:
            return None
        return (
            catalog.bounds(row["product"] + ".differential" * (row["price_type"] == "differential"), unit)
            if unit
            else None
        )

    def plausible_volume(row: Row) -> Range | None:
        sizes = [market.min_volume for market in catalog.data.markets.values() if market.product == row["product"]]
        return (min(sizes) / 30, max(sizes) * 1000) if sizes and not row["volume_unit"] else None

    names = {slug(alias): name for name, product in products.items() for alias in (name, *product.aliases)}
    return [
        ID,
        Column("type", "text", "tipo", choices=_TYPES, help="deal, unless given"),
        Column("product", "text", "produto", "value", choices=names),
        Column(
            "traded_at",
            "moment",
            "negociado em, data do negócio, data negócio, data da negociação, data hora, trade date, traded, date,"
            " data",
            "value",
            help="date and time, on the market's clock",
        ),
        Column("time", "time", "hora, horário", help="if traded_at has only the date"),
        RECEIVED_AT,
        Column("price", "number", "preço, valor", "value", plausible_price),
        Column("volume", "number", "quantidade, quantity", "header", plausible_volume),
        Column(
            "unit",
            "text",
            "unidade, price unit, unidade de preço",
            help="of the price; the product's own, unless given",
        ),
        Column("volume_unit", "text", "unidade de volume", help="m3, l, t, gal, bbl or railcar"),
        Column("price_type", "text", "tipo de preço", choices=_PRICE_TYPES),
        Column("basis", "text", "base, modalidade, condição, incoterm", choices=_BASES),
        Column("origin", "text", "origem, region, região", help="a region, state, port, country or mill"),
        Column("mill", "text", "usina"),
        Column("destination", "text", "destino, location, local", help="one place, or two joined by +"),
        Column("delivery_start", "date", "início da entrega, início entrega, entrega início, entrega de"),
        Column("delivery_end", "date", "fim da entrega, fim entrega, entrega fim, entrega até"),
        PERIOD,
        Column(
            "basis_month", "month", "mês base, futures month, nymex month", help="the futures month of a differential"
        ),
        Column("contract", "text", "contrato", choices=_CONTRACTS),
        Column("buyer", "text", "comprador, compradora"),
        Column("seller", "text", "vendedor, vendedora"),
        SOURCE,
        Column("linked_to", "text", "vinculado a, leg of", help="a deal that this one depends on"),
        Column(
            "specification",
            "text",
            "especificação, spec",
            help="the standard met, or the credit clause: 50:50 or blender",
        ),
        Column("ffa", "number", "acidez, acidity", plausible=between(0, 100)),
        Column("moisture", "number", "umidade", plausible=between(0, 100)),
        Column("carbon_intensity", "number", "intensidade de carbono, ci", plausible=between(0, 200)),
        Column("note", "text", "nota, observação, obs, notes"),
    ]


def _delivery(row: Row) -> tuple[date | None, date | None]:
    start, end = row["delivery_start"], row["delivery_end"]
    if bool(start) != bool(end):
        raise ValueError("give both delivery_start and delivery_end, the same day if need be")
    if start and end < start:
        raise ValueError("delivery ends before it starts")
    return start, end


def parse_deals(upload: Upload) -> list[Deal]:
    catalog, geography = upload.catalog, upload.catalog.geography
    origin_of = cache(geography.origin)

    @cache
    def destinations_of(text: str) -> tuple[str, ...]:
        whole = geography.find(text)
        return (
            (whole,) if whole else tuple(geography.place(part.strip()) for part in re.split(r"[+;|,/]| e | and ", text))
        )

    @cache
    def units_of(product: Product, unit: str | None, in_header: str | None, measure: str | None) -> tuple[str, str]:
        unit, measure = (
            stated_unit(unit, in_header) or product.unit,
            measure_of(measure) if measure else product.volume_unit,
        )
        measure_ratio(catalog, product, measure, product.volume_unit, date.max)
        if unit != product.unit:
            price_ratio(catalog, product, unit, date.max)
        return unit * (unit != product.unit), measure * (measure != product.volume_unit)

    def build(row: Row) -> Deal:
        product, zone = catalog.data.products[row["product"]], catalog.hours_of(row["product"]).zone
        traded = datetime.combine(row["traded_at"], row["time"]) if row["time"] else row["traded_at"]
        at, kind = local_time(traded, zone, "traded_at"), row["type"] or "deal"
        volume: Decimal | None = row["volume"]
        if (volume is None and kind == "deal") or (volume is not None and volume <= 0):
            raise ValueError("volume must be above zero")
        if product.needs_basis and not row["basis"]:
            raise ValueError(f"{row['product']} needs its basis, such as ex-mill or dap")
        origin, mill = origin_of(row["origin"]) if row["origin"] else ("", "")
        unit, volume_unit = units_of(
            product, row["unit"], row.get("price:unit"), row["volume_unit"] or row.get("volume:unit")
        )
        start, end = _delivery(row)
        return Deal(
            day=at.date(),
            row=row["row"],
            id=row["id"],
            type=kind,
            product=row["product"],
            at=at,
            received_at=received_time(row, at, zone),
            price=row["price"],
            volume=volume,
            unit=unit,
            volume_unit=volume_unit,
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


def counterparty_columns(catalog: Catalog) -> list[Column]:
    return [
        Column("name", "text", "nome, counterparty, contraparte, company, empresa", "value"),
        Column("group", "text", "grupo, parent, controladora", "value", help="parties in one group are related"),
    ]


def parse_counterparties(upload: Upload) -> list[Counterparty]:
    return read_table(
        upload.content,
        counterparty_columns(upload.catalog),
        lambda row: Counterparty(row=row["row"], name=slug(row["name"]), group=slug(row["group"])),
    )
