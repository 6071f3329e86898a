"""Blank workbooks for the desk's tables, from the columns that their readers take."""

from baliza.catalog.model import Catalog
from baliza.errors import NotFoundError
from baliza.ingest.kinds import KINDS, kind_named
from baliza.publish.tables import workbook_bytes

GUIDE = ("column", "holds", "needed", "other headers", "notes")
_HOLDS = {"moment": "date and time", "period": "month or year", "integer": "whole number"}
_NEEDS = {"value": "yes", "header": "may be empty", "nothing": ""}


def guide_of(catalog: Catalog, kind: str) -> list[tuple[str, ...]]:
    columns = kind_named(kind).columns
    if columns is None:
        tables = ", ".join(name for name, each in KINDS.items() if each.is_desk_table)
        raise NotFoundError(f"{kind} takes its publisher's own file. Desk tables: {tables}")
    return [
        (
            column.name,
            ", ".join(dict.fromkeys(column.choices.values()))
            if column.choices
            else _HOLDS.get(column.kind, column.kind),
            _NEEDS[column.need],
            column.aliases,
            column.help,
        )
        for column in columns(catalog)
    ]


def template_of(catalog: Catalog, kind: str) -> bytes:
    guide = guide_of(catalog, kind)
    return workbook_bytes({kind: ([row[0] for row in guide], []), "guide": (GUIDE, guide)})
