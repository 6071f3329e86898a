"""The rationale of an assessment, and the record of each source."""

from datetime import date

from baliza.messages import Message, Reason
from baliza.pricing.assessment.causes import OTHER, cause_of
from baliza.pricing.assessment.evidence import reasons
from baliza.pricing.assessment.rationale import rationale
from baliza.publish.language import Language
from baliza.queries.source_records import source_records
from tests.support.desk import deal

DAY = "2024-03-25"
RIBEIRAO = "ethanol.hydrous.ribeirao-preto"
DEALS = [
    deal("A", 2480, 1000, source="Alfa"),
    deal("B", 2500, "500.5", source="Beta"),
    deal("C", 3500, source="Beta"),
    deal("D", 2500, days=(1, 30), source="beta"),
    deal("E", 2500, received_at=f"{DAY} 18:00", source="Gama"),
]


def said(state, language="en"):
    return [Language(language).render(sentence) for sentence in rationale(state, "m3")]


def test_the_rationale_counts_what_was_used_and_left_out_in_both_languages(desk):
    desk.put("deals", DEALS)
    (state,) = desk.result(RIBEIRAO, DAY)[0].assessed
    assert said(state) == [
        "Deals used: 2, for 1,500.5 m3 in all.",
        "Report excluded: 1 (outside the timing: 1).",
        "Reports held: 2 (price far from the market: 1; received after the cut-off: 1).",
        "The lowest and highest deals set the range.",
        "The VWA is the volume-weighted mean of the reports used.",
    ]
    assert said(state, "pt")[:2] == [
        "Negócios usados: 2, com 1.500,5 m3 no total.",
        "Relato excluído: 1 (fora do prazo: 1).",
    ]
    (carried,) = desk.result(RIBEIRAO, "2024-03-26")[0].assessed
    assert said(carried)[:2] == ["No deal was used.", "Nothing could set the range, so the last one was carried."]


def test_every_reason_for_leaving_a_submission_out_has_a_cause():
    declared = {name: each for name, each in vars(reasons).items() if isinstance(each, Message | Reason)}
    without = {name for name, each in declared.items() if cause_of(Message(each.code, {}, "")) == OTHER}
    assert without == {"ADMITTED", "IN_VWA_ONLY", "GONE_BEFORE_REASSESSMENT", "_EITHER"}


def test_each_sources_record(desk):
    desk.put("deals", [deal("A", 2470, 1000, source="Alfa")])
    desk.put("deals", DEALS)
    desk.run("motor-fuels", DAY)
    day = date.fromisoformat(DAY)
    # The VWA is 2486.67.
    rows = source_records(desk.workspace, day, day, markets=RIBEIRAO)
    assert [" ".join(map(str, (row.source, *row[2:-1]))) for row in rows] == [
        "Alfa 1 1 0 0 0 1 50.0 6.67 BRL/m3",
        "Beta 3 1 1 1 0 0 50.0 513.33 BRL/m3",
        "Gama 1 0 1 0 1 0 0.0 13.33 BRL/m3",
    ]
    total, *markets = source_records(desk.workspace, day, day, source="beta")
    assert (total.market, total.reports, total.used, len(markets)) == ("all", 3, 1, 3)
