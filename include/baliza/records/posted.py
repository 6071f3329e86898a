"""Refiners' posted prices."""

from decimal import Decimal

from baliza.records.fact import Fact


class PostedPrice(Fact):
    """One cell of a refiner's table, in BRL/m3. A blank cell has the value None."""

    sort = "posted-price"
    refiner: str
    product: str
    location: str
    modality: str
    value: Decimal | None
    subsidy: str = ""  # empty for the list price
    quarantined: bool = False  # something was posted here that the gate stopped, so the price is unknown, not blank

    @property
    def is_stand_in(self) -> bool:
        return self.quarantined

    @property
    def topic(self) -> str:
        return f"posted.{self.refiner}.{self.product}.{self.location}"

    @property
    def key(self) -> str:
        return f"{self.topic}|{self.modality}|{self.subsidy}|{self.day}"


class PostedEdition(Fact):
    """Shows that a product's table was current on `day`: it has a column of that date, or was downloaded then."""

    sort = "posted-edition"
    refiner: str
    product: str
    downloaded: bool = False

    @property
    def topic(self) -> str:
        return f"posted.{self.refiner}.{self.product}"

    @property
    def key(self) -> str:
        return f"{self.topic}|{self.downloaded}|{self.day}"
