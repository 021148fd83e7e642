"""Steps, keys and caches, on toy steps that know no geophysics."""

import gc
import os
import weakref
from dataclasses import dataclass

import numpy as np
import pytest
from hypothesis import given as for_any
from hypothesis import strategies as st

from tiepoint.engine import store as stores
from tiepoint.engine.cache import Cache
from tiepoint.engine.digest import Digest
from tiepoint.engine.evaluation import Evaluation, NotRequested
from tiepoint.engine.step import Keeper, given, needs, on_request, step
from tiepoint.engine.store import Store, load_arrays, save_arrays
from tiepoint.survey.errors import InputError

computed = []


@dataclass(frozen=True, eq=False)
class Cube:
    values: np.ndarray
    source: object = None


class Toy(Evaluation):
    def __init__(self, number, *rest, scale=1, **more):
        super().__init__(*rest, **more)
        self.number, self.scale = number, scale
        computed.clear()


@step
def half(number=given(lambda toy, _: toy.number)):  # noqa: B008
    if number < 0:
        raise InputError("The number", "it is negative", "Make it positive")
    return number // 2


@step
def cube(value=needs(half)):  # noqa: B008
    computed.append("cube")
    return Cube(np.full(1_000_000, float(value)))


@on_request(
    Keeper(
        lambda found, folder: save_arrays(folder, found.values),
        lambda folder, inputs: Cube(load_arrays(folder)["cube"], inputs["source"]),
    )
)
def scaled(source=needs(cube), scale=given(lambda toy, _: toy.scale)):  # noqa: B008
    computed.append("scaled")
    return Cube(scale * source.values[:1000], source)


def test_a_step_is_computed_again_only_if_the_value_of_an_input_has_changed():
    cache = Cache()
    first = Toy(6, cache)[scaled]
    assert Toy(7, cache)[scaled] is first and not computed
    assert Toy(7, cache, scale=2)[scaled].values[0] == 6 and computed == ["scaled"]
    assert Toy(8, cache, scale=2)[scaled].values[0] == 8 and computed == ["cube", "scaled"]


@for_any(st.lists(st.tuples(st.integers(0, 9), st.integers(1, 3)), max_size=8))
def test_after_any_edits_the_result_is_that_of_the_last(edits):
    cache = Cache()
    for number, scale in edits:
        toy = Toy(number, cache, scale=scale)
        assert toy[scaled].values[0] == number // 2 * scale and toy[scaled].source is toy[cube]


def test_earlier_results_are_evicted_by_their_bytes_with_all_that_refers_to_them():
    cache, made = Cache(), []
    for number in range(0, 48, 2):
        made.append(weakref.ref(Toy(number, cache)[scaled].source))
    assert sum(ref() is not None for ref in made) <= 3


def test_a_kept_error_holds_no_cube():
    cache = Cache()

    @step
    def refused(source=needs(cube)):  # noqa: B008
        raise InputError("The cube", "it is wrong", "Mend it")

    made = weakref.ref(Toy(0, cache)[cube])
    with pytest.raises(InputError, match="Mend it"):
        Toy(0, cache)[refused]
    for number in range(2, 12, 2):
        Toy(number, cache)[cube]
    gc.collect()
    assert made() is None


def test_a_step_must_say_where_each_argument_comes_from():
    with pytest.raises(TypeError, match="where size comes from"):
        step(lambda size=3: size)


def test_a_step_on_request_is_given_only_if_it_is_asked_for_or_already_known():
    cache = Cache()
    with pytest.raises(NotRequested):
        Toy(4, cache, requested=())[scaled]
    known = Toy(4, cache, requested=[scaled])[scaled]
    assert Toy(5, cache, requested=())[scaled] is known


def test_a_file_is_known_by_its_content_and_a_folder_only_by_its_name(tmp_path):
    (path := tmp_path / "a.txt").write_text("1500")
    before, folder, times = Digest(path).key, Digest(tmp_path).key, path.stat()
    (tmp_path / "b.txt").touch()
    os.utime(path, (5, 5))
    assert (Digest(path).key, Digest(tmp_path).key) == (before, folder)
    path.write_text("2500")
    os.utime(path, ns=(times.st_atime_ns, times.st_mtime_ns))
    assert Digest(path).key != before


values = st.recursive(
    st.none() | st.text(max_size=3) | st.integers(-2, 2),
    lambda inner: st.tuples() | st.tuples(inner, inner),
)


@for_any(values, values)
def test_keys_are_equal_just_when_the_values_are(a, b):
    assert (Digest(a).key == Digest(b).key) == (a == b)


def test_a_kept_result_serves_a_later_session_unless_it_is_damaged(tmp_path):
    store = Store(tmp_path)
    Toy(6).keep(scaled, store)
    assert Toy(6, None, store, ())[scaled].values[0] == 3 and "scaled" not in computed
    with pytest.raises(NotRequested):
        Toy(8, None, store, ())[scaled]
    (file,) = tmp_path.rglob("*.npz")
    content = bytearray(file.read_bytes())
    content[len(content) // 2] ^= 1
    file.write_bytes(content)
    assert Toy(6, None, store)[scaled].values.tolist() == [3] * 1000 and "scaled" in computed


def test_the_disk_holds_only_the_latest_results_that_fit(tmp_path, monkeypatch):
    monkeypatch.setattr(stores, "MOST_BYTES", 30_000)
    store, cache = Store(tmp_path), Cache()
    for scale in range(1, 9):
        Toy(6, cache, scale=scale).keep(scaled, store)
    assert sum(file.stat().st_size for file in tmp_path.rglob("*.npz")) < 30_000
    assert Toy(6, None, store, (), scale=8)[scaled].values[0] == 24


def test_a_disk_that_cannot_be_written_loses_only_time(tmp_path):
    (tmp_path / "file").touch()
    toy = Toy(6, None, store := Store(tmp_path / "file" / "results"))
    toy.keep(scaled, store)
    assert toy[scaled].values[0] == 3
