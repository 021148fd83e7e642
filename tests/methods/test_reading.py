import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import signal, stats
from scipy.integrate import quad

from tiepoint.methods.interpretation import attributes, intervals, rocks
from tiepoint.outputs.scales import plain_number

T = np.arange(200) * 4.0


def wave(t):
    return np.cos(2 * np.pi * 0.031 * t) + 0.6 * np.sin(2 * np.pi * 0.052 * t + 1)


def test_the_complex_trace_is_scipys():
    traces = (np.random.default_rng(0).standard_normal((3, 200))).astype(np.float32)
    expected = signal.hilbert(traces, 400)[:, :200]
    np.testing.assert_allclose(attributes.analytic(traces, 4), expected, atol=0.1)
    smooth = signal.sosfiltfilt(
        signal.butter(6, [0.1, 0.5], "band", output="sos"), traces
    ) * np.hanning(200)
    np.testing.assert_allclose(attributes.analytic(smooth, 4), signal.hilbert(smooth), atol=2e-3)


def test_a_chirp_has_its_own_frequency_even_near_nyquist():
    chirp = signal.chirp(T / 1000, 15, T[-1] / 1000, 110) * signal.windows.tukey(200, 0.3)
    found = attributes.frequency_hz(attributes.analytic(chirp[None], 4), 4)[0]
    np.testing.assert_allclose(found[40:160], np.linspace(15, 110, 200)[40:160], atol=0.5)


def test_each_spectral_band_gives_the_amplitude_of_its_own_tone():
    trace = 3 * np.sin(2 * np.pi * 0.012 * T) + 0.5 * np.sin(2 * np.pi * 0.06 * T)
    low, high = (np.abs(attributes.analytic(trace, 4, hz))[60:140] for hz in (12, 60))
    np.testing.assert_allclose(low, 3, rtol=0.01)
    np.testing.assert_allclose(high, 0.5, atol=0.18)  # the low tone leaks in at exp(−2.9)


@pytest.mark.parametrize("dips", [(0.0, 0.0), (0.4, -1.3), (-2.2, 0.7)])
def test_a_plane_wave_has_its_dip_and_a_coherence_of_one(dips):
    a, b = np.indices((3, 3)) - 1
    patch = wave(T - 4 * (dips[0] * a + dips[1] * b)[..., None, None]).astype(np.float32)
    for found, dip in zip(attributes.slopes(patch, 3), dips):
        np.testing.assert_allclose(found[0, 20:-20], dip, atol=0.08)
    assert attributes.coherence(patch, 3)[0, 20:-20].min() > 0.985


def test_unrelated_traces_are_incoherent_and_a_missing_one_does_not_count():
    noise = np.random.default_rng(0).standard_normal((3, 3, 1, 200)).astype(np.float32)
    assert attributes.coherence(noise, 3).mean() < 0.3
    patch = np.tile(wave(T), (3, 3, 1, 1)).astype(np.float32)
    patch[0] = np.nan
    assert attributes.coherence(patch, 3).min() > 0.99


def test_a_slice_has_no_rings_where_straight_lines_would():
    """A peak that moves through every fraction of a sample, as it does round a dome."""
    at = np.linspace(90, 93, 61)
    traces = (7000 + 1000 * np.cos(2 * np.pi * 0.05 * (T - 4 * at[:, None]))).astype(np.float32)
    traces[:, 97:] = np.nan  # the window ends just below
    straight = [np.interp(k, np.arange(200), trace) for k, trace in zip(at, traces)]
    assert np.ptp(straight) > 150 > 5 * np.ptp(intervals.value_at(traces, at))


def test_interval_statistics_are_those_of_the_continuous_trace():
    first, last = np.array([40.3, 77.9]), np.array([61.7, 83.2])
    traces = np.tile(wave(T), (2, 1)).astype(np.float32)
    for n, ends in enumerate(zip(4 * first, 4 * last)):
        fine = wave(np.linspace(*ends, 20_001))
        expected = {
            "mean": quad(wave, *ends)[0] / np.ptp(ends),
            "rms": np.sqrt(np.mean(fine**2)),
            "min": fine.min(),
            "max": fine.max(),
        }
        for statistic, value in expected.items():
            assert intervals.over_interval(traces, first, last, statistic)[n] == pytest.approx(
                value, abs=0.02
            )
        thickness = intervals.over_interval(traces, first, last, "thickness", -0.2, 0.9)[n]
        assert thickness == pytest.approx(
            np.mean((fine > -0.2) & (fine < 0.9)) * np.ptp(ends) / 4, abs=0.1
        )


