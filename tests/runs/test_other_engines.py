"""Runs that another engine made are replayed, and a change of engine is told from damage."""

import os
import shutil
import subprocess
import sys
from unittest import mock

import pytest
from sqlalchemy import text

from baliza.pricing.model import calculator
from tests.support.desk import deal, quotes

DAY, NEXT = "2018-10-02", "2018-10-03"
SERIES = "crude.mars"
_OLD_COMMANDS = """
import sys
from baliza.cli import baliza
for line in sys.argv[1:]:
    try:
        baliza(line.split())
    except SystemExit as stop:
        assert not stop.code, line
"""


def damage(desk, value, wrong):
    with desk.workspace.database.writing() as connection:
        guards = text("SELECT name FROM sqlite_master WHERE type = 'trigger' AND tbl_name = 'price'")
        for name in connection.scalars(guards).all():
            connection.execute(text(f"DROP TRIGGER {name}"))
        connection.execute(text(f"UPDATE price SET value = '{wrong}' WHERE value = '{value}'"))


def test_a_difference_in_a_run_of_this_engine_is_damage_even_with_no_feed_to_show_it(desk):
    desk.put("quotes", quotes(DAY, {SERIES: "78.10"}))
    desk.run("latin", DAY)
    shutil.rmtree(desk.home / "output")
    assert "exactly" in desk("verify")
    damage(desk, "78.10", "87.10")
    assert "the store has 87.10" in desk.refuses("verify")
    assert "The store may be damaged" in desk("explain", SERIES, DAY)


def test_another_engine_s_figure_is_told_apart_from_damage(desk):
    desk.put("quotes", quotes(DAY, {SERIES: "78.10", "crude.wti-cushing": "75.23"}))
    rounded = calculator.rounded
    with (
        mock.patch("baliza.workspace.ENGINE", "0.9+older"),
        mock.patch.object(calculator, "rounded", lambda value, places: rounded(value + 1, places)),
    ):
        desk.run("latin", DAY)
    verified = desk("verify")
    assert "an older engine (0.9+older) published 79.10" in verified
    assert "today's engine gives 78.10" in verified
    assert "published 79.10, which stands. Today's engine gives 78.10." in desk("explain", SERIES, DAY)
    assert "No published price changed" in desk("restate")
    damage(desk, "79.10", "97.10")
    assert "the store has 97.10" in desk.refuses("verify")
    assert "The store may be damaged" in desk("explain", SERIES, DAY)


@pytest.mark.slow
def test_an_upgrade_by_itself_restates_nothing(new_desk, first_release):
    desk = new_desk()
    (desk.home / "baliza.db").unlink()
    houston = {"product": "sme-b100", "basis": "fob", "origin": "Houston", "price_type": "outright"}
    files = [
        ("quotes", quotes("2018-10-01", {"nymex.ulsd@2018-11": "240.50"})),
        ("deals", [deal("A", 310, 3000, DAY, days=(5, 10), **houston)]),
        ("quotes", quotes(DAY, {"nymex.ulsd@2018-11": "243.25"})),
    ]
    first, second, late = (f"load {kind} {desk.file(rows)}" for kind, rows in files)
    subprocess.run(
        [sys.executable, "-c", _OLD_COMMANDS, first, second, f"run biofuels --from {NEXT} --offline", late],
        env=os.environ | desk.environ | {"PYTHONPATH": str(first_release / "include")},
        check=True,
        capture_output=True,
    )
    before = desk.rows("prices")
    writes = desk.workspace.database.latest_write()
    assert "engine unrecorded" in desk("explain", "biodiesel.sme-b100.houston.differential", DAY)
    assert "No published price changed" in desk("restate")
    assert (desk.rows("prices"), desk.workspace.database.latest_write()) == (before, writes)
    assert "exactly" in desk("verify")
    # The day that the old run pulled in is restated once its base changes again.
    desk.load("quotes", quotes(DAY, {"nymex.ulsd@2018-11": "244"}))
    assert desk.prices("biodiesel.sme-b100.houston.differential", DAY)["2018-11 low USc/gal"] == "66.0000"
    assert "exactly" in desk("verify")
