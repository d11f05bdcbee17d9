"""Results as CF-1.10 NetCDF, written a slab at a time."""

import math
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import netCDF4
import numpy as np

from vegsim.output.grid import Grid
from vegsim.output.parts import Rows
from vegsim.processes.numerics import Array
from vegsim.variables import GENERATED, Variable

_SLAB = 1_000_000  # values held at once
_FILL = 9.969209968386869e36  # NetCDF's own


def _describe(target: Any, variable: Variable) -> None:
    target.long_name = variable.meaning + (
        " (as carbon)" if variable.spelled(variable.unit or "1").startswith("g C") else ""
    )
    if variable.unit:
        target.units = variable.unit
    if variable.standard_name:
        target.standard_name = variable.standard_name


def _constant(file: Any, variable: Variable, dimensions: Sequence[str], values: Array) -> Any:
    """Text is stored as characters, which every NetCDF library reads."""
    if values.dtype.kind == "U":
        encoded = np.char.encode(values, "utf-8")
        length = file.createDimension(f"{variable.name}_characters", encoded.dtype.itemsize)
        target = file.createVariable(variable.name, "S1", (*dimensions, length.name))
        target[:] = encoded.view("S1").reshape(*values.shape, -1)
        target._Encoding = "utf-8"
    else:
        target = file.createVariable(variable.name, values.dtype, dimensions, compression="zlib")
        target[:] = values
    _describe(target, variable)
    return target


def _write_time(file: Any, grid: Grid) -> None:
    origin = grid.bounds[0, 0].astype("M8[D]")
    by_day = not (grid.bounds != grid.bounds.astype("M8[D]")).any()
    bounds = (grid.bounds - origin) / np.timedelta64(1, "D" if by_day else "m")
    unit = f"{'days' if by_day else 'minutes'} since {origin} 00:00:00"
    meaning = "start of the interval, on the site's standard clock"
    file.createDimension("time", len(bounds))
    file.createDimension("bounds", 2)
    time = _constant(file, Variable("time", unit, meaning, "time"), ["time"], bounds[:, 0])
    time.setncatts({"calendar": "proleptic_gregorian", "axis": "T", "bounds": "time_bounds"})
    file.createVariable("time_bounds", "f8", ("time", "bounds"), compression="zlib")[:] = bounds
    if len(offsets := {rows.plan.location.utc_offset for rows in grid.members}) == 1:
        time.utc_offset = file.utc_offset = offsets.pop()


def _write_members(file: Any, grid: Grid) -> str:
    """Returns the names of the coordinates along `member`."""
    plans = [rows.plan for rows in grid.members]
    file.createDimension("member", len(plans))
    _constant(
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
        _constant(file, variable, ["member"], np.array(values, float))
    return " ".join(variable.name for variable in coordinates)


def _create(file: Any, variable: Variable, dimensions: Sequence[str], chunks: Sequence[int]) -> Any:
    target = file.createVariable(
        variable.name, "f8", dimensions, compression="zlib", complevel=1, chunksizes=chunks, fill_value=_FILL
    )
    target.set_var_chunk_cache(size=2**16)  # chunks are written whole; the default would keep 16 MB a variable
    _describe(target, variable)
    return target


def _write_axis(file: Any, grid: Grid, name: str) -> None:
    axes, labels = grid.axes[name], grid.labels[name]
    owners = [(i, rows, rows.layout.axes[name]) for i, rows in enumerate(grid.members) if name in rows.layout.axes]
    file.createDimension(name, len(labels))
    _constant(file, axes[0].coordinate, [name], labels)
    if not axes[0].shared:
        names = np.zeros((len(grid.members), len(labels)), np.result_type(*{axis.labels.dtype for axis in axes}))
        for i, _, axis in owners:
            names[i, : len(axis.labels)] = axis.labels
        _constant(file, Variable(f"{name}_name", "", f"name of the {name}"), ["member", name], names)
    for variable in dict.fromkeys(variable for axis in axes for variable in axis.constants):
        target = _create(file, variable, ("member", name), (1, len(labels)))
        for i, rows, axis in owners:
            if variable in axis.constants:
                target[i] = np.ma.masked_invalid(grid.spread(rows, [name], axis.constants[variable]))


def _write_series(file: Any, grid: Grid, number: int, rows: Rows, length: int) -> None:
    offset, count = grid.first_time(rows), len(rows.periods)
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
        _write_time(file, grid)
        coordinates = _write_members(file, grid)
        for name in grid.axes:
            _write_axis(file, grid, name)
        if grid.members[0].periods.months:
            _create(file, Variable("days", "d", "days simulated in the interval"), ("member", "time"), (1, length))
        for name, variable in grid.variables.items():
            target = _create(file, variable, ("member", *variable.dimensions, "time"), (1, *shapes[name], length))
            weighted = f" (weighted by {variable.weight})" if variable.weight else ""
            named = "".join(f" {d}_name" for d in variable.dimensions if not grid.axes[d][0].shared)
            target.setncatts({"cell_methods": f"time: mean{weighted}", "coordinates": coordinates + named})
        for number, rows in enumerate(grid.members):
            if rows.path is not None:
                _write_series(file, grid, number, rows, length)
