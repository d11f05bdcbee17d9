"""Wrong units whose values are possible one by one: caught by the sun, by saturation, or by each other."""

import numpy as np

from vegsim.errors import InputError
from vegsim.forcing.canonical import DAY, Notes
from vegsim.forcing.ranges import Reading
from vegsim.processes.numerics import Array

_ENOUGH = 10 * DAY  # of record, to expect a clear or a dry hour


def _covers(reading: Reading, seconds: float) -> bool:
    return bool(np.isfinite(reading.values).sum() * reading.step >= seconds)


def check_relative_humidity(reading: Reading, notes: Notes) -> None:
    if _covers(reading, DAY) and 0 < (highest := np.nanmax(reading.converted())) <= 1.1:
        reading.doubt(f"relative humidity never exceeds {highest:.2g} %, so its unit is probably 'fraction'.", notes)


def check_vpd_against_humidity(reading: Reading, implied: Array, humidity: str) -> None:
    """`implied` is the deficit in kPa that the column `humidity` gives."""
    given = reading.converted()
    dry = (implied > 0.2) & np.isfinite(given)
    if dry.sum() < 6 or 0.6 < (ratio := float(np.median(given[dry] / implied[dry]))) < 1.6:
        return
    fits = [u for u in ("kPa", "hPa", "Pa") if 0.6 < np.median(reading.converted(u)[dry] / implied[dry]) < 1.6]
    advice = f"The values fit {fits[0]}: set {reading.setting}: {fits[0]}" if fits else "Check both columns"
    raise InputError(
        f"{reading.source}: read as {reading.unit}, the VPD is {ratio:.2g} times what air temperature and "
        f"{humidity} give.\n  {advice}, or leave the faulty one out with forcing.weather.ignore."
    )


def check_vpd_against_saturation(reading: Reading, saturation: Array, notes: Notes) -> None:
    dryness = reading.converted() / saturation
    dryness = dryness[np.isfinite(dryness)]
    if len(dryness) and (share := np.mean(dryness > 1.05)) > 0.02:
        raise InputError(
            f"{reading.source}: read as {reading.unit}, the VPD exceeds the saturation pressure in {share:.0%} "
            f"of the steps, which no air can.\n  If it is in hPa, set {reading.setting}: hPa"
        )
    if len(dryness) and _covers(reading, DAY) and 0 < dryness.max() <= 0.105:
        reading.doubt(
            f"read as {reading.unit}, the VPD never takes humidity below {100 * (1 - dryness.max()):.0f} %. "
            "Values in kPa that are labelled hPa look like this.",
            notes,
        )


def check_light(reading: Reading, watts: Array, above_atmosphere: Array, notes: Notes) -> None:
    """`watts` is the column as shortwave."""
    known = np.isfinite(watts)
    high_sun = known & (above_atmosphere > 300)
    if known.any() and (excess := np.mean(watts[known] > 1.1 * above_atmosphere[known] + 100)) > 0.05:
        reading.doubt(
            f"in {excess:.0%} of the steps there is more light than reaches the top of the atmosphere. Check the "
            "sign of site.latitude (north is positive), and whether the column is shortwave or PAR.",
            notes,
        )
    elif high_sun.any() and _covers(reading, _ENOUGH):
        clearest = np.quantile(watts[high_sun] / above_atmosphere[high_sun], 0.995)
        if 0 < clearest < 0.45:
            reading.doubt(
                f"the clearest steps get only {clearest:.0%} of the light above the atmosphere, where 70 % is "
                "usual. Check whether the column is shortwave or PAR, and its unit.",
                notes,
            )


def check_precipitation(reading: Reading, notes: Notes) -> None:
    if not _covers(reading, 3 * _ENOUGH):
        return
    rate = reading.converted()
    yearly, wet = np.nanmean(rate) * 365, np.mean(rate > 0)
    if yearly > 20_000 or (wet > 0.01 and yearly < 5):
        reading.doubt(
            f"read as {reading.unit}, precipitation comes to {yearly:.3g} mm a year. Amounts per step (mm) and "
            "rates (mm s-1, mm h-1) are easily confused.",
            notes,
        )
