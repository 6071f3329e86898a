"""A benchmark's history is tested as a series, from a publisher or in quotes. Every figure is made up."""

import struct
from datetime import date, timedelta
from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from baliza.intake.parse.numbers import without_float_noise
from baliza.records.benchmarks import Quote
from tests.intake.parsing import facts, read, refusal
from tests.pricing.stored import store
from tests.support.desk import contract, ptax
from tests.support.workbooks import as_xlsx, rewritten

BRENT = "crude.dated-brent"
HEADERS = {"quotes": f"date,{BRENT}", "fred": "observation_date,DCOILBRENTEU"}
EXPORT = "profiles: {mine: {kind: quotes, headers: [date], zone: '%s'}}"
either_way = pytest.mark.parametrize("kind", HEADERS)


def history(kind, days, values=None):
    rows = [f"{day},{(values or {}).get(day, 80)}\n" for day in days]
    return HEADERS[kind] + "\n" + "".join(rows)


def every(first, step, count):
    return [str(date.fromisoformat(first) + timedelta(days=step * n)) for n in range(count)]


def days_read(kind, content, **options):
    return [str(fact.day) for fact in facts(kind, content, **options)]


@either_way
@pytest.mark.parametrize("mark", ["0", "0.00", "null", "NaN", "#N/A", "#N/A N/A", "=NA()"])
def test_a_day_with_no_trading_has_no_value_and_the_receipt_says_so(kind, mark):
    days = every("2020-05-06", 1, 3)
    found, account = read(kind, history(kind, days, {days[1]: mark}))
    assert [str(fact.day) for fact in found] == [days[0], days[2]]
    assert (account.count(), account.count("used")) == (4, 2)


def test_a_differential_and_a_fee_may_be_zero_and_a_crude_negative():
    values = {"naphtha.usgc-40na.differential": 0, "lng.regas-cost": 0, "crude.wti-cushing": Decimal("-37.63")}
    rows = "".join(f"2020-04-20,{series},{value}\n" for series, value in values.items())
    assert {fact.series: fact.value for fact in facts("quotes", "date,series,value\n" + rows)} == values


def test_the_formula_na_is_no_value_whatever_result_was_saved():
    rows = [["date", "naphtha.usgc-40na.differential"], ["2024-03-04", 21], ["2024-03-05", 777]]
    workbook = rewritten(as_xlsx({"Data": rows}), (b"<v>777</v>", b"<f>NA()</f><v>0</v>"))
    assert days_read("quotes", workbook) == ["2024-03-04"]


def test_a_missing_value_or_a_damaged_one_is_still_refused():
    assert "value is empty" in refusal("quotes", f"date,series,value\n2024-03-04,{BRENT},\n")
    assert "is not a number" in refusal("quotes", history("quotes", ["2024-03-04"], {"2024-03-04": "#####"}))


@either_way
def test_weekend_rows_of_a_daily_series_are_left_out(kind):
    found, account = read(kind, history(kind, every("2024-03-01", 1, 5)))
    assert [fact.day.day for fact in found] == [1, 4, 5]
    (weekend,) = [group for group in account.rows if "Saturday" in str(group.why)]
    assert (weekend.where, account.count()) == ("3-4", 6)


def test_a_weekly_or_monthly_quote_may_be_dated_on_any_day():
    content = "date,petcoke.del-brazil,crude.maya.k-factor\n" + "".join(f"2024-0{n}-01,95,-3\n" for n in (5, 6, 7))
    assert len(facts("quotes", content)) == 6


@either_way
@pytest.mark.parametrize(
    ("days", "cause"),
    [
        (["2024-05-01", "2024-06-01", "2024-07-01"], "daily frequency"),
        (["2024-01-31", "2024-02-29", "2024-03-31"], "daily frequency"),
        (every("2024-03-03", 7, 4), "daily frequency"),
        ([*every("2024-03-03", 7, 4), "2024-03-26"], "daily frequency"),
        (["2022-01-01", "2023-01-01", "2024-01-01"], "daily frequency"),
        ([*every("2024-06-16", 1, 5), *every("2024-06-23", 1, 5)], "Sunday to Thursday"),
        (["02/01/2024", "03/01/2024", "04/01/2024"], "all the 1st when read month first"),
        (["2024-06-17 23:00:00+00:00", "2024-06-18 23:00:00+00:00"], "another date"),
        (["2024-06-17 23:00", "2024-06-18 23:00"], "another date"),
    ],
)
def test_another_frequency_or_a_shifted_day_is_refused(kind, days, cause):
    assert cause in refusal(kind, history(kind, days))


