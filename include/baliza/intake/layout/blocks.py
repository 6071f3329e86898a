"""Cuts a sheet into its titles, headers, rows of data, totals and notes."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from decimal import Decimal

from baliza.intake.account import RowPlace
from baliza.intake.columns import header_key
from baliza.intake.files.cells import Cell, Sheet, Tally, cell_at, is_filled
from baliza.intake.layout import row_kinds
from baliza.intake.layout.headers import Header, header_in, header_in_two, header_qualifiers
from baliza.intake.layout.tickers import ticker_header
from baliza.intake.parse.qualifiers import NO_QUALIFIERS, amount_qualifiers, time_qualifiers
from baliza.intake.qualifier_columns import STATUSES
from baliza.intake.read_state import ReadState
from baliza.messages import message
from baliza.names import slug

NumberedRow = tuple[int, Sequence[Cell]]

HEADER_WITHIN = 50
_STATUS_TITLE = re.compile(r"(?:negocios-|operacoes-|operaciones-|fretes-)?([a-z]+)(?:-deals|-trades)?")
_DATE_TITLE = re.compile(r"(?i)(?:data|date|fecha|dia|trade date|data d[oa] \w+)\s*:?,?\s*(.+)")
_TITLE = message("row-is-title", "a title")
_HEADER = message("row-is-header", "the header")
_NOTE = message("row-is-note", "a note")
_TOTAL = message("row-is-total", "a total")
_ABOVE_HEADER = message("row-above-header", "it looks like data, and stands above the header")


@dataclass
class RowBlock:
    """The rows under one header."""

    sheet: Sheet
    header: Header
    supplied: dict[str, Cell]  # cells that the sheet's name or title gives to every row
    body: list[NumberedRow] = field(default_factory=list)
    totals: list[NumberedRow] = field(default_factory=list)
    titles: list[NumberedRow] = field(default_factory=list)
    notes: list[NumberedRow] = field(default_factory=list)


def spread_merges(sheet: Sheet) -> None:
    """Copies a merged cell's value to each cell that it covers, unless it is a title, a note or a total's label."""
    rows = {number: list(cells) for number, cells in sheet.rows}
    width = max(map(len, rows.values()), default=0)
    last_row = max(rows, default=0)
    filled = {number: len(row_kinds.filled_cells(cells)) for number, cells in rows.items()}
    tally = Tally()
    for merge in sheet.merges:
        value = cell_at(rows.get(merge.first_row, ()), merge.first_column)
        is_wide = merge.last_column > merge.first_column
        if value == "" or (is_wide and (filled[merge.first_row] == 1 or row_kinds.is_total_label(value))):
            continue
        end = min(merge.last_column + 1, width + 1)
        for number in range(merge.first_row, min(merge.last_row, last_row) + 1):
            tally.count(number, end)
            if filled.get(number):
                cells = rows[number]
                cells += [""] * (end - len(cells))
                cells[merge.first_column : end] = [value] * (end - merge.first_column)
    sheet.rows = list(rows.items())


def _supplied_by(sheet: Sheet, titles: Sequence[NumberedRow], state: ReadState) -> dict[str, Cell]:
    """The cells that a sheet's name or titles give to every row: a date, or the status if it says 'Cancelados'."""
    supplied: dict[str, Cell] = {}
    if not state.is_desk:
        return supplied
    for text in (sheet.name, *(row_kinds.text_of(cells) for _, cells in titles)):
        if (title := _STATUS_TITLE.fullmatch(slug(text))) and "cancelled" in map(STATUSES.get, title.groups()):
            supplied["status"] = "cancelled"
    dated = [match[1] for _, cells in titles if (match := _DATE_TITLE.fullmatch(row_kinds.text_of(cells)))]
    days = [text for text in (*dated, sheet.name) if row_kinds.is_date_or_time(text)]
    for column in state.columns:
        if column.role == "day" and days:
            supplied[column.name] = days[0]
    return supplied


def missing_columns(header: Header, state: ReadState, supplied: dict[str, Cell]) -> list[str]:
    if header.tickers and not header.wide_columns:
        return ["series"]
    given = {*header.positions, *state.profile.defaults, *supplied}
    if header.wide_columns:
        given |= {"value", *set.intersection(*(set(wide.cells) for wide in header.wide_columns.values()))}
    return [column.name for column in state.columns if column.need != "nothing" and column.name not in given]


def _score(header: Header, state: ReadState) -> tuple[int, int]:
    """Ranks a header by how many columns it has, and then by how many qualifiers."""
    said = sum(len(wide.cells) + bool(wide.qualifier_text) for wide in header.wide_columns.values())
    for column in state.columns:
        said += header_qualifiers(column, header.qualifier_texts.get(column.name, "")).qualifiers != NO_QUALIFIERS
    return header.found, said


def _only_qualifies(upper: Sequence[Cell], lower: Sequence[Cell]) -> bool:
    """Whether the lower row holds only units, patterns, and cells merged from the upper."""
    for at, cell in enumerate(lower):
        text = str(cell).strip()
        if cell_at(lower, at) != cell_at(upper, at) and amount_qualifiers(text).rest and time_qualifiers(text).rest:
            return False
    return True


