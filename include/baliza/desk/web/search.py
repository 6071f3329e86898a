"""Finds series by words of either language, whatever their case and accents."""

from baliza.catalog.entries import in_language
from baliza.names import slug
from baliza.pricing.plan import Plan
from baliza.publish.board import section_of
from baliza.publish.language import Language
from baliza.translation import LANGUAGES

_LONGEST_QUERY = 200


def _known_as(plan: Plan, series: str) -> str:
    """Its name, and in both languages its title, its section's title and its product's names."""
    calculator = plan.calculators_of(series)[0]
    data = plan.catalog.data
    names = [series]
    section = data.reports[calculator.report].sections.get(section_of(plan, calculator.report, series) or "")
    for code in LANGUAGES:
        names.append(Language(code).series_title(calculator, series))
        if section:
            names.append(in_language(section.title, code))
    if series in data.markets:
        names += data.products[data.markets[series].product].aliases
    return slug(" ".join(names))


def is_found(plan: Plan, series: str, query: str) -> bool:
    """Whether the series has every word of the query."""
    known_as = _known_as(plan, series)
    return all(word in known_as for word in slug(query[:_LONGEST_QUERY]).split("-"))
