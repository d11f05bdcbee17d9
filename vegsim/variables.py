"""The one table of variables. A name means one thing, in one unit, in every file and every core."""

import math
from dataclasses import dataclass, replace

Range = tuple[float, float]


@dataclass(frozen=True)
class Variable:
    """A quantity that is read or written.

    A flux has a unit that ends in `d-1`; tables of years hold its total. A ratio names the variable that it
    is weighted by, and is formed from totals. Anything else is averaged over time.
    """

    name: str
    unit: str
    meaning: str
    standard_name: str = ""
    weight: str = ""
    substance: str = ""  # `carbon` or `water`, for conversions between mass and moles
    possible: Range | None = None  # input beyond it is refused; a ratio is held within it
    usual: Range | None = None  # input beyond it draws a warning
    noise: Range = (0.0, 0.0)  # input this far below or above the possible is clipped and counted
    dimensions: tuple[str, ...] = ()  # besides time
    whole: str = ""  # the variable that this one is a part of

    @property
    def limits(self) -> Range:
        """The possible range, which is endless if none is stated."""
        return self.possible or (-math.inf, math.inf)

    @property
    def is_flux(self) -> bool:
        return self.unit.endswith(" d-1")

    @property
    def total_unit(self) -> str:
        """The unit in a table of years."""
        return self.unit.removesuffix(" d-1")

    def spelled(self, unit: str) -> str:
        """A unit as people write it. In CF a `C` would be a coulomb, so NetCDF leaves it out."""
        return "g C" + unit[1:] if self.substance == "carbon" and unit.split()[0] == "g" else unit

    def split(self, *dimensions: str) -> "Variable":
        """The same quantity along further dimensions; per tree, not per m2, if `tree` is one of them."""
        if not dimensions:
            return self
        per_tree = "tree" in dimensions

        def rename(name: str) -> str:
            return f"{'leaf_area' if per_tree and name == 'lai' else name}_by_{'_'.join(dimensions)}"

        return replace(
            self,
            name=rename(self.name),
            unit=self.unit.replace(" m-2", "").replace("mm", "L") if per_tree else self.unit,
            meaning=f"{self.meaning}, by {' and '.join(dimensions)}",
            standard_name="",
            weight=self.weight and rename(self.weight),
            dimensions=dimensions,
            whole=self.name,
        )


def _table(*variables: Variable) -> dict[str, Variable]:
    return {variable.name: variable for variable in variables}


def _driver(
    name: str, unit: str, meaning: str, cf: str, possible: Range, usual: Range, noise: Range = (0.0, 0.0)
) -> Variable:
    substance = "water" if unit == "mm d-1" else ""
    return Variable(name, unit, meaning, cf, substance=substance, possible=possible, usual=usual, noise=noise)


def _carbon(name: str, meaning: str, cf: str = "") -> Variable:
    return Variable(name, "g m-2 d-1", meaning, cf, substance="carbon")


def _leaf_rate(name: str, meaning: str) -> Variable:
    return Variable(name, "umol m-2 s-1", f"{meaning}, per leaf area", substance="carbon")


# fmt: off
WEATHER = _table(
    _driver("air_temperature", "degC", "air temperature", "air_temperature", (-90, 60), (-60, 52)),
    _driver("air_temperature_min", "degC", "lowest air temperature of the day",
            "air_temperature", (-90, 60), (-65, 40)),
    _driver("air_temperature_max", "degC", "highest air temperature of the day",
            "air_temperature", (-90, 60), (-55, 54)),
    _driver("shortwave", "W m-2", "incoming shortwave radiation",
            "surface_downwelling_shortwave_flux_in_air", (0, 2000), (0, 1450), (50, 0)),
    _driver("par", "umol m-2 s-1", "incoming photosynthetically active radiation",
            "surface_downwelling_photosynthetic_photon_flux_in_air", (0, 4000), (0, 3000), (100, 0)),
    _driver("beam_fraction", "1", "share of sunlight that is direct", "", (0, 1), (0, 1), (0.05, 0.05)),
    _driver("cloud_cover", "%", "share of the sky under cloud", "cloud_area_fraction", (0, 100), (0, 100), (1, 13)),
    _driver("sunshine", "h d-1", "duration of bright sunshine", "", (0, 24), (0, 24), (0, 0.5)),
    _driver("longwave", "W m-2", "incoming longwave radiation",
            "surface_downwelling_longwave_flux_in_air", (30, 750), (80, 600)),
    _driver("vpd", "kPa", "vapour pressure deficit",
            "water_vapor_saturation_deficit_in_air", (0, 15), (0, 10), (0.2, 0)),
    _driver("relative_humidity", "%", "relative humidity", "relative_humidity", (0, 100), (0, 100), (1, 20)),
    _driver("specific_humidity", "kg kg-1", "specific humidity", "specific_humidity", (0, 0.06), (0, 0.035)),
    _driver("vapour_pressure", "kPa", "pressure of the water vapour",
            "water_vapor_partial_pressure_in_air", (0, 9), (0, 5)),
    _driver("dew_point", "degC", "dew point", "dew_point_temperature", (-100, 45), (-65, 33)),
    _driver("absolute_humidity", "g m-3", "density of the water vapour",
            "mass_concentration_of_water_vapor_in_air", (0, 60), (0, 35), (0.5, 0)),
    _driver("wind_speed", "m s-1", "wind speed", "wind_speed", (0, 90), (0, 35), (0.1, 0)),
    _driver("air_pressure", "kPa", "air pressure", "surface_air_pressure", (30, 110), (50, 107)),
    _driver("precipitation", "mm d-1", "precipitation", "lwe_precipitation_rate", (0, 40000), (0, 5000), (0.05, 0)),
    _driver("co2", "ppm", "CO2 in the air", "mole_fraction_of_carbon_dioxide_in_air", (50, 5000), (150, 2000)),
)

