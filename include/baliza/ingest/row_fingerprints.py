"""Recognises a row in another file, even if its figure or its date was corrected."""

from collections.abc import Iterable, Mapping, Sequence
from datetime import date, datetime
from typing import Any

from baliza.ingest.parsing import Parsed
from baliza.kinds import KINDS, SOURCES
from baliza.messages import Text, joined
from baliza.names import slug
from baliza.records.acts import Judgement
from baliza.records.benchmarks import Quote
from baliza.records.submissions import Listing, Submission

Fingerprint = dict[str, Any]  # what identifies a row: some of its id, source, product, series, day and figure
_DAY_COLUMNS = ("traded_at", "reported_at", "date")
_FIGURE_COLUMNS = ("price", "rate", "value", "low")


def _of_row(kind: str, row: Any) -> Fingerprint:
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


def _of_partial_row(cells: Mapping[str, Any]) -> Fingerprint:
    """Returns the fingerprint of a row that could be read only in part."""
    fingerprint = {name: cells[name] for name in ("id", "product", "period") if cells.get(name)}
    if cells.get("source"):
        fingerprint["source"] = slug(cells["source"])
    if cells.get("series"):
        fingerprint["series"] = cells["series"].lower()
    for name in _DAY_COLUMNS:
        if dated := cells.get(name):
            fingerprint.setdefault("day", dated.date() if isinstance(dated, datetime) else dated)
    for name in _FIGURE_COLUMNS:
        if cells.get(name) is not None:
            fingerprint.setdefault("figure", cells[name])
    return fingerprint


def _without_suspect_part(fingerprint: Fingerprint, last_day: date) -> Fingerprint:
    """Drops the part that may be the fault. That is the day if it is unreadable or too late, or else the figure."""
    is_dated = isinstance(fingerprint.get("day"), date) and fingerprint["day"] <= last_day
    if not is_dated:
        return {name: value for name, value in fingerprint.items() if name != "day"}
    if "id" in fingerprint or "series" in fingerprint:
        return {name: value for name, value in fingerprint.items() if name != "figure"}
    return fingerprint


def of_file(kind: str, parsed: Parsed, last_day: date) -> list[Fingerprint]:
    """Returns the fingerprint of each row of a file. A date after `last_day` is taken for a typing error."""
    if parsed.rows:
        found = [_of_row(kind, row) for row in parsed.rows]
    else:
        found = [_of_partial_row(cells) for cells in parsed.account.glimpses]
    return [_without_suspect_part(fingerprint, last_day) for fingerprint in found]


def _identifies_one_row(fingerprint: Fingerprint) -> bool:
    is_named = "id" in fingerprint or "series" in fingerprint
    is_dated = "day" in fingerprint
    has_figure = fingerprint.get("figure") is not None
    return "key" in fingerprint or sum((is_named, is_dated, has_figure)) >= 2


def missing_from(kind: str, wanted: Iterable[Fingerprint], rows: Sequence[Any]) -> list[Fingerprint]:
    """Returns the fingerprints that match none of the rows, or that are too vague to match."""
    held = [_of_row(kind, row) for row in rows]
    indexes: dict[tuple[str, ...], set[tuple[Any, ...]]] = {}
    missing = []
    for fingerprint in wanted:
        names = tuple(fingerprint)
        if names not in indexes:
            indexes[names] = {tuple(each.get(name) for name in names) for each in held}
        if not _identifies_one_row(fingerprint) or tuple(fingerprint.values()) not in indexes[names]:
            missing.append(fingerprint)
    return missing


def labels(rows: Iterable[Fingerprint]) -> list[Text]:
    """Names each row for a person, as 'NEG-102 2024-03-25'."""
    names = ("id", "series", "period", "key", "day")
    found = (joined((fingerprint[name] for name in names if fingerprint.get(name)), " ") for fingerprint in rows)
    return list(dict.fromkeys(label or "?" for label in found))
