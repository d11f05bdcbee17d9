"""A stand from whichever source the scenario names, checked against its plot."""

from collections import Counter
from dataclasses import replace

import numpy as np

from vegsim.errors import InputError, listed
from vegsim.forcing.canonical import Notes, Stand
from vegsim.forcing.series import OpenTable
from vegsim.forcing.trees import layouts
from vegsim.forcing.trees.sources import StandSection
from vegsim.forcing.trees.table import from_table

_DENSEST = 110.0  # m2 of stems per ha; few forests have more


def load_stand(plot: StandSection, open_table: OpenTable, notes: Notes) -> Stand:
    source = plot.trees
    if (path := source.path) is not None:
        stand = from_table(plot, path, open_table, notes)
    elif source.grid is not None:
        stand = layouts.from_grid(plot, source.grid)
    elif source.census is not None:
        stand = layouts.from_census(plot, source.census)
        notes.generated.append("trees")
    else:
        stand = layouts.from_list(plot, source.list or ())
    if not stand.target.any():
        raise InputError(f"{path or 'stand.trees'}: no target tree is left to simulate.")
    _compare_with_plot(stand, notes)
    return _with_distinct_names(stand, notes)


def _compare_with_plot(stand: Stand, notes: Notes) -> None:
    x, y, diameter = (stand.columns[name][stand.target] for name in ("x", "y", "diameter"))
    basal_area = np.nansum(np.pi / 4 * diameter**2) / stand.area
    advice = "Results are per m2 of the plot: check its size, the units, and stand.trees.where."
    if basal_area > _DENSEST and len(x) > 1:
        notes.warnings.append(f"The stems cover {basal_area:.0f} m2 per ha of the plot, which is rare. {advice}")
    if len(x) >= 10 and np.isfinite(x + y).all():
        spread = np.ptp(x) * np.ptp(y)
        if max(np.ptp(x), np.ptp(y)) < 0.1:
            raise InputError(f"{stand.origins[0]}: all trees stand within 10 cm. x and y must be in m, not degrees.")
        if not stand.area / 4 < spread < 3 * stand.area:
            notes.warnings.append(f"The trees spread over {spread:.4g} m2, but the plot has {stand.area:.4g}. {advice}")


def _with_distinct_names(stand: Stand, notes: Notes) -> Stand:
    if not (shared := [name for name, count in Counter(stand.names).items() if count > 1]):
        return stand
    notes.warnings.append(
        f"{stand.origins[stand.names.index(shared[0])]}: several trees are called {listed(shared)}. Each was kept "
        "as a tree of its own; if they are repeated measurements, choose one with stand.trees.where."
    )
    seen: Counter[str] = Counter()
    names = []
    for name in stand.names:
        seen[name] += 1
        names.append(name if seen[name] == 1 else f"{name} ({seen[name]})")
    return replace(stand, names=tuple(names))
