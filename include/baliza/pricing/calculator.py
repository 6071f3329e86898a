"""What every calculation has in common."""

from __future__ import annotations

from collections.abc import Iterable
from datetime import date
from typing import TYPE_CHECKING, NamedTuple

from baliza.calendars.rolls import Roll
from baliza.catalog.entries import Placement, Title, in_language
from baliza.catalog.model import Catalog
from baliza.exact import rounded
from baliza.pricing.figures import Figure, Line, Missing
from baliza.pricing.snapshot import Assessed

if TYPE_CHECKING:
    from baliza.pricing.evaluation import Evaluation
    from baliza.pricing.linking import Linker


class Result:
    """What one calculator gave for one day."""

    __slots__ = ("assessed", "gaps", "prices")

    def __init__(self) -> None:
        self.prices: dict[Line, Figure] = {}
        self.gaps: dict[str, Missing] = {}
        self.assessed: list[Assessed] = []  # states to store

    def add(self, line: Line, figure: Figure, places: int, method: str) -> Figure:
        """Round a working figure into a price."""
        self.prices[line] = price = Figure(
            line[0],
            rounded(figure.value, places),
            line[3],
            figure.day,
            figure.flags,
            figure.formula,
            figure.terms,
            method,
            line,
            figure.facts,
        )
        return price

    def lacks(self, series: str, missing: Missing) -> None:
        self.gaps[series] = missing.with_traceback(None)


class Shape(NamedTuple):
    field: str
    unit: str


class Calculator:
    """Gives the prices of one series, or of a family whose names start with `name`."""

    family = False
    assessed = False
    looks_back = False  # it reads the prices of earlier days
    roll: Roll | None = None
    method = ""  # one line, for the series list

    def __init__(self, name: str, title: Title, entry: Placement, catalog: Catalog, shapes: Iterable[Shape]) -> None:
        self.name = name
        self.title = title
        self.report = entry.report
        self.stage = entry.stage
        self.schedule = catalog.schedule_of(entry)
        self.catalog = catalog
        self.shapes = tuple(shapes)
        self.inputs: set[str] = set()  # names, for the docs and for alerts
        self.needs: set[Calculator] = set()  # on the same day
        self.looks_back_on: set[Calculator] = set()

    @property
    def single_period(self) -> bool:
        return self.roll is None or self.roll.rule.count == 1

    def periods(self, day: date) -> tuple[str, ...]:
        return self.roll.periods(day) if self.roll else ("",)

    def members(self) -> list[str]:
        """The series known from the catalog alone. A family may have more in the store."""
        return [self.name]

    def shapes_of(self, series: str) -> tuple[Shape, ...]:
        return self.shapes

    def member_title(self, suffix: str) -> str:
        return " ".join(self.catalog.geography.name_of(part) for part in suffix.split("."))

    def title_of(self, series: str, language: str = "en") -> str:
        title = in_language(self.title, language)
        return f"{title}: {self.member_title(series[len(self.name) + 1 :])}" if self.family else title

    def link(self, linker: Linker) -> None:
        """Resolve references, once every calculator exists."""

    def compute(self, evaluation: Evaluation, day: date, result: Result) -> None:
        raise NotImplementedError
