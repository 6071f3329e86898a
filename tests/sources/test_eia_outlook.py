from datetime import date
from decimal import Decimal

import pytest

from baliza.ingest.fetching import fetch_source
from baliza.ingest.loading import admit_waiting
from baliza.records.benchmarks import OutlookPoint
from baliza.sources.eia_outlook import release_day
from tests.sources.contract_samples import outlook


@pytest.mark.parametrize("day", [date(2023, 2, 7), date(2023, 9, 12), date(2023, 10, 11), date(2016, 9, 7)])
def test_an_edition_is_due_on_the_day_that_eia_scheduled(day):
    assert release_day(day.replace(day=1)) == day


@pytest.mark.slow
def test_the_real_edition_is_fetched_and_only_its_forecasts_are_stored(desk, samples):
    workspace = desk.workspace
    assert fetch_source(workspace, "eia-outlook", date(2026, 3, 12), date(2026, 3, 20)).error == ""
    admit_waiting(workspace, ["eia-outlook"])
    points = workspace.snapshot(date.min, date.max).table(OutlookPoint)
    values = {point.topic: point.value for point in points}
    assert ({point.day for point in points}, min(point.period for point in points)) == ({date(2026, 3, 10)}, "2026-03")
    assert values["gas.henry-hub@2027-01"] == Decimal("4.54843")
    assert sum(values[f"crude.dated-brent@2027-{month:02}"] for month in range(1, 13)) == 774


def test_an_edition_may_be_a_few_days_late_and_no_more(desk, site):
    site.first("feb24_base.xlsx", outlook())
    on_time, late = (
        fetch_source(desk.workspace, "eia-outlook", date(2024, 3, 1), date(2024, 3, day)) for day in (13, 20)
    )
    assert (on_time.files, on_time.error) == (1, "")
    assert "mar24_base.xlsx" in str(late.error)
