"""The assets that tasks update, and that any DAG can be scheduled on."""

from airflow.sdk import Asset, AssetWatcher

from baliza.orchestration.watchers import InboxWatcher, StoreWatcher

INPUTS = Asset("baliza://inputs")
PRICES = Asset("baliza://prices")

# The triggerer waits on these two, so that an idle desk makes no runs.
DROPPED_FILES = Asset("baliza://dropped-files", watchers=[AssetWatcher("inbox", InboxWatcher())])
NEW_WRITES = Asset("baliza://new-writes", watchers=[AssetWatcher("store", StoreWatcher())])


def source_asset(kind: str) -> Asset:
    """A publisher's source, or a desk table."""
    return Asset(f"baliza://sources/{kind}")


def report_asset(report: str) -> Asset:
    return Asset(f"baliza://reports/{report}")
