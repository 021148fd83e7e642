"""Independent answers: the joint problem written out as dense matrices, straight from its text."""

import numpy as np

import tiepoint


def ricker(frequency_hz=28.0, interval_ms=4.0, half=12):
    a = (np.pi * frequency_hz * np.arange(-half, half + 1) * interval_ms / 1000) ** 2
    return (1 - 2 * a) * np.exp(-a)


def convolve(traces, wavelet):
    half = len(wavelet) // 2
    return np.apply_along_axis(lambda t: np.convolve(t, wavelet)[half : half + len(t)], -1, traces)


def graph_laplacian(inside):
    number = np.arange(inside.size).reshape(inside.shape)
    laplacian = np.zeros((inside.size, inside.size))
    for i, j in np.argwhere(inside):
        for a, b in ((i + 1, j), (i, j + 1)):
            if a < inside.shape[0] and b < inside.shape[1] and inside[a, b]:
                pair = [number[i, j], number[a, b]]
                laplacian[np.ix_(pair, pair)] += [[1, -1], [-1, 1]]
    return laplacian


def dense_solve(
    seismic, wavelet, wells, *, prior, seismic_variance, well_variance, outline=None, mode="joint"
):
    ni, nj, nt = seismic.shape
    inside = np.ones((ni, nj), bool) if outline is None else outline
    a, axes = prior.range_traces, max(1, (ni > 1) + (nj > 1))
    lateral = axes / (2 * a) * np.eye(ni * nj) + (1 + a) / 2 * graph_laplacian(inside)
    if mode == "trace-by-trace":
        lateral = np.eye(ni * nj)
    matrix, rhs = np.kron(lateral, np.eye(nt)) / prior.variance, np.zeros(seismic.size)
    if mode != "interpolation":
        operator = convolve(np.eye(nt), wavelet).T
        for n, trace in enumerate(seismic.reshape(-1, nt)):
            rows, own = operator[np.isfinite(trace)], slice(n * nt, (n + 1) * nt)
            matrix[own, own] += rows.T @ rows / seismic_variance
            rhs[own] = rows.T @ trace[np.isfinite(trace)] / seismic_variance
    if wells is not None and mode != "trace-by-trace":
        cells = np.ravel_multi_index((wells.i, wells.j, wells.k), seismic.shape)
        np.add.at(matrix, (cells, cells), 1 / well_variance)
        np.add.at(rhs, cells, wells.reflectivity / well_variance)
    keep = np.repeat(inside.ravel(), nt)
    answer = np.full(seismic.size, np.nan)
    answer[keep] = np.linalg.solve(matrix[np.ix_(keep, keep)], rhs[keep])
    return answer.reshape(seismic.shape)


def relative_error(result, truth):
    assert np.array_equal(np.isnan(result), np.isnan(truth))
    return np.sqrt(np.nansum((result - truth) ** 2) / np.nansum(truth**2))


def paper_problem(shape, wells=7, seed=0, ragged=False, dead=0.0, blank=0, deviated=0):
    """A layered survey with the variances of the second Kane paper: (arguments, keywords)."""
    from scipy.ndimage import convolve1d, gaussian_filter

    rng = np.random.default_rng(seed)
    ni, nj, nt = shape
    varying = gaussian_filter(rng.standard_normal(shape, np.float32), (6, 6, 0))
    truth = (0.04 * rng.standard_normal(nt) + 0.02 * varying / varying.std()).astype(np.float32)
    wavelet = -12000 * ricker()
    seismic = convolve1d(truth, wavelet, mode="constant")
    seismic += 1025 * rng.standard_normal(shape, np.float32)
    u, v = np.meshgrid(np.linspace(0, 1, ni), np.linspace(0, 1, nj), indexing="ij")
    outline = (u + v > 0.35 + 0.05 * np.sin(20 * u)) & (v < 0.93 + 0.1 * u) if ragged else None
    seismic[rng.random((ni, nj)) < dead] = np.nan
    depth = blank * (0.5 + 0.3 * np.sin(5 * u + 1) * np.cos(4 * v) + 0.4 * (u - 0.5))
    seismic[np.arange(nt) < np.rint(depth)[..., None]] = np.nan
    parts = []
    for n in range(wells):
        k = np.arange(nt)
        i, j = (np.full(nt, int(size * rng.uniform(0.25, 0.8))) for size in (ni, nj))
        if n < deviated:
            i, j = i + k * ni // (6 * nt), j + k * nj // (10 * nt)
        parts.append((i, j, k, truth[i, j, k]))
    samples = tiepoint.WellSamples(*map(np.concatenate, zip(*parts))) if wells else None
    return (seismic, wavelet, samples), {
        "prior": tiepoint.FirstDifference(range_traces=250, variance=0.15),
        "seismic_variance": 1.05e6,
        "well_variance": 7.65e-7,
        "outline": outline,
    }
