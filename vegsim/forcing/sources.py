"""How a scenario says where its weather, series and trees come from."""

import os
from pathlib import Path
from typing import Annotated, Any, ClassVar, Literal, Self

import platformdirs
import yaml
from pydantic import AfterValidator, Field, field_validator, model_serializer, model_validator

from vegsim.errors import InputError, listed, suggest
from vegsim.files import bundled
from vegsim.schema import REQUIRED, Date, OneOrMore, Section, parameter
from vegsim.variables import FORCING, WEATHER

UTC_OFFSETS = (-12, 14)


Monthly = Annotated[tuple[float, ...], Field(min_length=12, max_length=12)]


def _each(low: float, high: float) -> AfterValidator:
    def check(values: tuple[float, ...]) -> tuple[float, ...]:
        for month, value in enumerate(values, start=1):
            if not low <= value <= high:
                raise ValueError(f"{value:g} in month {month} is outside the possible {low:g} to {high:g}")
        return values

    return AfterValidator(check)


def known_keys(given: dict[str, Any], known: list[str]) -> dict[str, Any]:
    for name in given:
        if name not in known:
            raise ValueError(f"'{name}' is not known here. {suggest(name, known)}")
    return given


def data_folder() -> Path:
    return Path(os.environ.get("VEGSIM_DATA") or platformdirs.user_cache_path("vegsim") / "data").absolute()


def dataset_path(name: str) -> Path:
    """The file of a named dataset. There is no fall-back if it is absent."""
    catalogue = yaml.safe_load((bundled("configs") / "datasets.yaml").read_text(encoding="utf-8"))
    if name not in catalogue:
        raise InputError(f"There is no dataset '{name}'. {suggest(name, list(catalogue))}")
    path: Path = data_folder() / catalogue[name]["path"]
    if not path.is_file():
        raise InputError(
            f"The measured dataset '{name}' is missing: there is no {path}.\n"
            f"  Set VEGSIM_DATA to the folder that holds {catalogue[name]['path']}, or run without the "
            f"measured profile.\n  Source: {catalogue[name]['source']}"
        )
    return path


class Column(Section):
    """A column's name in the file and its true unit. A bare word is the name."""

    name: str | None = parameter(None, doc="Its name in the file")
    unit: str | None = parameter(None, doc="Its true unit, whatever the file says")

    @model_validator(mode="before")
    @classmethod
    def _bare_name(cls, given: Any) -> Any:
        return {"name": given} if isinstance(given, str) else given


class Source(Section):
    """Input that comes from exactly one of `KINDS`."""

    KINDS: ClassVar[tuple[str, ...]]

    file: str | None = parameter(None, doc="A file, relative to the scenario that names it")
    dataset: str | None = parameter(None, doc="A named file under `$VEGSIM_DATA`")

    @model_validator(mode="after")
    def _one_kind(self) -> Self:
        if sum(getattr(self, kind) is not None for kind in self.KINDS) != 1:
            raise ValueError(f"give exactly one of {listed(self.KINDS)}")
        return self

    @model_serializer(mode="wrap")
    def _without_defaults(self, dump: Any) -> Any:
        """Only what was stated, so that one kind of source does not show the options of another."""
        return {key: value for key, value in dump(self).items() if key in self.model_fields_set}

    @property
    def path(self) -> Path | None:
        return Path(self.file) if self.file else dataset_path(self.dataset) if self.dataset else None


class Dated(Source):
    time: OneOrMore[str] = parameter((), doc="The column or columns of the date and time, if not recognised")
    date_order: Literal["day_first", "month_first"] | None = parameter(
        None, doc="For dates such as 01/02/2013, where the file does not settle it"
    )


class Normals(Section):
    """Monthly means, January first."""

    seed: int = parameter(1, range=(0, 2**32 - 1), doc="The same seed gives the same weather for a date")
    tmin: Annotated[Monthly, _each(-70, 45)] = parameter(REQUIRED, "degC", doc="Daily minimum temperature")
    tmax: Annotated[Monthly, _each(-60, 55)] = parameter(REQUIRED, "degC", doc="Daily maximum temperature")
    precipitation: Annotated[Monthly, _each(0, 4000)] = parameter(REQUIRED, "mm", doc="Total of the month")
    wet_days: Annotated[Monthly, _each(0, 31)] = parameter(REQUIRED, "d", doc="Days with 1 mm or more")
    shortwave: Annotated[Monthly, _each(0, 45)] = parameter(REQUIRED, "MJ m-2 d-1", doc="Daily sunlight")
    vpd: Annotated[Monthly, _each(0, 7)] | None = parameter(
        None, "kPa", doc="24-hour mean deficit; without it the dew point is near tmin"
    )
    wind_speed: Annotated[Monthly, _each(0.05, 25)] = parameter((2.0,) * 12, "m s-1", doc="Wind")
    temperature_sd: float = parameter(2.6, "K", range=(0, 8), doc="Day-to-day spread of the mean temperature")

    @model_validator(mode="after")
    def _ordered(self) -> Self:
        for month, (low, high) in enumerate(zip(self.tmin, self.tmax, strict=True), start=1):
            if low >= high:
                raise ValueError(f"tmin ({low:g}) must be below tmax ({high:g}) in month {month}")
        return self


