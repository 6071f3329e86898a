"""A Baliza home, driven through the real command line in this process."""

import csv
import io
import os
from contextlib import redirect_stderr, redirect_stdout
from datetime import date, timedelta
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple
from unittest import mock

from reportlab.pdfgen.canvas import Canvas

from baliza.cli import main
from baliza.demo.formats import draw_table
from baliza.ingest.loading import parsed_rows
from baliza.kinds import KINDS
from baliza.pricing.model.figures import flags_text
from baliza.runs.compute import compute
from baliza.settings import Settings
from baliza.store import facts
from baliza.workspace import Workspace, pricing


class Ran(NamedTuple):
    code: int
    out: str
    err: str


def table(rows):
    header = list({name: None for row in rows for name in row})
    stream = io.StringIO()
    csv.writer(stream).writerows([header, *([row.get(name, "") for name in header] for row in rows)])
    return stream.getvalue().encode()


def as_bytes(content):
    return table(content) if isinstance(content, list) else content.encode() if isinstance(content, str) else content


def exactly(value, places):
    """Half away from zero, in rational arithmetic: the tests' own rounding."""
    scaled = abs(Fraction(value)) * 10**places + Fraction(1, 2)
    return str(Decimal((scaled.numerator // scaled.denominator) * (1 if value >= 0 else -1)).scaleb(-places))


def every_week(first, weeks):
    return [date.fromisoformat(first) + timedelta(weeks=week) for week in range(weeks)]


def ptax(rates):
    return "data,venda\n" + "".join(f"{day},{rate}\n" for day, rate in rates.items())


def quotes(day, values):
    return [
        {"date": day, "series": name.partition("@")[0], "period": name.partition("@")[2], "value": value}
        for name, value in values.items()
    ]


def pld(days, price=lambda day, hour: "100.5"):
    rows = [
        f"{day[:4]}{day[5:7]};{name};{int(day[8:])};{hour};{price(day, hour)}\n"
        for day in days
        for hour in range(24)
        for name in ("SUDESTE", "SUL", "NORDESTE", "NORTE")
    ]
    return "MES_REFERENCIA;SUBMERCADO;DIA;HORA;PLD_HORA\n" + "".join(rows)


def deal(name, price, volume=100, day="2024-03-25", at="10:00", days=(1, 5), **columns):
    """A hydrous sale at a Ribeirão Preto mill, between parties and from a source of its own, unless told otherwise."""
    start, end = (date.fromisoformat(day) + timedelta(days=each) for each in days) if days else ("", "")
    usual = {"product": "hydrous", "basis": "ex-mill", "origin": "Ribeirão Preto"} if "product" not in columns else {}
    parties = {"buyer": f"Buyer {name}", "seller": f"Seller {name}", "source": f"Source {name}"}
    return (
        {
            "id": name,
            "traded_at": f"{day} {at}",
            "price": price,
            "volume": volume,
            "delivery_start": start,
            "delivery_end": end,
        }
        | usual
        | parties
        | columns
    )


def contract(**terms):
    """A gas contract on TAG for 2024, whose terms are zero unless given."""
    zeros = dict.fromkeys(("brent_pct", "henry_hub_pct", "constant_usd_mmbtu", "indexed_brl_m3"), 0)
    return {"contract": "A", "network": "TAG", "start": "2024-01-01", "end": "2024-12-31"} | zeros | terms


def haul(origin, destination, rate, product="ethanol", day="2024-03-12", name=""):
    """Two reports that together set a route's VWA at `rate`."""
    shared = {
        "product": product,
        "origin": origin,
        "destination": destination,
        "reported_at": f"{day} 10:00",
        "loading_date": day,
        "rate": rate,
        "volume": 200,
    }
    return [
        shared | {"id": f"{name}{product}-{origin}-{destination}-{day}-{n}", "source": f"Carrier {n}"} for n in (1, 2)
    ]


class Desk:
    def __init__(self, home, **settings):
        self.home = home
        home.mkdir(parents=True, exist_ok=True)
        # The sources' address is a closed local port, so no test can reach a publisher.
        self.environ = {
            "BALIZA_HOME": str(home),
            "BALIZA_SIGN_OFF": "none",
            "BALIZA_SOURCES_URL": "http://127.0.0.1:9",
            "BALIZA_HTTP_BACKOFF": "0",
        } | settings
        self._files = 0

    @property
    def workspace(self):
        return Workspace(Settings(self.environ))

    def attempt(self, *arguments, **settings):
        out, err = io.StringIO(), io.StringIO()
        with (
            mock.patch.dict(os.environ, self.environ | settings),
            mock.patch("sys.argv", ["baliza", *map(str, arguments)]),
            redirect_stdout(out),
            redirect_stderr(err),
        ):
            try:
                main()
            except SystemExit as stop:
                return Ran(stop.code or 0, out.getvalue(), err.getvalue())
        raise AssertionError("the command did not exit")

    def __call__(self, *arguments):
        ran = self.attempt(*arguments)
        assert ran.code == 0, ran.err
        return ran.out

    def refuses(self, *arguments):
        ran = self.attempt(*arguments)
        assert ran.code != 0, ran.out
        return ran.err

    def file(self, content, name=""):
        self._files += 1
        path = self.home / (name or f"file-{self._files}.csv")
        path.write_bytes(as_bytes(content))
        return path

    def load(self, kind, content, *options, name=""):
        return self("load", kind, self.file(content, name), *options)

    def put(self, kind, content, name="file.csv"):
        """Parse and store without the gate, for tests of arithmetic."""
        workspace = self.workspace
        changes = facts.revisions(
            workspace.database, KINDS[kind].fold(parsed_rows(workspace, KINDS[kind], name, as_bytes(content)))
        )
        with workspace.database.writing() as connection:
            facts.append(
                connection, workspace.database.add_write(connection, kind, facts.days_changed(changes)), changes
            )

    def override(self, text):
        (self.home / "catalog").mkdir(exist_ok=True)
        (self.home / "catalog" / "desk.yaml").write_text(text)

    def run(self, report, first, last=None):
        return self("run", report, "--from", first, "--to", last or first, "--offline")

    def edit(self, *arguments):
        return self(*arguments, "--by", "editor-1", "--reason", "checked with both sides")

    def rows(self, *arguments):
        return list(csv.DictReader(io.StringIO(self(*arguments, "--format", "csv"))))

    def prices(self, series, day, *options, column="value"):
        """By 'period field unit', without the parts that are empty."""
        rows = self.rows("prices", series, "--from", day, "--to", day, *options)
        return {f"{row['period']} {row['field']} {row['unit']}".strip(): row[column] for row in rows}

    def published(self):
        """Every latest price, without the status, which depends on the order in which things arrived."""
        return [{name: cell for name, cell in row.items() if name != "status"} for row in self.rows("prices")]

    def result(self, series, day):
        """Works out one series without publishing: its calculators' results."""
        workspace, day = self.workspace, date.fromisoformat(day)
        calculators = workspace.plan.calculators_of(series)
        with pricing():
            evaluation = workspace.evaluation(workspace.scope(calculators[0].report, day, day))
            return [evaluation.result(each, day) for each in calculators if each.schedule.is_due(day)]

    def figures(self, series, day):
        return {
            " ".join(filter(None, line[1:])): figure
            for result in self.result(series, day)
            for line, figure in result.prices.items()
            if line[0] == series
        }

    def worked(self, series, day):
        return {name: str(figure.value) for name, figure in self.figures(series, day).items()}

    def flags(self, series, day):
        return flags_text(next(iter(self.figures(series, day).values())).flags)

    def verdicts(self, series, day):
        states = [state for state in self.result(series, day)[0].assessed if state.series == series]
        return {
            verdict.submission_id: f"{verdict.outcome}: {verdict.reason}".removesuffix(": ")
            for state in states
            for verdict in state.verdicts
        }

    def draft(self, report, first, last):
        workspace = self.workspace
        return compute(workspace, workspace.scope(report, date.fromisoformat(first), date.fromisoformat(last)))


def posted_pdf(product, dates, rows):
    stream = io.BytesIO()
    canvas = Canvas(stream)
    draw_table(
        canvas,
        f"Preços de {product} sem tributos, à vista, por vigência (R$/m³)",
        [["LOCAL", "MODALIDADE", *dates], *rows],
    )
    canvas.save()
    return stream.getvalue()
