"""Results as CF-1.10 NetCDF, written a slab at a time."""

import math
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import netCDF4
import numpy as np

from vegsim.output.cf import create_series, write_constant, write_time
from vegsim.output.grid import Grid
from vegsim.output.parts import Rows
from vegsim.variables import GENERATED, Variable

_SLAB = 1_000_000  # values held at once


def _write_members(file: Any, grid: Grid) -> str:
    """Returns the names of the coordinates along `member`."""
    plans = [rows.plan for rows in grid.members]
    file.createDimension("member", len(plans))
    write_constant(
        file,
        Variable("member", "", "member of the scenario"),
        ["member"],
        np.array([p.member for p in plans]),
    )
    coordinates = {
        Variable("latitude", "degrees_north", "latitude", "latitude"): [p.location.latitude for p in plans],
        Variable("longitude", "degrees_east", "longitude", "longitude"): [p.location.longitude for p in plans],
        Variable("utc_offset", "h", "standard time ahead of UTC"): [p.location.utc_offset for p in plans],
    }
    if any(plan.generated for plan in plans):
        coordinates[GENERATED] = [float(bool(plan.generated)) for plan in plans]
    for variable, values in coordinates.items():
        write_constant(file, variable, ["member"], np.array(values, float))
    return " ".join(variable.name for variable in coordinates)


def _write_axis(file: Any, grid: Grid, name: str) -> None:
    axes, labels = grid.axes[name], grid.labels[name]
    owners = [(i, rows, rows.layout.axes[name]) for i, rows in enumerate(grid.members) if name in rows.layout.axes]
    file.createDimension(name, len(labels))
    write_constant(file, axes[0].coordinate, [name], labels)
    if not axes[0].shared:
        names = np.zeros((len(grid.members), len(labels)), np.result_type(*{axis.labels.dtype for axis in axes}))
        for i, _, axis in owners:
            names[i, : len(axis.labels)] = axis.labels
        write_constant(file, Variable(f"{name}_name", "", f"name of the {name}"), ["member", name], names)
    for variable in dict.fromkeys(variable for axis in axes for variable in axis.constants):
        target = create_series(file, variable, ("member", name), (1, len(labels)))
        for i, rows, axis in owners:
            if variable in axis.constants:
                target[i] = np.ma.masked_invalid(grid.spread(rows, [name], axis.constants[variable]))


def _write_series(file: Any, grid: Grid, number: int, rows: Rows, length: int) -> None:
    offset, count = grid.first_time(rows.periods), len(rows.periods)
    if "days" in file.variables:
        file["days"][number, offset : offset + count] = rows.periods.days
    for edge in range(offset - offset % length, offset + count, length):
        first, stop = max(edge - offset, 0), min(edge + length - offset, count)
        for name, values in rows.read(first, stop).items():
            if name in grid.variables:
                joined = grid.spread(rows, grid.variables[name].dimensions, np.moveaxis(values, 0, -1))
                file[name][number, ..., offset + first : offset + stop] = np.ma.masked_invalid(joined)


def write_netcdf(path: Path, grid: Grid, attributes: Mapping[str, Any]) -> None:
    shapes = {name: [len(grid.labels[d]) for d in v.dimensions] for name, v in grid.variables.items()}
    length = min(max(_SLAB // sum(math.prod(shape) for shape in shapes.values()), 1), len(grid.bounds))
    with netCDF4.Dataset(path, "w") as file:
        file.setncatts({"Conventions": "CF-1.10", **attributes})
        offsets = {rows.plan.location.utc_offset for rows in grid.members}
        write_time(file, grid.bounds, offsets.pop() if len(offsets) == 1 else None)
        coordinates = _write_members(file, grid)
        for name in grid.axes:
            _write_axis(file, grid, name)
        if grid.members[0].periods.months:
            create_series(
                file, Variable("days", "d", "days simulated in the interval"), ("member", "time"), (1, length)
            )
        for name, variable in grid.variables.items():
            target = create_series(file, variable, ("member", *variable.dimensions, "time"), (1, *shapes[name], length))
            weighted = f" (weighted by {variable.weight})" if variable.weight else ""
            named = "".join(f" {d}_name" for d in variable.dimensions if not grid.axes[d][0].shared)
            target.setncatts({"cell_methods": f"time: mean{weighted}", "coordinates": coordinates + named})
        for number, rows in enumerate(grid.members):
            if rows.path is not None:
                _write_series(file, grid, number, rows, length)
