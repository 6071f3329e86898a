"""Runs the services of docker-compose.yaml as local processes, with the file's own commands and settings."""

import os
import re
import subprocess
import sys
from contextlib import contextmanager

import yaml

from baliza.orchestration.local import Processes, RestApi, free_port
from tests.support.needs import ROOT, program
from tests.support.servers import Postgres

COMPOSE = ROOT / "docker-compose.yaml"
SERVICES = yaml.safe_load(COMPOSE.read_text())["services"]


def generated_secrets(path):
    subprocess.run([sys.executable, ROOT / "deploy/make_env.py", path], check=True, capture_output=True)
    return dict(line.split("=", 1) for line in path.read_text().splitlines())


def interpolated(text, variables):
    def value_of(match):
        name, operator, fallback = match.groups()
        return variables[name] if operator == "?" else variables.get(name) or fallback

    innermost = re.compile(r"\$\{(\w+):([-?])([^{}]*)\}")
    while innermost.search(text):
        text = innermost.sub(value_of, text)
    return text.replace("$$", "$")


class Stack:
    """The file's services, with local addresses and folders, and without the log servers."""

    def __init__(self, folder, variables):
        self.folder = folder
        self.variables = generated_secrets(folder / ".env") | variables
        self.port, self.redis_port = free_port(), free_port()
        self.url = f"http://127.0.0.1:{self.port}"
        self.processes = Processes(folder / "logs", os.environ)
        self._inherited = self.processes.environ

    def _local(self, text):
        text = interpolated(text, self.variables)
        ports = {"postgres:5432": self.postgres.port, "redis:6379": self.redis_port, "api-server:8080": self.port}
        for address, port in (ports | {"localhost:8080": self.port}).items():
            text = text.replace(address, f"127.0.0.1:{port}")
        return text

    def environment(self, service, name):
        """Each process has folders of its own, so nothing can pass between them on disk."""
        assert SERVICES[service]["env_file"] == ".env"
        passed = {key: self._local(value) for key, value in self.variables.items()}
        declared = {key: self._local(value) for key, value in SERVICES[service]["environment"].items()}
        return (
            passed
            | declared
            | {
                "BALIZA_HOME": str(self.folder / name / "baliza"),
                "AIRFLOW_HOME": str(self.folder / name / "airflow"),
                "AIRFLOW__CORE__DAGS_FOLDER": str(ROOT / "dags"),
                "AIRFLOW__CORE__PLUGINS_FOLDER": str(ROOT / "plugins"),
                "AIRFLOW__API__HOST": "127.0.0.1",
                "AIRFLOW__API__PORT": str(self.port),
            }
        )

    def _launch(self, service, *options, name="", to_its_end=False):
        command = [self._local(word) for word in SERVICES[service]["command"]]
        command = command if command[0] == "bash" else ["airflow", *command]
        self.processes.environ = self._inherited | self.environment(service, name or service)
        (self.processes.run if to_its_end else self.processes.start)(name or service, [*command, *options])

    def are_workers_ready(self):
        workers = [name for name in self.processes.running if name.startswith("worker-")]
        return all(f"{name} ready." in (self.processes.logs / f"{name}.log").read_text() for name in workers)

    def is_worker_healthy(self, name):
        """Runs the worker's own health check, as Docker would in a container of that name."""
        _, command = SERVICES["worker"]["healthcheck"]["test"]
        environ = self._inherited | self.environment("worker", name) | {"HOSTNAME": name}
        done = subprocess.run(["sh", "-c", self._local(command)], env=environ, capture_output=True)
        return done.returncode == 0

    def login(self, user, password):
        return self.processes.wait_until(lambda: RestApi(self.url, user, password), f"logging in as {user}")

    @contextmanager
    def running(self):
        self.postgres = Postgres()
        try:
            self.postgres.sql((ROOT / "deploy/databases.sql").read_text(), **self.variables)
            redis = [self._local(word) for word in SERVICES["redis"]["command"][1:]]
            place = ["--port", str(self.redis_port), "--bind", "127.0.0.1", "--dir", str(self.folder)]
            self.processes.start("redis", [program("redis-server"), *redis, *place])
            self._launch("init", to_its_end=True)
            self._launch("api-server")
            self._launch("dag-processor")
            self._launch("scheduler", "--skip-serve-logs")
            self._launch("triggerer", "--skip-serve-logs")
            for number in range(int(self._local(SERVICES["worker"]["deploy"]["replicas"]))):
                name = f"worker-{number}"
                self._launch("worker", "--skip-serve-logs", "--celery-hostname", name, name=name)
            yield self
        finally:
            self.processes.stop()
            self.postgres.remove()
