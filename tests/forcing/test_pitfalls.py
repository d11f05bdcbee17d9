"""Wrong clocks, wrong units and gaps: each is named, and the advice that is given works."""

import numpy as np
import pandas as pd
import pytest

from tests.forcing.samples import deficit, driven, forcing_of, station
from tests.helpers import check, refusal, run, simulation, summary, write
from vegsim.processes import air

TRUE = station()


def with_settings(table, model="leaf", **settings):
    table.to_csv("w.csv")
    return driven({"file": "w.csv", **settings}, model)


@pytest.mark.parametrize("offset", [0, -10, 11, 9])
def test_a_wrong_clock_is_an_error_that_proposes_the_right_one(offset):
    true = station("2013-01-08", 20)
    shifted = true.shift(offset - 10, "h")
    assert f"set forcing.weather.utc_offset: {offset}." in refusal(with_settings(shifted, stamp="start"))
    right = simulation(with_settings(shifted, utc_offset=offset, stamp="start")).forcing
    np.testing.assert_allclose(right["par"], 1.95 * true.shortwave["2013-01-13":"2013-01-18"])


def test_end_stamps_taken_for_starts_draw_a_warning():
    table = station("2013-01-12", 8).shift(30, "min")[:-1]
    assert "30 minutes after solar noon" in " ".join(check(with_settings(table)).warnings)
    assert not check(with_settings(table, stamp="end")).warnings


def test_daylight_saving_is_named_and_its_zone_removes_it():
    true = station("2013-01-01", 365)
    civil = true.tz_localize("Etc/GMT-10").tz_convert("Australia/Sydney").tz_localize(None)
    assert "forcing.weather.timezone" in refusal(with_settings(civil))
    assert "daylight saving" in refusal(with_settings(civil[~civil.index.duplicated()]))
    civil.to_csv("w.csv")
    forcing = forcing_of({"file": "w.csv", "timezone": "Australia/Sydney"}, "leaf", "2013-01-01", "2013-12-31")
    np.testing.assert_allclose(forcing["air_temperature"], true.air_temperature)


@pytest.mark.parametrize(
    ("columns", "expected"),
    [
        ({"vpd": 10 * deficit(TRUE)}, "vpd.unit: hPa"),
        ({"vpd": 3 * deficit(TRUE), "relative_humidity": None}, "exceeds the saturation pressure"),
        ({"vpd (hPa)": deficit(TRUE)}, "The values fit kPa"),
        ({"vpd (hPa)": deficit(TRUE), "relative_humidity": None}, "Values in kPa that are labelled hPa"),
        ({"relative_humidity": TRUE.relative_humidity / 100}, "probably 'fraction'"),
        ({"vapour_pressure (hPa)": 1.5, "relative_humidity": None}, "usual relative humidity 6%"),
        ({"shortwave": 2 * TRUE.shortwave.clip(upper=900)}, "more light than the sun gives"),
        ({"shortwave": TRUE.shortwave * 0.0018}, "Is it in MJ m-2"),
        ({"pressure": 1005}, "air_pressure.unit: hPa"),
        (
            {"air_temperature": TRUE.air_temperature.mask(TRUE.index == "2013-01-14", 85)},
            "line 50, column air_temperature: 85 degC",
        ),
    ],
)
def test_a_wrong_magnitude_is_an_error(columns, expected):
    assert expected in refusal(driven(TRUE.assign(**columns).dropna(axis=1)))


@pytest.mark.parametrize("name", ["rain (mm/s)", "rain"])
def test_rain_per_second_and_per_step_are_not_confused(name, toy_cores):
    table = station(days=60).rename(columns={"precipitation": name})
    table[name] /= 1800 if name == "rain" else 1
    assert "precipitation" in refusal(driven(table, "bucket"))


def test_the_rare_warns_noise_is_clipped_and_counted_and_a_spike_can_be_dropped():
    table = TRUE.copy()
    table.iloc[0, 1:3], table.iloc[28, 0] = (-4, 103), 55
    study = check(driven(table))
    assert "55 degC is rare" in study.warnings[0]
    assert sum("1 value just outside" in line for line in study.adjustments) == 2
    assert (forcing_of(table)["par"][0], forcing_of(table)["vpd"][0]) == (0, 0)
    table.iloc[28, 0] = 550
    assert (
        simulation(with_settings(table, drop_impossible=True, gaps="interpolate")).forcing["air_temperature"].max() < 31
    )


def test_pressure_comes_from_elevation():
    assert simulation(driven(TRUE), "site.elevation=3000").forcing["air_pressure"] == pytest.approx(70.1, abs=0.05)
    assert "Set site.elevation" in refusal(driven(TRUE), "site.elevation=null")


def test_a_run_past_the_end_is_refused_with_both_periods():
    message = refusal(driven(TRUE, end="2013-01-19"))
    assert "covers 2013-01-13 00:00 to 2013-01-19 00:00" in message
    assert "needs 2013-01-13 00:00 to 2013-01-20 00:00" in message


def test_each_measure_of_humidity_gives_the_same_deficit():
    vapour = air.saturation_pressure(TRUE.air_temperature) - deficit(TRUE)
    measures = {
        "vapour_pressure (Pa)": 1000 * vapour,
        "dew_point": 243.04 / (17.625 / np.log(vapour / 0.61094) - 1),
        "specific_humidity (g/kg)": 622 * vapour / (101.1 - 0.378 * vapour),
        "absolute_humidity": 2167 * vapour / (TRUE.air_temperature + 273.15),
    }
    for name, values in measures.items():
        ours = forcing_of(TRUE.drop(columns="relative_humidity").assign(**{name: values}))["vpd"]
        np.testing.assert_allclose(ours, deficit(TRUE), atol=0.015, err_msg=name)


