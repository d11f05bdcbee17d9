"""`vegsim compare`."""

import csv
import math
import sys
from pathlib import Path
from typing import TYPE_CHECKING

import click

from vegsim.cli import terminal
from vegsim.errors import listed

if TYPE_CHECKING:
    from vegsim.analysis.compare import Comparison

_MEMBERS_ACROSS = 8


def _percent(value: float, sign: str = "+") -> str:
    return "-" if math.isnan(value) else f"{value:{sign}.1f}"


def _print(comparison: "Comparison") -> None:
    rows = [["overall", "unit", "base", "other", "change", "%", "s.e."]]
    for c in comparison.overall:
        values = [terminal.number(c.base), terminal.number(c.other), terminal.number(c.change, signed=True)]
        rows.append([c.variable, "" if c.unit == "1" else c.unit, *values, _percent(c.percent), _percent(c.error, "")])
    terminal.print_table(rows, text_columns=2)

    changes = {(c.variable, c.member): c for c in comparison.by_member}
    members = list(dict.fromkeys(c.member for c in comparison.by_member))
    for first in range(0, len(members), _MEMBERS_ACROSS):
        shown = members[first : first + _MEMBERS_ACROSS]
        rows = [["change by member", "", *shown]]
        for overall in comparison.overall:
            own = [changes[overall.variable, member] for member in shown]
            if math.isnan(overall.percent):
                rows.append([overall.variable, overall.unit, *(terminal.number(c.change, signed=True) for c in own)])
            else:
                rows.append([overall.variable, "%", *(_percent(c.percent) for c in own)])
        click.echo()
        terminal.print_table(rows, text_columns=2)


@click.command("compare")
@click.argument("folders", metavar="DIR DIR...", nargs=-1, required=True, type=click.Path(path_type=Path))
@click.option("--base", multiple=True, metavar="MEMBER", help="Only these members of the first run; * is a wildcard.")
@click.option("--other", multiple=True, metavar="MEMBER", help="The same for the other runs.")
@click.option("--variable", "variables", multiple=True, metavar="NAME", help="Only this variable.")
@click.option("--csv", "as_csv", is_flag=True, help="Print CSV, one row a member and variable.")
def command(
    folders: tuple[Path, ...],
    base: tuple[str, ...],
    other: tuple[str, ...],
    variables: tuple[str, ...],
    as_csv: bool,
) -> None:
    """Show the change in each variable from the first run to each other one.

    With --base and --other, one DIR is enough: two groups of its members are compared.
    """
    from vegsim.analysis.annual import Annual
    from vegsim.analysis.compare import Change, compare, select
    from vegsim.output.tables import as_text

    if len(folders) == 1 and not (base and other):
        raise click.UsageError("Name two runs, or one run with --base and --other.")
    first, *runs = (Annual(folder.expanduser()) for folder in folders)
    results = [(run, compare(select(first, base), select(run, other), variables)) for run in runs or [first]]
    writer = csv.writer(sys.stdout, lineterminator="\n")
    if as_csv:
        writer.writerow(["run", *Change._fields])
    for number, (run, comparison) in enumerate(results):
        for warning in comparison.warnings:
            terminal.warn(warning)
        if as_csv:
            for change in (*comparison.by_member, *comparison.overall):
                cells = (as_text(v) if isinstance(v, str) else "" if math.isnan(v) else f"{v:.8g}" for v in change)
                writer.writerow([as_text(str(run.folder)), *cells])
            continue
        years = " to ".join(dict.fromkeys(map(str, (comparison.years[0], comparison.years[-1]))))
        names = [f"{r.folder}{f' ({listed(m)})' if m else ''}" for r, m in ((first, base), (run, other))]
        click.echo("\n" * bool(number) + f"From {names[0]} to {names[1]}, {years}\n")
        _print(comparison)
    if generated := [str(run.folder) for run in (first, *runs) if run.summary["data"] == "generated"]:
        terminal.say(f"GENERATED DATA in {listed(generated)}: not results for the real site and years.")
