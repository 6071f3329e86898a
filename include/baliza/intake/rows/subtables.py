"""Turns a block of rows into columns of cells, each with what its header and the notes state of it."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from baliza.errors import FileError, Problem
from baliza.intake.account import Part
from baliza.intake.columns import DATED, NUMERIC, Column, Row
from baliza.intake.files.cells import Cell, cell_at, is_filled
from baliza.intake.layout import profiles
from baliza.intake.layout.blocks import NumberedRow, RowBlock
from baliza.intake.layout.headers import understood
from baliza.intake.layout.notes import Noted
from baliza.intake.layout.profiles import header_refusal
from baliza.intake.layout.unknown_columns import check_unused
from baliza.intake.parse import dates
from baliza.intake.parse.qualifiers import NOTHING, Stated
from baliza.intake.read_state import ReadState, RowPlace
from baliza.names import slug

_NO_QUOTE = {"", "na", "n-a", "n-d", "nd", "n-a-n-a", "feriado", "holiday"}


@dataclass
class Strip:
    """Rows that share a header. A wide table gives one strip for each of its columns of prices."""

    block: RowBlock
    rows: list[Row]
    cells: dict[str, list[Cell]]
    noted: Noted
    stated: dict[str, Stated] = field(default_factory=dict)
    positions: dict[str, int] = field(default_factory=dict)
    conversions: dict[str, str] = field(default_factory=dict)  # by column, for the account


def _last_needed(block: RowBlock, reading: ReadState) -> int:
    """The last position that a row of a text file must reach."""
    header = block.header
    needed = [at for name, at in header.positions.items() if name != "note" and name not in reading.profile.defaults]
    return max([*needed, *header.across], default=0)


def _check_widths(block: RowBlock, reading: ReadState) -> None:
    width = block.header.width
    last_needed = _last_needed(block, reading)
    for number, cells in block.body:
        place = RowPlace(block.sheet.name, number)
        if len(cells) > width and any(map(is_filled, cells[width:])):
            cause = "it has more cells than the header; put quotes around any value that holds the separator"
            reading.refuse(place, cause)
        elif len(cells) <= last_needed:
            cause = f"it is cut short, or has another separator: it has {len(cells)} of the header's {width} cells"
            reading.refuse(place, cause)


def _stated_in(column: Column, qualifier: str, at: int, block: RowBlock, reading: ReadState) -> Stated:
    """A header such as tariff_brl_mmbtu is an alias, and states its unit too."""
    title = block.header.texts[at]
    stated, rest = understood(column, qualifier)
    if not reading.is_desk:
        return stated if column.unit or column.holds not in NUMERIC else NOTHING
    if rest and column.name not in block.header.mapped and (column.unit or column.holds not in NUMERIC):
        cause = f"the header {title!r} states {' '.join(rest)!r}, which is no known unit, currency, zone or tax basis"
        raise header_refusal(block, cause, reading)
    if column.holds in NUMERIC and not qualifier and at not in block.header.across:
        return understood(column, title).stated._replace(period="")
    return NOTHING if rest and not column.unit and column.holds in NUMERIC else stated


def _cells_of(column: Column, body: Sequence[NumberedRow], at: int | None, given: Cell, block: RowBlock) -> list[Cell]:
    """`given` serves where the column is missing or its cell is empty."""
    if at is None:
        return [given] * len(body)
    cells = [cell_at(row, at) for _, row in body]
    if given != "":
        cells = [given if cell in ("", "-") else cell for cell in cells]
    if block.sheet.counts_from_1904 and column.holds in DATED:
        cells = [serial + dates.EPOCH_GAP if (serial := dates.day_number(cell)) else cell for cell in cells]
    return cells


def _without_terms(qualifier: str, supplied: dict[str, Cell], block: RowBlock, reading: ReadState) -> str:
    """A price's header may give the terms of every row, as in 'preço (R$/m³, PVU)'. They join the supplied cells."""
    for column in reading.columns:
        if column.name not in ("basis", "contract", "price_type") or not column.choices:
            continue
        at = block.header.positions.get(column.name)
        written = {slug(str(cell_at(cells, at))) for _, cells in block.body if at is not None} - {""}
        for piece in (*qualifier.split(","), *qualifier.split()):
            term = column.choices.get(slug(piece))
            if term and all(column.choices.get(word) == term for word in written):
                supplied[column.name] = term
                qualifier = qualifier.replace(piece, " ")
                break
    return qualifier


