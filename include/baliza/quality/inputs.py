"""The suite that stands between a parsed file and the store."""

from collections import Counter
from collections.abc import Callable, Sequence
from datetime import date, timedelta
from decimal import Decimal
from functools import cache
from itertools import pairwise
from typing import Any, NamedTuple

from baliza.calendars.days import DAY
from baliza.catalog.entries import Range
from baliza.catalog.model import Catalog
from baliza.pricing.power import SUBMARKETS
from baliza.pricing.snapshot import Snapshot
from baliza.quality.gate import Check, Suite, at_least, one_of, within
from baliza.records.acts import Judgement
from baliza.records.benchmarks import Bulletin, Observation, Quote
from baliza.records.fact import Fact
from baliza.records.gas import BookedCapacity, Contract, TransportCharge
from baliza.records.posted import PostedPrice
from baliza.records.power import PlantCost, PowerHour
from baliza.records.submissions import Deal, FreightSubmission, Submission
from baliza.sources.ccee import hours_in
from baliza.store.facts import Revision

Columns = dict[str, list[Any]]
_NAN = float("nan")
_JUMP_WITHIN = timedelta(days=45)
_ROUNDING = 0.01  # CCEE's daily means overshoot the ceiling by this much


class Batch(NamedTuple):
    kind: str
    rows: Sequence[Any]
    changes: Sequence[Revision]  # against the store
    snapshot: Snapshot
    today: date
    is_published_history: bool  # a publisher's file, not a desk's table
    fetched: bool
    rows_last_time: int
    fresh_through: date | None  # the date that a download should reach


def row_label(fact: Fact) -> str:
    if isinstance(fact, PostedPrice) and fact.refiner == "petrobras":
        return f"page {fact.row // 1000}, row {fact.row % 1000}"
    return f"row {fact.row}"


class _Norms:
    """What the catalog expects of each value."""

    def __init__(self, catalog: Catalog, today: date) -> None:
        self._catalog = catalog
        self._default_jump = (catalog.number("gate.jump-warns", today), catalog.number("gate.jump-blocks", today))
        self._stand_ins = {
            series: (name, entry.stand_in.times)
            for name, entry in catalog.data.inputs.items()
            if entry.stand_in
            for series in (entry.stand_in.fred, entry.stand_in.eia)
        }
        self._with_differentials = {market.product for market in catalog.data.markets.values() if market.differential}
        self.of_input = cache(self._of_input)

    def _of_input(self, series: str) -> tuple[Range | None, Range | None]:
        """The plausible range, and the ratios that warn and block."""
        name, times = self._stand_ins.get(series, (series, Decimal(1)))
        entry = self._catalog.data.inputs.get(name)
        if entry is None:
            return (
                self._catalog.bounds(name, "pct") if name.startswith("index.") else (Decimal(1), Decimal(900))
            ), None
        bounds = self._catalog.bounds(name, entry.unit)
        can_jump = entry.frequency != "parameter" and bounds is not None and bounds[0] > 0
        return bounds and (bounds[0] / times, bounds[1] / times), (
            entry.jump or self._default_jump
        ) if can_jump else None

    def of(self, fact: Fact) -> tuple[Decimal | None, Range | None, Range | None]:
        bounds = self._catalog.bounds
        match fact:
            case Quote() | Observation():
                return fact.value, *self.of_input(fact.series)
            case Bulletin():
                return fact.value, *self.of_input("fx.usd-brl")
            case PostedPrice():
                return fact.value, bounds("posted.cell", "BRL/m3"), self._default_jump
            case PowerHour() | PlantCost():
                return fact.value, bounds("power.cost", "BRL/MWh"), None
            case BookedCapacity() | TransportCharge():
                return abs(fact.value), bounds("transport", "BRL/MMBtu"), None
            case FreightSubmission():
                return fact.price, bounds("freight.road.rate", "BRL/m3"), None
            case Deal():
                return fact.price, self._of_deal(fact), None
            case Contract():
                return fact.brent_pct, (Decimal(0), Decimal(40)), None
        return None, None, None

    def _of_deal(self, deal: Deal) -> Range | None:
        unit = deal.unit or self._catalog.data.products[deal.product].unit
        outright, differential = (self._catalog.bounds(deal.product + suffix, unit) for suffix in ("", ".differential"))
        if deal.price_type == "outright" or not (outright and differential):
            return outright
        if deal.price_type == "differential" or deal.product in self._with_differentials:
            return min(differential[0], outright[0]), max(differential[1], outright[1])
        return outright


