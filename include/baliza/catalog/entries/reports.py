"""Reports, their sections, and the sources that they read."""

from datetime import time
from typing import Literal

from msgspec import UNSET, UnsetType

from baliza.catalog.entries.common import Entry, Title


class Section(Entry, frozen=True, kw_only=True):
    """One table of a report's page, and the series in it."""

    title: Title
    series: tuple[str, ...]
    chart: tuple[str, ...] = ()
    subject: Title = ""  # what its series are, where their own titles leave that to the heading


class ReportEntry(Entry, frozen=True, kw_only=True):
    """A publication: when it is due, its stages and sources, and its pages."""

    title: Title
    schedule: str
    zone: str
    due: time
    stages: tuple[str, ...]
    sources: tuple[str, ...]
    editions: dict[Literal["daily", "weekly", "week-before"], str]
    sections: dict[str, Section]
    key_prices: tuple[str, ...] = ()  # the series that open each edition; unless given, the first of each section
    public_prices: tuple[str, ...] = ()  # series of any report, which take the place of key prices that are not out
    dated_earlier: bool = False  # its prices keep their publishers' dates, which are before the edition's
    listings: bool = False
    enabled: bool = True


class Highlight(Entry, frozen=True, kw_only=True):
    """One price at the top of the desk's front page."""

    title: Title
    series: tuple[str, ...]  # the first that has a recent price is shown


class SourceEntry(Entry, frozen=True, kw_only=True):
    """A desk's settings for one publisher."""

    stale_after_days: int | UnsetType | None = UNSET  # unset: as the source declares; null: never stale
    enabled: bool = True
