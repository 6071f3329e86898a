"""Finds the parcels that share a ship."""

from collections import defaultdict
from collections.abc import Hashable
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from baliza.exact import ZERO
from baliza.names import slug
from baliza.pricing.assessment.evidence.measures import volume_of
from baliza.pricing.assessment.evidence.verdicts import CANCELLED
from baliza.pricing.model.calculator import Context
from baliza.records.submissions import Deal


class Cargo(NamedTuple):
    volume: Decimal
    products: int


def _ship(deal: Deal) -> Hashable:
    ports = frozenset(deal.destinations)
    return (slug(deal.buyer), slug(deal.seller), deal.at, ports, deal.delivery_start, deal.delivery_end)


def cargo_of(context: Context, deal: Deal, products: tuple[str, ...]) -> Cargo | None:
    """The whole cargo that the deal is part of: the parcels with its buyer, seller, time, ports and delivery."""
    cargoes = context.kept((Cargo, products, deal.day), lambda: _cargoes(context, products, deal.day))
    return cargoes.get(_ship(deal)) if deal.type == "deal" else None


def _cargoes(context: Context, products: tuple[str, ...], day: date) -> dict[Hashable, Cargo]:
    ships: dict[Hashable, list[Deal]] = defaultdict(list)
    for product in products:
        for deal in context.snapshot.on(Deal, product, day):
            if deal.type == "deal" and deal.buyer and deal.seller and deal.status != CANCELLED:
                ships[_ship(deal)].append(deal)
    return {ship: _whole(context, parcels) for ship, parcels in ships.items() if len(parcels) > 1}


def _whole(context: Context, parcels: list[Deal]) -> Cargo:
    """Several sources may tell of one parcel, so each product counts as its fullest source has it."""
    told: dict[tuple[str, str], Decimal] = defaultdict(Decimal)
    distinct = {(deal.product, slug(deal.source), deal.origin, deal.price, deal.volume): deal for deal in parcels}
    for deal in distinct.values():
        told[deal.product, slug(deal.source)] += volume_of(context.catalog, deal) or ZERO
    by_product: dict[str, Decimal] = defaultdict(Decimal)
    for (product, _), volume in told.items():
        by_product[product] = max(by_product[product], volume)
    return Cargo(volume=sum(by_product.values(), ZERO), products=len(by_product))
