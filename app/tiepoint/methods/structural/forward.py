"""From m = ln(impedance) to reflectivity and to seismic: r = ½ ∂m/∂t and s = W r."""

import numpy as np
import scipy.fft

from tiepoint.methods import wavelets
from tiepoint.methods.attenuation import attenuated
from tiepoint.survey.arrays import Array, fft_workers
from tiepoint.survey.volume import TimeAxis
from tiepoint.survey.wavelet import Attenuation, Wavelet

FADE = 0.88, 1.04  # of Nyquist: the derivative fades out as the logs' anti-alias filter does


def reflectivity_of(log_impedance: Array) -> Array:
    """½ ∂m/∂t per sample, by a spectral derivative, which adds no half-sample shift. The ends are mirrored."""
    count, workers = log_impedance.shape[-1], fft_workers(log_impedance)
    share = np.arange(count) / count
    gain = -np.pi / 2 * share * np.interp(share, FADE, [1, 0])
    spectrum = scipy.fft.dct(log_impedance, workers=workers)
    spectrum *= gain.astype(spectrum.dtype)
    return np.asarray(scipy.fft.idst(np.roll(spectrum, -1, axis=-1), workers=workers))


def forward_matrix(wavelet: Wavelet, change: Attenuation | None, axis: TimeAxis) -> Array:
    """F, for which one trace of seismic is F m. A constant m gives no seismic."""
    reflections = attenuated(reflectivity_of(np.eye(axis.count)), axis, change)
    return wavelets.synthetic(reflections, wavelet).T
