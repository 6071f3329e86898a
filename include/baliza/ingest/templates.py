"""Blank workbooks for the desk's tables, from the columns that their readers take."""

from baliza.catalog.model import Catalog
from baliza.errors import NotFoundError
from baliza.ingest.kinds import DESK_TABLES, kind_named
from baliza.intake.declaration import DeskTable
from baliza.intake.reader import Column
from baliza.publish.spreadsheets import workbook_bytes

GUIDE = ("column", "holds", "needed", "other headers", "notes")
_HOLDS = {"moment": "date and time", "period": "month or year", "integer": "whole number"}
_NEEDS = {"value": "yes", "header": "may be empty", "nothing": ""}


def _holds(column: Column) -> str:
    if column.choices:
        return ", ".join(dict.fromkeys(column.choices.values()))
    return _HOLDS.get(column.holds, column.holds)


def guide_of(catalog: Catalog, kind: str) -> list[tuple[str, ...]]:
    """A row for each column of a desk table, under the headers in GUIDE."""
    table = kind_named(kind)
    if not isinstance(table, DeskTable):
        raise NotFoundError(f"{kind} takes its publisher's own file. Desk tables: {', '.join(DESK_TABLES)}")
    return [
        (column.name, _holds(column), _NEEDS[column.need], column.aliases, column.help)
        for column in table.columns(catalog)
    ]


def template_of(catalog: Catalog, kind: str) -> bytes:
    guide = guide_of(catalog, kind)
    return workbook_bytes({kind: ([name for name, *_ in guide], []), "guide": (GUIDE, guide)})
