"""Reads what a title or a footnote states about the whole table, as in 'Preços em US$/m³, sem ICMS'."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from baliza.intake.account import RowPlace
from baliza.intake.files.cells import cell_at
from baliza.intake.layout import row_kinds
from baliza.intake.layout.blocks import RowBlock
from baliza.intake.layout.headers import BRACKETS
from baliza.intake.parse.qualifiers import (
    NO_QUALIFIERS,
    Qualifiers,
    amount_qualifiers,
    date_order_in,
    folded,
    tax_basis_in,
    time_qualifiers,
)
from baliza.intake.qualifier_columns import STATUSES
from baliza.intake.read_state import ReadState
from baliza.messages import message
from baliza.names import slug

_PRICES = r"precos?|valor(?:es)?|prices?|values?|precios?|cotac\w+|cotizac\w+|quotes?|tarifas?|tariffs?|fretes?|rates?"
_VOLUMES = r"volum\w+|quantidades?|quantit\w+|cantidad\w*"
_TIMES = r"horarios?|horas?|times?|timestamps?|fuso(?: horario)?|time ?zone|zona horaria"
_UNITS = r"moeda|moneda|currency|unidades?|units?|unidad"
_LINK = r"(?:\s+[^\W\d]+){0,4}?\s*(?:\b(?:em|in|en)\b|:,?)\s*"
_CLAUSE = r"(?P<said>[^,;()]+?)(?=\s+(?:e|and|y|-)\s|\.\s|\.?$|[,;()])"
_ABOUT_AMOUNTS = re.compile(rf"\b(?:(?P<volume>{_VOLUMES})|{_PRICES}|{_UNITS}){_LINK}{_CLAUSE}")
_ABOUT_TIMES = re.compile(rf"\b(?:{_TIMES})(?:{_LINK}|\s+){_CLAUSE}")
_LAST_UNIT = re.compile(r"(?<![\d=])\s((?:usd|us\$|usc|brl|r\$|eur)(?:/\S+)?)$")
_OF_SOMETHING_ELSE = re.compile(r"cambio|ptax|exchange|\bfx\b|pagamento|payment|\bpago|comiss|corretagem|convert")
_EXCEPTION = re.compile(r"\b(?:exceto|except|excepto|salvo|unless)\b")
_SPEAKS_OF_PRICES = re.compile(rf"\b(?:{_PRICES}|negocios|deals|trades|todos|all)\b|^\W*(?:sem|com|sin|con|ex)\b")


class _UnclearNoteError(ValueError):
    """A note states an unknown unit, or holds for only some rows."""


class SheetQualifiers(NamedTuple):
    """The qualifiers that a sheet's name, titles and notes give to its prices, volumes, and dates and times."""

    price: Qualifiers = NO_QUALIFIERS
    volume: Qualifiers = NO_QUALIFIERS
    clock: Qualifiers = NO_QUALIFIERS

    def joined(self, other: "SheetQualifiers") -> "SheetQualifiers":
        return SheetQualifiers._make(own.joined(theirs) for own, theirs in zip(self, other, strict=True))


def _leading_unit(text: str) -> Qualifiers:
    """The unit that a text begins with, such as USD/m3 for 'US$ por m³ posto usina'."""
    words = text.split()
    for length in range(len(words), 0, -1):
        qualifiers, rest = amount_qualifiers(" ".join(words[:length]))
        if not rest and words[length - 1] not in ("por", "per"):
            if qualifiers.currency and not qualifiers.measure and words[length:][:1] in (["por"], ["per"], ["mil"]):
                raise _UnclearNoteError
            return qualifiers._replace(tax_basis="")
        if length == 1 and qualifiers.currency:
            raise _UnclearNoteError
    return NO_QUALIFIERS


