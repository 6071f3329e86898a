"""Second routes, and how little a publisher is asked."""

import json
import threading
from datetime import date, timedelta

import pytest
import requests

from baliza.ingest.fetching import fetch_lacking, fetch_source, is_lacking, needs_stopped_days, sources_of
from baliza.ingest.loading import admit_waiting
from tests.sources.contract_samples import DAYS, eia, fred, petrobras, posted_grid, ptax_reply
from tests.support.desk import pld

DAY = DAYS[-1]
DOWN = (503, {}, b"")
ROUTES = ["ptax", "ptax-sgs"]


def sgs_reply(rate):
    return json.dumps([{"data": f"{DAY:%d/%m/%Y}", "valor": rate}]).encode()


def take(desk, sources, day=DAY):
    workspace = desk.workspace
    errors = [each.error for each in fetch_lacking(workspace, sources, day, day) if each.error]
    return errors, admit_waiting(workspace, sources)


def titles(desk, webhook):
    desk.workspace.send_alerts()
    return [message["title"].removeprefix("[Baliza] ") for message in webhook.messages]


def test_a_report_that_lists_a_source_gets_its_second_route(desk):
    assert sources_of(desk.workspace, ["biofuels"])[:2] == ROUTES
    desk.override("sources: {ptax: {enabled: false}}")
    assert not set(ROUTES) & set(sources_of(desk.workspace, ["biofuels"]))


@pytest.mark.slow
def test_sgs_gives_the_close_while_ptax_is_down(desk, site, webhook):
    site.routes = {"/ptax/": DOWN, "/sgs/": sgs_reply("5.0040")}
    assert take(desk, ROUTES)[0] == []
    assert desk.worked("fx.usd-brl", str(DAY)) == {"value BRL/USD": "5.00400"}
    assert titles(desk, webhook) == ["ptax: the download failed"]


@pytest.mark.slow
def test_a_run_fails_only_if_both_routes_are_down(desk, site, webhook):
    site.routes = {"/ptax/": ptax_reply(), "/sgs/": DOWN}
    assert (take(desk, ROUTES)[0], titles(desk, webhook)) == ([], [])
    site.routes = {"": DOWN}
    assert len(take(desk, ROUTES, DAY + timedelta(days=1))[0]) == 2


@pytest.mark.slow
def test_the_routes_are_compared_and_the_first_wins(desk, site):
    site.routes = {"/ptax/": ptax_reply(), "/sgs/": sgs_reply("5.0940")}
    findings = [finding for each in take(desk, ROUTES)[1] for finding in each.result.findings]
    assert [list(map(str, finding.rows)) for finding in findings] == [
        ["row 1: 5.094 on 2024-03-07 differs from the other route's 5.004"]
    ]
    assert desk.worked("fx.usd-brl", str(DAY)) == {"value BRL/USD": "5.00400"}


@pytest.mark.slow
def test_eia_stands_in_for_fred_and_is_compared_with_it(desk, site):
    site.routes = {"/fred/": DOWN, "PET_PRI_SPT_S1_D": eia(), "RNGWHHD": eia("RNGWHHD")}
    assert take(desk, ["fred", "eia"])[0] == []
    assert desk.worked("crude.dated-brent", str(DAY)) == {"value USD/bbl": "83.15"}
    assert len([path for path, _ in site.requests if "/eia/" in path]) == 2
    ran = desk.attempt("load", "fred", desk.file(fred().replace("83.15", "83.51")))
    assert "83.51 on 2024-03-07 differs from the other route's 83.15" in ran.out + ran.err


def test_the_user_agent_names_baliza_and_the_operator(desk, site):
    agents = []
    site.first("", lambda handler: agents.append(handler.headers["User-Agent"]) or b"[]")
    desk.environ["BALIZA_CONTACT"] = "desk@example.org\r\nX: 1"
    fetch_source(desk.workspace, "igpm", DAY, DAY)
    assert agents == [f"Baliza/0.1 (contact: desk@example.org X: 1) python-requests/{requests.__version__}"]


@pytest.mark.parametrize(("mark", "condition"), [("ETag", "If-None-Match"), ("Last-Modified", "If-Modified-Since")])
def test_an_unchanged_file_is_not_sent_again_unless_the_archive_has_lost_it(desk, site, mark, condition):
    statuses = []

    def reply(handler):
        is_known = handler.headers[condition] == "v1"
        statuses.append(304 if is_known else 200)
        return statuses[-1], {mark: "v1"}, b"" if is_known else sgs_reply("0.5")

    site.first("", reply)
    outcomes = [fetch_source(desk.workspace, "igpm", DAY, DAY) for _ in range(2)]
    (file,) = desk.workspace.archive.all_files()
    desk.workspace.archive.folder.remove(file.path)
    outcomes.append(fetch_source(desk.workspace, "igpm", DAY, DAY))
    assert (statuses, [each.error for each in outcomes]) == ([200, 304, 200], ["", "", ""])


