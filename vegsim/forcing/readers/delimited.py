"""Weather in a CSV or other delimited table."""

from functools import partial
from pathlib import Path

from vegsim.forcing.dates import TIME_NAMES, read_times, time_columns
from vegsim.forcing.readers.record import SETTING, Field, Record
from vegsim.forcing.sources import WeatherSource
from vegsim.forcing.tables import Table

# Besides the variable's own name.
_ALSO_CALLED = {
    "air_temperature": ("tair", "ta", "air_temp", "temperature", "temp"),
    "shortwave": ("swdown", "sw_in", "rg", "global_radiation", "solar_radiation"),
    "par": ("ppfd", "ppfd_in"),
    "beam_fraction": ("fbeam",),
    "longwave": ("lwdown", "lw_in"),
    "vpd": (),
    "relative_humidity": ("rh",),
    "specific_humidity": ("qair",),
    "wind_speed": ("wind", "ws"),
    "air_pressure": ("pressure", "psurf", "press", "pa"),
    "precipitation": ("precip", "rain", "rainfall", "ppt"),
    "co2": ("co2air", "ca"),
}


def read_delimited(path: Path, source: WeatherSource) -> Record:
    stated = {variable: column.name for variable, column in source.columns.items() if column.name}
    usual = [name for variable, names in _ALSO_CALLED.items() for name in (variable, *names)]
    table = Table(path, [*usual, *stated.values(), *TIME_NAMES, *source.time])
    found = {}
    for variable, names in _ALSO_CALLED.items():
        if variable in stated:
            found[variable] = table.require(stated[variable], f"{SETTING}.columns.{variable}")
        elif variable not in source.ignore and (column := table.find([variable, *names])):
            found[variable] = column
    clock = time_columns(table, source, SETTING)
    rows = table.select({}, SETTING, [*clock.values(), *(column for column, _ in found.values())])
    fields = {
        variable: Field(table.header[column], unit, partial(table.numbers, column, rows))
        for variable, (column, unit) in found.items()
    }
    times = read_times(table, clock, rows, source, SETTING)
    return Record(path, "table", times, fields, table.line, warnings=table.warnings)
