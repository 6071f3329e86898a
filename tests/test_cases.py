import os
import subprocess
import sys
from pathlib import Path

import pytest

from tests.support.needs import shared


@pytest.mark.slow
@pytest.mark.parametrize("case", ["gas-power", "motor-fuels", "biofuels-latin"])
def test_the_shared_case_passes_through_the_installed_command(case):
    environ = os.environ | {"BALIZA": str(Path(sys.executable).with_name("baliza"))}
    done = subprocess.run(
        [sys.executable, shared("check-case"), shared(f"cases/{case}")], env=environ, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stdout
