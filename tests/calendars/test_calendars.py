import re
from datetime import date

import pytest

from baliza.overrides import checked_catalog
from tests.support.needs import sample


def days(desk, schedule, first, last):
    return desk("calendar", schedule, "--from", first, "--to", last).split()


def test_publishing_days_are_the_days_with_a_ptax_close(desk):
    text = (
        sample("bcb_ptax/dolar_periodo_2000_2023.csv").read_text()
        + sample("bcb_ptax/dolar_periodo_2024.json").read_text()
    )
    closes = sorted(day for day in set(re.findall(r"\d{4}-\d\d-\d\d", text)) if day >= "2002")
    assert days(desk, "daily", "2002-01-01", "2024-12-31") == closes


@pytest.mark.parametrize(
    ("schedule", "first", "last", "expected"),
    [
        ("daily", "2023-02-17", "2023-02-22", "2023-02-17 2023-02-22"),
        ("weekly", "2024-03-18", "2024-03-31", "2024-03-22 2024-03-28"),
        ("fortnightly", "2023-12-20", "2024-02-02", "2023-12-22 2024-01-05 2024-01-19 2024-02-02"),
        ("freight", "2024-10-01", "2024-10-31", "2024-10-25"),
        ("freight", "2025-04-01", "2025-06-30", "2025-04-25 2025-05-23 2025-06-20"),
        ("freight", "2026-11-01", "2026-12-31", "2026-11-19 2026-12-24"),
        ("gas-report", "2024-02-05", "2024-02-19", "2024-02-05 2024-02-14 2024-02-19"),
        ("retail", "2024-02-01", "2024-03-31", "2024-02-14 2024-03-11"),
        ("month-end", "2024-03-01", "2024-04-30", "2024-03-28 2024-04-30"),
        ("us-daily", "2024-07-03", "2024-07-08", "2024-07-03 2024-07-05 2024-07-08"),
        ("us-weekly", "2020-06-29", "2020-07-10", "2020-07-02 2020-07-10"),
    ],
)
def test_schedules(desk, schedule, first, last, expected):
    assert days(desk, schedule, first, last) == expected.split()


def test_a_desk_closure_moves_the_week_end(desk):
    desk.override("closures: {brazil: [2024-03-22]}")
    assert days(desk, "freight", "2024-03-01", "2024-03-31") == ["2024-03-21"]


@pytest.mark.parametrize(
    ("roll", "eve", "old", "day", "new"),
    [
        ("sme-basis", "2018-03-25", "2018-04", "2018-03-26", "2018-05"),
        ("sme-basis", "2024-03-24", "2024-04", "2024-03-25", "2024-05"),
        ("nymex", "2024-03-28", "2024-04", "2024-04-01", "2024-05"),
        ("new-york-ethanol", "2024-03-25", "2024-03", "2024-03-26", "2024-04"),
        ("cfpp", "2024-04-27", "2024-04", "2024-04-28", "2024-05"),
        ("crush", "2024-03-05", "2024-03", "2024-03-06", "2024-05"),
        ("soybean-oil", "2024-07-11", "2024-07", "2024-07-12", "2024-08"),
        ("crop-year", "2024-03-31", "2023", "2024-04-01", "2024"),
    ],
)
def test_rolls(roll, eve, old, day, new):
    periods = checked_catalog().rolls[roll].periods
    assert (periods(date.fromisoformat(eve))[0], periods(date.fromisoformat(day))[0]) == (old, new)
