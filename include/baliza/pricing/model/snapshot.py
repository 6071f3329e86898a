"""What pricing may read: the store as it stood at one moment."""

from collections.abc import Mapping, Sequence
from datetime import date
from decimal import Decimal
from typing import Literal, Protocol, TypeVar

from msgspec import Struct

from baliza.records.fact import Fact
from baliza.records.line import Line
from baliza.records.quarantine import StoppedFile

F = TypeVar("F", bound=Fact)
Outcome = Literal["used", "excluded", "held"]


class PublishedValue(Struct, gc=False):
    value: Decimal | None  # none once withdrawn
    method: str
    flags: str


class Verdict(Struct, array_like=True, gc=False):
    """What one market made of one submission. It names no party or source."""

    submission_id: str
    day: date
    type: str
    outcome: Outcome
    reason: str
    price: Decimal | None  # normalised
    volume: Decimal | None


class Assessed(Struct, omit_defaults=True, gc=False):
    """The stored state of one assessment."""

    series: str
    period: str
    day: date
    state: Literal["published", "pending", "empty"]
    unit: str
    values: dict[str, Decimal]
    methods: dict[str, str]
    flags: int
    holds: tuple[str, ...]  # why it is pending
    verdicts: list[Verdict]
    published_in: int = 0  # the write that published it, where that is an earlier one than this row's
    write_id: int = 0

    @property
    def seen(self) -> str:
        """The values as an editor sees them. An approval holds for these alone."""
        return " ".join(f"{field}={value}" for field, value in self.values.items())


class Snapshot(Protocol):
    """The store as of one write."""

    @property
    def simulated(self) -> bool: ...

    def latest(self, sort: type[F], topic: str, day: date) -> Sequence[F]:
        """The facts of the latest date on or before the day."""

    def on(self, sort: type[F], topic: str, day: date) -> Sequence[F]: ...

    def table(self, sort: type[F]) -> Sequence[F]: ...

    def topics(self, sort: type[Fact]) -> Sequence[str]: ...

    def first_day(self, sort: type[Fact], topic: str) -> date | None: ...

    def published(self, report: str, day: date, series: str = "") -> Mapping[Line, PublishedValue]:
        """Of the whole report, unless one series is named."""

    def assessed(self, report: str, day: date, series: str = "") -> Mapping[tuple[str, str], Assessed]: ...

    def covered(self, report: str, stage: str, day: date) -> bool:
        """Whether a run has already worked out this stage for the day."""


def waiting_files(snapshot: Snapshot) -> list[StoppedFile]:
    """The files that were in quarantine at the snapshot's write."""
    return [file for file in snapshot.table(StoppedFile) if file.state == "waiting"]


def stopped_days(snapshot: Snapshot, kind: str, topic: str) -> set[date]:
    """The days for which a publisher's figures on a topic are in quarantine."""
    files = [file for file in waiting_files(snapshot) if file.kind == kind and file.in_part]
    return {day for file in files if not file.subjects or topic in file.subjects for day in file.days}
