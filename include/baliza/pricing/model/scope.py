"""What one run is asked to work out."""

from datetime import date, datetime
from typing import NamedTuple

from msgspec import Struct

from baliza.pricing.model.calculator import Calculator
from baliza.records.line import Line

_LOOSEST_FIRST = ("none", "exceptions", "all")


class Setup(NamedTuple):
    """The catalog and sign-off setting that a day was run with. The day's restatements keep them."""

    catalog: str  # its version
    sign_off: str


def stricter(one: str, other: str) -> str:
    """Returns the stricter of two sign-off settings."""
    return max(one, other, key=_LOOSEST_FIRST.index)


def part_of(calculator: Calculator) -> str:
    """Names one calculator as a part of its report, as 'STAGE|SERIES FIELD UNIT'. A whole stage is a part too."""
    lead = calculator.shapes[0]
    return f"{calculator.stage}|{calculator.name} {lead.field} {lead.unit}"


def stage_of(part: str) -> str:
    stage, _, _ = part.partition("|")
    return stage


class Scope(Struct, frozen=True):
    """All that a run needs besides the store. It is kept with the run, for replay."""

    report: str
    stages: tuple[str, ...]
    first: date
    last: date
    now: datetime
    sign_off: str
    catalog: str  # its version
    seen: int  # the last write that the run could see
    blocked: frozenset[tuple[str, str, str, date]] = frozenset()  # series, period, unit and day, by the price gate
    engine: str = ""  # the engine's version, which the first release did not record
    restating: bool = False  # the run restates days that an earlier run was asked for
    pulled_in: tuple[str, ...] = ()  # parts to work out besides the stages
    second_person: bool = False  # the desk required a second person when the run was made

    @property
    def setup(self) -> Setup:
        return Setup(self.catalog, self.sign_off)

    @property
    def span(self) -> tuple[date, date]:
        return self.first, self.last

    def asks_for(self, calculator: Calculator) -> bool:
        if calculator.report != self.report:
            return False
        return calculator.stage in self.stages or part_of(calculator) in self.pulled_in

    def blocks(self, line: Line, day: date) -> bool:
        """Whether the price gate has blocked the line. It blocks all the fields of a price together."""
        return (line.series, line.period, line.unit, day) in self.blocked
