"""The package, installed in a clean environment outside the checkout."""

import csv
import os
import shutil
import signal
import subprocess
import sys
import time
from pathlib import Path

import psutil
import pytest

from baliza.orchestration.local import free_port
from tests.support.airflow import ONE_AIRFLOW_AT_A_TIME
from tests.support.needs import ROOT

pytestmark = ONE_AIRFLOW_AT_A_TIME
UV = Path(sys.executable).with_name("uv")


def run(*command, cwd, **environ):
    done = subprocess.run(command, cwd=cwd, env=os.environ | environ, capture_output=True, text=True, timeout=900)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@pytest.fixture(scope="module")
def installs(tmp_path_factory):
    """An environment made from the wheel, and the package alone from the git URL of a copy of the working tree."""
    folder = tmp_path_factory.mktemp("installed")
    source = folder / "source"
    shutil.copytree(ROOT, source, ignore=shutil.ignore_patterns(".*", "__pycache__", "tests"))
    author = ("-c", "user.name=test", "-c", "user.email=test@example.invalid")
    for command in (("init",), ("add", "."), (*author, "commit", "-m", "Copy")):
        run("git", *command, cwd=source)
    run(UV, "build", "--python", sys.executable, "--wheel", "--out-dir", folder, source, cwd=folder)
    run(UV, "venv", "--python", sys.executable, "wheel", cwd=folder)
    install = (UV, "pip", "install", "--python", "wheel", "-c", ROOT / "requirements.txt")
    run(*install, "--no-deps", "--target", "git", f"baliza @ git+{source.as_uri()}", cwd=folder)
    run(*install, next(folder.glob("*.whl")), cwd=folder)
    shutil.rmtree(source)
    return folder


def left_running(folder):
    """Finds processes by the working directory that they inherit, since Airflow rewrites their names."""
    found = psutil.process_iter(["cwd", "cmdline"])
    return [each.info["cmdline"] for each in found if Path(each.info["cwd"] or "/").is_relative_to(folder)]


def test_the_wheel_and_the_git_url_install_the_same_files(installs):
    def files(packages):
        paths = [path for top in ("baliza", "baliza_airflow") for path in (packages / top).rglob("*.*")]
        (described,) = packages.glob("baliza-*.dist-info")
        paths += [described / "METADATA", described / "entry_points.txt"]  # the dependencies, and the command
        return {str(path.relative_to(packages)): path.read_bytes() for path in paths if path.suffix != ".pyc"}

    (from_wheel,) = installs.glob("wheel/lib/*/site-packages")
    assert "baliza_airflow/dags/gas_power.py" in files(from_wheel)
    assert files(from_wheel) == files(installs / "git")


def test_the_demo_publishes_every_series_marked_as_simulated(installs):
    baliza, home = installs / "wheel/bin/baliza", installs / "once"
    printed = run(baliza, "demo", "--once", "--port", str(free_port()), cwd=installs, BALIZA_HOME=str(home))
    assert "gas.network.tag" in printed
    assert left_running(installs) == []

    def rows(*arguments):
        output = run(baliza, *arguments, "--format", "csv", cwd=installs, BALIZA_HOME=str(home / "demo"))
        return list(csv.DictReader(output.splitlines()))

    prices = rows("prices")
    assert {row["series"] for row in rows("series")} - {row["series"] for row in prices} == set()
    assert [row for row in prices if "simulated" not in row["flags"]] == []
    assert "replay exactly" in run(baliza, "verify", cwd=installs, BALIZA_HOME=str(home / "demo"))


def test_ctrl_c_leaves_no_process_behind(installs):
    """Interrupts the demo once Airflow's last program has begun, without waiting for Airflow to answer."""
    home = installs / "stopped"
    command = [installs / "wheel/bin/baliza", "demo", "--port", str(free_port())]
    environ = os.environ | {"BALIZA_HOME": str(home)}
    with subprocess.Popen(command, cwd=installs, env=environ, stdout=subprocess.DEVNULL) as demo:
        try:
            log = home / "demo/airflow/triggerer.log"
            while not (log.exists() and log.stat().st_size):
                assert demo.poll() is None
                time.sleep(0.1)
            assert len(left_running(installs)) > 3
        finally:
            demo.send_signal(signal.SIGINT)
        assert demo.wait(60) == 0
    assert left_running(installs) == []
