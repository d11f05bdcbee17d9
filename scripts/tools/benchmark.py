"""Speed and memory, each as a ratio to a peer or to a baseline of the same run."""

import gzip
import os
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

import click
import numpy as np
import yaml

from vegsim.batch.study import check_scenario
from vegsim.scenario.loading import load_scenario

ROOT = Path(__file__).resolve().parents[2]
MAESPA_SECONDS_PER_TREE_DAY = 0.09  # gfortran -O2, one core of an AMD EPYC; used if no program is given


class Cost(NamedTuple):
    cpu: float  # s
    wall: float  # s
    memory: float  # MB, of the largest process


class Row(NamedTuple):
    quantity: str
    value: float
    at_most: float | None = None
    at_least: float | None = None

    @property
    def missed(self) -> bool:
        return not (self.at_least or self.value) <= self.value <= (self.at_most or self.value)

    def __str__(self) -> str:
        target = f"at most {self.at_most:g}" if self.at_most else f"at least {self.at_least:g}" if self.at_least else ""
        verdict = target and (": MISSED" if self.missed else ": met")
        return f"| {self.quantity} | {self.value:.{'0f' if self.value > 100 else '3g'}} | {target}{verdict} |"


def measure(command: Sequence[str | Path], folder: Path, refusal: str = "") -> Cost:
    """Run a program with its own store of compiled code. With a `refusal`, it must fail and say that."""
    environment = os.environ | {"VEGSIM_CACHE": str(folder / "compiled")}
    with tempfile.TemporaryFile("w+") as log:
        started = time.monotonic()
        process = subprocess.Popen(command, cwd=folder, env=environment, stdout=log, stderr=log)
        _, status, usage = os.wait4(process.pid, 0)
        process.returncode = status
        log.seek(0)
        if refusal not in (said := log.read()) or bool(status) != bool(refusal):
            raise click.ClickException(f"{' '.join(map(str, command))} did not end as it should:\n{said}")
    per_megabyte = 1e6 if sys.platform == "darwin" else 1e6 / 1024
    return Cost(usage.ru_utime + usage.ru_stime, time.monotonic() - started, usage.ru_maxrss / per_megabyte)


def run(folder: Path, *arguments: str) -> Cost:
    return measure([sys.executable, "-m", "vegsim", "run", *arguments, "--jobs=1", "--out=out", "--overwrite"], folder)


def maespa_cost(program: Path, case: Path, folder: Path) -> float:
    """CPU seconds per tree-day. MAESPA writes one line of Dayflx.dat for each."""
    work = folder / "maespa"
    work.mkdir()
    for path in case.glob("*.dat"):
        shutil.copyfile(path, work / path.name)
    cost = measure([program], work)
    lines = (work / "Dayflx.dat").read_text(errors="replace").splitlines()
    return cost.cpu / sum(bool(words := line.split()) and words[0].isdigit() for line in lines)


def stand_cost(folder: Path, times: int) -> float:
    """A year of a stand with `times` the area and trees, within a forest of the same kind."""
    side = (1000.0 * times) ** 0.5
    scenario = {
        "extends": ["sites/eucface.yaml", "species/eucalyptus_tereticornis.yaml"],
        "model": "tree_array",
        "period": {"end": "2013-12-31"},
        "forcing": {"co2": 400},
        "stand": {"width": side, "length": side, "trees": {"census": {"stems": 55 * times}}},
        "parameters": {"surround": {"copies": 1}},
    }
    (folder / "stand.yaml").write_text(yaml.safe_dump(scenario))
    run(folder, "stand.yaml")
    summary = yaml.safe_load((folder / "out" / "summary.json").read_text())
    return summary["timing"]["cpu_seconds"]  # without start-up, which would flatter the ratio


def tree_array(folder: Path, maespa: Path | None, case: Path) -> Iterator[Row]:
    profiles = ["measured"] if os.environ.get("VEGSIM_DATA") else []
    ambient = ["eucface/ambient", *(f"--profile={name}" for name in profiles)]
    study = check_scenario(load_scenario("eucface/ambient", profiles))
    tree_days = sum(study.trees[name] * plan.years.days.sum() for name, plan in study.plans.items())

    one_day = [*ambient, "--set=period.end=2013-01-01"]
    yield Row("First run of one day, with compiling, s", run(folder, *one_day).wall, at_most=60)
    yield Row(
        "A later run of that day, start to end, s",
        min(run(folder, *one_day).wall for _ in range(3)),
        at_most=3,
    )
    cost = run(folder, *ambient)
    yield Row(f"`eucface/ambient` on {study.data} data, {tree_days:.0f} tree-days, CPU s", cost.cpu)
    yield Row("Its memory, MB", cost.memory, at_most=500)
    peer = maespa_cost(maespa, case, folder) if maespa else MAESPA_SECONDS_PER_TREE_DAY
    yield Row(f"MAESPA, CPU s per tree-day ({'measured now' if maespa else 'stated baseline'})", peer)
    yield Row("MAESPA's CPU time over vegsim's", peer * tree_days / cost.cpu, at_least=300)
    yield Row(
        "CPU time of 550 trees on 1 ha over 55 on 0.1 ha",
        stand_cost(folder, 10) / stand_cost(folder, 1),
        at_most=15,
    )


