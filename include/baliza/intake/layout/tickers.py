"""Reads the header of a terminal's or yfinance's export: a row of tickers, and a row that names each column's field."""

from collections import defaultdict
from collections.abc import Sequence

from baliza.errors import FileError, Problem
from baliza.intake.columns import header_key
from baliza.intake.files.cells import Cell, cell_at
from baliza.intake.layout import row_kinds
from baliza.intake.layout.headers import IGNORED_BY_PROFILE, Header, filled_width, heading_text, is_qualifier
from baliza.intake.read_state import ReadState, WideColumn
from baliza.messages import message

_MOST_ROWS = 3  # tickers, fields' titles and fields; or fields, tickers and the title of the dates
# These are headers' keys. A ticker's price is the first of the price fields that it has.
_PRICE_FIELDS = ["pxsettle", "settle", "settlementprice", "pxlast", "lastprice", "tradeclose", "close", "last"]
_OTHER_FIELDS = ["open", "high", "low", "volume", "adjclose", "dividends", "stocksplits", "openint"]
_DATE_TITLES = ["date", "dates", "data", "timestamp"]
_TICKER_TITLES = ["", *_DATE_TITLES, "ticker", "security", "symbol"]
_OTHER_FIELD = message("column-of-other-field", "it is not the ticker's closing price")
OWN_DATES = message(
    "tickers-have-own-dates", "each ticker has a column of dates of its own; export them against one column of dates"
)


def _is_field(text: str) -> bool:
    return header_key(text) in (*_PRICE_FIELDS, *_OTHER_FIELDS) or text.upper().startswith("PX_")


def _names_fields(texts: Sequence[str]) -> bool:
    """Whether a row names a price field, and is mostly fields."""
    named = [text for text in texts[1:] if text and header_key(text) not in _DATE_TITLES]
    has_price = any(header_key(text) in _PRICE_FIELDS for text in named)
    return has_price and 2 * sum(map(_is_field, named)) >= len(named)


def _names_tickers(texts: Sequence[str]) -> bool:
    named = list(filter(None, texts[1:]))
    are_names = not any(_is_field(text) or is_qualifier(text) for text in named)
    return bool(named) and are_names and header_key(texts[0]) in _TICKER_TITLES


def _worded_rows(rows: Sequence[tuple[int, Sequence[Cell]]]) -> dict[int, list[str]]:
    """The texts of each row above the first that has a figure, by its number, all of one width."""
    worded = {}
    for number, cells in rows:
        if any(map(row_kinds.is_figure, row_kinds.filled_cells(cells))):
            break
        worded[number] = cells
    width = max(map(filled_width, worded.values()), default=0)
    return {number: [heading_text(cell_at(cells, at)) for at in range(width)] for number, cells in worded.items()}


def _price_columns(tickers: Sequence[str], fields: Sequence[str]) -> dict[int, str]:
    """Maps the position of each ticker's price to the ticker."""
    ranked = defaultdict(list)
    for at, (ticker, field) in enumerate(zip(tickers, fields, strict=True)):
        if ticker and header_key(field) in _PRICE_FIELDS:
            ranked[ticker].append((_PRICE_FIELDS.index(header_key(field)), at))
    # Columns of one rank are all read, so that the gate finds a ticker that is given twice with other prices.
    return {at: ticker for ticker, found in ranked.items() for rank, at in found if rank == min(found)[0]}


def _spread(tickers: Sequence[str]) -> list[str]:
    """A terminal writes a ticker over its first field alone. This gives it to the fields that follow."""
    spread = [""]
    for ticker in tickers[1:]:
        spread.append(ticker or spread[-1])
    return spread


def ticker_header(rows: Sequence[tuple[int, Sequence[Cell]]], index: int, state: ReadState) -> Header | None:
    """Reads a row as the start of a header of tickers and fields. None if it is not one."""
    if state.read_wide is None:
        return None
    worded = _worded_rows(rows[index : index + _MOST_ROWS])
    texts = list(worded.values())
    ticker_row = next(filter(_names_tickers, texts), None)
    field_row = next(filter(_names_fields, reversed(texts)), None)
    if not (ticker_row and field_row) or texts[0] not in (ticker_row, field_row):
        return None
    if any(any(row[1:]) and row not in (ticker_row, field_row) for row in (texts[0], texts[-1])):
        return None  # another row, such as one of units, states something that this header would lose
    if any(is_qualifier(text) for row in texts for text in row[1:] if text):
        return None
    if any(header_key(field) in _DATE_TITLES for field in field_row[1:]):
        raise FileError([Problem(min(worded), OWN_DATES)])
    tickers = _spread(ticker_row)
    header = Header(rows=tuple(worded), positions={"date": 0}, tickers=_price_columns(tickers, field_row))
    header.texts = [
        f"{ticker} {field}".strip() if field else "" for ticker, field in zip(tickers, field_row, strict=True)
    ]
    header.texts[0] = next((row[0] for row in texts if header_key(row[0]) in _DATE_TITLES), "")
    ignored = set(map(header_key, state.profile.ignore))
    for at, field in enumerate(field_row[1:], 1):
        if field and (at not in header.tickers or header_key(tickers[at]) in ignored):
            header.ignored[at] = _OTHER_FIELD if at not in header.tickers else IGNORED_BY_PROFILE
            header.tickers.pop(at, None)
    for at, ticker in header.tickers.items():
        wide = state.read_wide(ticker, state.profile)
        if wide and "series" in wide.cells:
            header.wide_columns[at] = wide
    only_series = state.profile.defaults.get("series")
    if only_series and not header.wide_columns and len(header.tickers) == 1:
        header.wide_columns = {at: WideColumn({"series": str(only_series)}, "") for at in header.tickers}
    return header if header.tickers else None
