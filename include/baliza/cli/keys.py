"""Commands for the API's keys."""

import click

from baliza.cli.common import author_option, echo, format_option, open_workspace, reason_option, say, show
from baliza.messages import term


@click.command("issue-key")
@click.argument("name")
@reason_option
@author_option
def issue_key(name: str, reason: str, author: str) -> None:
    """Make a read-only API key, for Excel, Power BI or a script. It is printed this once."""
    from baliza.editing import keys
    from baliza.editing.store_acts import Signature

    click.echo(keys.issue(open_workspace().database, name, Signature(author, reason)))
    echo(say("Copy this key now. Only its hash is stored, so it cannot be shown again."), err=True)


@click.command("revoke-key")
@click.argument("name")
@reason_option
@author_option
def revoke_key(name: str, reason: str, author: str) -> None:
    """Stop an API key from working, at once."""
    from baliza.editing import keys
    from baliza.editing.store_acts import Signature

    keys.revoke(open_workspace().database, name, Signature(author, reason))
    echo(say("The key is revoked."))


@click.command("keys")
@format_option
def list_keys(style: str) -> None:
    """The API keys by name, each with the last act on it."""
    from baliza.editing import keys

    rows = [
        (key.name, term(key.state), key.at, key.author, key.reason) for key in keys.listed(open_workspace().database)
    ]
    show(keys.KeyRow._fields, rows, style, say("No key has been issued."))
