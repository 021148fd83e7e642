"""A made-up land survey whose every time, depth and position is known without Tiepoint.

Nothing in it is zero, equal or square, so a wrong sign, unit or axis cannot hide: coordinates are
in feet, the datum is above sea level, the grid is rotated and its bins are oblong.

The beds are parallel in time to the horizon Top. "Bed time" is two-way time below that horizon.
"""

from dataclasses import dataclass

import numpy as np

FOOT_M = 0.3048
DATUM_M = 310.0
OVERBURDEN_M_S = 2400.0

SHAPE = (22, 38)  # inlines, crosslines
BIN_FT = (165.0, 82.5)  # between inlines, between crosslines
ORIGIN_FT = (2_140_000.0, 730_000.0)
ROTATION = np.radians(28)

INTERVAL_MS = 4.0
TIMES_MS = 600 + INTERVAL_MS * np.arange(150)
WINDOW_MS = (700, 1100)
PEAK_HZ = 30.0
GAIN = 5000.0  # seismic units for unit reflectivity
HORIZONS_MS = {"Top": 0.0, "Base": 160.0}  # in bed time

# A lens of light rock that no well meets. It changes density alone, and so moves no time.
LENS_CELL = (11, 19)
LENS_RADIUS_FT = 520.0
LENS_MS = (60.0, 76.0)
LENS_REFLECTIVITY = 0.15

_rng = np.random.default_rng(7)
EDGES_MS = -160 + np.r_[0, np.cumsum(_rng.uniform(3, 13, 65))]
VELOCITY_M_S = 2900 + 1.2 * EDGES_MS[:-1] + _rng.normal(0, 170, 65)
DENSITY_G_CC = 2.3 + _rng.normal(0, 0.05, 65)
IMPEDANCE = VELOCITY_M_S * DENSITY_G_CC
REFLECTIVITY = np.diff(IMPEDANCE) / (IMPEDANCE[1:] + IMPEDANCE[:-1])
EDGES_M = np.r_[0, np.cumsum(VELOCITY_M_S * np.diff(EDGES_MS) / 2000)]


def position_ft(i, j):
    along, across = np.multiply(j, BIN_FT[1]), np.multiply(i, BIN_FT[0])
    return (
        ORIGIN_FT[0] + along * np.cos(ROTATION) - across * np.sin(ROTATION),
        ORIGIN_FT[1] + along * np.sin(ROTATION) + across * np.cos(ROTATION),
    )


def top_ms(x, y):
    """A dome on a slope."""
    east, north = x - position_ft(10, 17)[0], y - position_ft(10, 17)[1]
    dome = np.exp(-((east / 1500) ** 2) - (north / 1200) ** 2)
    return 850 + 0.006 * east - 0.003 * north - 36 * dome


def _overburden_m(x, y):
    return OVERBURDEN_M_S * (top_ms(x, y) + EDGES_MS[0]) / 2000


def depth_m(x, y, bed_ms):
    """Below sea level."""
    return _overburden_m(x, y) + np.interp(bed_ms, EDGES_MS, EDGES_M) - DATUM_M


def twt_ms(x, y, tvdss_m):
    below_m = tvdss_m + DATUM_M - _overburden_m(x, y)
    in_beds = top_ms(x, y) + np.interp(below_m, EDGES_M, EDGES_MS)
    return np.where(below_m < 0, 2000 * (tvdss_m + DATUM_M) / OVERBURDEN_M_S, in_beds)


def bed_at(bed_ms):
    return np.clip(np.searchsorted(EDGES_MS, bed_ms) - 1, 0, len(IMPEDANCE) - 1)


def ricker(lag_ms):
    squared = (np.pi * PEAK_HZ * lag_ms / 1000) ** 2
    return (1 - 2 * squared) * np.exp(-squared)


def _bed_times(x, y, times_ms):
    return times_ms - np.asarray(top_ms(x, y))[..., None]


def beds_response(x, y, times_ms, pulse=ricker):
    """(position, time): each interface's reflectivity times the pulse, at its exact time."""
    table_ms = np.arange(-400, 500, 0.1)
    response = pulse(table_ms[:, None] - EDGES_MS[1:-1]) @ REFLECTIVITY
    return np.interp(_bed_times(x, y, times_ms), table_ms, response)


def lens_response(x, y, times_ms, pulse=ricker):
    centre = position_ft(*LENS_CELL)
    radius = np.hypot(x - centre[0], y - centre[1]) / LENS_RADIUS_FT
    strength = LENS_REFLECTIVITY * np.clip(1 - radius**4, 0, None)[..., None]
    bed_ms = _bed_times(x, y, times_ms)
    return strength * (pulse(bed_ms - LENS_MS[1]) - pulse(bed_ms - LENS_MS[0]))


def seismic(x, y):
    clean = beds_response(x, y, TIMES_MS) + lens_response(x, y, TIMES_MS)
    return GAIN * (clean + np.random.default_rng(1).normal(0, 0.004, clean.shape))


@dataclass(frozen=True)
class Well:
    """A circular arc from KB, of radius `radius_m`; the default is as good as vertical."""

    name: str
    cell: tuple[int, int]
    kb_m: float
    radius_m: float = 1e12
    azimuth_deg: float = 0.0
    has_checkshots: bool = True
    checkshots_late_ms: float = 0.0

    def xy(self, md_m):
        reach_ft = self.radius_m * (1 - np.cos(md_m / self.radius_m)) / FOOT_M
        x, y = position_ft(*self.cell)
        azimuth = np.radians(self.azimuth_deg)
        return x + reach_ft * np.sin(azimuth), y + reach_ft * np.cos(azimuth)

    def tvdss_m(self, md_m):
        return self.radius_m * np.sin(md_m / self.radius_m) - self.kb_m

    def twt_ms(self, md_m):
        return twt_ms(*self.xy(md_m), self.tvdss_m(md_m))

    def bed_ms(self, md_m):
        return self.twt_ms(md_m) - top_ms(*self.xy(md_m))

    def md_m(self, bed_ms):
        every = np.arange(0, 1700, 0.25)
        return np.interp(bed_ms, self.bed_ms(every), every)


PLAIN = Well("Plain", (4, 31), kb_m=262.0)
DEVIATED = Well("Deviated", (2, 3), kb_m=285.0, radius_m=2300.0, azimuth_deg=25.0)
NO_SHOTS = Well("Unshot", (18, 7), kb_m=240.0, has_checkshots=False)
LATE = Well("Late", (17, 30), kb_m=331.0, checkshots_late_ms=9.0)
WELLS = (PLAIN, DEVIATED, NO_SHOTS, LATE)
