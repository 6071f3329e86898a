"""The assets that tasks update, and that any DAG can be scheduled on."""

from airflow.sdk import Asset, AssetWatcher

from baliza.orchestration.watchers import InboxWatcher, StoreWatcher

INPUTS = Asset("baliza://inputs")
PRICES = Asset("baliza://prices")

# The triggerer updates these two assets only when there is work, so an idle desk makes no runs.
DROPPED_FILES = Asset("baliza://dropped-files", watchers=[AssetWatcher("inbox", InboxWatcher())])
NEW_WRITES = Asset("baliza://new-writes", watchers=[AssetWatcher("store", StoreWatcher())])


def source_asset(kind: str) -> Asset:
    """Returns the asset of one kind of file: a publisher's source, or a desk table."""
    return Asset(f"baliza://sources/{kind}")


def report_asset(report: str) -> Asset:
    return Asset(f"baliza://reports/{report}")
