"""Deals and freight rates that sources report, with the desk's routes, counterparties and Latin lists."""

import hashlib
from datetime import date, datetime
from decimal import Decimal
from typing import Literal

import msgspec
from msgspec.structs import replace

from baliza.records.fact import Fact

AMENDED = "amended"
CANCELLED = "cancelled"


class Submission(Fact):
    """Something a source told the desk. Times are on the market's own clock."""

    id: str
    product: str
    at: datetime
    price: Decimal
    source: str
    volume: Decimal | None = None
    received_at: datetime | None = None
    origin: str = ""
    use: int = 1  # 2 for the second submission with this id, and so on
    status: str = ""  # empty if live; "cancelled", "amended", or an unknown word as typed
    # Empty if not stated; "with-taxes", "with-icms", "without-icms", "without-pis-cofins", "without-taxes",
    # or unknown words as typed.
    tax_basis: str = ""
    status_given: str = ""  # what its file said, where Baliza has put another status in its place

    @property
    def is_live(self) -> bool:
        return self.status in ("", AMENDED)

    @property
    def fingerprint(self) -> str:
        """A hash of all that it says. It is the same whichever file gave it."""
        said = msgspec.json.encode(replace(self, write_id=0, row=0, sheet="", use=1))
        return hashlib.sha256(said).hexdigest()[:16]

    @property
    def topic(self) -> str:
        return self.product

    @property
    def key(self) -> str:
        return self.id if self.use == 1 else f"{self.id}#{self.use}"


class Deal(Submission, kw_only=True):
    sort = "deal"
    type: str = "deal"
    unit: str = ""
    volume_unit: str = ""
    price_type: str = ""
    basis: str = ""
    mill: str = ""
    destinations: tuple[str, ...] = ()
    delivery_start: date | None = None
    delivery_end: date | None = None
    period: str = ""
    basis_month: str = ""
    term: bool = False
    buyer: str = ""
    seller: str = ""
    linked_to: str = ""
    specification: str = ""
    measures: dict[str, Decimal] = {}
    note: str = ""


class FreightSubmission(Submission, kw_only=True):
    sort = "freight-report"
    destination: str
    loading_date: date
    distance_km: Decimal | None = None


class Route(Fact):
    sort = "route"
    origin: str
    destination: str
    distance_km: Decimal
    region: str
    group: str = ""

    @property
    def key(self) -> str:
        return f"{self.origin}|{self.destination}|{self.group}|{self.day}"


class Counterparty(Fact):
    sort = "counterparty"
    name: str
    group: str

    @property
    def key(self) -> str:
        return self.name


class Listing(Fact):
    """A tender or a reported cargo in the Latin markets lists."""

    sort = "listing"
    list_name: Literal["tenders", "latin-deals"]
    id: str
    cells: dict[str, str]
    use: int = 1  # 2 for the second listing with this id, and so on

    @property
    def topic(self) -> str:
        return self.list_name

    @property
    def key(self) -> str:
        name = f"{self.list_name}|{self.id}"
        return name if self.use == 1 else f"{name}#{self.use}"
