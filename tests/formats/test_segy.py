import tracemalloc

import numpy as np
import pytest
import segyio

from files import spelled, write_segy
from tiepoint.formats.segy import writer
from tiepoint.formats.segy.options import SegyFile
from tiepoint.formats.segy.reader import open_segy
from tiepoint.survey.errors import InputError, Question
from tiepoint.survey.volume import TimeAxis, Volume

CELLS = [(inline, crossline) for inline in (10, 12, 14, 16) for crossline in range(20, 25)]
TEXT = "C 1 MORE TEXT".ljust(3200).encode("cp037")
SAME = {
    "plain": {},
    "ragged": {"cells": CELLS[2:-1]},
    "an inline absent": {"cells": CELLS[:5] + CELLS[10:]},
    "crossline-sorted": {"cells": sorted(CELLS, key=lambda cell: cell[::-1])},
    "descending": {"cells": CELLS[::-1]},
    "a duplicate": {"cells": [*CELLS[:7], CELLS[3], *CELLS[7:]]},
    "little-endian": {"order": "<"},
    "SeisWorks": {"at": (9, 21)},
    "Petrel": {"at": (5, 21)},
    "IESX": {"at": (221, 21)},
    "unheard-of bytes": {"at": (201, 205)},
    "varying offsets": {"header": lambda n, *_: {37: ("i", 100 + n)}},
    "no interval in one header": {"binary": {3217: ("H", 0)}},
    "no sample count": {"binary": {3221: ("H", 0)}},
    "a wrong count that divides the size": {"binary": {3221: ("H", 84)}},
    "a wrong count on the traces": {"header": lambda *_: {115: ("H", 462)}},
    "junk at byte 215": {"header": lambda *_: {215: ("h", 37)}},
    "undeclared text": {"extra": TEXT},
    "uncounted text": {"extra": TEXT * 2, "binary": {3505: ("h", -1)}},
    "an extended interval": {
        "binary": {3217: ("H", 0), 3273: ("d", 4000.0), 3501: ("B", 2)},
        "header": lambda *_: {117: ("H", 0)},
    },
}


def opened(tmp_path, form=None, **options):
    return open_segy(
        SegyFile(write_segy(tmp_path / "a.sgy", **{"cells": CELLS} | (form or {})), **options)
    )


@pytest.mark.parametrize("name", SAME)
def test_an_ordinary_form_reads_as_a_clean_file_does_and_is_written_back(tmp_path, name):
    segy, cells = opened(tmp_path, SAME[name]), SAME[name].get("cells", CELLS)
    grid, values = segy.placed.grid, segy.volume.array()
    assert (
        segy.axis == TimeAxis(0, 4, 12)
        and grid.shape == (4, 5)
        and grid.spacing_m == pytest.approx((25, 25))
    )
    for i, j in np.ndindex(grid.shape):
        cell = 10 + 2 * i, 20 + j
        np.testing.assert_allclose(
            values[i, j], spelled(*cell) if cell in cells else np.nan, rtol=1e-7
        )
    writer.write_segy(tmp_path / "out.sgy", segy.volume, ["made so"], like=segy)
    with segyio.open(tmp_path / "out.sgy", ignore_geometry=True) as out:
        np.testing.assert_allclose(out.trace.raw[:], [spelled(*cell) for cell in cells], rtol=1e-7)
        assert out.attributes(181)[:].tolist() == [
            5_000_000 + 250 * crossline for _, crossline in cells
        ]


@pytest.mark.parametrize(
    ("form", "key", "answer"),
    [
        ({"binary": {3225: ("h", 0)}}, "sample_format", "ieee"),
        ({"binary": {3217: ("H", 2000)}}, "interval_ms", 4.0),
        ({"binary": {3217: ("H", 0)}, "header": lambda *_: {117: ("H", 0)}}, "interval_ms", 4.0),
        ({"text": "C 1 DOMAIN: DEPTH"}, "domain", "time"),
    ],
)
def test_an_ambiguous_file_names_the_key_that_settles_it(tmp_path, form, key, answer):
    with pytest.raises(Question, match=key):
        opened(tmp_path, form)
    np.testing.assert_allclose(
        opened(tmp_path, form, **{key: answer}).volume.array()[0, 0], spelled(10, 20)
    )


