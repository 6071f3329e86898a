"""The tutorial's commands, in a real shell, print what it says that they print."""

import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

from tests.support.needs import ROOT

ACTIVATE = ". .venv/bin/activate"
END_OF_BLOCK = "=== end of block"


def words_of(text):
    return " ".join(text.split())


@pytest.mark.slow
def test_the_tutorial_runs_as_it_is_written(tmp_path):
    page = (ROOT / "docs/tutorial.md").read_text(encoding="utf-8")
    steps = re.findall(r"```sh\n(.*?)```(?:\n\n```text\n(.*?)```)?", page, re.S)
    script = "".join(f"{commands}echo '{END_OF_BLOCK}'\n" for commands, _ in steps)
    assert ACTIVATE in script
    # The tests' own environment stands in for .venv, which they may be run without.
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    done = subprocess.run(
        ["bash", "-ec", script.replace(ACTIVATE, "")],
        cwd=ROOT,
        env=os.environ | {"PATH": path, "TMPDIR": str(tmp_path)},
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stdout + done.stderr
    outputs = done.stdout.split(END_OF_BLOCK)[:-1]
    assert sum(bool(shown) for _, shown in steps) == page.count("```text")
    for (_, shown), printed in zip(steps, outputs, strict=True):
        for line in shown.splitlines():
            assert words_of(line) in words_of(printed)
