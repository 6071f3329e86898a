"""The watchers' own loops, with no pause between looks."""

import asyncio
import os
from unittest import mock

import pytest

from baliza.operations import checkpoints
from baliza.orchestration.watchers import InboxWatcher, StoreWatcher
from tests.support.airflow import drop
from tests.support.desk import quotes

MARS = quotes("2024-03-25", {"crude.mars": 70})


class EnoughLooks(Exception):
    pass


def wake_ups(watcher_class, desk, looks=40):
    """Counts a watcher's events. In Airflow, 40 looks take over a minute."""
    left = list(range(looks))
    events = []

    class Hurried(watcher_class):
        def poll_seconds(self, workspace):
            if not left:
                raise EnoughLooks
            left.pop()
            return 0

    async def watch():
        async for event in Hurried().run():
            events.append(event)

    with mock.patch.dict(os.environ, desk.environ), pytest.raises(EnoughLooks):
        asyncio.run(watch())
    return len(events)


def test_the_inbox_wakes_its_dag_only_while_it_has_a_file(desk):
    drop(desk, "quotes/Thumbs.db", b"x")
    drop(desk, "quotes/done/mars.csv", MARS)
    assert wake_ups(InboxWatcher, desk) == 0
    drop(desk, "quotes/mars.csv", MARS)
    assert wake_ups(InboxWatcher, desk, looks=1) == 1


def test_the_store_wakes_its_dag_only_while_a_write_is_not_restated(desk):
    assert wake_ups(StoreWatcher, desk) == 0
    desk.put("quotes", MARS)
    assert wake_ups(StoreWatcher, desk, looks=1) == 1
    checkpoints.write(desk.workspace, checkpoints.RESTATED, desk.workspace.database.latest_write())
    assert wake_ups(StoreWatcher, desk) == 0
