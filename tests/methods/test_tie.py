import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from reference import convolve, ricker
from tiepoint.methods import wavelets
from tiepoint.methods.tie import calibration, editing, extraction, quality
from tiepoint.methods.tie.automatic import Candidate, common_phase
from tiepoint.methods.tie.matching import Matcher
from tiepoint.methods.tie.reflectivity import reflectivity
from tiepoint.methods.tie.trajectory import minimum_curvature
from tiepoint.methods.tie.warp import Tie, velocity_change
from tiepoint.survey.volume import TimeAxis
from tiepoint.survey.wavelet import Wavelet
from tiepoint.survey.well import Logs, TimeDepth

AXIS, RICKER = TimeAxis(0, 4, 260), Wavelet(ricker(half=16), 4)
MD = np.arange(0, 1000, 0.2)
STEADY = TimeDepth(MD, MD.copy())


def candidate(seed, shift_ms=lambda t: 0 * t, wavelet=RICKER, noise=0.3, related=True, bound=0.08):
    rng = np.random.default_rng(seed)
    impedance, other = (np.repeat(rng.normal(5000, 400, 200), 25) for _ in range(2))
    trace = wavelets.synthetic(
        reflectivity(MD + shift_ms(MD), impedance if related else other, AXIS), wavelet
    )
    unwanted = convolve(rng.normal(size=260), RICKER.amplitude)
    trace = np.nan_to_num(trace) + noise * np.nanstd(trace) * unwanted / unwanted.std()
    return Candidate(
        reflectivity(MD, impedance, AXIS), Matcher(trace, np.arange(15, 235), 4, 10, bound)
    )


def test_a_step_gives_its_coefficient_and_thin_beds_do_not_alias():
    step = reflectivity(MD + 0.1, np.where(MD < 400, 4000.0, 6000.0), AXIS)
    assert np.nanargmax(step) == 100 and np.nansum(step) == pytest.approx(0.2, rel=0.01)
    thin = reflectivity(MD, 5000 + 1000 * np.sin(2 * np.pi * 0.22 * MD), AXIS)
    assert np.abs(thin[20:230]).max() < 0.002  # 220 Hz would fold to 30 Hz


def test_minimum_curvature_follows_a_circular_arc_between_stations():
    radius = 1000 / (np.pi / 2)
    path = minimum_curvature(np.array([0, 500.0, 1000]), np.array([0, 45.0, 90]), np.full(3, 90.0))
    md = np.array([130.0, 720.0])
    np.testing.assert_allclose(path.tvd(md), radius * np.sin(md / radius), atol=0.02)
    np.testing.assert_allclose(
        path.offsets(md), [radius * (1 - np.cos(md / radius)), [0, 0]], atol=0.02
    )


def test_edits_mark_what_they_estimate_and_leave_the_raw_log_alone():
    velocity, density = np.full(len(MD), 3000.0), np.where(MD < 600, 2.5, np.nan)
    velocity[500], velocity[1000:1020], velocity[2000:2500] = 6000, np.nan, np.nan
    edited = editing.edit(Logs(MD, velocity, density, density), editing.LogEdits())
    assert velocity[500] == 6000 and np.all(edited.logs.velocity_m_s[:2000] == 3000)
    assert np.flatnonzero(edited.estimated_velocity).tolist() == [500, *range(1000, 1020)]
    assert np.isnan(edited.logs.velocity_m_s[2000:2500]).all()
    np.testing.assert_allclose(
        edited.logs.density_g_cc[3000:], 2.5
    )  # no step where Gardner takes over
    assert edited.estimated_density[3000:].all() and editing.gardner(
        np.array(3048.0)
    ) == pytest.approx(2.3, abs=0.01)


def test_the_backus_average_of_two_beds_is_the_textbook_one():
    velocity, density = np.tile([2000.0, 4000], 50), np.tile([2.0, 2.6], 50)
    modulus = 2 / (1 / (2.0 * 2000**2) + 1 / (2.6 * 4000**2))
    assert editing.backus(velocity, density, 10)[0][50] == pytest.approx(np.sqrt(modulus / 2.3))


