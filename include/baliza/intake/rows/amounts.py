"""Reads the columns of numbers: settles each decimal mark, and converts from the unit that the file states."""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from functools import lru_cache
from typing import NamedTuple

from baliza.catalog.entries import Range
from baliza.catalog.model import Catalog
from baliza.exact import trimmed
from baliza.intake import qualifier_columns
from baliza.intake.columns import NUMERIC, Column, Kept, Row
from baliza.intake.files.cells import Cell
from baliza.intake.parse import numbers, units
from baliza.intake.parse.numbers import Spelling
from baliza.intake.parse.qualifiers import NOTHING, Stated
from baliza.intake.read_state import ReadState, place_of
from baliza.intake.rows.subtables import Strip
from baliza.intake.rows.values import fill

_RATE_SPAN = 10  # an exchange rate is within this factor of 1, which is enough to tell 1.234 from 1234

_STATING_COLUMNS = frozenset({"currency", "unit", "volume_unit", "tax_basis", "note"})
_factor_of = lru_cache(maxsize=1024)(units.factor_of)


class _Amount(NamedTuple):
    """One filled cell."""

    strip: Strip
    row: Row
    cell: Cell
    spelling: Spelling
    stated: Stated


def _fallback(column: Column, strip: Strip, reading: ReadState) -> Stated:
    """What the notes, and then the profile, state for cells that state nothing themselves."""
    noted = {"price": strip.noted.price, "volume": strip.noted.volume}.get(column.role, NOTHING)
    text = reading.profile.units.get(column.name)
    return noted.over(qualifier_columns.stated_unit_of(text)) if text else noted


def _stated_by_row(column: Column, row: Row, stated: Stated) -> Stated:
    if column.role == "price":
        stated = stated.joined(qualifier_columns.about_price(row))
    elif column.role == "volume":
        stated = stated.joined(qualifier_columns.about_volume(row))
        if measure := qualifier_columns.bare_measure(row):
            stated = stated.over(Stated(measure=measure))
    return stated.over(row.get("by-ticker", NOTHING))


def _amounts(column: Column, strip: Strip, reading: ReadState) -> Iterator[_Amount]:
    name = column.name
    fallback = _fallback(column, strip, reading)
    in_header = strip.stated.get(name, NOTHING)
    rows_may_state = bool(reading.profile.units) or not _STATING_COLUMNS.isdisjoint(strip.cells)
    for row, cell in zip(strip.rows, strip.cells.get(name, ()), strict=False):
        spelling = row[name]
        if spelling is None:
            continue
        row[name] = None
        try:
            stated = NOTHING
            if column.need != "value" and not any(spelling.readings.values()):
                stated = spelling.stated  # a term that a row lacks is zero, whatever the row's currency
            elif reading.is_desk or column.unit:
                stated = spelling.stated.joined(in_header)
                if rows_may_state:
                    stated = _stated_by_row(column, row, stated)
                stated = stated.over(fallback)
            elif spelling.stated.currency not in ("", "BRL", "USD", "pct") or spelling.stated.measure:
                raise ValueError(f"has a unit that its publisher does not use: {str(cell)[:40]!r}")
        except ValueError as error:
            reading.refuse(place_of(row), f"{name} {error}")
        else:
            yield _Amount(strip, row, cell, spelling, stated)


def _bounds(column: Column, row: Row, stated: Stated, catalog: Catalog | None) -> Range | None:
    """The plausible range, in the unit that is stated."""
    bounds = column.plausible(row) if callable(column.plausible) else column.plausible
    kept = column.kept(row)
    if not (bounds and kept and catalog) or stated == NOTHING:
        return bounds
    low, high = bounds
    if factor := _factor_of(catalog, stated, kept):
        return low / factor, high / factor
    if factor := _factor_of(catalog, stated._replace(currency=""), kept):
        if stated.currency == "USc":
            factor /= 100
        if units.own_unit(kept).currency == "USc":
            factor *= 100
        return min(low * _RATE_SPAN, low / _RATE_SPAN) / factor, high * _RATE_SPAN / factor
    return None


def _with_bare_measure(column: Column, amount: _Amount, value: Decimal, kept: Kept, reading: ReadState) -> Stated:
    """A unit column that says only 'litros' speaks of the price too, unless the price's size rules that out."""
    measure = qualifier_columns.bare_measure(amount.row)
    if column.role != "price" or amount.stated.measure or measure in ("", units.own_unit(kept).measure):
        return amount.stated
    per_measure = amount.stated._replace(measure=measure)
    if "volume" not in amount.strip.cells or amount.row.get("volume_unit"):
        return per_measure
    fitting = []
    for stated in (amount.stated, per_measure):
        low, high = _bounds(column, amount.row, stated, reading.catalog) or (value, value)
        if low <= value <= high:
            fitting.append(stated)
    if len(fitting) != 1:
        raise ValueError(f"may or may not be for each {measure}; write its unit in full, as {kept.unit}")
    return fitting[0]


