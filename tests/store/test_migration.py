"""A store that the release e9b51eb wrote opens with today's code, on each database."""

import json
import os
import subprocess
import sys

import pytest
from sqlalchemy import text

from baliza.store import journal
from baliza.store.database import StoreError
from tests.support.desk import Desk, deal, quotes

pytestmark = pytest.mark.slow
MARKET = "ethanol.hydrous.ribeirao-preto"
MONDAY = "2024-03-25"
TUESDAY = "2024-03-26"
WEDNESDAY = "2024-03-27"

_CALLS = """
import contextlib, json, sys
from baliza.cli import main
from baliza.store.tables import REVISION
assert REVISION == "0001"
for arguments in json.loads(sys.argv[1]):
    sys.argv = ["baliza", *arguments]
    with contextlib.suppress(SystemExit):
        main()
"""


@pytest.fixture(params=["sqlite", "postgresql"])
def upgraded(request, tmp_path, first_release):
    desk = Desk(tmp_path / "home")
    if request.param == "postgresql":
        desk.environ["BALIZA_DB_URL"] = request.getfixturevalue("postgres").new_database()
    files = [
        ("quotes", "first.csv", quotes(MONDAY, {"crude.mars": 78, "crude.ans": 80})),
        ("quotes", "second.csv", quotes(MONDAY, {"crude.mars": 78})),
        ("deals", "monday.csv", [deal("1", 2480, source="A")]),
        ("deals", "tuesday.csv", [deal("1", 2490, day=TUESDAY, source="A"), deal("W", 2500, day=WEDNESDAY)]),
        ("deals", "typo.csv", [deal("T", 251000, day=WEDNESDAY)]),
    ]
    calls = [["load", kind, str(desk.file(rows, name))] for kind, name, rows in files]
    calls += [["run", report, "--from", MONDAY, "--to", TUESDAY, "--offline"] for report in ("latin", "motor-fuels")]
    environ = os.environ | desk.environ | {"PYTHONPATH": str(first_release / "include")}
    subprocess.run([sys.executable, "-c", _CALLS, json.dumps(calls)], env=environ, capture_output=True, check=True)
    return desk


def test_a_released_store_keeps_its_prices_and_its_quarantine(upgraded):
    desk = upgraded
    assert desk.prices(MARKET, TUESDAY)["low BRL/m3"] == "2490.00"
    assert "typo.csv" in desk("quarantine")
    assert "No published price changed" in desk("restate")
    desk("verify")

    desk.attempt("run", "motor-fuels", "--from", WEDNESDAY, "--offline")
    assert desk.prices(MARKET, WEDNESDAY) == {}
    assert [file.subjects for file in journal.in_quarantine(desk.workspace.database)] == [("hydrous",)]
    desk.load("deals", [deal("T", 2510, day=WEDNESDAY)])
    assert desk.prices(MARKET, WEDNESDAY)["vwa BRL/m3"] == "2505.00"

    # The release let Tuesday's deal erase Monday's. Read again, Monday's is a deal of its own.
    assert "1 record new, 0 changed" in desk("load", "deals", desk.home / "monday.csv", "--again")

    # The second file only repeated Mars, and the release kept no note of that.
    desk.edit("withdraw", "first.csv")
    assert desk.prices("crude.mars", MONDAY) == {"value USD/bbl": "78.00"}
    assert "80.00" not in desk.prices("crude.ans", MONDAY).values()
    desk("verify")

    for table in ("receipt", "file_act"):
        with pytest.raises(StoreError, match="only appends"), desk.workspace.database.writing() as connection:
            connection.execute(text(f"DELETE FROM {table}"))
