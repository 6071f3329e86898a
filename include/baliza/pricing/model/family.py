"""The base of a family of series whose method is in code."""

from baliza.catalog.entries import Computed
from baliza.catalog.model import Catalog
from baliza.pricing.model.calculator import Calculator, Shape


class Family(Calculator):
    family = True
    fields: tuple[str, ...] = ("value",)
    unit = ""
    uses: tuple[str, ...] = ()

    def __init__(self, name: str, entry: Computed, catalog: Catalog) -> None:
        super().__init__(name, entry.title, entry, catalog, [Shape(field, self.unit) for field in self.fields])
        self.places = catalog.decimals_of(self.unit, entry.decimals)
        self.inputs.update(self.uses)
