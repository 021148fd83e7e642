import threading

import numpy as np
import pytest

from tiepoint.survey import parallel


@pytest.fixture(autouse=True)
def in_small_parts(monkeypatch):
    monkeypatch.setattr(parallel, "cores", lambda: 3)
    monkeypatch.setattr(parallel, "CHUNK", 4)


@pytest.mark.parametrize("shape", [(9, 14, 11), (1, 30, 7)])
@pytest.mark.parametrize("axis", range(3))
def test_a_shared_product_is_the_whole_one(shape, axis):
    random = np.random.default_rng(0)
    cube, matrix = random.normal(size=shape), random.normal(size=(5, shape[axis]))
    expected = np.moveaxis(np.tensordot(matrix, cube, (1, axis)), 0, axis)
    assert np.allclose(parallel.along_axis(matrix, cube, axis), expected)


def test_work_is_shared_once_and_comes_back_in_order():
    together = threading.Barrier(2, timeout=30)

    def work(n):
        if n < 2:
            together.wait()
        return n, parallel.helpers()

    expected = [(n, 1) for n in range(9)]
    assert parallel.in_parallel(work, range(9)) == expected
    assert list(parallel.streamed("Counting", work, range(9))) == expected


def test_an_error_on_any_thread_reaches_the_caller():
    for bad in range(4):
        with pytest.raises(ZeroDivisionError):
            parallel.in_parallel(lambda n, bad=bad: 1 / (n - bad), range(4))
