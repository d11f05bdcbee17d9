from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from tests.helpers import run, scenario
from vegsim import InputError
from vegsim.analysis.annual import Annual
from vegsim.analysis.compare import compare, select

MEMBERS = {"thin": {"forcing": {"lai": 0.5}}, "+dense": {"forcing": {"lai": 3}}}


def between(base, other, of=(), to=()):
    return compare(select(Annual(Path(base)), of), select(Annual(Path(other)), to))


def test_changes_by_member_and_overall_come_from_totals():
    for co2 in (400, 550):
        run(scenario(members=MEMBERS, forcing={"co2": co2}), out=str(co2))
    low, high, result = pd.read_csv("400/annual.csv"), pd.read_csv("550/annual.csv"), between("400", "550")
    overall = {change.variable: change for change in result.overall}
    by_member = {change.member: change.percent for change in result.by_member if change.variable == "gpp"}
    assert by_member == pytest.approx(dict(zip(MEMBERS, 100 * (high.gpp / low.gpp - 1), strict=True)))
    assert overall["gpp"].percent == pytest.approx(100 * (high.gpp.sum() / low.gpp.sum() - 1))
    assert (overall["gpp"].unit, overall["gpp"].base) == ("g C m-2 d-1", pytest.approx(low.gpp.mean() / 3))
    assert overall["gpp"].error == pytest.approx(100 * (high.gpp - low.gpp).sem() / low.gpp.mean())
    assert overall["ci_ca"].base == pytest.approx(np.average(low.ci_ca, weights=low.gpp))
    assert np.isnan(overall["leaf_temperature"].percent)


def test_groups_within_a_run_are_paired_by_what_the_wildcard_stands_for():
    run(scenario(members=MEMBERS, treatments={"low": {}, "high": {"forcing": {"co2": 550}}}), out="out")
    assert {change.member for change in between("out", "out", ["*_low"], ["*_high"]).by_member} == set(MEMBERS)


def test_only_the_same_days_are_compared():
    for name, start, end in (
        ("a", "2013-12-30", "2014-01-02"),
        ("b", "2013-12-30", "2014-01-03"),
        ("c", "2013-06-01", "2013-06-02"),
    ):
        run(scenario("leaf", end, start), out=name)
    result = between("a", "b")
    assert (result.years, result.overall[0].change) == ([2013], 0)
    assert "The periods differ" in result.warnings[0]
    with pytest.raises(InputError, match="cover no year alike"):
        between("a", "c")
