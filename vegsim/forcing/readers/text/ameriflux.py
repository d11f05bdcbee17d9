"""AmeriFlux BASE and ICOS meteorology: a base name with qualifiers, as in TA_PI_F_1_2_1.

The three numbers are the horizontal position, the vertical one counted from the top, and the replicate or
`A` for their mean. A single number is a layer, also from the top.
"""

import re
from itertools import groupby

from vegsim.forcing.readers.record import Record
from vegsim.forcing.readers.text import station
from vegsim.forcing.readers.text.columns import table_record
from vegsim.forcing.readers.text.fluxnet import STANDARD, UNITS, plain
from vegsim.forcing.sources import WeatherFiles
from vegsim.forcing.tables.table import Found, Table

_QUALIFIERS = r"(?:_PI)?(_F)?(?:_(\d+)_(\d+)_(\d+|A)|_(\d+))?"


def _levels(table: Table, base: str) -> list[list[Found]]:
    """The top level first, since lower sensors stand within the canopy; in a level, gap-filled columns first."""
    ranked = []
    for column, name in enumerate(table.header):
        if found := re.fullmatch(base + _QUALIFIERS, plain(name)):
            filled, across, down, replicate, layer = found.groups()
            ranked.append((int(down or layer or 1), not filled, int(across or 0), replicate != "A", column))
    levels = groupby(sorted(ranked), key=lambda rank: rank[0])
    return [[(rank[-1], table.unit_of(rank[-1])) for rank in level] for _, level in levels]


def read(table: Table, source: WeatherFiles) -> Record | None:
    choices = {variable: _levels(table, base) for variable, (base, _) in STANDARD.items()}
    is_stamped = table.has("timestamp_start") or table.has("timestamp_end")
    if not is_stamped or not (choices["air_temperature"] or choices["shortwave"] or choices["par"]):
        return None
    own = {variable: groups for variable, groups in choices.items() if groups}
    return table_record(table, source, "ameriflux", station.choices(table) | own, UNITS)
