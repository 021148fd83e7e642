"""The step that makes the low-frequency model: a base, and the wells carried along the beds."""

from dataclasses import dataclass, replace

import numpy as np

from tiepoint.engine.step import needs, step
from tiepoint.methods.structural import carrying, weights
from tiepoint.methods.structural.carrying import Band, Continuity, Kriged, Log
from tiepoint.methods.structural.strata import SPACING, Strata
from tiepoint.steps.inputs import setting
from tiepoint.steps.inversion.base_model import BaseModel, BaseRecipe, base_model
from tiepoint.steps.inversion.structural.survey import Survey, strata, survey
from tiepoint.steps.tie.tied_well import TiedWell
from tiepoint.steps.tie.ties import used_ties
from tiepoint.steps.tie.wavelet import FittedWavelet, wavelet
from tiepoint.survey.arrays import Array
from tiepoint.survey.progress import report

DETAIL_BINS = 12.0  # how far a well's detail is expected to hold, until other wells say more
LEAST_GAIN = 0.9  # of the typical step, that carried detail must bring it below
LEAST_RANGE = 0.4  # of the survey's length, for the low frequencies
SUSPECT_NOISE = 0.4  # of a well's detail: its tie is then too poor to vouch for its log
MOST_DOUBT = 1000.0
MOST_NEIGHBOURS = 12  # wells that a left-out one is predicted from
MOST_LEFT_OUT = 8  # wells, to measure the background's error


@dataclass(frozen=True, eq=False)
class Background:
    """m₀ on the survey's axis. `low` and `detail` are the wells' departures from the `base`, if any.

    `noise` is each well's, as a share of its detail. Only `detail_share` of that detail is kept.
    """

    survey: Survey
    strata: Strata
    base: BaseModel
    ties: tuple[TiedWell, ...]
    noise: dict[str, float]
    low: Kriged | None = None
    detail: Kriged | None = None
    detail_share: float = 1.0

    def places_m(self, i: Array, j: Array) -> Array:
        """Cells as distances along the two axes. On a crooked line that is the distance along it."""
        return np.column_stack([i, j]) * self.survey.seismic.grid.spacing_m

    def parts(self, i: Array, j: Array) -> tuple[Array, Array]:
        """m₀ at some cells, and the wells' detail within it."""
        survey = self.survey
        base = self.base.volume.traces(i, j)[:, survey.rows]
        if not (self.low and self.detail):
            return base, np.zeros_like(base)
        units = survey.guides.units(i[:, None], j[:, None], survey.axis.times_ms)
        where = self.places_m(i, j), self.strata.position(i, j, survey.axis), units
        detail = (
            np.float32(self.detail_share) * self.detail.at(*where)
            if self.detail_share
            else np.zeros_like(base)
        )
        return base + self.low.at(*where) + detail, detail

    def along(self, tied: TiedWell) -> tuple[Array, Array]:
        """The same two along a well."""
        cells, which = _path(tied, self.survey)
        whole, detail = (part[which, np.arange(len(which))] for part in self.parts(*cells))
        return whole, detail

    def doubt(self, well: int) -> Array:
        """The factor on a well's noise at each sample, which is large in an interval that looks bad."""
        tied, survey = self.ties[well], self.survey
        if not self.detail:
            return np.ones(survey.axis.count)
        cells, which = _path(tied, survey)
        levels = self.strata.position(*cells, survey.axis)[which, np.arange(len(which))]
        band = self.detail.band
        noise = band.noise[band.well_of == well].min(axis=0)[
            np.rint(levels * carrying.FINE).astype(int)
        ]
        return np.clip(noise / self.noise[tied.well.name], 1, MOST_DOUBT)

    def bands(self) -> tuple[Band, Band]:
        """Its wells' departures from its base."""
        survey, logs = self.survey, []
        for tied in self.ties:
            cells, which = _path(tied, survey)
            i, j, rows = tied.i[survey.rows], tied.j[survey.rows], survey.rows
            logs.append(
                Log(
                    tied.log_impedance[rows] - self.base.volume.along(tied.i, tied.j)[rows],
                    self.strata.position(*cells, survey.axis)[which, np.arange(len(which))],
                    self.places_m(i, j),
                    survey.guides.units(i, j, survey.axis.times_ms),
                    self.noise[tied.well.name],
                )
            )
        bin_m = max(survey.seismic.grid.spacing_m)
        return carrying.bands_of(logs, self.strata.levels.count, survey.axis.interval_ms, bin_m)

    def carried(
        self, bands: tuple[Band, Band], low: Continuity, detail: Continuity
    ) -> "Background":
        noise = np.array([self.noise[self.ties[n].well.name] for n in bands[0].well_of])
        suspicion = np.minimum(noise / SUSPECT_NOISE, 1)
        doubted = carrying.with_outliers_doubted(bands[0], low, suspicion)
        # Where a log's level is wrong, so is the step that leads to it.
        sharp = replace(bands[1], noise=bands[1].noise + doubted.noise - bands[0].noise)
        return replace(self, low=Kriged(doubted, low), detail=Kriged(sharp, detail))

    def without(self, tied: TiedWell, recipe: BaseRecipe) -> "Background":
        """Made afresh from the nearest of the other wells. A lone well leaves its straight trend."""
        if tied not in self.ties:
            return self
        others = sorted((t for t in self.ties if t is not tied), key=lambda t: _apart(t, tied))
        has_base = others or recipe.given or recipe.trend
        base = recipe.from_wells(tuple(others)) if has_base else self.base
        bare = replace(self, base=base, ties=tuple(others[:MOST_NEIGHBOURS]), low=None, detail=None)
        if not (others and self.low and self.detail):
            return bare
        return bare.carried(bare.bands(), self.low.continuity, self.detail.continuity)

    def left_out(self) -> list[tuple[Array, Array, Array]]:
        """For a few wells: the log, and the others' background and detail along it."""
        out = []
        for n in np.unique(
            np.linspace(0, len(self.ties) - 1, MOST_LEFT_OUT if self.ties else 0).astype(int)
        ):
            others = self
            if self.low and self.detail:
                others = replace(self, low=self.low.without(n), detail=self.detail.without(n))
            log = self.ties[n].log_impedance[self.survey.rows]
            whole, detail = others.along(self.ties[n])
            out.append((log, whole, detail))
        return out


