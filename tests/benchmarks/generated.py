"""A layered survey of any size, written without ever being held in memory."""

import numpy as np

from reference import ricker
from tiepoint.formats.curves import Curve
from tiepoint.formats.horizons import write_points
from tiepoint.formats.las import write_las
from tiepoint.formats.segy.writer import write_segy
from tiepoint.methods.resample import band_limited, sample_from
from tiepoint.survey.grid import Grid
from tiepoint.survey.volume import TimeAxis, Volume


def write_survey(folder, shape, wells):
    """Beds that follow one folded horizon, a rock velocity of 2000 m/s, and white noise."""
    folder.mkdir(exist_ok=True)
    rng, (i, j), axis = np.random.default_rng(0), np.indices(shape[:2]), TimeAxis(0, 4, shape[2])
    grid = Grid(100 + i, 300 + j, 6e5 + 25.0 * j, 6e6 + 25.0 * i, i >= 0)
    fold = 30 * np.sin(i / 60) * np.cos(j / 80)
    bases = np.cumsum(3 + rng.exponential(6, axis.count)) - 160
    density = rng.normal(2.3, 0.12, len(bases) + 1)
    spikes = band_limited(
        (bases[None] + 160) / 4,
        (np.diff(density) / (density[1:] + density[:-1]))[None],
        axis.count + 80,
    )
    trace = np.convolve(spikes[0], 1e4 * ricker(half=16), "same").astype(np.float32)

    def traces(a, b):
        signal = sample_from(np.tile(trace, (len(a), 1)), 40 - fold[a, b] / 4, axis.count)
        return signal + 0.4 * trace.std() * rng.standard_normal(signal.shape, np.float32)

    write_segy(folder / "seismic.sgy", Volume(grid, axis, traces), ["Generated."])
    write_points(folder / "fold.xyz", grid.inline, grid.crossline, 2 * axis.count + fold)
    text, md = (
        'format = 1\nseismic = "seismic.sgy"\nhorizons = ["fold.xyz"]\n',
        np.arange(10, axis.end_ms, 0.5),
    )
    for n in range(wells):
        a, b = (int(size * rng.uniform(0.1, 0.9)) for size in shape[:2])
        logs = {
            "DEPT": ("m", md),
            "DT": ("us/m", 500 + 0 * md),
            "RHOB": ("g/cc", density[np.searchsorted(bases + fold[a, b], md)]),
        }
        write_las(
            folder / f"W{n}.las", f"W{n}", [Curve(name, *rest) for name, rest in logs.items()], {}
        )
        (folder / f"W{n}.csv").write_text(f"md_m,twt_ms\n100,{100 + rng.uniform(-4, 4):.1f}\n")
        text += f'[[wells]]\nname = "W{n}"\nlogs = "W{n}.las"\ntime_depth = "W{n}.csv"\n'
        text += f"inline = {100 + a}\ncrossline = {300 + b}\n"
    (folder / "p.tiepoint").write_text(text)
    return folder / "p.tiepoint"
