"""The types that the entries of every section share."""

from decimal import Decimal
from typing import Annotated, Literal

from msgspec import Meta, Struct

from baliza.errors import CatalogError
from baliza.messages import Bilingual, Reason, Text, message

Title = str | tuple[str, str]  # one text for both languages, or English and Portuguese
Frequency = Literal["daily", "weekly", "monthly", "posted", "parameter"]
Decimals = Annotated[int, Meta(ge=0, le=10)]
SeriesName = Annotated[str, Meta(pattern=r"^[a-z0-9][a-z0-9.-]*$")]
Range = tuple[Decimal, Decimal]
UNKNOWN_ZONE = Reason("catalog-zone-unknown", "unknown time zone {zone!r}")


def in_language(title: Title, language: str = "en") -> str:
    if isinstance(title, str):
        return title
    english, portuguese = title
    return portuguese if language == "pt" else english


def title_text(title: Title) -> Text:
    """Returns a text of the catalog as a message's argument."""
    return title if isinstance(title, str) else Bilingual(*title)


def entry_error(entry: Text, cause: Text) -> CatalogError:
    """Makes the error that refuses one entry of the catalog."""
    return CatalogError(message("catalog-entry-wrong", "catalog entry {entry}: {cause}", entry=entry, cause=cause))


class Entry(Struct, frozen=True, kw_only=True, forbid_unknown_fields=True):
    """The base of every catalog entry. An unknown key is refused."""


class Named(Entry, frozen=True, kw_only=True):
    """A place or a point, whose name files may give."""

    name: str
    name_pt: str = ""  # where Portuguese has another

    @property
    def title(self) -> Text:
        return Bilingual(self.name, self.name_pt) if self.name_pt else self.name


class Placement(Entry, frozen=True, kw_only=True):
    """Where and when a series is published."""

    report: str
    stage: str = "daily"
    schedule: str = ""  # the report's, unless given
    also: tuple[str, ...] = ()  # the conversions that are also published


class Published(Placement, frozen=True, kw_only=True):
    """A series that the desk publishes."""

    title: Title
    decimals: Decimals | None = None  # the unit's, unless given
    delta: bool = False
    month_to_date: bool = False
