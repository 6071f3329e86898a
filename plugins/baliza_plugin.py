"""Registers Baliza's timetable and its price desk with Airflow."""

from urllib.parse import urlsplit

from airflow.configuration import conf
from airflow.plugins_manager import AirflowPlugin

from baliza.desk.app import app
from baliza.orchestration.sqlite_turns import lock_before_savepoints
from baliza.orchestration.timetables import PublishingDays

_PREFIX = urlsplit(conf.get("api", "base_url", fallback="") or "").path.rstrip("/")
lock_before_savepoints()


class BalizaPlugin(AirflowPlugin):
    name = "baliza"
    timetables = [PublishingDays]
    fastapi_apps = [{"app": app, "url_prefix": "/baliza", "name": "Baliza"}]
    external_views = [{"name": "Price desk", "href": f"{_PREFIX}/baliza/", "destination": "nav", "url_route": "baliza"}]
