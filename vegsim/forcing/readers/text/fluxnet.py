"""FLUXNET2015 and ICOS FLUXNET products: half-hourly, hourly, daily or monthly, on local standard time."""

import re

from vegsim.forcing.canonical import DAY
from vegsim.forcing.clock import usual_step
from vegsim.forcing.readers.record import Record
from vegsim.forcing.readers.text.columns import table_record
from vegsim.forcing.sources import WeatherFiles
from vegsim.forcing.tables.table import Table

# The files state no units. These names and units are those of all the flux networks.
STANDARD = {
    "air_temperature": ("TA", "degC"),
    "shortwave": ("SW_IN", "W m-2"),
    "par": ("PPFD_IN", "umol m-2 s-1"),
    "longwave": ("LW_IN", "W m-2"),
    "vpd": ("VPD", "hPa"),
    "relative_humidity": ("RH", "%"),
    "wind_speed": ("WS", "m s-1"),
    "air_pressure": ("PA", "kPa"),
    "precipitation": ("P", "mm"),
    "co2": ("CO2", "ppm"),
}
UNITS = {variable: unit for variable, (_, unit) in STANDARD.items()}
_VERSIONS = ("_F", "_F_MDS", "", "_ERA")  # consolidated, filled by similar days, measured, reanalysis


def plain(header: str) -> str:
    """A name as the networks write it, without a unit that somebody added."""
    return re.sub(r"[ .-]+", "_", re.split(r"[(\[]", header)[0].strip().upper())


def read(table: Table, source: WeatherFiles) -> Record | None:
    columns = {plain(name): column for column, name in enumerate(table.header)}
    if not columns.keys() & {"TA_F", "TA_F_MDS", "TA_ERA", "SW_IN_F", "SW_IN_F_MDS"}:
        return None
    choices = {
        variable: [[(columns[base + v], table.unit_of(columns[base + v]))] for v in _VERSIONS if base + v in columns]
        for variable, (base, _) in STANDARD.items()
    }
    record = table_record(table, source, "fluxnet", choices, UNITS)
    if usual_step(record.times) > DAY and (rain := record.fields.get("precipitation")) and rain.unit == "mm":
        record.fields["precipitation"] = rain._replace(unit="mm d-1")
    return record
