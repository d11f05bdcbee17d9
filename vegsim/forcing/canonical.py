"""The one form in which a core receives its forcing and its trees."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from vegsim.processes.numerics import Array

DAY = 86400  # s


@dataclass(frozen=True)
class Location:
    """Degrees north and east, metres above the sea, and hours by which standard time is ahead of UTC."""

    latitude: float
    longitude: float
    utc_offset: float
    elevation: float | None = None


@dataclass(frozen=True)
class Forcing:
    """Means over equal steps, in the units of `vegsim.variables`.

    A step is named by its start on the site's standard clock. What reaches a core has no gaps and covers
    whole days. Arrays may be shared between members, and are read-only.
    """

    start: np.datetime64
    step: int  # s
    values: Mapping[str, Array]

    def __post_init__(self) -> None:
        for array in self.values.values():
            array.flags.writeable = False

    def __len__(self) -> int:
        return len(next(iter(self.values.values())))

    def __getitem__(self, name: str) -> Array:
        return self.values[name]

    def __contains__(self, name: str) -> bool:
        return name in self.values

    @property
    def times(self) -> Array:
        return self.start + np.arange(len(self)) * np.timedelta64(self.step, "s")

    @property
    def stop(self) -> np.datetime64:
        """The end of the last step."""
        return self.start + np.timedelta64(len(self) * self.step, "s")

    @property
    def steps_per_day(self) -> int:
        return DAY // self.step

    def utc_middles(self, utc_offset: float) -> Array:
        """The middle of each step in UTC, which is when the sun is taken."""
        return self.times + np.timedelta64(round(self.step / 2 - utc_offset * 3600), "s")

    def by_day(self, name: str) -> Array:
        """A variable as `[day, step of the day]`."""
        return self.values[name].reshape(-1, self.steps_per_day)

    def between(self, start: np.datetime64, stop: np.datetime64) -> "Forcing":
        """The steps from `start` up to `stop`, both within the record."""
        first, last = (int((t - self.start) // np.timedelta64(self.step, "s")) for t in (start, stop))
        values = {name: array[first:last] for name, array in self.values.items()}
        return Forcing(self.start + np.timedelta64(first * self.step, "s"), self.step, values)

    def with_values(self, values: Mapping[str, Array]) -> "Forcing":
        return replace(self, values={**self.values, **values})


TREE_SIZES = ("height", "diameter", "radius_x", "radius_y", "crown_length", "trunk_height", "leaf_area")


@dataclass(frozen=True)
class Stand:
    """Trees as they were measured: x east and y north in m, diameter in cm, leaf area in m2, the rest in m.

    A size that was not measured is NaN; a core decides what it can do without.
    """

    area: float  # m2 of ground that the target trees stand for
    names: tuple[str, ...]
    species: tuple[str, ...]
    target: Array  # False for a tree that only casts shade
    columns: Mapping[str, Array]
    origins: tuple[str, ...]  # where each tree was written, for messages
    sides: tuple[float, float] | None = None  # east-west and north-south, if the plot is a rectangle
    border: int = 0  # so many of the last trees stand outside the plot

    def __len__(self) -> int:
        return len(self.names)


@dataclass
class Notes:
    """What was done to the input, and what is doubtful in it."""

    warnings: list[str] = field(default_factory=list)
    adjustments: list[str] = field(default_factory=list)
    generated: list[str] = field(default_factory=list)
    files: dict[str, str] = field(default_factory=dict)  # path to SHA-256

    def add(self, other: "Notes") -> None:
        for name in ("warnings", "adjustments", "generated"):
            setattr(self, name, list(dict.fromkeys(getattr(self, name) + getattr(other, name))))
        self.files.update(other.files)


def stamp(time: np.datetime64) -> str:
    """A time as messages show it."""
    return str(time.astype("M8[m]")).replace("T", " ")
