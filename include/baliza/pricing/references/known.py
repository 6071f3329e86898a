"""Finds which of a publisher's figures had come out by a given day."""

from collections.abc import Sequence
from datetime import date, timedelta
from functools import lru_cache
from typing import NamedTuple

from baliza.calendars.days import DAY, next_weekday
from baliza.catalog.entries import title_text
from baliza.catalog.entries.references import ReferenceEntry
from baliza.catalog.model import Catalog
from baliza.messages import Text, message
from baliza.pricing.model.figures import SIMULATED, Figure
from baliza.pricing.model.snapshot import Snapshot
from baliza.records.benchmarks import Observation, Reference, ReferencePosting
from baliza.records.fact import topic_of


class Known(NamedTuple):
    """A publisher's figure, dated by the period that it is about, with the day on which it came out."""

    figure: Figure
    out_on: date
    source: str
    credit: Text
    editors_only: bool


def entry_of(catalog: Catalog, series: str) -> ReferenceEntry | None:
    """Returns the series' own catalog entry, or else its family's."""
    entries = catalog.data.references
    family, _, _ = series.rpartition(".")
    return entries.get(series) or entries.get(family)


def latest_fact(snapshot: Snapshot, entry: ReferenceEntry, topic: str, day: date) -> Observation | None:
    """Returns the latest figure dated on or before the day, whether or not it had come out by then."""
    found: Sequence[Observation]
    if entry.publisher_id:
        found = snapshot.latest(Observation, entry.publisher_id, day)
    else:
        found = snapshot.latest(Reference, topic, day)
    return found[0] if found else None


def day_out(snapshot: Snapshot, entry: ReferenceEntry, dated: date) -> date:
    """Returns the day on which a figure came out: the usual day, or the day after its stated posting if later."""
    usual = dated + timedelta(days=entry.out_after_days)
    if entry.out_on:
        usual = next_weekday(usual, entry.out_on)
    postings = snapshot.latest(ReferencePosting, entry.source, dated)
    return max([usual, *(posting.posted_on + DAY for posting in postings if posting.day == dated)])


def latest_fact_out(snapshot: Snapshot, entry: ReferenceEntry, topic: str, day: date) -> Observation | None:
    fact = latest_fact(snapshot, entry, topic, day - timedelta(days=entry.out_after_days))
    while fact and day_out(snapshot, entry, fact.day) > day:
        fact = latest_fact(snapshot, entry, topic, fact.day - DAY)
    return fact


@lru_cache(maxsize=1024)
def _publishers_figure(out_on: date) -> Text:
    return message("formula-publishers-figure", "the publisher's figure, which counts as out on {day}", day=out_on)


def known_of(catalog: Catalog, snapshot: Snapshot, entry: ReferenceEntry, series: str, fact: Observation) -> Known:
    terms = catalog.data.reference_sources[entry.source]
    out_on = day_out(snapshot, entry, fact.day)
    figure = Figure(
        series,
        fact.value,
        unit=entry.unit,
        day=fact.day,
        flags=SIMULATED if snapshot.simulated else 0,
        formula=_publishers_figure(out_on),
        facts=(fact,),
    )
    credit = title_text(terms.credit)
    return Known(figure, out_on=out_on, source=entry.source, credit=credit, editors_only=terms.editors_only)


def latest_out(catalog: Catalog, snapshot: Snapshot, series: str, day: date, period: str = "") -> Known | None:
    """Returns the latest figure that was out by the day, however old. None if there is none, or its source is off."""
    entry = entry_of(catalog, series)
    if entry is None or not catalog.source(entry.source).enabled:
        return None
    fact = latest_fact_out(snapshot, entry, topic_of(series, period), day)
    return known_of(catalog, snapshot, entry, series, fact) if fact else None
