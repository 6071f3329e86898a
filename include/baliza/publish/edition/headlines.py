"""How an edition opens: any change in a refiner's prices, the key prices and the largest moves."""

from collections import defaultdict
from collections.abc import Sequence

from baliza.pricing.audience import is_for_editors
from baliza.pricing.plan import Plan
from baliza.publish import highlights
from baliza.publish.board import BoardRow, BoardSection
from baliza.publish.edition.credits import credit_lines
from baliza.publish.edition.document import (
    Block,
    Chapter,
    KeyPrice,
    KeyPrices,
    Passage,
    Table,
    TableCell,
    TableColumn,
    change_cell,
)
from baliza.publish.edition.price_tables import change_heading, name_cell, row_change
from baliza.publish.edition.schedule import Edition
from baliza.publish.language import Language
from baliza.publish.late_references import LONGEST_LAG, lags
from baliza.publish.posted import posted_changes
from baliza.store.database import Database

_KEY_PRICES = 6
_MOVES = 5


def refiners_changes(plan: Plan, rows: Sequence[BoardRow], language: Language) -> Chapter:
    changes = posted_changes(plan, rows, language)
    table_rows = []
    for refiner, product, first_day, places, typical in changes:
        day = language.date(first_day, "d MMM")
        where = language.counted(places, "{count} place", "{count} places")
        table_rows.append(
            [
                TableCell(
                    f"{refiner} {product}", "lead", note=language.unit(typical.unit), phone_note=f"{day} · {where}"
                ),
                TableCell(day),
                TableCell(where),
                change_cell(typical.change, language),
                change_cell(highlights.percent_move(plan, typical), language, suffix="%"),
            ]
        )
    columns = [
        TableColumn(language.say("Product")),
        TableColumn(language.say("From"), "label", on_phone=False),
        TableColumn(language.say("Where"), "label", on_phone=False),
        TableColumn(language.say("Change"), "number"),
        TableColumn("%", "number"),
    ]
    method = Passage(language.say("The change is the median of the places that moved, without taxes."), "small")
    refiners = ", ".join(dict.fromkeys(change.refiner for change in changes))
    blocks: list[Block] = [Table(columns, table_rows), method] if changes else []
    return Chapter(language.say("New prices at {refiners}", refiners=refiners), blocks)


def key_rows(
    database: Database, plan: Plan, edition: Edition, sections: Sequence[BoardSection], language: Language
) -> list[BoardRow]:
    """Picks the front period of each key price. Public prices fill the places of those that are not out."""
    by_series: dict[str, list[BoardRow]] = defaultdict(list)
    for section in sections:
        for row in section.rows:
            by_series[row.series].append(row)
    front = {series: highlights.front_row(rows) for series, rows in by_series.items()}
    entry = plan.catalog.report(edition.report)
    chosen = [front[series] for series in entry.key_prices if series in front]
    last = edition.days[-1]
    on_the_week = len(edition.days) > 1 or lags(plan, edition.report)
    for series in entry.public_prices:
        if len(chosen) >= _KEY_PRICES:
            break
        if series in entry.key_prices or is_for_editors(plan, series):
            continue
        public = front.get(series)
        if plan.section_of(edition.report, series) is None:
            public = highlights.last_price(database, plan, series, last, language.code, on_the_week=on_the_week)
        if public and last - public.day <= LONGEST_LAG:
            chosen.append(public)
    return chosen or [section.rows[0] for section in sections[:_KEY_PRICES]]


def key_prices(plan: Plan, edition: Edition, chosen: Sequence[BoardRow], language: Language) -> Chapter:
    shown = [
        KeyPrice(
            title=name_cell(row, edition.days[-1], language)._replace(text=row.full_title),
            value=language.number(row.value),
            unit=language.unit(row.unit),
            change=row_change(row, language),
        )
        for row in chosen
    ]
    credited = credit_lines(plan, [row.series for row in chosen], language)
    return Chapter(language.say("Key prices"), [KeyPrices(shown), *credited] if shown else [])


def largest_moves(plan: Plan, edition: Edition, rows: Sequence[BoardRow], language: Language) -> Chapter:
    moves = highlights.largest_moves(plan, rows)[:_MOVES]
    table_rows = []
    for percent, _, row in moves:
        assert row.earlier
        since = language.date(row.earlier.day, "d MMM")
        since_words = language.say("since {day}", day=since)
        name = name_cell(row, edition.days[-1], language)
        on_phone = f"{language.unit(row.unit)} · {since_words}"
        table_rows.append(
            [
                name._replace(text=row.full_title, phone_note=on_phone),
                TableCell(language.unit(row.unit), "quiet"),
                TableCell(since, "quiet"),
                TableCell(language.number(row.value), "lead"),
                change_cell(row.change, language),
                change_cell(percent, language, suffix="%"),
            ]
        )
    columns = [
        TableColumn(language.say("Market")),
        TableColumn(language.say("Unit"), "label", on_phone=False),
        TableColumn(language.say("Since"), "label", on_phone=False),
        TableColumn(language.say("Price"), "number"),
        TableColumn(change_heading(edition, language), "number"),
        TableColumn("%", "number"),
    ]
    credited = credit_lines(plan, [move.row.series for move in moves], language)
    return Chapter(language.say("Largest moves"), [Table(columns, table_rows), *credited] if moves else [])
