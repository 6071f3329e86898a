"""The parameters that the API's routes share, and the shapes of its pages."""

import re
from collections.abc import Sequence
from types import GenericAlias
from typing import Annotated, Any, Literal

from fastapi import Query
from pydantic import AfterValidator, BaseModel, create_model

from baliza.errors import BalizaError

_PATTERN = re.compile(r"[\w.*?\[\]!-]{1,200}")


def _checked(patterns: list[str]) -> list[str]:
    if not all(map(_PATTERN.fullmatch, patterns)):
        raise ValueError("give one name or pattern, and repeat the parameter for another")
    return patterns


Style = Annotated[
    Literal["json", "csv", "csv-br", "xlsx"],
    Query(alias="format", description="`json`, `csv`, `xlsx`, or `csv-br` for semicolons and decimal commas"),
]
Limit = Annotated[
    int | None,
    Query(ge=1, le=50_000, description="Rows in a page. Without it, JSON has 1,000 and a file has them all"),
]
Patterns = Annotated[
    list[str],
    Query(
        alias="series",
        default_factory=lambda: ["*"],
        description="A name, or a pattern such as gas.network.*. Repeat it for several. Default: all",
    ),
    AfterValidator(_checked),
]
AsOf = Annotated[str, Query(description="What was known at this time. Brasília, unless it has an offset")]
Cursor = Annotated[str, Query(description="The `next` of the page before")]


def page_model(name: str, columns: Sequence[str]) -> type[BaseModel]:
    """The shape of a page of rows, for the OpenAPI document."""
    fields: dict[str, Any] = dict.fromkeys(columns, (str, ...))
    page_fields: dict[str, Any] = {
        "rows": (GenericAlias(list, create_model(name, **fields)), ...),
        "next": (str | None, ...),
        "credits": (dict[str, str], {}),
        "ignored": (list[str], []),
    }
    return create_model(f"{name}Page", **page_fields)


def cursor_numbers(cursor: str, *largest: int) -> list[int]:
    """A cursor's dotted parts, each no more than its limit in `largest`."""
    parts = cursor.split(".")
    if len(parts) != len(largest) or not all(
        re.fullmatch(r"[0-9]{1,18}", part) and int(part) <= most for part, most in zip(parts, largest, strict=True)
    ):
        raise BalizaError("the cursor is not one that this route gave")
    return list(map(int, parts))
