"""Layered surveys that do not follow the inversion's own model, and scores against their truth."""

from dataclasses import replace

import numpy as np

from files import r, study_of
from reference import ricker
from tiepoint import steps
from tiepoint.demo.survey import Recipe, write_demo
from tiepoint.methods import wavelets
from tiepoint.survey.wavelet import Wavelet

ORMSBY = wavelets.from_amplitude(wavelets.ormsby_amplitude((5, 12, 40, 60), 4), 4, 200)
WAVELETS = [
    ORMSBY.scaled(9000),
    Wavelet(-300 * ricker(24, half=20), 4),
    wavelets.rotated(ORMSBY, 35),
    wavelets.from_amplitude(wavelets.ormsby_amplitude((8, 16, 50, 75), 4), 4, 160, 180),
]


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