def _qualifiers_in_note(text: str) -> SheetQualifiers:
    """Parses one note. Raises ValueError if the note contradicts itself, or holds for only some rows."""
    plain = folded(text)
    noted = SheetQualifiers(clock=Qualifiers(dates=date_order_in(text)))
    for match in _ABOUT_AMOUNTS.finditer(plain):
        qualifiers = _leading_unit(match["said"])
        if match["volume"] and not qualifiers.currency:
            noted = noted.joined(SheetQualifiers(volume=qualifiers))
        elif qualifiers.currency:
            noted = noted.joined(SheetQualifiers(price=qualifiers))
    pieces = [*BRACKETS.findall(plain), *re.split(r"\s-\s|,\s|\s(?:em|in|en)\s", plain), *_LAST_UNIT.findall(plain)]
    if _OF_SOMETHING_ELSE.search(plain):
        pieces = []
    for piece in pieces:
        qualifiers, rest = amount_qualifiers(piece)
        if qualifiers.currency and not rest:
            noted = noted.joined(SheetQualifiers(price=qualifiers))
    if not re.search(r"\d:\d\d|\dh", plain):  # a zone beside a time of day belongs to that time, not to the table
        clocks = [match["said"] for match in _ABOUT_TIMES.finditer(plain)]
        for piece in (*clocks, *re.findall(r"\b(?:utc|gmt)\s*(?:[+-]\s*\d[\d:]*)?", plain)):
            noted = noted.joined(SheetQualifiers(clock=Qualifiers(zone=time_qualifiers(piece).qualifiers.zone)))
    if _SPEAKS_OF_PRICES.search(plain):
        noted = noted.joined(SheetQualifiers(price=Qualifiers(tax_basis=tax_basis_in(text))))
    if noted != SheetQualifiers() and _EXCEPTION.search(plain):
        raise _UnclearNoteError
    return noted


def _has_stars(blocks: Sequence[RowBlock]) -> bool:
    return any(str(cell).endswith(("*", "*)")) for block in blocks for _, cells in block.body for cell in cells)


def _cancels_a_row(text: str, blocks: Sequence[RowBlock]) -> bool:
    """Whether a note cancels one of the rows, as 'Obs: negócio D1 cancelado' does."""
    if not any(STATUSES.get(word) == "cancelled" for word in slug(text).split("-")):
        return False
    words = {word.strip(".,;:()") for word in text.split()}
    return (text.startswith("*") and _has_stars(blocks)) or any(
        str(cell_at(cells, block.header.positions["id"])) in words
        for block in blocks
        if "id" in block.header.positions
        for _, cells in block.body
    )


def sheet_qualifiers(blocks: Sequence[RowBlock], state: ReadState) -> SheetQualifiers:
    """Parses a sheet's name, titles and notes. Refuses a note that does not hold for every row."""
    noted = SheetQualifiers()
    if not state.is_desk:
        return noted
    first = blocks[0]
    last_row = max((number for block in blocks for number, _ in block.body[-1:]), default=0)
    texts = [(0, first.sheet.name)]
    texts += [(number, row_kinds.text_of(cells)) for number, cells in first.titles]
    texts += [(number, row_kinds.text_of(cells)) for block in blocks for number, cells in block.notes]
    for number, text in sorted(texts):
        place = RowPlace(first.sheet.name, number)
        if _cancels_a_row(text, blocks):
            cause = message("note-cancels-a-row", "this note seems to cancel a row; give that row the status cancelled")
            state.refuse(place, cause)
        try:
            fuller = noted.joined(_qualifiers_in_note(text))
            is_midway = first.header.rows[0] < number < last_row
            if fuller != noted and (is_midway or (text.lstrip("(").startswith("*") and _has_stars(blocks))):
                raise _UnclearNoteError
        except ValueError:
            cause = message(
                "note-unclear",
                "the note {text!r} states something unknown, or for only some rows; give that in a column",
                text=text[:60],
            )
            state.refuse(place, cause)
            continue
        if fuller != noted:
            note = message(
                "note-holds-for-all-rows", "a title or note is taken to hold for every row: {text!r}", text=text[:100]
            )
            state.account.note(note)
        noted = fuller
    return noted
