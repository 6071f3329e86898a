"""Airflow on this machine alone: SQLite, a local executor, and nothing listening beyond loopback."""

import fcntl
import json
import os
import secrets
import shutil
import socket
import subprocess
import sys
import time
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any, Self

import psutil
import requests

import baliza
from baliza.errors import BalizaError
from baliza.lifeline import Lifeline, end_families
from baliza.messages import Text, message

ROLES = {"admin": "admin", "editor": "user", "viewer": "viewer"}
_START_SECONDS = 300
_POLL_SECONDS = 0.5
_TASKS_AT_ONCE = 3  # SQLite takes one writer at a time
_LARGEST_LOG = 20 * 2**20


def shipped(folder: str) -> Path:
    """Returns the dags or plugins folder: the checkout's, or the one installed with the package."""
    beside = Path(baliza.__file__).parents[1]
    if beside.name == "include" and (beside.parent / "dags").is_dir():
        return beside.parent / folder
    return beside / "baliza_airflow" / folder


def free_port(preferred: int = 0) -> int:
    """Returns the preferred loopback port if it is free, or else any free port."""
    with socket.socket() as probe:
        probe.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        try:
            probe.bind(("127.0.0.1", preferred))
        except OSError:
            probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


class Processes:
    """A group of programs that are stopped together, along with their child processes, or when this one dies."""

    def __init__(self, logs: Path, environ: Mapping[str, str]) -> None:
        self.logs = logs
        self.environ = {**environ, "PATH": f"{Path(sys.executable).parent}{os.pathsep}{environ.get('PATH', '')}"}
        self.running: dict[str, psutil.Popen] = {}
        self._lifeline: Lifeline | None = None

    def start(self, name: str, command: Sequence[str], **settings: str) -> psutil.Popen:
        self.logs.mkdir(parents=True, exist_ok=True)
        self._lifeline = self._lifeline or Lifeline()
        with (self.logs / f"{name}.log").open("ab") as log:
            self.running[name] = psutil.Popen(
                command,
                env=self.environ | settings,
                stdin=subprocess.DEVNULL,
                stdout=log,
                stderr=log,
                start_new_session=True,
            )
        self._lifeline.tie(self.running[name].pid)
        return self.running[name]

    def run(self, name: str, command: Sequence[str]) -> None:
        self.start(name, command).wait()
        self.check(finished=name)
        del self.running[name]

    def check(self, finished: str = "") -> None:
        """Raises if any program has stopped. The program named `finished` must instead have exited with 0."""
        for name, process in self.running.items():
            expected_status = 0 if name == finished else None
            if process.poll() != expected_status:
                log = f"{self.logs / name}.log"
                raise BalizaError(
                    message(
                        "airflow-program-stopped",
                        "{name} stopped with status {status}; see {log}",
                        name=name,
                        status=process.returncode,
                        log=log,
                    )
                )

    def rotate_logs(self) -> None:
        """Copies each large log to NAME.old.log and empties it. That is safe, since the programs only append."""
        for name in self.running:
            path = self.logs / f"{name}.log"
            if path.exists() and path.stat().st_size > _LARGEST_LOG:
                shutil.copyfile(path, self.logs / f"{name}.old.log")
                path.write_bytes(b"")

    def wait_until(self, done: Callable[[], Any], what: Text, seconds: int = _START_SECONDS) -> Any:
        deadline = time.monotonic() + seconds
        while time.monotonic() < deadline:
            self.check()
            with suppress(requests.RequestException):
                if found := done():
                    return found
            time.sleep(_POLL_SECONDS)
        raise BalizaError(
            message(
                "airflow-took-too-long",
                "{what} took more than {seconds} s; see the logs in {folder}",
                what=what,
                seconds=seconds,
                folder=str(self.logs),
            )
        )

    def stop(self) -> None:
        end_families(self.running.values())
        self.running.clear()
        if self._lifeline:
            self._lifeline.cut()
            self._lifeline = None


