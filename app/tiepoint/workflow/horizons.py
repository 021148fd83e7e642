"""The steps that place horizons on the survey, and flatten on them."""

from dataclasses import dataclass

import numpy as np
from scipy.ndimage import median_filter

from tiepoint.formats.horizons import HorizonFile
from tiepoint.methods.horizons.dip import follow_dip
from tiepoint.methods.horizons.filling import fill
from tiepoint.methods.horizons.flattening import Flattening
from tiepoint.methods.horizons.placing import on_grid
from tiepoint.methods.inversion.estimation import FEWEST_TRACES
from tiepoint.survey.arrays import Array
from tiepoint.survey.errors import InputError
from tiepoint.survey.horizon import Horizon, Picks, Points
from tiepoint.workflow.project import HorizonEntry
from tiepoint.workflow.seismic import Seismic, Window

MOST_DIP_TRACES = 100_000  # beyond this, following the dip takes longer than tracking a horizon
LEAST_COVER = 0.5  # of the traces, for a horizon to be flattened on without being asked


def file_of(entry: HorizonEntry) -> HorizonFile | None:
    """The entry's file alone, so that picking does not read it again."""
    keys = HorizonFile.__dataclass_fields__
    return HorizonFile(**{key: getattr(entry, key) for key in keys}) if entry.path else None


def place_file(file: HorizonFile, points: Points, seismic: Seismic) -> Horizon:
    twt_ms, matched = on_grid(points, seismic.grid)
    if not np.isfinite(twt_ms).any():
        remedy = "Check its coordinate system, or name its columns with columns = […]"
        if points.lines and seismic.grid.numbered(*points.lines[::-1])[2].any():
            remedy = 'Its lines seem swapped: set columns = ["crossline", "inline", "z"]'
        raise InputError(file.path, "none of its points lies on the seismic", remedy)
    notes = list(points.notes)
    if matched < 0.9 and not seismic.grid.is_line:
        notes.append(
            f"{file.path.name}: {matched:.0%} of its points lie on the survey. If more should, check its coordinates."
        )
    if not seismic.axis.start_ms <= np.nanmedian(twt_ms) <= seismic.axis.end_ms:
        notes.append(f"{file.path.name} lies outside the seismic's times. Is it in two-way time?")
    return Horizon("", twt_ms, np.zeros(twt_ms.shape, bool), matched, tuple(notes))


def with_picks(name: str, placed: Horizon | None, picks: Picks | None, seismic: Seismic) -> Horizon:
    twt_ms = placed.twt_ms.copy() if placed else np.full(seismic.grid.shape, np.nan)
    seeds = np.zeros(twt_ms.shape, bool)
    if picks:
        i, j, found = seismic.grid.labelled(picks.first, picks.second)
        twt_ms[i[found], j[found]], seeds[i[found], j[found]] = (
            picks.twt_ms[found],
            picks.seed[found],
        )
    return Horizon(name, twt_ms, seeds, *((placed.matched, placed.notes) if placed else ()))


def filled(horizon: Horizon) -> Array:
    """With its gaps filled. Tracked picks jitter with the noise, so they get a median filter."""
    twt_ms = fill(horizon.twt_ms)
    low, high = np.nanmin(horizon.twt_ms), np.nanmax(horizon.twt_ms)
    twt_ms = np.clip(twt_ms, low - 0.25 * (high - low), high + 0.25 * (high - low))
    return median_filter(twt_ms, 3, mode="nearest") if horizon.seeds.any() else twt_ms


def chosen_horizons(
    horizons: tuple[Horizon, ...], names: tuple[str, ...] | None, seismic: Seismic, window: Window
) -> list[Horizon]:
    """Those named, or else those near the window that cover most of the survey; top first."""
    picked = [horizon for horizon in horizons if np.isfinite(horizon.twt_ms).any()]
    top, base = window.span_ms

    def suits(horizon: Horizon) -> bool:
        near = abs(np.nanmedian(horizon.twt_ms) - (top + base) / 2) < base - top
        return bool(
            near and np.isfinite(horizon.twt_ms)[seismic.grid.present].mean() >= LEAST_COVER
        )

    chosen = [h for h in picked if (suits(h) if names is None else h.name in names)]
    return sorted(chosen, key=lambda horizon: float(np.nanmedian(horizon.twt_ms)))


@dataclass(frozen=True, eq=False)
class Structure:
    """The flattening, the horizons it is on, and that said in words."""

    flattening: Flattening
    names: tuple[str, ...]
    summary: str
    notes: tuple[str, ...] = ()


def along_dip(seismic: Seismic, window: Window) -> Structure:
    traces = seismic.grid.present.size
    if traces < FEWEST_TRACES or traces > MOST_DIP_TRACES:
        return flatten_on(seismic, ())
    flattening = Flattening.on(follow_dip(seismic.volume, window.axis), seismic.axis.interval_ms)
    return Structure(
        flattening, (), "No horizon is flattened on, so the beds follow the seismic's own dip."
    )


def flatten_on(seismic: Seismic, horizons: tuple[Horizon, ...]) -> Structure:
    if not horizons:
        summary = "No horizon is flattened on, so the beds are assumed flat."
        return Structure(
            Flattening.none(seismic.grid.shape),
            (),
            summary,
            (f"{summary} Pick one in step 2.",) * (seismic.grid.present.size > 1),
        )
    names, surfaces = tuple(h.name for h in horizons), [filled(h) for h in horizons]
    notes = [
        f"{lower} crosses or meets {upper} on {share:.1%} of the traces; {upper} holds there. Mend the picks, "
        "or flatten on one."
        for upper, lower, a, b in zip(names, names[1:], surfaces, surfaces[1:])
        if (share := np.mean((b <= a)[seismic.grid.present]))
    ]
    flattening = Flattening.on(surfaces, seismic.axis.interval_ms)
    return Structure(flattening, names, f"Flattened on {' and '.join(names)}.", tuple(notes))
