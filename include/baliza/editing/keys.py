"""Issues, revokes and checks read-only API keys. They change no price, so they set off no restatement."""

import hashlib
import hmac
import secrets
from datetime import datetime
from typing import NamedTuple

from msgspec.structs import replace
from sqlalchemy import Connection

from baliza.editing.store_acts import Signature
from baliza.errors import BalizaError, ConflictError, NotFoundError
from baliza.messages import Text, marked, message
from baliza.names import slug
from baliza.records.acts import ApiKey
from baliza.store import facts
from baliza.store.database import Database

PREFIX = "baliza_key_"  # tells a key from a login token, and lets a scan find one that has leaked
LONGEST_NAME = 60
_SECRET_BYTES = 24


class KeyRow(NamedTuple):
    """A key, with the last act on it."""

    name: str
    state: str
    at: datetime
    author: str
    reason: Text


def _digest(secret: str) -> str:
    # A fast hash is enough: the secret is random, and far too long to guess.
    return hashlib.sha256(secret.encode()).hexdigest()


def _store(database: Database, connection: Connection, key: ApiKey) -> None:
    write_id = database.add_write(connection, ApiKey.sort, [], author=key.author, reason=str(key.reason))
    facts.append(connection, write_id, facts.revisions(database, [key]))


def issue(database: Database, name: str, signature: Signature) -> str:
    """Makes a key and returns its secret. Only a hash is stored, so the secret cannot be shown again."""
    name = " ".join(name.split())
    if not slug(name) or len(name) > LONGEST_NAME or not name.isprintable():
        raise BalizaError(
            message(
                "api-key-bad-name",
                "give the key a name of at most {most} characters, with a letter or a digit in it",
                most=LONGEST_NAME,
            )
        )
    secret = PREFIX + secrets.token_hex(_SECRET_BYTES)
    key = ApiKey(name=name, digest=_digest(secret), **signature.checked())
    with database.writing() as connection:
        earlier = facts.by_key(database, ApiKey, key.key)
        if earlier and not earlier.revoked:
            raise ConflictError(
                message(
                    "api-key-name-in-use",
                    "the key {name} is in use; revoke it first, or choose another name",
                    name=earlier.name,
                )
            )
        _store(database, connection, key)
    return secret


def revoke(database: Database, name: str, signature: Signature) -> None:
    with database.writing() as connection:
        key = facts.by_key(database, ApiKey, slug(name))
        if key is None:
            raise NotFoundError(message("api-key-unknown-name", "there is no key named {name}", name=name))
        if key.revoked:
            raise ConflictError(message("api-key-already-revoked", "the key {name} is already revoked", name=key.name))
        _store(database, connection, replace(key, revoked=True, write_id=0, **signature.checked()))


def listed(database: Database) -> list[KeyRow]:
    """Every key, sorted by name."""
    rows: dict[str, KeyRow] = {}
    for at, key in facts.history(database, ApiKey, limit=facts.LATEST):
        state = marked("revoked") if key.revoked else marked("active")
        rows.setdefault(key.key, KeyRow(name=key.name, state=state, at=at, author=key.author, reason=key.reason))
    return [rows[name] for name in sorted(rows)]


def holder_of(database: Database, secret: str) -> ApiKey | None:
    """The key that has this secret, unless it is revoked."""
    digest = _digest(secret)
    standing = facts.decoded(ApiKey, database.rows(facts.CURRENT, {"sort": ApiKey.sort, "seen": facts.LATEST}))
    return next((key for key in standing if not key.revoked and hmac.compare_digest(key.digest, digest)), None)
