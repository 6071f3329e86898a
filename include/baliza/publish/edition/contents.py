"""Puts an edition together from the store, in each of its languages."""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal

from baliza.pricing.audience import is_for_editors
from baliza.pricing.model.snapshot import Snapshot
from baliza.pricing.plan import Plan
from baliza.publish.board import BoardRow, BoardSection, board
from baliza.publish.curves import curve_of, usual_history
from baliza.publish.edition import appendix, grids, headlines, latin_lists, opening
from baliza.publish.edition.credits import credit_lines
from baliza.publish.edition.document import Bar, BarChart, Block, Chapter, Document, LineChart, Passage
from baliza.publish.edition.price_tables import price_table
from baliza.publish.edition.schedule import Edition
from baliza.publish.language import Language
from baliza.publish.late_references import lags
from baliza.publish.posted import is_posted
from baliza.store.database import Database
from baliza.store.prices import Selection

_FEWEST_POINTS = 5  # a shorter line shows no trend
_PUMP_RATIO = "ratio.pump.ethanol-gasoline."
_PARITY_GAP = "gap.import-parity."
_BREAK_EVEN = "pump-ratio.break-even"


def _charted(plan: Plan, section: BoardSection) -> list[str]:
    return [name for name in section.chart if plan.calculators_of(name) and not is_for_editors(plan, name)]


def _line_charts(
    database: Database, plan: Plan, edition: Edition, section: BoardSection, language: Language
) -> list[LineChart]:
    """Makes a section's line charts, one for each unit, since a chart's lines share an axis."""
    last = edition.days[-1]
    drawn = []
    for name in _charted(plan, section):
        # A reference's line ends at the figure in the table: a later one was not out yet.
        shown = [row.day for row in section.rows if row.series == name]
        end = max(shown, default=date.min) if lags(plan, edition.report) else last
        first = last - usual_history(plan, name)
        drawn.append(curve_of(database, plan, Selection(name, first, end), language=language.code))
    units = dict.fromkeys(curve.unit for curve in drawn if len(curve.points) >= _FEWEST_POINTS)
    return [LineChart([curve for curve in drawn if curve.unit == unit and curve.points]) for unit in units]


def _ratio_charts(plan: Plan, edition: Edition, section: BoardSection, language: Language) -> list[BarChart]:
    """Makes a bar chart of the states' ethanol-to-gasoline ratios, in the latest week that any state has."""
    rows = [row for row in section.rows if row.series.startswith(_PUMP_RATIO)]
    if len(rows) < 2:
        return []
    week = max(row.day for row in rows)
    bars = [Bar(row.title.rpartition(": ")[2], row.value or Decimal(0)) for row in rows if row.day == week]
    level = plan.catalog.number(_BREAK_EVEN, edition.day)
    caption = language.say(
        "Ethanol's pump price in percent of gasoline's, in the week to {day}."
        " By the usual rule of thumb, ethanol is the better buy under {level}% (the line).",
        day=language.date(week),
        level=language.number(level),
    )
    return [BarChart(sorted(bars, key=lambda bar: bar.value), level, caption)]


def _section(database: Database, plan: Plan, edition: Edition, section: BoardSection, language: Language) -> Chapter:
    blocks: list[Block] = [
        *_line_charts(database, plan, edition, section, language=language),
        *_ratio_charts(plan, edition, section, language),
    ]
    if all(is_posted(plan, row) for row in section.rows):
        blocks += grids.posted_prices_grid(plan, section, language)
    elif lags(plan, edition.report) and grids.fits_grid(section):
        blocks += grids.references_grid(section, language)
    else:
        blocks += price_table(section, edition, language)
    if any(row.series.startswith(_PARITY_GAP) for row in section.rows):
        meaning = language.say("The gap is Petrobras's price less import parity: below zero, Petrobras is the cheaper.")
        blocks.append(Passage(meaning, "small"))
    blocks += credit_lines(plan, [*(row.series for row in section.rows), *_charted(plan, section)], language)
    return Chapter(section.title, blocks)


def _dateline(edition: Edition, language: Language) -> str:
    parts = [language.say(edition.label), language.date(edition.day, "full")]
    if len(edition.days) > 1:
        parts.append(f"{language.date(edition.days[0])} \u2013 {language.date(edition.days[-1])}")
    return " · ".join(parts)


def _notes(plan: Plan, rows: Sequence[BoardRow], language: Language) -> list[Passage]:
    marks = sorted({mark for row in rows for mark in row.marks})
    notes = [Passage(f"{language.meaning(mark)}.", "small", label=language.say(mark)) for mark in marks]
    if any(row.is_midpoint for row in rows):
        notes.append(Passage(language.say("Prices in italics are the middle of the range."), "small"))
    if credit_lines(plan, [row.series for row in rows], language):
        origin = language.say(
            "References are their publishers' figures, not Baliza's, and are rounded here: the files keep every digit."
            " The rest is Baliza's own work."
        )
    else:
        origin = language.say("Baliza's own prices, worked out from public sources and the desk's files.")
    return [*notes, Passage(origin, "small")]


def _document(
    database: Database,
    snapshot: Snapshot,
    plan: Plan,
    edition: Edition,
    code: str,
    *,
    corrected: Sequence[opening.Corrected],
    unpublished: Sequence[opening.Unpublished],
) -> Document:
    language = Language(code, plan)
    entry = plan.catalog.report(edition.report)
    sections = board(database, plan, edition.report, edition.days, language=code)
    rows = [row for section in sections for row in section.rows]
    key_rows = headlines.key_rows(database, plan, edition, sections, language)
    first_chapters = [
        headlines.refiners_changes(plan, rows, language),
        headlines.key_prices(plan, edition, key_rows, language),
        headlines.largest_moves(plan, edition, rows, language),
        opening.commentary(snapshot, edition, language),
        opening.corrections(plan, corrected, language),
        opening.not_published(plan, edition, unpublished, language),
    ]
    body = [_section(database, plan, edition, section, language=language) for section in sections]
    if not sections:
        body.append(Chapter(language.say("Prices"), [Passage(language.say("No price is published for these dates."))]))
    body.append(appendix.rationales(snapshot, plan, edition, sections, language=language))
    body.append(appendix.deals_used(snapshot, plan, edition, language))
    if entry.listings:
        body += latin_lists.chapters(snapshot, edition, language)
    return Document(
        language=language,
        title=language.title(entry.title),
        dateline=_dateline(edition, language),
        banner=language.say("Simulated data. These are not market prices.") if snapshot.simulated else "",
        opening=[chapter for chapter in first_chapters if chapter.blocks],
        body=[chapter for chapter in body if chapter.blocks],
        notes=_notes(plan, [*key_rows, *rows], language),
    )


def documents_of(database: Database, snapshot: Snapshot, plan: Plan, edition: Edition) -> dict[str, Document]:
    """Builds the edition from the store as it now stands, by language. An empty chapter is left out."""
    database = database.for_viewers()
    corrected = opening.corrections_in(database, plan, edition)
    unpublished = opening.unpublished_in(database, snapshot, plan, edition)
    return {
        code: _document(database, snapshot, plan, edition, code, corrected=corrected, unpublished=unpublished)
        for code in edition.languages
    }
