"""An archived file keeps the series that its user stated. No stored row changes."""

import sqlalchemy as sa
from alembic import op

revision = "0005"
down_revision = "0004"


def upgrade() -> None:
    op.add_column("raw_file", sa.Column("series", sa.Text(), nullable=False, server_default=""))
