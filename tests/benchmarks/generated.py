"""A survey of any size, written without ever being held in memory."""

import numpy as np

from reference import ricker
from tiepoint.formats.curves import Curve
from tiepoint.formats.horizons import write_points
from tiepoint.formats.las import write_las
from tiepoint.formats.segy.writer import write_segy
from tiepoint.methods.resample import band_limited
from tiepoint.survey.grid import Grid
from tiepoint.survey.volume import TimeAxis, Volume

FINE = 16  # sub-samples of the one trace that every other is a stretched copy of


def write_survey(folder, shape, wells):
    """Folded beds that thicken between two horizons, at 2000 m/s, with white noise.

    A cube has a ragged outline. One trace in 300 is dead, and every fifth well is deviated.
    """
    folder.mkdir(exist_ok=True)
    rng, (i, j), axis = np.random.default_rng(0), np.indices(shape[:2]), TimeAxis(0, 4, shape[2])
    present = (i / shape[0] + j / shape[1] + 0.02 * np.sin(i / 7) > 0.2) | (shape[0] == 1)
    grid = Grid(100 + i, 300 + j, 6e5 + 25.0 * j, 6e6 + 25.0 * i, present)
    levels, fold = np.array([0.35, 0.65]) * axis.end_ms, 30 * np.sin(i / 60 + 1) * np.cos(j / 80)
    top, base = levels[0] + fold, levels[1] + fold + 20 * np.sin(j / 90 + i / 150)
    is_dead = rng.random(shape[:2]) < 1 / 300
    bases = np.cumsum(3 + rng.exponential(6, axis.count)) - 160
    density = rng.normal(2.3, 0.12, len(bases) + 1)
    contrasts = np.diff(density) / (density[1:] + density[:-1])
    spikes = band_limited((bases[None] + 160) / 4, contrasts[None], axis.count + 80)[0]
    trace = np.convolve(spikes, 1e4 * ricker(half=16), "same")
    fine = (FINE * np.fft.irfft(np.fft.rfft(trace), FINE * len(trace))).astype(np.float32)

    def level_of(a, b, twt_ms):
        share = np.clip((twt_ms - top[a, b]) / (base[a, b] - top[a, b]), 0, 1)
        return twt_ms - fold[a, b] - share * (base[a, b] - levels[1] - fold[a, b])

    def traces(a, b):
        at = (level_of(a[:, None], b[:, None], axis.times_ms) + 160) * (FINE / 4)
        noise = np.random.default_rng([a[0], b[0]]).standard_normal(at.shape, np.float32)
        return (fine[np.rint(at).astype(int)] + np.float32(0.4 * trace.std()) * noise) * ~is_dead[
            a, b, None
        ]

    write_segy(folder / "seismic.sgy", Volume(grid, axis, traces), ["Generated."])
    for name, times in (("top", top), ("base", base)):
        write_points(
            folder / f"{name}.xyz", grid.inline, grid.crossline, np.where(present, times, np.nan)
        )
    text = 'format = 1\nseismic = "seismic.sgy"\nhorizons = ["top.xyz", "base.xyz"]\n'
    md = np.arange(10, axis.end_ms, 0.5)
    for n in range(wells):
        a, b = (int(size * rng.uniform(0.2, 0.8)) for size in shape[:2])
        lean = np.radians(10.0 * (n % 5 == 4))
        along = np.minimum(b + np.rint(md * np.sin(lean) / 25).astype(int), shape[1] - 1)
        rock = density[np.searchsorted(bases, level_of(a, along, md * np.cos(lean)))]
        logs = {"DEPT": ("m", md), "DT": ("us/m", 500 + 0 * md), "RHOB": ("g/cc", rock)}
        write_las(
            folder / f"W{n}.las", f"W{n}", [Curve(name, *rest) for name, rest in logs.items()], {}
        )
        (folder / f"W{n}.csv").write_text(
            f"md_m,twt_ms\n100,{100 * np.cos(lean) + rng.uniform(-4, 4):.1f}\n"
        )
        text += f'[[wells]]\nname = "W{n}"\nlogs = "W{n}.las"\ntime_depth = "W{n}.csv"\n'
        text += f"inline = {100 + a}\ncrossline = {300 + b}\n"
        if lean:
            (folder / f"W{n}-path.csv").write_text(
                "md_m,inclination,azimuth\n0,10,90\n9000,10,90\n"
            )
            text += f'deviation = "W{n}-path.csv"\n'
    (folder / "p.tiepoint").write_text(text)
    return folder / "p.tiepoint"
