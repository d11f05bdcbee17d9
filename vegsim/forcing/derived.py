"""Weather variables that follow from others, and weather at a coarser step."""

from collections.abc import Iterable, Mapping

import numpy as np

from vegsim.forcing.canonical import Forcing, Location, Notes
from vegsim.processes import air
from vegsim.processes.numerics import Array

# What each variable can be made from, the best way first.
_RECIPES = {
    "par": (("shortwave",),),
    "shortwave": (("par",),),
    "vpd": (("relative_humidity", "air_temperature"), ("specific_humidity", "air_temperature")),
    "relative_humidity": (("vpd", "air_temperature"), ("specific_humidity", "air_temperature")),
}


def ingredients(name: str, available: frozenset[str], place: Location) -> tuple[str, ...] | None:
    """The variables that must be read to have `name`; None if it cannot be had."""
    if name in available:
        return (name, "air_temperature") if name == "vpd" and "air_temperature" in available else (name,)
    if name == "air_pressure" and place.elevation is not None:
        return ()
    for recipe in _RECIPES.get(name, ()):
        pressure = ingredients("air_pressure", available, place) if "specific_humidity" in recipe else ()
        if available.issuperset(recipe) and pressure is not None:
            return recipe + pressure
    return None


def substitutes(name: str) -> list[str]:
    return [recipe[0] for recipe in _RECIPES.get(name, ())]


def implied_deficit(values: Mapping[str, Array]) -> Array:
    """VPD in kPa from temperature, and from relative humidity or else specific humidity and pressure."""
    saturation = air.saturation_pressure(values["air_temperature"])
    if "relative_humidity" in values:
        return saturation * (1 - values["relative_humidity"] / 100)
    return np.maximum(saturation - air.vapour_pressure(values["specific_humidity"], values["air_pressure"]), 0.0)


def derive(weather: Forcing, names: Iterable[str], place: Location, par_per_shortwave: float, notes: Notes) -> Forcing:
    """The weather with these variables, made from their `ingredients` where they were not read."""
    values, wanted = dict(weather.values), set(names) - set(weather.values)
    if "air_pressure" not in values and place.elevation is not None:
        values["air_pressure"] = np.full(len(weather), air.standard_pressure(place.elevation))
        notes.adjustments.append(f"Air pressure is {values['air_pressure'][0]:.1f} kPa, from site.elevation.")
    if "par" in wanted:
        values["par"] = values["shortwave"] * par_per_shortwave
        notes.adjustments.append(f"PAR is {par_per_shortwave:g} umol per J of shortwave (forcing.par_per_shortwave).")
    if "shortwave" in wanted:
        values["shortwave"] = values["par"] / par_per_shortwave
    if wanted & {"vpd", "relative_humidity"} and "vpd" not in values:
        values["vpd"] = implied_deficit(values)
    if "relative_humidity" in wanted:
        dryness = values["vpd"] / air.saturation_pressure(values["air_temperature"])
        values["relative_humidity"] = 100 * np.maximum(1 - dryness, 0.0)
    return weather.with_values(values)


def coarsen(weather: Forcing, step: int) -> Forcing:
    """Means over steps that are a whole number of the weather's own."""
    factor = step // weather.step
    means = {name: values.reshape(-1, factor).mean(axis=1) for name, values in weather.values.items()}
    return Forcing(weather.start, step, means)
