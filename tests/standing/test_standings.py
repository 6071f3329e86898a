"""Where prices stand when inputs fail. tests/desk/test_one_account.py checks that each surface shows it."""

import json
from datetime import date, datetime

import pytest

from baliza.calendars.days import BRASILIA, days_between
from baliza.ingest.fetching import fetch_lacking, fetch_owed, fetch_source
from baliza.ingest.loading import admit_waiting
from baliza.operations import watch
from baliza.operations.run_summary import joined, summary_of
from baliza.runs.compute import run_range
from baliza.settings import Settings
from baliza.standing.query import standings, why_of
from baliza.workspace import Workspace
from tests.support.desk import deal, pld, ptax, quotes

pytestmark = pytest.mark.slow
PLD, LNG = "power.pld.south", "lng.des-brazil"


def march(day):
    return date(2024, 3, day)


def state(desk, series, day):
    workspace = desk.workspace
    return why_of(workspace.database, workspace.plan, series, day).state


def titles(desk):
    return [row["title"] for row in reversed(desk.rows("alerts")) if row["kind"] != "warning"]


def statuses(desk):
    ran = desk.attempt("status", "--format", "json")
    return ran.code, {row["name"]: (row["state"], int(row["late"])) for row in json.loads(ran.out)}


@pytest.fixture
def at(monkeypatch):
    def set_clock(day, hour=22, minute=0):
        moment = datetime(day.year, day.month, day.day, hour, minute, tzinfo=BRASILIA)
        monkeypatch.setattr("baliza.clock.now", lambda: moment)

    return set_clock


def ccee_serves(site, **years):
    resources = [{"name": f"pld_horario_{name[1:]}", "url": f"files/{name}", "id": name} for name in years]
    site.routes = {"package_show": json.dumps({"result": {"resources": resources}}).encode()}
    site.routes |= {f"files/{name}": content.encode() for name, content in years.items()}


def test_days_whose_download_failed_say_so_and_are_fetched_once_the_source_is_back(desk, site, at):
    days = [date(2023, 12, 30), date(2023, 12, 31)]
    at(march(25))
    site.first("", (500, {}, b""))
    fetch_lacking(desk.workspace, ["pld"], *days)
    summary = summary_of(desk.workspace, run_range(desk.workspace, "gas-power", *days), *days)
    assert [each.state for each in summary.failures] == ["download-failed"]
    assert "lacks pld: the download failed" in str(summary.text())

    ccee_serves(site, y2023=pld(map(str, days)), y2024=pld(["2024-03-24", "2024-03-25"]))
    fetch_source(desk.workspace, "pld", march(15), march(25))
    assert state(desk, PLD, days[0]) == "download-failed", "this year's file does not have those days"
    assert [each.files for each in fetch_owed(desk.workspace, "pld")] == [1]
    assert fetch_owed(desk.workspace, "pld") == []
    admit_waiting(desk.workspace, ["pld"])
    desk("restate")
    assert [state(desk, PLD, day) for day in days] == ["published"] * 2
    assert titles(desk) == ["pld: the download failed", "Recovered: pld: the download failed"]


@pytest.mark.parametrize("is_backfill", [False, True], ids=["after a hang", "in a backfill"])
def test_a_download_that_is_not_tried_again_at_once_has_failed_too(desk, site, at, is_backfill):
    desk.environ |= {"BALIZA_HTTP_TIMEOUT": "0.05", "BALIZA_HTTP_RETRIES": "0"}
    workspace = Workspace(Settings(desk.environ), digest="gas_power" if is_backfill else "")
    desk.put("pld", pld(["2022-03-01"]))
    site.first("", (500, {}, b"") if is_backfill else lambda handler: handler.rfile.read() and None)
    earlier, later = date(2023, 3, 1), march(1)
    at(march(25))
    fetch_lacking(workspace, ["pld"], earlier, earlier)
    at(march(25), minute=9)
    assert fetch_lacking(workspace, ["pld"], later, later)[0].error
    assert len(site.requests) == 1
    run_range(workspace, "gas-power", later, later)
    assert state(desk, PLD, later) == "download-failed"
    assert not any("withheld" in title for title in titles(desk))
    at(march(25), minute=11)
    fetch_lacking(workspace, ["pld"], later, later)
    assert len(site.requests) == 2, "a download that was not tried does not lengthen the rest"


