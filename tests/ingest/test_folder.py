"""`baliza load FOLDER` tells each file's kind from its content."""

import json
import os
import re

import pytest

from baliza.ingest.recognising import recognised
from baliza.kinds import DESK_TABLES, SHIPPED_SOURCES
from tests.intake.test_vendors import EXPORTS
from tests.sources.contract_samples import samples
from tests.support.desk import as_bytes, deal, ptax
from tests.support.needs import shared
from tests.support.tables import TABLES

pytestmark = pytest.mark.slow
MONTHS = json.dumps([{"data": f"01/0{month}/2024", "valor": f"0.4{month}"} for month in (1, 2, 3)])
DAYS = json.dumps([{"data": f"0{day}/03/2024", "valor": "5.4"} for day in (4, 5, 6)])


def kind_of(desk, content, name="download"):
    found = recognised(desk.workspace, desk.file(content, name))
    return found.kind or ("in doubt" if found.is_in_doubt else "none")


def folder_of(tmp_path, files):
    for age, (name, content) in enumerate(reversed(files.items())):
        path = tmp_path / name
        path.parent.mkdir(exist_ok=True)
        path.write_bytes(as_bytes(content))
        os.utime(path, (1e9 - 10 * age,) * 2)
    return tmp_path


def results(ran):
    """The closing table, as each file's kind and result."""
    _, _, table = ran.out.rpartition("detail\n")
    rows = [re.split(r"\s\s+", line)[:-1] for line in table.splitlines()]
    return {name: " ".join(cells) for name, *cells in rows}


@pytest.mark.parametrize("kind", [source.name for source in SHIPPED_SOURCES if source.name not in ("acelen", "ream")])
def test_a_publishers_file_is_told_by_its_content(desk, kind):
    assert kind_of(desk, samples()[kind].good) == kind


@pytest.mark.parametrize("kind", DESK_TABLES)
def test_a_desk_table_is_told_by_its_content(desk, kind):
    assert kind_of(desk, TABLES[kind]) == kind


@pytest.mark.parametrize(
    ("content", "name", "kind"),
    [
        (MONTHS, "download.json", "in doubt"),
        (MONTHS, "bcdata.sgs.433.json", "ipca"),
        (MONTHS, "serie_189.json", "igpm"),
        (MONTHS, "IGP-M 2024.json", "igpm"),
        (MONTHS, "ipca_15.json", "in doubt"),
        (MONTHS, "sgs_188.json", "none"),
        (DAYS, "sgs_1.json", "ptax-sgs"),
        (DAYS, "euro.json", "in doubt"),
        (ptax({"2024-03-04": "5.4"}), "euro.csv", "in doubt"),
        (ptax({"2024-03-04": "4.9"}), "ptax.csv", "ptax"),
        ("name,phone,city,age,notes\nA,1,B,2,C\n", "contacts.csv", "none"),
    ],
)
def test_a_name_settles_only_what_the_content_leaves_open(desk, content, name, kind):
    assert kind_of(desk, content, name) == kind


def test_a_folder_is_loaded_in_order_and_ends_with_one_table(desk, tmp_path):
    first = deal("D1", 2500)
    files = {
        "z-first.csv": [first],
        "a-amended.csv": [first | {"price": 2510}],
        "bad.csv": [deal("D2", "abc", day="2024-03-26")],
        "rates/ptax.csv": ptax({"2024-03-25": "4.99"}),
        "brent.csv": EXPORTS["yahoo"],
        "index.json": MONTHS,
        "readme.txt": "These are the week's files.\n",
        ".hidden.csv": [deal("D3", 2600)],
    }
    folder = folder_of(tmp_path, files)
    tried = desk.attempt("load", folder, "--dry-run")
    assert desk.workspace.archive.all_files() == []
    ran = desk.attempt("load", folder)
    assert list(results(ran).items()) == [
        ("rates/ptax.csv", "ptax loaded"),
        ("brent.csv", "quotes refused"),
        ("z-first.csv", "deals loaded"),
        ("a-amended.csv", "deals loaded"),
        ("bad.csv", "deals refused"),
        ("index.json", "not known"),
        ("readme.txt", "not known"),
    ]
    assert (ran.code, tried.code, results(tried)) == (1, 1, results(ran))
    assert "--series" in ran.err
    assert "could be: igpm, ipca" in ran.out
    desk.run("motor-fuels", "2024-03-25")
    assert desk.prices("ethanol.hydrous.ribeirao-preto", "2024-03-25")["vwa BRL/m3"] == "2510.00"


def test_a_folder_that_is_missing_or_empty_says_so(desk, tmp_path):
    assert "a folder that exists" in desk.refuses("load", "deals")
    assert "holds no files" in desk.refuses("load", tmp_path)
    assert "needs a kind" in desk.refuses("load", tmp_path, "--series", "crude.mars")


def test_every_real_sample_is_told_right_or_not_at_all(desk):
    by_folder = {
        "anp_ppg": "anp-gas", "anp_ppi": "anp-parity", "anp_producer": "anp-producer", "anp_pump": "anp-pump",
        "b3_cbio": "cbio", "bcb_ptax": "ptax", "bcb_sgs/sgs_1_": "ptax-sgs", "bcb_sgs/sgs_189": "igpm",
        "bcb_sgs/reshaped_189": "igpm", "bcb_sgs/sgs_433": "ipca", "bcb_sgs/reshaped_433": "ipca", "ccee_pld": "pld",
        "cepea": "cepea", "eia/": "eia", "eia_spot": "eia", "epa_rin": "epa-rin", "fred": "fred", "ons_cvu": "cvu",
        "ons_fuel/despacho": "dispatch", "ons_fuel/capacidade": "capacity", "petrobras": "petrobras",
        "poc_transport": "transport",
    }  # fmt: skip
    not_a_publishers_data = re.compile("empty|error|package_show|reshaped_close|preco-venda")
    root = shared("samples")
    workspace = desk.workspace
    wrong = {}
    for path in sorted(root.glob("*/*")):
        name = path.relative_to(root).as_posix().lower()
        right = next((kind for start, kind in by_folder.items() if name.startswith(start)), "")
        if path.stat().st_size < 1_000_000:  # the larger ones would take a minute
            found = recognised(workspace, path).kind
            if found != ("" if not_a_publishers_data.search(name) else right):
                wrong[name] = found
    assert wrong == {}
