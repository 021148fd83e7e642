"""A grid of 2-D lines over one dipping earth, each with its own delay, phase and gain."""

import numpy as np
import segyio
from scipy.signal import hilbert

TIMES_MS = 1000 + 4.0 * np.arange(300)
MARKER_MS = 1400.0


def structure_ms(x, y):
    """How much later every bed lies, at metres from the grid's corner."""
    return 0.012 * x - 0.008 * y + 14 * np.sin(x / 600) * np.cos(y / 750)


def _traces(rng, x, y, beds, error, noise):
    delay_ms, phase_deg, gain = error
    out = np.zeros((len(x), len(TIMES_MS)))
    for twt_ms, strength in beds:
        u = np.pi * 0.028 * (TIMES_MS - (twt_ms + delay_ms + structure_ms(x, y))[:, None])
        out += strength * (1 - 2 * u**2) * np.exp(-(u**2))
    out = (hilbert(out) * np.exp(1j * np.radians(phase_deg))).real
    return gain * (out + noise * out.std() * rng.standard_normal(out.shape))


def write_grid(folder, seed=1, each_way=5, noise=0.25):
    """Returns each line's delay in ms, phase in degrees and gain, by name. The first has none."""
    rng, errors = np.random.default_rng(seed), {}
    times = rng.uniform(1080, 2120, 70)
    beds = [(t, rng.normal()) for t in times if abs(t - MARKER_MS) > 40] + [(MARKER_MS, 4.0)]
    folder.mkdir(exist_ok=True)
    for n in range(2 * each_way):
        along = 25.0 * np.arange(120 - n) + rng.uniform(0, 25)
        across = 2500 * (n % each_way + 0.5) / each_way + 0.03 * along + 30 * np.sin(along / 500)
        x, y = (along, across) if n < each_way else (across, along)
        error = (rng.uniform(-14, 14), rng.uniform(-180, 180), np.exp(rng.uniform(-1, 1)))
        errors[f"line-{n}"] = error = error if n else (0.0, 0.0, 1.0)
        spec = segyio.spec()
        spec.format, spec.samples, spec.tracecount = 5, TIMES_MS, len(x)
        with segyio.create(folder / f"line-{n}.sgy", spec) as file:
            file.trace = _traces(rng, x, y, beds, error, noise).astype(np.float32)
            for k, (east, north) in enumerate(zip(x, y)):
                place = {181: round(100 * (east + 500_000)), 185: round(100 * (north + 6_000_000))}
                file.header[k] = {21: k + 1, 71: -100, 109: 1000, 115: 300, 117: 4000} | place
    return errors
