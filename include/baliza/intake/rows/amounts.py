"""Reads the columns of numbers: settles each decimal mark, and converts from the unit that the file states."""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from functools import lru_cache
from typing import NamedTuple

from baliza.catalog.entries import Range
from baliza.catalog.model import Catalog
from baliza.errors import BadValueError, reason_of
from baliza.exact import trimmed
from baliza.intake import qualifier_columns
from baliza.intake.columns import NUMERIC, Column, Row, TargetUnit, in_column, of_column
from baliza.intake.files.cells import Cell
from baliza.intake.parse import numbers, units
from baliza.intake.parse.numbers import Spelling
from baliza.intake.parse.qualifiers import NO_QUALIFIERS, Qualifiers, qualifier_text
from baliza.intake.read_state import ReadState, place_of
from baliza.intake.rows.subtables import Subtable
from baliza.intake.rows.values import fill_column
from baliza.messages import Message, message

_RATE_SPAN = 10  # an exchange rate is taken to be within this factor of 1, which still tells 1.234 from 1234
_QUALIFIER_COLUMNS = frozenset({"currency", "unit", "volume_unit", "tax_basis", "note"})


class _Amount(NamedTuple):
    """A cell that holds a number, with its row and its qualifiers."""

    subtable: Subtable
    row: Row
    cell: Cell
    spelling: Spelling
    qualifiers: Qualifiers


def _fallback_qualifiers(column: Column, subtable: Subtable, state: ReadState) -> Qualifiers:
    """The qualifiers for cells that have none: those of the sheet's notes, or else of the profile."""
    noted = {"price": subtable.noted.price, "volume": subtable.noted.volume}.get(column.role, NO_QUALIFIERS)
    text = state.profile.units.get(column.name)
    return noted.filled_from(qualifier_columns.parse_unit(text)) if text else noted


def _with_row_qualifiers(column: Column, row: Row, qualifiers: Qualifiers) -> Qualifiers:
    if column.role == "price":
        qualifiers = qualifiers.joined(qualifier_columns.price_qualifiers(row))
    elif column.role == "volume":
        qualifiers = qualifiers.joined(qualifier_columns.volume_qualifiers(row))
        if measure := qualifier_columns.bare_measure(row):
            qualifiers = qualifiers.filled_from(Qualifiers(measure=measure))
    return qualifiers.filled_from(row.get("by-ticker", NO_QUALIFIERS))


def _amounts(column: Column, subtable: Subtable, state: ReadState) -> Iterator[_Amount]:
    name = column.name
    fallback = _fallback_qualifiers(column, subtable, state)
    in_header = subtable.qualifiers.get(name, NO_QUALIFIERS)
    rows_may_qualify = bool(state.profile.units) or not _QUALIFIER_COLUMNS.isdisjoint(subtable.cells)
    for row, cell in zip(subtable.rows, subtable.cells.get(name, ()), strict=False):
        spelling = row[name]
        if spelling is None:
            continue
        row[name] = None
        try:
            qualifiers = NO_QUALIFIERS
            if column.need != "value" and not any(spelling.readings.values()):
                qualifiers = spelling.qualifiers  # a term that a row lacks is zero, whatever the row's currency
            elif state.is_desk or column.unit:
                qualifiers = spelling.qualifiers.joined(in_header)
                if rows_may_qualify:
                    qualifiers = _with_row_qualifiers(column, row, qualifiers)
                qualifiers = qualifiers.filled_from(fallback)
            elif spelling.qualifiers.currency not in ("", "BRL", "USD", "pct") or spelling.qualifiers.measure:
                raise BadValueError(
                    message(
                        "amount-unit-not-publishers",
                        "has a unit that its publisher does not use: {text!r}",
                        text=str(cell)[:40],
                    )
                )
        except ValueError as error:
            state.refuse(place_of(row), of_column(name, reason_of(error)))
        else:
            yield _Amount(subtable, row, cell, spelling, qualifiers)


