"""Radiation above the canopy."""

import numpy as np

from vegsim.processes.air import ZERO_CELSIUS
from vegsim.processes.numerics import Array, Real

STEFAN_BOLTZMANN = 5.67e-8  # W m-2 K-4
PHOTONS_PER_JOULE = 4.57  # umol J-1, within the PAR band


def black_body(temperature: Real) -> Real:
    """Longwave from a black surface at a temperature in degC, W m-2."""
    return STEFAN_BOLTZMANN * (temperature + ZERO_CELSIUS) ** 4


def beam_fraction(clearness: Array, sun_height: Array) -> Array:
    """Share of sunlight that comes straight from the sun (Spitters et al. 1986, hourly form).

    `clearness` is shortwave over that above the atmosphere; `sun_height` is cos(zenith).
    """
    clear_diffuse = 0.847 - 1.61 * sun_height + 1.04 * sun_height**2
    fraction = np.select(
        [
            (sun_height <= 0.17) | (clearness <= 0.22),
            clearness <= 0.35,
            clearness <= (1.47 - clear_diffuse) / 1.66,
        ],
        [0.0, 6.4 * (clearness - 0.22) ** 2, 1.66 * clearness - 0.47],
        1.0 - clear_diffuse,
    )
    return np.clip(fraction, 0.0, 1.0)


def sky_longwave(temperature: Array, vapour: Array, clear_share: Array) -> Array:
    """Longwave from the sky, W m-2: Brutsaert's clear sky, mixed with cloud as in MAESPA.

    Temperature in degC, vapour pressure in kPa; `clear_share` is 0 for an overcast sky.
    """
    clear = 0.642 * (1000.0 * np.maximum(vapour, 0.0) / (temperature + ZERO_CELSIUS)) ** (1 / 7)
    return (clear_share * clear + (1.0 - clear_share) * (0.84 + 0.16 * clear)) * black_body(temperature)
