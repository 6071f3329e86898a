"""What a title or a footnote states about the whole table, as in 'Preços em US$/m³, sem ICMS'."""

import re
from typing import NamedTuple

from baliza.intake.headers import BRACKETS
from baliza.intake.statements import NOTHING, Stated, about_amounts, about_times, date_order_in, folded, tax_basis_in

_PRICES = r"precos?|valor(?:es)?|prices?|values?|precios?|cotac\w+|cotizac\w+|quotes?|tarifas?|tariffs?|fretes?|rates?"
_VOLUMES = r"volum\w+|quantidades?|quantit\w+|cantidad\w*"
_TIMES = r"horarios?|horas?|times?|timestamps?|fuso(?: horario)?|time ?zone|zona horaria"
_UNITS = r"moeda|moneda|currency|unidades?|units?|unidad"
_LINK = r"(?:\s+[^\W\d]+){0,4}?\s*(?:\b(?:em|in|en)\b|:,?)\s*"
_CLAUSE = r"(?P<said>[^,;()]+?)(?=\s+(?:e|and|y|-)\s|\.\s|\.?$|[,;()])"
_ABOUT_AMOUNTS = re.compile(rf"\b(?:(?P<volume>{_VOLUMES})|{_PRICES}|{_UNITS}){_LINK}{_CLAUSE}")
_ABOUT_TIMES = re.compile(rf"\b(?:{_TIMES})(?:{_LINK}|\s+){_CLAUSE}")
_EXCEPTION = re.compile(r"\b(?:exceto|except|excepto|salvo|unless)\b")
_SPEAKS_OF_PRICES = re.compile(rf"\b(?:{_PRICES}|negocios|deals|trades|todos|all)\b|^\W*(?:sem|com|sin|con|ex)\b")


class Noted(NamedTuple):
    """What is stated about prices, volumes, and dates and times."""

    price: Stated = NOTHING
    volume: Stated = NOTHING
    clock: Stated = NOTHING

    def joined(self, other: "Noted") -> "Noted":
        return Noted._make(own.joined(theirs) for own, theirs in zip(self, other, strict=True))


def _leading_unit(text: str) -> Stated:
    """'US$ por m³ posto usina' begins with a unit."""
    words = text.split()
    for length in range(len(words), 0, -1):
        stated, rest = about_amounts(" ".join(words[:length]))
        if not rest:
            return stated._replace(tax_basis="")
    return NOTHING


def noted_in(text: str) -> Noted:
    """Raises ValueError if the note contradicts itself, or holds for only some rows."""
    plain = folded(text)
    noted = Noted(clock=Stated(dates=date_order_in(text)))
    for match in _ABOUT_AMOUNTS.finditer(plain):
        stated = _leading_unit(match["said"])
        if match["volume"] and not stated.currency:
            noted = noted.joined(Noted(volume=stated))
        elif stated.currency:
            noted = noted.joined(Noted(price=stated))
    for piece in (*BRACKETS.findall(plain), *re.split(r"\s-\s|,\s|\s(?:em|in|en)\s", plain)):
        stated, rest = about_amounts(piece)
        if stated.currency and not rest:
            noted = noted.joined(Noted(price=stated))
    if not re.search(r"\d:\d\d|\dh", plain):  # else the zone is that of the note's own time
        clocks = [match["said"] for match in _ABOUT_TIMES.finditer(plain)]
        for piece in (*clocks, *re.findall(r"\b(?:utc|gmt)\s*(?:[+-]\s*\d[\d:]*)?", plain)):
            noted = noted.joined(Noted(clock=Stated(zone=about_times(piece).stated.zone)))
    if _SPEAKS_OF_PRICES.search(plain):
        noted = noted.joined(Noted(price=Stated(tax_basis=tax_basis_in(text))))
    if noted != Noted() and _EXCEPTION.search(plain):
        raise ValueError("holds for only some rows")
    return noted
