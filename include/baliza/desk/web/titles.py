"""Titles of sections and reports, and the choices of a form's list, sorted by title."""

from collections.abc import Iterable
from typing import NamedTuple

from baliza.names import slug
from baliza.pricing.plan import Plan
from baliza.publish.language import Language


class Choice(NamedTuple):
    """One option of a form's list."""

    value: str
    title: str


def by_title(choices: Iterable[Choice]) -> list[Choice]:
    return sorted(choices, key=lambda choice: slug(choice.title))


def section_title(plan: Plan, series: str, language: Language) -> str:
    """Returns the heading above a series in its report: its section's title, or else the report's."""
    report = plan.catalog.report(plan.lead_calculator(series).report)
    section = plan.own_section(series)
    return language.title(section.title if section else report.title)


def choices_by_section(plan: Plan, names: Iterable[str], language: Language) -> dict[str, list[Choice]]:
    groups: dict[str, list[Choice]] = {}
    for name in names:
        groups.setdefault(section_title(plan, name, language), []).append(
            Choice(name, language.render(plan.lead_calculator(name).title_of(name)))
        )
    return {title: by_title(groups[title]) for title in sorted(groups, key=slug)}


def report_titles(plan: Plan, language: Language) -> dict[str, str]:
    return {name: language.title(entry.title) for name, entry in plan.catalog.data.reports.items()}
