"""Parses qualifiers: the currency, unit, tax basis, time zone or date order that a header, cell or note states."""

import re
import unicodedata
from datetime import tzinfo
from functools import lru_cache
from typing import NamedTuple

from baliza.errors import BadValueError
from baliza.intake.parse.dates import zone_named
from baliza.messages import Reason, Text, joined, marked, message, term

_STATED_TWICE = Reason("stated-in-two-ways", "is stated both as {one} and as {another}")
_TERMS = {
    marked("day"), marked("week"), marked("month"), marked("year"), marked("railcar"), marked("credit"),
    marked("day-first"), marked("month-first"), marked("with-taxes"), marked("without-taxes"), marked("with-icms"),
    marked("without-icms"), marked("with-pis-cofins"), marked("without-pis-cofins"),
}  # fmt: skip


def qualifier_text(word: str) -> Text:
    """A qualifier as a message's argument. A symbol, a time zone or a file's own word stays as it is."""
    return term(word) if word in _TERMS else word


class Qualifiers(NamedTuple):
    """What a file states about a value, besides the value itself. A field is empty if the file does not state it."""

    currency: str = ""  # or pct
    measure: str = ""  # such as m3, or '1000 m3'
    period: str = ""  # as in m3 a day
    tax_basis: str = ""
    zone: tzinfo | None = None
    dates: str = ""

    def filled_from(self, weaker: "Qualifiers") -> "Qualifiers":
        """A copy whose empty fields are taken from `weaker`."""
        if not any(weaker):
            return self
        return Qualifiers._make(own or other for own, other in zip(self, weaker, strict=True))

    def joined(self, other: "Qualifiers") -> "Qualifiers":
        """Combines two sets of qualifiers. Raises ValueError if they disagree."""
        if not any(other):
            return self
        if {self.currency, other.currency} == {"USD", "USc"}:
            raise BadValueError(message("stated-in-dollars-and-cents", "is stated both in dollars and in cents"))
        for one, another in zip(self, other, strict=True):
            if one and another and one != another:
                raise BadValueError(_STATED_TWICE(one=qualifier_text(str(one)), another=qualifier_text(str(another))))
        return self.filled_from(other)

    @property
    def text(self) -> Text:
        unit = joined(map(qualifier_text, (self.currency, self.measure, self.period)), "/")
        return joined([unit, qualifier_text(self.tax_basis), str(self.zone or ""), qualifier_text(self.dates)])

    def __str__(self) -> str:
        return str(self.text)


class ParsedQualifiers(NamedTuple):
    qualifiers: Qualifiers
    rest: tuple[str, ...]  # the words that are no known qualifier


NO_QUALIFIERS = Qualifiers()