def _strip(
    block: RowBlock, body: Sequence[NumberedRow], noted: Noted, reading: ReadState, wide_at: int | None = None
) -> Strip:
    header = block.header
    positions = dict(header.positions)
    qualifiers = dict(header.qualifiers)
    supplied = {name: cell for name, cell in block.supplied.items() if name not in positions or name == "status"}
    if wide_at is not None:
        positions["value"] = wide_at
        qualifiers["value"] = header.across[wide_at].qualifier
        supplied |= header.across[wide_at].cells
    blank: Row = dict.fromkeys(column.name for column in reading.columns)
    blank |= {f"{name}:unit": qualifier for name, qualifier in qualifiers.items() if qualifier}
    blank["noted"] = noted
    blank |= {f"{name}:header": header.texts[positions[name]] for name in ("tax_basis", "unit") if name in positions}
    if "price" in qualifiers:
        qualifiers["price"] = _without_terms(qualifiers["price"], supplied, block, reading)
    rows = [{**blank, "row": number, "sheet": block.sheet.name} for number, _ in body]
    strip = Strip(block, rows, {}, noted, positions=positions)
    for column in reading.columns:
        at = positions.get(column.name)
        given = supplied.get(column.name) or profiles.default_of(reading.profile, column.name)
        if at is not None or given != "" or column.need == "value":
            strip.cells[column.name] = _cells_of(column, body, at, given, block)
        if at is not None:
            strip.stated[column.name] = _stated_in(column, qualifiers.get(column.name, ""), at, block, reading)
        elif given != "" and wide_at is None:
            reading.account.note(f"{column.name} is not in the table, and is taken as {str(given)!r}")
    return strip


def _has_quote(cell: Cell) -> bool:
    return not isinstance(cell, str) or slug(cell) not in _NO_QUOTE


def strips_of(block: RowBlock, noted: Noted, reading: ReadState) -> list[Strip]:
    header = block.header
    sheet = block.sheet
    if header.repeated:
        raise FileError([Problem(header.rows[0], f"the header has the column {header.repeated!r} twice")])
    if sheet.separator:
        _check_widths(block, reading)
    if reading.is_desk:
        check_unused(block, reading)
    for number, _ in block.body:
        if number in sheet.hidden_rows:
            reading.fates[RowPlace(sheet.name, number)] = (
                "used",
                "hidden or filtered out in the sheet, and still read",
            )
            reading.account.warn(f"the sheet {sheet.name!r} has hidden rows, which were read like the others")
    if not header.across:
        return [_strip(block, block.body, noted, reading)]
    if "value" in header.positions:
        raise header_refusal(block, "it has a column of values, and also columns named for series or dates", reading)
    for number, cells in block.body:
        if not any(_has_quote(cell_at(cells, at)) for at in header.across):
            reading.leave_out(RowPlace(sheet.name, number), "it has no value")
    strips = []
    for at in header.across:
        body = [(number, cells) for number, cells in block.body if _has_quote(cell_at(cells, at))]
        strips.append(_strip(block, body, noted, reading, wide_at=at))
        if gaps := len(block.body) - len(body):
            reading.account.note(f"cells with no value under {header.texts[at]!r}: {gaps}")
    return strips


def account_for_columns(block: RowBlock, strips: Sequence[Strip], reading: ReadState) -> None:
    header = block.header
    names = {at: name for strip in strips for name, at in strip.positions.items()}
    conversions = {strip.positions.get(name): how for strip in strips for name, how in strip.conversions.items()}
    for at in range(header.width):
        title = header.texts[at] or f"column {at + 1}"
        if at in conversions:
            part = Part(name=title, fate="converted", why=conversions[at], sheet=block.sheet.name)
        elif at in names and at in block.sheet.hidden_columns:
            part = Part(name=title, fate="used", why=f"hidden, and still read as {names[at]}", sheet=block.sheet.name)
        elif at in names:
            part = Part(name=title, fate="used", why=f"as {names[at]}", sheet=block.sheet.name)
        else:
            why = "the profile ignores it" if at in header.ignored else "the table has no such column"
            part = Part(name=title, fate="left out", why=why, sheet=block.sheet.name)
        if part not in reading.account.columns:
            reading.account.columns.append(part)
