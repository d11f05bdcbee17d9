"""`vegsim init`."""

import shlex
from pathlib import Path

import click


@click.command("init")
@click.argument("name")
@click.argument("folder", metavar="[DIR]", default=".", type=click.Path(path_type=Path))
def command(name: str, folder: Path) -> None:
    """Copy a bundled scenario, with the files that it extends, into DIR to edit."""
    from vegsim.scenario.copying import copy_example

    copies = copy_example(name, folder.expanduser())
    for path, is_new in copies.items():
        click.echo(f"{'wrote' if is_new else 'kept '} {path}")
    click.echo(f"\nEdit it, then: vegsim run {shlex.quote(str(next(iter(copies))))}")
