"""The day's run beside history, and a range that crashes. No other test may start the scheduled run of `latin`."""

import threading

import psutil

from tests.support.airflow import ONE_AIRFLOW_AT_A_TIME
from tests.support.desk import quotes

pytestmark = ONE_AIRFLOW_AT_A_TIME
DAYS = {"2017-03-01": 51, "2018-03-01": 52, "2019-01-10": 53}


def test_the_days_run_passes_a_backfill_and_a_range_and_the_range_resumes_after_a_crash(operator, desk, samples):
    desk.put("quotes", [row for day, value in DAYS.items() for row in quotes(day, {"crude.mars": value})])
    reached, crashed = threading.Event(), threading.Event()

    def hold_the_second_year(handler):
        reached.set()
        crashed.wait(600)

    second_year = r"/ptax/CotacaoMoedaPeriodo.*@f='01-02-2019'"
    samples.first(second_year, hold_the_second_year)
    # Both are queued first, and with older dates, which Airflow would favour.
    api = operator.api
    conf = {"from": "2017-01-01", "to": "2019-01-31"}
    ranged = api.call("POST", "dags/latin/dagRuns", {"logical_date": None, "conf": conf})
    api.call(
        "POST", "backfills", {"dag_id": "latin", "from_date": "2016-03-01T00:00:00Z", "to_date": "2016-03-05T00:00:00Z"}
    )
    api.set_paused("latin", False)

    def the_days_run():
        ended = api.call("GET", "dags/latin/dagRuns?run_type=scheduled&state=success&state=failed")
        return next(iter(ended["dag_runs"]), None)

    daily = operator.wait_until(the_days_run, "the scheduled run", 600)
    assert operator.tasks(daily)["publish"]["state"] == "success"
    operator.wait_until(reached.is_set, "the second year", 600)
    assert desk.prices("crude.mars", "2017-03-01") == {"value USD/bbl": "51.00"}
    assert desk.prices("crude.mars", "2018-03-01") == {}

    (running,) = [task for task in operator.instances(ranged) if task["state"] == "running"]
    (worker,) = [each for each in psutil.Process().children(recursive=True) if each.pid == running["pid"]]
    worker.kill()
    del samples.routes[second_year]
    crashed.set()
    operator.at_rest("latin")

    chunks = [task for task in operator.instances(ranged) if task["task_id"] == "run_chunk"]
    assert [(task["rendered_map_index"], task["state"], task["try_number"]) for task in chunks] == [
        ("2017-01-01 to 2018-01-01", "success", 1),
        ("2018-01-02 to 2019-01-02", "success", 2),
    ]
    assert [desk.prices("crude.mars", day) for day in DAYS] == [{"value USD/bbl": f"{n}.00"} for n in DAYS.values()]
    ended = api.ended_run("latin", ranged["dag_run_id"])
    assert "2017-01-01 to 2019-01-31: published" in ended["note"]
    # The one quote of each year ages past its limit.
    assert ended["state"] == "failed"
    assert ended["note"].count("(crude.mars) is too old") == 1
    backfills = operator.runs("latin", "2016-03-01", "2016-03-05").values()
    assert [run["state"] for run in backfills] == ["success"] * 5
    published = operator.tasks(daily)["publish"]["end_date"]
    assert published < max(operator.tasks(run)["publish"]["start_date"] for run in backfills)
