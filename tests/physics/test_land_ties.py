"""Ties on the land survey, against the times and depths that it was built from."""

import lasio
import numpy as np
import pytest

from files import r
from physics import land

each_well = pytest.mark.parametrize("well", land.WELLS, ids=lambda well: well.name)


@each_well
def test_the_tied_times_are_the_earths(surveyed, well):
    table = surveyed.csv(f"ties/{well.name}-time-depth")
    logged = (table["md_m"] > well.md_m(-100)) & (table["md_m"] < well.md_m(240))
    assert logged.sum() > 400
    np.testing.assert_allclose(table["twt_ms"][logged], well.twt_ms(table["md_m"][logged]), atol=1)


@each_well
def test_exported_tvdss_is_vertical_depth_less_kb(surveyed, well):
    table = surveyed.csv(f"ties/{well.name}-time-depth")
    np.testing.assert_allclose(table["tvdss_m"], well.tvdss_m(table["md_m"]), atol=0.05)


@each_well
def test_a_tie_shifts_a_well_by_its_checkshots_error_and_no_more(surveyed, well):
    """The well with no checkshots needs none either, if its times start at the seismic datum."""
    found = surveyed.well(well)
    assert found["shift_ms"] == pytest.approx(-well.checkshots_late_ms, abs=1)
    assert found["correlation"] > 0.95
    assert not found["flagged_as_chance"]


def test_a_deviated_well_reads_the_traces_along_its_path(surveyed):
    rows = surveyed.csv("wells/Deviated")
    x, y = land.DEVIATED.xy(rows["md_m"])
    on_path = np.diag(land.beds_response(x, y, rows["twt_ms"]))
    under_head = land.beds_response(*land.DEVIATED.xy(0.0), rows["twt_ms"])
    assert r(rows["seismic"], on_path) > 0.93  # it steps from trace to trace
    assert r(on_path, under_head) < 0.5


def test_the_wavelet_has_the_true_shape_sign_and_size(surveyed):
    lag_ms, amplitude = np.loadtxt(surveyed.folder / "wavelet.txt").T
    assert surveyed.report["wavelet"]["polarity"] == "normal"
    np.testing.assert_allclose(amplitude / land.GAIN, land.ricker(lag_ms), atol=0.12)


@pytest.mark.parametrize("well", [land.PLAIN, land.LATE], ids=["imperial", "metric"])
def test_logs_in_time_are_the_beds_in_metric_units(surveyed, well):
    logs = lasio.read(surveyed.folder / "ties" / f"{well.name}-time.las")
    bed = land.bed_at(logs["TWT"] - land.top_ms(*well.xy(0.0)))
    truths = {"DT": 1e6 / land.VELOCITY_M_S, "RHOB": land.DENSITY_G_CC, "AI": land.IMPEDANCE}
    for curve, truth in truths.items():
        assert np.nanmedian(np.abs(logs[curve] / truth[bed] - 1)) < 0.015, curve


def test_bins_in_feet_are_reported_in_metres(surveyed):
    bin_m = np.multiply(land.BIN_FT, land.FOOT_M)
    assert surveyed.report["seismic"]["bin_m"] == pytest.approx(bin_m, abs=0.01)
