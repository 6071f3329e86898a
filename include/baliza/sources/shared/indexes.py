"""What IGP-M and IPCA must be by either route: monthly rates, of a size that fits their era."""

from collections.abc import Mapping, Sequence
from datetime import date
from decimal import Decimal

from baliza.calendars.days import add_months
from baliza.catalog.model import Catalog, in_force
from baliza.errors import BadValueError
from baliza.exact import HUNDRED, places_of
from baliza.intake.columns import TargetUnit
from baliza.intake.parse.qualifiers import NO_QUALIFIERS, qualifier_text
from baliza.intake.reader import Column, Row, between
from baliza.messages import Reason, message
from baliza.quality.batch import Batch, Columns, GateRules
from baliza.quality.gate import Check, one_of, within
from baliza.quality.norms import Norm, Norms
from baliza.records.benchmarks import IPEADATA, Observation
from baliza.sources.shared.second_routes import route_check, stored_value

FIRST_MONTH = date(1995, 1, 1)  # a contract may have any base month since the real was introduced
_OTHER_INDEX = {"index.igpm": ("index.ipca", "IPCA"), "index.ipca": ("index.igpm", "IGP-M")}
_FEWEST_MONTHS = 3  # that show a pattern
_LARGEST_FRACTION = Decimal("0.06")
PUBLISHED_PLACES = 2


def rate_column(aliases: str) -> Column:
    """The column of rates. It takes `0,46% a.m.` as well as `0,46`."""
    return Column(
        "value", "number", aliases, "value", between(-10, 90), unit=TargetUnit("pct", table_takes=("period",))
    )


def monthly_rate(row: Row) -> Decimal:
    """Returns a row's rate. Refuses one that is stated for another period, as `4,5% a.a.` is."""
    period = row.get("value:stated", NO_QUALIFIERS).period
    if period not in ("", "month"):
        cause = message(
            "rate-not-monthly", "the rate is for each {period}, not each month", period=qualifier_text(period)
        )
        raise BadValueError(cause)
    return row["value"]


def _highest(catalog: Catalog, name: str, month: date) -> Decimal | None:
    """The highest rate of a month's era, or None for a month before any era that the catalog knows."""
    constant = catalog.data.constants.get(name)
    version = in_force(constant.values, month) if constant else None
    return version.value if version else None


def _is_well_beyond(catalog: Catalog, rate: Decimal, name: str, month: date) -> bool:
    highest = _highest(catalog, name, month)
    return highest is not None and abs(rate) > highest * catalog.number("gate.index-margin", month)


def _has_impossible_year(catalog: Catalog, index: str, rates: Mapping[date, Decimal]) -> bool:
    """Whether the rates of any twelve months compound to well beyond the highest year of their era."""
    for first in rates:
        factor = Decimal(1)
        for later in range(12):
            factor *= 1 + rates.get(add_months(first, later), 0) / HUNDRED
        if _is_well_beyond(catalog, (factor - 1) * HUNDRED, f"{index}.highest-year", first):
            return True
    return False


def _is_another_series(catalog: Catalog, index: str, rows: Sequence[Observation], too_large: Sequence[bool]) -> bool:
    """Whether the file as a whole is no run of monthly percentages, though each of its months might pass."""
    with_highest = [(row.value, _highest(catalog, f"{index}.highest-month", row.day)) for row in rows]
    over_highest = sum(highest is not None and abs(value) > highest for value, highest in with_highest)
    are_most_over_highest = over_highest > 1 and 2 * over_highest > len(rows)
    are_fractions = (
        len(rows) >= _FEWEST_MONTHS
        and all(abs(row.value) < _LARGEST_FRACTION for row in rows)
        and any(places_of(row.value) > PUBLISHED_PLACES for row in rows)
    )
    # A mistyped month stops itself alone, so it is kept out of the years.
    likely = {row.day: row.value for row, is_too_large in zip(rows, too_large, strict=True) if not is_too_large}
    return are_most_over_highest or are_fractions or _has_impossible_year(catalog, index, likely)


def _repeats(batch: Batch, other_index: str) -> bool:
    shared = [(row.value, stored_value(batch, other_index, row)) for row in batch.rows]
    alike = [value == others for value, others in shared if others is not None]
    return len(alike) >= _FEWEST_MONTHS and all(alike)


def _checks(batch: Batch, columns: Columns) -> list[Check]:
    rows, catalog = batch.rows, batch.catalog
    series = rows[0].series
    index = series.removesuffix(IPEADATA)
    other_route = index + IPEADATA if series == index else index
    other_index, other_title = _OTHER_INDEX[index]
    too_large = [_is_well_beyond(catalog, row.value, f"{index}.highest-month", row.day) for row in rows]
    columns["day_of_month"] = [row.day.day for row in rows]
    columns["rate"] = [row.value for row in rows]
    columns["is_too_large"] = list(map(int, too_large))
    columns["is_another_series"] = [int(_is_another_series(catalog, index, rows, too_large))] * len(rows)
    columns["is_other_index"] = [int(_repeats(batch, other_index))] * len(rows)
    columns["other_index"] = [other_title] * len(rows)
    return [
        one_of(
            message("index-dated-first", "months are dated the 1st"),
            "day_of_month",
            [1],
            found=message("index-dated-otherwise", "a month that is not dated the 1st"),
            says=Reason("day-not-first-of-month", "{day} is not the first of a month"),
        ),
        within(
            message("index-fits-era", "each rate fits its era"),
            "is_too_large",
            high=0,
            found=message("index-beyond-era", "a rate well beyond any month of its era"),
            says=Reason("index-rate-of-month", "{rate}% on {day}"),
        ),
        Check(
            name=message("index-is-monthly", "the rates are monthly percentages"),
            expectation="ExpectColumnMaxToBeBetween",
            arguments={"column": "is_another_series", "max_value": 0},
            found=message("index-is-another-series", "another series"),
            says=message(
                "index-not-monthly-rates",
                "the rates are too large or too small to be each month's change in percent;"
                " they may be of twelve months, or of the year so far",
            ),
        ),
        within(
            message("index-is-own", "it is not the other index"),
            "is_other_index",
            high=0,
            found=message("index-is-other", "the other index's figures"),
            says=Reason("index-repeats-other", "the file repeats the stored {other_index}"),
        ),
        route_check(batch, columns, lambda row: stored_value(batch, other_route, row)),
    ]


def _norm(norms: Norms, row: Observation) -> Norm:
    if row.series in norms.catalog.data.inputs:
        return norms.of_input(row.series, row.value)
    return Norm(row.value, norms.catalog.bounds(row.series, "pct"))


INDEX_GATE = GateRules(norm=_norm, checks=_checks)