def listing(*titles):
    tables = [{"titulo": f"Tabela de Preços - {title} - 06/03/2024", "urlTabelaPrecos": "/table"} for title in titles]
    return f"<script>var listaTabelaJson = {json.dumps(tables)};</script>".encode()


def test_the_search_for_the_fuel_oil_table_is_not_repeated(desk, site):
    posted = desk.workspace.today - timedelta(days=30)
    table = petrobras(posted_grid())
    site.routes = {"/web/": listing("Diesel S500 e S10", "Gasolina"), "/table$": table, f"oc-{posted:%d-%m-%y}": table}
    counts = []
    for _ in range(2):
        site.requests.clear()
        assert fetch_source(desk.workspace, "petrobras", DAY, DAY).error == ""
        counts.append(len([path for path, _ in site.requests if "-oc-" in path]))
    assert counts == [31, 1]


@pytest.mark.slow
@pytest.mark.parametrize("loaded_by_hand_first", [False, True])
def test_a_download_shows_that_an_old_table_still_stands_and_a_hand_load_does_not(desk, site, loaded_by_hand_first):
    today = desk.workspace.today
    day = desk.workspace.catalog.schedules["daily"].days(today, today + timedelta(days=7))[0]
    table = petrobras(posted_grid())
    series = "posted.petrobras.diesel-s10.betim"
    if loaded_by_hand_first:
        desk.load("petrobras", table)
        assert desk.worked(series, str(day)) == {}
    site.routes = {"/web/": listing("Diesel S500 e S10", "Gasolina", "Óleo Combustível"), "/table$": table}
    assert take(desk, ["petrobras"], today)[0] == []
    assert desk.worked(series, str(day)) == {"value BRL/l": "3.6200"}
    assert desk.worked(series, "2025-03-07") == {}


def test_a_publisher_that_hangs_is_waited_for_once(desk, site, webhook):
    desk.environ["BALIZA_HTTP_TIMEOUT"] = "0.1"
    arrivals = threading.Semaphore(0)
    given_up = threading.Event()

    def hang(handler):
        arrivals.release()
        given_up.wait(60)

    site.first("", hang)
    errors = [error for _ in range(2) for error in take(desk, ["igpm", "ipca"])[0]]
    given_up.set()
    # The client may give up before the server has noted its request.
    assert arrivals.acquire(timeout=60) and arrivals.acquire(timeout=60)
    assert ["the source hangs" in str(error) for error in errors] == [True] * 4
    assert (len(site.requests), titles(desk, webhook)) == (2, ["igpm: the source hangs"])


@pytest.mark.slow
def test_a_download_refused_whole_does_not_count_as_fetched(desk, site):
    site.first("", b'[{"data":"01/02/2024","taxa":"0.5"}]')
    assert [each.stopped for each in take(desk, ["igpm"])[1]] == [True]
    (error,), _ = take(desk, ["igpm"])
    assert "is still the file that gate 1 refused" in str(error)
    site.first("", b'[{"data":"01/02/2024","valor":"0.5"}]')
    assert [each.new for each in take(desk, ["igpm"])[1]] == [1]
    assert not is_lacking(desk.workspace, "igpm", DAY, DAY)


@pytest.mark.slow
def test_a_download_stored_in_part_counts_and_fails_only_the_runs_that_need_its_bad_days(desk, site):
    resources = [{"name": "pld_horario_2024", "url": "files/2024", "id": "x"}]
    hours = pld(["2024-03-04", "2024-03-05", "2024-03-06"]).replace("202403;SUL;5;18;100.5\n", "")
    site.routes = {"package_show": json.dumps({"result": {"resources": resources}}).encode(), "files": hours.encode()}
    others = [name for name in sources_of(desk.workspace, ["gas-power"]) if name != "pld"]
    desk.override(f"sources: {json.dumps({name: {'enabled': False} for name in others})}")
    codes = [desk.attempt("run", "gas-power", "--from", day, "--to", day).code for day in DAYS[:3]]
    assert (codes, len(site.requests)) == ([0, 1, 0], 2)
    assert not needs_stopped_days(desk.workspace, "pld", date(2024, 3, 6), date(2024, 3, 9))
