"""A file to parse, and the parser's account of what became of each sheet, row and column."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import date
from typing import Any, Literal

from msgspec import Struct

from baliza.catalog.model import Catalog
from baliza.messages import Text

PartFate = Literal["used", "converted", "hidden", "left out"]  # not shown
LEFT_OUT: PartFate = "left out"  # not shown


class Part(Struct, frozen=True, kw_only=True):
    """A sheet or a column, and what became of it."""

    name: Text
    fate: PartFate
    why: Text = ""
    sheet: str = ""  # of a column


class RowGroup(Struct, kw_only=True):
    """The rows of one sheet that were treated alike, and for the same reason."""

    fate: PartFate
    why: Text = ""
    sheet: str = ""
    spans: list[tuple[int, int]] = []  # the first and last row of each unbroken stretch

    @property
    def count(self) -> int:
        return sum(last - first + 1 for first, last in self.spans)

    @property
    def where(self) -> str:
        """The row numbers as text, such as '2-40, 43'."""
        return ", ".join(str(first) if first == last else f"{first}-{last}" for first, last in self.spans)

    def add(self, number: int) -> None:
        if self.spans:
            first, last = self.spans[-1]
            if first <= number <= last + 1:
                self.spans[-1] = (first, max(last, number))
                return
        self.spans.append((number, number))


class Account(Struct, kw_only=True):
    """What a parser did with each part of a file, even a file that it refused. The receipt shows it."""

    sheets: list[Part] = []  # none for a text file
    columns: list[Part] = []
    rows: list[RowGroup] = []
    notes: list[Text] = []  # how the file was read
    warnings: list[Text] = []  # what someone should look at
    profile: str = ""
    # The products and days that a refused file affects. None means any, since some row's could not be read.
    products: set[str] | None = None  # products of deals, groups of freight, series of judgements
    days: set[date] | None = None
    glimpses: list[dict[str, Any]] = []  # of a refused file: the cells of each row that could be read, by column

    def add_rows(self, numbers: Iterable[int], fate: PartFate, why: Text = "", *, sheet: str = "") -> None:
        """Adds rows to the group that has this fate and reason. So `why` should hold no row number."""
        group = next((each for each in self.rows if (each.fate, each.why, each.sheet) == (fate, why, sheet)), None)
        for number in numbers:
            if group is None:
                group = RowGroup(fate=fate, why=why, sheet=sheet)
                self.rows.append(group)
            group.add(number)

    def note(self, text: Text) -> None:
        if text not in self.notes:
            self.notes.append(text)

    def warn(self, text: Text) -> None:
        if text not in self.warnings:
            self.warnings.append(text)

    def count(self, *fates: PartFate) -> int:
        """Counts the rows that have any of these fates. With no fate given, it counts all rows."""
        return sum(group.count for group in self.rows if not fates or group.fate in fates)


DateOrder = Literal["day-first", "month-first"]


@dataclass(frozen=True)
class Upload:
    """A file to parse, with what its parser may need to know, and the account that the parser fills in."""

    content: bytes
    name: str
    catalog: Catalog
    desk_places: frozenset[str] = frozenset()  # places that only the desk's routes table knows
    dates: DateOrder | None = None  # from --dates
    profile: str = ""  # from --profile
    account: Account = field(default_factory=Account)
