"""What a source declares. Its `load` kind, DAG, gate, inbox folder, `doctor` line and docs row come from this."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import timedelta
from typing import Literal, NamedTuple

from baliza.catalog.entries import Input
from baliza.intake.declaration import Kind
from baliza.records.fact import Fact
from baliza.sources.http import Fetch

BILLING_WINDOW = timedelta(days=220)  # back to the oldest day that a billed price averages


class Cadence(NamedTuple):
    """When a source's ingest DAG runs."""

    cron: str  # in Brasília time
    reason: str  # for the docs


class EveryDay(NamedTuple):
    """The facts that a source gives for every day of a schedule. A day without one is still to be fetched."""

    sort: type[Fact]
    topic: str
    schedule: str


@dataclass(frozen=True, kw_only=True)
class Feed:
    """Where a source is fetched from, how and when."""

    publisher: str  # BALIZA_<PUBLISHER>_URL replaces the address
    url: str
    fetch: Fetch
    # What one fetch brings: the days asked for, whole years, all from the first day on, or the whole history.
    brings: Literal["days", "years", "onwards", "everything"]
    cadence: Cadence
    good_for: timedelta  # a run does not repeat a fetch younger than this
    look_back: timedelta = timedelta(0)  # how far before a run's first day its prices need data
    every_day: EveryDay | None = None


def _no_input(name: str, entry: Input) -> bool:
    return False


@dataclass(frozen=True, kw_only=True)
class Source(Kind):
    """One kind of file from one publisher."""

    credit: str  # the publisher, as it is to be named; show it with `term`
    feed: Feed | None = None  # None if its files are only loaded by hand
    page: str = ""  # where a person can download it, if not at the feed's address
    download: str = ""  # `marked`: what a person should download there, if the title does not say
    known_within: timedelta = timedelta(days=1)  # from a date's start; no data for it is expected later
    stale_after: timedelta | None = None  # data older than this alerts, unless the catalog sets another age
    feeds: Callable[[str, Input], bool] = _no_input  # catalog inputs that it supplies, besides those that name it
    serves_for: timedelta = timedelta(0)  # how long a row usually stays the one that runs use
    second_route_of: str = ""  # the source that it stands in for, and is fetched with
    in_use_with: str = ""  # a report that keeps it in use, though no run fetches it or waits for it
    is_posted: bool = False  # a download shows that its tables of posted prices still stand
    formats: str = ""
    unverified: str = ""  # for the docs: what has not been seen in a real reply

    @property
    def address(self) -> str:
        """Where a person can download its files, or "" if that is not known."""
        return self.page or (self.feed.url if self.feed else "")

    @property
    def dag_id(self) -> str:
        return f"ingest_{self.name.replace('-', '_')}"
