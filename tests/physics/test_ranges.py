"""`range_m` runs along inlines and `range_across_m` across them, in metres whatever the bins."""

import numpy as np
import pytest

from physics import inputs, land

BIN_M = np.multiply(land.BIN_FT, land.FOOT_M)
MATERN = 'inversion.prior = "matern"\n'


def test_a_lone_well_fades_to_one_over_e_at_each_stated_range(tmp_path):
    """Kriging from one well is its log times the correlation."""
    well, bins_across, bins_along = land.Well("Lone", (11, 19), kb_m=250.0), 2, 7
    settings = f"""{MATERN}inversion.mode = "interpolation"
        inversion.range_m = {bins_along * BIN_M[1]}
        inversion.range_across_m = {bins_across * BIN_M[0]}"""
    x, y = land.position_ft(*inputs.CUBE)
    beds = land.GAIN * land.beds_response(x, y, land.TIMES_MS)
    project = inputs.write_survey(tmp_path, settings, wells=[well], traces=beds)
    times, traces = inputs.results_of(project).segy("reflectivity")
    # Compared in the seismic's band, where moving a trace by part of a sample changes nothing.
    remodelled = traces @ land.ricker(times[:, None] - times)
    truth = land.beds_response(x, y, times)
    share = (np.sum(remodelled * truth, axis=1) / np.sum(truth**2, axis=1)).reshape(land.SHAPE)
    i, j = well.cell
    at_ranges = [*share[i, [j - bins_along, j + bins_along]]]
    at_ranges += [*share[[i - bins_across, i + bins_across], j]]
    assert np.divide(at_ranges, share[i, j]) == pytest.approx([np.exp(-1)] * 4, abs=0.07)


def whittle_field(along_m, across_m):
    """(trace, time): independent slices whose correlation, x K₁(x), is 1/e at x = 1.658."""
    shape = 128, 128
    across, along = (2 * np.pi * np.fft.fftfreq(n, bin_m) for n, bin_m in zip(shape, BIN_M))
    amplitude = 1 / (1 + ((across[:, None] * across_m) ** 2 + (along * along_m) ** 2) / 1.658**2)
    white = np.random.default_rng(3).normal(size=(len(land.TIMES_MS), *shape))
    slices = np.fft.ifft2(np.fft.fft2(white) * amplitude).real
    return slices[:, *inputs.CUBE].T


@pytest.mark.parametrize(("along_m", "across_m"), [(300, 120), (120, 300)])
def test_estimated_ranges_follow_the_grain_of_the_seismic(tmp_path, along_m, across_m):
    traces = whittle_field(along_m, across_m) @ land.ricker(land.TIMES_MS[:, None] - land.TIMES_MS)
    settings = MATERN + "inversion.follow_dip = false"
    project = inputs.write_survey(tmp_path, settings, wells=(), horizons=(), traces=traces)
    found = inputs.results_of(project).report["inversion"]
    assert found["range_m"] / found["range_across_m"] == pytest.approx(along_m / across_m, rel=0.25)
    # The survey is only a few ranges wide, which fixes their size less well than their ratio.
    assert 0.5 < found["range_m"] / along_m < 2
