"""Turns a block of rows into columns of cells, each with the qualifiers from its header and the sheet's notes."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from baliza.errors import FileError, Problem
from baliza.intake.account import LEFT_OUT, Part, RowPlace
from baliza.intake.columns import DATED, NUMERIC, Column, Row
from baliza.intake.files.cells import Cell, cell_at, is_filled, marks_no_value
from baliza.intake.layout import profiles
from baliza.intake.layout.blocks import NumberedRow, RowBlock
from baliza.intake.layout.draft_profile import header_refusal
from baliza.intake.layout.headers import header_qualifiers
from baliza.intake.layout.notes import SheetQualifiers
from baliza.intake.layout.unknown_columns import check_unused
from baliza.intake.parse import dates
from baliza.intake.parse.qualifiers import NO_QUALIFIERS, Qualifiers
from baliza.intake.read_state import ReadState
from baliza.messages import Reason, Text, column_name, grouped, message
from baliza.names import slug

_TOO_WIDE = message(
    "row-too-wide", "it has more cells than the header; put quotes around any value that holds the separator"
)
_CUT_SHORT = Reason(
    "row-cut-short", "it is cut short, or has another separator: it has {cells} of the header's {width} cells"
)
_HIDDEN_ROW = message("row-hidden-but-read", "hidden or filtered out in the sheet, and still read")
_NO_VALUE = message("wide-row-has-no-value", "it has no value")
_NOT_A_COLUMN = message("column-not-of-table", "the table has no such column")


@dataclass
class Subtable:
    """Rows that share a header. A wide table gives one subtable for each of its columns of prices."""

    block: RowBlock
    rows: list[Row]
    cells: dict[str, list[Cell]]
    noted: SheetQualifiers
    qualifiers: dict[str, Qualifiers] = field(default_factory=dict)
    positions: dict[str, int] = field(default_factory=dict)
    conversions: dict[str, Text] = field(default_factory=dict)  # by column, for the account


def _last_needed(block: RowBlock, state: ReadState) -> int:
    """The last position that a row of a text file must reach."""
    header = block.header
    needed = [at for name, at in header.positions.items() if name != "note" and name not in state.profile.defaults]
    return max([*needed, *header.wide_columns], default=0)


def _check_widths(block: RowBlock, state: ReadState) -> None:
    width = block.header.width
    last_needed = _last_needed(block, state)
    for number, cells in block.body:
        place = RowPlace(block.sheet.name, number)
        if len(cells) > width and any(map(is_filled, cells[width:])):
            state.refuse(place, _TOO_WIDE)
        elif len(cells) <= last_needed:
            state.refuse(place, _CUT_SHORT(cells=len(cells), width=width))


def _qualifiers_in_header(
    column: Column, qualifier_text: str, at: int, block: RowBlock, state: ReadState
) -> Qualifiers:
    """The qualifiers in a column's header. Even an alias, such as tariff_brl_mmbtu, may give a unit."""
    title = block.header.texts[at]
    qualifiers, rest = header_qualifiers(column, qualifier_text)
    if not state.is_desk:
        return qualifiers if column.unit or column.holds not in NUMERIC else NO_QUALIFIERS
    if rest and column.name not in block.header.mapped and (column.unit or column.holds not in NUMERIC):
        cause = message(
            "header-states-unknown",
            "the header {title!r} states {words!r}, which is no known unit, currency, zone or tax basis",
            title=title,
            words=" ".join(rest),
        )
        raise header_refusal(block, cause, state)
    if column.holds in NUMERIC and not qualifier_text and at not in block.header.wide_columns:
        return header_qualifiers(column, title).qualifiers._replace(period="")
    return NO_QUALIFIERS if rest and not column.unit and column.holds in NUMERIC else qualifiers


def _cells_of(column: Column, body: Sequence[NumberedRow], at: int | None, given: Cell, block: RowBlock) -> list[Cell]:
    """A column's cells. `given` fills an empty cell, or all the cells of a column that is missing."""
    if at is None:
        return [given] * len(body)
    cells = [cell_at(row, at) for _, row in body]
    if given != "":
        cells = [given if cell in ("", "-") else cell for cell in cells]
    if block.sheet.counts_from_1904 and column.holds in DATED:
        cells = [serial + dates.EPOCH_GAP if (serial := dates.day_number(cell)) else cell for cell in cells]
    return cells


def _without_terms(qualifier_text: str, supplied: dict[str, Cell], block: RowBlock, state: ReadState) -> str:
    """Moves terms such as the PVU of 'preço (R$/m³, PVU)' from the price's header to `supplied`. Returns the rest."""
    for column in state.columns:
        if column.name not in ("basis", "contract", "price_type") or not column.choices:
            continue
        at = block.header.positions.get(column.name)
        written = {slug(str(cell_at(cells, at))) for _, cells in block.body if at is not None} - {""}
        for piece in (*qualifier_text.split(","), *qualifier_text.split()):
            term = column.choices.get(slug(piece))
            if term and all(column.choices.get(word) == term for word in written):
                supplied[column.name] = term
                qualifier_text = qualifier_text.replace(piece, " ")
                break
    return qualifier_text


