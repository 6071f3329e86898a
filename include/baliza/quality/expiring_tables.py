"""Finds the catalog's dated tables that are about to run out, and the lines that extend each.

Any entry with a `known_until` is covered, and any section whose keys are years.
"""

from collections.abc import Iterator
from datetime import date, timedelta
from typing import Any, NamedTuple

import msgspec
import yaml

from baliza.calendars.days import DAY
from baliza.catalog.model import Catalog
from baliza.messages import Reason, Text, message
from baliza.store.alerts import Alert

_NOTICE = timedelta(days=45)
_SECTION_TITLES = {
    "power_limits": message("table-of-pld-limits", "The table of PLD limits"),
    "rvo": message("table-of-rvo-standards", "The table of RVO standards"),
}
# The name of a gate's check.
TABLE_REACHES = Reason("check-table-reaches", "the catalog's table {table} reaches the file's days")
_KIND = "table end"  # not shown
_TO_FILL = "..."


class TableEnd(NamedTuple):
    key: str  # where the table is in the catalog
    table: Text
    last_day: date
    lines: dict[str, Any]  # the override to add, with the figures left to fill in

    @property
    def title(self) -> Text:
        return message("table-ends", "{table} is known only up to {day}", table=self.table, day=self.last_day)

    @property
    def override(self) -> str:
        lines = yaml.safe_dump(self.lines, default_flow_style=True, sort_keys=False, width=1000)
        return lines.strip().replace("'", "").removeprefix("{").removesuffix("}")

    @property
    def advice(self) -> Text:
        return message(
            "table-end-advice", "Look up the figures, and add this to a catalog override: {lines}", lines=self.override
        )

    def alert(self) -> Alert:
        todo = message("table-end-todo", "What to do: {advice}", advice=self.advice)
        return Alert(f"{_KIND}|{self.key}|{self.last_day}", _KIND, self.title, todo)


def _blank(example: Any) -> Any:
    """Returns an entry with "..." for each figure, so that nobody copies last year's figures."""
    if isinstance(example, msgspec.Struct):
        given = [field for field in msgspec.structs.fields(example) if getattr(example, field.name) != field.default]
        return {field.encode_name: _blank(getattr(example, field.name)) for field in given}
    if isinstance(example, dict) and example and all(isinstance(key, date) for key in example):
        return {"DATE": _blank(example[max(example)])}
    if isinstance(example, dict):
        return {str(key): _blank(value) for key, value in example.items()}
    if isinstance(example, tuple):
        return [_blank(item) for item in example]
    return _TO_FILL


def _yearly_end(section: str, entries: dict[int, Any]) -> TableEnd:
    year = max(entries)
    lines = {section: {str(year + 1): _blank(entries[year])}}
    return TableEnd(section, _SECTION_TITLES.get(section, section), date(year, 12, 31), lines)


def entry_end(section: str, name: str, entry: Any) -> TableEnd:
    lines: dict[str, Any] = {"known_until": "DATE"}
    if getattr(entry, "values", None):
        lines["values"] = {str(entry.known_until + DAY): _TO_FILL}
    return TableEnd(name, name, entry.known_until, {section: {name: lines}})


def _section_ends(catalog: Catalog, today: date) -> Iterator[TableEnd]:
    for section, entries in msgspec.structs.asdict(catalog.data).items():
        if not (isinstance(entries, dict) and entries):
            continue
        if all(isinstance(key, int) for key in entries):
            yield _yearly_end(section, entries)
        for name, entry in entries.items():
            is_abolished = (getattr(entry, "ends", None) or date.max) < today
            if getattr(entry, "known_until", None) and not is_abolished:
                yield entry_end(section, name, entry)


def _holiday_ends(catalog: Catalog, today: date) -> Iterator[TableEnd]:
    """Yields each calendar's ends: the holidays library's last year, and that of the desk's own closures."""
    import holidays

    last_years = {
        "brazil": holidays.country_holidays("BR").end_year,
        "us": holidays.financial_holidays("NYSE").end_year,
    }
    for name, closures in catalog.data.closures.items():
        lines = {"closures": {name: [*map(str, closures), "DATE"]}}
        title = message("table-of-holidays", "The list of holidays of the calendar {name}", name=name)
        yield TableEnd(f"holidays.{name}", title, date(last_years[name], 12, 31), lines)
        # If all closures are in past years, they were one-offs, and the list needs no extending.
        if closures and max(closures).year == today.year:
            title = message("table-of-closures", "The list of closures of the calendar {name}", name=name)
            yield TableEnd(f"closures.{name}", title, date(today.year, 12, 31), lines)


def ending_tables(catalog: Catalog, today: date) -> list[TableEnd]:
    """Returns the tables that end within 45 days, or have ended."""
    ends = [*_section_ends(catalog, today), *_holiday_ends(catalog, today)]
    return [end for end in ends if end.last_day - today <= _NOTICE]


def alert_of_table(catalog: Catalog, key: str, today: date) -> Alert | None:
    """Returns the one alert of a table that has ended, for a gate that meets it. None if it has not ended."""
    ended = (end for end in _section_ends(catalog, today) if end.key == key and end.last_day <= today)
    return next((end.alert() for end in ended), None)
