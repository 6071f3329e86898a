"""Released DAG files import the kinds of file from here."""

from baliza.kinds import (
    DESK_TABLES,
    EDIT,
    KINDS,
    SHIPPED_SOURCES,
    SOURCES,
    fed_by,
    kind_named,
    sources_in_use,
    stale_after,
    with_second_routes,
)

__all__ = [
    "DESK_TABLES", "EDIT", "KINDS", "SHIPPED_SOURCES", "SOURCES", "fed_by", "kind_named", "sources_in_use",
    "stale_after", "with_second_routes",
]  # fmt: skip
