"""What became of files that a gate stopped, or that an editor took back."""

from datetime import date
from typing import Literal

from msgspec import Struct

from baliza.messages import Text
from baliza.records.fact import Fact

State = Literal["waiting", "released", "discarded", "replaced"]


class BadRow(Fact, kw_only=True):
    """A row of a publisher's history whose day can be read and whose figure cannot. It blocks that day."""

    sort = "bad-row"
    cause: Text
    part: str = ""


class StoppedFile(Fact, kw_only=True):
    """A file in quarantine, or one that has left it. Its `day` is the day it came."""

    sort = "stopped-file"
    gate: int
    file_id: int
    kind: str
    state: State
    days: tuple[date, ...] = ()  # the days of its rows, where those can be read
    has_undated_rows: bool = False  # such rows are taken to be of the day that the file came
    subjects: tuple[str, ...] = ()  # its products or series; empty means all of them
    parts: dict[str, tuple[date, ...]] = {}  # for a history stored in part, the days stopped in each of its parts
    unexamined: bool = False  # stopped by the first release, which did not record the days and subjects

    @property
    def key(self) -> str:
        return str(self.gate)

    @property
    def in_part(self) -> bool:
        return bool(self.parts)

    @property
    def days_in_doubt(self) -> tuple[date, ...]:
        if self.has_undated_rows and self.day not in self.days:
            return (*self.days, self.day)
        return self.days


class Affected(Struct, frozen=True):
    """A published assessment that rests on a withdrawn file."""

    series: str
    period: str
    day: date
    published: str  # its values, as an editor sees them
    without_file: str  # what it would be now; empty if nothing sets a price


class Fallout(Fact, kw_only=True):
    """The published assessments that one withdrawal bears on."""

    sort = "fallout"
    withdrawal: int  # its write
    assessments: tuple[Affected, ...] = ()

    @property
    def key(self) -> str:
        return str(self.withdrawal)
