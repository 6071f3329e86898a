"""A gas buyer's made-up market, whose means are easy to work out by hand, and a spreadsheet to check workbooks."""

import io
import subprocess
from datetime import date
from fractions import Fraction

import openpyxl

from baliza.calendars.days import days_between, months_between
from baliza.overrides import checked_catalog
from tests.support.desk import contract, ptax, quotes
from tests.support.needs import program

M3 = Fraction("26.8")
BRENT, HENRY_HUB, FX = "crude.dated-brent", "gas.henry-hub", "fx.usd-brl"
FIRST, LAST = date(2023, 6, 1), date(2024, 6, 30)


def brent_in(day):
    """70 in 2023, and then 80 in January, 82 in February, and so on."""
    return 70 if day.year == 2023 else 78 + 2 * day.month


def with_market(desk, first=FIRST, last=LAST, brent=brent_in):
    """The dollar is 5, Henry Hub 3, and IGP-M 1% a month."""
    weekdays = [day for day in days_between(first, last) if day.weekday() < 5]
    desk.put("ptax", ptax({day: 5 for day in weekdays if checked_catalog().calendars["brazil"].is_open(day)}))
    desk.put("quotes", [row for day in weekdays for row in quotes(day, {BRENT: brent(day), HENRY_HUB: 3})])
    months = months_between(first.replace(year=first.year - 1), last)
    desk.put("igpm", [{"data": f"{month:%d/%m/%Y}", "valor": 1} for month in months])
    return desk


def tiered(**terms):
    """Three tranches on a million m3 a day, with take-or-pay and taxes."""
    shared = {"volume": 1_000_000, "take_or_pay_pct": 80, "icms_pct": 12, "pis_cofins_pct": "9.25"} | terms
    return [contract(up_to_pct=end, brent_pct=share, **shared) for end, share in ((60, "11.9"), (90, 11), (115, 10))]


def volume(month, metered, kcal_m3=9400, name="A", **columns):
    return {"contract": name, "month": month, "volume": metered, "kcal_m3": kcal_m3} | columns


def curve(day, series, values):
    return [{"date": day, "series": series, "month": month, "value": value} for month, value in values.items()]


def recalculated(folder, *workbooks):
    """Has LibreOffice work each workbook out. Saving it with openpyxl first drops every saved result."""
    paths = [folder / f"workbook-{number}.xlsx" for number in range(len(workbooks))]
    for path, content in zip(paths, workbooks, strict=True):
        openpyxl.load_workbook(io.BytesIO(content)).save(path)
    profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
    command = [program("soffice"), profile, "--headless", "--convert-to", "xlsx", "--outdir", folder / "out", *paths]
    subprocess.run(command, check=True, capture_output=True, timeout=300)
    return [openpyxl.load_workbook(folder / "out" / path.name, data_only=True) for path in paths]
