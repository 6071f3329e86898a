"""Tells a row of data from a note or a total. A doubtful row counts as data, so it is read or refused."""

import re
from collections.abc import Sequence
from functools import lru_cache

from baliza.intake.columns import NUMERIC, Column
from baliza.intake.files.cells import NO_RESULT, Cell, cell_at, is_filled
from baliza.intake.files.open_file import SEPARATORS
from baliza.intake.layout.headers import Header
from baliza.intake.parse import dates, numbers
from baliza.intake.parse.qualifiers import folded

_LABELLED_NOTE = re.compile(
    r"\W*(?:(?:fontes?|fuentes?|sources?|notas?|notes?|obs|observac\w+|legenda|aviso|elaborac\w+|disclaimer|n\.?b)"
    r"\.?\s*\d?\s*:|(?:atualizad|actualizad|gerad|generad|emitid|exportad|elaborad)[oa]\s+(?:em|en|el|por)\b"
    r"|(?:ultima atualizacao|last updated?|updated|generated|exported|printed|copyright)\b)|\s*©"
    r"|(?:pagina|page|pag\.) \d+( (de|of) \d+)?$|(?:all )?(?:prices|precos|precios|valores|volumes|horarios) [^\d\W]"
)
_ROW_COUNT = re.compile(r"\d+ (?:registro|linha|fila|row|record|negocio|deal)\D*")
_FOOTNOTE_MARK = re.compile(r"\s*(?:\*+|#\s|\(\*+\)|\(\d\)|[¹²³])\s*[^\W\d]")
_TOTAL_WORD = (
    r"(?:(?:sub|grand|gran)[ -]?)?tota(?:l|is|ls|les)|soma|suma|sum|somatorio"
    r"|media|medio|average|avg|mean|promedio|vwap?|minimo|maximo|min|max|contagem|count"
)
_BARE_TOTAL = re.compile(r"(sub ?)?tota(l|is)( geral)?:?")
_TOTAL = re.compile(rf"^\W*(?:{_TOTAL_WORD})\b|\b(?:{_TOTAL_WORD})\W*$")


def is_number(cell: Cell) -> bool:
    try:
        numbers.spelling_of(cell)
    except ValueError:
        return False
    return True


def is_figure(cell: Cell) -> bool:
    """Whether the whole cell is a number, a date or a time."""
    if not isinstance(cell, str) or is_number(cell):
        return True
    if not any(map(str.isdigit, cell[:100])):
        return False
    for read, month_first in ((dates.read_moment, False), (dates.read_moment, True), (dates.read_time, False)):
        try:
            read(cell, month_first)
        except ValueError:
            continue
        return True
    return False


def is_date_or_time(cell: Cell) -> bool:
    return is_figure(cell) and not is_number(cell)


def filled_cells(cells: Sequence[Cell]) -> list[Cell]:
    return [cell for cell in cells if is_filled(cell)]


def text_of(cells: Sequence[Cell]) -> str:
    return ", ".join(str(cell).strip() for cell in filled_cells(cells))[:2000]


def _needed(header: Header, columns: Sequence[Column]) -> list[Column]:
    return [column for column in columns if column.need == "value" and column.name in header.positions]


def fits(cells: Sequence[Cell], header: Header, columns: Sequence[Column]) -> bool:
    """Whether a row has a figure or text wherever the table needs one, and at least one figure."""
    needed = [(column, cell_at(cells, header.positions[column.name])) for column in _needed(header, columns)]
    figures = [cell for column, cell in needed if column.holds != "text"]
    return bool(figures) and all(is_filled(cell) for _, cell in needed) and all(map(is_figure, figures))


def _is_unsplit_row(cells: Sequence[Cell], width: int) -> bool:
    """Whether another separator would split a line into a row. Prose has a space after each comma, and few figures."""
    text = " ".join(map(str, filled_cells(cells)))[:2000]
    for separator in SEPARATORS:
        pieces = [piece.strip(' "') for piece in text.split(separator)]
        if len(pieces) >= max(2, width // 2) and sum(map(is_figure, pieces)) >= 2:
            return True
        if len(pieces) >= width and re.search(
            rf"(?<!\d){re.escape(separator)}\S|\d{re.escape(separator)}[^\d\s]", text
        ):
            return True
    return False


def _looks_like_data(cells: Sequence[Cell], width: int) -> bool:
    """Whether a line looks like a row of data: as it is, or split by another separator or by spaces."""
    if sum(map(is_figure, filled_cells(cells))) >= 2 or _is_unsplit_row(cells, width):
        return True
    words = text_of(cells).split()
    return 2 * sum(map(is_figure, words)) > len(words) or sum(map(is_figure, words)) >= 5


def is_labelled_note(cells: Sequence[Cell], header: Header, columns: Sequence[Column]) -> bool:
    """Whether a line is a note that says so, such as 'Fonte: CCEE'. Such a note may be anywhere in the table."""
    first = next(filter(is_filled, cells), "")
    if not isinstance(first, str) or first[:1].isdigit() or not _LABELLED_NOTE.match(folded(first[:60])):
        return False
    return not fits(cells, header, columns)


def is_closing_note(cells: Sequence[Cell], header: Header, columns: Sequence[Column], after_gap: bool) -> bool:
    """Whether a line under the table is prose."""
    if is_labelled_note(cells, header, columns):
        return True
    first, *others = filled_cells(cells)
    if not others and _ROW_COUNT.fullmatch(folded(str(first))):
        return True
    if is_figure(first) or _looks_like_data(cells, header.width):
        return False
    is_marked = bool(_FOOTNOTE_MARK.match(str(first))) or bool(re.match(r"[^\d:;|]{2,40}:(\s|$)", str(first)))
    small_words = sum(word.isalpha() and word.islower() for word in text_of(cells).replace(",", " ").split())
    if all(column.holds == "text" for column in _needed(header, columns)):  # any words could be a row
        return small_words >= 3 or (is_marked and (not others or small_words >= 2))
    if others:
        is_sentence = len(str(first).split()) > 1 and small_words >= 3 and not any(map(is_figure, others))
        return is_sentence or (is_marked and (small_words >= 3 or not any(map(is_figure, others))))
    return is_marked or small_words >= 2 or (after_gap and not any(map(str.isdigit, str(first))))


@lru_cache(maxsize=4096, typed=True)
def is_total_label(cell: Cell) -> bool:
    return isinstance(cell, str) and len(cell) < 80 and bool(_TOTAL.search(folded(cell)))


def total_label(cells: Sequence[Cell], header: Header, columns: Sequence[Column]) -> str:
    """A total row's label, or ''. A firm may be called Total, so a row with all its needed cells is no total."""
    label = next(filter(is_total_label, cells), None)
    if label is None:
        return ""
    others = [cell for cell in filled_cells(cells) if cell != label and cell != "-"]
    words = [cell for cell in others if not is_figure(cell) and cell is not NO_RESULT]
    has_amount = any(is_number(cell) or cell is NO_RESULT for cell in others) or re.search(r":\D*\d", str(label))
    is_bare = not others and _BARE_TOTAL.fullmatch(folded(str(label))) and len(cells) >= header.width > 2
    if not (has_amount or is_bare) or _is_unsplit_row([label], header.width):
        return ""
    needed = [column for column in _needed(header, columns) if column.holds not in NUMERIC]
    if all(column.holds == "text" for column in needed):
        is_whole = len(words) + 1 >= len(needed) and (words or len(needed) < 2)
    else:
        is_whole = fits(cells, header, columns) and len(others) > 2
    return "" if is_whole or len(words) > 1 else str(label).strip()
