"""Chosen years repeated in place of others, date for date, so that the seasons never drift."""

from collections.abc import Callable, Mapping

import numpy as np

from vegsim.forcing.calendars import same_day_in
from vegsim.forcing.modify import days_within
from vegsim.forcing.sections import Change
from vegsim.processes.numerics import Array

ByDay = Mapping[str, Array]
"""Variables whose first axis is the day."""


def source_days(change: Change, days: Array, sources: Array) -> Array:
    """`sources`, with the days of the change pointing into its years. The first of those meets itself."""
    years = np.array(change.years)
    turn = (days.astype("M8[Y]").astype(int) + 1970 - years[0]) % len(years)
    return np.where(days_within(change, days), same_day_in(years[turn], days), sources)


def gather(sources: Array, load: Callable[[np.datetime64, np.datetime64], ByDay]) -> dict[str, Array]:
    """The values of these days. `load` gives those from one day up to another, and is asked for no others."""
    needed, which = np.unique(sources, return_inverse=True)
    # A leap day that is passed over does not part two stretches.
    stretches = np.split(needed, np.flatnonzero(np.diff(needed).astype(int) > 2) + 1)
    parts = [(load(days[0], days[-1] + 1), (days - days[0]).astype(int)) for days in stretches]
    if len(parts) == 1 and (np.diff(sources).astype(int) == 1).all():
        return dict(parts[0][0])
    names = [name for name in parts[0][0] if all(name in part for part, _ in parts)]
    values = {name: np.concatenate([part[name][rows] for part, rows in parts])[which] for name in names}
    if "precipitation" in values:
        values["precipitation"][1:][sources[1:] == sources[:-1]] = 0.0  # a day that is used twice rains once
    return values
