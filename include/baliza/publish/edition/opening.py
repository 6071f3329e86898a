"""What follows an edition's key prices: the commentary, corrections and what is not published."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from baliza.calendars.days import DAY
from baliza.messages import marked
from baliza.pricing.model.snapshot import Snapshot
from baliza.pricing.plan import Plan
from baliza.publish.board import due_days, is_shown_in, reports_shown_in
from baliza.publish.edition.credits import credit_lines
from baliza.publish.edition.document import (
    Chapter,
    Passage,
    Table,
    TableCell,
    TableColumn,
)
from baliza.publish.edition.schedule import Edition
from baliza.publish.language import Language
from baliza.publish.late_references import lags
from baliza.records.acts import Commentary, Correction, Retraction
from baliza.standing.query import standings
from baliza.standing.states import HELD, PriceState
from baliza.store import facts, prices, revised
from baliza.store.database import Database
from baliza.store.prices import Price
from baliza.store.revised import Revised

_HEADINGS: dict[str, tuple[PriceState, ...]] = {
    marked("Pending, or built on a pending price"): HELD,
    marked("Waiting for data that is being checked"): ("waits-for-file",),
    marked("Withheld by the price checks"): ("stopped",),
    marked("Withdrawn"): ("withdrawn",),
    marked("Withheld because the download of an input failed"): ("download-failed",),
    marked("Withheld because an input is too old"): ("too-old",),
    marked("Withheld for lack of an input"): ("in-doubt", "not-supplied", "lacks-price", "no-price"),
    marked("Not worked out yet"): ("not-run",),
}
_MOST_NAMED = 20
_FOLLOWS = marked("follows a correction")


class Corrected(NamedTuple):
    row: Price
    was: Decimal | None
    cause: str


class Unpublished(NamedTuple):
    series: str  # or the name of a family that has no price at all
    period: str
    day: date
    state: PriceState


def _by_editors(database: Database, plan: Plan, edition: Edition, found: list[Revised]) -> list[Corrected]:
    """Keeps the revisions that an editor's correction or withdrawal caused, oldest first, each with its own cause."""
    shown = {
        each.row.id: each
        for each in found
        if each.row.date <= edition.day and is_shown_in(plan, edition.report, each.row.series)
    }
    if not shown:
        return []
    acts_by_key: dict[str, list[Correction | Retraction]] = defaultdict(list)
    for _, correction in facts.history(database, Correction, limit=facts.LATEST):
        acts_by_key[correction.key].append(correction)
    for _, retraction in facts.history(database, Retraction, limit=facts.LATEST):
        acts_by_key[retraction.key].append(retraction)
    listed = []
    for _, (row, was, was_written_in) in sorted(shown.items()):
        if row.status == "corrected":
            acts = acts_by_key[Correction.key_of(row.line, row.date)]
        else:
            acts = acts_by_key[Retraction.key_of(row.series, row.period, row.date)]
        # The act that caused a row came after the version that the row replaced.
        causes = [act.category for act in acts if was_written_in < act.write_id < row.write_id]
        if causes or row.status == "corrected":
            listed.append(Corrected(row, was, causes[0] if causes else _FOLLOWS))
    return listed


def _of_own_days(database: Database, plan: Plan, edition: Edition) -> list[Revised]:
    return revised.of_days(database, reports_shown_in(plan, edition.report), edition.days[0], edition.days[-1])


def own_corrections(database: Database, plan: Plan, edition: Edition) -> list[Corrected]:
    """Lists the corrections to the prices of the days that the edition covers."""
    return _by_editors(database, plan, edition, _of_own_days(database, plan, edition))


def _next_edition_day(plan: Plan, edition: Edition) -> date:
    day = edition.day + DAY
    while not edition.schedule_in(plan.catalog).is_due(day):
        day += DAY
    return day


def corrections_in(database: Database, plan: Plan, edition: Edition) -> list[Corrected]:
    """Lists the corrections to the edition's own prices, and all made between the last edition and the next.

    An edition counts as out from the moment when its day's first price is published.
    """
    report = edition.report
    day_before = prices.last_day(database, report, edition.schedule_in(plan.catalog).previous(edition.day))
    day_after = revised.next_priced_day(database, report, _next_edition_day(plan, edition))
    since = revised.first_row_of(database, report, day_before) or 0
    until = revised.first_row_of(database, report, day_after)
    found = revised.written_between(database, since, until) + _of_own_days(database, plan, edition)
    return _by_editors(database, plan, edition, found)


def _unpublished_on(
    database: Database, snapshot: Snapshot, plan: Plan, report: str, day: date
) -> Iterator[Unpublished]:
    """Yields each price that is not out on a day. A series that lacks only a conversion is in the tables instead."""
    priced = {
        (line.series, line.period) for line, row in snapshot.published(report, day).items() if row.value is not None
    }
    priced |= {(series, "") for series, _ in priced}
    for standing in standings(database, plan, report, day, day):
        for series, period in standing.days_of.keys() - priced:
            yield Unpublished(series, period, day, standing.why.state)


