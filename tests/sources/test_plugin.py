"""The names that another package may use keep working, from `baliza.plugin` and from where they were first released."""

import inspect
import re
from importlib import import_module

import pytest

from baliza import plugin
from tests.support.needs import ROOT

RELEASED_IMPORTS = {
    "baliza.intake.reader": "Column LeftOut Row Upload between choices read_table",
    "baliza.quality.batch": "Batch Columns GateRules",
    "baliza.quality.norms": "Norm Norms",
    "baliza.records.benchmarks": "Observation",
    "baliza.sources.declaration": "Cadence EveryDay Feed Source",
}
# A caller may give these by position, so a new one goes at the end.
ORDERED_ARGUMENTS = {
    plugin.Batch: "kind rows changes snapshot catalog today edition",
    plugin.Cadence: "cron reason",
    plugin.Check: "name expectation arguments says blocks",
    plugin.Client.get: "self name path absent absent_says web_page post",
    plugin.Client.link: "self address",
    plugin.Client.need: "self name path web_page post",
    plugin.Client.probe: "self name path settled",
    plugin.Column: "name holds aliases need plausible choices help marks_gaps unit role monthly",
    plugin.Download: "name content url",
    plugin.EveryDay: "sort topic schedule",
    plugin.Norm: "value bounds jump near_zero",
    plugin.Norms.of_input: "self name value times",
    plugin.Upload: "content name catalog desk_places dates profile account",
    plugin.read_table: "source columns build bad_row",
}
KEYWORD_ARGUMENTS = {
    plugin.Feed: "publisher url fetch brings cadence good_for look_back every_day",
    plugin.GateRules: (
        "norm checks row_label rows_per_fact least_share_kept runs_to_year_end blocks_by_day part marks_stopped"
    ),
    plugin.Observation: "series value day row sheet",
    plugin.Source: (
        "name title parse gate fold reach reaches_back for_assessments feeds_every_assessment names_route_places"
        " credit feed page known_within stale_after feeds serves_for second_route_of is_posted formats unverified"
    ),
}


@pytest.mark.parametrize("module", RELEASED_IMPORTS)
def test_a_released_import_gives_the_same_object(module):
    for name in RELEASED_IMPORTS[module].split():
        assert getattr(import_module(module), name) is getattr(plugin, name)


@pytest.mark.parametrize("called", ORDERED_ARGUMENTS, ids=lambda called: called.__qualname__)
def test_released_arguments_keep_their_names_and_order(called):
    released = ORDERED_ARGUMENTS[called].split()
    assert list(inspect.signature(called).parameters)[: len(released)] == released


@pytest.mark.parametrize("called", KEYWORD_ARGUMENTS, ids=lambda called: called.__qualname__)
def test_released_keyword_arguments_keep_their_names(called):
    assert set(KEYWORD_ARGUMENTS[called].split()) <= inspect.signature(called).parameters.keys()


def test_the_docs_list_every_name():
    _, _, section = (ROOT / "docs/sources.md").read_text().partition("## Adding a source")
    assert set(plugin.__all__) <= set(re.findall(r"`(\w+)`", section))
