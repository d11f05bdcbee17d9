"""The intervals of output, and sums over them that do not depend on how a run is cut into chunks."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from vegsim.forcing.canonical import DAY
from vegsim.processes.numerics import Array

SECONDS = {"half_hourly": 1800, "hourly": 3600, "daily": DAY}
MONTHS = {"monthly": 1, "yearly": 12}


@dataclass(frozen=True)
class Periods:
    """Intervals of so many `seconds`, or else `months`, from one midnight to another."""

    start: np.datetime64
    stop: np.datetime64
    seconds: int = 0
    months: int = 0
    first_month: int = 1

    @cached_property
    def whole_edges(self) -> Array:
        """Before the first and last interval are cut to the run."""
        if self.seconds:
            step = np.timedelta64(self.seconds, "s")
            return np.arange(self.start, self.stop + step, step)
        first, last = (int(t.astype("M8[M]").astype(int)) for t in (self.start, self.stop - np.timedelta64(1, "s")))
        first -= (first - self.first_month + 1) % self.months
        return np.arange(first, last + self.months + 1, self.months).astype("M8[M]").astype("M8[s]")

    @property
    def edges(self) -> Array:
        return np.clip(self.whole_edges, self.start, self.stop)

    @property
    def days(self) -> Array:
        return np.diff(self.edges) / np.timedelta64(1, "D")

    @property
    def years(self) -> Array:
        """The year in which each whole interval ends."""
        return (self.whole_edges[1:] - np.timedelta64(1, "s")).astype("M8[Y]").astype(int) + 1970

    def __len__(self) -> int:
        return len(self.whole_edges) - 1


class Averager:
    """Turns the steps of whole days, as `[step, column]`, into the means of the periods that they complete."""

    def __init__(self, periods: Periods, step: int) -> None:
        self._group = min(periods.seconds or DAY, DAY) // step
        self._lengths = periods.days.astype(int).tolist() if periods.months else None
        self._done = self._days = 0
        self._total: Array | None = None

    def add(self, steps: Array) -> Array:
        means = steps.reshape(-1, self._group, steps.shape[1]).mean(axis=1)
        if self._lengths is None:
            return means
        finished = []
        while len(means):
            length = self._lengths[self._done]
            days, means = np.split(means, [length - self._days])
            self._days += len(days)
            # Day by day in order: `sum` would pair the days differently for each length of chunk.
            self._total = np.add.accumulate(days if self._total is None else np.vstack([self._total, days]))[-1]
            if self._days == length:
                finished.append(self._total / length)
                self._done, self._days, self._total = self._done + 1, 0, None
        return np.reshape(finished, (-1, steps.shape[1]))
