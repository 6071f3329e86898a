"""A file on its way to a parser."""

from dataclasses import dataclass, field
from typing import Literal

from baliza.catalog.model import Catalog
from baliza.intake.account import Account

DateOrder = Literal["day-first", "month-first"]


@dataclass(frozen=True)
class Upload:
    """A file to parse, with what its parser may need to know, and the account that the parser fills in."""

    content: bytes
    name: str
    catalog: Catalog
    desk_places: frozenset[str] = frozenset()  # those that the desk's routes table added
    dates: DateOrder | None = None  # as the user states it
    profile: str = ""  # as the user forces it
    account: Account = field(default_factory=Account)
