from datetime import UTC, datetime, timedelta

import pytest

from baliza.publish import alerts as sending
from baliza.settings import Settings
from baliza.store import alerts as outbox
from baliza.store.alerts import Alert
from baliza.workspace import Workspace

FAULT = Alert("task|restatement", "failed task", "restatement failed", "What to do: Read the log.", lasting=True)


def titles(webhook):
    return [message["title"].removeprefix("[Baliza] ") for message in webhook.messages]


@pytest.fixture
def clock(monkeypatch):
    moments = [datetime(2026, 3, 2, 12, tzinfo=UTC)]
    monkeypatch.setattr("baliza.clock.now", lambda: moments[-1])
    return lambda **step: moments.append(moments[-1] + timedelta(**step))


def test_a_lasting_fault_gives_one_alert_a_daily_reminder_and_a_recovered(on_each_database, webhook, desk, clock):
    workspace = on_each_database(BALIZA_ALERT_URL=desk.environ["BALIZA_ALERT_URL"]).workspace
    for _ in range(60):
        workspace.alert(FAULT)
        workspace.send_alerts()
        clock(hours=1)
    for _ in range(2):
        outbox.recover(workspace.database, FAULT.key)
        workspace.send_alerts()
    workspace.alert(FAULT)
    workspace.send_alerts()
    assert titles(webhook) == [
        "restatement failed",
        "Reminder: restatement failed",
        "Reminder: restatement failed",
        "Recovered: restatement failed",
        "restatement failed",
    ]
    assert "since 2026-03-02 12:00 UTC" in webhook.messages[2]["message"]


def test_faults_whose_keys_start_alike_are_apart(desk):
    workspace = desk.workspace
    keys = ["fetch|pld", "fetch|pld|1", "fetch|PLD", "fetch|p%"]
    workspace.alert(*(FAULT._replace(key=key) for key in keys))
    outbox.recover(workspace.database, "fetch|pld")
    outbox.recover(workspace.database, "fetch")
    assert list(outbox.open_faults(workspace.database, "fetch|")) == keys[1:]


def test_alerts_raised_with_no_route_go_as_one_digest_once_there_is_one(desk, webhook):
    url = desk.environ.pop("BALIZA_ALERT_URL")
    for number in range(3):
        desk.workspace.alert(Alert(f"a{number}", "gate", f"title {number}", f"body {number}"))
        desk("restate")
    assert [row["state"] for row in desk.rows("alerts")] == ["no route"] * 3
    desk.environ["BALIZA_ALERT_URL"] = url
    desk("restate")
    desk("restate")
    (digest,) = webhook.messages
    assert digest["title"] == "[Baliza] 3 alerts: title 0"
    assert all(f"body {number}" in digest["message"] for number in range(3))


def test_a_long_message_is_cut_to_its_routes_limit_and_still_says_what_to_do(desk, webhook):
    desk.workspace.alert(Alert("long", "gate", "a long one", "preço errado\n" * 9000 + "What to do: Mend it."))
    desk.workspace.send_alerts()
    body = webhook.messages[0]["message"]
    assert len(body.encode()) <= 30_000
    assert body.splitlines()[-2:] == [
        "What to do: Mend it.",
        "This message was shortened: `baliza alerts` has it whole.",
    ]


def test_a_route_that_refuses_large_messages_does_not_block_the_queue(desk, monkeypatch):
    taken = []

    def small_only(url, title, body):
        if len(body) < 1000:
            taken.append(body)
        return len(body) < 1000

    monkeypatch.setattr(sending, "send", small_only)
    desk.environ["BALIZA_ALERT_URL"] = "json://127.0.0.1:9"
    desk.workspace.alert(Alert("long", "gate", "a long one", "row\n" * 5000), Alert("next", "gate", "the next", "b"))
    assert desk.workspace.send_alerts() == 2
    assert taken[0].splitlines()[:2] == ["a long one", "the next"]


@pytest.mark.parametrize("lasting", [False, True])
def test_a_backfill_does_not_hold_back_what_the_days_own_work_also_meets(desk, webhook, lasting):
    backfill = Workspace(Settings(desk.environ), digest="gas_power")
    shared = FAULT._replace(lasting=lasting)
    backfill.alert(shared, Alert("own", "gate", "the backfill's own", "body"))
    desk.workspace.send_alerts()
    assert titles(webhook) == []
    desk.workspace.alert(shared)
    desk.workspace.send_alerts()
    desk.workspace.send_alerts("gas_power")
    assert titles(webhook) == ["restatement failed", "Backfill of gas_power: 1 alert"]
