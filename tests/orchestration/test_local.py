"""The order in which the local Airflow starts, and that no process outlives a parent that is killed."""

import subprocess
import sys
import time
from contextlib import suppress
from unittest import mock

import psutil
import pytest
import requests

from baliza.orchestration import local

STARTS_PROGRAMS = """
import os, pathlib, sys, time
from baliza.orchestration.local import Processes
ready = pathlib.Path(sys.argv[1], "ready")
processes = Processes(ready.parent, os.environ)
processes.start("with a child", ["sh", "-c", 'sleep 600 & touch "$0"; wait', str(ready)])
processes.wait_until(ready.exists, "the child")
print("started", flush=True)
time.sleep(600)
"""
STARTS_A_WORKER = """
import multiprocessing, os, time
from concurrent.futures import ProcessPoolExecutor
from baliza.lifeline import end_with_parent
pool = ProcessPoolExecutor(1, multiprocessing.get_context("spawn"), initializer=end_with_parent)
pool.submit(os.getpid).result()
working = pool.submit(time.sleep, 600)
print("started", flush=True)
working.result()
"""


def is_alive(process):
    try:
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


@pytest.mark.parametrize("script", [STARTS_PROGRAMS, STARTS_A_WORKER], ids=["programs", "worker"])
def test_no_process_outlives_a_parent_that_is_killed(script, tmp_path):
    with subprocess.Popen([sys.executable, "-c", script, tmp_path], stdout=subprocess.PIPE, text=True) as parent:
        assert parent.stdout.readline() == "started\n"
        family = psutil.Process(parent.pid).children(recursive=True)
        parent.kill()
    deadline = time.monotonic() + 30
    while any(map(is_alive, family)) and time.monotonic() < deadline:
        time.sleep(0.1)
    left = [each for each in family if is_alive(each)]
    for each in left:
        with suppress(psutil.NoSuchProcess):
            each.kill()
    assert len(family) > 1
    assert left == []


def test_the_scheduler_starts_only_once_the_api_for_tasks_answers(tmp_path, monkeypatch):
    happened = []

    def warm_up():
        if "refused" not in happened:
            happened.append("refused")
            raise requests.ConnectionError
        happened.append("answered")
        return True

    monkeypatch.setattr(local.Processes, "run", lambda *_: None)
    monkeypatch.setattr(local.Processes, "start", lambda _, name, *__, **___: happened.append(name))
    monkeypatch.setattr(local, "RestApi", lambda *_: mock.Mock(warm_up=warm_up))
    monkeypatch.setattr(local.LocalAirflow, "_has_parsed_every_file", lambda _: True)
    with local.LocalAirflow(tmp_path, {}, local.free_port()):
        assert happened[-3:] == ["refused", "answered", "scheduler"]
