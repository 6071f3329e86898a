"""A source gives its reasons as codes, and its checks say what they found."""

import threading
from datetime import date

import pytest

from baliza.errors import FetchError, FileError
from baliza.exact import exact_arithmetic
from baliza.ingest.fetching import downloads
from baliza.intake.reader import Upload
from baliza.kinds import KINDS, SHIPPED_SOURCES
from baliza.messages import code_of
from baliza.overrides import checked_catalog
from baliza.quality.batch import Batch
from baliza.quality.gate import run_suite
from baliza.quality.inputs import input_suite
from baliza.sources.http import HANGS, HangError
from baliza.translation import Renderer
from tests.sources.contract_samples import samples
from tests.support.desk import pld

DAY = date(2024, 3, 7)
in_portuguese = Renderer("pt").render


def parsed(kind, content):
    with exact_arithmetic():
        return KINDS[kind].read(Upload(content, "download", checked_catalog()))


def suite_of(desk, kind, content):
    workspace = desk.workspace
    rows = parsed(kind, content)
    snapshot = workspace.snapshot(min(row.day for row in rows), max(row.day for row in rows))
    batch = Batch(kind, rows, [], snapshot, workspace.catalog, today=date(2100, 1, 1), edition=None)
    return input_suite(batch, KINDS[kind].gate)


def test_a_hang_is_known_by_its_code(desk, site):
    desk.environ["BALIZA_HTTP_TIMEOUT"] = "0.1"
    given_up = threading.Event()

    def hang(handler):
        given_up.wait(60)

    site.first("", hang)
    with pytest.raises(HangError) as caught:
        list(downloads(desk.workspace, "igpm", DAY, DAY))
    given_up.set()
    assert HANGS.matches(caught.value.reason)
    assert in_portuguese(caught.value.reason).endswith("a fonte está travada: sem resposta em 0,1 s")


@pytest.mark.parametrize(
    ("status", "said", "gives_up"), [(404, b"", False), (501, b"", True), (501, b"HTTP 404", True)]
)
def test_fred_is_given_up_after_two_series_only_if_the_status_shows_that_it_is_down(desk, site, status, said, gives_up):
    site.first("", (status, {}, said))
    with pytest.raises(FetchError):
        list(downloads(desk.workspace, "fred", DAY, DAY))
    assert (len(site.requests) == 2) == gives_up


@pytest.mark.parametrize("source", SHIPPED_SOURCES, ids=lambda source: source.name)
@pytest.mark.slow
def test_every_check_of_a_source_says_what_it_found(desk, source):
    checks = suite_of(desk, source.name, samples()[source.name].good).checks
    assert [check.name for check in checks if not code_of(check.found) or check.found == check.name] == []


@pytest.mark.parametrize("source", SHIPPED_SOURCES, ids=lambda source: source.name)
@pytest.mark.parametrize("content", [b"", b"{}", b"a,b\n1,2\n"], ids=["empty", "object", "table"])
def test_a_refusal_is_no_plain_string(source, content):
    with pytest.raises(FileError) as caught:
        parsed(source.name, content)
    assert [cause for _, cause in caught.value.problems if isinstance(cause, str)] == []


@pytest.mark.slow
def test_pld_findings_write_days_counts_years_and_means_as_a_brazilian_does(desk):
    content = pld(["2024-03-04", "2024-03-06", "2099-03-09"], lambda day, hour: "1200.5")
    content = content.replace("202403;NORTE;6;23;1200.5\n", "")
    result, _ = run_suite(suite_of(desk, "pld", content.encode()))
    said = {code_of(finding.found): in_portuguese(finding.rows[0]).partition(": ")[2] for finding in result.findings}
    assert said == {
        "pld-day-not-whole": "06/03/2024 tem 95 das 96 linhas esperadas",
        "pld-day-skipped": "falta 1 dia antes de 06/03/2024",
        "pld-mean-over-ceiling": "a média de 04/03/2024, 1.200,50, está acima do teto do ano",
        "pld-limits-unknown": "o catálogo não tem os limites do PLD de 2099",
    }
