"""Alerts and failed downloads keep their messages as data, beside the English. No stored row changes."""

import sqlalchemy as sa
from alembic import op

revision = "0004"
down_revision = "0003"

_NEW_COLUMNS = (("alert", "title_message"), ("alert", "body_message"), ("fetch_attempt", "error_message"))


def upgrade() -> None:
    for table, column in _NEW_COLUMNS:
        op.add_column(table, sa.Column(column, sa.Text(), nullable=False, server_default=""))
