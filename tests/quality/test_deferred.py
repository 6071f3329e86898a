import subprocess
import sys

import pytest

PROGRAM = """
import sys
from datetime import date

import pandas as pd

from baliza.quality.gate import Check, Suite, run_suite, within


def outcome(check):
    frame = pd.DataFrame({"side": ["bid", "bid", "bid", "offer"], "price": [1, 2, 3, 4]})
    result, _ = run_suite(Suite("prices", frame, [check], str, date.min, date.min))
    return result.outcome


print(outcome(within("low", "price", low=2, says="low")), "scipy.stats" in sys.modules, "altair" in sys.modules)
for threshold in (0.13, 0.14):
    even = {"values": ["bid", "offer"], "weights": [0.5, 0.5]}
    arguments = {"column": "side", "partition_object": even, "threshold": threshold}
    print(outcome(Check("even", "ExpectColumnKLDivergenceToBeLessThan", arguments, says="uneven")))

import altair

print(type(altair).__name__)
"""


@pytest.mark.slow
def test_a_gate_loads_the_statistics_library_only_for_a_check_that_uses_it():
    done = subprocess.run([sys.executable, "-c", PROGRAM], capture_output=True, text=True)
    # 0.75 ln 1.5 + 0.25 ln 0.5 = 0.1308
    assert done.stdout.splitlines() == ["blocked False False", "blocked", "passed", "module"], done.stderr
