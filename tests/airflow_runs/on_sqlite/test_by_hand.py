"""What an operator does by hand: triggering a run, rightly or wrongly, and clearing its tasks."""

import pytest
import requests

from tests.support.airflow import ONE_AIRFLOW_AT_A_TIME
from tests.support.desk import quotes

pytestmark = ONE_AIRFLOW_AT_A_TIME
DAG = "unscheduled_latin"  # made as the first release's files make theirs
DAY = "2024-03-25"


@pytest.mark.parametrize(
    ("dag_id", "conf", "cause"),
    [
        ("gas_power", {"from": "2024-02-02", "to": "2024-02-01"}, "before it starts on 2024-02-02"),
        (DAG, {"start": DAY}, "unknown key, `start`. This DAG's keys are `from`, `to`"),
    ],
)
def test_a_wrong_trigger_is_refused_once_before_any_work(operator, desk, samples, dag_id, conf, cause):
    requested = len(samples.requests)
    run = operator.triggered(dag_id, **conf)
    states = {name: task["state"] for name, task in operator.tasks(run).items()}
    assert (run["state"], states.pop("check_dates")) == ("failed", "failed")
    assert set(states.values()) == {"upstream_failed"}
    assert run["note"].startswith("**Baliza:** `check_dates`: the run was refused")
    assert run["note"].endswith(cause)
    assert (len(samples.requests), desk.rows("prices")) == (requested, [])


@pytest.mark.parametrize("day", ["2024-02-30", "25/03/2024", 20240325])
def test_airflow_makes_no_run_for_what_is_no_date(operator, desk, day):
    with pytest.raises(requests.HTTPError) as refusal:
        operator.api.trigger(DAG, {"from": day})
    assert refusal.value.response.status_code == 400
    assert str(day) in refusal.value.response.text


def test_a_task_that_is_cleared_after_its_run_published_works_its_draft_out_afresh(operator, desk):
    desk.put("quotes", quotes(DAY, {"crude.mars": 60}))
    run = operator.triggered(DAG, to=DAY, openlineage={"parentRunId": "a key that Airflow adds"})
    assert run["state"] == "success"
    clearings = [
        (["publish"], False),
        (["compute_parity"], True),
        (["compute_benchmarks", "gate_prices", "publish"], False),
    ]
    for price, (task_ids, downstream) in enumerate(clearings, start=61):
        desk.put("quotes", quotes(DAY, {"crude.mars": price}))
        run = operator.cleared(run, *task_ids, downstream=downstream)
        assert (run["state"], operator.red_tasks(run)) == ("success", set()), task_ids
        assert desk.prices("crude.mars", DAY) == {"value USD/bbl": f"{price}.00"}
    assert "replay exactly" in desk("verify")
