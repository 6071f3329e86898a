"""The `baliza` command. Each command imports what it needs when it runs, so that reads start fast."""

import os
import sys
from pathlib import Path

import click

from baliza.cli import corrections, coverage, explain, gas, keys, loading, operate, quarantine, read, running, signoff
from baliza.cli.common import echo, say
from baliza.errors import BalizaError, reason_of
from baliza.settings import Settings

_COMMANDS_BY_JOB = {  # not shown in Portuguese: the help is in English
    "Load files": (loading.template, loading.load, loading.receipt, coverage.coverage),
    "Deal with a bad file": (quarantine.quarantine, quarantine.release, quarantine.discard, quarantine.withdraw),
    "Run and publish": (running.run, running.restate, running.publish),
    "Sign off": (signoff.pending, signoff.admit, signoff.exclude, signoff.judge, signoff.approve),
    "Correct": (corrections.correct, corrections.proposals, corrections.second, corrections.decline),
    "Read prices": (read.prices, read.average, read.series, read.calendar, read.weekly_list, read.what_if),
    "Buy gas": (gas.invoice, gas.budget, gas.anp_check),
    "Trace and check": (explain.explain, explain.verify, signoff.audit, signoff.sources),
    "Start Airflow": (operate.demo, operate.up),
    "Keep it running": (
        operate.doctor,
        operate.status,
        operate.alerts,
        operate.data_docs,
        operate.backup,
        operate.restore,
    ),
    "Give access to the API": (keys.issue_key, keys.revoke_key, keys.list_keys),
}
_LONGEST_SUMMARY = 120


class _GroupedByJob(click.Group):
    """Lists the commands under a heading for each job."""

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        width = max(map(len, self.commands))
        for job, commands in _COMMANDS_BY_JOB.items():
            rows = [(f"{each.name:<{width}}", each.get_short_help_str(_LONGEST_SUMMARY)) for each in commands]
            with formatter.section(job):
                formatter.write_dl(rows)


@click.group(
    cls=_GroupedByJob,
    commands=[command for commands in _COMMANDS_BY_JOB.values() for command in commands],
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110},
)
@click.version_option(package_name="baliza")
def baliza() -> None:
    """An open price desk for Brazilian and Latin American energy.

    BALIZA_HOME (default ~/.baliza) holds the store, archive, inbox, output and catalog overrides.
    """
    if Settings().connection_ids:
        from baliza.orchestration.connections import read_outside_tasks

        read_outside_tasks()


def main() -> None:
    try:
        baliza()
    except BrokenPipeError:
        os.dup2(os.open(Path(os.devnull), os.O_WRONLY), sys.stdout.fileno())
    except (BalizaError, OSError) as error:
        echo(say("Error: {reason}", reason=reason_of(error)), err=True)
        sys.exit(1)
