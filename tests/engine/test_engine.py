"""What the engine does for every core, shown on cores that can be worked out by hand."""

import numpy as np
import pandas as pd
import pytest

import vegsim
from tests.helpers import refusal, run, scenario, simulation, summary

pytestmark = pytest.mark.usefixtures("toy_cores")


def test_a_planted_leak_fails_the_run_and_names_the_time_and_terms():
    with pytest.raises(vegsim.RunError, match=r"At 2013-01-01 00:00, the water budget is off by \+0.001 mm.*drained"):
        run(scenario("bucket", parameters={"leak": 0.001}))


def test_a_nan_fails_the_run_and_names_the_time_and_variable():
    with pytest.raises(vegsim.RunError, match="At 2013-01-05 00:00, the output 'transpiration' is not a number"):
        run(scenario("bucket", "2013-01-31", parameters={"fault": "nan"}))


def test_a_daily_core_gets_daily_means_and_keeps_its_state_between_chunks():
    given = scenario("bucket", "2013-12-31", engine={"chunk_days": 7})
    rain, results = simulation(given).forcing["precipitation"], run(given, out="out")
    np.testing.assert_allclose(results.store[0], np.convolve(rain, 0.9 ** np.arange(365))[:365], atol=1e-9)
    assert summary("out")["budgets"]["water"] < 1e-12


def test_a_growth_year_is_named_after_the_year_in_which_it_ends():
    run(scenario("rings", start="2013-07-01", end="2016-06-30"), out="out")
    assert pd.read_csv("out/annual.csv")[["year", "days"]].values.tolist() == [[2014, 365], [2015, 365], [2016, 366]]
    assert "whole years, such as 2012-07-01 to 2013-06-30" in refusal(scenario("rings"))


def test_spin_up_reaches_the_steady_state():
    results = run(scenario("bucket", "2013-12-31", parameters={"drain": 0.002}, spinup={"drift": 1e-8}), out="out")
    rain = simulation(scenario("bucket", "2013-12-31")).forcing["precipitation"]
    assert float(results.transpiration.sum()) == pytest.approx(rain.sum(), rel=1e-6)
    assert summary("out")["members"]["default"]["spinup"]["drift"] <= 1e-8


def test_spin_up_that_falls_short_says_so():
    run(scenario("bucket", "2013-12-31", parameters={"drain": 0.002}, spinup={"most_cycles": 2}), out="out")
    assert "did NOT reach equilibrium" in summary("out")["warnings"][-1]
    assert "no state to spin up" in refusal(scenario("leaf", spinup={}))
