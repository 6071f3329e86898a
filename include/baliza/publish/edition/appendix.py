"""An edition's last chapters: each assessment's rationale, and the deals used."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import date

from baliza.calendars.days import days_between
from baliza.exact import ZERO, places_of, rounded
from baliza.pricing.assessment.rationale import rationale, volume_unit_of
from baliza.pricing.model.corrections import Corrections
from baliza.pricing.model.snapshot import Assessed, Snapshot, Verdict
from baliza.pricing.plan import Plan
from baliza.publish.board import BoardSection, is_shown_in
from baliza.publish.edition.document import Chapter, Passage, Table, TableCell, TableColumn
from baliza.publish.edition.price_tables import name_cell
from baliza.publish.edition.schedule import Edition
from baliza.publish.language import Language


def rationales(
    snapshot: Snapshot, plan: Plan, edition: Edition, sections: Sequence[BoardSection], language: Language
) -> Chapter:
    """Explains each assessment of the edition's days. In a section, identical rationales share a paragraph."""
    corrections = Corrections(snapshot)
    paragraphs = []
    for section in sections:
        names_of: dict[str, list[str]] = defaultdict(list)
        for row in section.rows:
            calculator = plan.lead_calculator(row.series)
            if not calculator.assessed or not row.is_fresh:
                continue
            state = snapshot.assessed(calculator.report, row.day).get((row.series, row.period))
            if state is None or state.state != "published":
                continue
            volume_unit = language.unit(volume_unit_of(plan.catalog, row.series))
            sentences = [language.render(sentence) for sentence in rationale(state, volume_unit, corrections)]
            if "corrected" in row.marks and not corrections.of_price(row.series, row.period, row.day):
                sentences.append(language.say("It was later corrected, with a price that it is built on."))
            name = name_cell(row, edition.days[-1], language)
            names_of[" ".join(sentences)].append(f"{name.text} {name.note}".strip())
        paragraphs += [Passage(text, "small", label="; ".join(names)) for text, names in names_of.items()]
    return Chapter(language.say("How each assessment was reached"), paragraphs)


def _published_markets(snapshot: Snapshot, plan: Plan, report: str, day: date) -> Iterator[Assessed]:
    priced = {
        (line.series, line.period) for line, row in snapshot.published(report, day).items() if row.value is not None
    }
    for key, state in snapshot.assessed(report, day).items():
        is_market = state.series in plan.catalog.data.markets and is_shown_in(plan, report, state.series)
        if is_market and state.state == "published" and key in priced:
            yield state


def _deal_row(plan: Plan, state: Assessed, verdict: Verdict, language: Language) -> list[TableCell]:
    price = rounded(verdict.price or ZERO, places_of(next(iter(state.values.values()))))
    volume = rounded(verdict.volume or ZERO, 0)
    title = language.series_title(state.series)
    return [
        TableCell(title, note=language.period(state.period)),
        TableCell(language.date(verdict.day, "d MMM")),
        TableCell(language.number(price), note=language.unit(state.unit)),
        TableCell(language.number(volume), note=language.unit(volume_unit_of(plan.catalog, state.series))),
    ]


def deals_used(snapshot: Snapshot, plan: Plan, edition: Edition, language: Language) -> Chapter:
    """Lists the deals behind the edition's prices. A deal that several markets used is shown under the first."""
    order = {name: place for place, name in enumerate(plan.series_names)}
    days = days_between(edition.days[0], edition.days[-1])
    states = [state for day in days for state in _published_markets(snapshot, plan, edition.report, day)]
    rows: dict[str, list[TableCell]] = {}
    for state in sorted(states, key=lambda state: order.get(state.series, len(order))):
        for verdict in sorted(state.verdicts, key=lambda verdict: (verdict.day, verdict.price or ZERO)):
            if verdict.outcome == "used" and verdict.type == "deal" and verdict.submission_id not in rows:
                rows[verdict.submission_id] = _deal_row(plan, state, verdict, language)
    heading = language.say("Deals used")
    if not rows:
        return Chapter(heading, [])
    columns = [
        TableColumn(language.say("Market")),
        TableColumn(language.say("Date"), "label"),
        TableColumn(language.say("Price"), "number"),
        TableColumn(language.say("Volume"), "number"),
    ]
    basis = Passage(language.say("Prices are on each market's own basis."), "small")
    return Chapter(heading, [Table(columns, list(rows.values())), basis])
