"""vegsim beside the papers, on measured data."""

import subprocess
import sys
import tempfile
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from typing import NamedTuple

import click

from vegsim.analysis.annual import Annual
from vegsim.analysis.compare import Change, compare, select
from vegsim.forcing.datasets import dataset_path

TREATED, CONTROL = ["ring1", "ring4", "ring5"], ["ring2", "ring3", "ring6"]


class Row(NamedTuple):
    quantity: str
    ours: float
    paper: str
    target: tuple[float, float] | None = None

    @property
    def missed(self) -> bool:
        return self.target is not None and not self.target[0] <= self.ours <= self.target[1]

    def __str__(self) -> str:
        target = "{:.4g} to {:.4g}: ".format(*self.target) + ("MISSED" if self.missed else "met") if self.target else ""
        return f"| {self.quantity} | {self.ours:.{0 if abs(self.ours) > 200 else 1}f} | {self.paper} | {target} |"


def vegsim(*arguments: str | Path) -> None:
    if status := subprocess.run([sys.executable, "-m", "vegsim", *arguments], stdout=sys.stderr).returncode:
        sys.exit(status)


@cache
def run(folder: Path, scenario: str, profiles: tuple[str, ...] = ("measured",)) -> Annual:
    out = folder / "-".join([scenario.replace("/", "-"), *profiles])
    vegsim("run", scenario, *(f"--profile={profile}" for profile in profiles), "--out", out, "--resume")
    return Annual(out)


def change(name: str, base: Annual, other: Annual, of: list[str], to: list[str]) -> Change:
    return compare(select(base, of), select(other, to), [name]).overall[0]


def mean(name: str, results: Annual, members: str = "*") -> float:
    return change(name, results, results, [members], [members]).base


def eucface(folder: Path) -> Iterator[Row]:
    ambient, elevated, field = (run(folder, f"eucface/{name}") for name in ("ambient", "elevated", "field"))
    gpp = mean("gpp", ambient)
    yield Row("GPP at 400 ppm, g C m-2 yr-1", gpp, "1574", (0.95 * 1574, 1.05 * 1574))
    yield Row("Response to 550 ppm, %", change("gpp", ambient, elevated, [], []).percent, "11", (9.5, 12))
    yield Row("RuBP-limited share, %", 100 * mean("rubp_share", ambient), "70", (65, 80))

    effect = change("gpp", field, field, CONTROL, TREATED)
    yield Row("Field: GPP of the ambient rings", effect.base, "1599")
    yield Row("Field: GPP of the treated rings", effect.other, "1698")
    yield Row("Field: effect, %", effect.percent, "6")
    yield Row("Field: its standard error among rings, %", effect.error, "8")
    yield Row("Treated rings' response, %", change("gpp", ambient, elevated, TREATED, TREATED).percent, "11")
    yield Row("The same with Vcmax 83, %", change("gpp", ambient, field, TREATED, TREATED).percent, "10")

    leaf = run(folder, "eucface/leaf")
    yield Row("Leaf: response of the Rubisco-limited rate, %", mean("rubisco_response", leaf, "leaf"), "26")
    yield Row("Leaf: response of the RuBP-limited rate, %", mean("rubp_response", leaf, "leaf"), "10")

    light = run(folder, "eucface/light_response")
    for case, title, response, share in (
        ("jv2", "J:V of 2", "15", "48"),
        ("curvature", "Curvature 0.85", "16", "40"),
        ("both", "Both", "18", "34"),
    ):
        low, high = f"*_{case}_400", f"*_{case}_550"
        yield Row(f"{title}: response, %", change("gpp", light, light, [low], [high]).percent, response)
        yield Row(f"{title}: RuBP-limited share, %", 100 * mean("rubp_share", light, low), share)

    for profile in ("printed", "corrected"):
        results = run(folder, "eucface/ambient", ("measured", profile))
        yield Row(f"Profile `{profile}`: GPP", mean("gpp", results), "")
        yield Row(f"Profile `{profile}`: RuBP-limited share, %", 100 * mean("rubp_share", results), "")
    generated = mean("gpp", run(folder, "eucface/ambient", ()))
    yield Row("GPP on generated data over that on measured, %", 100 * (generated / gpp - 1), "", (-10, 10))


def rebuilt_weather(folder: Path) -> Iterator[Row]:
    """The tower's record reduced to what a poorer file would hold, and GPP on what vegsim makes of that."""
    true = run(folder, "eucface/ambient")
    for name, title, step, ignored in (
        ("hourly", "Hourly means", "1h", ""),
        ("daily", "Daily means and extremes", "daily", ""),
        (
            "station",
            "Daily extremes and rain alone",
            "daily",
            "air_temperature, shortwave, vpd, relative_humidity, specific_humidity, wind_speed",
        ),
        ("monthly", "Monthly means", "monthly", ""),
    ):
        file, out = folder / f"{name}.nc", folder / f"rebuilt-{name}"
        if not file.exists():
            vegsim(
                "forcing", "convert", dataset_path("eucface/met"), file, f"--step={step}", "--set=columns.vpd.unit=kPa"
            )
        weather = f"forcing.weather={{file: '{file.absolute()}', ignore: [{ignored}]}}"
        vegsim("run", "eucface/ambient", "--profile=measured", "--set", weather, "--out", out, "--resume")
        rebuilt = Annual(out)
        yield Row(
            f"{title}: mean", change("gpp", true, rebuilt, [], []).percent, "", (-5, 5) if name == "daily" else None
        )
        yearly = [
            100 * (rebuilt.years[ring][year]["gpp"] / values["gpp"] - 1)
            for ring, years in true.years.items()
            for year, values in years.items()
        ]
        yield Row(f"{title}: worst year of a ring", max(yearly, key=abs), "", (-5, 5) if name == "daily" else None)


@click.command()
@click.option("--out", type=click.Path(path_type=Path), help="Keep the runs here, and reuse those already in it.")
def main(out: Path | None) -> None:
    """Run the papers' scenarios and print a table. Needs $VEGSIM_DATA. Exits with 1 if a target is missed."""
    with tempfile.TemporaryDirectory() as scratch:
        folder = out or Path(scratch)
        tables = {
            "| EucFACE | vegsim | Yang et al. 2020 | target |": list(eucface(folder)),
            "| Change in GPP on rebuilt weather | % | | target |": list(rebuilt_weather(folder)),
        }
    click.echo("\n\n".join("\n".join([head, "|---|--:|--:|---|", *map(str, rows)]) for head, rows in tables.items()))
    sys.exit(any(row.missed for rows in tables.values() for row in rows))


if __name__ == "__main__":
    main()
