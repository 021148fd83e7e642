"""The same earth as a shuffled cube, a crooked line and one trace, and with the other polarity."""

import numpy as np
import pytest
import segyio

from files import r
from physics import inputs, land


def fit_to_earth(results, i, j):
    """The correlation of the remodelled result with the true response, on each trace."""
    times, traces = results.segy("reflectivity")
    x, y = land.position_ft(i, j)
    truth = land.beds_response(x, y, times) + land.lens_response(x, y, times)
    return np.array(list(map(r, traces @ land.ricker(times[:, None] - times), truth)))


@pytest.fixture(scope="module")
def shuffled(tmp_path_factory):
    """Part of the cube with a corner missing, in no order, as IBM floats of reverse polarity."""
    i, j = inputs.CUBE
    kept = np.random.default_rng(2).permutation(np.flatnonzero((j >= 26) & (i + j > 28)))
    cells = i[kept], j[kept]
    project = inputs.write_survey(
        tmp_path_factory.mktemp("shuffled"),
        cells=cells,
        wells=(land.PLAIN, land.LATE),
        traces=-land.seismic(*land.position_ft(*cells)),
        sample_format=1,
    )
    return inputs.results_of(project), cells


@pytest.mark.parametrize("name", ["reflectivity", "impedance", "uncertainty"])
def test_a_result_has_the_inputs_traces_and_headers_and_the_windows_times(shuffled, name):
    folder = shuffled[0].folder
    with (
        segyio.open(folder / f"{name}.sgy", ignore_geometry=True) as result,
        segyio.open(folder.parent / "seismic.sgy", ignore_geometry=True) as seismic,
    ):
        assert (result.samples[0], result.samples[-1]) == land.WINDOW_MS
        assert segyio.dt(result) == 1000 * land.INTERVAL_MS
        assert result.bin[segyio.BinField.Format] == 5
        assert result.bin[segyio.BinField.MeasurementSystem] == 2  # feet, as its coordinates are
        for byte in (1, 21, 71, 181, 185, 189, 193):
            np.testing.assert_array_equal(result.attributes(byte)[:], seismic.attributes(byte)[:])


def test_reverse_polarity_is_found_and_an_increase_of_impedance_stays_positive(shuffled):
    results, cells = shuffled
    assert results.report["wavelet"]["polarity"] == "reverse"
    assert fit_to_earth(results, *cells).min() > 0.9


def test_a_crooked_line_ties_each_well_at_its_nearest_trace(tmp_path):
    wells = land.NO_SHOTS, land.LATE, land.PLAIN
    corners = np.array([(21, 1), *(well.cell for well in wells), (0, 25)])
    steps = np.linspace(0, len(corners) - 1, 81)
    cells = [np.interp(steps, range(len(corners)), values) for values in corners.T]
    project = inputs.write_survey(tmp_path, cells=cells, wells=wells, numbered=False)
    results = inputs.results_of(project)
    seismic = land.seismic(*land.position_ft(*cells))
    for well, trace in zip(wells, (20, 40, 60)):
        rows = results.csv(f"wells/{well.name}")
        in_window = np.isin(land.TIMES_MS, rows["twt_ms"])
        np.testing.assert_allclose(rows["seismic"], seismic[trace, in_window], atol=0.01)
        assert results.well(well)["shift_ms"] == pytest.approx(-well.checkshots_late_ms, abs=1)
    assert fit_to_earth(results, *cells).min() > 0.9


@pytest.mark.parametrize(("sample_format", "endian"), [(3, "big"), (2, "little")])
def test_a_single_trace_of_integers_is_tied_and_inverted(tmp_path, sample_format, endian):
    cells = np.transpose([land.LATE.cell])
    project = inputs.write_survey(
        tmp_path,
        cells=cells,
        wells=[land.LATE],
        horizons=(),
        sample_format=sample_format,
        endian=endian,
    )
    results = inputs.results_of(project)
    assert results.report["wavelet"]["scale"] == pytest.approx(land.GAIN, rel=0.15)
    assert results.well(land.LATE)["shift_ms"] == pytest.approx(-9, abs=1)
    (fit,) = fit_to_earth(results, *cells)
    assert fit > 0.95


def test_logs_from_another_earth_are_flagged_as_chance(tmp_path):
    white = np.random.default_rng(4).normal(size=(1, len(land.TIMES_MS)))
    project = inputs.write_survey(
        tmp_path,
        cells=np.transpose([land.PLAIN.cell]),
        wells=[land.PLAIN],
        horizons=(),
        traces=white @ land.ricker(land.TIMES_MS[:, None] - land.TIMES_MS),
    )
    assert inputs.results_of(project).well(land.PLAIN)["flagged_as_chance"]
