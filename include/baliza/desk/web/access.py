"""Identifies the caller, by Airflow's login or an API key, and opens the workspace for the request."""

import hashlib
import hmac
from base64 import b64decode
from functools import cache
from typing import Annotated, NamedTuple

from airflow.api_fastapi.app import get_auth_manager
from airflow.api_fastapi.auth.managers.models.base_user import BaseUser
from airflow.api_fastapi.auth.managers.models.resource_details import DagDetails
from airflow.api_fastapi.core_api.security import bearer_scheme, get_user, oauth2_scheme
from airflow.configuration import conf
from fastapi import Depends, HTTPException, Request
from fastapi.security import HTTPAuthorizationCredentials

from baliza.editing.keys import PREFIX, holder_of
from baliza.errors import NotFoundError
from baliza.messages import message
from baliza.names import unknown
from baliza.pricing.audience import is_for_editors
from baliza.pricing.plan import Plan
from baliza.records.acts import ApiKey
from baliza.settings import EDITORS_DAG
from baliza.store import prices
from baliza.store.database import Database
from baliza.store.prices import Selection
from baliza.workspace import Workspace

TYPED_IN = "typed_in"  # the form field that names the form's language, since 3.150 is 3150 in Portuguese


def is_for_the_api(request: Request) -> bool:
    return bool(request.scope["path"].removeprefix(request.scope.get("root_path", "")).startswith("/api/"))


def challenge(request: Request) -> dict[str, str]:
    """Returns the header that asks an API client for its password. A browser gets none, or it would open a dialog."""
    if not is_for_the_api(request) or "text/html" in request.headers.get("accept", ""):
        return {}
    return {"WWW-Authenticate": 'Basic realm="Baliza"'}  # not shown


def secret_in(request: Request) -> str:
    """Returns the API key in a Bearer token or Basic password, or "". Any other password may be a proxy's own."""
    if PREFIX.encode() in request.scope["query_string"]:
        request.scope["query_string"] = b""  # or Airflow would log the key after the reply
        advice = message("key-in-address", "A key never goes in an address, which proxies log. Revoke this one.")
        raise HTTPException(400, advice)
    scheme, _, credential = request.headers.get("authorization", "").partition(" ")
    if scheme.lower() == "basic":
        try:
            _, _, credential = b64decode(credential).decode("latin-1").partition(":")
        except ValueError:
            return ""
    elif scheme.lower() != "bearer":
        return ""
    secret = credential.strip()
    return secret if secret.startswith(PREFIX) else ""


def checked_key(request: Request, database: Database) -> ApiKey:
    key = holder_of(database, secret_in(request))
    if key is None:
        unknown = message("key-not-accepted", "This key is not known, or has been revoked.")
        raise HTTPException(401, unknown, headers=challenge(request))
    if request.method != "GET" or not is_for_the_api(request):
        raise HTTPException(403, message("key-only-reads", "A key only reads the API."))
    return key


def check_one_series(series: str) -> None:
    if not Selection(series).is_one_series:
        raise NotFoundError(message("address-names-a-pattern", "name one series, and not a pattern"))


class Caller(NamedTuple):
    name: str
    is_editor: bool

    def sees(self, plan: Plan, series: str) -> bool:
        return self.is_editor or not is_for_editors(plan, series)

    def must_see(self, plan: Plan, series: str) -> None:
        """Refuses a series that is for editors. The refusal does not reveal whether such a contract exists."""
        # A family of series accepts any name under its prefix, so a pattern could reach a hidden series.
        check_one_series(series)
        if not self.sees(plan, series):
            raise HTTPException(403, message("series-page-for-editors", "This series is for editors."))

    @property
    def form_token(self) -> str:
        """The token that proves a form is the desk's. Another site can post with the cookie, but cannot read this."""
        key = conf.get("api", "secret_key").encode()
        return hmac.new(key, f"baliza-form|{self.name}".encode(), hashlib.sha256).hexdigest()


def check_series(workspace: Workspace, caller: Caller, series: str) -> None:
    """Refuses a series that the caller may not see, or that neither the catalog nor the store has."""
    plan = workspace.plan
    caller.must_see(plan, series)
    if series not in plan.series_names and not prices.shapes_of(workspace.database, series):
        visible = [name for name in plan.series_names if caller.sees(plan, name)]
        raise NotFoundError(unknown("series", series, visible))


async def _airflow_user(
    request: Request,
    token: Annotated[str | None, Depends(oauth2_scheme)],
    bearer: Annotated[HTTPAuthorizationCredentials | None, Depends(bearer_scheme)],
) -> BaseUser | None:
    """Returns the user logged in to Airflow, or None if the request has an API key, which wins over any cookie."""
    if secret_in(request):
        return None
    try:
        return await get_user(request, token, bearer)
    except HTTPException as refusal:
        refusal.headers = challenge(request)
        raise


def reader(request: Request, user: Annotated[BaseUser | None, Depends(_airflow_user)]) -> Caller:
    """Whoever may read the editors' DAG may read the desk, and whoever may edit it is an editor. A key is a viewer."""
    if user is None:
        return Caller(checked_key(request, _opened().database).name, is_editor=False)
    manager = get_auth_manager()
    dag = DagDetails(id=EDITORS_DAG)
    if not manager.is_authorized_dag(method="GET", details=dag, user=user):
        raise HTTPException(403, message("role-cannot-read", "Your Airflow role cannot read Baliza's DAGs."))
    caller = Caller(user.get_name(), manager.is_authorized_dag(method="PUT", details=dag, user=user))
    request.state.caller = caller  # for the error page, which gets no dependencies
    return caller


Reader = Annotated[Caller, Depends(reader)]


def editor(caller: Reader) -> Caller:
    if not caller.is_editor:
        raise HTTPException(403, message("page-for-editors", "This is for editors."))
    return caller


Editor = Annotated[Caller, Depends(editor)]


@cache
def _opened() -> Workspace:
    return Workspace()


def open_workspace() -> Workspace:
    """Returns the server's one workspace, with the catalog read again for this request."""
    return _opened().refreshed()


def _workspace_of_request(
    request: Request, workspace: Annotated[Workspace, Depends(open_workspace)], caller: Reader
) -> Workspace:
    if not caller.is_editor:
        workspace = workspace.for_viewers()
    request.state.workspace = workspace  # for the error page, which gets no dependencies
    return workspace


OpenWorkspace = Annotated[Workspace, Depends(_workspace_of_request)]
