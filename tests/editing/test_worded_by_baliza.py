"""What Baliza itself words in a refusal or an audit row is data, so it can be shown in either language."""

import pytest

from baliza.editing import phone_deals
from baliza.errors import FileError
from tests.support.desk import deal

pytestmark = pytest.mark.slow


@pytest.mark.parametrize(
    ("wrong", "says"),
    [({"traded_at": "soon"}, "soon"), ({"traded_at": "2031-03-25 10:00", "received_at": "2031-03-25 11:00"}, "future")],
)
def test_the_refusal_of_an_entered_deal_names_no_row(desk, wrong, says):
    cells = {name: str(value) for name, value in deal("A", 0).items() if name != "id"}
    with pytest.raises(FileError, match=says) as refusal:
        phone_deals.enter(desk.workspace, cells | {"price": "2480"} | wrong, "editor-1")
    assert "row 2" not in str(refusal.value)


def test_the_audit_trail_translates_a_reason_that_no_editor_typed(desk):
    file = desk.file([deal("A", 2480, days=None, traded_at="04/03/2024 10:00")])
    desk("load", "deals", file, "--dates", "day-first")
    desk("load", "deals", file, "--dates", "month-first")
    assert [row["reason"] for row in desk.rows("audit", "--act", "withdraw")] == ["read again in another way"]
    in_portuguese = desk.attempt("audit", BALIZA_LANGUAGE="pt").out
    assert file.name in in_portuguese
    assert "read again" not in in_portuguese
