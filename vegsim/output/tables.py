"""Results as CSV that opens plainly in pandas, R and a spreadsheet."""

import csv
import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import product
from pathlib import Path
from typing import Any

import numpy as np

from vegsim.output.parts import Rows
from vegsim.processes.numerics import Array
from vegsim.variables import GENERATED, Variable

_SLAB = 200_000  # values held at once


def as_text(text: str) -> str:
    """A spreadsheet would run text that begins like a formula; an apostrophe keeps it text."""
    is_number = re.fullmatch(r"-\d+(\.\d+)?", text)
    return f"'{text}" if text.lstrip().startswith(("=", "+", "-", "@", "'")) and not is_number else text


def as_cells(values: Array) -> list[Any]:
    if values.dtype.kind == "U":
        return [as_text(text) for text in values.tolist()]
    return ["" if value != value else f"{value + 0.0:.10g}" for value in values.ravel().tolist()]


def _write(path: Path, members: Sequence[Rows], header: Sequence[str], rows: Iterable[Sequence[Any]]) -> None:
    # Excel needs a byte-order mark to read UTF-8, but R trips over one: it is written only where needed.
    labels = (axis.labels for m in members for axis in m.layout.axes.values() if axis.labels.dtype.kind == "U")
    plain = all(m.plan.member.isascii() for m in members) and all("".join(texts).isascii() for texts in labels)
    with path.open("w", encoding="utf-8" if plain else "utf-8-sig", newline="") as stream:
        writer = csv.writer(stream, lineterminator="\n")
        writer.writerow(header)
        writer.writerows(rows)


def _write_labelled(
    path: Path, members: Sequence[Rows], header: Sequence[str], rows: Iterable[tuple[Rows, Sequence[Any]]]
) -> None:
    """Rows with their member in front, and behind them whether its input was generated."""
    labelled = any(member.plan.generated for member in members)
    lines = ([as_text(m.plan.member), *row, *[int(bool(m.plan.generated))] * labelled] for m, row in rows)
    _write(path, members, ["member", *header, *[GENERATED.name] * labelled], lines)


def variables_of(members: Sequence[Rows]) -> dict[str, Variable]:
    return {name: variable for member in members for name, variable in member.layout.variables.items()}


def _series(member: Rows, names: Sequence[str], dimensions: Sequence[str], annual: bool) -> Iterator[list[Any]]:
    periods, layout = member.periods, member.layout
    if member.path is None or not layout.variables.keys() & names:
        return
    places = list(product(*(as_cells(layout.axes[name].labels) for name in dimensions)))
    days = periods.days
    starts = periods.edges[:-1].astype("M8[m]" if days.min() < 1 else "M8[D]")
    length = max(_SLAB // layout.width, 1)
    for first in range(0, len(periods), length):
        span = slice(first, min(first + length, len(periods)))
        values = member.read(span.start, span.stop)
        times = periods.years[span].tolist() if annual else [str(t).replace("T", " ") for t in starts[span]]
        when = [
            [time, int(length)] if periods.months else [time] for time, length in zip(times, days[span], strict=True)
        ]
        columns = []
        for name in names:
            column = values.get(name, np.full((len(when), len(places)), np.nan)).reshape(len(when), -1)
            is_total = annual and name in values and layout.variables[name].is_flux
            columns.append(as_cells(column * days[span, None] if is_total else column))
        for (time, place), *cells in zip(product(when, places), *columns, strict=True):
            yield [*time, *place, *cells]


def write_series(path: Path, members: Sequence[Rows], dimensions: tuple[str, ...], annual: bool) -> None:
    """The variables along these dimensions. In an `annual` table fluxes are totals."""
    names = [name for name, variable in variables_of(members).items() if variable.dimensions == dimensions]
    when = ["year", "days"] if annual else ["time", *["days"] * bool(members[0].periods.months)]
    rows = ((member, row) for member in members for row in _series(member, names, dimensions, annual))
    _write_labelled(path, members, [*when, *dimensions, *names], rows)


def constants_of(members: Sequence[Rows], axis: str) -> list[Variable]:
    axes = (member.layout.axes[axis] for member in members if axis in member.layout.axes)
    return list(dict.fromkeys(variable for own in axes for variable in own.constants))


def write_constants(path: Path, members: Sequence[Rows], axis: str) -> None:
    variables = constants_of(members, axis)

    def rows() -> Iterator[tuple[Rows, Sequence[Any]]]:
        for member in members:
            if own := member.layout.axes.get(axis):
                columns = (own.constants.get(v, np.full(len(own.labels), np.nan)) for v in variables)
                yield from ((member, row) for row in zip(*map(as_cells, (own.labels, *columns)), strict=True))

    _write_labelled(path, members, [axis, *(variable.name for variable in variables)], rows())


def write_glossary(path: Path, yearly: Sequence[Rows], results: Sequence[Rows]) -> None:
    """`unit` is that of the tables of years; `results_unit` that of results.nc and results.csv."""
    written = variables_of(results)

    def row(variable: Variable, over_time: str) -> list[str]:
        shown = written.get(variable.name)
        unit = variable.total_unit if over_time == "total" else variable.unit
        units = [variable.spelled(unit) if unit else "", shown.spelled(shown.unit) if shown else ""]
        return [variable.name, *units, over_time, variable.weight, variable.meaning]

    rows = [row(v, "ratio" if v.weight else "total" if v.is_flux else "mean") for v in variables_of(yearly).values()]
    for name, axis in {name: axis for member in yearly for name, axis in member.layout.axes.items()}.items():
        rows += [row(variable, "constant") for variable in (axis.coordinate, *constants_of(yearly, name))]
    rows += [row(GENERATED, "constant")] * any(member.plan.generated for member in yearly)
    _write(path, (), ["variable", "unit", "results_unit", "over_time", "weight", "meaning"], rows)
