"""Made-up surveys that do not follow the inversion's own model, and scores against their truth."""

from dataclasses import replace

import numpy as np
from scipy.ndimage import gaussian_filter1d

from files import r, read_csv, study_of
from reference import ricker
from tiepoint import steps
from tiepoint.demo.survey import Recipe, write_demo
from tiepoint.formats.segy.options import SegyFile
from tiepoint.formats.segy.reader import open_segy
from tiepoint.methods import wavelets
from tiepoint.survey.wavelet import Wavelet

ORMSBY = wavelets.from_amplitude(wavelets.ormsby_amplitude((5, 12, 40, 60), 4), 4, 200)
WAVELETS = [
    ORMSBY.scaled(9000),
    Wavelet(-300 * ricker(24, half=20), 4),
    wavelets.rotated(ORMSBY, 35),
    wavelets.from_amplitude(wavelets.ormsby_amplitude((8, 16, 50, 75), 4), 4, 160, 180),
]

# Maps, a property and a class for the demo and its like, as the end of a project file.
BETWEEN = 'top = "Top Reservoir"\nbase = "Base Reservoir"\n'
READING = f"""
[section]
proposed_well = [452300, 6210300]
[attributes]
write = ["envelope"]
[[properties]]
name = "porosity"
curve = "phit"
zones = ["Top Reservoir"]
[[classes]]
name = "soft"
curve = "PHIT"
above = 0.24
[[maps]]
name = "mean"
volume = "impedance"
statistic = "mean"
offsets_ms = [-8, 20]
{BETWEEN}
[[maps]]
name = "a/b <i>"
volume = "seismic"
statistic = "rms"
top = "Top Reservoir"
offsets_ms = [-20, 20]
[[maps]]
name = "on top"
volume = "porosity"
statistic = "value"
offsets_ms = [6, 50]
{BETWEEN}
[[maps]]
name = "time"
statistic = "isochron"
{BETWEEN}
[[maps]]
name = "net"
volume = "soft"
statistic = "net"
porosity = "PHIT"
realisations = 10
{BETWEEN}
"""


def layered(folder, n, shape=(48, 60)):
    """Blocky beds, noise at a quarter of the signal's power, checkshots off by up to 8 ms, six wells."""
    recipe = Recipe(
        seed=100 + n, shape=shape, wells=6, noise=0.25, error_ms=8, ragged=False, geology="layered"
    )
    return study_of(write_demo(folder, replace(recipe, wavelet=WAVELETS[n % len(WAVELETS)])))


def scores(study):
    """The correlation with the truth, and the share of it that lies between P10 and P90."""
    result, truth = (
        study[steps.solution].reflectivity.array(),
        study[steps.truth].on(study[steps.window].axis).array(),
    )
    inside = np.abs(result - truth) < 1.2816 * study[steps.uncertainty].deviation.array()
    return r(result, truth), inside[np.isfinite(result * truth)].mean()


def faulted(folder, n, shape=(40, 64)):
    """Like the demo: rock that changes between the wells, a fault, an unconformity and a channel."""
    recipe = Recipe(seed=200 + n, shape=shape, wells=5, ragged=False, wavelet=WAVELETS[n % 4])
    return study_of(write_demo(folder, recipe))


def on_window(study, path):
    return open_segy(SegyFile(path)).volume.on(study[steps.window].axis).array()


def detail(impedance):
    """ln Z less itself smoothed in time by a Gaussian of six samples."""
    return np.log(impedance) - gaussian_filter1d(np.log(impedance), 6)


def impedance_scores(found, truth):
    """r², the correlation of the detail, and the signal over the error in dB."""
    known = np.isfinite(found).all(axis=-1) & (truth > 0).all(axis=-1)
    found, truth = found[known].astype(float), truth[known].astype(float)
    error = np.mean((found - truth) ** 2)
    return (
        1 - error / truth.var(),
        r(detail(found), detail(truth)),
        10 * np.log10(np.mean(truth**2) / error),
    )


def blind_scores(wells):
    """From the CSV files of a run: the mean correlation of blind detail, and RMS error of ln Z."""
    scored = []
    for well in map(read_csv, wells.iterdir()):
        known = np.isfinite(well["impedance"] * well["blind_impedance"])
        log, blind = well["impedance"][known], well["blind_impedance"][known]
        scored.append((r(detail(log), detail(blind)), np.sqrt(np.mean(np.log(log / blind) ** 2))))
    return np.mean(scored, axis=0)