def _header_at(rows: Sequence[NumberedRow], index: int, state: ReadState) -> Header:
    """Reads a row as a header, together with the next row if the two make a better one."""
    if of_tickers := ticker_header(rows, index, state):
        return of_tickers
    number, upper = rows[index]
    single = header_in(number, upper, state)
    if not state.is_desk or index + 1 == len(rows):
        return single
    next_number, lower = rows[index + 1]
    is_title = is_filled(upper[0]) and (len(row_kinds.filled_cells(upper)) == 1 or str(upper[0]).rstrip().endswith(":"))
    if is_title or next_number > number + 2:
        return single
    pair = header_in_two((number, next_number), upper, lower, state)
    figures = {at for at, cell in enumerate(lower) if is_filled(cell) and row_kinds.is_figure(cell)}
    if any(at not in pair.wide_columns or pair.wide_columns[at].cells.keys() == {"series"} for at in figures):
        return single
    alone = max(_score(single, state), _score(header_in(next_number, lower, state), state))
    if _score(pair, state) > alone:
        return pair
    is_as_good = pair.found >= single.found > 1 and any(column.holds != "text" for column in state.columns)
    return pair if is_as_good and _only_qualifies(upper, lower) else single


def filled_rows(sheet: Sheet) -> list[NumberedRow]:
    return [(number, cells) for number, cells in sheet.rows if any(map(is_filled, cells))]


def _is_mostly_amounts(cells: Sequence[Cell]) -> bool:
    """Whether most of a row's cells are a workbook's numbers with decimals, which no header has."""
    filled = row_kinds.filled_cells(cells)
    return 2 * sum(isinstance(cell, Decimal) and cell != cell.to_integral_value() for cell in filled) > len(filled)


def first_block(sheet: Sheet, rows: Sequence[NumberedRow], state: ReadState) -> RowBlock:
    """The block under the first complete header, or else under the fullest. Its body is still empty."""
    best = RowBlock(sheet, Header(), {})
    for index in range(min(len(rows), HEADER_WITHIN)):
        _, cells = rows[index]
        if _is_mostly_amounts(cells):
            continue
        header = _header_at(rows, index, state)
        block = RowBlock(sheet, header, _supplied_by(sheet, rows[:index], state), titles=list(rows[:index]))
        if is_whole(block, state) or header.tickers:
            return block
        # The dates and prices in a row of data can look like a wide table's days and months.
        is_data = not header.positions and any(map(row_kinds.is_figure, row_kinds.filled_cells(cells)))
        if header.found > best.header.found and not is_data:
            best = block
    return best


def is_whole(block: RowBlock, state: ReadState) -> bool:
    header = block.header
    return header.width > 1 and bool(header.positions) and not missing_columns(header, state, block.supplied)


def _may_be_header(cells: Sequence[Cell], names: set[str]) -> bool:
    return any(
        isinstance(cell, str) and not cell[-1:].isdigit() and header_key(cell[:200]) in names for cell in cells[:3]
    )


def _set_notes_and_totals_apart(block: RowBlock, state: ReadState) -> None:
    """Moves the notes and totals out of the block's body."""
    header = block.header
    columns = state.columns
    body = []
    for row in block.body:
        _, cells = row
        if state.is_desk and row_kinds.total_label(cells, header, columns):
            block.totals.append(row)
        elif state.is_desk and row_kinds.is_labelled_note(cells, header, columns):
            block.notes.append(row)
        else:
            body.append(row)
    while body:
        number, cells = body[-1]
        previous, _ = body[-2] if len(body) > 1 else (header.rows[-1], ())
        if not row_kinds.is_closing_note(cells, header, columns, after_gap=number > previous + 1):
            break
        block.notes.append(body.pop())
    block.body = body


def blocks_of(first: RowBlock, rows: Sequence[NumberedRow], state: ReadState) -> list[RowBlock]:
    """Cuts a sheet's rows into blocks. Each later header starts one, and may have other columns or units."""
    blocks = [first]
    names = {form for column in state.columns for form in column.headers}
    names |= {header_key(text) for text in first.header.texts}
    names.discard("")
    body_starts = len(first.titles) + len(first.header.rows)
    for index, (number, cells) in enumerate(rows):
        if index < body_starts:
            continue
        if _may_be_header(cells, names) and not row_kinds.fits(cells, blocks[-1].header, state.columns):
            block = RowBlock(first.sheet, _header_at(rows, index, state), first.supplied)
            if is_whole(block, state):
                blocks.append(block)
                body_starts = index + len(block.header.rows)
                continue
        blocks[-1].body.append((number, cells))
    for block in blocks:
        _set_notes_and_totals_apart(block, state)
        _account_for(block, state)
    return blocks


def _account_for(block: RowBlock, state: ReadState) -> None:
    sheet = block.sheet.name
    for number, cells in block.titles:
        state.leave_out(RowPlace(sheet, number), _TITLE)
        if state.is_desk and row_kinds.fits(cells, block.header, state.columns):
            state.refuse(RowPlace(sheet, number), _ABOVE_HEADER)
    for number in block.header.rows:
        state.leave_out(RowPlace(sheet, number), _HEADER)
    for number, _ in block.notes:
        state.leave_out(RowPlace(sheet, number), _NOTE)
    for number, _ in block.totals:
        state.leave_out(RowPlace(sheet, number), _TOTAL)
