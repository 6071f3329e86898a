"""Sources that misbehave. Each ends in the data, or in a clear error and one alert; never in a wrong price."""

import json
from datetime import date
from functools import partial
from itertools import count
from types import SimpleNamespace

import pytest
from tenacity import Retrying

from baliza.ingest.fetching import fetch_lacking, fetch_source
from baliza.ingest.loading import admit_waiting
from baliza.sources import http
from tests.support.desk import pld
from tests.support.servers import in_turn

DAY = date(2024, 3, 25)


def closes(rate="5.0000", column="cotacaoVenda", days=(25,)):
    return json.dumps(
        {"value": [{column: rate, "dataHoraCotacao": f"2024-03-{day:02} 13:05:00.0"} for day in days]}
    ).encode()


def hang(handler):
    """Answers nothing until the client hangs up."""
    handler.rfile.read()


def trickle(handler):
    """Sends spaces until the client hangs up, which makes the write fail."""
    handler.send_response(200)
    handler.end_headers()
    while True:
        handler.wfile.write(b" ")


FAULTS = {
    "no answer in": hang,
    "too slow": trickle,
    "cut short": (200, {"Content-Length": "5000"}, closes()),
    "a web page came": b"<html>Maintenance</html>",
    "HTTP 429": (429, {"Retry-After": "0"}, b""),
    "HTTP 502": (502, {}, b"<html>Bad gateway</html>"),
}


def take(desk, source="ptax"):
    workspace = desk.workspace
    error = fetch_source(workspace, source, DAY, DAY, look_back=False).error
    return str(error), admit_waiting(workspace, [source])


def rate(desk):
    return desk.worked("fx.usd-brl", str(DAY)).get("value BRL/USD")


@pytest.mark.parametrize("fault", FAULTS)
@pytest.mark.slow
def test_a_fault_is_retried_and_then_reported_and_the_next_run_recovers(desk, site, webhook, fault, monkeypatch):
    if fault == "too slow":
        # Each piece of a reply seems to take 100 s, so the fourth is past the deadline of ten timeouts.
        monkeypatch.setattr(http, "time", SimpleNamespace(monotonic=partial(next, count(step=100))))
    desk.environ |= {
        "BALIZA_HTTP_TIMEOUT": "0.05" if fault == "no answer in" else "30",
        "BALIZA_HTTP_RETRIES": "0" if fault == "too slow" else "1",
    }
    site.first("", FAULTS[fault])
    error, loaded = take(desk)
    assert (fault in error, loaded, rate(desk)) == (True, [], None)
    desk.workspace.send_alerts()
    title = "ptax: the source hangs" if fault in ("no answer in", "too slow") else "ptax: the download failed"
    assert [message["title"] for message in webhook.messages] == [f"[Baliza] {title}"]
    desk.environ["BALIZA_HTTP_RETRIES"] = "3"
    if fault == "no answer in":
        desk.environ["BALIZA_HTTP_TIMEOUT"] = "1.5"  # ample for the good reply, even on a busy machine
    site.first("", in_turn(FAULTS[fault], closes()))
    assert (take(desk)[0], rate(desk)) == ("", "5.00000")
    desk.workspace.send_alerts()
    assert [message["title"] for message in webhook.messages[1:]] == [f"[Baliza] Recovered: {title}"]


def test_waits_grow_and_follow_retry_after(desk, site, monkeypatch):
    waits = []
    monkeypatch.setattr(http, "Retrying", partial(Retrying, sleep=waits.append))
    desk.environ["BALIZA_HTTP_BACKOFF"] = "2"
    site.first("", in_turn((503, {}, b""), (503, {}, b""), (429, {"Retry-After": "30"}, b""), closes()))
    assert (take(desk)[0], waits) == ("", [2, 4, 30])
    site.first("", (429, {"Retry-After": "3600"}, b""))
    assert "asks for a wait of 3600 s" in take(desk)[0]


def test_the_size_cap(desk, site):
    desk.environ["BALIZA_HTTP_MAX_BYTES"] = "50"
    site.first("", closes())
    assert "larger than the cap of 50 bytes" in take(desk)[0]


def listing(url="files/2024"):
    return json.dumps({"result": {"resources": [{"name": "pld_horario_2024", "url": url, "id": "x"}]}}).encode()


def test_a_block_is_its_own_error_says_where_to_drop_the_file_and_is_not_worked_around(desk, site):
    site.routes = {"package_show": listing(), "": (403, {}, b"<html>Acesso bloqueado</html>")}
    error, _ = take(desk, "pld")
    assert all(
        part in error
        for part in (
            "refuses scripts",
            "https://dadosabertos.ccee.org.br/dataset/pld_horario",
            f"{desk.home}/inbox/pld",
        )
    )
    assert len(site.requests) == 2


def test_a_listing_cannot_send_the_fetcher_elsewhere(desk, site, webhook):
    site.routes = {"package_show": listing(f"{webhook.url}/elsewhere")}
    assert "is not the publisher's" in take(desk, "pld")[0]
    assert webhook.requests == []


def test_a_renamed_column_stops_the_file(desk, site):
    site.first("", closes(column="valorVenda"))
    (loaded,) = take(desk)[1]
    assert (loaded.result.outcome, list(map(str, loaded.result.findings[0].rows)), rate(desk)) == (
        "unreadable",
        ["the header lacks the column sell"],
        None,
    )


def test_changed_history_warns_and_restates_even_when_it_changes_back(desk, site):
    for value, outcome in (("5.0000", "passed"), ("5.1000", "warned"), ("5.0000", "warned")):
        site.first("", closes(value))
        assert [each.result.outcome for each in take(desk)[1]] == [outcome]
        desk.run("gas-power", DAY)
        assert desk.prices("fx.usd-brl", DAY) == {"value BRL/USD": f"{value}0"}
    assert take(desk)[1] == [], "bytes seen before are not parsed again"
    assert "of 3 runs replay exactly" in desk("verify")


def test_a_download_that_rewrites_most_of_history_or_shrinks_is_blocked(desk, site):
    for value, outcome in (("5.0000", "passed"), ("5.1000", "blocked")):
        site.first("", closes(value, days=range(1, 26)))
        assert [each.result.outcome for each in take(desk)[1]] == [outcome]
    for days, failed in (
        (["2024-03-24", "2024-03-25"], ["it is fresh"]),
        (["2024-03-24"], ["it is no shorter than last time", "it is fresh"]),
    ):
        site.routes = {"package_show": listing(), "files": pld(days).encode()}
        assert [str(finding.check) for finding in take(desk, "pld")[1][0].result.findings] == failed


def test_a_source_is_not_asked_for_what_the_store_has(desk, site):
    desk.put("pld", pld([str(DAY)]))
    site.first("", b"[]")
    assert [[each.source for each in fetch_lacking(desk.workspace, ["pld", "igpm"], DAY, DAY)] for _ in range(2)] == [
        ["igpm"],
        [],
    ]


def test_a_real_store_refuses_simulated_data(desk, site):
    site.first("", (200, {"X-Baliza-Simulated": "true"}, closes()))
    assert "this is not a demo store" in take(desk)[0]
