"""What pricing may read: the store as it stood at one write, or as it would stand after acts not yet stored."""

from collections.abc import Collection, Mapping, Sequence
from datetime import date
from decimal import Decimal
from typing import Any, Literal, Protocol, TypeVar, cast

from msgspec import Struct
from msgspec.structs import replace

from baliza.messages import Reason, Text, message
from baliza.records.acts import Act, Approval
from baliza.records.fact import Fact
from baliza.records.line import Line
from baliza.records.quarantine import StoppedFile
from baliza.records.submissions import Submission

F = TypeVar("F", bound=Fact)
VerdictOutcome = Literal["used", "excluded", "held"]
EXCLUDED_BY_EDITOR = Reason("verdict-excluded-by-editor", "excluded by an editor")
AWAITS_PRICE = Reason("verdict-awaits-price", "it cannot be normalised until {price} is out")
_BY_AN_EDITOR = message("verdict-by-an-editor", "by an editor")


class PublishedValue(Struct, gc=False):
    value: Decimal | None  # none once withdrawn
    method: str
    flags: str


class Verdict(Struct, array_like=True, gc=False):
    """What one market made of one submission. It names no party or source."""

    submission_id: str
    day: date
    type: str
    outcome: VerdictOutcome
    reason: Text
    price: Decimal | None  # normalised
    volume: Decimal | None

    @property
    def remark(self) -> Text:
        """The reason, for showing right after the outcome, which it does not repeat."""
        return _BY_AN_EDITOR if EXCLUDED_BY_EDITOR.matches(self.reason) else self.reason

    @property
    def is_in_doubt(self) -> bool:
        """Whether it is held for an editor, and not merely until another price is out."""
        return self.outcome == "held" and not AWAITS_PRICE.matches(self.reason)

    @property
    def can_be_admitted(self) -> bool:
        return self.is_in_doubt or EXCLUDED_BY_EDITOR.matches(self.reason)


class Assessed(Struct, omit_defaults=True, gc=False):
    """The stored state of one assessment."""

    series: str
    period: str
    day: date
    state: Literal["published", "pending", "empty", "moot"]  # moot: it was pending, and is no longer due
    unit: str
    values: dict[str, Decimal]
    methods: dict[str, str]
    flags: int
    holds: tuple[Text, ...]  # why it is pending
    verdicts: list[Verdict]
    published_in: int = 0  # the write that published it, if that was before this row's write
    write_id: int = 0
    is_thin: bool = False  # it is carried, or one source sent most of its own submissions

    @property
    def seen(self) -> str:
        """The values as an editor sees them. An approval holds for these alone."""
        return " ".join(f"{field}={value}" for field, value in self.values.items())

    def cleared(self, state: Literal["empty", "moot"]) -> "Assessed":
        """Returns the state to store for a pending assessment that will not be published."""
        return replace(self, state=state, values={}, methods={}, holds=(), verdicts=[], write_id=0, is_thin=False)

    def is_approved_by(self, approval: Approval) -> bool:
        return (approval.series, approval.period, approval.seen) == (self.series, self.period, self.seen)


class Snapshot(Protocol):
    """The store as of one write."""

    @property
    def simulated(self) -> bool: ...

    def latest(self, sort: type[F], topic: str, day: date) -> Sequence[F]:
        """Returns the facts of the latest date on or before the day."""

    def on(self, sort: type[F], topic: str, day: date) -> Sequence[F]: ...

    def amended(self, sort: type[F], topic: str, day: date) -> Mapping[str, Sequence[F]]:
        """Returns by key the versions, oldest first, of each fact that has several and had this date in any."""

    def table(self, sort: type[F]) -> Sequence[F]: ...

    def loaders_of(self, fact: Fact) -> Collection[str]:
        """Names the people who loaded, released or entered a fact."""

    def topics(self, sort: type[Fact]) -> Sequence[str]: ...

    def first_day(self, sort: type[Fact], topic: str) -> date | None: ...

    def published(self, report: str, day: date, series: str = "") -> Mapping[Line, PublishedValue]:
        """Returns the day's published prices: the whole report's, unless one series is named."""

    def assessed(self, report: str, day: date, series: str = "") -> Mapping[tuple[str, str], Assessed]: ...

    def covered(self, report: str, stage: str, day: date) -> bool:
        """Whether a run has already worked out this stage for the day."""


def waiting_files(snapshot: Snapshot) -> list[StoppedFile]:
    """Lists the files that were in quarantine at the snapshot's write."""
    return [file for file in snapshot.table(StoppedFile) if file.state == "waiting"]


def stopped_days(snapshot: Snapshot, kind: str, topic: str) -> set[date]:
    """Returns the days for which a publisher's figures on a topic are in quarantine."""
    files = [file for file in waiting_files(snapshot) if file.kind == kind and file.in_part]
    return {day for file in files if not file.subjects or topic in file.subjects for day in file.days}


Unstored = Mapping[tuple[str, date], Mapping[Line, PublishedValue]]  # prices by report and day


class _EditedSnapshot:
    def __init__(self, snapshot: Snapshot, acts: Sequence[Act], only: Collection[str] | None, prices: Unstored) -> None:
        self._snapshot = snapshot
        self._acts = acts
        self._only = only
        self._prices = prices

    def __getattr__(self, name: str) -> Any:
        return getattr(self._snapshot, name)

    def _edited(self, sort: type[Fact], stored: Sequence[Any], day: date | None) -> Sequence[Any]:
        if self._only is not None and issubclass(sort, Submission):
            return [submission for submission in stored if submission.key in self._only]
        added = [act for act in self._acts if type(act) is sort and day in (None, act.day)]
        return [*stored, *added] if added else stored

    def on(self, sort: type[Fact], topic: str, day: date) -> Sequence[Any]:
        return self._edited(sort, self._snapshot.on(sort, topic, day), day)

    def amended(self, sort: type[Fact], topic: str, day: date) -> Mapping[str, Sequence[Any]]:
        stored = self._snapshot.amended(sort, topic, day)
        return {key: versions for key, versions in stored.items() if self._only is None or key in self._only}

    def table(self, sort: type[Fact]) -> Sequence[Any]:
        return self._edited(sort, self._snapshot.table(sort), None)

    def published(self, report: str, day: date, series: str = "") -> Mapping[Line, PublishedValue]:
        unstored = self._prices.get((report, day), {})
        wanted = {line: value for line, value in unstored.items() if series in ("", line.series)}
        return {**self._snapshot.published(report, day, series), **wanted}


def edited(
    snapshot: Snapshot, acts: Sequence[Act] = (), *, only: Collection[str] | None = None, prices: Unstored | None = None
) -> Snapshot:
    """Returns a view of the snapshot with these acts and prices added. `only` hides all submissions but those keys."""
    return cast(Snapshot, _EditedSnapshot(snapshot, acts, only, prices or {}))
