"""The state of the table reader while it reads one file."""

import re
from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from datetime import date
from typing import NamedTuple

from baliza.catalog.entries.profiles import Profile
from baliza.catalog.model import Catalog
from baliza.errors import FileError, Problem
from baliza.intake.account import LEFT_OUT, Account, PartFate, RowGroup, RowPlace
from baliza.intake.columns import Column, Row
from baliza.intake.files.cells import Cell, Sheet
from baliza.messages import CountedReason, Reason, Text, message

_NO_PROFILE = Profile(kind="")
_MOST_SPANS = 20
SUPPLIED_ROW = 0  # the number of a header that a parser supplies, and that the file does not have
# These say where another cause was found, and hold it in their argument `cause`.
IN_ROWS = Reason("cause-in-rows", "{cause} (in rows {rows})")
IN_MANY_ROWS = CountedReason(
    "cause-in-many-rows",
    "{cause} (in {count} row: {rows} and later ones)",
    "{cause} (in {count} rows: {rows} and later ones)",
)
ON_SHEET = Reason("cause-on-sheet", "on the sheet {sheet!r}: {cause}")

EMPTY_ROW = message("row-empty", "empty")
_UNREADABLE = message("row-unreadable", "it cannot be read")


class WideColumn(NamedTuple):
    """A column of prices in a wide table. Its header gives cells such as the series, and perhaps a unit."""

    cells: dict[str, Cell]
    qualifier_text: str


def place_of(row: Row) -> RowPlace:
    return RowPlace(row["sheet"], row["row"])


@dataclass
class ReadState:
    """The columns and settings that a file is read with, and what has been found about its rows so far."""

    columns: Sequence[Column]
    account: Account = field(default_factory=Account)
    catalog: Catalog | None = None
    dates: str | None = None
    received_on: date = date.max
    kind: str = ""  # the desk table's name; empty for a publisher's table
    profile: Profile = _NO_PROFILE
    read_wide: Callable[[str, Profile], WideColumn | None] | None = None  # parses a wide table's header
    term_words: re.Pattern[str] | None = None  # an unknown column of figures with one in its header is refused
    sheets: list[Sheet] = field(default_factory=list)
    has_many_sheets: bool = False  # more than one sheet holds the table
    problems: dict[RowPlace, list[Text]] = field(default_factory=dict)
    fates: dict[RowPlace, tuple[PartFate, Text]] = field(default_factory=dict)

    @property
    def is_desk(self) -> bool:
        return bool(self.kind)

    def refuse(self, place: RowPlace, cause: Text) -> None:
        causes = self.problems.setdefault(place, [])
        if cause not in causes:
            causes.append(cause)

    def leave_out(self, place: RowPlace, why: Text) -> None:
        self.fates[place] = (LEFT_OUT, why)

    def error(self) -> FileError:
        """The error that refuses the file. It gives each cause once, with all the rows that have it."""
        rows_by_cause: dict[tuple[str, Text], RowGroup] = defaultdict(lambda: RowGroup(fate=LEFT_OUT))
        for place in sorted(self.problems):
            for cause in self.problems[place]:
                rows_by_cause[place.sheet, cause].add(place.row)
        problems = []
        for (sheet, cause), rows in rows_by_cause.items():
            first, _ = rows.spans[0]
            text = cause
            if len(rows.spans) > _MOST_SPANS:
                shown = RowGroup(fate=LEFT_OUT, spans=rows.spans[:_MOST_SPANS])
                text = IN_MANY_ROWS(cause=cause, count=rows.count, rows=shown.where)
            elif rows.count > 1:
                text = IN_ROWS(cause=cause, rows=rows.where)
            if sheet and self.has_many_sheets:
                text = ON_SHEET(sheet=sheet, cause=text)
            problems.append(Problem(first, text))
        return FileError(problems)

    def fill_account(self) -> None:
        """Adds every row of every sheet to the account. A row with no fate yet is used."""
        for sheet in self.sheets:
            numbers_by_fate: dict[tuple[PartFate, Text], list[int]] = defaultdict(list)
            following = 1
            for number, _ in sheet.rows:
                if number == SUPPLIED_ROW:
                    continue
                if number > following and not sheet.separator:  # in a text file, a gap is a cell of several lines
                    numbers_by_fate[LEFT_OUT, EMPTY_ROW] += range(following, number)
                following = number + 1
                numbers_by_fate[self._fate(RowPlace(sheet.name, number))].append(number)
            for (fate, why), numbers in numbers_by_fate.items():
                self.account.add_rows(numbers, fate, why, sheet=sheet.name)

    def _fate(self, place: RowPlace) -> tuple[PartFate, Text]:
        if place in self.problems:
            return LEFT_OUT, _UNREADABLE
        return self.fates.get(place, ("used", ""))