class RestApi:
    """Airflow's REST API, logged in as one user."""

    def __init__(self, url: str, username: str, password: str) -> None:
        self.url = url
        self._session = requests.Session()
        self._session.trust_env = False
        reply = self._session.post(f"{url}/auth/token", json={"username": username, "password": password}, timeout=60)
        reply.raise_for_status()
        self.token = reply.json()["access_token"]

    def call(self, method: str, path: str, body: Any = None) -> Any:
        reply = self._session.request(
            method,
            f"{self.url}/api/v2/{path}",
            json=body,
            headers={"Authorization": f"Bearer {self.token}"},
            timeout=60,
        )
        reply.raise_for_status()
        return reply.json()

    def warm_up(self) -> bool:
        """Makes the first request to the API for tasks. That request takes seconds, and would time out in a task."""
        return self._session.get(f"{self.url}/execution/health", timeout=_START_SECONDS).ok

    def dag_ids(self) -> list[str]:
        return [dag["dag_id"] for dag in self.call("GET", "dags?limit=100")["dags"]]

    def set_paused(self, dag_id: str, paused: bool) -> None:
        self.call("PATCH", f"dags/{dag_id}", {"is_paused": paused})

    def unpause(self, dag_id: str) -> None:
        """Unpauses a DAG and has its file read again, which is when Airflow starts the DAG's watchers."""
        self.set_paused(dag_id, False)
        self.request_parsing(dag_id)

    def request_parsing(self, dag_id: str) -> None:
        token = self.call("GET", f"dags/{dag_id}")["file_token"]
        with suppress(requests.HTTPError):  # the file is already in the queue
            self.call("PUT", f"parseDagFile/{token}")

    def trigger(self, dag_id: str, conf: Mapping[str, str]) -> str:
        self.set_paused(dag_id, False)
        return self.call("POST", f"dags/{dag_id}/dagRuns", {"logical_date": None, "conf": conf})["dag_run_id"]

    def ended_run(self, dag_id: str, run_id: str) -> dict[str, Any] | None:
        run = self.call("GET", f"dags/{dag_id}/dagRuns/{run_id}")
        return run if run["state"] in ("success", "failed") else None


