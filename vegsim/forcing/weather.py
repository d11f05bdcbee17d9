"""From a weather file's record to checked values on the site's clock."""

from functools import cached_property

import numpy as np

from vegsim.errors import InputError, counted, listed
from vegsim.forcing import magnitudes
from vegsim.forcing.canonical import Forcing, Location, Notes, stamp
from vegsim.forcing.clock import check_clock, refuse_clashes, regular_steps
from vegsim.forcing.derived import implied_deficit
from vegsim.forcing.ranges import Reading, within_range
from vegsim.forcing.readers.record import SETTING, Record
from vegsim.forcing.sources import WeatherSource
from vegsim.processes import air, sun
from vegsim.processes.numerics import Array
from vegsim.variables import WEATHER

_USUAL_PAR_PER_SHORTWAVE = 2.04  # only to judge magnitudes
_BEFORE_STAMP = {"start": 0.0, "middle": 0.5, "end": 1.0}


class WeatherFile:
    """A file's weather. Units and clock are judged on the whole record, single values only where used.

    Without a `place` the times stay on the file's clock and nothing is compared with the sun.
    """

    def __init__(self, record: Record, source: WeatherSource, place: Location | None) -> None:
        self.record, self._source, self._place = record, source, place
        self._steps = regular_steps(record)
        self.step = self._steps.step
        self.variables = frozenset(record.fields) - set(source.ignore)
        for variable in source.columns.keys() - record.fields.keys() - set(source.ignore):
            raise InputError(
                f"{record.path} has no {variable}. Name its column with {SETTING}.columns.{variable}.name."
            )

        offsets = (record.times.utc_offset, source.utc_offset, place.utc_offset if place else 0.0)
        self._file_offset = next(offset for offset in offsets if offset is not None)
        if source.utc_offset not in (None, self._file_offset):
            raise InputError(
                f"{record.path}: the times say UTC{self._file_offset:+g}, but {SETTING}.utc_offset is "
                f"{source.utc_offset:g}. Remove the setting, or the offsets from the file."
            )
        convention = source.stamp or record.times.stamp
        shift = 3600 * (place.utc_offset - self._file_offset) if place and record.times.unit == "s" else 0
        self.start = self._steps.first + np.timedelta64(
            round(shift - self.step * _BEFORE_STAMP[convention or "start"]), "s"
        )
        self.stop = self.start + np.timedelta64(len(self._steps.rows) * self.step, "s")
        self._stamp_assumed = convention is None and record.times.unit == "s"
        self._readings: dict[str, Reading] = {}

    def _reading(self, name: str) -> Reading:
        if name not in self._readings:
            field, column = self.record.fields[name], self._source.columns.get(name)
            values, rows = field.read(), self._steps.rows
            refuse_clashes(self.record, self._steps, values)
            stated = column.unit if column else None
            labelled = field.unit if field.unit not in ("", "-") else None
            self._readings[name] = Reading(
                WEATHER[name],
                np.where(rows >= 0, values[rows], np.nan),
                stated or labelled or ("mm" if name == "precipitation" else WEATHER[name].unit),
                f"{self.record.path}, column {field.name}",
                lambda i: f"{self.record.row(rows[i])}, column {field.name}",
                f"{SETTING}.columns.{name}.unit",
                stated is not None,
                self.step,
            )
        return self._readings[name]

    def _plausible(self, name: str) -> Array:
        """A variable over the whole record, with the impossible left out."""
        values, (low, high) = self._reading(name).converted(), WEATHER[name].possible or (0, 0)
        return np.where((values >= low - WEATHER[name].noise[0]) & (values <= high), values, np.nan)

    @cached_property
    def _above_atmosphere(self) -> Array:
        assert self._place is not None
        axis = Forcing(self.start, self.step, {"row": self._steps.rows})
        middles = axis.utc_middles(self._place.utc_offset)
        height = sun.sun_direction(middles, self._place.latitude, self._place.longitude)[:, 2]
        return sun.top_of_atmosphere(middles, height)

    def _judge_light(self, name: str, notes: Notes) -> None:
        if self._place is None or self.step > 3 * 3600:
            return
        reading = self._reading(name)
        watts = self._plausible(name) / (_USUAL_PAR_PER_SHORTWAVE if name == "par" else 1.0)
        check_clock(
            Forcing(self.start, self.step, {name: watts}),
            self._place,
            self._file_offset,
            reading.source,
            notes,
        )
        magnitudes.check_light(reading, watts, self._above_atmosphere, notes)

    def _judge_vpd(self, notes: Notes) -> None:
        if "air_temperature" not in self.variables:
            return
        reading, temperature = self._reading("vpd"), self._plausible("air_temperature")
        if "relative_humidity" in self.variables:
            magnitudes.check_relative_humidity(self._reading("relative_humidity"), notes)
        for names in (("relative_humidity",), ("specific_humidity", "air_pressure")):
            if self.variables.issuperset(names):
                implied = implied_deficit({"air_temperature": temperature, **{n: self._plausible(n) for n in names}})
                if np.isfinite(implied).any():
                    magnitudes.check_vpd_against_humidity(reading, implied, self.record.fields[names[0]].name)
                    return
        magnitudes.check_vpd_against_saturation(reading, air.saturation_pressure(temperature), notes)

    def _judge(self, name: str, notes: Notes) -> None:
        if name in ("shortwave", "par"):
            self._judge_light(name, notes)
        elif name == "vpd":
            self._judge_vpd(notes)
        elif name == "relative_humidity":
            magnitudes.check_relative_humidity(self._reading(name), notes)
        elif name == "precipitation":
            magnitudes.check_precipitation(self._reading(name), notes)
        elif name == "air_pressure" and self._place and self._place.elevation is not None:
            measured, expected = (
                np.nanmedian(self._plausible(name)),
                air.standard_pressure(self._place.elevation),
            )
            if abs(measured - expected) > 5:
                notes.warnings.append(
                    f"{self._reading(name).source}: pressure is about {measured:.0f} kPa, but {expected:.0f} is usual "
                    f"at site.elevation. If it was reduced to sea level, add air_pressure to {SETTING}.ignore."
                )

    def _general_notes(self, notes: Notes) -> None:
        notes.warnings += self.record.warnings
        if self._stamp_assumed:
            notes.warnings.append(
                f"{self.record.path}: times are taken as the start of each step. Many loggers write the end; "
                f"state which with {SETTING}.stamp."
            )
        if self._place and self.record.position:
            latitude, longitude = self.record.position
            if (
                max(
                    abs(latitude - self._place.latitude),
                    abs((longitude - self._place.longitude + 180) % 360 - 180),
                )
                > 1
            ):
                notes.warnings.append(
                    f"{self.record.path} is from {latitude:.2f} N, {longitude:.2f} E, but the site is at "
                    f"{self._place.latitude:g} N, {self._place.longitude:g} E."
                )

    def _rows_between(self, start: np.datetime64, stop: np.datetime64) -> Array:
        if start < self.start or stop > self.stop:
            raise InputError(
                f"{self.record.path} covers {stamp(self.start)} to {stamp(self.stop)}, but the period needs "
                f"{stamp(start)} to {stamp(stop)}. Set period.start and period.end to whole days within the file."
            )
        first, rest = divmod(int((start - self.start).astype("m8[s]").astype(int)), self.step)
        if rest:
            raise InputError(
                f"{self.record.path}: steps start at {stamp(self.start)} on the site's clock, so none starts at "
                f"midnight. Check {SETTING}.stamp, or give site.utc_offset the file's own value."
            )
        return first + np.arange((stop - start) // np.timedelta64(self.step, "s"))

    def _refuse_gaps(self, name: str, values: Array, start: np.datetime64) -> None:
        edges = np.flatnonzero(np.diff(np.r_[False, np.isnan(values), False])).reshape(-1, 2)
        if len(edges):
            step = np.timedelta64(self.step, "s")
            gaps = (f"{stamp(start + a * step)} ({counted(b - a, 'step')})" for a, b in edges.tolist())
            row = self._steps.rows[(start - self.start) // step + edges[0, 0]]
            where = f"{self.record.row(row)}, column {self.record.fields[name].name}" if row >= 0 else self.record.path
            what = f"{name} is missing" if row >= 0 else "rows are missing"
            raise InputError(
                f"{where}: {what} from {listed(gaps, 5)}.\n  vegsim fills no gap in the weather unasked. Fill them "
                "in the file, or choose a period without them."
            )

    def take(self, names: list[str], span: tuple[np.datetime64, np.datetime64] | None, notes: Notes) -> Forcing:
        """These variables over a span, without gaps; or over the whole record, gaps and all."""
        start, stop = span or (self.start, self.stop)
        rows, values, problems = self._rows_between(start, stop), {}, list[str]()
        self._general_notes(notes)
        for name in names:
            try:
                values[name] = within_range(self._reading(name), notes, rows)
                if span:
                    self._refuse_gaps(name, values[name], start)
                if np.isfinite(values[name]).any():
                    self._judge(name, notes)
            except InputError as error:
                problems += error.problems
        if problems:
            raise InputError(*problems)
        return Forcing(start, self.step, values)
