"""The one table reader: finds the header, settles each column's convention, and lists every bad row."""

import re
import unicodedata
from collections.abc import Callable, Iterable, Mapping, Sequence
from decimal import Decimal
from functools import cache
from itertools import islice
from typing import Any, Literal, NamedTuple, NoReturn, TypeVar

from baliza.catalog.entries import Range
from baliza.errors import FileError, Problem
from baliza.intake import dates, numbers
from baliza.intake.grids import Cell, Rows, check_lines, check_size, csv_rows, decode_text, is_workbook, workbook_sheets
from baliza.intake.upload import Upload as Upload
from baliza.names import slug, unknown

T = TypeVar("T")
Row = dict[str, Any]  # by column name, with 'row' for its number and None for an empty cell
Build = Callable[[Row], T | None]

_HEADER_WITHIN = 50
_MAX_TEXT = 2000
_EMPTY = frozenset({"", "-", "\u2013", "\u2014"})
_NO_NUMBER = _EMPTY | {".", "NA", "N/A", "n/a", "#N/A", "#N/D", "***"}
_BRACKETS = re.compile(r"\s*[(\[]([^()\[\]]*)[)\]]\s*$")
_INVISIBLE = re.compile("[\u200b-\u200f\u2060\ufeff\x00-\x08\x0e-\x1f\ud800-\udfff]")
_DATE_READERS = {
    "date": dates.read_date,
    "moment": dates.read_moment,
    "time": dates.read_time,
    "month": dates.read_month,
    "period": dates.read_period,
}


class Column(NamedTuple):
    """A column that a table may have: its headers, what it holds, and whether it is needed."""

    name: str
    holds: Literal["text", "number", "integer", "date", "moment", "time", "month", "period"] = "text"
    aliases: str = ""  # other headers, separated by commas
    need: Literal["value", "header", "nothing"] = "nothing"
    plausible: Range | Callable[[Row], Range | None] | None = None
    choices: Mapping[str, str] | None = None  # from a slug to the value kept
    help: str = ""
    marks_gaps: bool = False  # a publisher writes N/A for no value; on a desk it is a failed lookup

    @property
    def headers(self) -> list[str]:
        return [_letters(header) for header in (self.name, *self.aliases.split(",")) if header]


def _letters(header: str) -> str:
    """'TipoMercado', 'tipo_mercado' and 'Tipo Mercado' are one header."""
    return slug(header).replace("-", "")


def choices(**meanings: str) -> dict[str, str]:
    """choices(ex_mill='na usina, pvu') reads 'ex-mill', 'na usina' and 'pvu' as 'ex-mill'."""
    return {slug(word): slug(value) for value, words in meanings.items() for word in (value, *words.split(",")) if word}


def between(low: int | str, high: int | str) -> Range:
    return Decimal(low), Decimal(high)


class _Header(NamedTuple):
    row: int
    width: int
    positions: dict[str, int]
    units: dict[str, str]  # what a header has in brackets
    repeated: str = ""


def _match(number: int, cells: Sequence[Cell], columns: Sequence[Column]) -> _Header:
    texts = [cell[:200] if isinstance(cell, str) else "" for cell in cells]
    names = [(_letters(text), _letters(_BRACKETS.sub("", text))) for text in texts]
    positions: dict[str, int] = {}
    units, repeated = {}, ""
    for column in columns:
        for header in column.headers:
            found = [at for at, name in enumerate(names) if header in name and at not in positions.values()]
            if len(found) > 1:
                repeated = slug(texts[found[0]])
            if found:
                positions[column.name] = found[0]
                if brackets := _BRACKETS.search(texts[found[0]]):
                    units[f"{column.name}:unit"] = brackets[1]
                break
    width = max((at + 1 for at, cell in enumerate(cells) if str(cell).strip()), default=0)
    return _Header(row=number, width=width, positions=positions, units=units, repeated=repeated)


def _lacking(header: _Header, columns: Sequence[Column]) -> list[str]:
    return [column.name for column in columns if column.need != "nothing" and column.name not in header.positions]


def _fullest(headers: Iterable[_Header]) -> _Header:
    no_header = _Header(row=0, width=0, positions={}, units={})
    return max(headers, key=lambda header: len(header.positions), default=no_header)


def _best_header(rows: Rows, columns: Sequence[Column]) -> _Header:
    headers = []
    for number, cells in islice(rows, _HEADER_WITHIN):
        headers.append(_match(number, cells, columns))
        if not _lacking(headers[-1], columns) and headers[-1].width > 1:
            return headers[-1]
    return _fullest(headers)


