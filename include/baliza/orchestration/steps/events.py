"""Turns what is new in the store into asset events."""

from collections.abc import Iterable
from typing import Any

from airflow.sdk import Asset

from baliza.operations import asset_events
from baliza.orchestration.assets import INPUTS, PRICES, report_asset, source_asset
from baliza.orchestration.steps.task_run import TaskRun


def announce(run: TaskRun, *, sources: Iterable[str] = (), reports: Iterable[str] = ()) -> None:
    """An event for each of these that has news. Any other outlet that the DAG file gave the task keeps its event."""
    workspace = run.workspace
    found = {source_asset(kind): asset_events.of_source(workspace, kind) for kind in sources}
    found |= {report_asset(report): asset_events.of_report(workspace, report) for report in reports}
    fresh = {asset: each for asset, each in found.items() if each}
    events: dict[Asset, dict[str, Any]] = {asset: each.figures for asset, each in fresh.items()}
    for outlet in run.operator.outlets:
        if outlet in (INPUTS, PRICES):
            events[outlet] = {"changed": [each.figures for each in fresh.values()]}
        elif not outlet.name.startswith(("baliza://sources/", "baliza://reports/")):
            events[outlet] = {}
    run.update_assets(events)
    run.on_success(lambda: asset_events.note_announced(workspace, list(fresh.values())))