def _subtable(
    block: RowBlock, body: Sequence[NumberedRow], noted: SheetQualifiers, state: ReadState, wide_at: int | None = None
) -> Subtable:
    header = block.header
    positions = dict(header.positions)
    qualifier_texts = dict(header.qualifier_texts)
    supplied = {name: cell for name, cell in block.supplied.items() if name not in positions or name == "status"}
    if wide_at is not None:
        positions["value"] = wide_at
        qualifier_texts["value"] = header.wide_columns[wide_at].qualifier_text
        supplied |= header.wide_columns[wide_at].cells
    blank: Row = dict.fromkeys(column.name for column in state.columns)
    blank |= {f"{name}:unit": qualifier_text for name, qualifier_text in qualifier_texts.items() if qualifier_text}
    blank["noted"] = noted
    blank |= {f"{name}:header": header.texts[positions[name]] for name in ("tax_basis", "unit") if name in positions}
    if "price" in qualifier_texts:
        qualifier_texts["price"] = _without_terms(qualifier_texts["price"], supplied, block, state)
    rows = [{**blank, "row": number, "sheet": block.sheet.name} for number, _ in body]
    subtable = Subtable(block, rows, {}, noted, positions=positions)
    for column in state.columns:
        at = positions.get(column.name)
        given = supplied.get(column.name) or profiles.default_of(state.profile, column.name)
        if at is not None or given != "" or column.need == "value":
            subtable.cells[column.name] = _cells_of(column, body, at, given, block)
        if at is not None:
            subtable.qualifiers[column.name] = _qualifiers_in_header(
                column, qualifier_texts.get(column.name, ""), at, block, state
            )
        elif given != "" and wide_at is None:
            note = message(
                "column-supplied",
                "{column} is not in the table, and is taken as {given!r}",
                column=column_name(column.name),
                given=str(given),
            )
            state.account.note(note)
    return subtable


def _has_quote(cell: Cell) -> bool:
    return is_filled(cell) and not marks_no_value(cell)


def _long_body(block: RowBlock, state: ReadState) -> list[NumberedRow]:
    """A long table's rows, less the quotes with no value. An empty cell means that only in a profile's export."""
    at = block.header.positions.get("value")
    if state.read_wide is None or at is None:
        return block.body
    body = []
    for number, cells in block.body:
        cell = cell_at(cells, at)
        if marks_no_value(cell) or (state.account.profile and not is_filled(cell)):
            state.leave_out(RowPlace(block.sheet.name, number), _NO_VALUE)
        else:
            body.append((number, cells))
    return body


def _note_hidden_rows(block: RowBlock, state: ReadState) -> None:
    sheet = block.sheet
    hidden = [number for number, _ in block.body if number in sheet.hidden_rows]
    for number in hidden:
        state.fates[RowPlace(sheet.name, number)] = ("used", _HIDDEN_ROW)
    if hidden:
        warning = message(
            "sheet-has-hidden-rows",
            "the sheet {sheet!r} has hidden rows, which were read like the others",
            sheet=sheet.name,
        )
        state.account.warn(warning)


def subtables_of(block: RowBlock, noted: SheetQualifiers, state: ReadState) -> list[Subtable]:
    header = block.header
    sheet = block.sheet
    if header.repeated:
        cause = message("header-repeats-column", "the header has the column {title!r} twice", title=header.repeated)
        raise FileError([Problem(header.rows[0], cause)])
    if sheet.separator:
        _check_widths(block, state)
    if state.is_desk:
        check_unused(block, state)
    _note_hidden_rows(block, state)
    if not header.wide_columns:
        return [_subtable(block, _long_body(block, state), noted, state)]
    if "value" in header.positions:
        cause = message("header-long-and-wide", "it has a column of values, and also columns named for series or dates")
        raise header_refusal(block, cause, state)
    for number, cells in block.body:
        if not any(_has_quote(cell_at(cells, at)) for at in header.wide_columns):
            state.leave_out(RowPlace(sheet.name, number), _NO_VALUE)
    subtables = []
    for at in header.wide_columns:
        body = [(number, cells) for number, cells in block.body if _has_quote(cell_at(cells, at))]
        subtables.append(_subtable(block, body, noted, state, wide_at=at))
        if gaps := len(block.body) - len(body):
            note = message(
                "wide-column-has-gaps",
                "cells with no value under {title!r}: {gaps}",
                title=header.texts[at],
                gaps=grouped(gaps),
            )
            state.account.note(note)
    return subtables


def account_for_columns(block: RowBlock, subtables: Sequence[Subtable], state: ReadState) -> None:
    header = block.header
    names = {at: name for subtable in subtables for name, at in subtable.positions.items()}
    conversions = {
        subtable.positions.get(name): how for subtable in subtables for name, how in subtable.conversions.items()
    }
    for at in range(header.width):
        title = header.title_at(at)
        if at in conversions:
            part = Part(name=title, fate="converted", why=conversions[at], sheet=block.sheet.name)
        elif at in names and at in block.sheet.hidden_columns:
            why = message("column-hidden-but-read", "hidden, and still read as {column}", column=column_name(names[at]))
            part = Part(name=title, fate="used", why=why, sheet=block.sheet.name)
        elif at in names:
            why = message("column-read-as", "as {column}", column=column_name(names[at]))
            part = Part(name=title, fate="used", why=why, sheet=block.sheet.name)
        else:
            part = Part(name=title, fate=LEFT_OUT, why=header.ignored.get(at, _NOT_A_COLUMN), sheet=block.sheet.name)
        if part not in state.account.columns:
            state.account.columns.append(part)