def _no_header(best: _Header, columns: Sequence[Column]) -> FileError:
    needed = ", ".join(_lacking(best, columns))
    fewest_found = 1 if best.width > 1 else 2
    if len(best.positions) < fewest_found or not needed:
        return FileError(f"no header row was found; it needs the columns {needed or 'of this kind of file'}")
    return FileError([Problem(best.row, f"the header lacks the column {needed}")])


class LeftOut(Exception):
    """Raised by a table's `build` to leave a row out, with the reason for the receipt."""


def read_table(source: Upload | bytes, columns: Sequence[Column], build: Build[T]) -> list[T]:
    """`build` makes a record of a row, skips it with None or LeftOut, or refuses it with ValueError."""
    content = source.content if isinstance(source, Upload) else source
    check_size(len(content))
    if is_workbook(content):
        tables = [(_best_header(sheet.rows, columns), sheet) for sheet in workbook_sheets(content)]
        whole = [sheet for header, sheet in tables if header.row and not _lacking(header, columns)]
        if len(whole) > 1:
            raise FileError(f"the sheets {whole[0].name!r} and {whole[1].name!r} both hold such a table; keep one")
        if not whole:
            raise _no_header(_fullest(header for header, _ in tables), columns)
        return read_rows(whole[0].rows, columns, build)
    text = decode_text(content)
    if not text.strip():
        raise FileError("the file is empty")
    if text.lstrip()[:1] == "<":
        raise FileError("the file is a web page or XML, not a table")
    check_lines(text)
    head = text[:100_000]
    separator = max(";,\t|", key=lambda separator: _columns_found(head, separator, columns))
    return read_rows(csv_rows(text, separator), columns, build, ragged=True)


def _columns_found(head: str, separator: str, columns: Sequence[Column]) -> int:
    try:
        return len(_best_header(csv_rows(head, separator), columns).positions)
    except FileError:
        return 1  # the real read raises it, if no other separator does better


def read_rows(
    rows: Rows, columns: Sequence[Column], build: Build[T], ragged: bool = False, *, upload: Upload | None = None
) -> list[T]:
    """As `read_table`, for cells already split. `ragged` refuses a row that is wider than its header."""
    rows = iter(rows)
    header = _best_header(rows, columns)
    if not header.row or _lacking(header, columns):
        raise _no_header(header, columns)
    if header.repeated:
        raise FileError([Problem(header.row, f"the header has the column {header.repeated!r} twice")])
    problems: dict[int, list[str]] = {}
    row_numbers, cells = _body(rows, header, columns, problems, ragged)
    table: list[Row] = [
        {**dict.fromkeys(column.name for column in columns), **header.units, "row": n} for n in row_numbers
    ]
    present = [column for column in columns if column.name in cells]
    for column in present:
        if column.holds not in ("number", "integer"):
            _fill(table, column, cells[column.name], _cell_reader(column, cells[column.name]), problems)
    _fill_numbers(table, [column for column in present if column.holds in ("number", "integer")], cells, problems)
    records = []
    for row in table:
        try:
            if row["row"] not in problems and (record := build(row)) is not None:
                records.append(record)
        except LeftOut as reason:
            if upload:
                upload.account.add_rows([row["row"]], "left out", str(reason))
        except ValueError as error:
            problems[row["row"]] = [str(error)]
    if problems:
        raise FileError(Problem(number, "; ".join(causes)) for number, causes in problems.items())
    return records


def _body(
    rows: Rows, header: _Header, columns: Sequence[Column], problems: dict[int, list[str]], ragged: bool
) -> tuple[list[int], dict[str, list[Cell]]]:
    kept = [(n, cells) for n, cells in rows if any(cell.strip() if isinstance(cell, str) else True for cell in cells)]
    while kept and _is_note(kept[-1][1]):
        kept.pop()
    first = next(column for column in columns if column.name in header.positions)
    at, repeats = header.positions[first.name], set(first.headers)
    body = []
    for number, cells in kept:
        if ragged and len(cells) > header.width and any(str(cell).strip() for cell in cells[header.width :]):
            problems[number] = [
                "it has more cells than the header; put quotes around any value that holds the separator"
            ]
        elif not (_may_be_header(cells, at, repeats) and _match(number, cells, columns).positions == header.positions):
            body.append((number, cells))
    by_column = {name: [_cell_at(cells, position) for _, cells in body] for name, position in header.positions.items()}
    return [number for number, _ in body], by_column


