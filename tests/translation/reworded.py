"""Plays cases on a copy of the package in which every English message is reworded.

Run as a program, this reads a case's folder from each line of its input, and answers with a line of JSON.
"""

import ast
import codecs
import json
import os
import re
import shutil
import subprocess
import sys
import tempfile
import traceback
from datetime import datetime, timedelta
from pathlib import Path
from time import monotonic

from bs4 import BeautifulSoup

from baliza import clock
from baliza.messages import code_of, fingerprint
from baliza.pricing.assessment.rationale import rationale
from baliza.store.snapshot import decode_assessed
from baliza.store.tables import assessment
from baliza.translation.updating import PACKAGE
from tests.support.cases import commands_of
from tests.support.desk import Desk
from tests.support.needs import ROOT
from tests.support.pages import desk_app
from tests.translation.prose import called, marked_strings

# Each reworded message has this mark. Portuguese is rendered from the code, so the mark must never show in it.
ENGLISH = "§"
_WITH_CODES = ("message", "counted_message", "Reason", "CountedReason")
_HOLE = re.compile(r"(\{[^{}]*\})")
_FLAG = re.compile(r"(?<![\w-])--[a-z]{2}")
_MOST_MARKETS = 4


def _reworded(wording):
    pieces = _HOLE.split(wording)
    return "".join(piece if _HOLE.fullmatch(piece) else codecs.encode(piece, "rot13") for piece in pieces)


def write_reworded_package(folder):
    """Returns how many texts it reworded. A lone `marked` word stays, since it is a stored code."""
    shutil.copytree(PACKAGE, folder / "baliza", ignore=shutil.ignore_patterns("__pycache__"))
    count = 0
    for path in (folder / "baliza").rglob("*.py"):
        tree = ast.parse(path.read_text(encoding="utf-8"))
        for call, text in marked_strings(tree):
            if called(call) in _WITH_CODES:
                text.value = ENGLISH + _reworded(text.value)
            elif " " in text.value:
                text.value = _reworded(text.value)
            else:
                continue
            count += 1
        path.write_text(ast.unparse(tree), encoding="utf-8")
    return count


def _assessments(desk):
    rows = desk.workspace.database.rows(assessment.select().order_by(assessment.c.id))
    states = (decode_assessed(row.entry_id, row.payload) for row in rows)
    return {(state.series, state.period, str(state.day)): state for state in states}


def _pages(desk, states, language):
    """Yields the address and HTML of each page on which an editor decides something, and of an explanation."""
    undecided = [key for key, state in states.items() if any(each.outcome != "used" for each in state.verdicts)]
    addresses = ["/review", "/quality", "/review/audit", "/review/file?number=1"]
    for series, period, day in undecided[:_MOST_MARKETS]:
        addresses.append(f"/review/market?series={series}&day={day}&period={period}")
    addresses += [f"/why/{series}/{day}" for series, _, day in list(states)[-1:]]
    with desk_app(desk) as client_of:
        client = client_of("editor-a", language)
        for address in addresses:
            reply = client.get(address)
            assert reply.status_code in (200, 404), f"{address}: {reply.text}"
            yield address, BeautifulSoup(reply.text, "html.parser")


def _buttons(html):
    return [
        [form.get("action"), button.get("formaction"), button.get("name"), button.get("value")]
        for form in html.select("form")
        for button in form.select("button")
    ]


def outcome_of(desk, language="en"):
    """All that must not depend on a wording, in a form that JSON keeps; and the text of the pages."""
    states = _assessments(desk)
    decisions = {
        " ".join(key): [
            state.state,
            [code_of(hold) for hold in state.holds],
            [[each.submission_id, each.outcome, fingerprint(each.reason)] for each in state.verdicts],
            [fingerprint(sentence) for sentence in rationale(state, volume_unit="m3")],
        ]
        for key, state in states.items()
    }
    pages = dict(_pages(desk, states, language))
    outcome = {
        "prices": desk.attempt("prices", "--format", "csv").out,
        "verdicts": decisions,
        "buttons": {address: _buttons(html) for address, html in pages.items()},
    }
    return outcome, "\n".join(html.get_text(" ") for html in pages.values())


def _play(case, home):
    desk = Desk(home, BALIZA_LANGUAGE="pt")
    exits, printed = [], []
    for arguments, ran in commands_of(case, desk.attempt):
        exits.append(ran.code)
        printed += [ran.err] if "--format" in arguments else [ran.out, ran.err]
    outcome, pages = outcome_of(desk, "pt")
    printed += [desk.attempt(command).out for command in ("alerts", "quarantine", "pending", "audit")]
    english = [line.strip() for line in "\n".join([*printed, pages]).splitlines() if ENGLISH in line]
    flags = [line.strip() for line in pages.splitlines() if _FLAG.search(line)]
    return {"exits": exits, "outcome": outcome, "english": english[:3], "flags": flags[:3]}


class RewordedDesk:
    """One process that has the reworded package imported, since importing it for each case would take too long."""

    def __init__(self, folder):
        self.reworded = write_reworded_package(folder)
        self._process = subprocess.Popen(
            [sys.executable, "-m", __name__, clock.now().isoformat()],
            cwd=ROOT,
            env=os.environ | {"PYTHONPATH": str(folder)},
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            text=True,
        )

    def play(self, case):
        print(case, file=self._process.stdin, flush=True)
        answer = json.loads(self._process.stdout.readline())
        assert "failure" not in answer, answer["failure"]
        return answer

    def close(self):
        self._process.communicate()


def main():
    assert ROOT not in PACKAGE.parents, "the reworded copy is not the one imported"
    start, started = datetime.fromisoformat(sys.argv[1]), monotonic()
    clock.now = lambda: start + timedelta(seconds=monotonic() - started)
    answers = os.fdopen(os.dup(sys.stdout.fileno()), "w")
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())  # Airflow logs to the standard output
    for line in sys.stdin:
        with tempfile.TemporaryDirectory() as home:
            try:
                answer = _play(Path(line.strip()), Path(home))
            except Exception:
                answer = {"failure": traceback.format_exc()}
        print(json.dumps(answer), file=answers, flush=True)


if __name__ == "__main__":
    main()
