"""Two layers, against one dense solve of Abrahamsen's model written out here."""

import numpy as np
import pytest

from physics import inputs

DATUM_M = 85.0
NAMES = ("Upper", "Lower")
X, Y = (v.ravel() for v in np.meshgrid(4e5 + 150.0 * np.arange(16), 6e6 + 100.0 * np.arange(13)))
UPPER_MS = 1500 + 0.04 * (X - X[0]) + 25 * np.cos((Y - Y[0]) / 300)
LOWER_MS = UPPER_MS + 220 + 40 * np.sin((X - X[0]) / 500)
MEANS, STDS = np.array([2200.0, 900.0, 3000.0]), np.array([100.0, 500.0, 300.0])
# Well, surface, node, depth and interval velocity. B stops short, and C is deviated.
PICKS = [
    ("A", 0, 19, 1610.0, 2205.0),
    ("A", 1, 19, 2001.0, 3080.0),
    ("B", 0, 77, 1672.0, np.nan),
    ("C", 0, 131, 1568.0, np.nan),
    ("C", 1, 149, 1969.0, np.nan),
    ("D", 0, 188, 1633.0, np.nan),
    ("D", 1, 188, 1937.0, 3010.0),
]
LAYERS = """
    [[depth.layers]]
    base = "Upper"
    trend = [
        { term = "constant", mean = 2200, std = 100 },
        { term = "time", reference_ms = {reference_ms}, mean = 900, std = 500 },
    ]
    velocity_residual = { model = "gaussian", std = 12, range_m = 900 }
    depth_residual = { model = "spherical", std = 4, range_m = 600 }
    [[depth.layers]]
    base = "Lower"
    trend = [{ term = "constant", mean = 3000, std = 300 }]
    velocity_residual = { model = "exponential", std = 90, range_m = 1400 }
    depth_residual = { model = "spherical", std = 6, range_m = 800 }"""


def whole_model():
    """The trend terms and residual covariance of four maps: two depths, then two velocities."""
    apart = np.hypot(X[:, None] - X, Y[:, None] - Y)

    def spherical(range_m):
        ratio = np.minimum(apart / range_m, 1)
        return 1 - 1.5 * ratio + 0.5 * ratio**3

    upper, lower = np.diag(UPPER_MS / 2000), np.diag((LOWER_MS - UPPER_MS) / 2000)
    one, none = np.eye(len(X)), np.zeros_like(apart)
    by_upper, by_lower = np.vstack([upper, upper, one, none]), np.vstack([none, lower, none, one])
    residuals = [
        (by_upper, 12**2 * np.exp(-3 * (apart / 900) ** 2)),
        (by_lower, 90**2 * np.exp(-3 * apart / 1400)),
        (np.vstack([one, none, none, none]), 4**2 * spherical(600)),
        (np.vstack([none, one, none, none]), 6**2 * spherical(800)),
    ]
    terms = by_upper.sum(axis=1), by_upper @ (UPPER_MS - 1550) / 2000, by_lower.sum(axis=1)
    return np.column_stack(terms), sum(load @ own @ load.T for load, own in residuals)


def krige(picks, kriging="bayesian", observe="both"):
    """The four maps' means and deviations, and the coefficients' means and deviations."""
    seen = {}
    for _, surface, node, depth, velocity in picks:
        if observe != "velocities":
            seen[surface * len(X) + node] = depth + DATUM_M
        if observe != "depths" and np.isfinite(velocity):
            seen[(2 + surface) * len(X) + node] = velocity
    rows, values = list(seen), np.array(list(seen.values()))
    terms, covariance = whole_model()
    inverse = np.linalg.inv(covariance[np.ix_(rows, rows)])
    precision = np.diag(STDS**-2.0) * (kriging == "bayesian")
    posterior = np.linalg.inv(terms[rows].T @ inverse @ terms[rows] + precision)
    coefficients = posterior @ (terms[rows].T @ inverse @ values + precision @ MEANS)
    weights = covariance[:, rows] @ inverse
    unexplained = terms - weights @ terms[rows]
    mean = (weights @ values + unexplained @ coefficients).reshape(4, -1)
    mean[:2] -= DATUM_M
    variance = np.diag(covariance - weights @ covariance[rows])
    variance = variance + np.diag(unexplained @ posterior @ unexplained.T)
    return mean, np.sqrt(np.abs(variance)).reshape(4, -1), coefficients, np.diag(posterior) ** 0.5


def convert(folder, kriging="bayesian", observe="both", times="two-way"):
    share = 0.5 if times == "one-way" else 1
    for name, twt in zip(NAMES, (UPPER_MS, LOWER_MS)):
        np.savetxt(folder / f"{name}.xyz", np.column_stack([X, Y, share * twt]), "%.5f")
    rows = [
        (well, NAMES[surface], X[node], Y[node], depth, velocity if velocity > 0 else "")
        for well, surface, node, depth, velocity in PICKS
    ]
    inputs.write_table(folder / "picks.csv", "well,name,x,y,tvdss_m,velocity_m_s", *zip(*rows))
    project = folder / "layers.tiepoint"
    project.write_text(f"""format = 1
        horizons = [{{ name = "Upper", path = "Upper.xyz" }}, {{ name = "Lower", path = "Lower.xyz" }}]
        tie.datum_m = {DATUM_M}
        [depth]
        picks = "picks.csv"
        kriging = "{kriging}"
        observe = "{observe}"
        times = "{times}"
        {LAYERS.replace("{reference_ms}", str(share * 1550))}""")
    return inputs.results_of(project)


def on_nodes(results, name):
    x, y, values = results.map(f"depth/{name}")
    return values[np.lexsort((x.round(), y.round()))]


@pytest.mark.parametrize(
    ("kriging", "observe", "times"),
    [
        ("bayesian", "both", "two-way"),
        ("bayesian", "velocities", "two-way"),
        ("universal", "depths", "two-way"),
        ("universal", "both", "one-way"),
    ],
)
def test_both_surfaces_agree_with_a_dense_solve(tmp_path, kriging, observe, times):
    results = convert(tmp_path, kriging, observe, times)
    mean, std, coefficients, deviations = krige(PICKS, kriging, observe)
    for n, name in enumerate(NAMES):
        np.testing.assert_allclose(on_nodes(results, name), mean[n], atol=0.02)
        np.testing.assert_allclose(on_nodes(results, f"{name}-std"), std[n], atol=0.02)
        np.testing.assert_allclose(on_nodes(results, f"{name}-velocity"), mean[2 + n], atol=0.1)
    found = results.report["depth"]["coefficients"]
    assert [term["mean"] for term in found] == pytest.approx(coefficients, rel=1e-3)
    assert [term["std"] for term in found] == pytest.approx(deviations, rel=1e-3)


def test_a_left_out_error_is_the_pick_less_what_the_other_wells_predict(tmp_path):
    left_out = convert(tmp_path).report["depth"]["left_out"]
    found = {(out["well"], out["surface"]): (out["error_m"], out["std_m"]) for out in left_out}
    for well, surface, node, depth, _ in PICKS:
        mean, std, *_ = krige([pick for pick in PICKS if pick[0] != well])
        wanted = depth - mean[surface, node], std[surface, node]
        assert found[well, NAMES[surface]] == pytest.approx(wanted, abs=0.02)