def _jumps(batch: Batch, norms: Sequence[tuple[Decimal | None, Range | None, Range | None]]) -> Columns:
    """For each new or changed value, its ratio to the one before it in the file or the store."""
    rows, changed = batch.rows, {id(change.fact) for change in batch.changes}
    columns: Columns = {name: [_NAN] * len(rows) for name in ("jump", "before", "jump_warns", "jump_blocks")}
    latest: dict[str, tuple[date, Decimal]] = {}
    for at in sorted((at for at, norm in enumerate(norms) if norm[0] and norm[2]), key=lambda at: rows[at].day):
        fact, (value, _, limits) = rows[at], norms[at]
        assert value and limits
        stream = fact.key.rpartition("|")[0]
        if id(fact) in changed:
            before = latest.get(stream)
            if before is None or fact.day - before[0] > _JUMP_WITHIN:
                stored = batch.snapshot.latest(type(fact), fact.topic, fact.day - DAY)
                before = next(
                    ((old.day, old.value) for old in stored if old.value and old.key.rpartition("|")[0] == stream), None
                )
            if before and fact.day - before[0] <= _JUMP_WITHIN and value > 0 < before[1]:
                found = (max(value / before[1], before[1] / value), before[1], *limits)
                for name, number in zip(columns, found, strict=True):
                    columns[name][at] = float(number)
        latest[stream] = (fact.day, value)
    return columns


def _power_checks(batch: Batch, catalog: Catalog, columns: Columns) -> list[Check]:
    rows: Sequence[PowerHour] = batch.rows
    counts = Counter(row.day for row in rows)
    expected = {day: hours_in(day) for day in counts}
    totals: Counter[tuple[date, str]] = Counter()
    for row in rows:
        totals[row.day, row.submarket] += row.value  # type: ignore[assignment]
    first_of_day = {row.day: at for at, row in reversed(list(enumerate(rows)))}
    first_of_year = {day.year: at for day, at in sorted(first_of_day.items(), reverse=True)}
    ordered = sorted(counts)
    gaps = {later: (later - earlier).days - 1 for earlier, later in pairwise(ordered)}
    limits = [catalog.data.power_limits.get(row.day.year) for row in rows]

    def once_a_day(value: Callable[[date], float]) -> list[float]:
        return [value(row.day) if first_of_day[row.day] == at else _NAN for at, row in enumerate(rows)]

    columns |= {
        "submarket": [row.submarket for row in rows],
        "hour": [row.hour for row in rows],
        "last_hour": [max(expected[row.day], 24) - 1 for row in rows],
        "rows_in_day": once_a_day(counts.__getitem__),
        "rows_expected": once_a_day(lambda day: len(SUBMARKETS) * expected[day]),
        "days_skipped": once_a_day(lambda day: gaps.get(day, 0)),
        "year": [row.day.year if first_of_year[row.day.year] == at else _NAN for at, row in enumerate(rows)],
        "day_mean": [float(totals[row.day, row.submarket] / 24) if row.hour == 12 else _NAN for row in rows],
        "daily_ceiling": [float(limit.daily_ceiling) + _ROUNDING if limit else _NAN for limit in limits],
        "floor": [float(limit.floor) if limit else low for limit, low in zip(limits, columns["floor"], strict=True)],
        "ceiling": [
            float(limit.hourly_ceiling) if limit else high
            for limit, high in zip(limits, columns["ceiling"], strict=True)
        ],
    }
    whole = {"column_A": "rows_in_day", "column_B": "rows_expected", "ignore_row_if": "either_value_is_missing"}
    return [
        one_of("submarkets are known", "submarket", list(SUBMARKETS), "unknown submarket {submarket}"),
        within("hours start at 0", "hour", 0, None, "hour {hour} does not exist"),
        at_least("hours end with the day", "last_hour", "hour", "hour {hour} does not exist"),
        Check(
            "every day is complete",
            "ExpectColumnPairValuesToBeEqual",
            whole,
            "{day} has {rows_in_day:.0f} of {rows_expected:.0f} rows",
        ),
        within(
            "no day is skipped", "days_skipped", 0, 0, "{days_skipped:.0f} days are missing before {day}", blocks=False
        ),
        at_least(
            "daily means are under the ceiling",
            "daily_ceiling",
            "day_mean",
            "the mean of {day}, {day_mean:.2f}, is above the year's ceiling",
        ),
        one_of(
            "the year's limits are known",
            "year",
            list(catalog.data.power_limits),
            "the catalog has no PLD limits for {year:.0f}",
            blocks=False,
        ),
    ]