def _path(tied: TiedWell, survey: Survey) -> tuple[tuple[Array, Array], Array]:
    """The cells that a well crosses, and which of them holds each sample."""
    columns = survey.seismic.grid.shape[1]
    cells, which = np.unique((tied.i * columns + tied.j)[survey.rows], return_inverse=True)
    return np.divmod(cells, columns), which


def _apart(a: TiedWell, b: TiedWell) -> float:
    return float(np.hypot(a.i - b.i, a.j - b.j)[a.in_window].mean())


@step
def estimated_background(
    survey: Survey = needs(survey),
    strata: Strata = needs(strata),
    base: BaseModel = needs(base_model),
    used: tuple[TiedWell, ...] = needs(used_ties),
    fitted: FittedWavelet = needs(wavelet),
) -> Background:
    """With the continuity that the wells show between themselves."""
    report("Carrying the wells along the beds")
    ties = tuple(t for t in used if np.isfinite(t.log_impedance[survey.rows]).sum() > 8)
    noise = {t.well.name: weights.well_noise_share(fitted.misfits[t.well.name]) for t in ties}
    bare = Background(survey, strata, base, ties, noise)
    if not ties or base.source in ("file", "trend"):
        return bare
    options = [bare]
    if survey.guides.names and len(ties) > 1:  # where horizons say it all, the dip only adds drift
        options.append(
            replace(bare, strata=replace(strata, shifts_ms=np.zeros_like(strata.shifts_ms)))
        )
    tested = (_with_tested_detail(_with_fitted_continuity(option)) for option in options)
    return min(tested, key=lambda found: found[1])[0]


def _with_fitted_continuity(bare: Background) -> Background:
    grid, bands = bare.survey.seismic.grid, bare.bands()
    extent_m, bin_m = max(np.multiply(grid.shape, grid.spacing_m)), max(grid.spacing_m)
    per_sample = carrying.FINE / SPACING
    per_cycle = 3.5 * carrying.SPLIT_MS / bare.survey.axis.interval_ms * per_sample
    # Any shorter, and each well would stand in a bullseye of its own low frequencies.
    broad = Continuity(0.3, LEAST_RANGE * extent_m)
    low = carrying.fit_continuity(bands[0], per_cycle, broad, broad.range_m)
    detail = carrying.fit_continuity(
        bands[1], 3 * per_sample, Continuity(0, DETAIL_BINS * bin_m), 3 * bin_m
    )
    return bare.carried(bands, low, detail)


def _with_tested_detail(found: Background) -> tuple[Background, float]:
    """With as much of the detail as helps to predict left-out logs; and the typical step that it leaves.

    A bed that is carried to the wrong level is worse than none, since the seismic cannot remove it.
    """
    logs, details = zip(*((log, detail) for log, _, detail in found.left_out()))
    left = {
        share: weights.typical_step([log - share * detail for log, detail in zip(logs, details)])
        for share in (0.0, 0.25, 0.5, 0.75, 1.0)
    }
    best = min(left, key=left.__getitem__)
    best = best if left[best] < LEAST_GAIN * left[0.0] else 0.0
    return replace(found, detail_share=best), left[best]


@step
def background(
    found: Background = needs(estimated_background),
    range_m: float | None = setting(lambda p: p.inversion.range_m),
    across_m: float | None = setting(lambda p: p.inversion.range_across_m),
) -> Background:
    """With the wells' detail carried as far as the user says, if they do."""
    if not (found.detail and (range_m or across_m)):
        return found
    range_m = range_m or found.detail.continuity.range_m
    stated = replace(
        found.detail.continuity, range_m=range_m, across=(across_m or range_m) / range_m
    )
    if stated == found.detail.continuity:
        return found
    return replace(
        found, detail=Kriged(found.detail.band, stated), detail_share=found.detail_share or 1.0
    )
