"""Turns a section's prices into a table: one day, a week day by day, or a grid of places and products."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import date

from baliza.publish.board import BoardRow, BoardSection
from baliza.publish.edition.document import Passage, Table, TableCell, TableColumn, Tone, change_cell
from baliza.publish.edition.schedule import Edition
from baliza.publish.language import Language

_ENDS = ("low", "high")


def change_heading(edition: Edition, language: Language) -> str:
    return language.say("On the week") if len(edition.days) > 1 else language.say("Change")


def name_cell(row: BoardRow, day: date, language: Language) -> TableCell:
    """Makes a row's first cell: its title, period and flags, and its date if that is not `day`."""
    note = language.period(row.period)
    if row.day != day:
        note = f"{note} ({language.date(row.day, 'd MMM')})".strip()
    on_phone = language.unit(row.unit)
    if all(end in row.fields for end in _ENDS):
        on_phone += " · " + " \u2013 ".join(language.number(row.fields[end].value) for end in _ENDS)
    elif row.others:
        on_phone += " · " + _other_figures(row, language)
    marks = [mark for mark in row.marks if mark != "simulated"]  # the banner already says that the data is simulated
    return TableCell(row.title, note=note, marks=marks, phone_note=on_phone)


def _other_figures(row: BoardRow, language: Language) -> str:
    figures = []
    for field, value, unit in row.others:
        words = [language.say(field), language.number(value), "" if unit == row.unit else language.unit(unit)]
        figures.append("\u00a0".join(filter(None, words)))
    return " · ".join(figures)


def price_table(section: BoardSection, edition: Edition, language: Language) -> list[Table | Passage]:
    """Makes a section's table. A refiner's price charged is left out where it equals the list price."""
    by_series = {row.series: row for row in section.rows}
    kept = [row for row in section.rows if not _repeats_list_price(row, by_series)]
    blocks: list[Table | Passage] = [_table(replace(section, rows=kept), edition, language)]
    if (day := _day_of(section, edition)) != edition.days[-1]:
        blocks.insert(0, Passage(language.say("Figures of {day}.", day=language.date(day)), "small"))
    if len(kept) < len(section.rows):
        rule = language.say("The price charged is shown only where it differs from the list price.")
        blocks.append(Passage(rule, "small"))
    return blocks


def _day_of(section: BoardSection, edition: Edition) -> date:
    """Returns the date that all the section's prices share or, if they differ, the edition's last day."""
    days = {row.day for row in section.rows}
    return days.pop() if len(days) == 1 else edition.days[-1]


def _repeats_list_price(row: BoardRow, by_series: Mapping[str, BoardRow]) -> bool:
    if not (row.series.startswith("posted.") and row.series.endswith(".net")):
        return False
    listed = by_series.get(row.series.removesuffix(".net"))
    if listed is None:
        return False
    return (row.value, row.change, row.by_day, row.marks) == (listed.value, listed.change, listed.by_day, listed.marks)


def _table(section: BoardSection, edition: Edition, language: Language) -> Table:
    is_by_day = len(edition.days) > 1 and section.moves_daily
    earlier_days = edition.days[:-1] if is_by_day else []
    ends = _ENDS if section.has_ranges and not is_by_day else ()
    has_others = not is_by_day and any(row.others for row in section.rows)

    columns = [TableColumn(language.say("Market")), TableColumn(language.say("Unit"), "label", on_phone=False)]
    columns += [TableColumn(language.date(day, "EEE d"), "number", on_phone=False) for day in earlier_days]
    if ends:
        columns += [TableColumn(name, "number", on_phone=False) for name in (language.say("Low"), language.say("High"))]
    if is_by_day:
        price_heading = language.date(edition.days[-1], "EEE d")
    elif all(row.unit == "pct" for row in section.rows):
        price_heading = language.say("Value")
    else:
        price_heading = language.say("Price")
    columns += [TableColumn(price_heading, "number"), TableColumn(change_heading(edition, language), "number")]
    if has_others:
        columns.append(TableColumn(language.say("Also"), on_phone=False))

    table_day = edition.days[-1] if is_by_day else _day_of(section, edition)
    rows = []
    for row in section.rows:
        tone: Tone = "mid" if row.is_midpoint else ""
        name = name_cell(row, table_day, language)
        if row.day in earlier_days:
            name = name._replace(phone_note=f"{language.number(row.value)} {name.phone_note}")
        cells = [name, TableCell(language.unit(row.unit), "quiet")]
        cells += [TableCell(language.number(row.by_day.get(day)), tone) for day in earlier_days]
        cells += [TableCell(language.number(row.fields[end].value) if end in row.fields else "") for end in ends]
        # A price of an earlier day stands in that day's column, and must not pass for the last day's too.
        latest = None if row.day in earlier_days else row.value
        cells += [TableCell(language.number(latest), tone or "lead"), change_cell(row.change, language)]
        if has_others:
            cells.append(TableCell(_other_figures(row, language), "quiet"))
        rows.append(cells)
    return Table(columns, rows)


def _product_of(row: BoardRow) -> str:
    product, _, _ = row.full_title.rpartition(": ")
    return product


def _place_of(row: BoardRow) -> str:
    _, _, place = row.full_title.rpartition(": ")
    return place


def fits_grid(section: BoardSection) -> bool:
    """Tells whether a section has several products, each with just one figure for each place."""
    is_plain = all(_product_of(row) and not row.others and not row.period for row in section.rows)
    return is_plain and len({_product_of(row) for row in section.rows}) > 1


def _shortened(products: Sequence[str]) -> list[str]:
    """Drops the last words that all the products share, since the section's heading says them."""
    words = [product.split() for product in products]
    while min(map(len, words)) > 1 and len({each[-1] for each in words}) == 1:
        words = [each[:-1] for each in words]
    return [" ".join(each).rstrip(",") for each in words]


def price_grid(section: BoardSection, language: Language) -> list[Table | Passage]:
    by_product: dict[str, dict[str, BoardRow]] = {}
    for row in section.rows:
        by_product.setdefault(_product_of(row), {})[_place_of(row)] = row
    newest = max(row.day for row in section.rows)
    columns = [TableColumn(language.say("Place"))]
    for heading, places in zip(_shortened(list(by_product)), by_product.values(), strict=True):
        unit = language.unit(next(iter(places.values())).unit)
        columns.append(TableColumn(f"{heading}\n{unit}", "number"))
    rows = []
    for place in dict.fromkeys(_place_of(row) for row in section.rows):
        cells = [TableCell(place)]
        for places in by_product.values():
            cells.append(_figure(places[place], newest, language) if place in places else TableCell(""))
        rows.append(cells)
    key = language.say(
        "Figures of {day}. In brackets: the change on the period before, or the date of an older figure.",
        day=language.date(newest),
    )
    return [Table(columns, rows), Passage(key, "small")]


def _figure(row: BoardRow, newest: date, language: Language) -> TableCell:
    aside = language.number(row.change, signed=True) if row.day == newest else language.date(row.day, "d MMM")
    marks = [mark for mark in row.marks if mark != "simulated"]
    return TableCell(language.number(row.value), note=f"({aside})" if aside else "", marks=marks)
