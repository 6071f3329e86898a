"""Both releases stored their reasons as English alone. Such a store migrates, and today's logic still works on it."""

import json
import os
import subprocess
import sys
from datetime import date

import pytest
from sqlalchemy import select, text

from baliza.messages import code_of
from baliza.standing.query import why_of
from baliza.store import alerts, fetches, tables
from tests.support.desk import Desk, deal, quotes
from tests.support.pages import desk_app
from tests.support.released import released_files

pytestmark = pytest.mark.slow
MARKET = "ethanol.hydrous.ribeirao-preto"
MONDAY, TUESDAY = date(2024, 3, 25), date(2024, 3, 26)

_CALLS = """
import contextlib, json, os, sys
from baliza.cli import main
from baliza.store.tables import REVISION
assert REVISION == sys.argv[1]
for sign_off, *arguments in json.loads(sys.argv[2]):
    os.environ["BALIZA_SIGN_OFF"] = sign_off
    sys.argv = ["baliza", *arguments]
    with contextlib.suppress(SystemExit):
        main()
"""


@pytest.fixture(scope="module", params=[("e9b51eb", "0001"), ("854aa84", "0003")], ids=lambda pair: pair[0])
def release(request, tmp_path_factory):
    commit, store_format = request.param
    return released_files(tmp_path_factory.mktemp(commit), commit), store_format


@pytest.fixture(params=["sqlite", "postgresql"])
def upgraded(request, tmp_path, release):
    """Monday is published, and Tuesday is pending with an excluded deal. A file is blocked, and a download failed."""
    files, store_format = release
    desk = Desk(tmp_path / "home", BALIZA_HTTP_RETRIES="0")
    if request.param == "postgresql":
        desk.environ["BALIZA_DB_URL"] = request.getfixturevalue("postgres").new_database()
    desk.override("reports: {latin: {sources: [fred]}}")
    monday = [deal("M1", 2480), deal("M2", 2490), deal("NIGHT", 2500, at="23:00")]
    tuesday = [deal(name, 2500, day=str(TUESDAY)) for name in ("T1", "T2", "T3")]
    calls = [
        ["none", "load", "quotes", desk.file(quotes("2024-03-01", {"crude.mars": 78}))],
        ["none", "load", "quotes", desk.file(quotes("2024-03-04", {"crude.ans": 8000}), "vendor.csv")],
        ["none", "load", "deals", desk.file(monday + tuesday)],
        ["none", "run", "motor-fuels", "--from", MONDAY, "--offline"],
        ["all", "run", "motor-fuels", "--from", TUESDAY, "--offline"],
        ["all", "exclude", "T3", "--reason", "Denied", "--by", "editor-1"],
        ["none", "run", "latin", "--from", MONDAY],
    ]
    environ = os.environ | desk.environ | {"PYTHONPATH": str(files / "include")}
    command = [sys.executable, "-c", _CALLS, store_format, json.dumps(calls, default=str)]
    subprocess.run(command, env=environ, capture_output=True, check=True)
    desk.environ |= {"BALIZA_SIGN_OFF": "all", "BALIZA_LANGUAGE": "pt"}
    return desk


def test_old_rows_are_shown_in_their_english_and_logic_has_their_codes(upgraded):
    desk = upgraded
    workspace = desk.workspace
    database = workspace.database
    assert database.scalar(text("SELECT version_num FROM baliza_version")) == tables.REVISION

    assert "quotes: vendor.csv is blocked" in desk("alerts")
    assert all(isinstance(alert.title, str) for alert in alerts.recent(database, 50))
    assert "127.0.0.1" in fetches.last_attempt(database, "fred").error
    assert "vendor.csv" in desk("quarantine")
    assert "done outside trading hours" in desk("explain", MARKET, MONDAY)

    states = {
        series: why_of(database, workspace.plan, series, day).state
        for series, day in [(MARKET, TUESDAY), ("crude.mars", MONDAY), ("crude.napo", MONDAY)]
    }
    # Mars has no public stand-in, so the failed download is not its cause.
    assert states == {MARKET: "pending", "crude.mars": "too-old", "crude.napo": "not-supplied"}
    assert why_of(database, workspace.plan, "crude.wti-cushing", MONDAY).state == "download-failed"

    with desk_app(desk) as client_of:
        page = client_of("editor-a", "pt").get(f"/review/market?series={MARKET}&day={TUESDAY}").text
    assert 'value="admit"' in page
    assert "Nenhum preço publicado mudou" in desk("restate")
    desk("verify")
    desk.edit("approve", MARKET, "--from", TUESDAY)
    assert desk.prices(MARKET, TUESDAY)["vwa BRL/m3"] == "2500.00"

    desk.refuses("load", "quotes", desk.file(quotes("2024-03-05", {"crude.ans": 9000}), "new.csv"))
    (newest,) = alerts.recent(database, 1)
    assert code_of(newest.title) == "file-is-blocked"
    assert database.scalar(select(tables.alert.c.title).where(tables.alert.c.id == newest.id)) == (
        "quotes: new.csv is blocked"
    )
    assert "quotes: new.csv está bloqueado" in desk("alerts")