def _bounds(column: Column, row: Row, qualifiers: Qualifiers, catalog: Catalog | None) -> Range | None:
    """The column's plausible range, converted to the unit that the file states."""
    bounds = column.plausible(row) if callable(column.plausible) else column.plausible
    target = column.target_unit(row)
    if not (bounds and target and catalog) or qualifiers == NO_QUALIFIERS:
        return bounds
    low, high = bounds
    if factor := units.factor_of(catalog, qualifiers, target):
        return low / factor, high / factor
    if factor := units.factor_of(catalog, qualifiers._replace(currency=""), target):
        if qualifiers.currency == "USc":
            factor /= 100
        if units.target_qualifiers(target).currency == "USc":
            factor *= 100
        return min(low * _RATE_SPAN, low / _RATE_SPAN) / factor, high * _RATE_SPAN / factor
    return None


def _with_bare_measure(
    column: Column, amount: _Amount, value: Decimal, target: TargetUnit, state: ReadState
) -> Qualifiers:
    """Applies a unit cell such as 'litros' to the price as well as the volume, if only that makes it plausible."""
    measure = qualifier_columns.bare_measure(amount.row)
    if column.role != "price" or amount.qualifiers.measure or measure in ("", units.target_qualifiers(target).measure):
        return amount.qualifiers
    per_measure = amount.qualifiers._replace(measure=measure)
    if "volume" not in amount.subtable.cells or amount.row.get("volume_unit"):
        return per_measure
    fitting = []
    for qualifiers in (amount.qualifiers, per_measure):
        low, high = _bounds(column, amount.row, qualifiers, state.catalog) or (value, value)
        if low <= value <= high:
            fitting.append(qualifiers)
    if len(fitting) != 1:
        raise BadValueError(
            message(
                "amount-measure-in-doubt",
                "may or may not be for each {measure}; write its unit in full, as {unit}",
                measure=qualifier_text(measure),
                unit=target.unit,
            )
        )
    return fitting[0]


@lru_cache(maxsize=256)
def _conversion(stated: Qualifiers, unit: str) -> Message:
    return message("column-converted", "from {stated} to {unit}", stated=stated.text, unit=unit)


def _converted(column: Column, amount: _Amount, value: Decimal, state: ReadState) -> Decimal:
    """Converts a value to its column's unit. Its qualifiers stay in the row as NAME:stated, for the table's `build`."""
    row = amount.row
    target = column.target_unit(row) if amount.qualifiers != NO_QUALIFIERS or row.get("unit") else None
    if target is None or state.catalog is None:
        return value
    stated = _with_bare_measure(column, amount, value, target, state)
    row[f"{column.name}:stated"] = stated
    if not value and "unit" not in target.table_takes:
        return value
    if stated.tax_basis not in ("", target.tax_basis) and "tax_basis" not in target.table_takes:
        raise BadValueError(
            message(
                "amount-other-tax-basis",
                "is stated as {basis}, and cannot be converted to this table's tax basis",
                basis=qualifier_text(stated.tax_basis),
            )
        )
    if stated.period and "period" not in target.table_takes:
        raise BadValueError(
            message(
                "amount-per-period",
                "is stated for each {period}, and must be the whole amount",
                period=qualifier_text(stated.period),
            )
        )
    unit = units.full_unit(stated, target)
    if "unit" in target.table_takes:
        factor: Decimal | None = units.thousands_factor(stated, target)
    else:
        factor = units.factor_of(state.catalog, stated, target)
    if factor is None and not target.unit:
        raise BadValueError(message("amount-takes-no-unit", "is a plain number, and cannot be in {unit}", unit=unit))
    if factor is None:
        raise BadValueError(
            message(
                "amount-not-convertible",
                "is quoted in {own}, not {unit}, and cannot be converted",
                own=target.unit,
                unit=unit,
            )
        )
    if factor != 1 or unit != target.unit:
        row["converted"] = True
        amount.subtable.conversions[column.name] = _conversion(stated, target.unit)
    row[f"{column.name}:as-written"] = value
    return trimmed(units.CONVERTED.multiply(value, factor))


