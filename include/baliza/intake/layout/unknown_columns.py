"""Checks the columns whose headers a table does not know, which may hold a qualifier, a status or a price term."""

import re

from baliza.intake import qualifier_columns
from baliza.intake.columns import header_key
from baliza.intake.files.cells import Cell, cell_at
from baliza.intake.layout import row_kinds
from baliza.intake.layout.blocks import RowBlock
from baliza.intake.layout.draft_profile import header_refusal
from baliza.intake.layout.tickers import OWN_DATES
from baliza.intake.parse.qualifiers import amount_qualifiers, date_order_in, time_qualifiers
from baliza.intake.read_state import ReadState
from baliza.messages import Reason, column_name, message
from baliza.names import nearest, slug

_MOST_VALUES = 20  # a column of qualifiers has few different values
_BY_HEADER_WORD = {
    "status": re.compile(r"\b(status|situacao|situacion|estatus)\b"),
    "currency": re.compile(r"\b(moeda|moneda|currency|ccy|curr)\b"),
    "time_zone": re.compile(r"\b(fuso|huso|timezone|time-zone|tz)\b"),
    "tax_basis": re.compile(r"\b(tribut\w+|impostos?|impuestos?|tax|taxes)\b"),
}
_OF_SOMETHING_ELSE = re.compile(r"pag|pay|entrega|deliver|financ|fatur|invoice|nf|cadastr|credit|frete|logist")
_STATUS_WORD = re.compile(r"confirmad[oa]|confirmed|pend(ente|iente|ing)")
_BIDS_AND_OFFERS = {"bid", "offer", "oferta-de-compra", "oferta-de-venda"}
_EVERYDAY_WORDS = {"real", "peso", "MT", "T", "L"}
_READ_BY_VALUES = Reason("column-read-by-values", "the column {title!r} is read as {column}, by its values")
_SIGN = re.compile("[%$]")
_PERCENTAGE = re.compile(r"-?[\d.,]+ ?%")
_UNKNOWN_TERM = Reason(
    "column-unknown-term",
    "the column {title!r} looks like a term that Baliza does not know. Name it as the template does or, if it moves no"
    " price, have a profile ignore it",
)
_MISNAMED = Reason("column-misnamed", "the column {title!r} seems to give the {column}; name it so")


def _by_header(title: str, texts: set[str]) -> str:
    words = slug(title)
    if qualifier_columns.tax_basis_asked(title):
        return "tax_basis"
    if words in ("ativo", "activo", "active") and all(slug(text) in qualifier_columns.YES_OR_NO for text in texts):
        return "confirmed"
    if words in ("estado", "state"):
        return "status" if any(slug(text) in qualifier_columns.STATUSES for text in texts) else ""
    if _OF_SOMETHING_ELSE.search(words):
        return ""
    return next((name for name, pattern in _BY_HEADER_WORD.items() if pattern.search(words)), "")


def _by_values(texts: set[str]) -> str:
    if any(slug(text) in _BIDS_AND_OFFERS for text in texts):
        return "type"
    amounts = [amount_qualifiers(text) for text in texts]
    if not any(each.rest for each in amounts) and not texts <= _EVERYDAY_WORDS:
        if all(each.qualifiers.currency not in ("", "pct") for each in amounts):
            return "unit" if any(each.qualifiers.measure for each in amounts) else "currency"
        if all(each.qualifiers.tax_basis for each in amounts):
            return "tax_basis"
        if all(each.qualifiers.measure in ("m3", "l", "t", "bbl", "gal", "kg") for each in amounts):
            return "volume_unit"
    if all(
        re.match(r"(?i)utc|gmt|brt|america/|europe/", text) and time_qualifiers(text).qualifiers.zone for text in texts
    ):
        return "time_zone"
    return "date_format" if all(date_order_in(text) for text in texts) else ""


def _column_like(title: str, texts: set[str]) -> str:
    """The column that these values belong in, if any."""
    if any(map(_says_cancelled, texts)):
        return "status"
    if not texts or len(texts) > _MOST_VALUES or all(map(row_kinds.is_figure, texts)):
        return ""
    if not _OF_SOMETHING_ELSE.search(slug(title)) and any(_STATUS_WORD.fullmatch(slug(text)) for text in texts):
        return "status"
    return _by_header(title, texts) or _by_values(texts)


def _says_cancelled(cell: object) -> bool:
    return qualifier_columns.STATUSES.get(slug(str(cell)[:100])) == "cancelled"


def _looks_like_a_term(title: str, cells: set[Cell], state: ReadState) -> bool:
    """Whether a column would change the table's figures: it is nearly a known one, or holds amounts under a term."""
    if state.term_words is None or not cells:
        return False
    headers = [header for column in state.columns for header in column.headers]
    if nearest(header_key(title), headers, cutoff=0.88):
        return True
    texts = [str(cell)[:100] for cell in cells]
    if any(_PERCENTAGE.fullmatch(text) for text in texts):
        return True
    is_named_so = state.term_words.search(slug(title)) or _SIGN.search(title)
    return bool(is_named_so) and any(re.search("[1-9]", text) for text in texts)


def check_unused(block: RowBlock, state: ReadState) -> None:
    """Reads an unknown column as the qualifier that its values show it to be. In doubt, it refuses the file."""
    header = block.header
    names = {column.name for column in state.columns}
    width = header.width if block.sheet.separator else max([header.width, *(len(cells) for _, cells in block.body)])
    for at in sorted({*header.unused, *range(header.width, width)} - header.ignored.keys()):
        cells = {cell for _, row in block.body if (cell := cell_at(row, at)) not in ("", "-")}
        if cells and at >= header.width:
            header.texts += [""] * (at + 1 - len(header.texts))
            header.reach = at + 1
        title = header.texts[at] if at < len(header.texts) else ""
        like = _column_like(title, {str(cell)[:100] for cell in cells})
        if like in names and like not in header.positions and like not in ("type", "volume_unit"):
            header.positions[like] = at
            state.account.note(_READ_BY_VALUES(title=header.title_at(at), column=column_name(like)))
        elif like in names and (like not in header.positions or any(map(_says_cancelled, cells))):
            raise header_refusal(block, _MISNAMED(title=header.title_at(at), column=column_name(like)), state)
        elif _looks_like_a_term(title, cells, state):
            raise header_refusal(block, _UNKNOWN_TERM(title=header.title_at(at)), state)
        elif header.tickers and not title and any(map(row_kinds.is_date_or_time, cells)):
            raise header_refusal(block, OWN_DATES, state)
        elif header.wide_columns and any(map(row_kinds.is_number, cells)):
            _check_unknown_series(at, block, state)


def _check_unknown_series(at: int, block: RowBlock, state: ReadState) -> None:
    assert state.catalog is not None
    title = block.header.title_at(at)
    first_word, *_ = block.header.texts[at].split() or [""]
    if meant := nearest(first_word, state.catalog.data.inputs, cutoff=0.85):
        cause = message(
            "wide-column-unknown-series", "unknown series {title!r}; did you mean {meant!r}?", title=title, meant=meant
        )
        raise header_refusal(block, cause, state)
    warning = message(
        "wide-column-not-read", "the column {title!r} holds numbers but names no series, and was not read", title=title
    )
    state.account.warn(warning)