def write_fluxnet(path: Path, rows: int) -> None:
    """A FULLSET file in shape: 250 columns, a third of them flags, with -9999 here and there."""
    random, day = np.random.default_rng(0), 48 * 20
    hour = (np.arange(day) % 48 + 0.5) / 2
    light, warmth = 800 * np.maximum(np.cos((hour - 12) * np.pi / 12), 0), 12 + 6 * np.sin((hour - 9) * np.pi / 12)
    drivers = {"TA": warmth, "SW_IN": light, "LW_IN": 300 + warmth, "VPD": warmth / 4, "PA": 97 + warmth / 9}
    drivers |= {"P": 0.8 * (random.random(day) < 0.06), "WS": warmth / 5}
    columns = {name + version: values for name, values in drivers.items() for version in ("_F_MDS", "_ERA", "_F", "")}
    columns |= {"PPFD_IN": 2 * light, "CO2_F_MDS": 410 - warmth}
    while len(columns) < 248:
        flux = np.where(random.random(day) < 0.15, -9999, random.normal(0, 30, day))
        columns[f"FLUX_{len(columns)}"] = flux if len(columns) % 3 else random.integers(0, 3, day)
    bodies = [",".join(f"{value:.6g}" for value in row) for row in zip(*columns.values(), strict=True)]
    times = (np.datetime64("2000-01-01T00:00") + 30 * np.arange(rows + 1)).astype(str).tolist()
    stamps = [time.translate(str.maketrans("", "", "-T:")) for time in times]
    with path.open("w") as stream:
        stream.write(",".join(["TIMESTAMP_START", "TIMESTAMP_END", *columns]) + "\n")
        stream.writelines(f"{stamps[i]},{stamps[i + 1]},{bodies[i % day]}\n" for i in range(rows))


def weather(folder: Path) -> Iterator[Row]:
    def timed(setup: str, statement: str) -> tuple[float, float]:
        """Seconds without the imports, which would flatter a ratio, and MB."""
        code = (
            f"import time; {setup}; t = time.monotonic(); {statement}; open('t', 'w').write(str(time.monotonic() - t))"
        )
        memory = measure([sys.executable, "-c", code], folder).memory
        return float((folder / "t").read_text()), memory

    for name, rows in (("short.csv", 35_000), ("long.csv", 350_000)):
        write_fluxnet(folder / name, rows)
    (short, _), (long, memory) = (
        timed("from vegsim import read_forcing", f"read_forcing('{n}.csv')") for n in ("short", "long")
    )
    plain, _ = timed("import pandas", "pandas.read_csv('long.csv')")
    size = (folder / "long.csv").stat().st_size / 1e6
    yield Row(f"Reading and checking 350,000 FLUXNET rows of 250 columns ({size:.0f} MB), s", long)
    yield Row("Its time over that of `pandas.read_csv`", long / plain, at_most=1)
    yield Row("Its memory, MB", memory, at_most=500)
    yield Row("Its time over that of a tenth of the rows", long / short, at_most=12)


def limits(folder: Path) -> Iterator[Row]:
    """Each refusal from start to end, against the check of a sound scenario."""
    program, rows = [sys.executable, "-m", "vegsim"], b"2013-01-01,20\n" * 100_000
    with (folder / "huge.csv").open("wb") as stream:
        stream.write(b"date,tair\n" + rows)
        stream.truncate(3 * 2**30)
    (folder / "packed.csv.gz").write_bytes(gzip.compress(b"date,tair\n") + gzip.compress(rows * 10) * 230)
    (folder / "deep.yaml").write_text("a: " + "[" * 100_000)
    aliases = (f"a{i + 1}: &a{i + 1} [{', '.join([f'*a{i}'] * 9)}]\n" for i in range(12))
    (folder / "aliases.yaml").write_text("a0: &a0 [x, x]\n" + "".join(aliases))
    sound = min(measure([*program, "check", "eucface/ambient"], folder).wall for _ in range(3))
    yield Row("`vegsim check eucface/ambient`, s", sound)
    for what, arguments in {
        "a file of 3 GB": ("forcing", "inspect", "huge.csv"),
        "a file that unpacks to 3 GB": ("forcing", "inspect", "packed.csv.gz"),
        "100,000 levels of YAML": ("check", "deep.yaml"),
        "aliases that stand for 10^11 values": ("check", "aliases.yaml"),
    }.items():
        refused = measure([*program, *arguments], folder, "past the limit")
        yield Row(f"Time to refuse {what} over that", refused.wall / sound, at_most=2)


@click.command()
@click.option("--only", type=click.Choice(["tree_array", "weather", "limits"]), help="Measure only this part.")
@click.option(
    "--maespa",
    type=click.Path(True, dir_okay=False, resolve_path=True, path_type=Path),
    help="A MAESPA program.",
)
@click.option(
    "--maespa-case",
    type=click.Path(file_okay=False, path_type=Path),
    default=Path(os.environ.get("VEGSIM_REFERENCE") or ROOT.parent / "shared/reference") / "maespa/b_ring_400/native",
    help="The input folder that it is timed on [an EucFACE ring under $VEGSIM_REFERENCE].",
)
def main(only: str | None, maespa: Path | None, maespa_case: Path) -> None:
    """Print a table of speed and memory. Exits with 1 if a target is missed. Run it on an idle computer."""
    if maespa and not (maespa_case / "confile.dat").is_file():
        raise click.UsageError(f"{maespa_case} has no confile.dat. Name a MAESPA input folder with --maespa-case.")
    if "VEGSIM_DATA" in os.environ:
        os.environ["VEGSIM_DATA"] = str(Path(os.environ["VEGSIM_DATA"]).absolute())
    missed = False
    click.echo("| quantity | value | target |\n|---|--:|---|")
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        parts = {
            "tree_array": tree_array(folder, maespa, maespa_case),
            "weather": weather(folder),
            "limits": limits(folder),
        }
        for row in (row for name, rows in parts.items() if only in (None, name) for row in rows):
            click.echo(row)
            missed |= row.missed
    sys.exit(missed)


if __name__ == "__main__":
    main()
