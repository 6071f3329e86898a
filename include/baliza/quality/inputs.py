"""The suite that stands between a parsed file and the store."""

from datetime import date
from functools import cache

from baliza.calendars.days import DAY
from baliza.quality.batch import Batch, Columns, GateRules
from baliza.quality.gate import Check, Suite, within
from baliza.quality.norms import Norms
from baliza.quality.revisions import edition_checks
from baliza.quality.values import jump_checks, range_checks
from baliza.records.acts import Judgement
from baliza.records.benchmarks import Bulletin, Observation, Quote
from baliza.records.submissions import Submission

_GIVEN_ONCE = Check(
    name="each row is given once",
    expectation="ExpectColumnValuesToBeUnique",
    arguments={"column": "key"},
    says="another row has the same identity and differs",
)


def _date_checks(batch: Batch) -> list[Check]:
    """What was observed cannot be dated ahead, as a tariff or a posted price can."""
    if not isinstance(batch.rows[0], Bulletin | Observation | Quote | Submission | Judgement):
        return []
    # A day's grace for clocks ahead of Brasília's. A quote is a day's close, and needs none.
    last_day = batch.today if isinstance(batch.rows[0], Quote) else batch.today + DAY
    return [within("no date is in the future", "day_number", high=last_day.toordinal(), says="{day} is in the future")]


def input_suite(batch: Batch, rules: GateRules) -> Suite:
    """The checks that every file meets, and those of its kind."""
    import pandas as pd

    rows = batch.rows
    catalog_norms = Norms(batch.catalog, batch.today)
    norms = [rules.norm(catalog_norms, row) for row in rows]
    as_text = cache(date.isoformat)
    columns: Columns = {
        "key": [row.key for row in rows],
        "day": [as_text(row.day) for row in rows],
        "day_number": [row.day.toordinal() for row in rows],
    }
    checks = [
        _GIVEN_ONCE,
        *range_checks(norms, columns),
        *jump_checks(batch, norms, columns),
        *_date_checks(batch),
        *rules.checks(batch, columns),
        *edition_checks(batch, rules, columns),
    ]
    return Suite(
        name=batch.kind,
        frame=pd.DataFrame(columns),
        checks=checks,
        label=lambda at: rules.row_label(rows[at]),
        first_day=min(row.day for row in rows),
        last_day=max(row.day for row in rows),
    )
