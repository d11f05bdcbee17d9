"""One reader for each format of weather file. The format is told from the content."""

from pathlib import Path

from vegsim.errors import InputError
from vegsim.files import require_file
from vegsim.forcing.readers.delimited import read_delimited
from vegsim.forcing.readers.record import Record
from vegsim.forcing.sources import WeatherSource

_NETCDF = (b"CDF\x01", b"CDF\x02", b"CDF\x05", b"\x89HDF")


def read_record(path: Path, source: WeatherSource) -> Record:
    require_file(path)
    try:
        with path.open("rb") as stream:
            is_netcdf = stream.read(4) in _NETCDF
    except OSError as error:
        raise InputError(f"{path} cannot be read: {error.strerror}.") from error
    if is_netcdf:
        from vegsim.forcing.readers.plumber2 import read_plumber2

        return read_plumber2(path, source)
    return read_delimited(path, source)
