import json
import os
import subprocess
import sys

import fsspec
import requests

from tests.support.airflow import ONE_AIRFLOW_AT_A_TIME, Operator, assert_holds_the_gas_case, closing_brazil_now
from tests.support.compose import Stack
from tests.support.desk import Desk
from tests.support.needs import shared
from tests.support.servers import WITHOUT_UNSAMPLED_SOURCES, replayed_samples, s3_bucket

pytestmark = ONE_AIRFLOW_AT_A_TIME
FIRST, LAST = "2023-02-15", "2023-02-24"


def test_two_celery_workers_with_no_shared_disk_publish_the_gas_case(tmp_path, monkeypatch):
    with s3_bucket() as storage, replayed_samples().serving() as samples:
        for name in ("AWS_ENDPOINT_URL", "AWS_ACCESS_KEY_ID", "AWS_SECRET_ACCESS_KEY", "AWS_DEFAULT_REGION"):
            monkeypatch.setenv(name, storage[name])
        bucket = fsspec.filesystem("s3", use_listings_cache=False)
        bucket.pipe("baliza/catalog/desk.yaml", f"{WITHOUT_UNSAMPLED_SOURCES}\n{closing_brazil_now()}".encode())
        bucket.pipe("baliza/catalog/hours.yaml", b"reports: {latin: {due: '19:45:00'}}")
        for kind in ("contracts", "quotes"):
            bucket.pipe(f"baliza/inbox/{kind}/{kind}.csv", shared(f"cases/gas-power/{kind}.csv").read_bytes())

        connection = {
            "conn_type": "aws",
            "login": storage["AWS_ACCESS_KEY_ID"],
            "password": storage["AWS_SECRET_ACCESS_KEY"],
            "extra": {"endpoint_url": storage["AWS_ENDPOINT_URL"], "region_name": storage["AWS_DEFAULT_REGION"]},
        }
        # Only the Connections lead to the storage and the store: the settings that they replace lead nowhere.
        variables = storage | {
            "START_PAUSED": "true",
            "AIRFLOW__WORKERS__MIN_HEARTBEAT_INTERVAL": "1",  # or a worker often idles for 5 s after a task
            "BALIZA_SOURCES_URL": samples.url,
            "AWS_ENDPOINT_URL": "http://127.0.0.1:9",
            "BALIZA_STORAGE_CONN_ID": "storage",
            "AIRFLOW_CONN_STORAGE": json.dumps(connection),
            "BALIZA_DB_URL": "postgresql://nobody@127.0.0.1:9/nothing",
            "BALIZA_DB_CONN_ID": "store",
            "AIRFLOW_CONN_STORE": "postgres://baliza:${BALIZA_DB_PASSWORD:?}@postgres:5432/baliza",
        }
        with Stack(tmp_path, variables).running() as stack:
            operator = Operator(stack.login("admin", stack.variables["ADMIN_PASSWORD"]), stack.processes)
            used = {"gas_power", "latin", "maintenance"}
            operator.wait_until(lambda: used <= set(operator.api.dag_ids()), "reading the DAG files")
            operator.wait_until(stack.are_workers_ready, "starting the workers")
            assert (stack.is_worker_healthy("worker-0"), stack.is_worker_healthy("worker-9")) == (True, False)

            # Only a task can bring the overrides to the DAG files. Without the closures, `gas_power` might run today.
            assert operator.red_tasks(operator.last_nights_clean_up()) == set()
            operator.parse_again("latin", "gas_power")
            operator.wait_until(
                lambda: operator.dag("latin")["timetable_summary"].endswith("19:45"),
                "taking a schedule from the overrides",
            )

            run = operator.triggered("gas_power", **{"from": FIRST, "to": LAST})
            assert (run["state"], operator.red_tasks(run)) == ("success", set())
            assert f"{FIRST} to {LAST}: published" in run["note"]

            settings = stack.environment("worker", "shell")
            own = {name: value for name, value in storage.items() if name.startswith("BALIZA_")}
            desk = Desk(tmp_path / "shell/baliza", BALIZA_DB_URL=settings["AIRFLOW_CONN_STORE"], **own)
            listing = ("prices", "gas.network.brazil", "--format", "csv")
            command = [sys.executable, "-c", "from baliza.cli import main; main()", *listing]
            printed = subprocess.run(command, env=os.environ | settings, capture_output=True, text=True)
            assert printed.stdout.splitlines() == desk(*listing).splitlines(), printed.stderr
            assert_holds_the_gas_case(desk, FIRST, LAST)
            assert "replay exactly" in desk("verify")
            assert b"gas.network.brazil" in bucket.cat(f"baliza/output/gas-power/{LAST}/prices.csv")
            assert [name for name in bucket.find("baliza/inbox") if "/done/" not in name] == []
            assert not [path for path in tmp_path.glob("*/baliza/**/*") if path.is_file()]
            assert all(list(tmp_path.glob(f"worker-{n}/airflow/logs/dag_id=gas_power/*/*")) for n in (0, 1))

            session = requests.Session()
            session.trust_env = False
            review = f"{stack.url}/baliza/review"
            assert session.get(review).status_code == 401
            assert session.get(review, headers={"Authorization": f"Bearer {operator.api.token}"}).status_code == 200
            proxied = {"X-Forwarded-Proto": "https"}
            redirected = session.get(f"{stack.url}/baliza/series/", headers=proxied, allow_redirects=False)
            assert redirected.headers["Location"].startswith("https://")
