"""Checks each value against its plausible range, and against the value before it."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import date, timedelta
from decimal import Decimal
from typing import Any, NamedTuple

from baliza.calendars.days import DAY
from baliza.catalog.bounds import jump_ratio
from baliza.messages import Reason, message
from baliza.quality.batch import BLANK, Batch, Columns
from baliza.quality.gate import Check, at_least
from baliza.quality.norms import Norm
from baliza.records.fact import Fact

_JUMP_WITHIN = timedelta(days=45)
NO_LARGE_JUMP = message("check-no-large-jump", "no large jump")
LARGE_JUMP = message("found-large-jump", "a large jump")
_FOLLOWS = Reason("value-follows", "{value} on {day} follows {before}")
_RANGE_CHECKS = (
    at_least(
        message("check-values-above-floor", "values are above the floor"),
        "value",
        "floor",
        says=Reason("value-below-floor", "{value} on {day} is below {floor}"),
        found=message("found-value-below-floor", "a value is below the floor"),
    ),
    at_least(
        message("check-values-under-ceiling", "values are under the ceiling"),
        "ceiling",
        "value",
        says=Reason("value-above-ceiling", "{value} on {day} is above {ceiling}"),
        found=message("found-value-above-ceiling", "a value is above the ceiling"),
    ),
)
_JUMP_CHECKS = (
    at_least(NO_LARGE_JUMP, "jump_warns", "jump", says=_FOLLOWS, blocks=False, found=LARGE_JUMP),
    at_least(
        message("check-no-impossible-jump", "no impossible jump"),
        "jump_blocks",
        "jump",
        says=_FOLLOWS,
        found=message("found-impossible-jump", "an impossible jump"),
    ),
    at_least(
        message("check-no-impossible-first-value", "no impossible first value"),
        "jump_blocks",
        "first_jump",
        says=Reason("value-precedes", "{value} on {day} precedes {before}"),
        found=message("found-impossible-first-value", "an impossible first value"),
    ),
)


class _Dated(NamedTuple):
    day: date
    value: Decimal


class _Neighbour(NamedTuple):
    value: Decimal
    column: str  # the column that takes the ratio to this value


def range_checks(norms: Sequence[Norm], columns: Columns) -> list[Check]:
    """Adds the columns `value`, `floor` and `ceiling`, if any row has bounds."""
    if not any(norm.bounds for norm in norms):
        return []
    bounds = [norm.bounds or (BLANK, BLANK) for norm in norms]
    columns["value"] = [BLANK if norm.value is None else float(norm.value) for norm in norms]
    columns["floor"] = [float(low) for low, _ in bounds]
    columns["ceiling"] = [float(high) for _, high in bounds]
    return list(_RANGE_CHECKS)


def _stream(fact: Fact) -> str:
    """Returns the fact's key without its date. The facts that share it are one stream of values."""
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


def _is_impossible(norm: Norm, other: Decimal | None) -> bool:
    """Whether the jump between a value and another is large enough to block."""
    if norm.value is None or norm.jump is None or other is None:
        return False
    _, blocks = norm.jump
    ratio = jump_ratio(norm.value, other, norm.near_zero)
    return bool(ratio and ratio > blocks)


def _is_in_bounds(norm: Norm) -> bool:
    if norm.value is None or norm.bounds is None:
        return True
    low, high = norm.bounds
    return low <= norm.value <= high


def _neighbours(batch: Batch, norms: Sequence[Norm], stream: Sequence[int], changed: set[int]) -> dict[int, _Neighbour]:
    """Finds the value that each new value of one stream is compared with: the last good one before it.

    So a spike stops only its own day, and a change of scale stops all the days that follow.
    """
    found: dict[int, _Neighbour] = {}
    latest: _Dated | None = None
    for place, at in enumerate(stream):
        fact, norm = batch.rows[at], norms[at]
        assert norm.value is not None
        before = _value_before(batch, fact, latest) if id(fact) in changed else None
        if before is not None:
            found[at] = _Neighbour(before, "jump")
        elif id(fact) in changed:
            # A first value has no earlier one, so it is compared with the next two.
            near = [each for each in stream[place + 1 : place + 3] if batch.rows[each].day - fact.day <= _JUMP_WITHIN]
            following = [norms[each].value for each in near if _is_in_bounds(norms[each])]
            if following and following[0] is not None and all(_is_impossible(norm, each) for each in following):
                found[at] = _Neighbour(following[0], "first_jump")
                if len(following) > 1:
                    continue
        if before is not None and _is_impossible(norm, before):
            latest = _Dated(fact.day, before)
        elif _is_in_bounds(norm):
            latest = _Dated(fact.day, norm.value)
    return found


def jump_checks(batch: Batch, norms: Sequence[Norm], columns: Columns) -> list[Check]:
    """Checks the ratio of each new or changed value to the one before it."""
    if not any(norm.jump for norm in norms):
        return []
    rows = batch.rows
    columns.setdefault("value", [BLANK if norm.value is None else float(norm.value) for norm in norms])
    changed = {id(change.fact) for change in batch.changes}
    for name in ("jump", "first_jump", "before", "jump_warns", "jump_blocks"):
        columns[name] = [BLANK] * len(rows)
    streams = defaultdict(list)
    for at in sorted(range(len(rows)), key=lambda at: rows[at].day):
        if norms[at].value is not None and norms[at].jump:
            streams[_stream(rows[at])].append(at)
    for stream in streams.values():
        for at, (before, column) in _neighbours(batch, norms, stream, changed).items():
            value, _, limits, near_zero = norms[at]
            assert value is not None
            assert limits
            if ratio := jump_ratio(value, before, near_zero):
                warns, blocks = limits
                columns[column][at] = float(ratio)
                columns["before"][at] = float(before)
                columns["jump_warns"][at] = float(warns)
                columns["jump_blocks"][at] = float(blocks)
    return list(_JUMP_CHECKS)