def test_calibration_follows_the_drift_and_not_the_picking_errors():
    sonic = calibration.integrate(MD, MD, np.full(len(MD), 2000.0))
    depths = np.linspace(20, 980, 25)
    shots = TimeDepth(depths, 300 + 1.03 * depths + np.random.default_rng(1).normal(0, 2, 25))
    assert (
        np.abs(calibration.calibrate(sonic, shots, None)[0].twt(MD) - (300 + 1.03 * MD)).max() < 1.5
    )
    lone = calibration.calibrate(sonic, TimeDepth(np.array([500.0]), np.array([900.0])), None)[0]
    assert lone.twt(700) == pytest.approx(1100)
    assert calibration.time_from_datum(400, 50, 150, 2000) == pytest.approx(200 + 300)


@given(
    st.lists(st.tuples(st.floats(-50, 1100), st.floats(-500, 1500)), max_size=6), st.floats(-50, 50)
)
def test_time_never_reverses_whatever_is_pinned(pins, shift):
    tie = Tie(shift, ((100.0, 3.0), (600.0, -8.0)))
    for md, twt in pins:
        tie = tie.pinned(STEADY, md, twt)
    assert np.all(np.diff(tie.apply(STEADY).twt(MD)) > 0)
    assert np.all(np.diff(Tie(pins=tuple(dict(pins).items())).apply(STEADY).twt(MD)) > 0)


def test_pins_hold_and_imply_a_change_of_velocity():
    tied = Tie().pinned(STEADY, 200, 200).pinned(STEADY, 400, 450).apply(STEADY)
    np.testing.assert_allclose(tied.twt([100, 400, 600]), [100, 450, 650])
    assert velocity_change(STEADY, tied, AXIS.times_ms)[80] == pytest.approx(-20)


def test_a_drift_is_recovered_and_the_bound_is_kept():
    def drift(t):
        return 6 + 9 * np.sin(t / 250)

    well = candidate(0, drift)
    assert np.abs(well.best(RICKER, 0).shifts_ms - drift(4 * well.matcher.knots)).max() < 2
    held = candidate(0, drift, bound=0.01)
    assert (
        np.abs(np.diff(held.best(RICKER, 0).shifts_ms) / np.diff(4 * held.matcher.knots)).max()
        <= 0.01
    )
    assert [label for label, _ in well.ranked(RICKER, 0)][0] == "best" and len(
        well.ranked(RICKER, 0)
    ) == 4


@pytest.mark.parametrize("phase", [0, 180, 50, -120])
def test_the_wells_agree_on_the_phase(phase):
    turned = wavelets.rotated(RICKER, phase)
    wells = [
        candidate(seed, lambda t, seed=seed: 2.0 * seed - 4 + 0 * t, turned) for seed in range(5)
    ]
    assert common_phase(wells, RICKER) == pytest.approx(phase, abs=12 * bool(phase % 180))


def test_least_squares_and_the_residual_phase_find_a_rotated_wavelet():
    turned = wavelets.rotated(RICKER, 40)
    pairs = [
        (well.reflectivity, well.matcher.seismic)
        for well in (candidate(s, wavelet=turned, noise=0.1) for s in range(3))
    ]
    np.testing.assert_allclose(
        extraction.least_squares(pairs, 4, 128, 0.3).amplitude, turned.amplitude, atol=0.05
    )
    assert quality.residual_phase_deg(pairs[0][0], RICKER, pairs[0][1]) == pytest.approx(40, abs=8)
    assert extraction.ricker_peak_hz(pairs, None, 4, 40) == pytest.approx(28, abs=0.7)


def test_unrelated_logs_seldom_beat_chance_and_a_true_tie_does():
    def odds(well):
        score = max(well.best(RICKER, phase).correlation for phase in (0, 180))
        return quality.odds(score, quality.chance_correlations(well, RICKER, [0, 180]))

    unrelated = np.array([odds(candidate(seed, related=False)) for seed in range(30)])
    assert np.sum(unrelated <= 0.02) <= 1 and 0.3 < unrelated.mean() < 0.9
    assert odds(candidate(0, noise=1)) < 0.01