def test_a_failure_today_says_nothing_of_days_that_were_fetched_before(desk, site, at):
    at(march(25))
    ccee_serves(site, y2024=pld(["2024-03-24", "2024-03-25"]))
    fetch_source(desk.workspace, "pld", march(25), march(25))
    admit_waiting(desk.workspace, ["pld"])
    at(march(26))
    site.routes = {"": (500, {}, b"")}
    fetch_source(desk.workspace, "pld", march(26), march(26))
    desk.run("gas-power", march(23), march(26))
    found = [state(desk, PLD, march(day)) for day in (23, 25, 26)]
    assert found == ["not-supplied", "published", "download-failed"]


@pytest.mark.parametrize("bad_value", ["9500", "abc"], ids=["blocked", "unreadable"])
def test_a_quotes_file_in_quarantine_holds_up_only_its_own_series_and_days(desk, at, bad_value):
    desk.override("reports: {references: {enabled: false}}")
    at(march(4), hour=9)
    desk.put("quotes", quotes(march(1), {"crude.dated-brent": 80}) + quotes("2024-02-26", {"crude.mars": 75}))
    desk.put("ptax", ptax({march(day): "5.0" for day in (4, 5, 6, 7, 8)}))
    at(march(8), hour=9)
    rows = quotes(march(4), {LNG: "9.5"}) + quotes(march(5), {LNG: bad_value}) + quotes(march(6), {LNG: "9.6"})
    desk.refuses("load", "quotes", desk.file(rows, "lng.csv"))
    at(march(8))
    for report in ("gas-power", "biofuels", "latin"):
        desk.run(report, march(4), march(8))

    workspace = desk.workspace
    waiting = {
        report: [
            each
            for each in standings(workspace.database, workspace.plan, report, march(4), march(8))
            if each.why.state == "waits-for-file"
        ]
        for report in ("gas-power", "biofuels", "latin")
    }
    assert (waiting["biofuels"], waiting["latin"]) == ([], [])
    (standing,) = waiting["gas-power"]
    assert standing.days == {march(4), march(5), march(6)}
    built_on_lng = {each.name for each in workspace.plan.built_on({LNG})}
    assert LNG in standing.series
    assert set(standing.series) <= built_on_lng

    alert = desk.rows("alerts")[-1]["body"]
    assert f"Prices affected: {LNG}, " in alert
    assert "ethanol" not in alert
    watch.watch(workspace)
    assert "latin: prices withheld for lack of crude.mars" in titles(desk)
    assert "motor-fuels: the publication of 2024-03-08 is missing" in titles(desk)


def test_what_was_never_supplied_is_not_late(desk, at):
    desk.override("reports: {gas-power: {enabled: false}, motor-fuels: {enabled: false}, references: {enabled: false}}")
    day = date(2026, 3, 23)
    at(day, hour=9)
    desk.put("ptax", ptax({day: "5.0"}))
    desk.put("quotes", quotes(day, {"crude.mars": 75}))
    at(day)
    desk("run", "--from", day, "--offline")
    assert watch.watch(desk.workspace) == []
    code, rows = statuses(desk)
    assert (code, rows["biofuels"], rows["latin"]) == (0, ("no inputs", 0), ("on time", 0))


def growing_file(through, bad=()):
    days = [str(march(day)) for day in range(20, through + 1)]
    return pld(days, lambda day, hour: "9999" if hour == 3 and int(day[8:]) in bad else "100.5")


@pytest.fixture
def download(desk, site, at):
    """Fetches and gates CCEE's file as it is on a day of March, and lets the watch run."""
    desk.override("reports: {motor-fuels: {enabled: false}}")

    def on(day, bad=()):
        at(march(day), hour=day - 15)  # an hour later each day, and before any report is due
        ccee_serves(site, y2024=growing_file(day, bad))
        fetch_source(desk.workspace, "pld", march(day), march(day))
        admit_waiting(desk.workspace, ["pld"])

    return on


