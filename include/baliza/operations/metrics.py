"""The figures of `baliza status`, as Prometheus reads them."""

from datetime import UTC, datetime, time

from prometheus_client import CollectorRegistry, Gauge, generate_latest

from baliza.operations.status import Status

MEDIA_TYPE = "text/plain; version=0.0.4; charset=utf-8"


def metrics_text(status: Status) -> str:
    registry = CollectorRegistry()

    def gauge(name: str, meaning: str, *labels: str) -> Gauge:
        return Gauge(f"baliza_{name}", meaning, labels, registry=registry)

    late = gauge("late", "A report's late publications of the last week; 1 for a stale source", "sort", "name")
    state = gauge("state", "1 for the state that a report or source is in", "sort", "name", "state")
    newest = gauge("newest_date_timestamp_seconds", "The newest date held, as its midnight in UTC", "sort", "name")
    for each in status.standings:
        late.labels(each.sort, each.name).set(each.late)
        state.labels(each.sort, each.name, each.state).set(1)
        if each.newest:
            newest.labels(each.sort, each.name).set(datetime.combine(each.newest, time(), UTC).timestamp())
    gauge("quarantined", "Files and prices in quarantine").set(status.quarantined)
    gauge("unsent_alerts", "Alerts that no route has taken").set(status.unsent_alerts)
    watched = status.watched_at.timestamp() if status.watched_at else 0
    gauge("last_watch_timestamp_seconds", "When the freshness DAG last ran; 0 if never").set(watched)
    return generate_latest(registry).decode()
