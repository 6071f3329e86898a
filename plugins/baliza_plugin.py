"""Registers Baliza's timetable, priorities, run notes and price desk with Airflow."""

import asyncio
from typing import Any
from urllib.parse import urlsplit

from airflow.plugins_manager import AirflowPlugin
from airflow.sdk import conf

from baliza.orchestration import notes
from baliza.orchestration.connections import read_outside_tasks
from baliza.orchestration.preload import preload
from baliza.orchestration.priorities import DaysWorkFirst
from baliza.orchestration.request_turns import middlewares_for
from baliza.orchestration.sqlite_turns import lock_before_savepoints
from baliza.orchestration.timetables import PublishingDays

_PREFIX = urlsplit(conf.get("api", "base_url", fallback="") or "").path.rstrip("/")
lock_before_savepoints()
preload()


class Desk:
    """Loads the web app on its first request. Every Airflow process loads this file, and only one serves pages."""

    def __init__(self) -> None:
        self._app: Any = None

    def _load(self) -> None:
        read_outside_tasks()
        from baliza.desk.app import app

        self._app = app

    async def __call__(self, scope: Any, receive: Any, send: Any) -> None:
        if self._app is None:
            await asyncio.to_thread(self._load)
        await self._app(scope, receive, send)


class BalizaPlugin(AirflowPlugin):
    name = "baliza"
    timetables = [PublishingDays]
    priority_weight_strategies = [DaysWorkFirst]
    listeners = [notes]
    fastapi_apps = [{"app": Desk(), "url_prefix": "/baliza", "name": "Baliza"}]
    fastapi_root_middlewares = middlewares_for(conf.get("database", "sql_alchemy_conn", fallback=""))
    external_views = [{"name": "Price desk", "href": f"{_PREFIX}/baliza/", "destination": "nav", "url_route": "baliza"}]
