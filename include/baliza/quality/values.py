"""Checks each value against its plausible range, and against the value before it."""

from collections.abc import Sequence
from datetime import date, timedelta
from decimal import Decimal
from typing import Any, NamedTuple

from baliza.calendars.days import DAY
from baliza.catalog.bounds import jump_ratio
from baliza.quality.batch import BLANK, Batch, Columns
from baliza.quality.gate import Check, at_least
from baliza.quality.norms import Norm
from baliza.records.fact import Fact

_JUMP_WITHIN = timedelta(days=45)


class _Dated(NamedTuple):
    day: date
    value: Decimal


def range_checks(norms: Sequence[Norm], columns: Columns) -> list[Check]:
    """Adds the columns `value`, `floor` and `ceiling`, if any row has bounds."""
    if not any(norm.bounds for norm in norms):
        return []
    bounds = [norm.bounds or (BLANK, BLANK) for norm in norms]
    columns["value"] = [BLANK if norm.value is None else float(norm.value) for norm in norms]
    columns["floor"] = [float(low) for low, _ in bounds]
    columns["ceiling"] = [float(high) for _, high in bounds]
    return [
        at_least("values are above the floor", "value", "floor", says="{value:g} on {day} is below {floor:g}"),
        at_least("values are under the ceiling", "ceiling", "value", says="{value:g} on {day} is above {ceiling:g}"),
    ]


def _stream(fact: Fact) -> str:
    """The fact's key without its date."""
    stream, _, _ = fact.key.rpartition("|")
    return stream


def _value_before(batch: Batch, fact: Any, in_file: _Dated | None) -> Decimal | None:
    """The stream's last value in the file, or else in the store, if it is recent enough to compare."""
    if in_file and fact.day - in_file.day <= _JUMP_WITHIN:
        return in_file.value
    stream = _stream(fact)
    for stored in batch.snapshot.latest(type(fact), fact.topic, fact.day - DAY):
        if stored.value and _stream(stored) == stream:
            return stored.value if fact.day - stored.day <= _JUMP_WITHIN else None
    return None


def jump_checks(batch: Batch, norms: Sequence[Norm], columns: Columns) -> list[Check]:
    """Holds each new or changed value to its ratio with the one before it."""
    if not any(norm.jump for norm in norms):
        return []
    rows = batch.rows
    changed = {id(change.fact) for change in batch.changes}
    for name in ("jump", "before", "jump_warns", "jump_blocks"):
        columns[name] = [BLANK] * len(rows)
    latest: dict[str, _Dated] = {}
    for at in sorted(range(len(rows)), key=lambda at: rows[at].day):
        value, _, limits, near_zero = norms[at]
        if value is None or limits is None:
            continue
        fact = rows[at]
        stream = _stream(fact)
        if id(fact) in changed:
            before = _value_before(batch, fact, latest.get(stream))
            ratio = None if before is None else jump_ratio(value, before, near_zero)
            if before is not None and ratio:
                warns, blocks = limits
                columns["jump"][at] = float(ratio)
                columns["before"][at] = float(before)
                columns["jump_warns"][at] = float(warns)
                columns["jump_blocks"][at] = float(blocks)
        latest[stream] = _Dated(fact.day, value)
    says = "{value:g} on {day} follows {before:g}"
    return [
        at_least("no large jump", "jump_warns", "jump", says=says, blocks=False),
        at_least("no impossible jump", "jump_blocks", "jump", says=says),
    ]
