"""What every reader returns: a file's weather as it stands, before any check."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from vegsim.forcing.dates import Times
from vegsim.processes.numerics import Array

SETTING = "forcing.weather"


class Field(NamedTuple):
    """A column: its name, the unit that the file gives it, and how to read its values."""

    name: str
    unit: str | None
    read: Callable[[], Array]


@dataclass(frozen=True)
class Record:
    path: Path
    format: str
    times: Times
    fields: Mapping[str, Field]  # by weather variable
    row: Callable[[int], str]  # the file and the line or record of a row
    position: tuple[float, float] | None = None  # latitude and longitude, if the file has them
    warnings: list[str] = field(default_factory=list)
