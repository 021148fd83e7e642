import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import tiepoint
from reference import graph_laplacian
from tiepoint.methods.depth import bending
from tiepoint.methods.depth.lattices import lattice_of, on_lattice

ROWS, COLUMNS = np.indices((9, 12))
MAP = 1500 + 3 * ROWS + np.sin(COLUMNS)


@given(
    st.dictionaries(
        st.tuples(st.integers(0, 8), st.integers(0, 11)), st.floats(-30, 30), min_size=1, max_size=6
    ),
    st.sampled_from(["gradient", "laplacian"]),
)
def test_the_correction_is_the_smoothest_that_meets_the_wells(wells, roughener):
    (i, j), misties = np.transpose(list(wells)), np.array(list(wells.values()))
    energy = np.linalg.matrix_power(graph_laplacian(ROWS >= 0), 1 + (roughener == "laplacian"))
    truth, held = np.zeros(MAP.size), i * 12 + j
    free = np.setdiff1d(np.arange(MAP.size), held)
    truth[held], truth[free] = (
        misties,
        np.linalg.solve(energy[np.ix_(free, free)], -energy[np.ix_(free, held)] @ misties),
    )
    found = tiepoint.correct_to_wells(MAP, i, j, MAP[i, j] + misties, roughener)
    np.testing.assert_allclose(found - MAP, truth.reshape(MAP.shape), atol=1e-7)


def test_a_well_in_a_gap_is_met_and_no_wells_only_fills():
    holed = np.where(abs(COLUMNS - 5) < 2, np.nan, MAP)
    found = tiepoint.correct_to_wells(holed, [4, 4], [5, 5], [1490, 1490])
    assert found[4, 5] == pytest.approx(1490) and np.isfinite(found).all() and np.isnan(holed[4, 5])
    np.testing.assert_array_equal(tiepoint.correct_to_wells(holed, [], [], [])[:, :4], MAP[:, :4])


@pytest.mark.parametrize(
    ("i", "values", "said"),
    [([1, 1], [3, 4], "different values"), ([1, 9], [3, 4], "off the surface")],
)
def test_bad_wells_are_named(i, values, said):
    with pytest.raises(ValueError, match=said):
        tiepoint.correct_to_wells(MAP, i, [2, 2], values)


def test_blunders_overshoot_and_quarrelling_neighbours_are_noticed():
    on_map, scatter = np.array([1500.0, 1560, 1610]), np.array([1.0, -2, 1.5])
    for wells, unit, said in (
        (on_map + 30, "m", "datum"),
        (on_map / 0.3048, "m", "feet"),
        (2 * on_map, "ms", "one-way"),
    ):
        assert said in bending.suspicions(on_map, wells + scatter, unit)[0]
    assert not bending.suspicions(on_map, on_map + scatter, "m")
    i, j, misties = np.array([20, 20]), np.array([19, 21]), np.array([-5.0, 5])
    found = {
        r: bending.overshoot(bending.smoothest((40, 40), i, j, misties, r), misties)
        for r in ("laplacian", "gradient")
    }
    assert (
        found["laplacian"] > 5
        and not found["gradient"]
        and bending.disagreeing(25.0 * i, 25.0 * j, misties) == [(0, 1)]
    )


def test_a_rotated_ragged_grid_is_found_again_from_its_points():
    place = ((461_000 + 5_930_000j) + (50 * COLUMNS + 12.5j * ROWS) * np.exp(0.6j)).round(2)
    keep = ROWS + COLUMNS > 2
    xy = place.real[keep], place.imag[keep]
    lattice = lattice_of([xy], 1.0)
    assert sorted(lattice.shape) == [9, 12]
    np.testing.assert_allclose(
        np.sort(on_lattice(xy, MAP[keep], lattice).ravel())[: keep.sum()], np.sort(MAP[keep])
    )
