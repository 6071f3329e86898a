from datetime import date

import pytest

from baliza.demo.desk_tables import desk_files
from baliza.editing import acts, phone_deals
from baliza.editing.effects import Consent, NeedsConsentError, carry_out, fingerprint_of, moves_in
from baliza.editing.store_acts import Signature
from baliza.errors import BalizaError
from baliza.ingest.loading import parsed_rows
from baliza.kinds import KINDS
from baliza.store.facts import says_the_same
from tests.support.desk import deal, table

pytestmark = pytest.mark.slow
MILLS, DAY = "ethanol.hydrous.ribeirao-preto", "2024-03-25"
SIGNATURE = Signature("ana", "checked")


def test_an_act_is_stored_with_exactly_the_prices_agreed_or_leaves_no_trace(on_each_database):
    desk = on_each_database(BALIZA_SIGN_OFF="exceptions")
    desk.put("deals", [deal(f"m{price}", price) for price in (2500, 2510, 2520)] + [deal("wild", 3300)])
    desk.run("motor-fuels", DAY)
    workspace = desk.workspace

    def traces():
        files = {path: path.read_bytes() for path in (desk.home / "output").rglob("*") if path.is_file()}
        return workspace.database.latest_write(), dict(workspace.lines.by_id()), files

    def exclude(inside):
        return acts.rule(inside, "wild", admit=False, signature=SIGNATURE)

    before = traces()
    with pytest.raises(NeedsConsentError) as asked:
        carry_out(workspace, exclude, Consent())
    assert traces() == before
    done = carry_out(workspace, exclude, Consent(fingerprint_of(asked.value.moves)))
    assert moves_in(workspace.database, done.rows) == asked.value.moves
    assert desk.prices(MILLS, DAY)["high BRL/m3"] == "2520.00"
    assert "2520.00" in (desk.home / "output/motor-fuels/latest.csv").read_text()
    desk("verify")


def test_any_stored_deal_is_written_as_a_row_that_reads_back_the_same(desk):
    workspace = desk.workspace
    simulated = desk_files(workspace.catalog, date(2024, 3, 21), date(2024, 3, 22))["deals"]
    unusual = [
        deal("a", "US$ 500,125", origin="Marília (SP)", tax_basis="sem ICMS", linked_to="b", note="by phone"),
        deal(
            "b", "2500", volume="1000 bbl", origin="SP", at="10:00:30", received_at=f"{DAY} 10:30:05", contract="term"
        ),
        deal("c", "2500", product="hydrous", basis="dap", destination="Suape + Fortaleza", tax_basis="who knows"),
    ]
    for content in (simulated, table(unusual)):
        deals = parsed_rows(workspace, KINDS["deals"], "deals.csv", content)
        rows = [
            {"id": each.id, "source": each.source, "product": each.product}
            | {name: phone_deals.cell_of(value) for name, value in phone_deals.columns_of(each).items()}
            for each in deals
        ]
        again = parsed_rows(workspace, KINDS["deals"], "again.csv", table(rows))
        assert [old.id for old, new in zip(deals, again, strict=True) if not says_the_same(old, new)] == []


def test_an_amendment_never_lands_on_another_deal_of_the_same_id(desk):
    desk.put("deals", [deal("7", 2500, source="Ipê"), deal("7", 2600, day="2024-03-22", source="Ipê")])
    workspace = desk.workspace
    before = workspace.database.latest_write()
    moved = {"traded_at": "2024-03-22T10:00"}
    with pytest.raises(BalizaError, match="another deal"):
        carry_out(workspace, lambda inside: phone_deals.amend(inside, "7", moved, SIGNATURE), None)
    assert workspace.database.latest_write() == before


def test_a_deal_can_be_amended_back_and_forth_and_brought_back_once_cancelled(desk):
    desk.put("deals", [deal("a", 2500)])
    workspace = desk.workspace
    for price in ("2510", "2500", "2510"):
        phone_deals.amend(workspace, "a", {"price": price}, SIGNATURE)
        assert str(phone_deals.deal_called(workspace, "a").price) == price
    phone_deals.cancel(workspace, "a", SIGNATURE)
    phone_deals.amend(workspace, "a", {"price": "2520"}, SIGNATURE)
    assert desk.verdicts(MILLS, DAY) == {"a": "used"}


def test_a_correction_by_command_rules_on_its_own_reports_alone(desk):
    desk.put("deals", [deal("a", 2500), deal("b", 2540), deal("later", 2500, day="2024-03-26")])
    desk.run("motor-fuels", DAY)
    correct = ("correct", MILLS, DAY, "--reassess", "--cause", "methodology", "--by", "ana", "--reason", "denied")
    assert "not among the reports" in desk.refuses(*correct, "--exclude", "later")
    assert "both admitted and excluded" in desk.refuses(*correct, "--exclude", "b", "--admit", "b")
    desk(*correct, "--exclude", "b")
    assert desk.prices(MILLS, DAY)["high BRL/m3"] == "2500.00"
    desk(*correct, "--admit", "b")
    assert desk.prices(MILLS, DAY)["high BRL/m3"] == "2540.00"