def _converted(column: Column, amount: _Amount, value: Decimal, reading: ReadState) -> Decimal:
    """In the unit kept. What the table takes itself is left in the row, under NAME:stated."""
    row = amount.row
    kept = column.kept(row) if amount.stated != NOTHING or row.get("unit") else None
    if kept is None or reading.catalog is None:
        return value
    stated = _with_bare_measure(column, amount, value, kept, reading)
    row[f"{column.name}:stated"] = stated
    if not value and "unit" not in kept.table_takes:
        return value
    if stated.tax_basis not in ("", kept.tax_basis) and "tax_basis" not in kept.table_takes:
        raise ValueError(f"is stated as {stated.tax_basis}, and cannot be converted to this table's tax basis")
    if stated.period and "period" not in kept.table_takes:
        raise ValueError(f"is stated for each {stated.period}, and must be the whole amount")
    unit = units.full_unit(stated, kept)
    if "unit" in kept.table_takes:
        factor: Decimal | None = units.thousands_factor(stated, kept)
    else:
        factor = _factor_of(reading.catalog, stated, kept)
    if factor is None and not kept.unit:
        raise ValueError(f"is a plain number, and cannot be in {unit}")
    if factor is None:
        raise ValueError(f"is quoted in {kept.unit}, not {unit}, and cannot be converted")
    if factor != 1 or unit != kept.unit:
        row["converted"] = True
        amount.strip.conversions[column.name] = f"from {stated} to {kept.unit}"
    row[f"{column.name}:as-written"] = value
    return trimmed(units.CONVERTED.multiply(value, factor))


def _value(column: Column, amount: _Amount, bounds: Range | None, proven: set[str], wider: list[set[str]]) -> Decimal:
    readings = amount.spelling.readings
    if column.holds == "integer":
        return max(readings.values())
    try:
        return numbers.settle(amount.spelling, bounds, proven, wider)
    except ValueError as error:
        raise ValueError(f": {amount.cell!r} {error}") from None


def _settle(column: Column, amounts: list[_Amount], proven: set[str], in_file: set[str], reading: ReadState) -> None:
    name = column.name
    bounds = {
        index: _bounds(column, amount.row, _for_bounds(column, amount), reading.catalog)
        for index, amount in enumerate(amounts)
        if amount.spelling.is_ambiguous
    }
    by_range = {mark for index in bounds if (mark := numbers.plausible_mark(amounts[index].spelling, bounds[index]))}
    for index, amount in enumerate(amounts):
        try:
            value = next(iter(amount.spelling.readings.values()))
            if index in bounds:
                value = _value(column, amount, bounds[index], proven, [by_range, in_file])
            value = _converted(column, amount, value, reading)
            if column.holds == "integer" and value % 1:
                raise ValueError(f": {value} is not a whole number")
            amount.row[name] = int(value) if column.holds == "integer" else value
        except ValueError as error:
            reading.refuse(place_of(amount.row), f"{name} {error}".replace(" : ", ": ", 1))


def _for_bounds(column: Column, amount: _Amount) -> Stated:
    """A price whose measure is still open has no range to go by."""
    kept = column.kept(amount.row)
    if column.role != "price" or amount.stated.measure or kept is None:
        return amount.stated
    if qualifier_columns.bare_measure(amount.row) not in ("", units.own_unit(kept).measure):
        return Stated(measure="unknown")
    return amount.stated


def _note_ticker_units(strips: Sequence[Strip], reading: ReadState) -> None:
    by_ticker = {ticker.casefold(): unit for ticker, unit in reading.profile.units.items()}
    if not by_ticker:
        return
    for strip in strips:
        for row, ticker in zip(strip.rows, strip.cells.get("series", ()), strict=False):
            if unit := by_ticker.get(str(ticker).casefold()):
                row["by-ticker"] = qualifier_columns.stated_unit_of(unit)


def fill_amounts(strips: Sequence[Strip], reading: ReadState) -> None:
    columns = [column for column in reading.columns if column.holds in NUMERIC]
    _note_ticker_units(strips, reading)
    amounts = {}
    proven = {}
    for column in columns:
        fill(column, strips, numbers.spelling_of, reading)
        amounts[column.name] = [amount for strip in strips for amount in _amounts(column, strip, reading)]
        proven[column.name] = numbers.proven_marks(amount.spelling for amount in amounts[column.name])
    in_file = set().union(*proven.values())
    stated_mark = {reading.profile.decimal_mark} if reading.profile.decimal_mark else set()
    for column in columns:
        _settle(column, amounts[column.name], proven[column.name] or set(stated_mark), in_file, reading)
