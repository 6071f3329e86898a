import re
import subprocess
import sys

import pytest

from tests.support.compose import COMPOSE, SERVICES, generated_secrets


def test_the_file_fits_the_compose_schema():
    command = [sys.executable, "-m", "check_jsonschema", "--builtin-schema", "vendor.compose-spec", COMPOSE]
    done = subprocess.run(command, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout


def test_every_service_that_stays_up_has_a_health_check():
    assert [name for name, service in SERVICES.items() if "healthcheck" not in service] == ["init"]


def test_every_secret_is_generated_and_has_no_default(tmp_path):
    first, second = (generated_secrets(tmp_path / name) for name in "ab")
    used = set(re.findall(r"\$\{(\w*(?:PASSWORD|SECRET|KEY)\w*)(:.|\})", COMPOSE.read_text()))
    assert used == {(name, ":?") for name in first}
    assert not set(first.values()) & set(second.values())
    assert (tmp_path / "a").stat().st_mode & 0o077 == 0
    with pytest.raises(subprocess.CalledProcessError):
        generated_secrets(tmp_path / "a")
