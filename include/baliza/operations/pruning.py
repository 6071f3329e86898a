"""Removes working files that are of no more use. It never touches the store or a raw file."""

from datetime import timedelta

from baliza import clock
from baliza.ingest.quarantine import quarantined
from baliza.workspace import Workspace

_DRAFTS_KEPT = timedelta(days=7)  # a failed run can be cleared and resumed for this long
_PAGES_KEPT = 500  # as many as the Data Docs index lists; an older page is rendered again when asked for


def prune_drafts(workspace: Workspace) -> int:
    """Removes the old drafts that failed runs left behind. Returns the number of files removed."""
    archive = workspace.archive.folder
    removed = 0
    for run_folder in archive.folders("drafts"):
        for name in archive.files(f"drafts/{run_folder}"):
            path = f"drafts/{run_folder}/{name}"
            _, changed = archive.size_and_time(path)
            if clock.now() - changed > _DRAFTS_KEPT:
                archive.remove(path)
                archive.remove_empty(f"drafts/{run_folder}")
                removed += 1
    return removed


def prune_data_docs(workspace: Workspace) -> int:
    archive = workspace.archive.folder
    stems = [name.removesuffix(".html") for name in archive.files("data-docs")]
    gate_ids = sorted(int(stem) for stem in stems if stem.isdecimal())
    old = set(gate_ids[:-_PAGES_KEPT]) - {record.id for record in quarantined(workspace)}
    for gate_id in old:
        archive.remove(f"data-docs/{gate_id}.html")
    return len(old)
