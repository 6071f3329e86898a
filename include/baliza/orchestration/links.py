"""The button on a task that opens the desk's page for its work."""

from typing import Any

from airflow.sdk import BaseOperatorLink, conf

QUALITY_PAGE = "quality"
TODAY_PAGE = ""


class DeskLink(BaseOperatorLink):
    name = "Price desk"  # not shown: it also names the XCom that holds the link

    def __init__(self, page: str) -> None:
        self.page = page

    def get_link(self, operator: Any, *, ti_key: Any) -> str:
        base = conf.get("api", "base_url", fallback="") or ""
        return f"{base.rstrip('/')}/baliza/{self.page}"


def link(operator: Any, page: str) -> None:
    """Sets the page that a task's button opens. `@task` takes no links, and a run's day is known only as it runs."""
    operator.operator_extra_links = (DeskLink(page),)
