"""Tests a benchmark's history as a series: its frequency, its trading days, its zeros and its gaps.

Every parsed file passes here, whether it is a publisher's or the desk's own `quotes`.
"""

from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Sequence
from datetime import date, timedelta
from functools import lru_cache
from itertools import pairwise
from typing import Any, NamedTuple

from baliza.calendars.days import DAY, add_months, is_weekend, span_text
from baliza.catalog.bounds import is_outright
from baliza.catalog.entries import Frequency
from baliza.catalog.model import Catalog
from baliza.errors import FileError, Problem
from baliza.intake.account import RowPlace, Upload
from baliza.messages import Reason, Text, grouped, listed, message, series_name
from baliza.records.benchmarks import Observation, Quote
from baliza.records.quarantine import BadRow

_WEEK = timedelta(days=7)
_SHORT_WEEK = timedelta(days=5)  # between two weekly rows, one of which a holiday has moved
_LONG_WEEKEND = timedelta(days=4)
_TWO_MONTHS = timedelta(days=62)
_FRIDAY, _SUNDAY = 4, 6
_CLOSED_EVERYWHERE = ((1, 1), (12, 25))  # by month and day
_MID_MONTH = 15  # EIA's date for a month's mean
_FEWEST_FOR_PATTERN = 3
_MOST_GAPS_NAMED = 5

_BY_MONTHS = Reason(
    "monthly-means-not-daily", "{series} is dated as monthly means or closes are; download it with the daily frequency"
)
_BY_WEEKS = Reason(
    "weekly-means-not-daily", "{series} is dated as weekly means or closes are; download it with the daily frequency"
)
_BY_MONTHS_NOT_WEEKS = Reason(
    "monthly-means-not-weekly",
    "{series} is dated as monthly means or closes are; download it with the weekly frequency",
)
_NOT_MONTHLY = Reason(
    "series-not-monthly", "{series} is not dated as monthly means are; download it with the monthly frequency"
)
_ON_CLOSED_DAY = Reason(
    "sparse-rows-on-closed-day",
    "the rows of {series} are weeks or months apart, and {day} had no trading; download it with the daily frequency",
)
_SUNDAY_TO_THURSDAY = Reason(
    "weeks-from-sunday",
    "the week of {day} runs from Sunday to Thursday, so {series} seems to be dated a day early;"
    " export it with its exchange's own dates",
)
_ON_WEEKEND = message("row-on-weekend", "a daily series has no value on a Saturday or Sunday")
_ZERO = message("row-is-zero", "a price of exactly zero is no price")


class Benchmark(NamedTuple):
    """What is known of the series that a row belongs to."""

    name: Text
    frequency: Frequency
    is_outright: bool = False  # so it is never exactly zero
    # The longer periods whose means its publisher serves in the same layout, so that their dates are all that tells.
    means: tuple[Frequency, ...] = ()
    has_only_firsts: bool = False  # no gate stops a month that is dated otherwise, so one such row refuses the file


BenchmarkOf = Callable[[Catalog, Any], Benchmark | None]


@lru_cache(maxsize=1024)
def _of_input(catalog: Catalog, name: str) -> Benchmark | None:
    entry = catalog.data.inputs.get(name)
    if entry is None:
        return None
    return Benchmark(series_name(name), entry.frequency, is_outright=is_outright(catalog.data, name))


def catalog_benchmark(catalog: Catalog, row: Any) -> Benchmark | None:
    """Returns the benchmark of a row that names one of the catalog's inputs. Any other row has none."""
    return _of_input(catalog, row.series) if isinstance(row, Quote | Observation) else None


def _is_closed(day: date) -> bool:
    """Whether no market trades on the day. Other holidays differ from one exchange to the next."""
    return is_weekend(day) or (day.month, day.day) in _CLOSED_EVERYWHERE


def _gaps(days: Sequence[date]) -> list[timedelta]:
    return [later - earlier for earlier, later in pairwise(days)]