@given(st.floats(10, 80), st.floats(0.5, 90), st.floats(-1.5, 1.5))
def test_the_thickness_above_and_below_a_cut_off_is_the_whole(first, length, cut_off):
    arguments = (
        wave(T)[None].astype(np.float32),
        np.array([first]),
        np.array([first + length]),
        "thickness",
    )
    both = intervals.over_interval(*arguments, above=cut_off) + intervals.over_interval(
        *arguments, below=cut_off
    )
    assert both[0] == pytest.approx(length, abs=1e-3)


def test_an_interval_that_is_upside_down_or_mostly_outside_the_trace_is_blank():
    found = intervals.over_interval(
        np.ones((3, 50), np.float32), np.array([20, 45, 45.0]), np.array([10, 70, 51.0]), "mean"
    )
    np.testing.assert_allclose(found, [np.nan, np.nan, 1], atol=1e-5)


@pytest.mark.parametrize(
    ("power", "law"),
    [(1, lambda z: 0.6 - 5e-5 * z), (-1, lambda z: 1500 / z), (0, lambda z: 3 - 0.3 * np.log(z))],
)
def test_a_fit_finds_the_form_of_its_law_through_wild_samples(power, law):
    z = np.random.default_rng(0).uniform(4000, 10_000, 400)
    y = law(z) + np.random.default_rng(1).normal(0, 0.001, 400)
    y[::40] = 0.9
    fit = rocks.fit(np.log(z), y, (0, 1))
    assert fit.power == power
    np.testing.assert_allclose(fit(np.log(z)), law(z), atol=0.001)


def two_rocks(count=60_000):
    rng = np.random.default_rng(0)
    inside = rng.random(count) < 0.25
    return np.where(inside, 8.5, 8.7) + 0.07 * rng.standard_normal(count), inside


def test_bayes_rule_gives_the_closed_form_for_two_gaussians():
    m, inside = two_rocks()
    at = np.linspace(8.45, 8.75, 20)
    odds = 0.25 * stats.norm.pdf(at, 8.5, 0.07) / (0.75 * stats.norm.pdf(at, 8.7, 0.07))
    np.testing.assert_allclose(
        rocks.Classifier.from_logs(m, inside * 1.0).in_logs(at), odds / (1 + odds), atol=0.035
    )


def test_a_larger_error_makes_a_class_less_certain():
    m, inside = two_rocks()
    rule, at = rocks.Classifier.from_logs(m, inside * 1.0), np.full(3, 8.48)
    sure, fair, unsure = rule(at, np.array([0.005, 0.06, 0.2]), at, rocks.Recovery())
    assert sure > 0.95 and sure > fair + 0.04 > unsure + 0.15


def test_a_body_of_which_half_is_recovered_is_still_found():
    rng = np.random.default_rng(0)
    inside = rng.random(4000) < 0.05
    m, background = (
        np.where(inside, 8.35, 8.7) + 0.03 * rng.standard_normal(4000),
        np.full(4000, 8.7),
    )
    estimate = background + 0.45 * (m - background) + 0.02 * rng.standard_normal(4000)
    recovery, rule = (
        rocks.Recovery.at_wells(m, estimate, background),
        rocks.Classifier.from_logs(m, inside * 1.0),
    )
    assert recovery.gain == pytest.approx(0.45, abs=0.02)
    error = np.full(4000, recovery.error)
    assert rule(estimate, error, background, recovery)[inside].mean() > 0.9
    assert rule(estimate, error, background, recovery)[~inside].mean() < 0.02
    assert rule(estimate, error, background, rocks.Recovery())[inside].mean() < 0.6


def test_calibration_tempers_probabilities_that_are_too_sure():
    rng = np.random.default_rng(0)
    z = rng.normal(0, 2, (6, 2000))
    logged = rng.random(z.shape) < stats.norm.cdf(0.5 * z - 0.4)
    found = rocks.Calibration.at_wells([np.array(pair) for pair in zip(stats.norm.cdf(z), logged)])
    assert (found.slope, found.shift) == pytest.approx((0.5, -0.4), abs=0.04)


def test_separation_is_the_mann_whitney_statistic():
    m, inside = two_rocks(500)
    expected = (
        stats.mannwhitneyu(-m[inside], -m[~inside]).statistic / inside.sum() / (~inside).sum()
    )
    assert rocks.separation(-m, inside) == pytest.approx(expected)


def test_a_concave_polygon_holds_its_own_area():
    x, y = np.meshgrid(*[np.linspace(0.005, 1.995, 200)] * 2)
    ell = np.array([(0, 0), (2, 0), (2, 1), (1, 1), (1, 2), (0, 2)])
    np.testing.assert_array_equal(rocks.in_polygon(x, y, ell), (x < 1) | (y < 1))


@given(st.floats(-1e15, 1e15).filter(lambda value: value == 0 or abs(value) > 1e-20))
def test_a_number_is_written_without_an_exponent(value):
    assert "e" not in plain_number(value) and float(plain_number(value)) == pytest.approx(
        value, rel=1e-3
    )
