"""A file to parse, and the parser's account of what became of each sheet, row and column."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from datetime import date
from typing import Any, Literal, NamedTuple

from msgspec import Struct

from baliza.catalog.model import Catalog
from baliza.messages import Text, message

PartFate = Literal["used", "converted", "hidden", "left out"]  # not shown
LEFT_OUT: PartFate = "left out"  # not shown
_OF_REFUSED_FILE = message("row-of-refused-file", "the file was refused")


class RowPlace(NamedTuple):
    sheet: str
    row: int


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
    def numbers(self) -> Iterator[int]:
        return (number for first, last in self.spans for number in range(first, last + 1))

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

    def _fates(self) -> dict[RowPlace, tuple[PartFate, Text]]:
        """Each row's one fate. A sheet may be read once for each series, and a row that any reading used is used."""
        fates: dict[RowPlace, tuple[PartFate, Text]] = {}
        for group in self.rows:
            for number in group.numbers:
                place = RowPlace(group.sheet, number)
                if place not in fates or group.fate != LEFT_OUT:
                    fates[place] = (group.fate, group.why)
        return fates

    def _regroup(self, fates: Mapping[RowPlace, tuple[PartFate, Text]]) -> None:
        groups: dict[tuple[PartFate, Text, str], RowGroup] = {}
        for place in sorted(fates, key=lambda place: place.row):
            fate, why = fates[place]
            if (fate, why, place.sheet) not in groups:
                groups[fate, why, place.sheet] = RowGroup(fate=fate, why=why, sheet=place.sheet)
            groups[fate, why, place.sheet].add(place.row)
        sheets = list(dict.fromkeys(group.sheet for group in self.rows))
        self.rows = sorted(groups.values(), key=lambda group: sheets.index(group.sheet))

    def leave_out(self, reasons: Mapping[RowPlace, Text]) -> None:
        """Leaves out rows that were used until now. A place names no sheet where only one sheet was read."""
        fates = self._fates()
        for place, (fate, _) in fates.items():
            why = reasons.get(place) or reasons.get(RowPlace("", place.row))
            if why and fate in ("used", "converted"):
                fates[place] = (LEFT_OUT, why)
        self._regroup(fates)

    def close(self, *, is_refused: bool) -> None:
        """Counts each row once. No row of a refused file is used."""
        fates = self._fates()
        for place, (fate, _) in fates.items():
            if is_refused and fate in ("used", "converted"):
                fates[place] = (LEFT_OUT, _OF_REFUSED_FILE)
        self._regroup(fates)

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
    series: str = ""  # from --series
    received_on: date = date.max
    is_kind_stated: bool = True  # if not, the file itself must show that it is of this kind
