"""Takes the store, the alert route and object storage from the Airflow Connections that the settings name.

A process reads each Connection once, and puts the value in its own environment, such as in BALIZA_DB_URL.
"""

import json
import os
import sys
from collections.abc import Callable
from contextlib import redirect_stdout
from typing import Any

from sqlalchemy import URL

from baliza.errors import BalizaError
from baliza.messages import message
from baliza.settings import Settings


def _set_store(connection: Any) -> None:
    if connection.conn_type not in ("postgres", "postgresql"):
        raise BalizaError(
            message(
                "connection-not-postgres", "the Connection {name} must be of the type postgres", name=connection.conn_id
            )
        )
    address = URL.create(
        "postgresql",
        username=connection.login or None,
        password=connection.password or None,
        host=connection.host or None,
        port=connection.port,
        database=connection.schema or None,
        query={name: str(value) for name, value in connection.extra_dejson.items()},
    )
    os.environ["BALIZA_DB_URL"] = address.render_as_string(hide_password=False)


def _set_alert_route(connection: Any) -> None:
    if not connection.password:
        raise BalizaError(
            message(
                "connection-without-alert-url",
                "the Connection {name} must have the Apprise URL as its password",
                name=connection.conn_id,
            )
        )
    os.environ["BALIZA_ALERT_URL"] = connection.password


def _set_storage(connection: Any) -> None:
    import fsspec.config

    extra = connection.extra_dejson
    options = {
        "key": connection.login,
        "secret": connection.password,
        "token": extra.get("aws_session_token"),
        "endpoint_url": extra.get("endpoint_url"),
    }
    if extra.get("region_name"):
        options["client_kwargs"] = {"region_name": extra["region_name"]}
    given = {name: value for name, value in options.items() if value}
    fsspec.config.conf["s3"] = given
    os.environ["FSSPEC_S3"] = json.dumps(given)  # for the processes that this one starts


_SETTERS = {"DB_CONN_ID": _set_store, "ALERT_CONN_ID": _set_alert_route, "STORAGE_CONN_ID": _set_storage}


def _read(connection_of: Callable[[str], Any]) -> None:
    for setting, conn_id in Settings().connection_ids.items():
        try:
            connection = connection_of(conn_id)
        except Exception as error:  # each secrets backend has errors of its own
            raise BalizaError(
                message(
                    "connection-not-found",
                    "BALIZA_{setting} names {name}, and Airflow gives no such Connection",
                    setting=setting,
                    name=conn_id,
                )
            ) from error
        _SETTERS[setting](connection)
        os.environ.pop(f"BALIZA_{setting}", None)


def _from_airflows_database(conn_id: str) -> Any:
    with redirect_stdout(sys.stderr):  # Airflow logs as it starts, and a command's output may be a CSV
        from airflow.models.connection import Connection

        return Connection.get_connection_from_secrets(conn_id)


def read_in_tasks() -> None:
    """Reads the named Connections from inside a task, a trigger or a DAG file."""
    from airflow.sdk import Connection

    _read(Connection.get)


def read_outside_tasks() -> None:
    """Reads the named Connections for the desk, a command or a user's program. Needs Airflow's own configuration."""
    _read(_from_airflows_database)