def _value(column: Column, amount: _Amount, bounds: Range | None, proven: set[str], wider: list[set[str]]) -> Decimal:
    readings = amount.spelling.readings
    if column.holds == "integer":
        return max(readings.values())
    return numbers.settle(str(amount.cell), amount.spelling, bounds, proven, wider)


def _store(column: Column, amount: _Amount, value: Decimal, state: ReadState) -> None:
    """Puts a value in its row, in the column's own unit, or else refuses the row."""
    name = column.name
    if column.of_history:
        value = numbers.without_float_noise(value)
    try:
        value = _converted(column, amount, value, state)
    except ValueError as error:
        state.refuse(place_of(amount.row), of_column(name, reason_of(error)))
        return
    if column.holds != "integer":
        amount.row[name] = value
    elif value % 1:
        cause = message("cell-not-whole-number", "{number} is not a whole number", number=value)
        state.refuse(place_of(amount.row), in_column(name, cause))
    else:
        amount.row[name] = int(value)


def _settle(column: Column, amounts: list[_Amount], proven: set[str], in_file: set[str], state: ReadState) -> None:
    name = column.name
    bounds = {
        index: _bounds(column, amount.row, _qualifiers_for_bounds(column, amount), state.catalog)
        for index, amount in enumerate(amounts)
        if amount.spelling.is_ambiguous
    }
    by_range = {mark for index in bounds if (mark := numbers.plausible_mark(amounts[index].spelling, bounds[index]))}
    for index, amount in enumerate(amounts):
        try:
            value = next(iter(amount.spelling.readings.values()))
            if index in bounds:
                value = _value(column, amount, bounds[index], proven, [by_range, in_file])
        except ValueError as error:
            state.refuse(place_of(amount.row), in_column(name, reason_of(error)))
        else:
            _store(column, amount, value, state)


def _qualifiers_for_bounds(column: Column, amount: _Amount) -> Qualifiers:
    """An amount's qualifiers, with an unknown measure if a unit cell may or may not apply. No range is then used."""
    target = column.target_unit(amount.row)
    if column.role != "price" or amount.qualifiers.measure or target is None:
        return amount.qualifiers
    if qualifier_columns.bare_measure(amount.row) not in ("", units.target_qualifiers(target).measure):
        return Qualifiers(measure="unknown")
    return amount.qualifiers


def _note_ticker_units(subtables: Sequence[Subtable], state: ReadState) -> None:
    by_ticker = {ticker.casefold(): unit for ticker, unit in state.profile.units.items()}
    if not by_ticker:
        return
    for subtable in subtables:
        for row, ticker in zip(subtable.rows, subtable.cells.get("series", ()), strict=False):
            if unit := by_ticker.get(str(ticker).casefold()):
                row["by-ticker"] = qualifier_columns.parse_unit(unit)


def fill_amounts(subtables: Sequence[Subtable], state: ReadState) -> None:
    columns = [column for column in state.columns if column.holds in NUMERIC]
    _note_ticker_units(subtables, state)
    amounts = {}
    proven = {}
    for column in columns:
        fill_column(column, subtables, numbers.spelling_of, state)
        amounts[column.name] = [amount for subtable in subtables for amount in _amounts(column, subtable, state)]
        proven[column.name] = numbers.proven_marks(amount.spelling for amount in amounts[column.name])
    in_file = set().union(*proven.values())
    stated_mark: set[str] = {state.profile.decimal_mark} if state.profile.decimal_mark else set()
    for column in columns:
        _settle(column, amounts[column.name], proven[column.name] or stated_mark, in_file, state)
