"""Random loads, blocked files, withdrawals, runs, settings and acts never make the desk fail open."""

from datetime import date
from typing import NamedTuple

import pytest
from hypothesis import Phase, settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, precondition, rule, run_state_machine_as_test
from msgspec.structs import replace

from baliza.queries.verify import verify
from baliza.runs.compute import compute
from baliza.store import journal, prices
from baliza.store.prices import Selection
from tests.support.desk import deal, ptax

SERIES = "ethanol.hydrous.ribeirao-preto"
DAYS = ["2024-03-25", "2024-03-26"]
MODES = ["none", "exceptions", "all"]
days = st.sampled_from(DAYS)
modes = st.sampled_from(MODES)
choices = st.integers(0, 5)


class File(NamedTuple):
    name: str
    day: str
    rows: list


def stricter(*settings_):
    return max(settings_, key=MODES.index)


class Lifecycle(RuleBasedStateMachine):
    """The model knows only what a user does: the files, and the setting of each day's last run."""

    def __init__(self, desk, seen):
        super().__init__()
        self.desk = desk
        self.workspace = desk.workspace
        self.verified = 0
        self.seen = seen  # the situations that the whole test has met
        self.stored = []
        self.blocked = []
        self.mode_of = {}
        self.approved = set()
        self.files = 0

    def published(self):
        rows = prices.latest(self.workspace.database, Selection(SERIES, unit="BRL/m3"))
        return {(str(row.date), row.field): row.value for row in rows}

    def pending(self):
        return {str(state.day): state for state in prices.pending(self.workspace.database, pattern=SERIES)}

    def step(self, mode, *arguments, fails=False, corrects=False):
        """One command under one setting, then the restatement that the scheduler would run, then every check."""
        published, pending = self.published(), self.pending()
        self.desk.environ["BALIZA_SIGN_OFF"] = mode
        ran = self.desk.attempt(*arguments)
        assert fails is None or bool(ran.code) == fails, ran.err
        self.desk("restate")
        now = self.published()
        if not corrects:
            assert published.items() <= now.items(), "an assessed price moved without a correction"
            for day in {day for day, _ in now.keys() - published.keys()}:
                self.check_release(day, stricter(mode, self.mode_of.get(day, "none")), day in pending)
        if any(file.day in self.pending() for file in self.blocked):
            self.seen.add("waited for a file")
        self.check_calculated_prices()
        assert verify(self.workspace, after=self.verified).problems == []
        self.verified = self.workspace.database.latest_write()

    def teardown(self):
        assert verify(self.workspace).problems == []

    def check_release(self, day, mode, was_pending):
        assert day not in {file.day for file in self.blocked}, "published while its file is in quarantine"
        dated = date.fromisoformat(day)
        state = self.workspace.snapshot(dated, dated).assessed("motor-fuels", dated)[SERIES, ""]
        rows = self.desk.rows("prices", SERIES, "--from", day, "--to", day)
        is_exception = any("single-source" in row["flags"] or row["method"] == "carried" for row in rows)
        is_exception |= any(verdict.outcome == "held" for verdict in state.verdicts)
        if mode == "all" or (mode == "exceptions" and is_exception):
            assert (day, state.seen) in self.approved, "released with no approval"
        if was_pending:
            self.seen.add("released")

    def check_calculated_prices(self):
        workspace = self.workspace
        for day in map(date.fromisoformat, self.mode_of):
            afresh = compute(workspace, replace(workspace.scope("motor-fuels", day, day), sign_off="all"))
            assert afresh.changes == [], "a fresh run on the same inputs gives other prices"

    def new_file(self, day, values):
        self.files += 1
        rows = [deal(f"{self.files}-{n}", value, day=day) for n, value in enumerate(values)]
        return File(f"deals-{self.files}.csv", day, rows)

    def load(self, mode, file, fails=False):
        self.step(mode, "load", "deals", self.desk.file(file.rows, file.name), fails=fails)

    def act(self, mode, *arguments, **options):
        self.step(mode, *arguments, "--by", "editor", "--reason", "checked", **options)

    @initialize(mode=modes)
    def open_with_a_day_that_waits(self, mode):
        self.load_deals(mode, DAYS[0], [2480])
        self.load_a_bad_file(mode, DAYS[0], 251000)
        self.run(mode, DAYS[0])

    @rule(mode=modes, day=days, values=st.lists(st.sampled_from([2470, 2480, 2500, 2900]), min_size=1, max_size=3))
    def load_deals(self, mode, day, values):
        file = self.new_file(day, values)
        self.stored.append(file)
        self.load(mode, file)

    @rule(mode=modes, day=days, typo=st.sampled_from([251000, "twenty"]))
    def load_a_bad_file(self, mode, day, typo):
        file = self.new_file(day, [2490, typo])
        self.blocked.append(file)
        self.load(mode, file, fails=True)

    @precondition(lambda self: self.blocked)
    @rule(mode=modes, mends=st.booleans())
    def clear_a_bad_file(self, mode, mends):
        file = self.blocked.pop(0)
        if mends:
            mended = file._replace(name=f"mended-{file.name}", rows=[row | {"price": 2490} for row in file.rows])
            self.stored.append(mended)
            self.load(mode, mended)
        else:
            (gate,) = [each for each in journal.stopped_files(self.workspace.database) if each.file_name == file.name]
            self.act(mode, "discard", gate.id)

    @precondition(lambda self: self.stored)
    @rule(mode=modes, choice=choices)
    def withdraw_a_file(self, mode, choice):
        self.act(mode, "withdraw", self.stored.pop(choice % len(self.stored)).name)

    @rule(mode=modes, day=days, rate=st.integers(4900, 5100))
    def load_a_rate(self, mode, day, rate):
        self.desk.put("ptax", ptax({day: f"{rate / 1000:.4f}"}))
        self.step(mode, "restate")

    @rule(mode=modes, day=days)
    def run(self, mode, day):
        self.mode_of[day] = mode
        self.step(mode, "run", "motor-fuels", "--from", day, "--offline")

    @precondition(lambda self: self.pending())
    @rule(mode=modes, choice=choices)
    def approve(self, mode, choice):
        pending = list(self.pending().items())
        day, state = pending[choice % len(pending)]
        self.approved.add((day, state.seen))
        self.act(mode, "approve", SERIES, "--from", day)

    @precondition(lambda self: self.stored)
    @rule(mode=modes, choice=choices, act=st.sampled_from(["admit", "exclude"]))
    def rule_on_a_deal(self, mode, choice, act):
        self.act(mode, act, self.stored[choice % len(self.stored)].rows[-1]["id"])

    @precondition(lambda self: self.published())
    @rule(mode=modes, how=st.sampled_from(["--reassess", "--withdraw", "--set=low=2460"]))
    def correct(self, mode, how):
        day, _ = min(self.published())
        self.act(mode, "correct", SERIES, day, how, "--cause", "clerical", "--confirm", fails=None, corrects=True)


@pytest.mark.slow
def test_no_sequence_of_steps_fails_open(new_desk, monkeypatch):
    monkeypatch.setattr(
        "baliza.runs.outputs.write_day", lambda *_: []
    )  # pages and workbooks would take most of the time
    seen = set()
    run_state_machine_as_test(
        lambda: Lifecycle(new_desk(), seen),
        settings=settings(max_examples=5, stateful_step_count=12, phases=[Phase.generate]),
    )
    assert seen == {"waited for a file", "released"}
