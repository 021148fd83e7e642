"""Reading at the usual size and at ten times it."""

import numpy as np
from measuring import peak_bytes, seconds, show

from files import write_segy
from tiepoint.outputs.inspection import inspect
from tiepoint.survey.errors import InputError


def segy(path, scale):
    return write_segy(
        path.with_suffix(".sgy"),
        [(a, b) for a in range(50 * scale) for b in range(200)],
        samples=250,
    )


def las(path, scale):
    head = "~V\nVERS. 2.0 :\n~C\nDEPT.M :\nDT.US/F :\nRHOB.G/CC :\nGR.API :\n~A"
    depth = np.arange(25_000 * scale) / 10
    np.savetxt(
        path,
        np.column_stack([depth, *(np.full(len(depth), v) for v in (90, 2.3, 60))]),
        "%.4f",
        header=head,
        comments="",
    )
    return path


def horizon(path, scale):
    np.savetxt(path, np.random.default_rng(0).uniform(1000, 5e5, (100_000 * scale, 3)), "%.2f")
    return path


def table(path, scale):
    np.savetxt(
        path,
        np.arange(10_000 * scale)[:, None] * [0.15, 0.14],
        "%.3f",
        ";",
        header="md_m;twt_ms",
        comments="",
    )
    return path


def refuse(path):
    try:
        inspect(path)
    except InputError:
        return
    raise AssertionError("it was read")


def measure(folder):
    for make in (segy, las, horizon, table):
        paths = [make(folder / f"{make.__name__}-{scale}.txt", scale) for scale in (1, 10)]
        inspect(paths[0])
        times = [seconds(lambda path=path: inspect(path), 2) for path in paths]
        sizes = [peak_bytes(lambda path=path: inspect(path)) for path in paths]
        show(
            f"{make.__name__} ({times[0]:.2f} s): time at ten times the size",
            times[1] / times[0],
            "times",
            13,
        )
        show(
            f"{make.__name__} ({sizes[0] / 1e6:.0f} MB): memory at ten times the size",
            sizes[1] / sizes[0],
            "times",
            13,
        )
    cells = [(a, b) for a in range(30) for b in range(30)] + [(2_000_001, 3_000_000)]
    vast = write_segy(folder / "vast.sgy", cells, header=lambda *_: {181: ("i", 0)})
    show("refusing a vast empty grid", seconds(lambda: refuse(vast)), "s", 2)
    show("its memory", peak_bytes(lambda: refuse(vast)) / 1e6, "MB", 500)
