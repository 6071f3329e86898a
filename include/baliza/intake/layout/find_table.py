"""Finds the table in a file: chooses a CSV's separator, and the sheets of a workbook that hold the table."""

from contextlib import suppress
from itertools import islice

from baliza.errors import FileError, Problem
from baliza.intake.account import LEFT_OUT, Part, PartFate, RowPlace
from baliza.intake.columns import Column, header_key, header_keys
from baliza.intake.files import open_file
from baliza.intake.files.cells import Sheet, is_filled
from baliza.intake.layout import blocks, row_kinds
from baliza.intake.layout.blocks import RowBlock
from baliza.intake.layout.draft_profile import draft_for
from baliza.intake.layout.headers import Header, heading_of
from baliza.intake.read_state import EMPTY_ROW, ReadState
from baliza.intake.synonyms import SYNONYMS
from baliza.messages import Advice, CountedReason, Text, column_name, joined, listed, message

_HEAD = 100_000  # characters of a text file in which its header is looked for
_MOST_COLUMNS_TRIED = 200
_NO_HEADER = message("header-not-found", "no header row was found; it needs the columns of this kind of file")
_NO_HEADER_WITH = CountedReason(
    "header-not-found-with-columns",
    "no header row was found; it needs the column {columns}",
    "no header row was found; it needs the columns {columns}",
)
_HEADER_LACKS = CountedReason(
    "header-lacks-columns", "the header lacks the column {columns}", "the header lacks the columns {columns}"
)
_SHEET_LACKS = CountedReason(
    "sheet-header-lacks-columns",
    "the header of the sheet {sheet!r} lacks the column {columns}",
    "the header of the sheet {sheet!r} lacks the columns {columns}",
)
_MOST_TICKERS_NAMED = 12
_STATE_SERIES = Advice(
    command=message("state-series-by-flag", "name it with --series"),
    page=message("state-series-in-form", "name it in the upload form's field 'Series of the quotes'"),
)
_STATE_EACH_SERIES = Advice(
    command=message("state-tickers-by-flag", "give --series TICKER=SERIES for each"),
    page=message("state-tickers-in-form", "give TICKER=SERIES; TICKER=SERIES in the field 'Series of the quotes'"),
)


class OpenedFile:
    """A workbook's sheets, or a CSV's text. The text is split later, since the separator depends on the columns."""

    def __init__(self, content: bytes, takes_markup: bool) -> None:
        self.text = ""
        self.sheets = []
        if open_file.is_workbook(content):
            self.sheets = open_file.workbook_sheets(content)
            return
        text = open_file.decode_text(content)
        if not text.strip():
            raise FileError(message("table-file-empty", "the file is empty"))
        if text.lstrip()[:1] != "<":
            open_file.check_lines(text)
            self.text = text
            return
        if takes_markup:
            self.sheets = open_file.markup_sheets(text)
        if not self.sheets:
            raise FileError(message("file-is-markup", "the file is a web page or XML, not a table"))

    def heads(self) -> list[Sheet]:
        """The first rows of each visible sheet, or of the text as each separator splits it."""
        if not self.text:
            return [Sheet(each.name, each.rows[: blocks.HEADER_WITHIN]) for each in self.sheets if not each.hidden]
        return _text_heads(self.text)

    def check_for_header_words(self, state: ReadState) -> None:
        """Refuses a file whose first rows lack most of the needed headers. It is quicker than seeking the table."""
        cells = (cell for head in self.heads() for _, row in head.rows for cell in row[:_MOST_COLUMNS_TRIED])
        texts = {cell[:200] for cell in cells if isinstance(cell, str) and any(map(str.isalpha, cell))}
        keys = {key for text in texts for key in heading_of(text, state.is_desk).names}
        needed = [column for column in state.columns if column.need != "nothing"]
        found = [column for column in needed if keys & _telling_keys(column, state)]
        if 2 * len(found) >= len(needed):
            return
        wide_columns = (state.read_wide(text, state.profile) for text in texts if state.read_wide)
        if not any(wide and "series" in wide.cells for wide in wide_columns):
            raise FileError(_NO_HEADER)

    def sheets_to_read(self, state: ReadState) -> list[Sheet]:
        if not self.text:
            return self.sheets
        return [open_file.csv_sheet(self.text, separator_of(self.text, state))]


def _telling_keys(column: Column, state: ReadState) -> set[str]:
    """The headers that show a table to be of this kind. For a publisher's, Baliza's own name for a column is none."""
    if state.is_desk:
        return {*column.headers, *header_keys(SYNONYMS.get(column.name, ""))}
    return set(header_keys(column.aliases or column.name))


def _text_heads(text: str) -> list[Sheet]:
    heads = [Sheet("", separator=separator) for separator in open_file.SEPARATORS]
    for head in heads:
        with suppress(FileError):  # the full read raises the error again, if this separator is chosen
            head.rows.extend(islice(open_file.csv_rows(text[:_HEAD], head.separator), 2 * blocks.HEADER_WITHIN))
    return heads


def separator_of(text: str, state: ReadState) -> str:
    """Chooses a CSV's separator: the one that splits a header into the most of the columns sought.

    Where no header settles it, the first of `SEPARATORS` wins that is in at least half as many lines as any other.
    """
    lines = text[:_HEAD].splitlines()[: 2 * blocks.HEADER_WITHIN]
    lines_with = {separator: sum(separator in line for line in lines) for separator in open_file.SEPARATORS}

    def rank(head: Sheet) -> tuple[bool, int, bool]:
        block = blocks.first_block(head, blocks.filled_rows(head), state)
        is_common = 2 * lines_with[head.separator] >= max(lines_with.values())
        return blocks.is_whole(block, state), block.header.found, is_common

    heads = [head for head in _text_heads(text) if head.separator in text]
    return max(heads, key=rank).separator if heads else ","


