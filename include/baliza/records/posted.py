"""Refiners' posted prices."""

from decimal import Decimal

from baliza.records.fact import Fact


class PostedPrice(Fact):
    """One cell of a refiner's table, in BRL/m3. No value is a blank cell."""

    sort = "posted-price"
    refiner: str
    product: str
    location: str
    modality: str
    value: Decimal | None
    subsidy: str = ""  # empty for the list price

    @property
    def topic(self) -> str:
        return f"posted.{self.refiner}.{self.product}.{self.location}"

    @property
    def key(self) -> str:
        return f"{self.topic}|{self.modality}|{self.subsidy}|{self.day}"