def gappy():
    table = TRUE.copy()
    table.iloc[20:23], table.iloc[100:160, 0] = np.nan, np.nan
    return table.dropna(how="all")


def test_without_a_rule_gaps_are_listed_and_not_estimated():
    message = refusal(driven(gappy()))
    assert "2013-01-13 10:00 (3 steps), 2013-01-15 02:00 (60 steps)" in message
    assert "The rules do not reach" in refusal(with_settings(gappy(), gaps="interpolate"))
    dark = TRUE.assign(shortwave=TRUE.shortwave.mask(TRUE.index.day == 15))
    assert "shortwave is missing in 48 steps" in refusal(driven(dark))
    assert simulation(with_settings(dark, gaps="derive")).notes.filled == {"shortwave": {"derive": 48}}


def test_rules_fill_in_order_and_the_summary_counts_and_lists():
    given = with_settings(gappy(), gaps=["interpolate", {"method": "diurnal", "window": 2}])
    filled, true = simulation(given).forcing["air_temperature"], TRUE.air_temperature.to_numpy()
    np.testing.assert_allclose(filled[19:24], np.linspace(true[19], true[23], 5))
    assert filled[130] == pytest.approx(true[[34, 82, 178, 226]].mean())
    run(given, out="out")
    member = summary("out")["members"]["default"]
    assert member["filled"] == {"air_temperature": {"interpolate": 3, "diurnal": 60}} | {
        name: {"interpolate": 3} for name in ("shortwave", "relative_humidity")
    }
    assert member["derived"].keys() == {"par", "vpd", "air_pressure"}


def test_rain_is_never_invented_unasked_but_may_come_from_another_file(toy_cores):
    assert "The rules do not reach" in refusal(with_settings(gappy(), "bucket", gaps=["interpolate", "diurnal"]))
    zero = {"method": "constant", "variables": "precipitation", "value": 0}
    assert simulation(with_settings(gappy(), "bucket", gaps=zero)).notes.filled == {"precipitation": {"constant": 3}}

    daily = TRUE.precipitation.resample("D").sum()
    other = {"method": "file", "source": {"file": write("gauge.csv", daily.to_csv())}}
    borrowed = simulation(with_settings(TRUE.drop(columns="precipitation"), "bucket", gaps=other))
    np.testing.assert_allclose(borrowed.forcing["precipitation"], daily)
    assert len(borrowed.notes.files) == 2


def test_another_file_fills_in_its_own_clock_and_step():
    hourly = station("2013-01-12", 8).resample("h").mean().shift(-10, "h")
    other = {"method": "file", "source": {"file": write("utc.csv", hourly.to_csv()), "utc_offset": 0, "stamp": "start"}}
    filled = simulation(with_settings(gappy(), gaps=other)).forcing["air_temperature"][100:160]
    np.testing.assert_allclose(filled, station("2013-01-12", 8).air_temperature[148:208], atol=0.15)


def test_light_and_humidity_from_the_range_of_temperature():
    """The check values of MT-CLIM for Puechabon on 8 August 2006, with a usual range of 13.727 K."""
    days = pd.date_range("2006-07-10", "2006-08-08", name="date")
    table = pd.DataFrame({"tmin": 20.30, "tmax": 20.30 + (30 * 13.727 - 9.67) / 29}, days)
    table.iloc[-1, 1] = 29.97
    place = ["site.latitude=43.7413", "site.longitude=3.6", "site.utc_offset=1", "site.elevation=270"]
    ready = simulation(driven(table, "leaf", "2006-08-08", "2006-08-08"), *place)
    assert ready.forcing["par"].mean() / 1.95 * 0.0864 == pytest.approx(18.971, rel=0.02)
    assert ready.forcing["vpd"].min() == pytest.approx(0, abs=0.03)
    assert "no measurement of par, vpd" in ready.notes.warnings[0]


def test_an_estimate_points_to_a_column_that_was_overlooked_and_never_to_a_wrong_one():
    table = TRUE.rename(columns={"shortwave": "Pyranometer [W/m2]"}).assign(**{"SW_OUT [W/m2]": 5})
    assert 'shortwave: {name: "Pyranometer [W/m2]"' in " ".join(check(driven(table)).warnings)


def test_gaps_in_rain_do_not_stop_a_core_that_needs_none():
    days = pd.DataFrame({"tmin": 15, "tmax": 28, "rain": 0}, pd.date_range("2013-01-10", periods=12, name="date"))
    assert "par" in simulation(with_settings(days.drop(days.index[5]), gaps="interpolate")).notes.derived


def test_the_resolved_scenario_keeps_files_rules_and_treatments():
    write("in/a.csv", gappy()[:100].to_csv())
    write("in/b.csv", gappy()[100:].to_csv())
    rules = [
        {"method": "interpolate", "longest": "90 min"},
        {"method": "file", "source": {"file": write("o.csv", TRUE.to_csv())}},
    ]
    changes = [
        {"variable": "co2", "add": 99, "months": "jan", "ramp": {"start": "2013-01-14", "end": "2013-01-16"}},
        {"recycle": 2013},
    ]
    first = run(
        driven({"file": "in/*.csv", "gaps": rules, "columns": {"wind_speed": {"unit": "km/h"}}}, modify=changes),
        out="out",
    )
    assert first.equals(run("out/scenario.yaml"))
    assert len(summary("out")["inputs"]) == 3
