import re
import subprocess
import sys

import pytest

from tests.support.compose import COMPOSE, SERVICES, generated_secrets, interpolated
from tests.support.needs import ROOT


def test_the_file_fits_the_compose_schema():
    command = [sys.executable, "-m", "check_jsonschema", "--builtin-schema", "vendor.compose-spec", COMPOSE]
    done = subprocess.run(command, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout


def test_every_service_that_stays_up_has_a_health_check():
    assert [name for name, service in SERVICES.items() if "healthcheck" not in service] == ["init"]


def test_every_secret_is_generated_and_has_no_default(tmp_path):
    first, second = (generated_secrets(tmp_path / name) for name in "ab")
    assert first.pop("AIRFLOW_UID") != "0"
    used = set(re.findall(r"\$\{(\w*(?:PASSWORD|SECRET|KEY)\w*)(:.|\})", COMPOSE.read_text()))
    assert used == {(name, ":?") for name in first}
    assert not set(first.values()) & set(second.values())
    assert (tmp_path / "a").stat().st_mode & 0o077 == 0
    with pytest.raises(subprocess.CalledProcessError):
        generated_secrets(tmp_path / "a")


def test_one_service_builds_the_image_and_the_others_wait_for_it():
    ours = {name: service for name, service in SERVICES.items() if service["image"] == "baliza:local"}
    assert [name for name, service in ours.items() if "build" in service] == ["init"]
    assert all("init" in service["depends_on"] for name, service in ours.items() if name != "init")


def test_each_mounted_folder_is_made_with_the_secrets(tmp_path):
    generated_secrets(tmp_path / ".env")
    mounts = [each for each in SERVICES["worker"]["volumes"] if isinstance(each, dict)]
    assert [each["target"].rpartition("/")[2] for each in mounts] == ["inbox", "output", "catalog"]
    assert all((tmp_path / interpolated(each["source"], {})).is_dir() for each in mounts)


def test_the_secrets_are_written_where_there_are_no_user_ids(tmp_path):
    as_on_windows = "import os, runpy, sys; del os.getuid, os.chown; sys.argv.pop(0); runpy.run_path(sys.argv[0])"
    command = [sys.executable, "-c", as_on_windows, ROOT / "deploy/make_env.py", tmp_path / ".env"]
    subprocess.run(command, check=True, capture_output=True)
    assert b"AIRFLOW_UID=50000\n" in (tmp_path / ".env").read_bytes()
