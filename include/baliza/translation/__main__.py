"""`python -m baliza.translation` updates the Portuguese catalog, and lists what is left to translate."""

import click

from baliza.translation.catalogs import catalog
from baliza.translation.updating import extracted, faults, source_files, update

if __name__ == "__main__":
    wanted = extracted(source_files())
    update(catalog(), wanted)
    for entry, fault in faults(wanted, wanted):
        click.echo(f"{entry.id!r} {fault}")
