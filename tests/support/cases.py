"""Plays a case: a folder with a `steps.txt`, the files that it loads, and perhaps an `expected.csv`.

Each line of `steps.txt` is one `baliza` command, run in the case's folder on a store that starts empty:

    load deals a.csv                 must succeed
    ! load deals a.csv               must be refused
    ? load deals a.csv               may do either
    BALIZA_SIGN_OFF=all run latin    has its own setting; the default is BALIZA_SIGN_OFF=none
    > cancel                         the command above printed a match for this pattern, in any letter case
    < cancel                         the command above printed no such match

With an `expected.csv`, the last command prints prices as CSV. Each expected `value` lists the right answers, parted
by `|`. An answer is a number, `absent`, or `NUMBER+FLAG`. The flag `any` is any flag but `single-source`.
"""

import csv
import re
import shlex
from contextlib import chdir
from decimal import Decimal

from tests.support.feeds import KEY


def _lines_of(case):
    return [line.strip() for line in (case / "steps.txt").read_text(encoding="utf-8").splitlines()]


def _run_step(case, line, attempt):
    """Returns the step's mark, its arguments and what it gave, or None for a line that is no step."""
    words = [] if line.startswith(("> ", "< ")) else shlex.split(line, comments=True)
    if not words:
        return None
    mark = words.pop(0) if words[0] in ("!", "?") else ""
    settings = {}
    while re.match(r"[A-Z_]+=", words[0]):
        name, _, value = words.pop(0).partition("=")
        settings[name] = value
    with chdir(case):
        return mark, words, attempt(*words, **settings)


def commands_of(case, attempt):
    """Runs the case's commands and checks nothing. Returns the arguments of each, and what it gave."""
    steps = (_run_step(case, line, attempt) for line in _lines_of(case))
    return [(arguments, ran) for _, arguments, ran in filter(None, steps)]


def play(case, attempt):
    """Checks a case, and returns its exit codes. `attempt(*arguments, **settings)` runs one command."""
    ran = command = None
    exits = []
    for line in _lines_of(case):
        if line.startswith(("> ", "< ")):
            is_printed = bool(re.search(line[2:], ran.out + ran.err, re.IGNORECASE))
            assert is_printed == line.startswith(">"), f"`{line}` does not hold of `{command}`:\n{ran.out}{ran.err}"
        elif step := _run_step(case, line, attempt):
            command = line
            mark, _, ran = step
            exits.append(ran.code)
            assert "Traceback (most recent" not in ran.err, ran.err
            assert mark == "?" or bool(ran.code) == (mark == "!"), f"`{line}` exited {ran.code}:\n{ran.err}"
    assert ran, "the case has no step"
    if (case / "expected.csv").exists():
        _check_prices(expected=(case / "expected.csv").read_text(encoding="utf-8"), printed=ran.out)
    return exits


def _check_prices(expected, printed):
    published = {_key(row): row for row in csv.DictReader(printed.splitlines())}
    wrong = []
    for wanted in csv.DictReader(expected.splitlines()):
        found = published.get(_key(wanted))
        if not any(_fits(found, answer, wanted["status"]) for answer in wanted["value"].split("|")):
            wrong.append(f"{' '.join(_key(wanted))}: expected {wanted['value']} {wanted['status']}, found {found}")
    assert not wrong, "\n".join(wrong)


def _key(row):
    return tuple(row[name] for name in KEY)


def _fits(found, answer, status):
    if found is None or answer == "absent":
        return found is None and answer == "absent"
    number, _, flag = answer.partition("+")
    flags = set(found["flags"].split(";")) - {""}
    if flags - {"single-source"}:
        flags.add("any")
    has_flag = not flag or flag in flags
    return Decimal(found["value"]) == Decimal(number) and has_flag and status in ("", found["status"])