def quarantine_alerts(desk):
    return [title.replace("pld: pld_horario_2024.csv is ", "") for title in titles(desk)]


def test_a_bad_hour_in_a_growing_file_alerts_once_and_recovers_once(desk, download):
    for day in (22, 23, 24):
        download(day, bad=[22])
    assert [title for title in quarantine_alerts(desk) if "Reminder" not in title] == ["blocked"]
    assert statuses(desk)[1]["pld"] == ("blocked", 0)
    download(25, bad=[22, 25])
    download(26, bad=[25])
    download(27)
    told = [title for title in quarantine_alerts(desk) if "Reminder" not in title]
    assert told == ["blocked", "blocked", "Recovered: blocked", "Recovered: blocked"]
    assert statuses(desk)[1]["pld"] == ("fresh", 0)


def test_a_reminder_names_the_gate_that_waits_now(desk, download):
    download(22, bad=[22])
    download(23, bad=[22])
    reminder = desk.rows("alerts")[0]
    assert (reminder["kind"], "baliza release 2 " in reminder["body"]) == ("reminder", True)


def test_a_discarded_file_has_not_recovered(desk, download):
    download(22, bad=[22])
    desk.edit("discard", 1)
    watch.watch(desk.workspace, catching_up=["gas-power", "biofuels", "latin", "references"])
    assert quarantine_alerts(desk) == ["blocked", "Closed: blocked"]


def test_a_reason_names_no_contract_since_viewers_read_it(desk):
    day = march(25)
    weekdays = [each for each in days_between(date(2023, 10, 2), day) if each.weekday() < 5]
    desk.put("ptax", ptax(dict.fromkeys(weekdays, "5.0")))
    desk.put("quotes", [row for each in weekdays for row in quotes(each, {"crude.dated-brent": 80})])
    unused = dict.fromkeys(["end", "henry_hub_pct", "constant_usd_mmbtu", "indexed_brl_m3"], "")
    desk.put("contracts", [{"contract": "Acme", "network": "TAG", "start": "2024-01-01", "brent_pct": 12} | unused])
    desk.override(
        "bounds: {gas.billed.contract.*: {BRL/m3: [5, 9]}}\n"
        "formulas: {desk.own: {title: Own, report: gas-power, stage: spreads, unit: BRL/m3,"
        ' formula: "{gas.billed.contract.acme value BRL/m3}"}}'
    )
    summary = summary_of(desk.workspace, run_range(desk.workspace, "gas-power", day, day), day, day)
    assert [state(desk, series, day) for series in ("gas.billed.contract.acme", "desk.own")] == ["stopped"] * 2
    assert "acme" not in str(summary.text()).lower()


def test_an_assessment_before_its_cut_off_says_so_and_is_not_run_once_overdue(desk, at):
    at(march(25), hour=11)
    desk.put("deals", [deal("D1", 2500)])
    assert "it is not due: the cut-off has not passed yet" in desk.run("motor-fuels", march(25))
    at(march(25))
    assert state(desk, "ethanol.hydrous.ribeirao-preto", march(25)) == "not-run"


def test_a_chunked_run_gives_each_cause_once(desk):
    desk.put("quotes", quotes("2022-03-01", {"crude.mars": 75}) + quotes(march(1), {"crude.mars": 76}))
    spans = [(date(2022, 4, 4), date(2022, 4, 5)), (march(25), march(26))]
    workspace = desk.workspace
    whole = joined([summary_of(workspace, run_range(workspace, "latin", *span), *span) for span in spans])
    assert [str(each.text()) for each in whole.failures] == [
        "2 series (2022-04-04 to 2024-03-26): crude.mars is too old"
    ]


def test_a_price_that_went_out_on_one_day_of_a_run_is_not_counted_missing_with_another(desk):
    desk.put("quotes", quotes(march(15), {"crude.mars": 75, "crude.wti-cushing": 80}))
    desk.put("quotes", quotes(march(26), {"crude.wti-cushing": 81}))
    desk.run("latin", march(25), march(26))
    assert [state(desk, "crude.mars", march(day)) for day in (23, 25, 26)] == ["not-due", "published", "too-old"]
