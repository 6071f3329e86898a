from decimal import Decimal

import pytest

from baliza.errors import BalizaError
from tests.queries.published import in_python, publish

GAS = "gas.network.tag"
HOLY_WEEK = ("2024-03-25", "2024-03-26", "2024-03-27", "2024-03-28")  # Good Friday is closed


def means(desk, series, first, last, *options, columns=("value", "days", "missing", "flags")):
    rows = desk.rows("average", series, "--from", first, "--to", last, *options)
    return [tuple(row[name] for name in columns) for row in rows]


def test_a_tie_rounds_away_from_zero_and_a_holiday_is_not_missing(desk):
    publish(desk, GAS, dict(zip(HOLY_WEEK, ("2.0001", "2.0001", "2.0000", "2.0000"), strict=True)), unit="BRL/m3")
    publish(desk, GAS, dict(zip(HOLY_WEEK, ("-0.001", "-0.001", "0.000", "0.000"), strict=True)), unit="USD/MMBtu")
    assert desk("average", GAS, "--from", "2024-03-25", "--to", "2024-03-31").splitlines() == [
        "from,to,series,period,field,unit,value,days,missing,flags",
        f"2024-03-25,2024-03-31,{GAS},,value,BRL/m3,2.0001,4,0,",
        f"2024-03-25,2024-03-31,{GAS},,value,USD/MMBtu,-0.001,4,0,",
    ]


def test_it_bears_every_flag_and_follows_withdrawals_as_of_any_time(desk):
    publish(desk, GAS, dict.fromkeys(HOLY_WEEK[:3], "2.0000"), flags="simulated")
    whole = publish(desk, GAS, {"2024-03-28": "3.0000"}, flags="carried;simulated")
    publish(desk, GAS, {"2024-03-26": None}, status="withdrawn")
    week = (GAS, "2024-03-25", "2024-03-29")
    assert means(desk, *week) == [("2.3333", "3", "1", "carried;partial;simulated")]
    assert means(desk, *week, "--as-of", whole.isoformat()) == [("2.2500", "4", "0", "carried;simulated")]
    assert means(desk, *week, "--days", columns=("date", "value", "status"))[:2] == [
        ("2024-03-25", "2.0000", "new"),
        ("2024-03-26", "", "missing"),
    ]
    frame = in_python(desk, "average", *week, as_of=whole)
    assert frame[["value", "days", "missing"]].to_numpy().tolist() == [[Decimal("2.2500"), 4, 0]]


@pytest.mark.parametrize(
    ("by", "expected"),
    [
        ("week", [("2024-03-27", "2024-03-31", "1", "1"), ("2024-04-01", "2024-04-07", "1", "4")]),
        ("month", [("2024-03-27", "2024-03-31", "1", "1"), ("2024-04-01", "2024-04-30", "1", "21")]),
        ("quarter", [("2024-03-27", "2024-03-31", "1", "1"), ("2024-04-01", "2024-05-03", "1", "23")]),
    ],
)
def test_weeks_months_and_quarters_are_cut_to_the_range(desk, by, expected):
    publish(desk, GAS, {"2024-03-26": "9.0000", "2024-03-28": "2.0000", "2024-04-01": "3.0000"})
    columns = ("from", "to", "days", "missing")
    assert means(desk, GAS, "2024-03-27", "2024-05-03", "--by", by, columns=columns) == expected


def test_days_still_to_come_are_missing(desk):
    publish(desk, GAS, {"2099-03-02": "2.0000"})
    assert means(desk, GAS, "2099-03-02", "2099-03-06") == [("2.0000", "1", "4", "partial")]


def test_each_series_has_its_own_schedule_and_decimals(desk):
    plan = desk.workspace.plan
    weekly = next(each.name for each in plan.calculators if each.schedule.name == "weekly" and not each.family)
    power = next(each for each in plan.calculators if each.schedule.rule.every == "calendar-day").members()[0]
    publish(desk, weekly, {"2024-03-22": "10.00", "2024-03-28": "11.00"})
    publish(desk, power, dict.fromkeys(HOLY_WEEK, "61.07"))
    publish(desk, "crude.mars", {"2024-03-25": "70.123456"})
    assert means(desk, weekly, "2024-03-11", "2024-03-31") == [("10.50", "2", "1", "partial")]
    assert means(desk, power, "2024-03-25", "2024-03-31") == [("61.07", "4", "3", "partial")]
    assert means(desk, "crude.mars", "2024-03-25", "2024-03-25") == [("70.12", "1", "0", "")]


def test_a_period_is_due_only_until_it_rolls(desk):
    plan = desk.workspace.plan
    series = next(each.name for each in plan.calculators if each.roll is plan.catalog.rolls["new-york-ethanol"])
    publish(desk, series, {"2024-03-25": "150.0000"}, period="2024-03")  # the months roll on the 26th
    publish(desk, series, dict.fromkeys(HOLY_WEEK[1:], "160.0000"), period="2024-04")
    publish(desk, series, dict.fromkeys(HOLY_WEEK[1:], "170.0000"), period="2024-07")
    found = means(desk, series, "2024-03-25", "2024-03-31", columns=("period", "days", "missing"))
    assert found == [("2024-03", "1", "0"), ("2024-04", "3", "1"), ("2024-07", "3", "0")]


def test_the_next_reset_is_due_only_until_it_comes(desk):
    series = next(each.name for each in desk.workspace.plan.calculators if ("window-fixed", "pct") in each.shapes)
    publish(desk, f"{series}.tag", {"2024-04-30": "2.0000"}, period="2024-05")
    assert means(desk, f"{series}.tag", "2024-04-30", "2024-05-03") == [("2.0000", "1", "0", "")]


def test_a_wrong_range_or_step_is_refused(desk):
    assert "before it starts" in desk.refuses("average", GAS, "--from", "2024-03-02", "--to", "2024-03-01")
    with pytest.raises(BalizaError, match="not by 'year'"):
        in_python(desk, "average", GAS, "2024-03-01", "2024-03-02", by="year")
