"""The `baliza` command. Each command imports what it needs when it runs, so that reads start fast."""

import os
import sys
from pathlib import Path

import click

from baliza.cli import corrections, coverage, explain, keys, operate, quarantine, read, running, signoff, source_records
from baliza.cli.common import echo
from baliza.errors import BalizaError
from baliza.settings import Settings


@click.group(context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110})
@click.version_option(package_name="baliza")
def baliza() -> None:
    """An open price desk for Brazilian and Latin American energy.

    BALIZA_HOME (default ~/.baliza) holds the store, archive, inbox, output and catalog overrides.
    """
    if Settings().connection_ids:
        from baliza.orchestration.connections import read_outside_tasks

        read_outside_tasks()


for _module in (running, coverage, read, explain, signoff, corrections, source_records, quarantine, operate, keys):
    for _command in vars(_module).values():
        if isinstance(_command, click.Command):
            baliza.add_command(_command)


def main() -> None:
    try:
        baliza()
    except BrokenPipeError:
        os.dup2(os.open(Path(os.devnull), os.O_WRONLY), sys.stdout.fileno())
    except (BalizaError, OSError) as error:
        echo(f"Error: {error}", err=True)
        sys.exit(1)
