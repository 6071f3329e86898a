"""A release's own files, from the checkout's history."""

import io
import shutil
import subprocess
import tarfile

import pytest

from tests.support.needs import ROOT

RELEASED = "e9b51eb"


def released_files(target, commit=RELEASED):
    if not shutil.which("git"):
        pytest.skip("needs git")
    archive = subprocess.run(["git", "archive", commit, "include", "dags", "plugins"], cwd=ROOT, capture_output=True)
    if archive.returncode:
        pytest.skip(f"needs the commit {commit} in the checkout's history")
    with tarfile.open(fileobj=io.BytesIO(archive.stdout)) as files:
        files.extractall(target, filter="data")
    return target
