"""Titles of series, sections and reports, and the choices of a form's list, sorted by title."""

from collections.abc import Iterable
from typing import NamedTuple

from baliza.names import slug
from baliza.pricing.plan import Plan
from baliza.publish.board import section_of
from baliza.publish.language import Language


class Choice(NamedTuple):
    """One option of a form's list."""

    value: str
    title: str


def title_of(plan: Plan, series: str, language: Language) -> str:
    """Returns a series' title, or its name if the catalog no longer has the series."""
    calculators = plan.calculators_of(series)
    return language.series_title(calculators[0], series) if calculators else series


def by_title(choices: Iterable[Choice]) -> list[Choice]:
    return sorted(choices, key=lambda choice: slug(choice.title))


def section_title(plan: Plan, series: str, language: Language) -> str:
    """Returns the heading above a series in its report: its section's title, or else the report's."""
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
