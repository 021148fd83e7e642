"""What the seismic adds to the wells, and the wells to the seismic."""

import numpy as np
import pytest

from files import r
from physics import inputs, land

X, Y = land.position_ft(*inputs.CUBE)
LENS_TRACE = np.ravel_multi_index(land.LENS_CELL, land.SHAPE)
MATERN = 'inversion.prior = "matern"\n'


def spike(lag_ms):
    """A unit reflection, as samples can hold it."""
    return np.sinc(lag_ms / land.INTERVAL_MS)


@pytest.fixture(scope="module", params=["nothing set", "matern"])
def joint(request, tmp_path_factory):
    if request.param == "nothing set":
        return request.getfixturevalue("surveyed")
    return inputs.results_of(inputs.write_survey(tmp_path_factory.mktemp("joint"), MATERN))


def share_of_lens(results):
    """How much of the lens's seismic response the result explains: 1 is all of it."""
    times, traces = results.segy("reflectivity")
    remodelled = traces @ land.ricker(times[:, None] - times)
    lens = land.lens_response(X, Y, times)
    return np.sum((remodelled - land.beds_response(X, Y, times)) * lens) / np.sum(lens**2)


def test_the_joint_result_finds_a_lens_that_no_well_meets(joint):
    # No log has so strong a reflection, so a most probable earth holds some of it back.
    assert 0.6 < share_of_lens(joint) < 1.2


def test_the_wells_alone_miss_the_lens(tmp_path):
    project = inputs.write_survey(tmp_path, MATERN + 'inversion.mode = "interpolation"')
    assert share_of_lens(inputs.results_of(project)) == pytest.approx(0, abs=0.1)


def test_the_light_lens_lowers_the_impedance(joint):
    times, traces = joint.segy("impedance")
    bed_ms = times - land.top_ms(X[LENS_TRACE], Y[LENS_TRACE])
    inside = (bed_ms > land.LENS_MS[0] + 2) & (bed_ms < land.LENS_MS[1] - 2)
    ratio = np.mean(traces[LENS_TRACE, inside] / land.IMPEDANCE[land.bed_at(bed_ms[inside])])
    true_ratio = (1 - land.LENS_REFLECTIVITY) / (1 + land.LENS_REFLECTIVITY)
    # Its lowest frequencies are in neither the seismic nor the wells, so only part comes back.
    assert 0.35 < np.log(ratio) / np.log(true_ratio) < 1.2


def test_the_joint_result_is_nearer_the_reflectivity_than_the_seismic_is(joint):
    times, traces = joint.segy("reflectivity")
    truth = land.beds_response(X, Y, times, spike) + land.lens_response(X, Y, times, spike)
    seismic = land.seismic(X, Y)[:, np.isin(land.TIMES_MS, times)]
    assert r(traces, truth) > 0.8
    assert r(seismic, truth) < 0.65
    assert np.sum(traces * truth) / np.sum(traces**2) == pytest.approx(1, abs=0.15)


def test_impedance_away_from_the_lens_has_the_beds_level_and_contrasts(joint):
    times, traces = joint.segy("impedance")
    away = ~land.lens_response(X, Y, times).any(axis=1)
    truth = land.IMPEDANCE[land.bed_at(times - land.top_ms(X, Y)[away, None])]
    assert np.median(traces[away] / truth) == pytest.approx(1, abs=0.02)
    assert r(traces[away], truth) > 0.85
    assert traces[away].std() == pytest.approx(truth.std(), rel=0.15)
