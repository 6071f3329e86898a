"""One version of a market's terms, with the specifications that it takes."""

from typing import NamedTuple

from baliza.catalog.entries import Market
from baliza.catalog.model import Catalog
from baliza.messages import Text
from baliza.names import slug
from baliza.pricing.assessment.evidence import reasons
from baliza.pricing.assessment.evidence.normalise import Normaliser

CLAUSES = ("50-50", "blender")
_FILLERS = (
    "and", "or", "e", "ou", "de", "spec", "specification", "especificacao", "standard", "padrao", "grade", "tipo",
    "clause", "clausula", "btc",
)  # fmt: skip
# A range is not carried across a change in any of these fields of a market.
_MEANING = (
    "product", "takes", "timing", "specifications", "limits", "differential", "base", "taxes", "takes_term", "cargo",
    "period_is",
)  # fmt: skip


class Specified(NamedTuple):
    """A market's view of a deal's specification. `misfit` and `doubt` are empty if the market takes it."""

    misfit: Text = ""
    doubt: Text = ""
    clause: str = ""  # the credit clause that it names


def taken_by(catalog: Catalog, market: Market) -> tuple[str, ...]:
    return market.specifications or catalog.data.products[market.product].specifications


def _joined(name: str) -> str:
    """Drops spaces and hyphens, so that 'S-10' matches 'S10'."""
    return slug(name).replace("-", "")


class _Specifications:
    """Reads a deal's specification against those that one market takes."""

    def __init__(self, catalog: Catalog, market: Market) -> None:
        product = catalog.data.products[market.product]
        taken = taken_by(catalog, market)
        self._misfit = reasons.OTHER_SPECIFICATION(specifications=reasons.either(taken[:2]))
        self._clauses = {_joined(name): name for name in CLAUSES} if market.clause_follows else {}
        self._taken = {_joined(name) for name in (*taken, *_FILLERS, market.product, *product.aliases)}
        self._taken -= {_joined(name) for name in product.other_specifications if name not in taken}
        self._known = self._taken | set(self._clauses)
        if taken:
            for each in catalog.data.products.values():
                self._known |= {_joined(name) for name in (*each.specifications, *each.other_specifications)}

    def _names_in(self, text: str) -> list[str]:
        """Splits a text into the longest known names. Each word that is part of no name gives ''."""
        words = text.split("-")
        names = []
        while words:
            lengths = range(min(len(words), 8), 0, -1)
            length = next((count for count in lengths if "".join(words[:count]) in self._known), 0)
            names.append("".join(words[:length]))
            words = words[length or 1 :]
        return names

    def read(self, text: str) -> Specified:
        names = self._names_in(text)
        if any(name and name not in self._taken and name not in self._clauses for name in names):
            return Specified(misfit=self._misfit)
        clause = next((self._clauses[name] for name in names if name in self._clauses), "")
        if "" not in names:
            return Specified(clause=clause)
        return Specified(doubt=reasons.SPECIFICATION_UNKNOWN, clause=clause)


class MarketTerms:
    def __init__(self, series: str, market: Market, catalog: Catalog, normaliser: Normaliser) -> None:
        self.series = series
        self.market = market
        self.unit = catalog.data.products[market.product].unit
        self.hours = catalog.hours_of(market.product)
        self.schedule = catalog.schedule_of(market)
        self.roll = catalog.rolls.get(market.periods)
        self.bounds = catalog.bounds(series, self.unit)
        self.normaliser = normaliser
        self.specifications = _Specifications(catalog, market)
        self.meaning = tuple(getattr(market, name) for name in _MEANING)
