"""Checks a labelled total or average against its rows. A difference means that a row was lost or changed."""

import re
from bisect import bisect_left
from collections.abc import Iterator, Sequence
from decimal import Decimal

from baliza.exact import ZERO, places_of
from baliza.intake.account import RowPlace
from baliza.intake.columns import Column, Row
from baliza.intake.files.cells import Cell, cell_at
from baliza.intake.layout import row_kinds
from baliza.intake.parse import numbers
from baliza.intake.qualifier_columns import status_of
from baliza.intake.read_state import ReadState
from baliza.intake.rows.subtables import Subtable
from baliza.messages import column_name, message
from baliza.names import slug

_SUM = re.compile(r"total|totais|soma|sum")


def _written(row: Row, name: str) -> Decimal | None:
    value: Decimal | None = row.get(f"{name}:as-written", row.get(name))
    return value


def _possible_totals(column: Column, rows: Sequence[Row], label: str) -> Iterator[Decimal]:
    """The figures that a total row may show in a column, the sum first. Under prices, a 'total' is often an average."""
    values = [value for row in rows if (value := _written(row, column.name)) is not None]
    yield sum(values, ZERO)
    if not values or (column.role == "volume" and _SUM.search(label)):
        return
    yield from (sum(values, ZERO) / len(values), min(values), max(values), Decimal(len(values)))
    weighed = [(_written(row, column.name) or ZERO, _written(row, "volume") or ZERO) for row in rows]
    if volume := sum(weight for _, weight in weighed):
        worth = sum((value * weight for value, weight in weighed), ZERO)
        yield from (worth, worth / volume)


def _agrees(cell: Cell, figure: Decimal) -> bool:
    """Whether the cell equals the figure, to as many decimals as the cell has."""
    for shown in numbers.spelling_of(cell).readings.values():
        last_digit = Decimal(1).scaleb(-min(places_of(shown), 6))
        if 2 * abs(shown - figure) <= last_digit:
            return True
    return False


def _row_sets(label: str, number: int, subtable: Subtable, sheet_rows: Sequence[Row]) -> Iterator[Sequence[Row]]:
    """The sets of rows that a total may cover: those since an earlier total, all rows, or those its label names."""
    numbers_in_order = [row["row"] for row in subtable.rows]
    end = bisect_left(numbers_in_order, number)
    earlier_totals = [earlier for earlier, _ in subtable.block.totals if earlier < number]
    for earlier in reversed(earlier_totals[-50:]):
        if rows := subtable.rows[bisect_left(numbers_in_order, earlier) : end]:
            yield rows
    yield subtable.rows[:end] or subtable.rows
    yield sheet_rows
    for name, cells in subtable.cells.items():
        named = [row for row, cell in zip(subtable.rows, cells, strict=True) if f"-{slug(str(cell))}-" in f"-{label}-"]
        if named and name != "id":
            yield named


def _is_right(cell: Cell, column: Column, label: str, row_sets: Iterator[Sequence[Row]]) -> bool:
    for rows in row_sets:
        live = [row for row in rows if status_of(row) != "cancelled"]
        if any(_agrees(cell, figure) for each in (rows, live) for figure in _possible_totals(column, each, label)):
            return True
    return False


def _check_sentence(
    place: RowPlace, text: str, subtable: Subtable, sheet_rows: Sequence[Row], state: ReadState
) -> None:
    """Refuses a total such as 'Total de negócios: 3' unless it is the count of rows or some column's total."""
    words, _, figure = text.rpartition(":")
    figure = figure.strip()
    if not words or not row_kinds.is_number(figure):
        return
    for rows in _row_sets(slug(words), place.row, subtable, sheet_rows):
        live = [row for row in rows if status_of(row) != "cancelled"]
        if _agrees(figure, Decimal(len(rows))) or _agrees(figure, Decimal(len(live))):
            return
        columns = (column for column in state.columns if column.holds == "number")
        if any(_is_right(figure, column, slug(words), iter([rows])) for column in columns):
            return
    cause = message(
        "total-matches-nothing",
        "its total of {figure} agrees with neither the count of rows nor a column; one may be missing",
        figure=figure,
    )
    state.refuse(place, cause)


def check_totals(subtables: Sequence[Subtable], state: ReadState) -> None:
    columns = [column for column in state.columns if column.holds == "number"]
    for subtable in subtables:
        block = subtable.block
        if not block.totals:
            continue
        sheet_rows = [row for each in subtables if each.block.sheet is block.sheet for row in each.rows]
        for number, cells in block.totals:
            label = slug(row_kinds.text_of([cell for cell in cells if not row_kinds.is_number(cell)]))
            _check_sentence(RowPlace(block.sheet.name, number), row_kinds.text_of(cells), subtable, sheet_rows, state)
            for column in columns:
                cell = cell_at(cells, subtable.positions.get(column.name, len(cells)))
                row_sets = _row_sets(label, number, subtable, sheet_rows)
                if row_kinds.is_number(cell) and not _is_right(cell, column, label, row_sets):
                    total = next(_possible_totals(column, subtable.rows, label))
                    cause = message(
                        "total-differs-from-rows",
                        "its total of {column} is {stated}, but the rows add up to {total}; one may be missing",
                        column=column_name(column.name),
                        stated=cell if isinstance(cell, Decimal) else str(cell),
                        total=total,
                    )
                    state.refuse(RowPlace(block.sheet.name, number), cause)
