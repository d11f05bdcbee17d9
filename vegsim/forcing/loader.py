"""All of a member's input, with whatever members share read only once."""

from collections import OrderedDict
from collections.abc import Callable, Hashable, Iterable
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

import numpy as np

from vegsim.errors import InputError, listed
from vegsim.files import checksum
from vegsim.forcing import derived, generator, modify
from vegsim.forcing.canonical import Forcing, Location, Notes, Stand
from vegsim.forcing.readers import read_record
from vegsim.forcing.series import daily_series
from vegsim.forcing.sources import ForcingSection, Period, Series, Site, Source, WeatherSource
from vegsim.forcing.tables import Table
from vegsim.forcing.trees.sources import StandSection
from vegsim.forcing.trees.stand import load_stand
from vegsim.forcing.weather import WeatherFile
from vegsim.processes.numerics import Array
from vegsim.variables import FORCING, WEATHER

T = TypeVar("T")
_KEPT = {"weather": 3, "file": 2, "table": 6, "series": 256, "stand": 64, "checksum": 4096}


class Demand(NamedTuple):
    """What a core asks of the forcing."""

    model: str
    needs: tuple[str, ...]
    accepts: tuple[str, ...]
    step: int
    longest_step: int


def locate(site: Site, weather: WeatherSource) -> Location:
    offset = weather.utc_offset if site.utc_offset is None else site.utc_offset
    if offset is None:
        raise InputError(
            "site.utc_offset is missing: the hours by which the site's standard time is ahead of UTC. "
            f"At this longitude it is near {round((site.longitude + 180) % 360 / 15 - 12)}."
        )
    return Location(site.latitude, site.longitude, offset, site.elevation)


def _series_of(section: ForcingSection) -> dict[str, tuple[str, Series]]:
    """Each series by the name that a core gets it under, with its key in the scenario."""
    plain = {name: (name, getattr(section, name)) for name in ("co2", "lai", "surround_lai", "soil_water")}
    own = {f"lai:{name}": (f"species_lai.{name}", source) for name, source in section.species_lai.items()}
    return {name: entry for name, entry in (plain | own).items() if entry[1] is not None}


