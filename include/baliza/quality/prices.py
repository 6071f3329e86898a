"""Builds and runs the suite that computed prices must pass before they are published."""

from collections.abc import Collection, Sequence
from datetime import date
from decimal import Decimal

from baliza.catalog.bounds import is_tested_for_jumps
from baliza.catalog.entries.checks import PRICE_COLUMNS
from baliza.catalog.model import Catalog
from baliza.messages import Reason, Text, joined, message, series_name, term
from baliza.pricing.drafts import Change
from baliza.pricing.model.figures import Line
from baliza.quality.gate import Suite, at_least, within
from baliza.quality.own_checks import CheckedColumns, run_with_own_checks
from baliza.quality.values import LARGE_JUMP, NO_LARGE_JUMP
from baliza.store.journal import GateResult

_NAN = float("nan")
_UNBOUNDED_FIELDS = ("delta",)
_ABOVE_FLOOR = at_least(
    message("check-prices-above-floor", "prices are above the floor"),
    "value",
    "floor",
    says=Reason("price-below-floor", "{value} is below {floor}"),
    found=message("found-price-below-floor", "a price is below the floor"),
)
_UNDER_CEILING = at_least(
    message("check-prices-under-ceiling", "prices are under the ceiling"),
    "ceiling",
    "value",
    says=Reason("price-above-ceiling", "{value} is above {ceiling}"),
    found=message("found-price-above-ceiling", "a price is above the ceiling"),
)
_LOW_UNDER_HIGH = at_least(
    message("check-low-under-high", "the low is not above the high"),
    "high",
    "low",
    says=Reason("price-low-above-high", "the low, {low}, is above the high, {high}"),
    found=message("found-low-above-high", "a low is above its high"),
)
_FOLLOWS = Reason("price-follows", "{value} follows {before}")


def _suite(catalog: Catalog, report: str, changes: Sequence[Change]) -> Suite:
    import numpy as np
    import pandas as pd

    lines: dict[Line, int] = {}
    line_of = np.array([lines.setdefault(change.line, len(lines)) for change in changes])
    ranges = [None if field in _UNBOUNDED_FIELDS else catalog.bounds(series, unit) for series, _, field, unit in lines]
    limits = [bounds or (_NAN, _NAN) for bounds in ranges]
    floor = np.array([float(low) for low, _ in limits])[line_of]
    ceiling = np.array([float(high) for _, high in limits])[line_of]
    is_low = np.array([field == "low" for _, _, field, _ in lines])[line_of]
    levels = [
        line.field not in _UNBOUNDED_FIELDS and is_tested_for_jumps(catalog.data, line.series, line.unit)
        for line in lines
    ]
    is_level = np.array(levels)[line_of]
    # Floats are only compared with limits. They never become a price.
    value = np.array([float(change.value or 0) for change in changes])
    before = np.array([float(change.before) if change.before else _NAN for change in changes])
    other = np.array([_NAN if change.other_end is None else float(change.other_end) for change in changes])
    with np.errstate(all="ignore"):
        jump = np.where(is_level & (value > 0) & (before > 0), np.maximum(value / before, before / value), _NAN)
    columns = {"value": value, "floor": floor, "ceiling": ceiling, "before": before, "jump": jump}
    columns |= {"low": np.where(is_low, value, other), "high": np.where(is_low, other, value)}
    days = {change.day for change in changes}
    jump_warns = float(catalog.number("gate.price-jump-warns", max(days)))
    no_large_jump = within(NO_LARGE_JUMP, "jump", high=jump_warns, says=_FOLLOWS, blocks=False, found=LARGE_JUMP)
    checks = [_ABOVE_FLOOR, _UNDER_CEILING, _LOW_UNDER_HIGH, no_large_jump]

    def label(at: int) -> Text:
        series, period, field, unit = changes[at].line
        return joined([changes[at].day, series_name(series), period, term(field), unit], " ")

    return Suite(
        name=report, frame=pd.DataFrame(columns), checks=checks, label=label, first_day=min(days), last_day=max(days)
    )


def _table_of(changes: Sequence[Change]) -> CheckedColumns:
    """Returns the columns that the desk's own checks can read."""
    return {
        column: [getattr(change.line if column in Line._fields else change, column) for change in changes]
        for column in PRICE_COLUMNS
    }


def check_prices(
    catalog: Catalog, report: str, changes: Sequence[Change], released: Collection[tuple[Line, date, Decimal]]
) -> tuple[GateResult | None, list[Change]]:
    """Returns the gate's result, or None if there was nothing to check, and the prices that it blocks."""
    checked = [c for c in changes if c.value is not None and not (released and (c.line, c.day, c.value) in released)]
    if not checked:
        return None, []
    own = {name: check for name, check in catalog.data.checks.items() if check.report == report}
    result, positions = run_with_own_checks(_suite(catalog, report, checked), own, lambda: _table_of(checked))
    blocked = [checked[at] for at in positions]
    if blocked:
        first = next(finding for finding in result.findings if finding.blocks)
        first.prices = [(*change.line, change.day, str(change.value)) for change in blocked]
    return result, blocked
