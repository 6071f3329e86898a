"""The base class of calculators, and what a calculator may ask of the run around it."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from datetime import date
from typing import NamedTuple, Protocol, TypeVar

from baliza.calendars.rolls import Roll
from baliza.catalog.entries import Computed, Placement, Title
from baliza.catalog.entries.common import title_text
from baliza.catalog.model import Catalog
from baliza.exact import rounded
from baliza.messages import Text, joined
from baliza.pricing.model.figures import Figure
from baliza.pricing.model.missing import Missing
from baliza.pricing.model.snapshot import Assessed, Snapshot
from baliza.records.line import Line

T = TypeVar("T")


class Result:
    """What one calculator gave for one day."""

    __slots__ = ("assessed", "gaps", "is_stored", "pending", "prices")

    def __init__(self, *, is_stored: bool = False) -> None:
        self.is_stored = is_stored  # it was read from the store, which keeps no gaps with it
        self.prices: dict[Line, Figure] = {}
        self.gaps: dict[str, Missing] = {}
        self.assessed: list[Assessed] = []  # states to store
        self.pending: tuple[tuple[str, str], ...] = ()  # the series and period of each pending assessment

    def add(self, line: Line, figure: Figure, places: int, method: str) -> Figure:
        """Round a working figure into a price."""
        self.prices[line] = price = Figure(
            line.series,
            rounded(figure.value, places),
            unit=line.unit,
            day=figure.day,
            flags=figure.flags,
            formula=figure.formula,
            terms=figure.terms,
            method=method,
            line=line,
            facts=figure.facts,
            note=figure.note,
        )
        return price

    def lacks(self, series: str, missing: Missing) -> None:
        """Note why a series has no price."""
        self.gaps[series] = missing.with_traceback(None)

    def gap_of(self, series: str, calculator_name: str) -> Missing | None:
        """Returns why a series has no price, or else why its whole calculator gave none."""
        return self.gaps.get(series) or self.gaps.get(calculator_name)


class Shape(NamedTuple):
    """A field that a calculator gives, and its unit."""

    field: str
    unit: str


class Calculator:
    """Gives the prices of one series, or of a family whose names start with `name`."""

    family = False
    assessed = False
    looks_back = False  # it reads the prices of earlier days
    roll: Roll | None = None
    method: Text = ""  # one line, for the series list

    def __init__(self, name: str, title: Title, entry: Placement, catalog: Catalog, shapes: Iterable[Shape]) -> None:
        self.name = name
        self.title = title
        self.report = entry.report
        self.stage = entry.stage
        self.schedule = catalog.schedule_of(entry)
        self.catalog = catalog
        self.shapes = tuple(shapes)
        self.inputs: set[str] = set()  # the names of its inputs, for the docs and for alerts
        self.needs: set[Calculator] = set()  # those whose prices it reads
        self.looks_back_on: set[Calculator] = set()  # those that it reads with `before`
        self.looks_ahead_on: set[Calculator] = set()  # those that it reads with `covering`

    @property
    def single_period(self) -> bool:
        """Whether it gives one period at a time."""
        return self.roll is None or self.roll.rule.count == 1

    def periods(self, day: date) -> tuple[str, ...]:
        """Returns the periods that it prices on a day, the front one first."""
        return self.roll.periods(day) if self.roll else ("",)

    def members(self) -> list[str]:
        """Names the series known from the catalog alone. A family may have more in the store."""
        return [self.name]

    def shapes_of(self, series: str) -> tuple[Shape, ...]:
        return self.shapes

    def is_converted(self, series: str) -> bool:
        """Whether the entry's conversions are published for this member."""
        return True

    def member_title(self, suffix: str) -> Text:
        """Makes the title of a family's member from the end of its name."""
        return joined(map(self.catalog.geography.title_of, suffix.split(".")), " ")

    def title_of(self, series: str) -> Text:
        title = title_text(self.title)
        return joined([title, self.member_title(series[len(self.name) + 1 :])], ": ") if self.family else title

    def link(self, linker: Linker) -> None:
        """Resolve the names in its formulas, once every calculator exists."""

    def compute(self, context: Context, day: date, result: Result) -> None:
        """Add the day's prices to the result, or note or raise what is missing."""
        raise NotImplementedError


class InputReader(Protocol):
    def on(self, name: str, day: date, period: str = "") -> Figure:
        """Returns the value of an input that a day uses. Raises Missing."""


class Context(Protocol):
    """What a calculator may ask for: prices, inputs and constants for a day, and the snapshot."""

    catalog: Catalog
    snapshot: Snapshot

    @property
    def inputs(self) -> InputReader: ...

    def constant(self, name: str, day: date) -> Figure: ...

    def price(self, calculator: Calculator, line: Line, day: date, timing: str = "") -> Figure:
        """Returns another calculator's price. Raises Missing."""

    def wait_for(self, calculator: Calculator, line: Line, day: date) -> None:
        """Raises Missing if a price that the day lacks is still to come. Call it before doing without the price."""

    def result(self, calculator: Calculator, day: date) -> Result:
        """Returns all that another calculator gives for a day."""

    def is_fresh(self, dated: date, day: date, frequency: str) -> bool:
        """Whether a value of that date is still within its age limit on the day."""

    def kept(self, key: object, make: Callable[[], T]) -> T:
        """Calls `make` the first time that a key is asked for, and returns the same result after that."""

    def shared(self, helper: Callable[[Context], T]) -> T:
        """Returns the run's one instance of a helper class, such as the reader of posted tables."""

    def apply_corrections(self, day: date, result: Result) -> None:
        """Put editors' corrections in place of the prices that they correct."""

    def warn(self, key: str, text: Text) -> None:
        """Raise a warning, once for each key."""


class Linked(Protocol):
    """A formula that is ready to be worked out for a day."""

    def __call__(
        self, context: Context, name: Text, day: date, period: str = "", price: Figure | None = None
    ) -> Figure: ...


class Linker(Protocol):
    """What a calculator may ask for while the catalog loads."""

    catalog: Catalog

    @property
    def calculators(self) -> Sequence[Calculator]: ...

    def formula(self, text: str, unit: str, price_unit: str = "") -> Linked:
        """Check a formula and resolve its names. With a `price_unit`, it may use {price}, which the caller gives."""


class Family(Calculator):
    family = True
    fields: tuple[str, ...] = ("value",)
    unit = ""
    uses: tuple[str, ...] = ()

    def __init__(self, name: str, entry: Computed, catalog: Catalog) -> None:
        super().__init__(name, entry.title, entry, catalog, [Shape(field, self.unit) for field in self.fields])
        self.places = catalog.decimals_of(self.unit, entry.decimals)
        self.inputs.update(self.uses)
