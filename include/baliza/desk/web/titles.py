"""Look-ups that several pages share: publishing days, titles of series, and the search for a series."""

from collections.abc import Iterable
from datetime import date
from typing import NamedTuple

from baliza.catalog.entries import in_language
from baliza.names import slug
from baliza.pricing.plan import Plan
from baliza.publish.board import section_of
from baliza.publish.language import Language
from baliza.store import prices
from baliza.translation import LANGUAGES
from baliza.workspace import Workspace


def publishing_day(workspace: Workspace, report: str, day: date) -> date:
    """The report's last publishing day on or before `day`."""
    catalog = workspace.catalog
    return catalog.schedules[catalog.report(report).schedule].on_or_before(day)


def last_priced_day(workspace: Workspace, report: str, day: date) -> date:
    """The last publishing day up to `day` that has prices, or `day` if none has."""
    if workspace.catalog.report(report).dated_earlier:  # no price bears its own day
        return publishing_day(workspace, report, day)
    return publishing_day(workspace, report, prices.last_day(workspace.database, report, day) or day)


class Choice(NamedTuple):
    """One option of a list."""

    value: str
    title: str


def title_of(plan: Plan, series: str, language: Language) -> str:
    """A series that the catalog no longer has goes by its name."""
    calculators = plan.calculators_of(series)
    return language.series_title(calculators[0], series) if calculators else series


def by_title(choices: Iterable[Choice]) -> list[Choice]:
    return sorted(choices, key=lambda choice: slug(choice.title))


def section_title(plan: Plan, series: str, language: Language) -> str:
    """What a title such as 'Dallas' stands under in its report: its section's title, or else the report's."""
    name = plan.lead_calculator(series).report
    report = plan.catalog.report(name)
    section = report.sections.get(section_of(plan, name, series) or "")
    return language.title(section.title if section else report.title)


def choices_by_section(plan: Plan, names: Iterable[str], language: Language) -> dict[str, list[Choice]]:
    groups: dict[str, list[Choice]] = {}
    for name in names:
        groups.setdefault(section_title(plan, name, language), []).append(Choice(name, title_of(plan, name, language)))
    return {title: by_title(groups[title]) for title in sorted(groups, key=slug)}


def report_titles(plan: Plan, language: Language) -> dict[str, str]:
    return {name: language.title(entry.title) for name, entry in plan.catalog.data.reports.items()}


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