class WeatherSource(Dated):
    KINDS = ("file", "dataset", "generate")

    generate: Normals | None = parameter(None, doc="Generates weather from monthly normals")
    utc_offset: float | None = parameter(
        None, "h", range=UTC_OFFSETS, doc="Of the file's clock; by default that of the site"
    )
    stamp: Literal["start", "middle", "end"] | None = parameter(
        None, doc="The moment of its interval that a time names, if the format does not say"
    )
    columns: dict[str, Column] = parameter({}, doc="By weather variable: its column, and its unit")
    ignore: OneOrMore[str] = parameter((), doc="Weather variables not to be read from the file")

    @field_validator("columns", "ignore")
    @classmethod
    def _weather_variables(cls, given: Any) -> Any:
        return known_keys(given, list(WEATHER))


class Series(Dated):
    """A daily series. A bare number is a constant."""

    KINDS = ("file", "dataset", "value", "monthly")

    value: float | None = parameter(None, doc="A constant")
    monthly: Monthly | None = parameter(None, doc="Twelve monthly means, joined smoothly and repeated each year")
    column: str | None = parameter(None, doc="The column of values, if not recognised")
    unit: str | None = parameter(None, doc="Their true unit, such as percent")
    where: dict[str, OneOrMore[str]] = parameter(
        {}, doc="By column: the value, values or bound (`<= 150`) of the rows to keep"
    )
    repeated: Literal["mean"] | None = parameter(None, doc="Averages rows that share a date")
    mean_over: str | None = parameter(None, doc="Makes a series for each value in this column, and averages them")
    between: Literal["linear", "hold"] | None = parameter(None, doc="How days without a value are filled")
    longest_gap: int = parameter(120, "d", range=(1, 100_000), doc="More days than this are never filled")
    wood_area_index: float | None = parameter(
        None,
        "m2 m-2",
        range=(0, 5),
        doc="Leaf area only: subtracted from a plant area index; 0 if it is leaves",
    )

    @model_validator(mode="before")
    @classmethod
    def _bare_number(cls, given: Any) -> Any:
        return {"value": given} if isinstance(given, str | int | float) else given

    @model_serializer(mode="wrap")
    def _without_defaults(self, dump: Any) -> Any:
        stated = {key: value for key, value in dump(self).items() if key in self.model_fields_set}
        return self.value if list(stated) == ["value"] else stated


class Change(Section):
    """A treatment: the variable is multiplied, then added to."""

    variable: str = parameter(REQUIRED, doc="The forcing variable")
    multiply: float = parameter(1.0, range=(0, 100), doc="A factor")
    add: float = parameter(0.0, doc="An amount, in the variable's unit")
    start: Date | None = parameter(None, doc="First day of the change")
    end: Date | None = parameter(None, doc="Last day of the change")
    keep: Literal["relative_humidity", "vapour_pressure", "vpd"] = parameter(
        "relative_humidity", doc="What stays as it was when air_temperature changes"
    )

    @field_validator("variable")
    @classmethod
    def _forcing_variable(cls, name: str) -> str:
        known_keys({name: None}, [v for v in FORCING if v != "specific_humidity"])
        return name


class ForcingSection(Section):
    ALTERNATIVES = (("lai",), ("species_lai",))

    weather: WeatherSource = parameter(REQUIRED, doc="The weather")
    co2: Series | None = parameter(None, "ppm", doc="CO2; by default the weather file's own")
    lai: Series | None = parameter(None, "m2 m-2", doc="Leaf area index of the target trees")
    species_lai: dict[str, Series] = parameter({}, "m2 m-2", doc="The same for each species, in place of lai")
    surround_lai: Series | None = parameter(None, "m2 m-2", doc="Leaf area index of the surrounding trees")
    soil_water: Series | None = parameter(None, "m3 m-3", doc="Soil water; without it there is no drought")
    par_per_shortwave: float = parameter(
        2.04, "umol J-1", range=(1.5, 2.6), doc="Converts one to the other", source="SPLASH v1.0"
    )
    modify: OneOrMore[Change] = parameter((), doc="Changes, applied in order")

    @model_validator(mode="after")
    def _one_leaf_area(self) -> Self:
        if self.lai and self.species_lai:
            raise ValueError("give lai or species_lai, not both")
        return self


class Site(Section):
    name: str = parameter("", doc="For the titles of output")
    latitude: float = parameter(REQUIRED, "degrees", range=(-90, 90), doc="North is positive")
    longitude: float = parameter(REQUIRED, "degrees", range=(-180, 360), doc="East is positive")
    elevation: float | None = parameter(None, "m", range=(-450, 7000), doc="Gives pressure if the weather has none")
    utc_offset: float | None = parameter(
        None,
        "h",
        range=UTC_OFFSETS,
        doc="Of standard time, the clock of all output; by default the weather's",
    )


class Period(Section):
    start: Date = parameter(REQUIRED, doc="First day")
    end: Date = parameter(REQUIRED, doc="Last day, included")

    @model_validator(mode="after")
    def _ordered(self) -> Self:
        if self.end < self.start:
            raise ValueError(f"end ({self.end}) is before start ({self.start})")
        return self