def _is_dated_by_months(days: Sequence[date], *, fewest: int) -> bool:
    """Whether the days are all on the 1st, all on the 15th or all on the month's last day."""
    are_month_ends = all((day + DAY).day == 1 for day in days)
    return len(days) >= fewest and (are_month_ends or {day.day for day in days} in ({1}, {_MID_MONTH}))


def _has_stretch_of_months(days: Sequence[date]) -> bool:
    """Whether three rows in a row are the firsts of three months in a row, as where daily rows follow monthly ones."""
    return any(
        first.day == 1 and (second, third) == (add_months(first, 1), add_months(first, 2))
        for first, second, third in zip(days, days[1:], days[2:], strict=False)
    )


def _whole_periods(days: Sequence[date]) -> Sequence[date]:
    """Drops the last of several days. An export of weeks or months often ends with the day on which it was made."""
    return days[:-1] if len(days) > _FEWEST_FOR_PATTERN else days


def _is_dated_by_weeks(days: Sequence[date], *, fewest: int) -> bool:
    """Whether the days are all on one weekday, and a week or two apart."""
    is_one_weekday = len({day.weekday() for day in days}) == 1
    return len(days) >= fewest and is_one_weekday and min(_gaps(days)) <= 2 * _WEEK


def _week_from_sunday(days: Collection[date]) -> date | None:
    """Finds a Sunday whose week has a Thursday, and no Friday on either side though those were trading days."""
    for sunday in sorted(day for day in days if day.weekday() == _SUNDAY):
        fridays = (sunday - 2 * DAY, sunday + 5 * DAY)
        lacks_fridays = not any(friday in days or _is_closed(friday) for friday in fridays)
        if lacks_fridays and sunday + 4 * DAY in days and sunday - DAY not in days:
            return sunday
    return None


def _why_means(benchmark: Benchmark, days: Sequence[date]) -> Text:
    """Tells a publisher's means of months or weeks. Its daily history is whole, so any such pattern shows them."""
    fewest = _FEWEST_FOR_PATTERN
    if "monthly" in benchmark.means:
        fewest = 1 if _is_closed(days[0]) else 2
    if _has_stretch_of_months(days) or _is_dated_by_months(days, fewest=fewest):
        return _BY_MONTHS(series=benchmark.name)
    if "weekly" in benchmark.means and _is_dated_by_weeks(_whole_periods(days), fewest=_FEWEST_FOR_PATTERN):
        return _BY_WEEKS(series=benchmark.name)
    return ""


def _why_bars(benchmark: Benchmark, days: Sequence[date]) -> Text:
    """Tells a vendor's rows of months or weeks, which are dated by the period's start and hold its last close."""
    periods = _whole_periods(days)
    if _has_stretch_of_months(days) or (len(periods) > 1 and all(day.day == 1 for day in periods)):
        return _BY_MONTHS(series=benchmark.name)
    if _is_dated_by_weeks(periods, fewest=2) and days[0].weekday() != _FRIDAY:
        return _BY_WEEKS(series=benchmark.name)
    return ""


def _why_not_trading_days(benchmark: Benchmark, days: Sequence[date]) -> Text:
    is_sparse = len(days) > 1 and min(_gaps(_whole_periods(days))) >= _SHORT_WEEK
    if is_sparse and (closed := next(filter(_is_closed, days), None)):
        return _ON_CLOSED_DAY(series=benchmark.name, day=closed)
    if sunday := _week_from_sunday(set(days)):
        return _SUNDAY_TO_THURSDAY(series=benchmark.name, day=sunday)
    return ""


