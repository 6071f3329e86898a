"""Builds the suite that a parsed file must pass before it is stored."""

from baliza.calendars.days import DAY
from baliza.messages import Reason, message
from baliza.quality.batch import Batch, Columns, GateRules
from baliza.quality.gate import Check, Suite, within
from baliza.quality.norms import Norms
from baliza.quality.revisions import publisher_checks
from baliza.quality.values import jump_checks, range_checks
from baliza.records.acts import Judgement
from baliza.records.benchmarks import Bulletin, Observation, Quote
from baliza.records.submissions import Submission

_GIVEN_ONCE = Check(
    name=message("check-rows-given-once", "each row is given once"),
    expectation="ExpectColumnValuesToBeUnique",
    arguments={"column": "key"},
    says=message("row-contradicts-another", "another row has the same identity and differs"),
    found=message("found-contradicting-rows", "rows contradict each other"),
)
_IN_THE_FUTURE = Reason("row-dated-in-future", "{day} is in the future")


def _date_checks(batch: Batch) -> list[Check]:
    """Refuses observations that are dated in the future. A tariff or a posted price may be dated ahead."""
    if not isinstance(batch.rows[0], Bulletin | Observation | Quote | Submission | Judgement):
        return []
    # A day's grace is given for clocks ahead of Brasília's, but not to a quote, which is a day's close.
    last_day = batch.today if isinstance(batch.rows[0], Quote) else batch.today + DAY
    check = within(
        message("check-no-future-date", "no date is in the future"),
        "day_number",
        high=last_day.toordinal(),
        says=_IN_THE_FUTURE,
        found=message("found-future-date", "a date is in the future"),
    )
    return [check]


def input_suite(batch: Batch, rules: GateRules) -> Suite:
    """Returns the checks that every file must pass, and those of the batch's kind."""
    import pandas as pd

    rows = batch.rows
    catalog_norms = Norms(batch.catalog, batch.today)
    norms = [rules.norm(catalog_norms, row) for row in rows]
    columns: Columns = {
        "key": [row.key for row in rows],
        "day": [row.day.isoformat() for row in rows],
        "day_number": [row.day.toordinal() for row in rows],
    }
    checks = [
        _GIVEN_ONCE,
        *range_checks(norms, columns),
        *jump_checks(batch, norms, columns),
        *_date_checks(batch),
        *rules.checks(batch, columns),
        *publisher_checks(batch, rules, columns),
    ]
    return Suite(
        name=batch.kind,
        frame=pd.DataFrame(columns),
        checks=checks,
        label=lambda at: rules.row_label(rows[at]),
        first_day=min(row.day for row in rows),
        last_day=max(row.day for row in rows),
    )
