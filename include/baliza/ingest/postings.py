"""Records each day on which a download found a refiner's table still posted. A price's age counts from the last."""

from collections.abc import Sequence
from datetime import date
from typing import Any

from baliza.ingest.kinds import SOURCES
from baliza.records.posted import PostedEdition, PostedPrice
from baliza.store import facts
from baliza.store.archive import RawFile
from baliza.workspace import Workspace


def note_download(workspace: Workspace, file: RawFile, rows: Sequence[Any], *, day: date) -> None:
    """Records the posted tables of a download that was stored whole, at most once a day for each table."""
    source = SOURCES.get(file.kind)
    cells = [row for row in rows if isinstance(row, PostedPrice)]
    if not (source and source.feed and cells):
        return
    is_of_past_month = max(cell.day for cell in cells) < day.replace(day=1)
    if is_of_past_month and source.feed.brings != "everything":
        return  # a past month's page stays on the site after its prices have been replaced
    tables = sorted({(cell.refiner, cell.product) for cell in cells})
    editions = [
        PostedEdition(day=day, refiner=refiner, product=product, downloaded=True) for refiner, product in tables
    ]
    database = workspace.database
    with database.writing() as connection:
        if changes := facts.revisions(database, editions):
            facts.append(connection, database.add_write(connection, file.kind, [day], file_id=file.id), changes)
