"""Receipts, withdrawals and the state of quarantine. No stored row changes."""

import json
from datetime import UTC, datetime, timedelta
from typing import Any
from zoneinfo import ZoneInfo

import sqlalchemy as sa
from alembic import op

revision = "0002"
down_revision = "0001"

_NEW_TABLES = ("file_act", "receipt")

# The files that format 0001 showed in quarantine.
_STOPPED = sa.text("""
    SELECT g.id, g.file_id, g.subject, g.first_day, g.last_day, f.received_at
    FROM gate_result g JOIN raw_file f ON f.id = g.file_id
    WHERE g.outcome IN ('blocked', 'unreadable')
      AND NOT EXISTS (SELECT 1 FROM gate_result later WHERE later.file_id = g.file_id AND later.id > g.id)
      AND NOT EXISTS (
        SELECT 1 FROM gate_result later JOIN entry ON entry.file_id = later.file_id
        WHERE later.subject = g.subject AND later.id >= g.id
          AND (g.last_day IS NULL OR (later.first_day <= g.last_day AND later.last_day >= g.last_day)))
    ORDER BY g.id
""").columns(first_day=sa.Date, last_day=sa.Date, received_at=sa.DateTime)

_write = sa.table(
    "entry",
    sa.column("known_at", sa.DateTime),
    sa.column("simulated", sa.Boolean),
    *map(sa.column, ("id", "kind", "author", "reason")),
)
_fact = sa.table(
    "fact", sa.column("day", sa.Date), *map(sa.column, ("entry_id", "sort", "topic", "key", "payload", "file_row"))
)


def upgrade() -> None:
    op.add_column("raw_file", sa.Column("date_order", sa.Text(), nullable=False, server_default=""))
    op.add_column("raw_file", sa.Column("profile", sa.Text(), nullable=False, server_default=""))
    op.add_column("fact", sa.Column("origin_id", sa.Integer(), nullable=True))
    _create_tables()
    for table in _NEW_TABLES:
        _only_append(table)
    _carry_quarantine_over()


def _create_tables() -> None:
    op.create_table(
        "file_act",
        sa.Column("id", sa.Integer(), primary_key=True),
        sa.Column("entry_id", sa.Integer(), sa.ForeignKey("entry.id"), nullable=False),
        sa.Column("file_id", sa.Integer(), sa.ForeignKey("raw_file.id"), nullable=False),
        sa.Column("act", sa.Text(), nullable=False),
    )
    op.create_index("file_act_by_file", "file_act", ["file_id"])
    op.create_index("file_act_by_entry", "file_act", ["entry_id"])
    op.create_table(
        "receipt",
        sa.Column("id", sa.Integer(), primary_key=True),
        sa.Column("gate_id", sa.Integer(), sa.ForeignKey("gate_result.id"), nullable=False),
        sa.Column("entry_id", sa.Integer(), sa.ForeignKey("entry.id"), nullable=True),
        sa.Column("document", sa.Text(), nullable=False),
        sa.Column("repeats", sa.Text(), nullable=False),
    )
    op.create_index("receipt_by_gate", "receipt", ["gate_id"])


def _only_append(table: str) -> None:
    if op.get_bind().dialect.name == "sqlite":
        for action in ("update", "delete"):
            op.execute(
                f"CREATE TRIGGER {table}_no_{action} BEFORE {action} ON {table} "
                "BEGIN SELECT RAISE(ABORT, 'the store only appends'); END"
            )
    else:
        op.execute(
            f"CREATE TRIGGER only_appends BEFORE UPDATE OR DELETE OR TRUNCATE ON {table} "
            "FOR EACH STATEMENT EXECUTE FUNCTION baliza_only_appends()"
        )


def _stopped_file(gate: Any, write_id: int) -> dict[str, Any]:
    """Until the next load or run reads the file again, it bears on every product from its first day to its last."""
    came = gate.received_at.replace(tzinfo=UTC).astimezone(ZoneInfo("America/Sao_Paulo")).date()
    days = []
    if gate.last_day and gate.subject in ("deals", "freight", "judgements"):
        count = (min(gate.last_day, came) - gate.first_day).days + 1
        days = [str(gate.first_day + timedelta(days=each)) for each in range(count)]
    payload = {
        "day": str(came),
        "gate": gate.id,
        "file_id": gate.file_id,
        "kind": gate.subject,
        "state": "waiting",
        "days": days,
        "has_undated_rows": not days or gate.last_day > came,
        "unexamined": True,
    }
    return {
        "entry_id": write_id,
        "sort": "stopped-file",
        "topic": "",
        "key": str(gate.id),
        "day": came,
        "file_row": 0,
        "payload": json.dumps(payload),
    }


def _carry_quarantine_over() -> None:
    """The write has no days, so that the upgrade restates nothing."""
    connection = op.get_bind()
    stopped = connection.execute(_STOPPED).all()
    if not stopped:
        return
    known_at = datetime.now(UTC).replace(tzinfo=None)
    if last := connection.scalar(sa.select(sa.func.max(_write.c.known_at))):
        known_at = max(known_at, last + timedelta(microseconds=1))
    write = _write.insert().values(known_at=known_at, kind="upgrade", author="", reason="", simulated=False)
    write_id = connection.execute(write.returning(_write.c.id)).scalar_one()
    connection.execute(_fact.insert(), [_stopped_file(gate, write_id) for gate in stopped])
