"""The worked cases and the faults of ../shared, through the installed command."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

from tests.support.needs import ROOT, shared

pytestmark = pytest.mark.slow


def check(*arguments):
    environ = os.environ | {"BALIZA": str(Path(sys.executable).with_name("baliza"))}
    done = subprocess.run([sys.executable, *arguments], cwd=ROOT, env=environ, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr


def check_by_forks(*cases):
    check("-m", "tests.support.warm_start", shared("check-case"), "--fast", *cases)


def test_a_worked_case_passes_with_a_process_for_each_command():
    check(shared("check-case"), shared("cases/biofuels-latin"))


@pytest.mark.parametrize("case", ["gas-power", "motor-fuels"])
def test_a_worked_case_passes(case):
    check_by_forks(shared(f"cases/{case}"))


@pytest.mark.parametrize("subject", ["lifecycle", "files", "public", "assessments", "sources", "references"])
def test_each_fault_is_caught(subject):
    check_by_forks(*sorted(shared(f"faults/{subject}").iterdir()))
