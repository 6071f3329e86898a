"""Any bytes give records or a FileError, in every parser that Baliza wrote."""

import re
from datetime import date
from functools import cache

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from baliza.demo.market import SimulatedMarket
from baliza.demo.simulations import b3, bcb, capacity_portal, ccee, fred_eia, ons, petrobras, refiners
from baliza.errors import CatalogError, FileError
from baliza.exact import exact_arithmetic
from baliza.intake.reader import Upload
from baliza.kinds import KINDS
from baliza.overrides import checked_catalog
from baliza.pricing.formulas.expressions import Expression
from baliza.records.fact import Fact
from tests.sources import reference_files
from tests.sources.contract_samples import ipeadata_page
from tests.support.tables import TABLES

SPLINTERS = [
    b"", b",", b";", b"\t", b'"', b"\n", b"\r", b"\x00", b"\xff\xfe", b"-", b".", b"e99", b"1e999999", b"9" * 30, b"0",
    b"null", b"[", b"}", b"<", b"</table>", b"99:99", b"+99:00", b"/", b"NaN",
    "²٣".encode(), b"\\ud800", b"%", b"2024-02-30", b"()",
]  # fmt: skip


@cache
def seeds():
    day = date(2024, 3, 4)
    market = SimulatedMarket(checked_catalog(), date(2024, 3, 1), day)
    return {kind: text.encode() for kind, text in TABLES.items()} | {
        "ptax": bcb.ptax(market, day, day),
        "ptax-sgs": bcb.dollar(market, day, day),
        "igpm": bcb.index(market, "189")[:116].rpartition(b",")[0].rpartition(b"}")[0] + b"}]",
        "ipca": b'"data";"valor"\n"01/01/2024";"0,42"\n',
        "igpm-ipeadata": ipeadata_page("IGP12_IGPMG12").encode(),
        "ipca-ipeadata": b'{"value": [{"SERCODIGO": "PRECOS12_IPCAG12", "VALDATA": "2024-01-01", "VALVALOR": 0.42}]}',
        "pld": ccee.pld(market, 2024)[:400].rpartition(b"\n")[0],
        "cvu": ons.cvu(market, 2024),
        "dispatch": ons.dispatch(day),
        "capacity": ons.capacity(),
        "petrobras": petrobras.price_tables(market, ["fuel-oil-a1"]),
        "acelen": refiners.acelen(market, "diesel-s10", date(2024, 3, 1)),
        "ream": refiners.ream(market, "diesel-s10", date(2024, 3, 1)),
        "transport": capacity_portal.contracts(market).partition(b"}, {")[0] + b"}]}}",
        "fred": fred_eia.fred(market, "DHHNGSP", day),
        "eia": fred_eia.eia(market, "RBRTE"),
        "eia-outlook": fred_eia.outlook(date(2024, 3, 1)),
        "anp-gas": "Ano;Mês;BaciaAgregada;Preço em Reais por MMBtu\n2024;3;Santos;8,8\n".encode(),
        "cbio": b3.cbio(market, day),
        "anp-parity": reference_files.parity(),
        "anp-producer": reference_files.producer(),
        "anp-pump": reference_files.pump(),
        "cepea": reference_files.cepea(),
        "epa-rin": reference_files.rins().encode(),
    }


def parse(kind, content):
    with exact_arithmetic():
        return KINDS[kind].read(Upload(content, "s10", checked_catalog()))


edits = st.lists(
    st.tuples(st.floats(0, 1), st.integers(0, 12), st.one_of(st.sampled_from(SPLINTERS), st.binary(max_size=4))),
    min_size=1,
    max_size=4,
)


@pytest.mark.parametrize("kind", KINDS)
def test_the_seed_files_are_good(kind):
    assert parse(kind, seeds()[kind])


@pytest.mark.slow
@pytest.mark.parametrize("kind", KINDS)
@settings(max_examples=60)
@given(edits=edits, noise=st.binary(max_size=60))
def test_damaged_files(kind, edits, noise):
    content = seeds()[kind]
    for place, cut, splinter in edits:
        at = int(place * len(content))
        content = content[:at] + splinter + content[at + cut :]
    for each in (content, noise):
        try:
            assert all(isinstance(record, Fact) for record in parse(kind, each))
        except FileError as error:
            assert str(error)


@settings(max_examples=300)
@given(
    st.lists(
        st.sampled_from(["{a}", "{1 t}", "1", "0.5", "+", "-", "*", "/", "(", ")", " ", ".", "{", "}", "e", "_0"]),
        max_size=9,
    ).map("".join)
)
def test_damaged_formulas(text):
    try:
        expression = Expression(text, "t", lambda _: "t")
    except ValueError as error:
        assert str(error)
    else:
        assert ("a" in expression.operands) == bool(re.search(r"\{ *a *\}", text))


@settings(max_examples=40)
@given(edits=edits)
def test_damaged_overrides(edits):
    content = (
        b"markets:\n  rin.d6: {min_volume: 5, timing: [0, 3], changes: {2024-01-01: {tick: 0.25}}}\nschedules:"
        b" {freight: {week_of_month: 2}}\n"
    )
    for place, cut, splinter in edits:
        at = int(place * len(content))
        content = content[:at] + splinter + content[at + cut :]
    try:
        assert checked_catalog((("desk.yaml", content),)).version
    except CatalogError as error:
        assert str(error)
