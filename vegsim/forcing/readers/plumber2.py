"""PLUMBER2 NetCDF: one site, ALMA names, and times that mark the start of a step in local standard time."""

from pathlib import Path
from typing import Any

import cftime
import netCDF4
import numpy as np

from vegsim.errors import InputError, listed, suggest
from vegsim.forcing.canonical import stamp
from vegsim.forcing.dates import Times
from vegsim.forcing.readers.record import SETTING, Field, Record
from vegsim.forcing.sources import WeatherSource
from vegsim.processes.numerics import Array

MOST_RECORDS = 20_000_000
_NAMES = {
    "air_temperature": ("Tair",),
    "shortwave": ("SWdown",),
    "longwave": ("LWdown",),
    "vpd": ("VPD",),
    "relative_humidity": ("RH",),
    "specific_humidity": ("Qair",),
    "wind_speed": ("Wind",),
    "air_pressure": ("Psurf",),
    "precipitation": ("Precip", "Rainf"),
    "co2": ("CO2air",),
}


def _values(variable: Any) -> Array:
    values = np.ma.filled(variable[:].astype(float), np.nan).ravel()
    return np.where(values == -9999.0, np.nan, values)


def _times(path: Path, time: Any) -> Array:
    units, calendar = getattr(time, "units", ""), getattr(time, "calendar", "standard").lower()
    if calendar not in ("standard", "gregorian", "proleptic_gregorian"):
        raise InputError(f"{path}, variable time: the calendar is '{calendar}'; only the standard one is read.")
    try:
        origin, next_one = cftime.num2date([0, 1], units, calendar)
    except ValueError:
        raise InputError(f"{path}, variable time: '{units}' is not like 'seconds since 2013-01-01'.") from None
    values = _values(time)
    if not len(values) or not np.isfinite(values).all():
        raise InputError(f"{path}, variable time: times are missing. Is the file complete?")
    # Times kept as fractions of a day are off by a little, so they are taken to the nearest minute.
    minutes = np.rint((values - values[0]) * (next_one - origin).total_seconds() / 60).astype("m8[m]")
    first = np.datetime64(cftime.num2date(values[0], units, calendar).isoformat(), "s")
    return ((first + np.timedelta64(30, "s")).astype("M8[m]") + minutes).astype("M8[s]")


def _field(path: Path, variable: Any, count: int) -> Field:
    if variable.size != count:
        raise InputError(
            f"{path}, variable {variable.name}: its shape {variable.shape} is not that of one site with "
            f"{count} times. Cut the file down to one grid cell."
        )
    values = _values(variable)
    return Field(variable.name, getattr(variable, "units", None), lambda: values)


def _read(path: Path, dataset: Any, source: WeatherSource) -> Record:
    variables = {name.lower(): variable for name, variable in dataset.variables.items()}
    chosen = {
        variable: name.lower()
        for variable, names in _NAMES.items()
        for name in names[::-1]
        if name.lower() in variables
    }
    for variable, column in source.columns.items():
        if column.name and column.name.lower() not in variables:
            raise InputError(
                f"{path}: there is no variable '{column.name}' ({SETTING}.columns.{variable}). "
                + suggest(column.name, list(dataset.variables))
            )
        chosen |= {variable: column.name.lower()} if column.name else {}
    if "time" not in variables or not chosen:
        raise InputError(
            f"{path} is NetCDF, but not in the PLUMBER2 layout (time, Tair, SWdown, ...): it has "
            f"{listed(dataset.variables, 12)}. Name its variables in {SETTING}.columns."
        )
    if variables["time"].size > MOST_RECORDS:
        raise InputError(f"{path} has {variables['time'].size} times; the limit is {MOST_RECORDS}.")
    times = _times(path, variables["time"])
    fields = {k: _field(path, variables[name], len(times)) for k, name in chosen.items() if k not in source.ignore}
    place = [_values(variables[k])[0] for k in ("latitude", "longitude") if k in variables and variables[k].size == 1]
    return Record(
        path,
        "PLUMBER2",
        Times(times, "s", stamp="start"),
        fields,
        lambda row: f"{path}, record {row + 1} ({stamp(times[row])})",
        (place[0], place[1]) if len(place) == 2 else None,
    )


def read_plumber2(path: Path, source: WeatherSource) -> Record:
    try:
        with netCDF4.Dataset(path) as dataset:
            return _read(path, dataset, source)
    except (OSError, RuntimeError) as error:
        raise InputError(f"{path} cannot be read as NetCDF ({error}). Is the download complete?") from error
