"""Alembic runs on the connection, and inside the transaction, that the store hands it."""

from alembic import context

context.configure(connection=context.config.attributes["connection"], version_table="baliza_version")
context.run_migrations()
