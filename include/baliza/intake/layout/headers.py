"""Matches a header, of one row or two, to a table's columns, and reads what it states."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date
from functools import lru_cache
from typing import NamedTuple

from baliza.intake.columns import NUMERIC, Column, header_key, header_keys
from baliza.intake.files.cells import Cell, cell_at, is_filled
from baliza.intake.parse.qualifiers import (
    NO_QUALIFIERS,
    ParsedQualifiers,
    Qualifiers,
    amount_qualifiers,
    time_qualifiers,
)
from baliza.intake.read_state import ReadState, WideColumn
from baliza.intake.synonyms import SYNONYMS
from baliza.messages import Text, message
from baliza.names import slug

BRACKETS = re.compile(r"[(\[]([^()\[\]]*)[)\]]")
_BREAK = re.compile(r"[\s_/,:]+|(?<=[a-z])(?=[A-Z]{2})")
IGNORED_BY_PROFILE = message("column-ignored-by-profile", "the profile ignores it")
_ROW_LABELS = {"unit", "units", "unidade", "unidad", "currency", "moeda", "moneda", "mes", "month", "period", "periodo"}
_HARMLESS = {"unitario", "unit", "opcional", "optional", "obrigatorio", "required", "liquidacao", "unidade", "fechado"}


class _Heading(NamedTuple):
    """One column's header. `names` maps each key that it could match to the words left over, such as a unit."""

    text: str
    names: dict[str, str]


@dataclass
class Header:
    """A header of one row or two, matched to a table's columns."""

    rows: tuple[int, ...] = ()
    texts: list[str] = field(default_factory=list)
    positions: dict[str, int] = field(default_factory=dict)
    qualifier_texts: dict[str, str] = field(default_factory=dict)
    wide_columns: dict[int, WideColumn] = field(default_factory=dict)
    mapped: set[str] = field(default_factory=set)  # the columns that a profile named
    ignored: dict[int, Text] = field(default_factory=dict)  # the columns that are not to be read, and why
    tickers: dict[int, str] = field(default_factory=dict)  # over each column of prices, in a terminal's export
    repeated: str = ""
    reach: int = 0  # how many columns the rows fill, where that is more than have a header

    @property
    def found(self) -> int:
        return len(self.positions) + len(self.wide_columns)

    @property
    def width(self) -> int:
        return max([self.reach, *(at + 1 for at, text in enumerate(self.texts) if text)])

    @property
    def unused(self) -> list[int]:
        taken = {*self.positions.values(), *self.wide_columns}
        return [at for at in range(self.width) if at not in taken]

    def title_at(self, at: int) -> Text:
        """A column's header, or its number if it has none."""
        return self.texts[at] or message("column-without-header", "column {number}", number=at + 1)


def is_qualifier(text: str) -> bool:
    return any(
        each.qualifiers != NO_QUALIFIERS and not each.rest for each in (amount_qualifiers(text), time_qualifiers(text))
    )


@lru_cache(maxsize=16_384)
def heading_of(text: str, is_desk: bool) -> _Heading:
    """Splits a header into its possible names, so that 'Preço (R$/m³)' and 'US$ price' both match the price."""
    names = {header_key(text): ""}
    outside = BRACKETS.sub(" ", text).strip()
    inside = ", ".join(BRACKETS.findall(text))
    names.setdefault(header_key(outside), inside)
    if not is_desk:
        return _Heading(text, names)
    for gap in _BREAK.finditer(outside):
        head = outside[: gap.start()]
        tail = outside[gap.end() :].lstrip("- ")
        if is_qualifier(tail):
            names.setdefault(header_key(head), f"{tail}, {inside}".strip(", "))
        if is_qualifier(head):
            names.setdefault(header_key(tail), f"{head}, {inside}".strip(", "))
    return _Heading(text, names)


def heading_text(cell: Cell) -> str:
    if isinstance(cell, date):
        return f"{cell:%Y-%m-%d}"
    return " ".join(str(cell)[:200].split())


def _stacked(upper: str, lower: str, group: str, is_desk: bool) -> _Heading:
    """Joins a column's two header cells. `group` is the nearest upper text to the left, which may have been merged."""
    if not lower or lower == upper:
        return heading_of(upper, is_desk)
    names: dict[str, str] = {}
    texts = [f"{upper or group} {lower}", f"{lower} {upper or group}", lower]
    if upper:
        texts = [f"{upper} ({lower})", f"{lower} ({upper})"]
    for text in texts:
        names = heading_of(text.replace("((", "(").replace("))", ")"), is_desk).names | names
    if upper and not is_qualifier(upper) and header_key(lower) in names:
        names[header_key(lower)] = ""  # the upper cell only names a group of columns
    return _Heading(f"{upper} {lower}".strip(), names)


