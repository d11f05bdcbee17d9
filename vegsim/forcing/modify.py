"""Treatments: changes to the forcing, with the variables that depend on the changed one kept in step."""

import numpy as np

from vegsim.errors import InputError, counted
from vegsim.forcing.canonical import Forcing, Notes
from vegsim.forcing.sources import Change
from vegsim.processes.air import saturation_pressure
from vegsim.processes.numerics import Array
from vegsim.variables import FORCING

_LIGHT = {"par": "shortwave", "shortwave": "par"}
_HUMIDITY = ("air_temperature", "vpd", "relative_humidity")


def bears_on(variable: str, used: set[str]) -> bool:
    """Whether changing a variable changes any that is used."""
    linked = {variable, _LIGHT.get(variable), *(_HUMIDITY[1:] if variable in _HUMIDITY else ())}
    return any(name.partition(":")[0] in linked for name in used)


def _follow_humidity(before: Forcing, values: dict[str, Array], change: Change) -> None:
    was, now = (saturation_pressure(v["air_temperature"]) for v in (before.values, values))
    if change.variable == "relative_humidity":
        deficit = before["vpd"] - now * (values["relative_humidity"] - before["relative_humidity"]) / 100
    elif change.variable == "vpd" or change.keep == "vpd":
        deficit = values["vpd"]
    else:
        deficit = before["vpd"] * (now / was) if change.keep == "relative_humidity" else before["vpd"] + (now - was)
    values["vpd"] = np.clip(deficit, 0.0, np.maximum(now, before["vpd"] * (now / was)))
    if "relative_humidity" in values:
        values["relative_humidity"] = 100 * np.maximum(1 - values["vpd"] / now, 0.0)


def _changed(values: Array, within: Array, change: Change, setting: str, notes: Notes) -> Array:
    variable = FORCING[change.variable]
    low, high = variable.possible or (-np.inf, np.inf)
    # Light is not added to the night, nor rain to a dry step.
    add = change.add * (values > 0) if change.variable in (*_LIGHT, "precipitation") else change.add
    changed = np.where(within, values * change.multiply + add, values)
    bounded_above = variable.name in ("relative_humidity", "beam_fraction")
    if (changed.max() > high and not bounded_above) or (changed.min() < low and low != 0):
        raise InputError(
            f"{setting} takes {variable.name} to between {changed.min():.4g} and {changed.max():.4g}, "
            f"outside the possible {low:g} to {high:g} {variable.unit}."
        )
    if clipped := int(np.sum((changed < low) | (changed > high))):
        notes.warnings.append(
            f"{setting}: {variable.name} was held within {low:g} to {high:g} in {counted(clipped, 'step')}."
        )
    return np.clip(changed, low, high)


def apply_change(forcing: Forcing, change: Change, setting: str, notes: Notes) -> Forcing:
    days = forcing.times.astype("M8[D]")
    within = (days >= np.datetime64(change.start or days[0])) & (days <= np.datetime64(change.end or days[-1]))
    if not within.any():
        notes.warnings.append(f"{setting} has no effect: none of its days is in the period.")
    values = dict(forcing.values)
    for name in (name for name in values if name.partition(":")[0] == change.variable):
        values[name] = _changed(forcing[name], within, change, setting, notes)
    if (twin := _LIGHT.get(change.variable)) in values:
        was = forcing[change.variable]
        values[twin] = values[twin] * np.divide(values[change.variable], was, out=np.ones(len(was)), where=was > 0)
    if change.variable in _HUMIDITY and "vpd" in values and "air_temperature" in values:
        _follow_humidity(forcing, values, change)
        if change.variable == "air_temperature":
            notes.adjustments.append(f"{setting} changes air_temperature and keeps {change.keep} as it was.")
    return forcing.with_values(values)