_CURRENCIES = {  # not shown
    "BRL": "r$, brl, real, reais, reales",
    "USD": "us$, u$s, u$, $, usd, dolar, dolares, dollar, dollars, us dollar, us dollars, dolar americano, us $",
    "USc": "usc, us¢, ¢, cent, cents, us cents, usd cents, cts, centavos de dolar, usx",
    "pct": "%, pct, percent, porcento, por cento, percentual, porcentaje",
    "EUR": "€, eur, euro, euros",
    "GBP": "£, gbp",
    "pesos": "peso, pesos, ars, mxn, cop, clp, uyu",
    "CAD": "cad",
    "CNY": "cny, rmb, ¥",
}
_MEASURES = {  # not shown
    "m3": "m3, cbm, metro cubico, metros cubicos, cubic metre, cubic metres, cubic meter, cubic meters, kl",
    "l": "l, lt, lts, litre, litres, liter, liters, litro, litros",
    "t": "t, mt, tm, ton, tons, tonne, tonnes, tonelada, toneladas, metric ton, metric tons",
    "gal": "gal, usg, gallon, gallons, galao, galoes, galon, galones",
    "bbl": "bbl, bbls, bl, barrel, barrels, barril, barris, barriles",
    "railcar": "railcar, railcars, cars, vagao, vagoes",
    "kg": "kg, quilo, quilos, kilo, kilos",
    "lb": "lb, lbs, pound, pounds, libra, libras",
    "bu": "bu, bushel, bushels",
    "RIN": "rin, rins",
    "credit": "credit, credits, credito, creditos",
    "MMBtu": "mmbtu, mm btu, milhao de btu",
    "MWh": "mwh",
    "GJ": "gj",
    "CBIO": "cbio, cbios",
    "km": "km, quilometros, kilometros, kilometres, kilometers",
    "mi": "mi, mile, miles, milhas, millas",
    "ppm": "ppm, mg kg",
    "1000 bbl": "kb, kbbl",
    "1000 t": "kt",
}
_PERIODS = {  # not shown
    "day": "d, day, dia, daily",
    "week": "week, semana",
    "month": "month, mes, monthly, mensal, a m, ao mes",
    "year": "a a, p a, ao ano",
}
_PHRASES = {
    **{phrase: Qualifiers(currency=code) for code, phrases in _CURRENCIES.items() for phrase in phrases.split(", ")},
    **{phrase: Qualifiers(measure=code) for code, phrases in _MEASURES.items() for phrase in phrases.split(", ")},
    **{phrase: Qualifiers(period=code) for code, phrases in _PERIODS.items() for phrase in phrases.split(", ")},
    "cpg": Qualifiers(currency="USc", measure="gal"),
}
_THOUSANDS = {"mil", "k", "thousand", "thousands", "000", "1000", "milhares"}
_FILLERS = {"em", "in", "en", "por", "per", "de", "of", "a", "x"}
_WORD = re.compile(r"us\$|u\$s|u\$|r\$|us¢|[$¢€£¥%]|1\.000|1,000|[^\W\d_]+3?|\d+|[^\w\s/.,:;()\[\]*'\"-]")
_BARE_SIGN = re.compile(r"^([rc])\s*/")

_TAX = r"(?:icms|pis\W*(?:e\W+)?cofins|pis|cofins|cbs|impostos?|tributos?|impuestos?|tax(?:es)?)"
_TAXES = rf"{_TAX}(?:\W+(?:(?:e|and|y|nem)\W+)?{_TAX})*"
_WITHOUT = r"sem|s/|sin|ex|excl\w*|without|w/o|net of|liquidos? de|livres? de|before|pre|nao inclu\w+|no"
_WITH = r"com|c/|con|with|inc|incl\w*"
_TAX_BASIS = re.compile(
    rf"\b(?:(?P<without>{_WITHOUT})|{_WITH})[\s._-]*(?P<taxes>{_TAXES})\b"
    rf"|\b(?P<first>{_TAXES})[\s_-]+(?:(?P<not>(?:nao|not|no) inclu\w+|exclu\w+|a parte|free)|inclu\w+)"
)
_DATE_PATTERN = re.compile(
    r"(?<![a-z])(?:(?P<month>mm?[/. -]dd?|mmdd)|(?P<day>dd?[/. -]mm?m?|ddmm))(?:[/. -]?(?:y+|a+))?(?![a-z])"
)
_NO_ORDER = re.compile(
    r"\b(?:[ya]{4}[/.-]?mm(?:[/.-]?dd)?|(?<!d[/. -])mmm?[/.-][ya]+|hh?:mm(?::ss)?|24 ?h|iso|local)\b"
)


def folded(text: str) -> str:
    """Lower case and without accents, but with its signs."""
    return re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFKD", text)).casefold()


def _basis(match: re.Match[str]) -> str:
    taxes = match["taxes"] or match["first"]
    side = "without" if match["without"] or match["not"] else "with"
    has_icms = "icms" in taxes
    has_federal = any(name in taxes for name in ("pis", "cofins", "cbs"))  # the CBS takes the others' place
    if has_icms == has_federal:
        return f"{side}-taxes"
    return f"{side}-icms" if has_icms else f"{side}-pis-cofins"


