"""Recognises a row in another file, though a figure or a date in it was mended."""

from collections.abc import Iterable, Mapping, Sequence
from datetime import date, datetime
from typing import Any

from baliza.ingest.kinds import KINDS, SOURCES
from baliza.ingest.parsing import Parsed
from baliza.names import slug
from baliza.records.acts import Judgement
from baliza.records.benchmarks import Quote
from baliza.records.submissions import Listing, Submission

Traits = dict[str, Any]  # what is known of a row, under the names below
_DAY_COLUMNS = ("traded_at", "reported_at", "date")
_FIGURE_COLUMNS = ("price", "rate", "value", "low")


def traits_of(kind: str, row: Any) -> Traits:
    if isinstance(row, Submission):
        return {"id": row.id, "source": slug(row.source), "product": row.product, "day": row.day, "figure": row.price}
    if isinstance(row, Judgement | Quote):
        figure = row.low if isinstance(row, Judgement) else row.value
        return {"series": row.series, "period": row.period, "day": row.day, "figure": figure}
    if isinstance(row, Listing):
        return {"id": row.id, "day": row.day}
    if kind in SOURCES and KINDS[kind].gate.blocks_by_day:
        return {"series": row.topic, "day": row.day, "figure": getattr(row, "value", None)}
    return {"key": row.key}


def _glimpsed(cells: Mapping[str, Any]) -> Traits:
    """The traits of a row that could be read only in part."""
    traits = {name: cells[name] for name in ("id", "product", "period") if cells.get(name)}
    if cells.get("source"):
        traits["source"] = slug(cells["source"])
    if cells.get("series"):
        traits["series"] = cells["series"].lower()
    for name in _DAY_COLUMNS:
        if dated := cells.get(name):
            traits.setdefault("day", dated.date() if isinstance(dated, datetime) else dated)
    for name in _FIGURE_COLUMNS:
        if cells.get(name) is not None:
            traits.setdefault("figure", cells[name])
    return traits


def _telling(traits: Traits, last_day: date) -> Traits:
    """A row is told by its day, as its figure may be the fault. Where the day is the fault, its figure serves."""
    is_dated = isinstance(traits.get("day"), date) and traits["day"] <= last_day
    if not is_dated:
        return {name: value for name, value in traits.items() if name != "day"}
    if "id" in traits or "series" in traits:
        return {name: value for name, value in traits.items() if name != "figure"}
    return traits


def rows_known(kind: str, parsed: Parsed, last_day: date) -> list[Traits]:
    """What tells each of a file's rows. A date after `last_day` is a slip."""
    if parsed.rows:
        found = [traits_of(kind, row) for row in parsed.rows]
    else:
        found = [_glimpsed(cells) for cells in parsed.account.glimpses]
    return [_telling(traits, last_day) for traits in found]


def _tells_one_row(traits: Traits) -> bool:
    is_named = "id" in traits or "series" in traits
    is_dated = "day" in traits
    has_figure = traits.get("figure") is not None
    return "key" in traits or sum((is_named, is_dated, has_figure)) >= 2


def missing_from(kind: str, wanted: Iterable[Traits], rows: Sequence[Any]) -> list[Traits]:
    """Those that none of the rows is known to be."""
    held = [traits_of(kind, row) for row in rows]
    indexes: dict[tuple[str, ...], set[tuple[Any, ...]]] = {}
    missing = []
    for traits in wanted:
        names = tuple(traits)
        if names not in indexes:
            indexes[names] = {tuple(each.get(name) for name in names) for each in held}
        if not _tells_one_row(traits) or tuple(traits.values()) not in indexes[names]:
            missing.append(traits)
    return missing


def labels(rows: Iterable[Traits]) -> list[str]:
    """Such as 'NEG-102 2024-03-25'."""
    names = ("id", "series", "period", "key", "day")
    found = (" ".join(str(traits[name]) for name in names if traits.get(name)) for traits in rows)
    return list(dict.fromkeys(label or "?" for label in found))
