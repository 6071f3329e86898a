"""How an edition opens: key prices, the largest moves, the commentary, corrections and what is not published."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from baliza.exact import rounded
from baliza.pricing.model.snapshot import Snapshot
from baliza.pricing.plan import Plan
from baliza.publish.board import BoardRow, BoardSection
from baliza.publish.edition.corrections import Corrected
from baliza.publish.edition.credits import credit_lines
from baliza.publish.edition.document import Block, Cell, Chapter, Column, KeyPrice, KeyPrices, Table, Text, change_cell
from baliza.publish.edition.price_tables import change_heading, name_cell
from baliza.publish.edition.schedule import Edition
from baliza.publish.edition.unpublished import CAUSES, Unpublished
from baliza.publish.language import Language
from baliza.records.commentary import Commentary

_KEY_PRICES = 6
_MOVES = 5
# These stand near zero, where a move in percent means nothing.
_DIFFERENCES = {"spread", "differential", "gap"}


class _Move(NamedTuple):
    percent: Decimal
    row: BoardRow


def key_prices(plan: Plan, edition: Edition, sections: Sequence[BoardSection], language: Language) -> Chapter:
    """The front period of each series that the catalog names or, with none of them out, each section's first price."""
    rows = [row for section in sections for row in section.rows]
    front = {row.series: row for row in reversed(rows)}
    front |= {row.series: row for row in rows if row.period == str(row.day.year)}  # the day's own vintage
    chosen = [front[series] for series in plan.catalog.report(edition.report).key_prices if series in front]
    chosen = chosen or [section.rows[0] for section in sections[:_KEY_PRICES]]
    shown = [
        KeyPrice(
            title=name_cell(row, edition.days[-1], language)._replace(text=row.full_title),
            value=language.number(row.value),
            unit=language.unit(row.unit),
            change=change_cell(row.change, language),
        )
        for row in chosen
    ]
    credited = credit_lines(plan, [row.series for row in chosen], language)
    return Chapter(language.say("Key prices"), [KeyPrices(shown), *credited] if shown else [])


def _percent_move(plan: Plan, row: BoardRow) -> Decimal | None:
    market = plan.catalog.data.markets.get(row.series)
    is_difference = bool(_DIFFERENCES & set(row.series.split("."))) or bool(market and market.differential)
    if is_difference or row.unit == "pct" or row.value is None or not row.change:
        return None
    before = row.value - row.change
    if before <= 0 or row.value <= 0:
        return None
    return row.change / before * 100


def largest_moves(plan: Plan, edition: Edition, sections: Sequence[BoardSection], language: Language) -> Chapter:
    """In percent. A family gives only its largest, so that one posting does not fill the list."""
    fresh = [row for section in sections for row in section.rows if row.is_fresh]
    moves = [_Move(percent, row) for row in fresh if (percent := _percent_move(plan, row))]
    moves.sort(key=lambda move: abs(move.percent), reverse=True)
    families = set()
    rows: dict[str, list[Cell]] = {}
    for percent, row in moves:
        family = plan.lead_calculator(row.series).name
        if family not in families and len(rows) < _MOVES:
            families.add(family)
            rows[row.series] = [
                name_cell(row, edition.days[-1], language)._replace(text=row.full_title),
                Cell(language.unit(row.unit), "quiet"),
                Cell(language.number(row.value), "lead"),
                change_cell(row.change, language),
                change_cell(rounded(percent, 1), language, suffix="%"),
            ]
    columns = [
        Column(language.say("Market")),
        Column(language.say("Unit"), "label", on_phone=False),
        Column(language.say("Price"), "number"),
        Column(change_heading(edition, language), "number"),
        Column("%", "number"),
    ]
    blocks: list[Block] = [Table(columns, list(rows.values())), *credit_lines(plan, rows, language)]
    return Chapter(language.say("Largest moves"), blocks if rows else [])


def commentary(snapshot: Snapshot, edition: Edition, language: Language) -> Chapter:
    """That of the edition's own day or, for the week before, the last one written about that week."""
    days = [edition.day, *reversed(edition.days)] if edition.name == "week-before" else [edition.day]
    texts = [each.text_in(language.code) for day in days for each in snapshot.on(Commentary, edition.report, day)]
    text = next(filter(None, texts), "")
    return Chapter(language.say("Commentary"), [Text(text, "commentary")] if text else [])


def corrections(plan: Plan, corrected: Sequence[Corrected], language: Language) -> Chapter:
    rows = []
    for row, was, cause in corrected:
        title = language.series_title(plan.lead_calculator(row.series), row.series)
        figure = f"{language.period(row.period)} {language.say(row.field)}, {language.unit(row.unit)}".strip()
        day = language.date(row.date)
        now = language.say("withdrawn") if row.value is None else language.number(row.value)
        rows.append(
            [
                Cell(title, note=figure, phone_note=f"{day} · {language.say(cause)}"),
                Cell(day),
                Cell(language.number(was)),
                Cell(now, "lead"),
                Cell(language.say(cause)),
            ]
        )
    columns = [
        Column(language.say("Market")),
        Column(language.say("Date"), "label", on_phone=False),
        Column(language.say("Was"), "number"),
        Column(language.say("Now"), "number"),
        Column(language.say("Cause"), "label", on_phone=False),
    ]
    credited = credit_lines(plan, [each.row.series for each in corrected], language)
    return Chapter(language.say("Corrections"), [Table(columns, rows), *credited] if rows else [])


def _title(plan: Plan, series: str, language: Language) -> str:
    if calculators := plan.calculators_of(series):
        return language.series_title(calculators[0], series)
    return next(language.title(family.title) for family in plan.calculators if family.name == series)


def not_published(plan: Plan, edition: Edition, missing: Sequence[Unpublished], language: Language) -> Chapter:
    """A paragraph for each cause. A price's days are given unless it lacks just the edition's one day."""
    days_of: dict[str, dict[str, list[date]]] = {cause: defaultdict(list) for cause in CAUSES}
    for each in missing:
        name = f"{_title(plan, each.series, language)} {language.period(each.period)}".strip()
        days_of[each.cause][name].append(each.day)
    paragraphs = []
    for cause, named in days_of.items():
        names = []
        for name, days in named.items():
            if days == edition.days:
                names.append(name)
            else:
                names.append(f"{name} ({', '.join(language.date(day, 'd MMM') for day in days)})")
        if names:
            paragraphs.append(Text(f"{'; '.join(names)}.", label=language.say(cause)))
    return Chapter(language.say("Not published"), paragraphs)
