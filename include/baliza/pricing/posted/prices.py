"""Refiners' posted prices: the list price, the price charged, and each subsidised one."""

from datetime import date
from decimal import Decimal
from functools import lru_cache
from typing import NamedTuple

from baliza.catalog.entries import Computed
from baliza.catalog.model import Catalog
from baliza.exact import rounded
from baliza.messages import Reason, Text, joined, marked, message, series_name, term
from baliza.names import slug
from baliza.pricing.model.calculator import Context, Family, Result, Shape
from baliza.pricing.model.figures import (
    APPROXIMATE,
    BASIS_CHANGED,
    CARRIED,
    SUBSIDISED,
    Figure,
    derived,
    doubt,
)
from baliza.pricing.model.missing import Missing
from baliza.pricing.posted.cells import Postings
from baliza.records.line import line_of
from baliza.records.posted import PostedPrice

NET = ".net"
_AS_POSTED = "BRL/m3"
_POSTED_PLACES = 4
_LITRES = Decimal(1000)
_EARLIER_PRICE_STANDS = Reason(
    "note-earlier-posting-stands", "The table's latest date does not give this price, so that of {day} stands."
)
_TABLE_NOT_SEEN = Reason("note-table-not-seen", "No column or download since {day} shows that this price still stands.")
_MODALITY_CHANGED = Reason("note-modality-changed", "The modality of sale has changed from {before} to {after}.")
_UNDER_LIST_PRICE = message("note-subsidised", "This is the price charged, which a subsidy keeps under the list price.")
_SEVERAL_SUBSIDIES = message(
    "note-several-subsidies", "Several subsidies are posted apart, and the lowest of their prices is used."
)


@lru_cache(maxsize=1024)
def _posted_on(modality: str, day: date) -> Text:
    return message("formula-posted", "posted {modality} on {day}", modality=modality, day=day)


_FUEL_TITLES = {"gasoline": term(marked("Gasoline")), "fuel-oil": term(marked("Fuel Oil"))}


def _product_title(product: str) -> Text:
    """Makes a title of a product's name, such as `fuel-oil-a1`, which is a fuel and perhaps its grade."""
    for fuel, title in _FUEL_TITLES.items():
        if product.startswith(fuel):
            return joined([title, product.removeprefix(fuel).replace("-", " ").strip().title()], " ")
    return product.replace("-", " ").title()


class PostedName(NamedTuple):
    """The parts of a posted series' title."""

    refiner: str
    product: Text
    place: Text
    ending: str  # empty for the list price, `net` for the price charged, or a subsidy's label


def no_posted_table(refiner: str) -> Missing:
    subject = message("posted-prices", "posted prices")
    return Missing("not-supplied", subject, message("no-posted-table", "no table is loaded"), source=refiner)


class LocationDay:
    """One location's posted prices on one day, with their flags."""

    def __init__(self, context: Context, location: str, day: date) -> None:
        self._location = location
        self._day = day
        self._refiner = location.split(".")[1]
        self._catalog = context.catalog
        postings = context.shared(Postings)
        standing = postings.standing(location, day)
        if standing is None:
            none = message("no-posted-price", "no posted price is loaded")
            raise Missing("not-supplied", series_name(location), none, source=self._refiner, topic=location)
        if standing.charged:
            postings.check_age(location, standing, day)
        self.standing = standing
        self._is_left_behind = postings.is_left_behind(location, standing, day)
        self._unseen_since = postings.unseen_since(location, standing, day)
        self._before = postings.replaced_on(location, standing, day)

    def of_cell(self, cell: PostedPrice | None, name: str, unit: str) -> Figure:
        """Returns a cell's price, with the digits that it is published with."""
        if cell and cell.quarantined:
            detail = message("posting-in-quarantine", "its posting of {day} is in quarantine", day=cell.day)
            raise Missing(
                "quarantine",
                series_name(self._location),
                detail,
                source=self._refiner,
                topic=self._location,
                since=cell.day,
            )
        if cell is None or cell.value is None:
            withdrawn = message("withdrawn-by-refiner", "the refiner has withdrawn this price")
            raise Missing("no-price", series_name(self._location), withdrawn)
        value = cell.value
        formula = _posted_on(cell.modality, cell.day)
        if unit != _AS_POSTED:
            value = rounded(value / _LITRES, self._catalog.decimals_of(unit))
            formula = joined([f"{cell.value} BRL/m3 / 1000", formula])
        figure = Figure(name, value, unit=unit, day=self._day, formula=formula, facts=(cell,))
        if self._is_left_behind or cell in self.standing.carried:
            doubt(figure, CARRIED, _EARLIER_PRICE_STANDS(day=cell.day))
        elif self._unseen_since:
            doubt(figure, CARRIED, _TABLE_NOT_SEEN(day=self._unseen_since))
        return figure

    def listed(self, name: str, unit: str) -> Figure:
        figure = self.of_cell(self.standing.listed, name, unit)
        if self._before:
            _note_change_of_basis(figure, self.standing.listed, self._before.listed)
        return figure

    def charged(self, name: str, unit: str) -> Figure:
        """Returns the list price less any subsidy in force."""
        cell = self.standing.charged
        figure = self.of_cell(cell, name, unit)
        if self._before:
            _note_change_of_basis(figure, cell, self._before.charged)
        if self.is_subsidised:
            doubt(figure, SUBSIDISED, _UNDER_LIST_PRICE)
        if self.standing.charged_is_unsure:
            doubt(figure, APPROXIMATE, _SEVERAL_SUBSIDIES)
        return figure

    @property
    def is_subsidised(self) -> bool:
        charged = self.standing.charged
        listed = self.standing.listed
        return charged is not None and bool(charged.subsidy) and (listed is None or listed.value != charged.value)