class Loader:
    """Remembers the latest few results of each kind, with their notes and their errors."""

    def __init__(self) -> None:
        self._kept: dict[str, OrderedDict[Hashable, tuple[Any, Notes]]] = {kind: OrderedDict() for kind in _KEPT}

    def _once(self, kind: str, key: Hashable, notes: Notes, make: Callable[[Notes], T]) -> T:
        kept = self._kept[kind]
        if key not in kept:
            own = Notes()
            try:
                kept[key] = make(own), own
            except InputError as error:
                kept[key] = error, own
            if len(kept) > _KEPT[kind]:
                kept.popitem(last=False)
        kept.move_to_end(key)
        result, own = kept[key]
        if isinstance(result, InputError):
            raise InputError(*result.problems)
        notes.add(own)
        return result

    def _from_source(self, source: Source, notes: Notes, make: Callable[[Callable[..., Table]], T]) -> T:
        """Run `make` with a way to open tables, and note the file that it read."""
        opened: list[Table] = []

        def open_table(path: Path, expected: Iterable[str]) -> Table:
            names = frozenset(expected)
            opened.append(self._once("table", (path, names), notes, lambda _: Table(path, names)))
            return opened[-1]

        result = make(open_table)
        notes.warnings += [warning for table in opened for warning in table.warnings]
        if (path := source.path) is not None:
            name = source.dataset or str(path)
            notes.files[name] = self._once("checksum", path, notes, lambda _: checksum(path))
        return result

    def stand(self, plot: StandSection, notes: Notes) -> Stand:
        def make(own: Notes) -> Stand:
            return self._from_source(plot.trees, own, lambda tables: load_stand(plot, tables, own))

        return self._once("stand", repr(plot), notes, make)

    def _series(self, name: str, key: str, source: Series, period: Period, notes: Notes) -> Array:
        days = np.arange(np.datetime64(period.start), np.datetime64(period.end) + 1)
        variable = FORCING[name.partition(":")[0]]

        def make(own: Notes) -> Array:
            return self._from_source(
                source,
                own,
                lambda tables: daily_series(source, variable, days, f"forcing.{key}", tables, own),
            )

        return self._once("series", (key, repr(source), period), notes, make)

    def _weather(
        self, section: ForcingSection, place: Location, period: Period, demand: Demand, notes: Notes
    ) -> Forcing:
        source = section.weather
        span = (np.datetime64(period.start, "s"), (np.datetime64(period.end) + 1).astype("M8[s]"))
        if source.generate is not None:
            available, step, name = generator.VARIABLES, 1800, "The generated weather"
        else:
            path = source.path
            assert path is not None
            file = self._once(
                "file",
                (repr(source), place),
                notes,
                lambda _: WeatherFile(read_record(path, source), source, place),
            )
            available, step, name = file.variables, file.step, str(path)
        if step > demand.longest_step or (step < demand.step and demand.step % step):
            raise InputError(
                f"{name} has a step of {step / 60:g} minutes. {demand.model} needs {demand.step / 60:g} to "
                f"{demand.longest_step / 60:g} minutes, or a step that divides {demand.step / 60:g}."
            )
        recipes = {n: derived.ingredients(n, available, place) for n in (*demand.needs, *demand.accepts)}
        if missing := [n for n in demand.needs if recipes[n] is None]:
            raise InputError(*(_missing(name, variable, demand.model, available) for variable in missing))
        wanted = [n for n, recipe in recipes.items() if recipe is not None]
        read = sorted({n for recipe in recipes.values() for n in recipe or ()})

        if source.generate is not None:
            weather = generator.generate_weather(source.generate, place, *span, notes)
            notes.generated.append("weather")
        else:
            weather = self._from_source(source, notes, lambda _: file.take(read, span, notes))
        weather = derived.derive(weather, wanted, place, section.par_per_shortwave, notes)
        weather = Forcing(weather.start, weather.step, {n: weather[n] for n in {*wanted, *read}})
        if step < demand.step:
            notes.adjustments.append(
                f"Weather was averaged from steps of {step / 60:g} minutes to {demand.step / 60:g}."
            )
            weather = derived.coarsen(weather, demand.step)
        return weather

    def forcing(
        self, section: ForcingSection, place: Location, period: Period, demand: Demand, notes: Notes
    ) -> Forcing:
        """What the core needs and accepts, checked, without gaps, and with the treatments applied."""
        asked = {*demand.needs, *demand.accepts}
        series = {n: entry for n, entry in _series_of(section).items() if entry[0].partition(".")[0] in asked}
        if unused := [f"forcing.{key}" for name, (key, _) in _series_of(section).items() if name not in series]:
            notes.adjustments.append(f"{demand.model} does not use {listed(unused)}.")
        changed = {c.variable for c in section.modify if c.variable in WEATHER and modify.bears_on(c.variable, asked)}
        of_weather = demand._replace(
            needs=tuple(n for n in demand.needs if n in WEATHER and n not in series),
            accepts=tuple(sorted(n for n in {*demand.accepts, *changed} if n in WEATHER and n not in series)),
        )
        problems = [f"{demand.model} needs forcing.{n}." for n in demand.needs if n not in WEATHER and n not in series]
        daily = {}
        try:
            key = (repr(section.weather), section.par_per_shortwave, place, period, of_weather)
            forcing = self._once(
                "weather", key, notes, lambda own: self._weather(section, place, period, of_weather, own)
            )
        except InputError as error:
            problems += error.problems
        for name, (setting, source) in series.items():
            try:
                daily[name] = self._series(name, setting, source, period, notes)
            except InputError as error:
                problems += error.problems
        if problems:
            raise InputError(*problems)

        forcing = forcing.with_values({n: np.repeat(values, forcing.steps_per_day) for n, values in daily.items()})
        for number, change in enumerate(section.modify, start=1):
            setting = f"forcing.modify, entry {number}"
            if modify.bears_on(change.variable, {n for n in forcing.values if n in asked or ":" in n}):
                forcing = modify.apply_change(forcing, change, setting, notes)
            else:
                notes.warnings.append(
                    f"{setting} has no effect: {demand.model} is not driven by {change.variable} here."
                )
        return forcing


def _missing(source: str, variable: str, model: str, available: frozenset[str]) -> str:
    advice = {
        "co2": "Set forcing.co2, for example to 400.",
        "air_pressure": "Set site.elevation, and it follows from that.",
    }.get(variable, f"If the file has it, name its column with forcing.weather.columns.{variable}.")
    others = "".join(f" or {name}" for name in derived.substitutes(variable))
    return f"{source} has no {variable}{others}, which {model} needs; it has {listed(sorted(available), 12) or 'none'}. {advice}"