def tax_basis_in(text: str) -> str:
    """'sem ICMS' gives 'without-icms'. Raises ValueError for two that disagree."""
    bases = {_basis(match) for match in _TAX_BASIS.finditer(folded(text))}
    if bases == {"with-icms", "without-pis-cofins"}:
        return "without-pis-cofins"
    if bases == {"without-icms", "with-pis-cofins"}:
        return "without-icms"
    for side in ("with", "without"):
        if bases == {f"{side}-icms", f"{side}-pis-cofins"}:
            return f"{side}-taxes"
    if len(bases) > 1:
        raise BadValueError(_STATED_TWICE(one=term(min(bases)), another=term(max(bases))))
    return next(iter(bases), "")


def _phrase_at(words: list[str]) -> tuple[Qualifiers, int]:
    """The longest known phrase that the words begin with, and its length."""
    for length in (3, 2, 1):
        if len(words) >= length and (found := _PHRASES.get(" ".join(words[:length]))):
            return found, length
    return NO_QUALIFIERS, 1


@lru_cache(maxsize=4096)
def amount_qualifiers(text: str) -> ParsedQualifiers:
    """Parses text such as 'R$ por litro, sem ICMS', 'US$/bbl' or 'mil m³/dia'."""
    try:
        qualifiers = Qualifiers(tax_basis=tax_basis_in(text.replace("_", " ")))
    except ValueError:
        return ParsedQualifiers(NO_QUALIFIERS, (text,))
    plain = _TAX_BASIS.sub(" ", folded(text).replace("_", " ")).strip()
    plain = _BARE_SIGN.sub(lambda sign: "r$/" if sign[1] == "r" else "usc/", plain)
    words = [word.replace(".", "").replace(",", "") for word in _WORD.findall(plain)]
    rest = []
    thousands = ""
    while words:
        found, length = _phrase_at(words)
        word, words = words[0], words[length:]
        if found.measure and thousands:
            found = Qualifiers(measure=f"1000 {found.measure}")
            thousands = ""
        if found.currency == "USD" and qualifiers.currency == "BRL":
            found = Qualifiers(measure="USD")  # an exchange rate
        if found != NO_QUALIFIERS and qualifiers.filled_from(found) == found.filled_from(qualifiers):
            qualifiers = qualifiers.filled_from(found)
        elif word in _THOUSANDS and not thousands:
            thousands = word
        elif word not in _FILLERS:
            rest.append(word)
    return ParsedQualifiers(qualifiers, (*rest, thousands) if thousands else tuple(rest))


def date_order_in(text: str) -> str:
    """The order that a pattern such as MM/DD/YYYY gives."""
    pattern = _DATE_PATTERN.search(_NO_ORDER.sub(" ", folded(text)))
    if pattern is None:
        return ""
    return "month-first" if pattern["month"] else "day-first"


@lru_cache(maxsize=4096)
def time_qualifiers(text: str) -> ParsedQualifiers:
    """Parses text such as 'MM/DD/YYYY', 'UTC' or 'hh:mm, horário de Brasília'."""
    qualifiers = Qualifiers(dates=date_order_in(text))
    rest: list[str] = []
    for piece in re.split(r"[,;()\[\]]", _DATE_PATTERN.sub(" ", _NO_ORDER.sub(" ", folded(text)))):
        zone = zone_named(piece.strip(" _"))
        if zone is None and all(map(zone_named, piece.split("/"))):  # such as BRT/UTC-3
            zone = zone_named(piece.rpartition("/")[2])
        if zone is None:
            rest += [word for word in _WORD.findall(piece) if word not in _FILLERS]
        elif qualifiers.zone is None:
            qualifiers = qualifiers._replace(zone=zone)
    return ParsedQualifiers(qualifiers, tuple(rest))