SERIES = _table(
    _driver("lai", "m2 m-2", "leaf area", "leaf_area_index", (0, 20), (0, 12), (0.05, 0)),
    _driver("surround_lai", "m2 m-2", "leaf area index around the plot", "", (0, 20), (0, 12), (0.05, 0)),
    _driver("soil_water", "m3 m-3", "volumetric soil water content",
            "volume_fraction_of_condensed_water_in_soil", (0, 1), (0, 0.7), (0.02, 0)),
)

FORCING = WEATHER | SERIES
HUMIDITIES = ("vpd", "relative_humidity", "vapour_pressure", "dew_point", "specific_humidity", "absolute_humidity")
EXTREMES = ("air_temperature_min", "air_temperature_max")
LIGHTS = ("shortwave", "par")
AMOUNTS = ("precipitation", "shortwave", "par", "longwave", "sunshine")  # a file may give their sum over each step

VARIABLES = FORCING | _table(
    _carbon("gpp", "gross primary production", "gross_primary_productivity_of_biomass_expressed_as_carbon"),
    _carbon("gpp_rubisco", "GPP of leaves limited by Rubisco"),
    _carbon("gpp_rubp", "GPP of leaves limited by RuBP regeneration"),
    _carbon("leaf_respiration", "leaf respiration, day and night"),
    _carbon("net_photosynthesis", "GPP less leaf respiration"),
    _carbon("daytime_net_photosynthesis", "GPP less leaf respiration by day"),
    Variable("rubp_share", "1", "share of daytime net photosynthesis limited by RuBP regeneration",
             weight="daytime_net_photosynthesis", possible=(0, 1)),
    Variable("ci_ca", "1", "intercellular over ambient CO2, weighted by GPP", weight="gpp"),
    Variable("transpiration", "mm d-1", "transpiration", substance="water"),
    Variable("canopy_conductance", "mol m-2 s-1", "stomatal conductance to water vapour, summed over leaves"),
    Variable("leaf_temperature", "degC", "leaf temperature, weighted by leaf area", weight="lai"),
    Variable("absorbed_par", "mol m-2 d-1", "photosynthetically active radiation absorbed by leaves"),
    Variable("absorbed_nir", "W m-2", "near infrared absorbed by leaves"),
    Variable("net_longwave", "W m-2", "longwave gained by leaves if they were at air temperature"),
    _leaf_rate("leaf_gross_photosynthesis", "gross photosynthesis"),
    _leaf_rate("leaf_net_photosynthesis", "net photosynthesis"),
    _leaf_rate("leaf_rubisco_rate", "gross rate that Rubisco allows (Ac; 0 at night)"),
    _leaf_rate("leaf_rubp_rate", "gross rate that RuBP regeneration allows (Aj; 0 at night)"),
    Variable("stomatal_conductance", "mol m-2 s-1", "stomatal conductance to water vapour, per leaf area"),
    Variable("leaf_transpiration", "mmol m-2 s-1", "transpiration, per leaf area", substance="water"),
    Variable("leaf_rubp_share", "1", "share of a leaf's gross photosynthesis limited by RuBP regeneration",
             weight="leaf_gross_photosynthesis", possible=(0, 1)),
    Variable("rubisco_response", "%", "rise of Ac with added CO2", weight="leaf_rubisco_rate"),
    Variable("rubp_response", "%", "rise of Aj with added CO2", weight="leaf_rubp_rate"),
)
# fmt: on

GENERATED = Variable("generated", "1", "1 if the weather or the trees were generated, not measured")


def named(*names: str) -> tuple[Variable, ...]:
    """Rows of the table."""
    return tuple(VARIABLES[name] for name in names)
