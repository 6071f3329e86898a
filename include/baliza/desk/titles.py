"""Series by their titles, for pages that list or offer them."""

from collections.abc import Iterable
from typing import NamedTuple

from baliza.names import slug
from baliza.pricing.plan import Plan
from baliza.publish.language import Language


class Choice(NamedTuple):
    """One option of a list."""

    value: str
    title: str


def title_of(plan: Plan, series: str, language: Language) -> str:
    """A series that the catalog no longer has goes by its name."""
    calculators = plan.calculators_of(series)
    return calculators[0].title_of(series, language.code) if calculators else series


def by_title(choices: Iterable[Choice]) -> list[Choice]:
    return sorted(choices, key=lambda choice: slug(choice.title))


def choices_by_report(plan: Plan, names: Iterable[str], language: Language) -> dict[str, list[Choice]]:
    """The series under the titles of their reports."""
    groups: dict[str, list[Choice]] = {}
    for name in names:
        report = plan.catalog.report(plan.calculators_of(name)[0].report)
        groups.setdefault(language.title(report.title), []).append(Choice(name, title_of(plan, name, language)))
    return {title: by_title(choices) for title, choices in groups.items()}


def report_titles(plan: Plan, language: Language) -> dict[str, str]:
    return {name: language.title(entry.title) for name, entry in plan.catalog.data.reports.items()}