def header_qualifiers(column: Column, qualifier_text: str) -> ParsedQualifiers:
    """Parses the words beside a header's name. Harmless words, and the column's own names, are not left in `rest`."""
    if column.holds in NUMERIC:
        qualifiers, rest = amount_qualifiers(qualifier_text)
    elif column.holds == "text":
        return ParsedQualifiers(NO_QUALIFIERS, ())
    else:
        qualifiers, rest = time_qualifiers(qualifier_text)
        if column.holds not in ("moment", "time"):
            return ParsedQualifiers(Qualifiers(dates=qualifiers.dates), ())
    own_words = slug(f"{column.name} {column.aliases} {SYNONYMS.get(column.name, '')}").split("-")
    return ParsedQualifiers(qualifiers, tuple(word for word in rest if word not in own_words and word not in _HARMLESS))


def _apply_profile(header: Header, headings: list[_Heading], state: ReadState) -> None:
    mapping = {header_key(text): name for text, name in state.profile.columns.items()}
    ignored = {header_key(text) for text in state.profile.ignore}
    for at, heading in enumerate(headings):
        if heading.text and header_key(heading.text) in ignored:
            header.ignored[at] = IGNORED_BY_PROFILE
        elif form := next((form for form in heading.names if form and form in mapping), None):
            name = mapping[form]
            if name in header.positions:
                header.repeated = slug(heading.text)
            header.positions[name] = at
            header.qualifier_texts[name] = heading.names[form] or ", ".join(filter(None, heading.names.values()))
            header.mapped.add(name)


def _match_column(header: Header, headings: list[_Heading], column: Column, forms: list[str], exact: set[str]) -> None:
    """Gives a column the first free header that matches it. A header that is exactly another column's is not free."""
    taken = {*header.positions.values(), *header.ignored}
    for form in forms:
        free = [at for at, heading in enumerate(headings) if form in heading.names and at not in taken]
        found = [at for at in free if not headings[at].names[form]]
        if not found:
            found = [at for at in free if not _is_anothers(headings[at], column, exact)]
        if len(found) > 1:
            header.repeated = slug(headings[found[0]].text)
        if found:
            header.positions[column.name] = found[0]
            header.qualifier_texts[column.name] = headings[found[0]].names[form]
            return


def _is_anothers(heading: _Heading, column: Column, exact: set[str]) -> bool:
    return any(form in exact and form not in column.headers for form, rest in heading.names.items() if not rest)


def _matched(rows: tuple[int, ...], headings: list[_Heading], state: ReadState) -> Header:
    header = Header(rows=rows, texts=[heading.text for heading in headings])
    _apply_profile(header, headings, state)
    exact = {form for column in state.columns for form in column.headers}
    present = {form for heading in headings for form in heading.names}
    searches = [(column, column.headers) for column in state.columns]
    if state.is_desk:
        searches += [(column, header_keys(SYNONYMS.get(column.name, ""))) for column in state.columns]
    for column, forms in searches:
        if column.name not in header.positions and not present.isdisjoint(forms):
            _match_column(header, headings, column, forms, exact)
    return header


def _add_wide(header: Header, state: ReadState, fuller_texts: Sequence[str] = ()) -> Header:
    if state.read_wide is None:
        return header
    if "value" in header.positions and "series" in header.positions:
        return header
    if "value" in header.positions and state.read_wide(header.texts[header.positions["value"]], state.profile):
        del header.positions["value"]  # such as 'Close', under the name of a series
    for at in set(header.unused) - header.ignored.keys():
        wide = state.read_wide(header.texts[at], state.profile)
        if fuller_texts and not (wide and "series" in wide.cells):
            wide = state.read_wide(fuller_texts[at], state.profile) or wide
        if wide and header.positions.keys().isdisjoint(wide.cells):
            header.wide_columns[at] = wide
    header.wide_columns = dict(sorted(header.wide_columns.items()))
    if any("series" in wide.cells for wide in header.wide_columns.values()):
        header.wide_columns = {at: wide for at, wide in header.wide_columns.items() if "series" in wide.cells}
        if not header.positions and not header.texts[0]:  # the corner above the dates is often left empty
            header.positions["date"] = 0
    return header


def header_in(number: int, cells: Sequence[Cell], state: ReadState) -> Header:
    headings = [heading_of(heading_text(cell), state.is_desk) for cell in cells[: filled_width(cells)]]
    return _add_wide(_matched((number,), headings, state), state)


def filled_width(cells: Sequence[Cell]) -> int:
    return max((at + 1 for at, cell in enumerate(cells) if is_filled(cell)), default=0)


def header_in_two(numbers: tuple[int, int], upper: Sequence[Cell], lower: Sequence[Cell], state: ReadState) -> Header:
    headings = []
    fuller_texts = []
    group = ""
    for at in range(max(filled_width(upper), filled_width(lower))):
        above = heading_text(cell_at(upper, at))
        below = heading_text(cell_at(lower, at))
        if at == 0 and above and state.read_wide and header_key(below) in _ROW_LABELS:  # it labels the lower row
            below = ""
        group = above or group
        headings.append(_stacked(above, below, group, state.is_desk))
        fuller_texts.append(f"{group} {below}" if below else "")
    return _add_wide(_matched(numbers, headings, state), state, fuller_texts)
