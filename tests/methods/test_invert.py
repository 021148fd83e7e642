import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import tiepoint
from reference import convolve, dense_solve, graph_laplacian, paper_problem, relative_error
from tiepoint.methods.inversion import lateral
from tiepoint.methods.inversion.gaps import Coverage, Gaps
from tiepoint.methods.inversion.modes import convolution_matrix, white_modes
from tiepoint.methods.inversion.wells import WellSystem

RNG = np.random.default_rng(0)


@pytest.mark.parametrize("shape", [(1, 30, 28), (25, 1, 28), (7, 8, 22), (1, 1, 40)])
@pytest.mark.parametrize("mode", ["joint", "interpolation", "trace-by-trace"])
def test_every_mode_equals_a_dense_solve(shape, mode):
    given, options = paper_problem(shape, wells=2, dead=0.1, blank=5, deviated=1, seed=3)
    result = tiepoint.invert(*given, **options, mode=mode, tolerance=1e-5)
    assert result.converged
    assert relative_error(result.reflectivity, dense_solve(*given, **options, mode=mode)) < 1e-5


@given(
    shape=st.sampled_from([(1, 30, 24), (7, 6, 20), (4, 10, 18)]),
    seed=st.integers(0, 999),
    wells=st.integers(0, 2),
    dead=st.sampled_from([0, 0.05, 0.3]),
    blank=st.sampled_from([0, 5, 12]),
    ragged=st.booleans(),
    range_traces=st.floats(0.5, 500),
    exponents=st.tuples(st.floats(-3.5, 0), st.floats(3, 7), st.floats(-9, -3)),
    tolerance=st.sampled_from([1e-2, 1e-3, 1e-5]),
)
def test_converged_means_within_the_tolerance(
    shape, seed, wells, dead, blank, ragged, range_traces, exponents, tolerance
):
    (seismic, wavelet, samples), options = paper_problem(
        shape, wells, seed, ragged and shape[0] > 1, dead, blank, 1
    )
    if samples and options["outline"] is not None:
        samples = samples.where(options["outline"][samples.i, samples.j])
    variance, options["seismic_variance"], options["well_variance"] = 10 ** np.array(exponents)
    options["prior"] = tiepoint.FirstDifference(range_traces, variance)
    result = tiepoint.invert(seismic, wavelet, samples, **options, tolerance=tolerance)
    assert result.converged
    assert (
        relative_error(result.reflectivity, dense_solve(seismic, wavelet, samples, **options))
        <= tolerance
    )


def test_single_precision_on_a_larger_cube_agrees_with_double():
    given, options = paper_problem((50, 48, 100), ragged=True, dead=0.05, blank=20, deviated=2)
    exact = tiepoint.invert(*given, **options, tolerance=1e-7)
    result = tiepoint.invert(*given, **options)
    assert result.reflectivity.dtype == np.float32 and result.iterations <= 15
    assert relative_error(result.reflectivity, exact.reflectivity) < 1e-3


def test_plain_conjugate_gradients_gets_there_too_and_says_when_it_has_not():
    given, options = paper_problem((4, 5, 16), wells=1, dead=0.1, ragged=False)
    options |= {"prior": tiepoint.FirstDifference(3, 0.01), "well_variance": 1e-4}
    truth = dense_solve(*given, **options)
    result = tiepoint.invert(*given, **options, precondition=False)
    assert result.converged and relative_error(result.reflectivity, truth) < 1e-3
    early = tiepoint.invert(*given, **options, precondition=False, max_iterations=3)
    assert (early.iterations, early.converged) == (3, False)


def test_a_deviated_well_is_honoured_on_every_trace_it_crosses():
    (seismic, wavelet, wells), options = paper_problem((30, 30, 40), wells=1, deviated=1)
    result = tiepoint.invert(seismic, wavelet, wells, **options).reflectivity
    assert len(set(zip(wells.i, wells.j))) > 4
    np.testing.assert_allclose(result[wells.i, wells.j, wells.k], wells.reflectivity, atol=5e-4)


