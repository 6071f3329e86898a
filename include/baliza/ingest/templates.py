"""Blank workbooks for the desk's tables, from the columns that their readers take."""

from baliza.catalog.model import Catalog
from baliza.errors import NotFoundError
from baliza.intake.columns import Column, choice_name
from baliza.intake.declaration import DeskTable
from baliza.kinds import DESK_TABLES, kind_named
from baliza.messages import Text, column_name, joined, marked, message, term
from baliza.publish.spreadsheets import workbook_bytes
from baliza.translation import Renderer

GUIDE = (marked("column"), marked("holds"), marked("needed"), marked("other headers"), marked("notes"))
_HOLDS = {
    "text": marked("text"),
    "number": marked("number"),
    "integer": marked("whole number"),
    "date": marked("date"),
    "moment": marked("date and time"),
    "time": marked("time"),
    "month": marked("month"),
    "period": marked("month or year"),
}
_NEEDS = {"value": marked("yes"), "header": marked("may be empty"), "nothing": ""}
_ENGLISH = Renderer("en")


def _holds(column: Column) -> Text:
    if column.choices:
        return joined(map(choice_name, dict.fromkeys(column.choices.values())))
    return term(_HOLDS[column.holds])


def _columns_of(catalog: Catalog, kind: str) -> list[Column]:
    table = kind_named(kind)
    if not isinstance(table, DeskTable):
        raise NotFoundError(
            message(
                "kind-has-no-template",
                "{kind} takes its publisher's own file. Desk tables: {tables}",
                kind=table.named,
                tables=joined(each.named for each in DESK_TABLES.values()),
            )
        )
    return table.columns(catalog)


def guide_of(catalog: Catalog, kind: str, language: Renderer = _ENGLISH) -> list[tuple[str, ...]]:
    """A row for each column of a desk table, under the headers in GUIDE."""
    rows: list[tuple[Text, ...]] = [
        (column_name(column.name), _holds(column), term(_NEEDS[column.need]), column.aliases, term(column.help))
        for column in _columns_of(catalog, kind)
    ]
    return [tuple(map(language.render, row)) for row in rows]


def template_of(catalog: Catalog, kind: str, language: Renderer = _ENGLISH) -> bytes:
    """A workbook with the table's headers, which are the same in any language, and a guide to them."""
    headers = [column.name for column in _columns_of(catalog, kind)]
    guide = ([language.say(word) for word in GUIDE], guide_of(catalog, kind, language))
    return workbook_bytes({kind: (headers, []), language.say("guide"): guide})
