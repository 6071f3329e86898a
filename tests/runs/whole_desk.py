"""A desk that takes random steps, with a fresh store as the oracle of each price that it publishes."""

import copy
import csv
import io
import shutil
from collections import Counter
from datetime import date
from random import Random
from typing import NamedTuple

from msgspec.structs import replace

from baliza.editing.store_acts import Signature, store
from baliza.pricing.drafts import draft_of
from baliza.pricing.model.figures import flags_text
from baliza.queries.verify import verify
from baliza.records.acts import Judgement, Ruling
from baliza.records.submissions import Deal, FreightSubmission
from baliza.store import journal, prices, runs
from baliza.workspace import pricing
from tests.pricing.stored import cell
from tests.pricing.stored import store as store_facts
from tests.support.desk import deal, haul, ptax, table

REPORT = "motor-fuels"
DAYS = ["2024-03-21", "2024-03-22", "2024-03-25", "2024-03-26"]  # March's freight comes out on Friday the 22nd
FIRST, LAST = date(2024, 2, 23), date(2024, 3, 26)  # from February's freight
BROKERS = ["Alfa", "Beta", "Gama"]
POSTED = 3500
ROUTES = [("Araçatuba", "ethanol", 140), ("Ribeirão Preto", "ethanol", 70), ("Sul de Goiás", "biodiesel", 200)]
TRUCK = {"product": "diesel-s10", "basis": "fca", "origin": "Santos"}
# What is traded, and at about what price.
TRADES = [
    (2500, {}),
    (2400, {"origin": "Araçatuba"}),
    (2400, {"origin": "Araçatuba"}),
    (2540, {"origin": "Pirassununga"}),
    (4800, {"product": "biodiesel", "basis": "ex-mill", "origin": "Sul de Goiás"}),
    (5000, {"product": "biodiesel", "basis": "dap", "destination": "Paulínia"}),
    (20, TRUCK | {"price_type": "differential"}),
    (POSTED + 20, TRUCK),
]
MARKETS = ["ethanol.hydrous.sao-paulo", "ethanol.hydrous.ribeirao-preto", "biodiesel.terminal.paulinia"]


class File(NamedTuple):
    kind: str
    name: str
    rows: list


class WithEarlierPrices:
    """A fresh store's snapshot, with the assessments that the desk had already settled. Those never change."""

    def __init__(self, fresh, desk):
        self._fresh = fresh
        self._desk = desk

    def __getattr__(self, name):
        return getattr(self._fresh, name)

    def assessed(self, report, day, series=""):
        states = self._desk.assessed(report, day, series)
        return {key: state for key, state in states.items() if state.state in ("published", "moot")}

    def published(self, report, day, series=""):
        assessed = self.assessed(report, day, series)
        rows = self._desk.published(report, day, series)
        return {line: row for line, row in rows.items() if (line.series, line.period) in assessed}


def set_up(desk):
    desk.put("ptax", ptax(dict.fromkeys(DAYS, "5.0000")))
    store_facts(desk, "petrobras", [cell("2024-03-01", POSTED)])
    for origin, product, rate in ROUTES:
        desk.put("freight", haul(origin, "Paulínia", rate, product, day="2024-02-15"))
    desk.put("deals", [deal("first", 40, day="2024-03-15", origin="Pirassununga", price_type="differential")])


def submissions(desk):
    snapshot = desk.workspace.snapshot(FIRST, LAST)
    return [*snapshot.table(Deal), *snapshot.table(FreightSubmission)]


def assessments(workspace):
    """Every published assessment, by series, period and day."""
    snapshot = workspace.snapshot(FIRST, LAST)
    days = map(date.fromordinal, range(FIRST.toordinal(), LAST.toordinal() + 1))
    states = [state for day in days for state in snapshot.assessed(REPORT, day).values()]
    return {(each.series, each.period, each.day): each for each in states if each.state == "published"}


def as_published(state):
    return state.values, flags_text(state.flags)


