"""What all facts have in common."""

from datetime import date
from typing import ClassVar

from msgspec import Struct

ALWAYS = date(1900, 1, 1)


class Fact(Struct, kw_only=True, omit_defaults=True, gc=False):
    """One stored input or act. A newer fact with the same `key` replaces it in reads, and both stay in the store."""

    sort: ClassVar[str]
    day: date = ALWAYS
    row: int = 0  # in the raw file
    sheet: str = ""  # named only where several were read
    write_id: int = 0  # the write that stored it

    @property
    def is_stand_in(self) -> bool:
        """Whether this fact holds no data, and only marks the place of a row in quarantine."""
        return False

    def confirms(self, stored: "Fact") -> bool:
        """Whether this fact gives a stored one's figure again, though it may tell more or less about it."""
        return False

    def adds_nothing_to(self, stored: "Fact") -> bool:
        """Whether this fact confirms a stored one and tells less, so that the stored one is to stay."""
        return False

    @property
    def topic(self) -> str:
        """The name under which pricing looks the fact up, such as a series or a product."""
        return ""

    @property
    def key(self) -> str:
        return f"{self.topic}|{self.day}"


def topic_of(series: str, period: str) -> str:
    return f"{series}@{period}" if period else series