class LocalAirflow:
    """Runs Airflow for a `with` block. The block begins once every DAG file has been read."""

    def __init__(
        self,
        home: Path,
        environ: Mapping[str, str],
        port: int | None = None,
        paused: bool = False,
        dags_folder: Path | None = None,
    ) -> None:
        self.folder = home / "airflow"
        self._dags_folder = dags_folder or shipped("dags")
        self.port = free_port(port or 8080)
        if port and port != self.port:
            raise BalizaError(message("airflow-port-in-use", "port {port} is in use", port=port))
        self.url = f"http://127.0.0.1:{self.port}"
        self.folder.mkdir(parents=True, exist_ok=True, mode=0o700)
        self.passwords = self._kept_secrets("passwords.json", list(ROLES))
        keys = self._kept_secrets("keys.json", ["jwt", "api"], 64)
        database = f"sqlite:///{self.folder / 'airflow.db'}?timeout=300"
        options = {
            "core__dags_folder": self._dags_folder,
            "core__plugins_folder": shipped("plugins"),
            "core__load_examples": False,
            "core__executor": "LocalExecutor",
            "core__parallelism": _TASKS_AT_ONCE,
            "core__dags_are_paused_at_creation": paused,
            "core__auth_manager": "airflow.api_fastapi.auth.managers.simple.simple_auth_manager.SimpleAuthManager",
            "core__simple_auth_manager_users": ",".join(f"{user}:{role}" for user, role in ROLES.items()),
            "core__simple_auth_manager_passwords_file": self.folder / "passwords.json",
            "core__execution_api_server_url": f"{self.url}/execution/",
            "database__sql_alchemy_conn": database,
            "api__host": "127.0.0.1",
            "api__port": self.port,
            "api__base_url": self.url,
            "api__workers": 1,
            "api__secret_key": keys["api"],
            "api_auth__jwt_secret": keys["jwt"],
            "dag_processor__min_file_process_interval": 120,
            "scheduler__scheduler_idle_sleep_time": 0.25,  # each task of a run waits this long for the next loop
            "workers__min_heartbeat_interval": 1,  # a worker often waits this long to notice that its task has ended
        }
        # Another Airflow's settings in the environment must not point this one at its database.
        inherited = {name: value for name, value in environ.items() if not name.startswith("AIRFLOW")}
        own = {f"AIRFLOW__{name.upper()}": str(value) for name, value in options.items()}
        own |= {"AIRFLOW_HOME": str(self.folder), "BALIZA_HOME": str(home), "BALIZA_AIRFLOW_DB_URL": database}
        no_proxy = ",".join(filter(None, (environ.get("no_proxy") or environ.get("NO_PROXY"), "127.0.0.1")))
        self.processes = Processes(self.folder, inherited | own | {"no_proxy": no_proxy})

    def _kept_secrets(self, name: str, keys: Sequence[str], size: int = 12) -> dict[str, str]:
        """Returns random secrets, which are made on first use and kept in a private file."""
        path = self.folder / name
        if not path.exists():
            path.touch(0o600)
            path.write_text(json.dumps({key: secrets.token_hex(size) for key in keys}))
        return json.loads(path.read_text())

    def __enter__(self) -> Self:
        airflow = [sys.executable, "-m", "airflow"]
        self._lock = (self.folder / "running.lock").open("w")
        try:
            fcntl.flock(self._lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            raise BalizaError(
                message("airflow-already-running", "an Airflow is already running on {folder}", folder=str(self.folder))
            ) from None
        try:
            self.processes.run("migrate", [*airflow, "db", "migrate"])
            self.processes.start("api-server", [*airflow, "api-server"])
            self.processes.start("dag-processor", [*airflow, "dag-processor"], BALIZA_PRELOAD="dags")
            # The log servers would listen on every interface, and here the logs are on the same disk.
            self.processes.start("triggerer", [*airflow, "triggerer", "--skip-serve-logs"])
            self._wait_for_api()
            # Only the scheduler starts tasks, and a task fails if the API server does not answer it.
            self.processes.start("scheduler", [*airflow, "scheduler", "--skip-serve-logs"], BALIZA_PRELOAD="tasks")
            reading = message("airflow-reading-dags", "reading the DAG files")
            self.processes.wait_until(self._has_parsed_every_file, reading)
        except BaseException:
            self.__exit__()
            raise
        return self

    def _wait_for_api(self) -> None:
        starting = message("airflow-starting", "starting Airflow")
        self.api: RestApi = self.processes.wait_until(
            lambda: RestApi(self.url, "admin", self.passwords["admin"]), starting
        )
        self.processes.wait_until(self.api.warm_up, starting)
        # The local executor queues more tasks than it has workers, in no order of priority. A pool holds them back.
        slots = {"pool": "default_pool", "slots": _TASKS_AT_ONCE, "include_deferred": False}
        self.api.call("PATCH", "pools/default_pool?update_mask=slots", slots)

    def _has_parsed_every_file(self) -> bool:
        if errors := self.api.call("GET", "importErrors")["import_errors"]:
            error = errors[0]
            cause = error["stack_trace"].strip().splitlines()[-1]
            raise BalizaError(
                message("airflow-dag-file-broken", "{file} does not load: {cause}", file=error["filename"], cause=cause)
            )
        parsed = {dag["relative_fileloc"] for dag in self.api.call("GET", "dags?limit=100")["dags"]}
        return parsed >= {path.name for path in self._dags_folder.glob("*.py")}

    def __exit__(self, *_: object) -> None:
        self.processes.stop()
        self._lock.close()
