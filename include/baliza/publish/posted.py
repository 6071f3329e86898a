"""Refiners' posted prices as readers want them: what has changed, and one grid of places by product."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from baliza.names import slug
from baliza.pricing.plan import Plan
from baliza.pricing.posted.prices import NET, PostedName, PostedPrices
from baliza.publish.board import BoardRow
from baliza.publish.language import Language

_LEADING_REFINER = "Petrobras"


class _Posted(NamedTuple):
    name: PostedName
    column: str  # the product, and whether this is its price charged
    row: BoardRow


class PostedChange(NamedTuple):
    """One refiner's change in one product's price."""

    refiner: str
    product: str
    first_day: date
    places: int
    typical: BoardRow  # the place whose change is the median


class PriceGrid(NamedTuple):
    places: list[str]
    by_product: dict[str, dict[str, BoardRow]]  # and then by place


def is_posted(plan: Plan, row: BoardRow) -> bool:
    return isinstance(plan.lead_calculator(row.series), PostedPrices)


def _figures(row: BoardRow | None) -> tuple[Decimal | None, Decimal | None] | None:
    return (row.value, row.change) if row else None


def _worth_showing(plan: Plan, rows: Iterable[BoardRow], language: Language) -> Iterator[_Posted]:
    """Yields each list price, and each price charged that differs from it. A single subsidy's price is left out."""
    by_series = {row.series: row for row in rows}
    for series, row in by_series.items():
        calculator = plan.lead_calculator(series)
        if not isinstance(calculator, PostedPrices):
            continue
        name = calculator.name_of(series)
        product = language.render(name.product)
        if not name.ending:
            yield _Posted(name, product, row)
        elif series.endswith(NET) and _figures(row) != _figures(by_series.get(series.removesuffix(NET))):
            yield _Posted(name, language.say("{product}, charged", product=product), row)


def _leading_first(refiner: str) -> tuple[bool, str]:
    return refiner != _LEADING_REFINER, refiner


def _first_day(row: BoardRow) -> date:
    """The first of the row's days on which its price differed from the earlier one."""
    assert row.earlier
    return next(day for day, value in row.by_day.items() if value != row.earlier.value)


def posted_changes(plan: Plan, rows: Iterable[BoardRow], language: Language) -> list[PostedChange]:
    """Lists the products whose prices changed. A place that only went over to another modality is no change."""
    moved: dict[tuple[str, str], list[BoardRow]] = defaultdict(list)
    for name, column, row in _worth_showing(plan, rows, language):
        if row.change and row.is_fresh and "basis-changed" not in row.marks:
            moved[name.refiner, column].append(row)
    changes = []
    for (refiner, product), places in moved.items():
        places.sort(key=lambda row: row.change or 0)
        typical = places[len(places) // 2]
        changes.append(PostedChange(refiner, product, _first_day(typical), len(places), typical))
    return sorted(changes, key=lambda change: (_leading_first(change.refiner), -change.places))


def posted_grid(plan: Plan, rows: Sequence[BoardRow], language: Language) -> PriceGrid:
    """Lays posted prices out by place, refiner by refiner. The products sold at the most places come first."""
    posted = list(_worth_showing(plan, rows, language))
    posted.sort(key=lambda each: (_leading_first(each.name.refiner), slug(language.render(each.name.place))))
    by_product: dict[str, dict[str, BoardRow]] = defaultdict(dict)
    places = []
    for name, column, row in posted:
        place = language.render(name.place)
        if name.refiner != _LEADING_REFINER:
            place = f"{place} ({name.refiner})"
        by_product[column][place] = row
        places.append(place)
    products = sorted(by_product, key=lambda product: -len(by_product[product]))
    return PriceGrid(list(dict.fromkeys(places)), {product: by_product[product] for product in products})
