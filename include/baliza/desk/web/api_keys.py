"""Finds an API key in a request, and checks it."""

from base64 import b64decode

from fastapi import HTTPException, Request

from baliza.editing.keys import PREFIX, holder_of
from baliza.records.keys import ApiKey
from baliza.store.database import Database


def is_for_the_api(request: Request) -> bool:
    return bool(request.scope["path"].removeprefix(request.scope.get("root_path", "")).startswith("/api/"))


def challenge(request: Request) -> dict[str, str]:
    """Some clients send a password only when asked. A browser is not asked: it would open a dialog."""
    if not is_for_the_api(request) or "text/html" in request.headers.get("accept", ""):
        return {}
    return {"WWW-Authenticate": 'Basic realm="Baliza"'}


def secret_in(request: Request) -> str:
    """A Bearer token or Basic password that is meant as a key. Another password may be a proxy's own."""
    if PREFIX.encode() in request.scope["query_string"]:
        request.scope["query_string"] = b""  # Airflow logs it once the reply has gone
        raise HTTPException(400, "A key never goes in an address, which proxies log. Revoke this one.")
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
        raise HTTPException(401, "This key is not known, or has been revoked.", headers=challenge(request))
    if request.method != "GET" or not is_for_the_api(request):
        raise HTTPException(403, "A key only reads the API.")
    return key