@either_way
@pytest.mark.parametrize("later_days", [[], ["2024-04-17"], every("2024-04-15", 1, 5)])
def test_an_export_with_months_on_trading_days_is_refused(kind, later_days):
    content = history(kind, ["2024-02-01", "2024-03-01", "2024-04-01", *later_days])
    assert "monthly" in refusal(kind, content, overrides=EXPORT % "")


@pytest.mark.parametrize(
    "days",
    [
        every("2024-03-01", 7, 4),
        every("2024-03-04", 7, 4),
        ["2024-01-31", "2024-02-29", "2024-04-30"],
        ["2024-02-01", "2024-03-01", "2024-04-01"],
    ],
    ids=["Fridays", "Mondays", "month ends", "firsts"],
)
def test_a_desk_may_quote_a_few_trading_days_and_fred_may_not(days):
    assert days_read("quotes", history("quotes", days)) == days
    assert "daily frequency" in refusal("fred", history("fred", days))


def test_a_sunday_row_between_two_closed_fridays_is_only_left_out():
    days = ["2020-12-24", *every("2020-12-27", 1, 5), "2021-01-04"]
    assert len(facts("quotes", history("quotes", days))) == 6


def test_days_of_january_are_read_if_stated_or_if_those_months_are_still_to_come():
    content = history("quotes", ["04/01/2027", "05/01/2027", "06/01/2027"])
    assert days_read("quotes", content, dates="day-first") == every("2027-01-04", 1, 3)
    assert days_read("quotes", content, received_on=date(2027, 1, 6)) == every("2027-01-04", 1, 3)


@pytest.mark.parametrize(
    ("stamp", "zone"),
    [
        ("2024-06-18 00:00:00-04:00", ""),
        ("2024-06-18T04:00:00Z", ""),
        ("2024-06-18 16:30", ""),
        ("2024-06-17 23:00:00+00:00", "Europe/London"),
    ],
)
def test_a_time_of_day_that_leaves_no_doubt_or_that_a_profile_settles(stamp, zone):
    assert days_read("quotes", history("quotes", [stamp]), overrides=EXPORT % zone) == ["2024-06-18"]


def test_a_gap_that_outlasts_the_age_limit_is_noted():
    _, account = read("quotes", history("quotes", [*every("2024-03-04", 1, 4), *every("2024-04-01", 1, 4)]))
    assert f"{BRENT} has no value for 2024-03-08 to 2024-03-31" in map(str, account.notes)


@given(st.integers(1, 999_999), st.integers(2, 4))
def test_a_floats_noise_is_dropped(digits, places):
    price = Decimal(digits).scaleb(-places)
    (single,) = struct.unpack("f", struct.pack("f", float(price)))
    for written in (repr(single), f"{single:.15g}", repr(float(price) / 3 * 3)):
        assert without_float_noise(Decimal(written)) == price


@pytest.mark.parametrize("price", ["82.123456", "2.6271234", "1234.5678", "95.3612345678901"])
def test_real_digits_are_kept(price):
    assert str(without_float_noise(Decimal(price))) == price


def test_noise_goes_before_a_unit_is_converted():
    (quote,) = facts("quotes", "date,gasoil.usgc (USD/gal)\n2024-03-04,2.6270999908447266\n")
    assert str(quote.value) == "262.71"


def test_a_billing_mean_skips_weekend_quotes_that_an_earlier_release_stored(desk):
    days = [date(2024, 1, 1) + timedelta(days=n) for n in range(91)]
    stored = [Quote(day=day, series=BRENT, value=Decimal(80 if day.weekday() < 5 else 160)) for day in days]
    store(desk, "quotes", stored)
    desk.put("ptax", ptax(dict.fromkeys(days, "5.0")))
    desk.put("contracts", [contract(brent_pct="13.4")])
    # 13.4% of 80, times 5, over 26.8.
    assert desk.worked("gas.billed.tag", "2024-05-02")["value BRL/m3"] == "2.0000"
