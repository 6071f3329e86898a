"""Whatever the order of a desk's steps, each price is the one that the files and acts standing at that time give."""

import os

import pytest

from tests.runs.whole_desk import WholeDesk

# Set WHOLE_DESK_SEEDS=200 to play more.
SEEDS = range(int(os.environ.get("WHOLE_DESK_SEEDS", 2)))


@pytest.mark.slow
@pytest.mark.parametrize("seed", SEEDS)
def test_each_price_is_that_of_a_fresh_store(new_desk, monkeypatch, seed):
    monkeypatch.setattr("baliza.runs.outputs.write_day", lambda *_: [])  # pages would take most of the time
    desk = WholeDesk(new_desk, seed)
    try:
        desk.play(steps=30)
    finally:
        print(*desk.log, desk.met, sep="\n")
    assert desk.met["ethanol"] and desk.met["freight"]
