"""What the readers of publishers' histories share: raw rows, bad days and files cut short."""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from itertools import islice
from typing import NoReturn, TypeVar

from baliza.errors import FileError, Problem
from baliza.intake.files.cells import Cell
from baliza.intake.files.open_file import csv_rows, decode_text, is_workbook, workbook_sheets
from baliza.intake.layout.find_table import separator_of
from baliza.intake.parse.dates import as_day
from baliza.intake.read_state import ReadState
from baliza.intake.reader import Column, LeftOut, Row, Upload
from baliza.messages import Text, message
from baliza.names import slug
from baliza.records.fact import Fact
from baliza.records.quarantine import BadRow

F = TypeVar("F", bound=Fact)
Grid = list[tuple[int, Sequence[Cell]]]

_HEAD_ROWS = 20
_TAIL_CHARACTERS = 20_000
_MOST_SKIPS_NAMED = 20
_DECIMALS = re.compile(r"-?\d+(?:[.,](\d*))?")

_MORE_SKIPPED = message("more-rows-skipped", "more rows are skipped, as they could never set a price")
_HARMLESS_FAULT = message("row-faulty-and-harmless", "faulty, and could never set a price")


def _grids_of(content: bytes, most_rows: int | None, columns: Sequence[Column] = ()) -> list[Grid]:
    """The filled rows of a CSV, or of each visible sheet of a workbook."""
    sheets: list[Iterable[tuple[int, Sequence[Cell]]]]
    if is_workbook(content):
        sheets = [sheet.rows for sheet in workbook_sheets(content) if not sheet.hidden]
    else:
        text = decode_text(content)
        sheets = [csv_rows(text, separator_of(text, ReadState(columns)))]
    grids = []
    for rows in sheets:
        filled = ((number, cells) for number, cells in rows if any(str(cell).strip() for cell in cells))
        grids.append(list(islice(filled, most_rows)))
    return grids


def grid_of(content: bytes, most_rows: int | None = None) -> Grid:
    """The filled rows of a CSV, or of a workbook's first visible sheet, for layouts with no ordinary header."""
    return next(iter(_grids_of(content, most_rows)), [])


def headers_of(content: bytes, columns: Sequence[Column]) -> set[str]:
    """The letters and digits of each cell at the top of a file, which tell an absent column from an empty one."""
    top_rows = [cells for grid in _grids_of(content, _HEAD_ROWS, columns) for _, cells in grid]
    return {slug(str(cell)[:200]).replace("-", "") for cells in top_rows for cell in cells}


def _is_cut_from(last: str, earlier: Sequence[str]) -> bool:
    """Whether a column's last cell looks cut short, beside the cells above it."""
    if not (earlier and last[:1].isdigit()):
        return False
    number = _DECIMALS.fullmatch(last)
    places = Counter(len(found[1] or "") for cell in earlier if (found := _DECIMALS.fullmatch(cell)))
    if number and places:
        usual_places, _ = places.most_common(1)[0]
        return len(number[1] or "") < usual_places
    return all(cell[:1].isdigit() and len(cell) > len(last) for cell in earlier)


def refuse_if_cut_short(content: bytes) -> None:
    """Refuses a CSV whose last row is unlike the others, and lacks the line break that publishers end a file with."""
    if is_workbook(content):
        return
    text = decode_text(content)
    lines = text[-_TAIL_CHARACTERS:].splitlines()[1:]
    if len(lines) < 2 or text.rstrip(" \t").endswith(("\n", "\r")) or slug(lines[-1]).startswith("fonte"):
        return
    separator = separator_of(text, ReadState(columns=()))
    *earlier, last = (line.split(separator) for line in lines)
    is_data = len(last) > 1 or last[0].lstrip('"')[:1].isdigit()
    is_quote_open = lines[-1].count('"') % 2 == 1
    last_cells = [row[-1].strip() for row in earlier if row[-1].strip()]
    if is_data and (is_quote_open or len(last) < len(earlier[-1]) or _is_cut_from(last[-1].strip(), last_cells)):
        cause = message(
            "history-cut-short",
            "the file is cut short in this row; download it again or, if it is whole, end it with a line break",
        )
        raise FileError([Problem(len(text.splitlines()), cause)])


def bad_day(column: str, *, part: str = "") -> Callable[[Row, Text], BadRow | None]:
    """Makes a `bad_row` handler that stops a bad row's own day. A row with no readable day refuses the file."""

    def stop(row: Row, cause: Text) -> BadRow | None:
        if row[column] is None:
            return None
        return BadRow(day=as_day(row[column]), row=row["row"], cause=cause, part=part)

    return stop


def warn_of_skip(upload: Upload, number: int, cause: Text) -> None:
    """Warns that a faulty row is skipped, as it could never set a price."""
    if len(upload.account.warnings) < _MOST_SKIPS_NAMED:
        upload.account.warn(
            message(
                "row-skipped", "row {row} is skipped, as it could never set a price: {cause}", row=number, cause=cause
            )
        )
    else:
        upload.account.warn(_MORE_SKIPPED)


def skip_row(upload: Upload, row: Row, cause: Text) -> NoReturn:
    """Leaves out, with a warning, a faulty row that could never set a price. It is for `build` and `bad_row`."""
    warn_of_skip(upload, row["row"], cause)
    raise LeftOut(_HARMLESS_FAULT)


def with_good_rows(rows: list[F]) -> list[F]:
    """Refuses a file that has no rows, or only bad ones."""
    if not rows:
        raise FileError(message("history-has-no-rows", "the file has a header and no rows that could set a price"))
    bad = [row for row in rows if isinstance(row, BadRow)]
    if len(bad) == len(rows):
        raise FileError(dict.fromkeys(Problem(row.row, row.cause) for row in bad))
    return rows
