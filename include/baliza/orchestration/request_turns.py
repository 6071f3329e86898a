"""Keeps Airflow's API server from freezing, when its database is SQLite.

Airflow records a user's action from the server's event loop, and blocks the loop until SQLite's write lock is free.
A request that holds the lock needs that loop to commit, so each waits for the other until SQLite gives up.
"""

import asyncio
from collections.abc import Awaitable, Callable
from typing import Any

Receive = Callable[[], Awaitable[dict[str, Any]]]

_AIRFLOWS_PATHS = ("/api/v2/", "/execution/", "/ui/")
_READING_METHODS = ("GET", "HEAD", "OPTIONS")


def _may_write(scope: dict[str, Any]) -> bool:
    if scope["type"] != "http" or scope["method"] in _READING_METHODS:
        return False
    path = scope["path"].removeprefix(scope.get("root_path", ""))
    return path.startswith(_AIRFLOWS_PATHS)


async def _once_arrived(receive: Receive) -> Receive:
    """Waits for the whole body, so that a slow client keeps nobody else waiting."""
    arrived = [await receive()]
    while arrived[-1].get("more_body"):
        arrived.append(await receive())

    async def receive_again() -> dict[str, Any]:
        if arrived:
            return arrived.pop(0)
        return await receive()

    return receive_again


class OneWriterAtATime:
    """Middleware that serves one request at a time, among those that may write to Airflow's database."""

    def __init__(self, app: Any) -> None:
        self._app = app
        self._turn = asyncio.Lock()

    async def __call__(self, scope: dict[str, Any], receive: Receive, send: Any) -> None:
        if not _may_write(scope):
            await self._app(scope, receive, send)
            return
        receive = await _once_arrived(receive)
        async with self._turn:
            await self._app(scope, receive, send)


def middlewares_for(database_url: str) -> list[dict[str, Any]]:
    if database_url.startswith("sqlite"):
        return [{"middleware": OneWriterAtATime, "name": OneWriterAtATime.__name__}]
    return []