class WholeDesk:
    def __init__(self, new_desk, seed):
        self.new_desk = new_desk
        self.random = Random(seed)
        self.desk = new_desk()
        self.standing = []  # the stored files and the acts, in the order that they came
        self.blocked = []
        self.mended = []
        self.backup = None
        self.files = 0
        self.ids = Counter()
        self.other_days = {}
        self.log = []
        self.met = Counter()  # the situations that this desk has met
        set_up(self.desk)
        self.published = {}

    # ---- The oracle

    def fresh_desk(self, keys=None):
        """A store with only what stands. A blocked file counts as mended, since no price may go out that it moves."""
        fresh = self.new_desk()
        set_up(fresh)
        for each in [*self.standing, *self.blocked]:
            if isinstance(each, File):
                fresh.put(each.kind, each.rows)
            elif keys is not None:
                store(fresh.workspace, [self.renamed(each, keys)], Signature("editor", "checked"), even_if_same=True)
        return fresh

    @staticmethod
    def renamed(act, keys):
        """An id that is used twice may have another number in a store that never had the withdrawn files."""
        if not isinstance(act, Ruling):
            return act
        own, *others = (keys.get((act.submission_sort, key), "gone") for key in (act.submission_id, *act.others))
        return replace(act, submission_id=own, others=tuple(others))

    def oracle(self):
        blocked, self.blocked = self.blocked, []
        there = {each.fingerprint: each.key for each in submissions(self.fresh_desk())}
        self.blocked = blocked
        here = submissions(self.desk)
        assert sorted(there) == sorted(each.fingerprint for each in here), "the files that stand give other deals"
        return self.fresh_desk({(each.sort, each.key): there[each.fingerprint] for each in here})

    def expected(self, fresh, catalog, seen):
        """What the fresh store publishes in one run of all the days, after the prices that were out at `seen`."""
        workspace = self.desk.workspace
        scope = replace(workspace.scope(REPORT, FIRST, LAST), catalog=catalog, sign_off="none", restating=True)
        snapshot = WithEarlierPrices(fresh.workspace.snapshot(FIRST, LAST), workspace.snapshot(FIRST, LAST, seen))
        with pricing():
            draft = draft_of(workspace.evaluation(scope, snapshot))
        new = [each for each in draft.assessed if each.state == "published" and not each.published_in]
        return {(each.series, each.period, each.day): as_published(each) for each in new}

    def check_prices(self, seen):
        workspace = self.desk.workspace
        now = assessments(workspace)
        for key, state in self.published.items():
            assert as_published(now[key]) == as_published(state), f"{key} moved without a correction"
        new = {key: state for key, state in now.items() if key not in self.published}
        self.published = now
        if not new:
            return
        fresh = self.oracle()
        expected = {}
        for key, state in new.items():
            catalog = runs.run_of(workspace.database, state.published_in or state.write_id).scope.catalog
            if catalog not in expected:
                expected[catalog] = self.expected(fresh, catalog, seen)
            assert as_published(state) == expected[catalog].get(key), f"{key} is not the fresh store's price"
            self.met[key[0].partition(".")[0]] += 1

    def check_files(self):
        """The feed, applied in order, gives the store's prices, and `latest.csv` has none but those."""

        def values(rows):
            return {
                tuple(row[name] for name in ("date", "series", "period", "field", "unit")): row["value"] for row in rows
            }

        def rows_in(*paths):
            return [row for path in paths for row in csv.DictReader(io.StringIO(path.read_text()))]

        folder = self.desk.home / "output" / REPORT
        stored = values(self.desk.rows("prices"))
        fed = values(rows_in(*sorted(folder.glob("feed/*.csv"))))
        assert {key: value for key, value in fed.items() if value} == stored
        assert values(rows_in(*folder.glob("latest.csv"))).items() <= stored.items()

    # ---- Commands

    def command(self, *arguments, may_fail=False, mode=None):
        mode = mode or self.random.choice(["none", "exceptions", "exceptions", "all"])
        self.log.append(f"{mode}: {' '.join(map(str, arguments))}")
        self.seen = self.desk.workspace.database.latest_write()
        ran = self.desk.attempt(*arguments, BALIZA_SIGN_OFF=mode)
        assert may_fail or not ran.code, ran.err
        for state in prices.pending(self.desk.workspace.database):
            self.met.update(hold.code for hold in state.holds)
        return ran

    def act(self, *arguments, **options):
        return self.command(*arguments, "--by", "editor", "--reason", "checked", **options)

    def offer(self, file, rows):
        # Blank lines make each file's bytes its own, though its rows may all be repeats.
        self.files += 1
        self.log.append(table(rows).decode())
        path = self.desk.file(table(rows) + b"\r\n" * self.files, file.name)
        return self.command("load", file.kind, path, may_fail=True)

    def load(self, kind, rows, may_be_blocked=True):
        file = File(kind, f"{kind}-{self.files}.csv", rows)
        if may_be_blocked and self.random.random() < 0.2:
            price = "price" if kind == "deals" else "rate"
            # The row with the typo is too small to set any price, but a mended file has it.
            small = rows[0] | {
                "id": f"small-{self.files}",
                "volume": 1,
                "status": "cancelled",
                "source": "Delta",
                "buyer": "Other",
            }
            file = file._replace(rows=[*rows, small])
            is_amended = any(row.get("status") == "amended" for row in rows)
            typo = 99_999_999 if is_amended else self.random.choice([99_999_999, "twenty"])
            assert self.offer(file, [*rows, small | {price: typo}]).code
            self.blocked.append(file)
        else:
            assert not self.offer(file, rows).code
            self.standing.append(file)

    # ---- Steps

    def next_id(self, kind):
        """Deals and freight rates are numbered alike."""
        self.ids[kind] += 1
        return str(self.ids[kind])

    def stored_rows(self, kind):
        return [row for each in self.standing if isinstance(each, File) and each.kind == kind for row in each.rows]

    def told_again(self, row):
        other = row | {
            "id": self.next_id("deals"),
            "source": self.random.choice([b for b in BROKERS if b != row["source"]]),
        }
        if row.get("price_type") == "differential" and self.random.random() < 0.5:
            other |= {"price": row["price"] + POSTED, "price_type": "outright"}
        return other

    def load_deals(self):
        rows = []
        for _ in range(self.random.randint(2, 6)):
            level, columns = self.random.choice(TRADES)
            price = level + self.random.choice([-20, -10, 0, 10, 20, 30, 400])
            day, source = self.random.choice(DAYS), self.random.choice(BROKERS)
            rows.append(deal(self.next_id("deals"), price, 150, day, source=source, **columns))
            if self.random.random() < 0.4:
                rows.append(self.told_again(rows[-1]))
        self.load("deals", rows)

    def load_freight(self):
        rows = []
        for origin, product, rate in self.random.sample(ROUTES, self.random.randint(1, 3)):
            for row in haul(origin, "Paulínia", rate, product)[: self.random.randint(1, 2)]:
                rows.append(row | {"id": self.next_id("freight"), "rate": rate + self.random.choice([2, 5, 10, 80])})
        self.load("freight", rows)

    def tell_a_deal_again(self):
        if rows := [row for row in self.stored_rows("deals") if not row.get("status")]:
            self.load("deals", [self.told_again(self.random.choice(rows))])

    def amend(self):
        if rows := self.stored_rows("deals"):
            row = self.random.choice(rows)
            # An id has two dates at most. With a third, an amendment could fit two deals, and would be refused.
            other_day = self.other_days.setdefault(row["id"], self.random.choice(DAYS))
            moved = deal("", 0, day=other_day)
            dates = {name: moved[name] for name in ("traded_at", "delivery_start", "delivery_end")}
            change = self.random.choice([{"price": row["price"] + 15}, {"volume": 200}, dates])
            self.load("deals", [row | change | {"status": self.random.choice(["amended", "amended", ""])}])

    def cancel(self):
        kind = self.random.choice(["deals", "deals", "freight"])
        if rows := self.stored_rows(kind):
            self.load(kind, [self.random.choice(rows) | {"status": "cancelled"}])

    def send_again(self):
        if files := [each for each in self.standing if isinstance(each, File)]:
            file = self.random.choice(files)
            self.load(file.kind, file.rows, may_be_blocked=False)

    def settle_a_blocked_file(self):
        if self.blocked:
            file = self.blocked.pop(self.random.randrange(len(self.blocked)))
            if self.random.random() < 0.7:
                assert not self.offer(file, file.rows).code
                self.standing.append(file)
                self.mended.append(file)
            else:
                gates = journal.stopped_files(self.desk.workspace.database)
                self.act("discard", *(gate.id for gate in gates if gate.file_name == file.name))

    def withdraw(self):
        if files := [each for each in self.standing if isinstance(each, File)]:
            file = self.random.choice(files)
            self.standing.remove(file)
            if not any(each.rows == file.rows for each in files if each is not file):
                self.blocked += [each for each in self.mended if each.rows == file.rows]
                self.mended = [each for each in self.mended if each.rows != file.rows]
            self.act("withdraw", file.name)

    def note_acts(self, sort):
        acts = self.desk.workspace.snapshot(FIRST, LAST).table(sort)
        self.standing += [replace(act, write_id=0) for act in acts if act.write_id > self.seen]

    def rule(self):
        chosen = self.random.choice(submissions(self.desk))
        is_deal = isinstance(chosen, Deal)
        if chosen.id.isdigit() and (is_deal or chosen.id not in {row["id"] for row in self.stored_rows("deals")}):
            only_in = ["--series", self.random.choice(MARKETS)] if is_deal and self.random.random() < 0.2 else []
            act = self.random.choice(["admit", "exclude"])
            # The command refuses an id that a deal and a freight rate share, unless it is given a series.
            self.act(act, f"{chosen.id}#{chosen.use}", *only_in, may_fail=True)
            self.note_acts(Ruling)

    def judge(self):
        low = 2480 + self.random.choice([0, 30])
        series, day = self.random.choice(MARKETS[:2]), self.random.choice(DAYS)
        self.act("judge", series, day, "--low", low, "--high", low + 20, may_fail=True)  # it may be published
        self.note_acts(Judgement)

    def approve(self):
        if pending := prices.pending(self.desk.workspace.database):
            state = self.random.choice(pending)
            self.act("approve", self.random.choice([state.series, "*"]), "--from", state.day)

    def run(self):
        first, last = sorted(self.random.choices(DAYS, k=2))
        self.command("run", REPORT, "--from", first, "--to", self.random.choice([first, first, last]), "--offline")

    def restate(self):
        self.command("restate")

    def close_a_day(self):
        if not (self.desk.home / "catalog" / "desk.yaml").exists():
            day = self.random.choice(DAYS[2:])
            self.desk.override(f"closures: {{brazil: [{day}]}}")
            self.log.append(f"{day} is closed")
            self.command("restate")
            assert not self.desk.rows("pending", "--from", day, "--to", day)

    def back_up_or_restore(self):
        if self.backup is None:
            folder = self.new_desk().home / "backup"
            self.command("backup", folder)
            self.backup = folder, copy.deepcopy((self.standing, self.blocked, self.mended, self.published))
            return
        folder, (self.standing, self.blocked, self.mended, self.published) = self.backup
        self.backup = None
        for path in self.desk.home.glob("baliza.db*"):
            path.unlink()
        shutil.rmtree(self.desk.home / "archive", ignore_errors=True)
        self.command("restore", folder)
        self.command("restate")
        self.check_files()
        self.met["restored"] += 1

    def step(self, act):
        self.seen = self.desk.workspace.database.latest_write()
        act()
        self.check_prices(self.seen)

    def play(self, steps):
        weights = {
            self.load_deals: 4, self.load_freight: 2, self.tell_a_deal_again: 1, self.amend: 3, self.cancel: 2,
            self.send_again: 1, self.settle_a_blocked_file: 1, self.withdraw: 2, self.rule: 3, self.judge: 0.5,
            self.approve: 2, self.run: 4, self.restate: 0.5, self.close_a_day: 0.5, self.back_up_or_restore: 1.5,
        }  # fmt: skip
        self.step(self.load_deals)
        for act in self.random.choices(list(weights), weights.values(), k=steps):
            self.step(act)
        self.finish()

    def finish(self):
        """Once every file is settled and every price approved, nothing is pending and no price is missing."""
        while self.blocked:
            self.step(self.settle_a_blocked_file)
        self.step(lambda: self.command("run", REPORT, "--from", DAYS[0], "--to", DAYS[-1], "--offline"))
        for _ in range(8):
            if self.desk.rows("pending"):
                self.step(lambda: self.act("approve", "--from", FIRST, "--to", LAST))
        assert self.desk.rows("pending") == []
        workspace = self.desk.workspace
        left = self.expected(self.oracle(), workspace.catalog.version, workspace.database.latest_write())
        assert [key for key in left if str(key[2]) in DAYS] == [], "the fresh store has prices that the desk lacks"
        assert verify(workspace).problems == []
        self.check_files()
