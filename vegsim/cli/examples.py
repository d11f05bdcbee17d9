"""`vegsim examples`."""

import click

from vegsim.cli import terminal


@click.command("examples")
def command() -> None:
    """List the bundled scenarios."""
    from vegsim.files import bundled
    from vegsim.scenario.documents import Documents, names_in
    from vegsim.scenario.layers import profile_names
    from vegsim.scenario.loading import text_at

    rows = []
    for name in names_in("scenarios"):
        document = Documents().read(bundled("scenarios") / f"{name}.yaml")
        rows += [
            [name, text_at(document, "description")],
            ["", f"profiles: {', '.join(profile_names(document))}"],
        ]
    terminal.print_table(rows, text_columns=2)
    click.echo("\n`vegsim run NAME` runs one on generated data; `vegsim init NAME` copies it to edit.")
