"""How a well's mistie spreads over a map of the land survey."""

import numpy as np
import pytest

from files import edit
from physics import inputs, land

X, Y = land.position_ft(*inputs.CUBE)
LATE_MS, DEEP_M = 6.0, 14.0
VELOCITY_M_S, STD_M, RANGE_M = 2450.0, 5.0, 400.0


@pytest.fixture(scope="module")
def corrected(tmp_path_factory):
    """One well, a time map that is too late, a depth map that is too deep, and a fixed velocity."""
    folder = tmp_path_factory.mktemp("corrected")
    settings = f"""
        [[depth.layers]]
        base = "Top"
        trend = [{{ term = "constant", mean = {VELOCITY_M_S}, std = 0.001 }}]
        velocity_residual = {{ std = 0, range_m = 100 }}
        depth_residual = {{ model = "exponential", std = {STD_M}, range_m = {RANGE_M} }}
        [[horizons]]
        name = "Deep"
        path = "deep.csv"
        domain = "depth"
        top = "Top"
        bend = "depth"
        """
    project = inputs.write_survey(folder, settings, wells=[land.PLAIN])
    edit(project, 'path = "Top.csv"', 'path = "Top.csv"\nbend = "time"')
    edit(project, "[[depth.layers]]", 'depth.observe = "depths"\n[[depth.layers]]')
    inputs.write_table(folder / "Top.csv", "x,y,twt_ms", X, Y, land.top_ms(X, Y) + LATE_MS)
    inputs.write_table(folder / "deep.csv", "x,y,z", X, Y, land.depth_m(X, Y, 0) + DEEP_M)
    return inputs.results_of(project)


def test_a_late_horizon_is_bent_up_to_the_tied_top(corrected):
    x, y, twt = corrected.map("bent/Top")
    np.testing.assert_allclose(twt, land.top_ms(x, y), atol=0.5)
    assert corrected.report["bent"]["Top"]["misties"]["Plain"] == pytest.approx(-LATE_MS, abs=0.5)


def test_a_deep_map_is_bent_up_to_the_pick(corrected):
    x, y, depth = corrected.map("bent/Deep")
    np.testing.assert_allclose(depth, land.depth_m(x, y, 0), atol=0.05)


def test_a_kriged_mistie_fades_over_a_range_in_metres_on_a_map_in_feet(corrected):
    def trend_m(x, y):
        return VELOCITY_M_S * (land.top_ms(x, y) + LATE_MS) / 2000 - land.DATUM_M

    x, y, depth = corrected.map("depth/Top")
    head = land.PLAIN.xy(0.0)
    correlation = np.exp(-3 * np.hypot(x - head[0], y - head[1]) * land.FOOT_M / RANGE_M)
    mistie_m = land.depth_m(*head, 0) - trend_m(*head)
    np.testing.assert_allclose(depth, trend_m(x, y) + mistie_m * correlation, atol=0.05)
    np.testing.assert_allclose(
        corrected.map("depth/Top-std")[2], STD_M * np.sqrt(1 - correlation**2), atol=0.05
    )
