"""Each worked case and each fault, as a test of its own. tests/support/cases.py gives the format.

Made-up cases are in tests/cases. Those that need a publisher's real file are played from ../shared.
A case of decisions is played a second time in Portuguese, with every English message reworded, which must change none.
"""

import os

import pytest

from tests.support.cases import play
from tests.support.desk import Ran
from tests.support.needs import ROOT, SHARED, shared
from tests.translation.reworded import RewordedDesk, outcome_of

CASES = ROOT / "tests" / "cases"
# The parts of ../shared whose every case must pass. One that tests/cases holds is played from there alone.
SHARED_CASES = ("cases/gas-power", "cases/gas-terms", "cases/motor-fuels")
SHARED_SUBJECTS = (
    "assessments",
    "files",
    "joints",
    "lifecycle",
    "outside",
    "public",
    "references",
    "sources",
    "vendors",
)
# The subjects whose cases are about verdicts, holds and acts. Set REWORD_EVERY_CASE=1 to play the others twice too.
OF_DECISIONS = ("assessments", "joints", "lifecycle", "outside", "worked")


def cases_in(folder, subject="*"):
    return {steps.parent.relative_to(folder).as_posix() for steps in folder.glob(f"{subject}/*/steps.txt")}


def faults_not_copied():
    found = {name for subject in SHARED_SUBJECTS for name in cases_in(SHARED / "faults", subject)}
    return [f"faults/{name}" for name in sorted(found - cases_in(CASES))]


@pytest.fixture(scope="session")
def reworded(tmp_path_factory):
    other = RewordedDesk(tmp_path_factory.mktemp("reworded"))
    assert other.reworded > 1000
    yield other
    other.close()


def check(case, desk, reworded):
    exits = play(case, desk.attempt)
    if case.parent.name not in OF_DECISIONS and not os.environ.get("REWORD_EVERY_CASE"):
        return
    outcome, _ = outcome_of(desk)
    again = reworded.play(case)
    assert (again["exits"], again["outcome"]) == (exits, outcome), "rewording changed a decision"
    assert again["english"] == [], "a message reached a reader of Portuguese in English"
    assert again["flags"] == [], "a page names a command's flag"


@pytest.mark.slow
@pytest.mark.parametrize("name", sorted(cases_in(CASES)))
def test_a_made_up_case(desk, reworded, name):
    check(CASES / name, desk, reworded)


@pytest.mark.slow
@pytest.mark.parametrize("name", [*SHARED_CASES, *faults_not_copied()])
def test_a_case_with_real_samples(desk, reworded, name):
    check(shared(name), desk, reworded)


PRINTED = "date,series,period,field,unit,value,status,flags\n2024-03-25,a,,low,BRL/m3,2.50,new,single-source\n"


@pytest.mark.parametrize(
    ("steps", "series", "value", "status", "passes"),
    [
        ("prices\n> BRL\n< USD", "a", "9|2.5+single-source", "new", True),
        ("? prices", "b", "absent", "", True),
        ("! prices", "a", "2.5", "", False),
        ("prices\n> USD", "a", "2.5", "", False),
        ("prices\n< BRL", "a", "2.5", "", False),
        ("prices", "a", "2.51", "", False),
        ("prices", "a", "absent", "", False),
        ("prices", "b", "2.5", "", False),
        ("prices", "a", "2.5+any", "", False),
        ("prices", "a", "2.5", "restated", False),
    ],
)
def test_the_runner_fails_a_case_for_each_way_of_being_wrong(tmp_path, steps, series, value, status, passes):
    (tmp_path / "steps.txt").write_text(steps)
    expected = f"date,series,period,field,unit,value,status\n2024-03-25,{series},,low,BRL/m3,{value},{status}\n"
    (tmp_path / "expected.csv").write_text(expected)

    def attempt(*arguments):
        return Ran(0, PRINTED, "")

    if passes:
        play(tmp_path, attempt)
    else:
        with pytest.raises(AssertionError):
            play(tmp_path, attempt)