def _checks_of_its_kind(batch: Batch, catalog: Catalog, columns: Columns) -> list[Check]:
    first, rows = batch.rows[0], batch.rows
    if isinstance(first, PowerHour):
        return _power_checks(batch, catalog, columns)
    if isinstance(first, PostedPrice):
        columns["modality"] = [row.modality for row in rows]
        return [
            one_of(
                "modalities are known",
                "modality",
                list(catalog.data.modalities),
                "the modality {modality} sets no price",
                False,
            )
        ]
    if isinstance(first, PlantCost):
        columns["weekday"] = [f"{row.day:%A}" for row in rows]
        return [one_of("weeks start on Saturday", "weekday", ["Saturday"], "the week of {day} starts on a {weekday}")]
    if batch.kind in ("igpm", "ipca"):
        columns["day_of_month"] = [row.day.day for row in rows]
        return [
            one_of("months are dated the 1st", "day_of_month", [1], "{day} is not a month; this may be a daily series")
        ]
    return []


def _download_checks(batch: Batch, catalog: Catalog, columns: Columns) -> list[Check]:
    """A publisher's file against what it said before."""
    checks = []
    revised = {
        change.fact.row: change
        for change in batch.changes
        if change.earlier and _figures(change.earlier) != _figures(change.fact)
    }
    columns["revised"] = [0] * len(batch.rows)
    for at, row in enumerate(batch.rows) if revised else ():
        change = revised.get(row.row)
        columns["revised"][at] = int(change is not None and change.fact.day == row.day)
    known = max(
        1,
        len({row.key for row in batch.rows}) // (24 if isinstance(batch.rows[0], PowerHour) else 1)
        - sum(not c.earlier for c in batch.changes),
    )
    count = sum(bool(change.earlier) and _figures(change.earlier) != _figures(change.fact) for change in batch.changes)
    wholesale = count >= catalog.number(
        "gate.revised-rows-block", batch.today
    ) and count * 100 > known * catalog.number("gate.revised-share-blocks", batch.today)
    checks.append(within("history is as it was", "revised", 0, 0, "the publisher has changed {day}", blocks=wholesale))
    if batch.rows_last_time:
        # A year of hours only grows. Other files may lose a few rows when a place or contract is dropped.
        least = batch.rows_last_time if batch.kind == "pld" else int(batch.rows_last_time * 0.9)
        says = f"it has {len(batch.rows)} rows, and the last file of this name had {batch.rows_last_time}"
        checks.append(
            Check(
                "it is no shorter than last time",
                "ExpectTableRowCountToBeBetween",
                {"min_value": least},
                says,
                batch.fetched,
            )
        )
    if batch.fresh_through:
        newest = max(row.day for row in batch.rows)
        arguments = {"column": "day_number", "min_value": batch.fresh_through.toordinal()}
        checks.append(
            Check(
                "it is fresh",
                "ExpectColumnMaxToBeBetween",
                arguments,
                f"it ends on {newest}, and should reach {batch.fresh_through}",
                False,
            )
        )
    return checks


def _figures(fact: Fact | None) -> Any:
    return getattr(fact, "hours", None) or getattr(fact, "value", None)


def input_suite(batch: Batch, catalog: Catalog) -> Suite:
    import pandas as pd

    rows = batch.rows
    norms = list(map(_Norms(catalog, batch.today).of, rows))
    as_text = cache(date.isoformat)
    columns: Columns = {
        "key": [row.key for row in rows],
        "day": [as_text(row.day) for row in rows],
        "day_number": [row.day.toordinal() for row in rows],
    }
    checks = [
        Check(
            "each row is given once",
            "ExpectColumnValuesToBeUnique",
            {"column": "key"},
            "another row has the same identity and differs",
        )
    ]
    if any(bounds for _, bounds, _ in norms):
        columns["value"] = [_NAN if value is None else float(value) for value, _, _ in norms]
        for name, end in (("floor", 0), ("ceiling", 1)):
            columns[name] = [float(bounds[end]) if bounds else _NAN for _, bounds, _ in norms]
        checks += [
            at_least("values are above the floor", "value", "floor", "{value:g} on {day} is below {floor:g}"),
            at_least("values are under the ceiling", "ceiling", "value", "{value:g} on {day} is above {ceiling:g}"),
        ]
    if any(limits for _, _, limits in norms):
        columns |= _jumps(batch, norms)
        says = "{value:g} on {day} follows {before:g}"
        checks += [
            at_least("no large jump", "jump_warns", "jump", says, False),
            at_least("no impossible jump", "jump_blocks", "jump", says),
        ]
    if isinstance(rows[0], Bulletin | Observation | Submission | Judgement):
        checks.append(
            within(
                "no date is in the future",
                "day_number",
                None,
                (batch.today + DAY).toordinal(),
                "{day} is in the future",
            )
        )
    checks += _checks_of_its_kind(batch, catalog, columns)
    if batch.is_published_history:
        checks += _download_checks(batch, catalog, columns)
    days = (min(row.day for row in rows), max(row.day for row in rows))
    return Suite(batch.kind, pd.DataFrame(columns), checks, lambda at: row_label(rows[at]), days)
