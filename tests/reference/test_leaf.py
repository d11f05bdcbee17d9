"""The float64 leaf against the R package plantecophys."""

import numpy as np
import pandas as pd
import pytest

from tests.helpers import run, scenario
from tests.locations import REFERENCE, require
from vegsim.models.leaf.parameters import SingleLeafParameters
from vegsim.models.leaf.step import Chamber, exchange_gas

FOLDER = REFERENCE / "leaf"
FIXED = {"rdark25": 0.9, "day_resp_fraction": 1.0, "k_t": 0.078, "kinetics": "bernacchi"}


def tables(stem):
    paths = sorted(FOLDER.rglob(f"{stem}*.csv*")) or [FOLDER / f"{stem}.csv"]
    return pytest.mark.parametrize("path", paths, ids=lambda path: f"leaf-{path.stem}")


def solve(row):
    leaf = {name: row[name] for name in ("vcmax25", "jmax25", "theta_j", "c_d")} | FIXED
    stomata = {"model": row["model"], "g1": row["g1"], "g0": row["g0"], "d0": np.nan_to_num(row["d0_kpa"], nan=1.5)}
    air = Chamber(*(row[k] for k in ("tleaf_c", "par_absorbed", "vpd_kpa", "rh_fraction", "ca_ppm", "patm_kpa")))
    out = exchange_gas(air, SingleLeafParameters(leaf=leaf, stomata=stomata))
    rates = out.rates._asdict()
    return {
        "A": out.gross - rates["respiration"],
        "Ac": out.limits.rubisco,
        "Aj": out.limits.rubp,
        "gs": out.conductance,
        "Ci": out.ci,
        "E": out.transpiration,
        "J": out.transport,
        "Rd": rates.pop("respiration"),
        **rates,
    }


def assert_matches(table):
    ours = pd.DataFrame([solve(row) for _, row in table.iterrows()], dtype=float)
    for name in ours:
        np.testing.assert_allclose(ours[name], table[name], rtol=1e-6, atol=1e-6, err_msg=name)


def curves(co2, **leaf):
    return run(scenario("leaf", parameters={"curves": {"co2": co2}, "leaf": leaf | FIXED | {"c_d": 0}})).isel(member=0)


@tables("photosyn")
def test_every_leaf_matches(path):
    assert_matches(pd.read_csv(require(path)))


def test_leaves_that_come_with_the_project_match():
    assert_matches(pd.read_csv(__file__.replace("test_leaf.py", "plantecophys_sample.csv"), comment="#"))


@tables("co2_response")
def test_the_response_of_each_limit_to_co2_matches(path):
    table = pd.read_csv(require(path))
    ours = curves(400).sel(temperature=table["tleaf_c"].to_numpy())
    np.testing.assert_allclose(ours.rubisco_response_curve, table["Ac_response_pct"], rtol=0, atol=1e-4)
    np.testing.assert_allclose(ours.rubp_response_curve, table["Aj_response_pct"], rtol=0, atol=1e-4)
    parameters = SingleLeafParameters(leaf=FIXED | {"c_d": 0})
    for co2 in (400, 550):
        limits = exchange_gas(
            Chamber(table["tleaf_c"].to_numpy(float), 1485.0, 1.5, 0.5, co2, 100.0), parameters
        ).limits
        np.testing.assert_allclose(limits[:2], table[[f"Ac_{co2}", f"Aj_{co2}"]].T, rtol=0, atol=1e-4)


@tables("transition_par")
def test_the_light_at_which_rubisco_takes_over_matches(path):
    for (ratio, curvature), table in pd.read_csv(require(path)).groupby(["jv_ratio", "theta_j"]):
        ours = curves(390, vcmax25=90, jmax25=90 * ratio, theta_j=curvature).sel(
            temperature=table["tleaf_c"].to_numpy()
        )
        np.testing.assert_allclose(ours.transition_absorbed_par, table["par_absorbed"], rtol=0, atol=0.1)
        np.testing.assert_allclose(ours.transition_par, table["par_incident"], rtol=0, atol=0.1)
