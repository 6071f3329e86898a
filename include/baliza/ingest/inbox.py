"""Takes files dropped in inbox/KIND. Each is archived before it leaves the folder."""

from datetime import timedelta

from baliza.errors import FileError, NotFoundError
from baliza.ingest.kinds import KINDS
from baliza.intake.grids import check_size
from baliza.store.alerts import Alert
from baliza.store.archive import RawFile
from baliza.store.database import now
from baliza.workspace import Workspace

_STILL_COPYING = timedelta(seconds=5)
_PARTIAL = (".part", ".crdownload", ".tmp")


def sweep(workspace: Workspace) -> list[RawFile]:
    """Archives the files that have finished arriving, and makes each kind's folder."""
    inbox = workspace.inbox
    taken = []
    for name in inbox.files():
        advice = f"Move it into the folder of its kind, such as {inbox.url}/deals."
        workspace.alert(
            Alert(f"inbox|{name}", "inbox", f"inbox: {name} is in no kind's folder", f"What to do: {advice}")
        )
    for kind in KINDS:
        inbox.make(kind)
        for name in inbox.files(kind):
            path = f"{kind}/{name}"
            shown = name.encode(errors="replace").decode()
            try:
                size, changed = inbox.size_and_time(path)
                if abs(now() - changed) < _STILL_COPYING or name.endswith(_PARTIAL):
                    continue
                check_size(size)
                taken.append(
                    workspace.archive.keep(kind, shown, inbox.read(path), "dropped in the inbox", fetched=False)
                )
                inbox.remove(path)
            except NotFoundError:
                continue  # another run took it first
            except FileError as error:
                workspace.alert(
                    Alert(
                        f"inbox|{kind}/{shown}",
                        "inbox",
                        f"{kind}: {shown} was not taken",
                        f"{error}.\nWhat to do: Split it.",
                    )
                )
    return taken
