"""What users wrote and stored with a released main works with today's."""

import subprocess
import sys

import pytest

from tests.support.needs import ROOT, shared

RELEASES = ["e9b51eb", "854aa84"]


@pytest.mark.slow
@pytest.mark.parametrize("commit", RELEASES)
def test_a_release_s_store_names_and_dag_files_still_work(commit):
    done = subprocess.run([sys.executable, shared("check-upgrade"), commit], cwd=ROOT, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    assert done.stdout.endswith(" 0 problems\n")
