"""What a file of hourly PLD must meet: whole days, in four submarkets, within the year's limits."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from datetime import UTC, date, datetime, time
from decimal import Decimal
from itertools import pairwise

from baliza.calendars.days import BRASILIA, DAY
from baliza.pricing.power import SUBMARKETS
from baliza.quality.batch import BLANK, Batch, Columns
from baliza.quality.gate import Check, at_least, one_of, within
from baliza.records.power import PowerHour

_ROUNDING = 0.01  # CCEE's daily means overshoot the ceiling by this much
_HOUR_WITH_MEAN = 12  # a day's mean is checked on one of its rows


def hours_in(day: date) -> int:
    """24, but for the days on which daylight saving began or ended."""
    start, end = (datetime.combine(each, time(), BRASILIA).astimezone(UTC) for each in (day, day + DAY))
    return round((end - start).total_seconds() / 3600)


def _once_a_day(rows: Sequence[PowerHour], by_day: Mapping[date, float]) -> list[float]:
    """A column with each day's figure on the day's first row, so that a bad day is named once."""
    unplaced = dict(by_day)
    return [unplaced.pop(row.day, BLANK) for row in rows]


def _completeness_checks(rows: Sequence[PowerHour], columns: Columns) -> list[Check]:
    counts = Counter(row.day for row in rows)
    hours = {day: hours_in(day) for day in counts}
    skipped = dict.fromkeys(counts, 0)
    for earlier, later in pairwise(sorted(counts)):
        skipped[later] = (later - earlier).days - 1
    columns["submarket"] = [row.submarket for row in rows]
    columns["hour"] = [row.hour for row in rows]
    columns["last_hour"] = [max(hours[row.day], 24) - 1 for row in rows]
    columns["rows_in_day"] = _once_a_day(rows, counts)
    columns["rows_expected"] = _once_a_day(rows, {day: len(SUBMARKETS) * hours[day] for day in counts})
    columns["days_skipped"] = _once_a_day(rows, skipped)
    return [
        one_of("submarkets are known", "submarket", list(SUBMARKETS), says="unknown submarket {submarket}"),
        within("hours start at 0", "hour", low=0, says="hour {hour} does not exist"),
        at_least("hours end with the day", "last_hour", "hour", says="hour {hour} does not exist"),
        Check(
            name="every day is complete",
            expectation="ExpectColumnPairValuesToBeEqual",
            arguments={
                "column_A": "rows_in_day",
                "column_B": "rows_expected",
                "ignore_row_if": "either_value_is_missing",
            },
            says="{day} has {rows_in_day:.0f} of {rows_expected:.0f} rows",
        ),
        within(
            "no day is skipped",
            "days_skipped",
            low=0,
            high=0,
            says="{days_skipped:.0f} days are missing before {day}",
            blocks=False,
        ),
    ]


def _limit_checks(batch: Batch, columns: Columns) -> list[Check]:
    """Where a year's limits are known, they also replace the plausible range."""
    rows: Sequence[PowerHour] = batch.rows
    limits_by_year = batch.catalog.data.power_limits
    totals: dict[tuple[date, str], Decimal] = defaultdict(Decimal)
    for row in rows:
        totals[row.day, row.submarket] += row.value
    first_day_by_year = {day.year: day for day in sorted({row.day for row in rows}, reverse=True)}
    columns["year"] = _once_a_day(rows, {day: year for year, day in first_day_by_year.items()})
    columns["day_mean"] = [BLANK] * len(rows)
    columns["daily_ceiling"] = [BLANK] * len(rows)
    for at, row in enumerate(rows):
        if row.hour == _HOUR_WITH_MEAN:
            columns["day_mean"][at] = float(totals[row.day, row.submarket] / 24)
        if limits := limits_by_year.get(row.day.year):
            columns["daily_ceiling"][at] = float(limits.daily_ceiling) + _ROUNDING
            columns["floor"][at] = float(limits.floor)
            columns["ceiling"][at] = float(limits.hourly_ceiling)
    return [
        at_least(
            "daily means are under the ceiling",
            "daily_ceiling",
            "day_mean",
            says="the mean of {day}, {day_mean:.2f}, is above the year's ceiling",
        ),
        one_of(
            "the year's limits are known",
            "year",
            list(limits_by_year),
            says="the catalog has no PLD limits for {year:.0f}",
            blocks=False,
        ),
    ]


def hourly_checks(batch: Batch, columns: Columns) -> list[Check]:
    """The checks particular to hourly PLD."""
    return [*_completeness_checks(batch.rows, columns), *_limit_checks(batch, columns)]