def _names_no_series(header: Header) -> Text:
    tickers = list(dict.fromkeys(header.tickers.values()))
    if len(tickers) > 1:
        return message(
            "tickers-name-no-series",
            "no series is known for the tickers {tickers}; {advice}",
            tickers=listed(tickers, _MOST_TICKERS_NAMED),
            advice=_STATE_EACH_SERIES,
        )
    return message(
        "file-names-no-series", "the file does not say which series it holds; {advice}", advice=_STATE_SERIES
    )


def _header_problem(block: RowBlock, state: ReadState) -> Problem:
    header = block.header
    missing = blocks.missing_columns(header, state, block.supplied)
    if not missing:
        return Problem(0, _NO_HEADER)
    if state.kind == "quotes" and missing == ["series"]:  # no other table takes a stated series
        return Problem(header.rows[0], _names_no_series(header))
    needed = joined(map(column_name, missing))
    fewest_found = 1 if header.width > 1 else 2
    if header.found < fewest_found:
        return Problem(0, _NO_HEADER_WITH(count=len(missing), columns=needed))
    if len(state.sheets) > 1:
        return Problem(header.rows[0], _SHEET_LACKS(sheet=block.sheet.name, count=len(missing), columns=needed))
    return Problem(header.rows[0], _HEADER_LACKS(count=len(missing), columns=needed))


def _no_header(block: RowBlock, state: ReadState) -> FileError:
    problems = [_header_problem(block, state)]
    if hidden := [sheet.name for sheet in state.sheets if sheet.hidden]:
        cause = message("hidden-sheets-not-read", "hidden sheets are not read: {sheets}", sheets=joined(hidden))
        problems.append(Problem(0, cause))
    if state.is_desk and (draft := draft_for(block, state)):
        problems.append(Problem(problems[0].row, draft))
    return FileError(problems)


def _resembles(misfit: RowBlock, whole: RowBlock, state: ReadState) -> bool:
    """Whether a sheet that does not fit seems to hold more of the table, with a wrong header or none."""
    rows = blocks.filled_rows(misfit.sheet)
    if any(row_kinds.fits(cells, whole.header, state.columns) for _, cells in rows[: blocks.HEADER_WITHIN]):
        return True
    header = misfit.header
    if header.found < 2:
        return False
    if not any(row_kinds.is_figure(cell) for number, cells in rows if number > header.rows[-1] for cell in cells):
        return False
    return (
        len(blocks.missing_columns(header, state, misfit.supplied)) == 1 or 3 * header.found >= 2 * whole.header.found
    )


def _check_misfit(misfit: RowBlock, whole: RowBlock, state: ReadState) -> None:
    if _resembles(misfit, whole, state):
        cause = message(
            "sheet-resembles-table",
            "the sheet {sheet!r} seems to hold rows of this table; mend its header, or hide it",
            sheet=misfit.sheet.name,
        )
        raise FileError([Problem(0, cause), *_no_header(misfit, state).problems])
    if any(sum(map(row_kinds.is_figure, row_kinds.filled_cells(cells))) > 1 for _, cells in misfit.sheet.rows[:200]):
        warning = message(
            "sheet-of-figures-not-read", "the sheet {sheet!r} holds figures, and was not read", sheet=misfit.sheet.name
        )
        state.account.warn(warning)


def _skip_sheet(sheet: Sheet, fate: PartFate, why: Text, state: ReadState) -> None:
    if sheet.name:
        state.account.sheets.append(Part(name=sheet.name, fate=fate, why=why))
    state.fates |= {RowPlace(sheet.name, number): (fate, why) for number, _ in sheet.rows}


def _candidates(state: ReadState) -> list[RowBlock]:
    ignored = {header_key(name) for name in state.profile.ignore}
    candidates = []
    for sheet in state.sheets:
        while sheet.rows and not any(map(is_filled, sheet.rows[-1][1])):
            sheet.rows.pop()
        if sheet.hidden:
            _skip_sheet(sheet, "hidden", message("sheet-hidden", "a hidden sheet is not read"), state)
        elif sheet.name and header_key(sheet.name) in ignored:
            _skip_sheet(sheet, LEFT_OUT, message("sheet-ignored-by-profile", "the profile ignores the sheet"), state)
        else:
            if sheet.merges:
                blocks.spread_merges(sheet)
            candidates.append(blocks.first_block(sheet, blocks.filled_rows(sheet), state))
    return candidates


def blocks_in(state: ReadState) -> list[RowBlock]:
    """The blocks of every visible sheet that fits. Each other sheet is accounted for, or refuses the file."""
    candidates = _candidates(state)
    whole = [block for block in candidates if blocks.is_whole(block, state)]
    misfits = [block for block in candidates if not blocks.is_whole(block, state)]
    for misfit in misfits:
        _skip_sheet(
            misfit.sheet, LEFT_OUT, message("sheet-has-no-header", "the sheet has no header of this table"), state
        )
    if not candidates:
        raise FileError(message("workbook-has-no-visible-sheet", "the workbook has no visible sheet to read"))
    if not whole:
        raise _no_header(max(misfits, key=lambda block: block.header.found), state)
    state.has_many_sheets = len(whole) > 1
    state.account.sheets += [Part(name=block.sheet.name, fate="used") for block in whole if block.sheet.name]
    if state.is_desk:
        for misfit in misfits:
            _check_misfit(misfit, whole[0], state)
    found = []
    for first in whole:
        for number, cells in first.sheet.rows:
            if not any(map(is_filled, cells)):
                state.leave_out(RowPlace(first.sheet.name, number), EMPTY_ROW)
        found += blocks.blocks_of(first, blocks.filled_rows(first.sheet), state)
    return found
