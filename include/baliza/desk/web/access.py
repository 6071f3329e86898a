"""Identifies the caller, by Airflow's login or an API key, and checks that a write really came from them."""

import hashlib
import hmac
from base64 import b64decode
from decimal import Decimal
from functools import cache
from typing import Annotated, NamedTuple

from airflow.api_fastapi.app import get_auth_manager
from airflow.api_fastapi.auth.managers.models.base_user import BaseUser
from airflow.api_fastapi.auth.managers.models.resource_details import DagDetails
from airflow.api_fastapi.core_api.security import bearer_scheme, get_user, oauth2_scheme
from airflow.configuration import conf
from fastapi import Depends, HTTPException, Request
from fastapi.security import HTTPAuthorizationCredentials
from starlette.datastructures import FormData

from baliza.arguments import as_number
from baliza.editing.keys import PREFIX, holder_of
from baliza.editing.store_acts import Signature
from baliza.errors import BalizaError, NotFoundError
from baliza.intake.files.open_file import MAX_BYTES
from baliza.messages import message
from baliza.pricing.audience import is_for_editors
from baliza.pricing.plan import Plan
from baliza.publish.language import Language
from baliza.records.acts import ApiKey
from baliza.settings import EDITORS_DAG
from baliza.store.database import Database
from baliza.store.prices import Selection
from baliza.translation import LANGUAGES
from baliza.workspace import Workspace

TYPED_IN = "typed_in"  # the form field that names the form's language, since 3.150 is 3150 in Portuguese
_MAX_FIELDS = 20_000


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


class Posted(NamedTuple):
    """A form that an editor sent."""

    caller: Caller
    form: FormData

    def text(self, name: str) -> str:
        value = self.form.get(name, "")
        return value.strip() if isinstance(value, str) else ""

    def whole_number(self, name: str) -> int:
        if not (self.text(name).isascii() and self.text(name).isdigit() and len(self.text(name)) < 10):
            raise BalizaError(
                message("form-field-not-valid", "the form has no valid {name}; reload the page", name=name)
            )
        return int(self.text(name))

    def number(self, name: str) -> Decimal:
        """Reads a number as the page's language writes it. A script names no language, and must send a plain number."""
        code = self.text(TYPED_IN)
        if code in LANGUAGES:
            return Language(code).read_number(self.text(name))
        return as_number(self.text(name))

    @property
    def signature(self) -> Signature:
        return Signature(self.caller.name, self.text("reason"), self.whole_number("seen"))


async def posted(request: Request, caller: Editor) -> Posted:
    """Reads a posted form and checks its origin. The body is read only once the caller is known to be an editor."""
    if request.headers.get("sec-fetch-site", "same-origin") not in ("same-origin", "none"):
        raise HTTPException(403, message("request-from-another-site", "This request came from another site."))
    if int(request.headers.get("content-length", 0)) > MAX_BYTES + 2**20:
        limit = message("upload-too-large", "The limit for a file is {megabytes} MB.", megabytes=MAX_BYTES // 2**20)
        raise HTTPException(413, limit)
    found = Posted(caller, await request.form(max_fields=_MAX_FIELDS))
    has_bearer = request.headers.get("authorization", "").lower().startswith("bearer ")
    if not has_bearer and not hmac.compare_digest(found.text("token").encode(), caller.form_token.encode()):
        raise HTTPException(403, message("form-not-from-desk", "This form is not from the desk. Reload the page."))
    return found


Form = Annotated[Posted, Depends(posted)]


@cache
def _opened() -> Workspace:
    return Workspace()


def open_workspace() -> Workspace:
    """Returns the server's one workspace, with the catalog read again for this request."""
    return _opened().refreshed()


def _workspace_of_request(request: Request, workspace: Annotated[Workspace, Depends(open_workspace)]) -> Workspace:
    request.state.workspace = workspace  # for the error page, which gets no dependencies
    return workspace


OpenWorkspace = Annotated[Workspace, Depends(_workspace_of_request)]
