"""`python -m baliza.translation [CATALOG...]` updates the catalogs, and lists what is left to translate."""

import click

from baliza.translation.updating import CATALOGS, faults, update


@click.command()
@click.argument("names", nargs=-1, type=click.Choice(CATALOGS))
def main(names: tuple[str, ...]) -> None:
    for name in names or CATALOGS:
        update(name)
        for fault in faults(name):
            click.echo(f"{name}.po: {fault}")


if __name__ == "__main__":
    main()