def _cell_at(cells: Sequence[Cell], position: int) -> Cell:
    if position >= len(cells):
        return ""
    cell = cells[position]
    return cell.strip() if isinstance(cell, str) else cell


def _may_be_header(cells: Sequence[Cell], at: int, headers: set[str]) -> bool:
    cell = cells[at] if at < len(cells) else ""
    return isinstance(cell, str) and not cell[-1:].isdigit() and _letters(cell[:200]) in headers


def _is_note(cells: Sequence[Cell]) -> bool:
    """A line of prose under the table, such as 'Fonte: CCEE'."""
    filled = [cell for cell in cells if str(cell).strip()]
    return len(filled) == 1 and isinstance(filled[0], str) and bool(re.match(r"\W*[^\W\d]{2,}.*[ :]", filled[0]))


def _text(cell: Cell) -> str:
    text = format(cell, "f") if isinstance(cell, Decimal) else " ".join(_INVISIBLE.sub("", str(cell)).split())
    if len(text) > _MAX_TEXT:
        raise ValueError(f"is longer than {_MAX_TEXT} characters")
    return unicodedata.normalize("NFC", text)


def _refuse_either_order(cell: Cell) -> NoReturn:
    raise ValueError(f"{str(cell)[:40]!r} is ambiguous: the day or the month could come first; write 2024-03-25 14:30")


def _cell_reader(column: Column, cells: Iterable[Cell]) -> Callable[[Cell], Any]:
    if column.holds in _DATE_READERS:
        month_first = dates.is_month_first(set(cells))
        if month_first is None:
            return _refuse_either_order
        return lambda cell: _DATE_READERS[column.holds](cell, month_first)
    if (known := column.choices) is None:
        return _text

    def chosen(cell: Cell) -> str:
        if slug(_text(cell)) not in known:
            hint = unknown("value", _text(cell), known)
            options = sorted(set(known.values()))
            raise ValueError(hint if len(options) > 12 else f"{hint} Use {', '.join(options)}")
        return known[slug(_text(cell))]

    return chosen


def _fill(
    table: list[Row], column: Column, cells: list[Cell], read: Callable[[Cell], Any], problems: dict[int, list[str]]
) -> None:
    name, read = column.name, cache(read)
    empty = _NO_NUMBER if column.marks_gaps else _EMPTY
    for row, cell in zip(table, cells, strict=True):
        try:
            if cell not in empty:
                row[name] = read(cell)
            elif column.need == "value":
                raise ValueError("is empty")
        except ValueError as error:
            problems.setdefault(row["row"], []).append(
                f"{name} {error}" if str(error).startswith("is ") else f"{name}: {error}"
            )


def _fill_numbers(
    table: list[Row], columns: list[Column], cells: Mapping[str, list[Cell]], problems: dict[int, list[str]]
) -> None:
    for column in columns:
        _fill(table, column, cells[column.name], numbers.spelling_of, problems)
    proven = {
        column.name: numbers.proven_marks(row[column.name] for row in table if row[column.name]) for column in columns
    }
    in_file = set().union(*proven.values())
    for column in columns:
        _settle_column(table, column, cells[column.name], proven[column.name], in_file, problems)


def _settle_column(
    table: list[Row],
    column: Column,
    cells: list[Cell],
    proven: set[str],
    in_file: set[str],
    problems: dict[int, list[str]],
) -> None:
    name = column.name
    unclear = [
        (row, cell, row[name]) for row, cell in zip(table, cells, strict=True) if row[name] and row[name].is_ambiguous
    ]
    bounds = [column.plausible(row) if callable(column.plausible) else column.plausible for row, _, _ in unclear]
    by_range = {
        mark
        for (_, _, spelling), each in zip(unclear, bounds, strict=True)
        if (mark := numbers.plausible_mark(spelling, each))
    }
    for row in table:
        if row[name]:
            row[name] = next(iter(row[name].readings.values()))
    for (row, cell, spelling), each in zip(unclear, bounds, strict=True):
        try:
            row[name] = (
                numbers.settle(spelling, each, proven, [by_range, in_file])
                if column.holds == "number"
                else max(spelling.readings.values())
            )
        except ValueError as error:
            problems.setdefault(row["row"], []).append(f"{name}: {cell!r} {error}")
    if column.holds == "integer":
        _make_whole(table, name, problems)


def _make_whole(table: list[Row], name: str, problems: dict[int, list[str]]) -> None:
    for row in table:
        if row[name] is not None:
            if row[name] % 1:
                problems.setdefault(row["row"], []).append(f"{name}: {row[name]} is not a whole number")
            row[name] = int(row[name])
