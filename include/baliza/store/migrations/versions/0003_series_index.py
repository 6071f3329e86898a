"""On PostgreSQL, a series' index holds what a read of its history needs. No stored row changes."""

from alembic import op

revision = "0003"
down_revision = "0002"


def upgrade() -> None:
    if op.get_bind().dialect.name == "postgresql":
        op.drop_index("price_by_line", "price")
        op.create_index(
            "price_by_line", "price", ["line_id", "day"], postgresql_include=["id", "entry_id", "value", "flags"]
        )
