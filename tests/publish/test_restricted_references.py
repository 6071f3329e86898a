"""CEPEA's figures reach no file, alert or finding unless the desk switches that on."""

from decimal import Decimal

import pytest

from baliza.pricing.audience import is_for_editors
from tests.sources import reference_files as files

CEPEA = "reference.cepea.hydrous.sao-paulo"
SWITCHED_ON = "reference_sources: {cepea: {editors_only: false}}"
OWN_FORMULA = (
    "formulas: {own.ethanol: {title: Own, report: references, stage: comparisons, schedule: weekly, unit: BRL/l,"
    f" formula: '{{{CEPEA}}} * 2'}}}}"
)


def written(desk):
    paths = [path for path in (desk.home / "output").rglob("*") if path.suffix in (".csv", ".html", ".json")]
    return "\n".join(path.read_text() for path in paths)


def test_it_and_what_is_built_on_it_are_for_editors_until_switched_on(desk):
    def restricted(override):
        desk.override(override)
        names = (CEPEA, "own.ethanol", "reference.eia.wti", "ethanol.hydrous.sao-paulo")
        return [series for series in names if is_for_editors(desk.workspace.plan, series)]

    assert restricted(OWN_FORMULA) == [CEPEA, "own.ethanol"]
    assert restricted(f"{OWN_FORMULA}\n{SWITCHED_ON}") == []
    assert restricted(f"references: {{{CEPEA}: null}}\nwitnesses: null") == [CEPEA]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("override", "is_shown"),
    [("constants: {rule.editors-series-in-files: {values: {1900-01-01: 1}}}", False), (SWITCHED_ON, True)],
)
def test_the_files_have_it_only_when_it_is_switched_on(desk, override, is_shown):
    desk.override(override)
    desk.put("cepea", files.cepea())
    desk.put("anp-pump", files.pump())
    desk.run("references", "2024-03-07", "2024-03-13")
    assert desk.prices(CEPEA, "2024-03-08") == {"value BRL/l": "2.4665"}
    assert "3.80" in written(desk)
    assert ("2.4665" in written(desk) or "2,4665" in written(desk)) == is_shown


@pytest.mark.slow
@pytest.mark.parametrize("third", [Decimal("24.8651"), Decimal("7.8651"), Decimal("0.18651"), "2.48651?"])
def test_no_finding_or_alert_quotes_a_figure(desk, webhook, third):
    ran = desk.attempt("load", "cepea", desk.file(files.cepea(third=third), "cepea.xlsx"))
    said = ran.out + ran.err + str(webhook.messages) + desk("quarantine") + written(desk)
    assert "2024-03-22" in ran.err
    assert (ran.code != 0) == (third != Decimal("7.8651"))
    assert [figure for figure in ("8651", "2.4765", "2.4965") if figure in said] == []
