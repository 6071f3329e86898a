"""Series that republish another publisher's figures, with their dates, credit and licence."""

from collections.abc import Iterable
from datetime import date
from functools import lru_cache

from baliza.calendars.days import DAY
from baliza.catalog.entries import Placement, Title, title_text
from baliza.catalog.entries.references import ReferenceEntry
from baliza.catalog.model import Catalog
from baliza.errors import BadValueError
from baliza.exact import places_of, trimmed
from baliza.messages import Text, joined, marked, message
from baliza.names import unknown
from baliza.pricing.formulas.operands import Directory
from baliza.pricing.model.calculator import Calculator, Context, Linker, Result, Shape
from baliza.pricing.model.missing import Missing
from baliza.pricing.references.known import known_of, latest_fact, latest_fact_out
from baliza.records.benchmarks import Observation, Reference
from baliza.records.line import line_of

_MOST_DECIMALS = 6


class OnReferences(Calculator):
    """A calculator built on one reference source. Its prices go out only while that source is switched on."""

    def __init__(
        self, name: str, title: Title, entry: Placement, catalog: Catalog, shapes: Iterable[Shape], *, source: str
    ) -> None:
        super().__init__(name, title, entry, catalog, shapes)
        if source not in catalog.data.reference_sources:
            raise BadValueError(unknown(marked("reference source"), source, catalog.data.reference_sources))
        self.source = source
        self.credit = title_text(catalog.data.reference_sources[source].credit)
        self.is_switched_on = catalog.source(source).enabled
        self.place_titles: dict[str, Title] = {}

    def members(self) -> list[str]:
        return [f"{self.name}.{place}" for place in self.place_titles] or [self.name]

    def title_of(self, series: str) -> Text:
        place = self.place_titles.get(series.removeprefix(f"{self.name}."))
        if place is None:
            return super().title_of(series)
        return joined([title_text(self.title), title_text(place)], ": ")

    def days_with_figures(self, context: Context, first: date, last: date) -> set[date]:
        """Returns the publisher's own dates in a range. Around holidays these differ from the schedule."""
        return set()

    def latest_days_out(self, context: Context, day: date) -> set[date]:
        """Returns the dates of the latest figures that were out by the day."""
        return set()


class ReferenceSeries(OnReferences):
    """A publisher's figures, with the publisher's digits."""

    method = message("method-reference", "the publisher's own figure, dated the last day of its period")

    def __init__(self, name: str, entry: ReferenceEntry, catalog: Catalog) -> None:
        super().__init__(name, entry.title, entry, catalog, [Shape("value", entry.unit)], source=entry.source)
        self.entry = entry
        self.family = bool(entry.places)
        self.place_titles = entry.places
        self.inputs.add(entry.source)

    def _topics(self, context: Context) -> list[str]:
        """Lists the topics of this entry that the store holds, as SERIES or SERIES@PERIOD."""

        def find() -> list[str]:
            if not self.is_switched_on:
                return []
            if self.entry.publisher_id:
                return [self.name] if self.entry.publisher_id in context.snapshot.topics(Observation) else []
            start = f"{self.name}." if self.family else f"{self.name}@"
            stored = context.snapshot.topics(Reference)
            return [topic for topic in stored if topic == self.name or topic.startswith(start)]

        return context.kept((self, "topics"), find)

    def days_with_figures(self, context: Context, first: date, last: date) -> set[date]:
        days = set()
        for topic in self._topics(context):
            fact = latest_fact(context.snapshot, self.entry, topic, last)
            while fact and fact.day >= first:
                days.add(fact.day)
                fact = latest_fact(context.snapshot, self.entry, topic, fact.day - DAY)
        return days

    def latest_days_out(self, context: Context, day: date) -> set[date]:
        facts = [latest_fact_out(context.snapshot, self.entry, topic, day) for topic in self._topics(context)]
        newest = max((fact.day for fact in facts if fact), default=None)
        is_current = newest and context.is_fresh(newest, day, "monthly")
        return {newest} if newest and is_current else set()

    def compute(self, context: Context, day: date, result: Result) -> None:
        if not self.is_switched_on:
            return
        topics = self._topics(context)
        if not topics:
            none = message("reference-not-loaded", "no figure is loaded")
            raise Missing("not-supplied", self.source, none, source=self.source)
        for topic in topics:
            fact = latest_fact(context.snapshot, self.entry, topic, day)
            if fact is None or fact.day != day:
                continue
            series, _, period = topic.partition("@")
            known = known_of(self.catalog, context.snapshot, self.entry, series, fact)
            places = min(_MOST_DECIMALS, max(self.entry.least_decimals, places_of(trimmed(fact.value))))
            result.add(line_of(series, period, "value", self.entry.unit), known.figure, places, "reference")
        if not result.prices:
            not_out = message("reference-not-out", "the figure of this date is not out, or not loaded")
            raise Missing("not-supplied", self.source, not_out, source=self.source)


def linked_reference(linker: Linker, user: Calculator, name: str) -> ReferenceSeries:
    """Finds a reference's calculator, and records that `user` is built on it."""
    references = {each.name: each for each in linker.calculators if isinstance(each, ReferenceSeries)}
    if name not in references:
        raise BadValueError(unknown("reference", name, references))
    user.needs.add(references[name])
    user.inputs.add(name)
    return references[name]


def credits_under(plan: Directory, series: str) -> list[Text]:
    """Lists the credits of the references that a series is built on."""
    found = [each for own in plan.calculators_of(series) for each in _references_under(own)]
    return list(dict.fromkeys(each.credit for each in found))


def credit_text(plan: Directory, series: str) -> Text:
    """Returns the credit to show with a series, or '' if the series is built on no reference."""
    return joined(credits_under(plan, series), "; ")


def credit_of(plan: Directory, series: str) -> str:
    """Returns the series' credit in English, for files and programs."""
    return str(credit_text(plan, series))


def is_restricted(plan: Directory, series: str) -> bool:
    """Whether the series is, or is built on, a reference that only editors may see."""
    calculators = plan.calculators_of(series)
    if not calculators:
        return series.startswith("reference.")  # with its entry gone, nothing says that readers may see it
    terms = plan.catalog.data.reference_sources
    return any(terms[each.source].editors_only for own in calculators for each in _references_under(own))


@lru_cache(maxsize=4096)
def _references_under(calculator: Calculator) -> list[OnReferences]:
    """Returns the reference calculators that a calculator is built on, or itself if it is one."""
    found = []
    seen = {calculator}
    waiting = [calculator]
    while waiting:
        each = waiting.pop()
        if isinstance(each, OnReferences):
            found.append(each)
        else:
            further = (each.needs | each.looks_back_on) - seen
            seen |= further
            waiting += further
    return sorted(found, key=lambda each: each.name)
