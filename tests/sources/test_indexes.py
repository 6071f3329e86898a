"""IGP-M and IPCA: their size for their era, and their second route. Every figure is made up."""

import json
from datetime import date

import pytest

from baliza.calendars.days import add_months
from baliza.ingest.fetching import fetch_lacking, sources_of
from baliza.ingest.loading import admit_waiting
from baliza.records.benchmarks import Observation
from baliza.store import facts
from tests.intake.parsing import facts as parsed
from tests.intake.parsing import refusal
from tests.support.desk import contract
from tests.support.workbooks import as_xlsx

TITLE = "Inflação - IGP-M - (% a.m.) - Fundação Getulio Vargas - IGP12_IGPMG12"


def rates(first, values):
    months = [add_months(date.fromisoformat(first), later) for later in range(len(values))]
    return "data;valor\n" + "".join(f"{month};{value}\n" for month, value in zip(months, values, strict=True))


def ipeadata_reply(values, code="IGP12_IGPMG12"):
    rows = [{"SERCODIGO": code, "VALDATA": f"{month}-01T00:00:00-03:00", "VALVALOR": rate} for month, rate in values]
    return json.dumps({"value": rows}).encode()


def months_held(desk, kind):
    return len(facts.days_held(desk.workspace.database, Observation, f"index.{kind}", date.min, date.max))


@pytest.mark.slow
@pytest.mark.parametrize(
    ("kind", "first", "values", "held"),
    [
        ("ipca", "2022-01-01", [10.4, 10.5, 11.3], 0),
        ("ipca", "2024-01-01", [4.51, 4.5, 3.93, 3.69], 0),
        ("ipca", "2017-07-01", [2.7, 2.5, 2.5, 2.7, 2.8, 2.9, 2.9, 2.8, 2.7], 0),
        ("igpm", "2023-05-01", [-4.5, -6.9, -7.7, -7.2], 0),
        ("ipca", "2024-01-01", [0.0042, 0.0083, 0.0016], 0),
        ("ipca", "2024-01-01", [0.42, 8.3, 0.16, 0.38], 3),
        ("ipca", "2002-10-01", [1.3, 3.02, 2.1, 2.25, 1.6], 5),
        ("igpm", "2002-10-01", [3.9, 5.19, 3.75], 3),
        ("ipca", "1994-01-01", [41, 40, 42], 3),
    ],
    ids=["12 months", "low 12 months", "lower", "negative", "fractions", "a slip", "record", "IGP-M's", "another era"],
)
def test_an_index_must_be_a_monthly_rate_of_its_era(desk, kind, first, values, held):
    ran = desk.attempt("load", kind, desk.file(rates(first, values)))
    assert (months_held(desk, kind), ran.code) == (held, int(held < len(values)))
    assert ("change in each month" in ran.out) == (held == 0)


def test_a_rate_may_say_that_it_is_monthly_and_not_that_it_is_yearly():
    assert [str(fact.value) for fact in parsed("ipca", rates("2024-01-01", ["0,46% a.m.", "-0,02 % ao mês"]))] == [
        "0.46",
        "-0.02",
    ]
    assert "for each year" in refusal("ipca", rates("2024-01-01", ["2,46% a.a."]))
    assert "for each year" in refusal("ipca", rates("2024-01-01", ["2,46"]).replace("valor", "valor (% a.a.)"))


@pytest.mark.parametrize("kind", ["igpm", "igpm-ipeadata"])
@pytest.mark.parametrize(
    "content",
    [
        ipeadata_reply([("1989-07", 35.9), ("2024-09", 0.62), ("2024-10", 1.5199999), ("2024-11", None)]),
        f"Data;Outra - X12_Y12;{TITLE};\n1989.07;1;35,9;\n2024.09;1;0,62;\n2024.10;1;1,52;\n2024.11;1;;\n".encode(
            "cp1252"
        ),
        as_xlsx({"Séries": [["Data", TITLE], [2024.09, 0.62], [2024.1, 1.52]]}),
    ],
    ids=["reply", "CSV", "workbook"],
)
def test_ipeadatas_files_are_read_as_either_kind(kind, content):
    found = [(fact.series, str(fact.day), str(fact.value)) for fact in parsed(kind, content)]
    assert found == [("index.igpm.ipeadata", "2024-09-01", "0.62"), ("index.igpm.ipeadata", "2024-10-01", "1.52")]


def test_another_of_ipeadatas_series_is_refused_with_the_right_ones_code():
    assert "PRECOS12_IPCAG12" in refusal("ipca", ipeadata_reply([("2024-09", 5.4)], "PAN12_IPCAG12"))


@pytest.mark.slow
def test_the_second_route_stands_in_for_the_months_that_the_first_lacks(desk, site):
    day = date(2024, 4, 10)
    desk.put("contracts", [contract(indexed_brl_m3=1, index="igpm", index_base="2024-01")])
    desk.put("igpm", rates("2024-02-01", [1]))
    site.routes = {"/sgs/": (503, {}, b""), "IGP12_IGPMG12": ipeadata_reply([("2024-02", 1.1), ("2024-03", 2)])}
    routes = [name for name in sources_of(desk.workspace, ["gas-power"]) if name.startswith("igpm")]
    assert [each.error for each in fetch_lacking(desk.workspace, routes, day, day)] == ["", ""]
    (loaded,) = admit_waiting(desk.workspace, routes)
    assert [str(finding.found) for finding in loaded.result.findings] == ["the two routes disagree"]
    desk.run("gas-power", day)
    # 1.01 by SGS, times 1.02 by Ipeadata.
    assert desk.prices("gas.network.tag", day)["value BRL/m3"] == "1.0302"
    desk.load("igpm-ipeadata", ipeadata_reply([("2024-03", 3)]))
    assert desk.prices("gas.network.tag", day)["value BRL/m3"] == "1.0403"