def _note_change_of_basis(figure: Figure, cell: PostedPrice | None, before: PostedPrice | None) -> None:
    if cell and before and cell.modality != before.modality:
        doubt(figure, BASIS_CHANGED, _MODALITY_CHANGED(before=before.modality, after=cell.modality))


def posted_figure(context: Context, name: str, unit: str, day: date) -> Figure:
    """Returns a location's list price or, for a name that ends in .net, the price that formulas take as charged."""
    prices = LocationDay(context, name.removesuffix(NET), day)
    if name.endswith(NET) and not context.catalog.applies("build-on-list-price", day):
        return prices.charged(name, unit)
    return prices.listed(name, unit)


class PostedPrices(Family):
    unit = "BRL/l"
    uses = ("petrobras", "acelen", "ream")
    method = message(
        "method-posted",
        "the refiner's list price for the first modality that the location has; fuel oil also in BRL/m3, as posted; "
        "SERIES.net is the price charged",
    )

    def __init__(self, name: str, entry: Computed, catalog: Catalog) -> None:
        super().__init__(name, entry, catalog)
        self.shapes += (Shape("value", "BRL/m3"),)
        self._names = {slug(place): place for places in catalog.data.posted_locations.values() for place in places}

    def members(self) -> list[str]:
        tables = self.catalog.data.posted_locations
        return [f"{self.name}.{table}.{slug(place)}" for table, places in tables.items() for place in places]

    def shapes_of(self, series: str) -> tuple[Shape, ...]:
        return self.shapes if ".fuel-oil" in series else self.shapes[:1]

    def name_of(self, series: str) -> PostedName:
        refiner, product, place, *ending = series.removeprefix(f"{self.name}.").split(".")
        place_title = self._names.get(place) or super().member_title(place)
        return PostedName(refiner.title(), _product_title(product), place_title, ending=".".join(ending))

    def member_title(self, suffix: str) -> Text:
        name = self.name_of(suffix)
        words = [name.refiner, name.product, name.place]
        if name.ending:
            words.append(message("title-of-net-price", "(net)"))
        return joined(words, " ")

    def is_converted(self, series: str) -> bool:
        return not series.endswith(NET)

    def compute(self, context: Context, day: date, result: Result) -> None:
        locations = context.snapshot.topics(PostedPrice)
        if not locations:
            raise no_posted_table("petrobras")
        found = {}
        for location in locations:
            try:
                found[location] = LocationDay(context, location, day)
            except Missing as missing:
                if missing.since:
                    result.lacks(location, missing)
        for location, prices in found.items():
            self._add_cells(result, location, prices)
        self._add_net_prices(context, day, result, found)

    def _add_net_prices(self, context: Context, day: date, result: Result, found: dict[str, LocationDay]) -> None:
        context.apply_corrections(day, result)
        for location, prices in found.items():
            self._add_charged(result, location, prices)

    def _add(self, result: Result, figure: Figure) -> None:
        places = _POSTED_PLACES if figure.unit == _AS_POSTED else self.places
        result.add(line_of(figure.name, "", "value", figure.unit), figure, places, "posted")

    def _add_cells(self, result: Result, location: str, prices: LocationDay) -> None:
        """Adds the list price, and each subsidised price under its own label."""
        for shape in self.shapes_of(location):
            for label, cell in {"": prices.standing.listed, **prices.standing.discounts}.items():
                if cell is None:
                    continue
                series = f"{location}.{label}" if label else location
                try:
                    figure = prices.of_cell(cell, series, shape.unit) if label else prices.listed(series, shape.unit)
                    self._add(result, figure)
                except Missing as missing:
                    result.lacks(series, missing)

    def _add_charged(self, result: Result, location: str, prices: LocationDay) -> None:
        series = f"{location}{NET}"
        if prices.standing.charged is None:
            return
        for _, unit in self.shapes_of(location):
            listed = result.prices.get(line_of(location, "", "value", unit))
            try:
                if listed and prices.standing.charged is prices.standing.listed:
                    # With no subsidy, the price charged is the published list price, corrections included.
                    figure = derived(series, listed.value, unit=unit, day=listed.day, formula="{0}", terms=[listed])
                else:
                    figure = prices.charged(series, unit)
                self._add(result, figure)
            except Missing as missing:
                result.lacks(series, missing)
