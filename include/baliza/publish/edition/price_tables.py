"""Turns a section's prices into a table: one day, or a week day by day."""

from datetime import date

from baliza.publish.board import BoardRow, BoardSection, unlike_note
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


def row_change(row: BoardRow, language: Language) -> TableCell:
    return change_cell(row.change, language)._replace(note=unlike_note(row, language))


def _other_figures(row: BoardRow, language: Language) -> str:
    figures = []
    for field, value, unit in row.others:
        words = [language.say(field), language.number(value), "" if unit == row.unit else language.unit(unit)]
        figures.append("\u00a0".join(filter(None, words)))
    return " · ".join(figures)


def price_table(section: BoardSection, edition: Edition, language: Language) -> list[Table | Passage]:
    """Makes a section's table, under the date of its figures if that is not the edition's."""
    blocks: list[Table | Passage] = [_table(section, edition, language)]
    if (day := _day_of(section, edition)) != edition.days[-1]:
        blocks.insert(0, Passage(language.say("Figures of {day}.", day=language.date(day)), "small"))
    return blocks


def _day_of(section: BoardSection, edition: Edition) -> date:
    """Returns the date that all the section's prices share or, if they differ, the edition's last day."""
    days = {row.day for row in section.rows}
    return days.pop() if len(days) == 1 else edition.days[-1]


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
    # If every change is since one unusual day, the heading says so once.
    notes = {unlike_note(row, language) for row in section.rows if row.earlier}
    shared_note = notes.pop() if len(notes) == 1 else ""
    heading = "\n".join([language.say("Change"), shared_note]) if shared_note else change_heading(edition, language)
    columns += [TableColumn(price_heading, "number"), TableColumn(heading, "number")]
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
        change = change_cell(row.change, language) if shared_note else row_change(row, language)
        cells += [TableCell(language.number(latest), tone or "lead"), change]
        if has_others:
            cells.append(TableCell(_other_figures(row, language), "quiet"))
        rows.append(cells)
    return Table(columns, rows)
