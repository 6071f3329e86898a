import asyncio

import pytest

from baliza.orchestration.request_turns import OneWriterAtATime, middlewares_for


def request(method, path, root_path=""):
    return {"type": "http", "method": method, "path": root_path + path, "root_path": root_path}


def body(*parts, stalls=False):
    left = list(parts)

    async def receive():
        if not left:
            await asyncio.Event().wait()
        return {"type": "http.request", "body": left.pop(0), "more_body": stalls or bool(left)}

    return receive


def served_together(first, second, first_body=None):
    """The bodies of the requests that reach the app, while it finishes none of them."""
    reached = []

    async def app(scope, receive, send):
        messages = [await receive()]
        while messages[-1]["more_body"]:
            messages.append(await receive())
        reached.append(b"".join(message["body"] for message in messages))
        await asyncio.Event().wait()

    async def serve():
        server = OneWriterAtATime(app)
        calls = [server(first, first_body or body(b"fir", b"st"), None), server(second, body(b"second"), None)]
        tasks = [asyncio.create_task(call) for call in calls]
        await asyncio.sleep(0)
        assert not any(task.done() for task in tasks)

    asyncio.run(serve())
    return reached


@pytest.mark.parametrize("root_path", ["", "/airflow"])
def test_a_click_waits_for_a_tasks_write(root_path):
    task_write = request("PATCH", "/execution/task-instances/1/run", root_path)
    assert served_together(task_write, request("PATCH", "/api/v2/dags/latin", root_path)) == [b"first"]


@pytest.mark.parametrize("other", [request("GET", "/api/v2/dags"), request("POST", "/baliza/upload")])
def test_a_read_and_the_desks_pages_wait_for_no_write(other):
    assert served_together(request("POST", "/api/v2/backfills"), other) == [b"first", b"second"]


def test_a_client_that_stalls_holds_up_no_other():
    write = request("POST", "/api/v2/variables")
    assert served_together(write, write, body(b"fir", stalls=True)) == [b"second"]


def test_only_sqlite_takes_turns():
    assert [each["middleware"] for each in middlewares_for("sqlite:////desk/airflow.db")] == [OneWriterAtATime]
    assert middlewares_for("postgresql+psycopg2://airflow@postgres/airflow") == []