def test_two_samples_in_one_cell_are_averaged_and_an_uneven_wavelet_is_not_reversed():
    (seismic, wavelet, _), options = paper_problem((3, 4, 20), wells=0)
    wavelet, wells = (
        wavelet * np.linspace(0, 2, len(wavelet)),
        tiepoint.WellSamples([1, 1], [2, 2], [9, 9], [0.1, 0.3]),
    )
    before = seismic.copy()
    result = tiepoint.invert(seismic, wavelet, wells, **options).reflectivity
    assert result[1, 2, 9] == pytest.approx(0.2, abs=1e-3)
    assert relative_error(result, dense_solve(seismic, wavelet, wells, **options)) < 1e-3
    assert np.array_equal(seismic, before)


@pytest.mark.parametrize(
    ("change", "said"),
    [
        ({"seismic_variance": 0}, "seismic_variance"),
        ({"well_variance": np.nan}, "well_variance"),
        ({"wavelet": np.ones(4)}, "odd"),
        ({"seismic": np.ones((3, 9))}, "inline, crossline, time"),
        ({"wells": tiepoint.WellSamples([9], [0], [0], [0.1])}, "off the seismic"),
        ({"outline": np.eye(3, 4, dtype=bool)[::-1] & False}, "outline"),
    ],
)
def test_bad_arguments_are_named(change, said):
    given, options = paper_problem((3, 4, 20), wells=1)
    with pytest.raises(ValueError, match=said):
        tiepoint.invert(**dict(zip(("seismic", "wavelet", "wells"), given)) | options | change)


def test_the_convolution_matrix_convolves():
    wavelet, trace = RNG.normal(size=7), RNG.normal(size=12)
    np.testing.assert_allclose(convolution_matrix(wavelet, 12) @ trace, convolve(trace, wavelet))


def test_the_lateral_operators_pass_their_adjoint_tests():
    field, other, values = (
        RNG.normal(size=(5, 6, 3)),
        RNG.normal(size=(5, 6, 3)),
        RNG.normal(size=(3, 3)),
    )
    assert np.vdot(lateral.to_wavenumbers(field), other) == pytest.approx(
        np.vdot(field, lateral.to_traces(other))
    )
    cells = np.array([0, 4, 4]), np.array([2, 5, 1])
    few = lateral.FewTraces((5, 6), cells, np.float64)
    np.testing.assert_allclose(few.read(field), lateral.to_traces(field)[cells])
    assert np.vdot(few.read(field), values) == pytest.approx(np.vdot(field, few.spread(values)))


def test_the_wells_and_the_gaps_pass_their_adjoint_tests():
    (seismic, wavelet, samples), _ = paper_problem((12, 12, 20), 2, dead=0.2, blank=6, deviated=2)
    modes = white_modes(wavelet, np.ones(20, bool), 0.1, 1e6)
    wells = WellSystem(samples, np.ones(len(samples)), modes, np.ones((12, 12)))
    at_wells, weights = RNG.normal(size=(len(wells.cells[0]), 20)), RNG.normal(size=len(samples))
    assert wells.pick(at_wells) @ weights == pytest.approx(np.vdot(at_wells, wells.spread(weights)))
    blank = np.isnan(seismic)
    gaps = Gaps(Coverage(~blank.all(axis=2), blank=blank, noise=1e6), modes, np.float64)
    a, b = RNG.normal(size=(2, len(gaps.support), 20))
    assert np.vdot(gaps.missing(a), b) == pytest.approx(np.vdot(a, gaps.missing(b)))


def test_the_method_of_images_inverts_the_prior():
    prior, cells = tiepoint.FirstDifference(4, 1), tuple(np.indices((4, 5)).reshape(2, -1))
    matrix = np.eye(20) / 4 + 2.5 * graph_laplacian(np.ones((4, 5), bool))
    precision = prior.precision((4, 5))
    green = lateral.greens(precision, np.array([0.7]), cells, cells)[..., 0]
    np.testing.assert_allclose(green, np.linalg.inv(matrix + 0.7 * np.eye(20)), atol=1e-12)
    deviation = np.sqrt(np.diag(np.linalg.inv(matrix)))
    np.testing.assert_allclose(
        lateral.Correlation(precision).between(cells, cells),
        np.linalg.inv(matrix) / np.outer(deviation, deviation),
    )
