"""What every source must do with a file or a reply that is not what it should be. None may store a wrong figure."""

from datetime import date

import pytest
from msgspec.structs import replace

from baliza.errors import FileError
from baliza.exact import exact_arithmetic
from baliza.ingest.fetching import fetch_source
from baliza.ingest.loading import admit_waiting
from baliza.intake.reader import Upload
from baliza.kinds import SHIPPED_SOURCES
from baliza.overrides import checked_catalog
from baliza.records.quarantine import BadRow
from tests.sources.contract_samples import MONTHS, fred, samples

WEB_PAGE = (
    b"<html><body><h1>Em manuten\xc3\xa7\xc3\xa3o</h1><table><tr><td>Volte</td><td>5,00</td></tr></table></body></html>"
)
MISLEADING_NAMES = ("gasolina.html", "diesel-s500.pdf", "DHHNGSP.csv", "ipca_433.csv", "igpm.json", "RWTCm.xls")

every_source = pytest.mark.parametrize("source", SHIPPED_SOURCES, ids=lambda source: source.name)
every_feed = pytest.mark.parametrize(
    "source", [source for source in SHIPPED_SOURCES if source.feed], ids=lambda source: source.name
)


def parsed(source, content, name="download"):
    with exact_arithmetic():
        return source.read(Upload(content, name, checked_catalog()))


def figures(facts):
    kept = (fact for fact in facts if not (isinstance(fact, BadRow) or fact.is_stand_in))
    return {(fact.sort, fact.key): replace(fact, row=0, write_id=0) for fact in kept}


def right_facts(source):
    return source.fold(parsed(source, samples()[source.name].good))


def stored(desk, source):
    snapshot = desk.workspace.snapshot(date.min, date.max)
    return figures(fact for sort in {type(fact) for fact in right_facts(source)} for fact in snapshot.table(sort))


def test_every_source_has_a_sample():
    assert samples().keys() == {source.name for source in SHIPPED_SOURCES}


@every_source
@pytest.mark.parametrize(
    "content", [b"", b"\r\n", b"[]", b"{}", WEB_PAGE], ids=["empty", "blank", "list", "object", "page"]
)
def test_an_empty_file_or_a_web_page_is_refused(source, content):
    with pytest.raises(FileError):
        parsed(source, content, "s10")


@every_source
def test_a_header_with_no_rows_is_refused(source):
    with pytest.raises(FileError):
        parsed(source, samples()[source.name].header_only)


@every_source
def test_a_short_file_is_refused_or_gives_only_right_rows(source):
    good = samples()[source.name].good
    right = figures(parsed(source, good))
    refusals = 0
    for length in {*range(max(len(good) - 24, 0), len(good)), len(good) * 2 // 3, len(good) * 3 // 4}:
        try:
            assert figures(parsed(source, good[:length])).items() <= right.items(), good[:length][-40:]
        except FileError:
            refusals += 1
    assert refusals


@every_source
def test_another_series_file_is_refused(source):
    own = samples()[source.name]
    others = [sample.good for name, sample in samples().items() if name not in (source.name, *own.also_reads)]
    for content in filter(None, [own.other_series, *others]):
        with pytest.raises(FileError):
            parsed(source, content, "s10 DCOILBRENTEU")


@every_source
def test_a_file_of_another_frequency_is_refused(source):
    for content in filter(None, [samples()[source.name].other_frequency, fred(days=MONTHS).encode()]):
        with pytest.raises(FileError):
            parsed(source, content)


@every_source
def test_what_a_file_says_wins_over_its_name(source):
    good = samples()[source.name].good
    right = figures(parsed(source, good))
    assert [name for name in MISLEADING_NAMES if figures(parsed(source, good, name)) != right] == []


@pytest.mark.slow
@every_source
def test_one_bad_row_stops_only_its_day_in_a_history_and_a_good_file_mends_it(desk, source):
    sample = samples()[source.name]
    right = figures(right_facts(source))
    ran = desk.attempt("load", source.name, desk.file(sample.one_bad_row, "download"))
    kept = stored(desk, source)
    assert kept.items() < right.items()
    assert "row " in ran.out + ran.err
    if source.gate.blocks_by_day:
        assert (ran.code != 0, len({right[key].day for key in right.keys() - kept.keys()})) == (True, 1)
        assert kept
    desk.load(source.name, sample.good, name="download")
    assert stored(desk, source) == right


@pytest.mark.slow
@every_feed
@pytest.mark.parametrize("fault", ["empty", "web page", "short body"])
def test_a_bad_reply_is_reported_and_stores_nothing(desk, site, source, fault):
    good = samples()[source.name].good
    replies = {
        "empty": b"",
        "web page": WEB_PAGE,
        "short body": (200, {"Content-Length": str(len(good))}, good[:-3]),
    }
    desk.environ["BALIZA_HTTP_RETRIES"] = "0"
    site.first("", replies[fault])
    day = date(2024, 3, 7)
    workspace = desk.workspace
    error = fetch_source(workspace, source.name, day, day).error
    loaded = admit_waiting(workspace, [source.name])
    assert error or (loaded and all(each.stopped for each in loaded))
    assert stored(desk, source) == {}
