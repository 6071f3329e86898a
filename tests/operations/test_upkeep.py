"""Tables that run out, missed days, lasting faults that the watch follows up, status and pruning."""

import os
from datetime import UTC, date, datetime, timedelta

import pytest
from prometheus_client.parser import text_string_to_metric_families

from baliza.operations import downtime, pruning, watch
from baliza.overrides import checked_catalog
from baliza.quality.expiring_tables import ending_tables
from baliza.store.alerts import Alert
from tests.support.desk import ptax, quotes

ONLY_LATIN = """
reports: {gas-power: {enabled: false}, biofuels: {enabled: false}, motor-fuels: {enabled: false},
          latin: {sources: [ptax]}}
"""


def catalog_with(*overrides):
    return checked_catalog(tuple((f"{number}.yaml", text.encode()) for number, text in enumerate(overrides)))


def ends(catalog, today):
    return {end.key: end for end in ending_tables(catalog, today)}


@pytest.fixture
def set_clock(monkeypatch):
    def set_to(text):
        moment = datetime.fromisoformat(text).replace(tzinfo=UTC)
        monkeypatch.setattr("baliza.clock.now", lambda: moment)

    return set_to


@pytest.mark.parametrize("section", ["power_limits", "rvo"])
def test_a_yearly_table_is_named_45_days_ahead_with_lines_that_extend_it(section):
    catalog = catalog_with()
    year = max(getattr(catalog.data, section))
    assert section not in ends(catalog, date(year, 11, 15))
    lines = ends(catalog, date(year, 11, 16))[section].override
    assert lines.startswith(f"{section}: {{{year + 1}: ")
    filled = lines.replace("...", "5").replace("DATE", f"{year}-12-01")
    assert section not in ends(catalog_with(filled), date(year, 11, 16))


def test_any_entry_with_a_known_until_and_a_desks_closures_are_covered():
    own = "constants: {desk.fee: {values: {2020-01-01: 3}, known_until: 2025-12-20}}\nclosures: {brazil: [2025-07-09]}"
    found = ends(catalog_with(own), date(2025, 11, 20))
    lines = found["desk.fee"].override
    assert lines == "constants: {desk.fee: {known_until: DATE, values: {2025-12-21: ...}}}"
    assert found["closures.brazil"].override == "closures: {brazil: [2025-07-09, DATE]}"
    extended = catalog_with(own, lines.replace("...", "4").replace("DATE", "2026-12-31"))
    assert "desk.fee" not in ends(extended, date(2025, 11, 20))
    assert "holidays.us" in ends(extended, date(2100, 12, 1))


def test_the_doctor_warns_of_a_table_that_runs_out(desk, set_clock):
    set_clock("2025-11-20T12:00")
    soon = desk.workspace.today + timedelta(days=44)
    desk.override(f"constants: {{desk.fee: {{values: {{2020-01-01: 3}}, known_until: {soon}}}}}")
    assert f"warning catalog      desk.fee is known only up to {soon}. Look up" in desk("doctor", "--offline")


def test_missed_days_are_those_since_the_dags_first_run_that_no_run_covered(desk, set_clock):
    stages = desk.workspace.catalog.report("latin").stages
    set_clock("2023-01-03T12:00")
    assert downtime.missed_days(desk.workspace) == []
    downtime.note_duty(desk.workspace, "latin", report="latin", schedule="us-daily", stages=stages)
    set_clock("2024-03-27T12:00")
    desk.run("latin", "2024-03-21", "2024-03-22")
    assert [(str(each.first), str(each.last)) for each in downtime.missed_days(desk.workspace)] == [
        ("2022-12-31", "2024-03-20"),
        ("2024-03-23", "2024-03-26"),
    ]
    desk.override("reports: {latin: {enabled: false}}")
    assert downtime.missed_days(desk.workspace) == []


def test_the_watch_reminds_daily_of_what_lasts_and_says_when_it_is_over(desk, set_clock):
    desk.override(ONLY_LATIN)
    set_clock("2024-03-23T12:00")
    desk.put("ptax", ptax({"2024-02-01": "5.0000"}))
    desk.workspace.alert(Alert("fetch|ptax", "fetch", "a download failed", "body", lasting=True))
    for moment in ("2024-03-23T12:05", "2024-03-23T12:35", "2024-03-23T23:35", "2024-03-24T12:35", "2024-03-24T13:05"):
        set_clock(moment)
        watch.watch(desk.workspace)
    desk.put("ptax", ptax({"2024-03-22": "5.0000"}))
    watch.watch(desk.workspace)
    assert [row["title"] for row in reversed(desk.rows("alerts"))] == [
        "a download failed",
        "Recovered: a download failed",
        "ptax: no data since 2024-02-01",
        "Reminder: ptax: no data since 2024-02-01",
        "Recovered: ptax: no data since 2024-02-01",
    ]


def late_metrics(desk):
    families = text_string_to_metric_families(desk.attempt("status", "--format", "prometheus").out)
    return {
        each.labels["name"]: each.value for family in families for each in family.samples if each.name == "baliza_late"
    }


def test_status_exits_1_while_a_publication_or_a_source_is_late(desk, set_clock):
    desk.override(ONLY_LATIN)
    set_clock("2024-03-25T12:00")
    desk.put("ptax", ptax({"2024-03-25": "5.0000"}))
    desk.put("quotes", quotes("2024-03-25", {"crude.mars": 70}))
    assert desk.attempt("status").code == 0
    set_clock("2024-03-26T12:00")
    assert desk.attempt("status").code == 1
    assert (late_metrics(desk)["latin"], late_metrics(desk)["ptax"]) == (1, 0)
    header, latin = desk.attempt("status").out.splitlines()[:2]
    assert header.endswith("why")
    assert latin[header.index("why") :]
    desk.run("latin", "2024-03-25")
    (latin,) = [row for row in desk.rows("status") if row["name"] == "latin"]
    assert (latin["state"], latin["newest"]) == ("on time", "2024-03-25")
    set_clock("2024-05-01T12:00")
    assert late_metrics(desk)["ptax"] == 1


def test_the_heartbeat_pings_its_url_and_alerts_once_if_it_cannot(desk, site):
    desk.environ["BALIZA_HEARTBEAT_URL"] = f"{site.url}/ping/secret"
    for reply in ((500, {}, b""), (500, {}, b""), b"OK"):
        site.first("/ping/secret", reply)
        watch.beat(desk.workspace)
    assert len(site.requests) == 3
    assert [row["kind"] for row in desk.rows("alerts")] == ["recovered", "heartbeat"]
    assert "secret" not in desk("alerts")
    assert "last ran: never" not in desk("status")


def test_pruning_takes_old_drafts_and_old_pages_alone(desk, set_clock):
    set_clock("2024-03-25T12:00")
    archive = desk.workspace.archive.folder
    for name in ("drafts/old/scope", "drafts/new/scope", "raw/ab/abc", "data-docs/index.html"):
        archive.write(name, b"x")
        changed = datetime(2024, 3, 19 if "new" in name else 17, tzinfo=UTC).timestamp()
        os.utime(f"{archive.url}/{name}", (changed, changed))
    for number in range(1, 503):
        (desk.home / f"archive/data-docs/{number}.html").touch()
    assert (pruning.prune_drafts(desk.workspace), pruning.prune_data_docs(desk.workspace)) == (1, 2)
    assert archive.folders("drafts") == ["new"]
    kept = ["raw/ab/abc", "data-docs/index.html", "data-docs/3.html"]
    assert [name for name in [*kept, "data-docs/2.html"] if archive.exists(name)] == kept