def unpublished_in(database: Database, snapshot: Snapshot, plan: Plan, edition: Edition) -> list[Unpublished]:
    """Lists the prices missing from the edition's days, and from the last due day of each slower schedule.

    A series that the desk has never had the inputs for is left out.
    """
    due = due_days(plan, edition.report, edition.days)
    families = {calculator.name: calculator for calculator in plan.calculators if calculator.family}
    ever_priced = set(prices.series_names(database))
    found = []
    for report in reports_shown_in(plan, edition.report):
        if lags(plan, report):
            continue  # each reference shows its latest figure, with that figure's date
        for day in {*edition.days, *due.values()}:
            for each in _unpublished_on(database, snapshot, plan, report, day):
                if each.series in families and not plan.calculators_of(each.series):
                    members = [name for name in ever_priced if name.startswith(f"{each.series}.")]
                    schedule = families[each.series].schedule
                    is_missed = any(is_shown_in(plan, edition.report, name) for name in members)
                elif is_shown_in(plan, edition.report, each.series):
                    schedule = plan.lead_calculator(each.series).schedule
                    is_missed = each.state in (*HELD, "stopped") or each.series in ever_priced
                else:
                    continue
                if is_missed and (day in edition.days or day == due.get(schedule.name)):
                    found.append(each)
    return sorted(set(found))


def commentary(snapshot: Snapshot, edition: Edition, language: Language) -> Chapter:
    """Shows the commentary of the edition's day. A `week-before` edition falls back on that week's last one."""
    days = [edition.day, *reversed(edition.days)] if edition.name == "week-before" else [edition.day]
    texts = [each.text_in(language.code) for day in days for each in snapshot.on(Commentary, edition.report, day)]
    text = next(filter(None, texts), "")
    return Chapter(language.say("Commentary"), [Passage(text, "commentary")] if text else [])


def corrections(plan: Plan, corrected: Sequence[Corrected], language: Language) -> Chapter:
    rows = []
    for row, was, cause in corrected:
        title = language.series_title(row.series)
        figure = f"{language.period(row.period)} {language.say(row.field)}, {language.unit(row.unit)}".strip()
        day = language.date(row.date)
        now = language.say("withdrawn") if row.value is None else language.number(row.value)
        rows.append(
            [
                TableCell(title, note=figure, phone_note=f"{day} · {language.say(cause)}"),
                TableCell(day),
                TableCell(language.number(was)),
                TableCell(now, "lead"),
                TableCell(language.say(cause)),
            ]
        )
    columns = [
        TableColumn(language.say("Market")),
        TableColumn(language.say("Date"), "label", on_phone=False),
        TableColumn(language.say("Was"), "number"),
        TableColumn(language.say("Now"), "number"),
        TableColumn(language.say("Cause"), "label", on_phone=False),
    ]
    credited = credit_lines(plan, [each.row.series for each in corrected], language)
    return Chapter(language.say("Corrections"), [Table(columns, rows), *credited] if rows else [])


def _title(plan: Plan, series: str, language: Language) -> str:
    if plan.calculators_of(series):
        return language.series_title(series)
    return next(language.title(family.title) for family in plan.calculators if family.name == series)


def _names(plan: Plan, edition: Edition, missing: Sequence[Unpublished], language: Language) -> list[str]:
    """Names each missing price. A section that lacks a great many is named in their place, with their number."""
    entries = plan.catalog.report(edition.report).sections
    keys = [plan.section_of(edition.report, each.series) or "" for each in missing]
    series_by_section: dict[str, set[str]] = defaultdict(set)
    for key, each in zip(keys, missing, strict=True):
        series_by_section[key].add(each.series)
    names = []
    for key, each in zip(keys, missing, strict=True):
        count = len(series_by_section[key])
        if key in entries and count > _MOST_NAMED:
            how_many = language.counted(count, "{count} price", "{count} prices")
            names.append(f"{language.title(entries[key].title)}, {how_many}")
        else:
            names.append(f"{_title(plan, each.series, language)} {language.period(each.period)}".strip())
    return names


def not_published(plan: Plan, edition: Edition, missing: Sequence[Unpublished], language: Language) -> Chapter:
    """Names the missing prices, in a paragraph for each cause, with their days unless they lack every day."""
    paragraphs = []
    for heading, states in _HEADINGS.items():
        named: dict[str, list[date]] = defaultdict(list)
        found = [each for each in missing if each.state in states]
        for each, name in zip(found, _names(plan, edition, found, language), strict=True):
            if each.day not in named[name]:
                named[name].append(each.day)
        names = []
        for name, days in named.items():
            if sorted(days) == edition.days:
                names.append(name)
            else:
                names.append(f"{name} ({', '.join(language.date(day, 'd MMM') for day in sorted(days))})")
        if names:
            paragraphs.append(Passage(f"{'; '.join(names)}.", label=language.say(heading)))
    return Chapter(language.say("Not published"), paragraphs)