def _why_other_frequency(benchmark: Benchmark, days: Sequence[date], *, is_publishers: bool, is_export: bool) -> Text:
    """Says why these days, in order, cannot be the benchmark's own. Returns "" if they can."""
    if benchmark.frequency == "daily":
        if is_publishers:
            return _why_means(benchmark, days) or _why_not_trading_days(benchmark, days)
        if is_export:
            return _why_bars(benchmark, days) or _why_not_trading_days(benchmark, days)
        return _why_not_trading_days(benchmark, days)
    if not is_publishers:
        return ""  # a desk enters a weekly or monthly figure on whichever day it learns it
    if benchmark.frequency == "weekly" and _is_dated_by_months(days, fewest=_FEWEST_FOR_PATTERN):
        return _BY_MONTHS_NOT_WEEKS(series=benchmark.name)
    if benchmark.frequency == "monthly":
        not_firsts = sum(day.day != 1 for day in days)
        most_allowed = 0 if benchmark.has_only_firsts else len(days) // 2
        are_quarters_or_years = len(days) >= _FEWEST_FOR_PATTERN and min(_gaps(days)) > _TWO_MONTHS
        if not_firsts > most_allowed or are_quarters_or_years:
            return _NOT_MONTHLY(series=benchmark.name)
    return ""


def _why_no_value(benchmark: Benchmark, row: Any) -> Text:
    if benchmark.frequency == "daily" and is_weekend(row.day):
        return _ON_WEEKEND
    if benchmark.is_outright and not row.value:
        return _ZERO
    return ""


def _note_gaps(upload: Upload, benchmark: Benchmark, days: Sequence[date]) -> None:
    """Notes where a day-by-day history stops for longer than a value can be carried."""
    day_by_day = sum(gap <= _LONG_WEEKEND for gap in _gaps(days))
    if benchmark.frequency != "daily" or 2 * day_by_day < max(len(days), 1):
        return
    limit = upload.catalog.number("age-limit.daily", days[-1])
    gaps = [
        span_text(last + DAY, following - DAY) for last, following in pairwise(days) if (following - last).days > limit
    ]
    if gaps:
        note = message(
            "history-has-gaps",
            "{series} has no value for {days}",
            series=benchmark.name,
            days=listed(gaps, _MOST_GAPS_NAMED),
        )
        upload.account.note(note)


def tested_as_series(
    upload: Upload, rows: Sequence[Any], benchmark_of: BenchmarkOf, *, is_publishers: bool
) -> list[Any]:
    """Returns the rows that can be values of their series. Raises FileError if a series has another frequency."""
    all_days: dict[tuple[Benchmark, str], set[date]] = defaultdict(set)
    days_with_values: dict[tuple[Benchmark, str], set[date]] = defaultdict(set)
    kept = []
    left_out = []
    for row in rows:
        benchmark = None if isinstance(row, BadRow) else benchmark_of(upload.catalog, row)
        if benchmark is None:
            kept.append(row)
            continue
        all_days[benchmark, row.topic].add(row.day)
        if why := _why_no_value(benchmark, row):
            left_out.append((RowPlace(row.sheet, row.row), why))
        else:
            kept.append(row)
            days_with_values[benchmark, row.topic].add(row.day)
    is_export = bool(upload.account.profile or upload.series)
    problems = []
    for (benchmark, _), days in all_days.items():
        if cause := _why_other_frequency(benchmark, sorted(days), is_publishers=is_publishers, is_export=is_export):
            problems.append(Problem(0, cause))
    if problems:
        raise FileError(dict.fromkeys(problems))
    for benchmark, topic in all_days:
        _note_gaps(upload, benchmark, sorted(days_with_values[benchmark, topic]))
    if left_out:
        _account_for(upload, left_out, kept)
    return kept


def _account_for(upload: Upload, left_out: Sequence[tuple[RowPlace, Text]], kept: Sequence[Any]) -> None:
    """Puts the values that are left out in the receipt. A row of a wide table may keep its other values."""
    in_use = {RowPlace(row.sheet, row.row) for row in kept}
    upload.account.leave_out({place: why for place, why in left_out if place not in in_use})
    for why, count in Counter(why for place, why in left_out if place in in_use).items():
        note = message("values-left-out", "values left out, as {why}: {values}", why=why, values=grouped(count))
        upload.account.note(note)
    if not kept:
        raise FileError(Problem(0, why) for why in dict.fromkeys(why for _, why in left_out))
