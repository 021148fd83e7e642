"""The land survey's facts stated in other ways, which must come to the same earth."""

import numpy as np
import pytest
from scipy.signal import hilbert

from files import edit, r
from physics import inputs, land

X, Y = land.position_ft(*inputs.CUBE)


@pytest.fixture(scope="module")
def restated(tmp_path_factory):
    """A wellhead by its lines, a path by its coordinates, and a horizon by lines and one-way time."""
    folder = tmp_path_factory.mktemp("restated")
    project = inputs.write_survey(folder, wells=(land.PLAIN, land.DEVIATED))

    inline, crossline = inputs.line_numbers(*land.PLAIN.cell)
    edit(project, 'name = "Plain"', f'name = "Plain"\ninline = {inline}\ncrossline = {crossline}')
    edit(folder / "Plain.las", "XCOORD", "#XCOORD")
    edit(folder / "Plain.las", "YCOORD", "#YCOORD")

    md = np.arange(0, 1700, 10.0)
    tvd = land.DEVIATED.tvdss_m(md) + land.DEVIATED.kb_m
    path = md / land.FOOT_M, tvd / land.FOOT_M, *land.DEVIATED.xy(md)
    inputs.write_table(folder / "Deviated-survey.csv", "md_ft,tvd_ft,x,y", *path)

    picks = *inputs.line_numbers(*inputs.CUBE), land.top_ms(X, Y) / 2
    inputs.write_table(folder / "Top.csv", "inline,crossline,owt_ms", *picks)
    return inputs.results_of(project)


def test_a_well_given_by_inline_and_crossline_stands_on_that_trace(restated):
    rows = restated.csv("wells/Plain")
    trace = land.seismic(X, Y).reshape(*land.SHAPE, -1)[land.PLAIN.cell]
    in_window = np.isin(land.TIMES_MS, rows["twt_ms"])
    np.testing.assert_allclose(rows["seismic"], trace[in_window], atol=0.01)


def test_a_path_given_in_the_surveys_feet_crosses_the_same_traces(restated, surveyed):
    by_coordinates, by_angles = (found.csv("wells/Deviated") for found in (restated, surveyed))
    assert np.mean(by_coordinates["seismic"] == by_angles["seismic"]) > 0.95
    assert restated.well(land.DEVIATED)["shift_ms"] == pytest.approx(0, abs=1)


def test_a_horizon_in_one_way_time_gives_the_same_depths_and_velocity(restated):
    x, y, depth = restated.map("depth/Top")
    true_m = land.depth_m(x, y, 0)
    np.testing.assert_allclose(depth, true_m, atol=1)
    true_m_s = 2000 * (true_m + land.DATUM_M) / land.top_ms(x, y)
    np.testing.assert_allclose(restated.map("depth/Top-velocity")[2], true_m_s, atol=3)


def test_water_over_a_well_with_no_checkshots_delays_it_both_ways(tmp_path):
    well, water_m = land.NO_SHOTS, 45.0
    cells = np.transpose([well.cell])
    project = inputs.write_survey(tmp_path, cells=cells, wells=[well], horizons=())
    edit(project, "logs =", f"water_depth_m = {water_m}\ntie.shift_ms = 0\nlogs =")
    table = inputs.results_of(project).csv("ties/Unshot-time-depth")
    delay_ms = 2000 * water_m * (1 / 1500 - 1 / land.OVERBURDEN_M_S)
    np.testing.assert_allclose(table["twt_ms"], well.twt_ms(table["md_m"]) + delay_ms, atol=0.5)


def test_a_wavelets_phase_is_the_angle_added_to_each_cosine(tmp_path):
    def rotated(lag_ms):
        table_ms = np.arange(-1000, 1000, 0.25)
        pulse = (hilbert(land.ricker(table_ms)) * np.exp(1j * np.radians(50))).real
        return np.interp(lag_ms, table_ms, pulse)

    cells = np.transpose([land.PLAIN.cell])
    traces = land.GAIN * land.beds_response(*land.position_ft(*cells), land.TIMES_MS, rotated)
    settings = f'wavelet = {{ kind = "ricker", frequency_hz = {land.PEAK_HZ}, phase_deg = 50 }}'
    project = inputs.write_survey(tmp_path, settings, cells, [land.PLAIN], (), traces)
    results = inputs.results_of(project)
    lag_ms, amplitude = np.loadtxt(results.folder / "wavelet.txt").T
    assert r(amplitude, rotated(lag_ms)) > 0.99
    assert results.well(land.PLAIN)["shift_ms"] == pytest.approx(0, abs=1)