def test_a_truncated_file_offers_its_complete_traces(tmp_path):
    path = write_segy(tmp_path / "a.sgy", CELLS)
    path.write_bytes(path.read_bytes()[:-100])
    with pytest.raises(Question, match="truncated"):
        open_segy(SegyFile(path))
    assert open_segy(SegyFile(path, complete_traces_only=True)).layout.traces == 19


def test_delays_are_scaled_and_aligned_dead_traces_masked_and_feet_converted(tmp_path):
    def header(n, *_):
        return {109: ("h", 1000 + 80 * (n == 1)), 215: ("h", -10), 29: ("h", 2 if n == 2 else 1)}

    segy = opened(tmp_path, {"header": header, "binary": {3255: ("h", 2)}})
    values = segy.volume.array()
    assert segy.axis == TimeAxis(100, 4, 14) and segy.placed.grid.spacing_m[0] == pytest.approx(
        7.62
    )
    assert (
        values[0, 1, 2] == 10021
        and np.isnan(values[0, 1, :2]).all()
        and np.isnan(values[0, 2]).all()
    )


def test_a_sub_volume_and_odd_bytes_can_be_chosen(tmp_path):
    segy = opened(
        tmp_path,
        {"at": (203, 207)},
        inline_byte=203,
        crossline_byte=207,
        inlines=(12, 14),
        times_ms=(8, 20),
    )
    np.testing.assert_allclose(segy.volume.array()[0, 0], spelled(12, 20)[2:6])
    assert segy.placed.grid.shape == (2, 5)


def test_crooked_lines_and_lines_without_numbers_keep_the_files_order(tmp_path):
    crooked = [(10 + n // 3, 20 + n) for n in range(15)] + [
        (15 + n, 34 - n // 2) for n in range(10)
    ]
    for form in ({"cells": crooked}, {"cells": crooked, "at": None}):
        segy = opened(tmp_path, form)
        assert segy.volume.array()[0, :, 0].tolist() == [1000 * a + b for a, b in crooked]


def test_an_export_keeps_a_fractional_start_and_interval(tmp_path):
    segy = opened(tmp_path)
    writer.write_segy(
        tmp_path / "o.sgy",
        Volume(segy.placed.grid, TimeAxis(100.5, 0.3, 12), segy.volume.traces),
        [],
        segy,
    )
    with segyio.open(tmp_path / "o.sgy", ignore_geometry=True) as out:
        np.testing.assert_allclose(out.samples[:2], [100.5, 100.8])


def test_mislabelled_floats_are_warned_of(small):
    path = small.parent / "seismic.sgy"
    assert not open_segy(SegyFile(path)).notes
    path.write_bytes(path.read_bytes()[:3224] + b"\0\1" + path.read_bytes()[3226:])
    assert 'sample_format = "ieee"' in open_segy(SegyFile(path)).notes[0]


@pytest.mark.parametrize(
    ("form", "said"),
    [
        ({"cells": [*CELLS, (2_000_001, 3_000_000)], "header": lambda *_: {181: ("i", 0)}}, "vast"),
        (
            {
                "binary": {3221: ("H", 0), 3269: ("i", 2**31 - 1), 3501: ("B", 2)},
                "header": lambda *_: {115: ("H", 0)},
            },
            "size",
        ),
        (
            {
                "cells": [c for c in CELLS for _ in range(3)],
                "header": lambda n, *_: {37: ("i", n % 3)},
            },
            "gathers",
        ),
    ],
)
def test_absurd_headers_and_gathers_are_refused_cheaply(tmp_path, form, said):
    tracemalloc.start()
    with pytest.raises(InputError, match=said):
        opened(tmp_path, form)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 20e6


def test_every_sample_format_agrees_with_segyio(data):
    folder = data / "formats" / "segy"
    truth = segyio.tools.cube(folder / "f3.sgy").astype(np.float32)
    for code in (1, 2, 3, 5, 6, 7, 9):
        for order in ("lsb", "msb"):
            values = open_segy(
                SegyFile(folder / "multiformats" / f"Format{code}{order}.sgy")
            ).volume.array()
            np.testing.assert_array_equal(values, truth)
