"""The step that draws realisations of a class, for its net thickness and its pore volume."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from scipy.special import ndtr, ndtri

from tiepoint.engine.machine import Machine
from tiepoint.engine.step import Each, context, every, given, needs, on_request, step
from tiepoint.engine.tasks import shared_out
from tiepoint.formats import units
from tiepoint.methods import spectra
from tiepoint.methods.interpretation import intervals, rocks
from tiepoint.methods.structural.errors import RandomBeds
from tiepoint.project.interpretation import MapEntry
from tiepoint.steps.depth.volumes import Drawn, depth_realisations
from tiepoint.steps.inputs import setting
from tiepoint.steps.interpretation.classes import RockClass, classes_of, rock_class
from tiepoint.steps.interpretation.curves import LogSet, log_set, per_sample
from tiepoint.steps.interpretation.slabs import Interval, interval_of
from tiepoint.steps.inversion.results import Blind
from tiepoint.steps.inversion.solve import blind
from tiepoint.steps.inversion.structural.appraisal import ERROR_BINS
from tiepoint.steps.tie.tied_well import TiedWell
from tiepoint.steps.tie.ties import ties
from tiepoint.survey.arrays import Array
from tiepoint.survey.errors import InputError
from tiepoint.survey.volume import batches
from tiepoint.survey.well import LogCurve

PERCENTILES = (10, 50, 90)
SHARED = 0.9  # of the chance that decides a sample's class is common to all of that sample
LONG_WAVES = 0.7  # of that chance is the same down the whole interval: a body is missed whole


@dataclass(frozen=True, eq=False)
class Net:
    """`thickness_m` is P10, P50 and P90 on each trace. `rock_m3` and `pores_m3` have one volume for
    each realisation, and are empty on a line. `in_wells` is each well's own net thickness."""

    entry: MapEntry
    thickness_m: Array
    rock_m3: Array
    pores_m3: Array
    in_wells: dict[str, float]
    notes: tuple[str, ...]

    @property
    def volumes_m3(self) -> dict[str, dict[str, float]]:
        """P10 is the low case."""
        drawn = {"net_rock": self.rock_m3, "pore": self.pores_m3}
        return {
            kind: {f"p{p}": float(np.percentile(values, p)) for p in PERCENTILES}
            for kind, values in drawn.items()
            if len(values)
        }


def _in_class(found: RockClass, ties: dict[str, TiedWell], logs: LogSet) -> tuple[rocks.Fit, float]:
    """A curve within the class alone, as fitted to impedance; and the error of its mean, by wells."""
    axis, parts = found.impedance.axis, []
    for well in (well for well in found.logged.used if well in logs.wells):
        flags, tied = found.logged.flags[well], ties[well]
        own = LogCurve(
            flags.md_m, np.where(flags.values > 0, logs.wells[well].at(flags.md_m), np.nan)
        )
        values = per_sample(tied, own)[tied.axis.within(axis.start_ms, axis.end_ms)]
        rows = np.array([found.logged.m[well], values, found.logged.shares[well]])
        if (known := np.isfinite(rows).all(axis=0) & (rows[2] > 0)).any():
            parts.append(rows[:, known])
    if not parts:
        cause = f"no well in use has {logs.name} within it"
        raise InputError(f"The class {found.logged.entry.name}", cause, "Choose another curve")
    m, y, weights = np.hstack(parts)
    fit = rocks.fit(m, y, (float(y.min()), float(y.max())), weights)
    return fit, fit.scatter / np.sqrt(len(parts))


def _error_spectrum(found: RockClass, tested: Blind) -> Array:
    """That of ln Z at the blind wells; with none, one that falls as impedance's own does."""
    missed = [
        np.log(z) - found.logged.m[w] for w, z in tested.impedance.items() if w in found.logged.m
    ]
    missed = [values[np.isfinite(values)] for values in missed]
    missed = [values - values.mean() for values in missed if len(values) > 16]
    if not missed:
        return 1 / (np.linspace(0, np.pi, spectra.COUNT) ** 2 + 0.1)
    power = [
        np.abs(np.fft.rfft(v * np.hanning(len(v)), 2 * spectra.COUNT - 2)) ** 2 for v in missed
    ]
    return spectra.smoothed(np.sum(power, axis=0), 0.02) + 1e-30


def _contact_ms(drawn: Drawn, contact_m: float, x: Array, y: Array) -> Iterator[Array]:
    """The time of a depth on some traces, in each realisation of the depth conversion, over and over."""
    depths = drawn.source
    bases = 2000 * np.cumsum(depths.earth.sites(x, y).intervals, axis=1).T
    speed = np.maximum(depths.lattice.sample(depths.values["velocity"][-1], x, y), 1000)
    while True:
        for surfaces in drawn.depths:
            levels = np.maximum.accumulate([drawn.lattice.sample(one, x, y) for one in surfaces])
            out = 2000 * np.maximum(contact_m - levels[-1], 0) / speed
            tops = np.vstack([np.full(len(x), -depths.datum_m), levels[:-1]])
            share = np.clip((contact_m - tops) / np.maximum(levels - tops, 1e-6), 0, 1)
            yield out + np.sum(share * np.diff(bases, axis=0, prepend=0), axis=0)


def _inputs(study: Any, name: str) -> tuple[MapEntry, RockClass, Drawn | None]:
    entry = study.project.entry("maps", name)
    if entry.volume not in (known := classes_of(study.project)):
        remedy = f"Choose from: {', '.join(known)}" if known else "Add a class first"
        raise InputError(
            f"The map {name}", f"net thickness needs a class, and {entry.volume} is not one", remedy
        )
    drawn = None if entry.contact_m is None else study[depth_realisations]
    return entry, study.get(rock_class, entry.volume), drawn


def _interval(study: Any, name: str) -> Interval:
    return interval_of(study, study.project.entry("maps", name))


@on_request()
def net(
    inputs: tuple[MapEntry, RockClass, Drawn | None] = given(_inputs, per_item=True),
    interval: Interval = given(_interval, per_item=True),
    ties: Each[TiedWell] = needs(ties),
    tested: Blind = needs(blind),
    machine: Machine = context(lambda study: study.machine),
) -> Net:
    """Each realisation draws the class from its probability P, by a random field g (Srivastava, 1992).

        h = Σ f · v · Δt / 2,   f = Φ((Φ⁻¹(P) − ρ g) / √(1 − ρ²))

    The mean of f is P. The field runs along the interval, and down it has the spectrum of the blind
    wells' errors. The error of P's calibration moves a whole realisation, porosity takes the error
    of its fit, and the contact that of the depths.
    """
    entry, found, drawn = inputs
    grid, axis = found.impedance.grid, found.impedance.axis
    wells = [tied.well for tied in ties.results.values()]
    speed, _ = _in_class(found, ties.results, log_set(wells, "Velocity"))
    porosity, porosity_error = None, 0.0
    if entry.porosity:
        logs = _as_fraction(log_set(wells, entry.porosity))
        porosity, porosity_error = _in_class(found, ties.results, logs)
    count, range_m = entry.realisations, ERROR_BINS * max(grid.spacing_m)
    first, last = (axis.index(t) for t in interval.times_ms)
    depth = int(np.clip(np.nanmax(last - first, initial=0), 0, axis.count)) + 3
    power = _error_spectrum(found, tested)
    # Evenly spread errors of the whole map: of the calibration, and of the porosity.
    even = ndtri((np.arange(count) + 0.5) / count)
    shifts, offsets = found.calibration.error * even, np.random.default_rng(0).permutation(even)
    own = float(np.hypot(1, found.calibration.error))
    thickness, totals = np.full((3, *grid.shape), np.nan, np.float32), np.zeros((2, count))
    i, j = np.nonzero(grid.present & np.isfinite(first + last))
    parts = list(batches(i, j, max(depth, count // 4)))

    def draw(cells: tuple[Array, Array]) -> tuple[Array, Array]:
        (i, j), totals = cells, np.zeros((2, count))
        starts = np.clip(np.floor(first[i, j] + 0.5), 0, axis.count).astype(np.intp)
        m, probability = (
            intervals.cropped(values, starts, depth)
            for values in (np.log(found.impedance.traces(i, j)), found.volume.traces(i, j))
        )
        upper, lower = first[i, j] - starts, last[i, j] - starts
        known = np.isfinite(m + probability)
        inside = intervals.shares(upper, lower, depth)
        cover = (inside * known).sum(axis=1)
        is_mapped = cover >= intervals.LEAST_COVER * (lower - upper)
        odds, m = ndtri(np.nan_to_num(probability).clip(0, 1)), np.where(known, m, speed.centre)
        sample_m = speed(m) * (axis.interval_ms / 2000) * is_mapped[:, None]
        pores = porosity(m) if porosity else 0
        places = (
            np.column_stack([grid.x[i, j] - grid.x[0, 0], grid.y[i, j] - grid.y[0, 0]])
            * grid.unit_m
        )
        contacts = drawn and _contact_ms(drawn, entry.contact_m or 0, grid.x[i, j], grid.y[i, j])
        drawn_m = np.empty((count, len(i)), np.float32)
        for n in range(count):
            chance = RandomBeds(n, range_m, power, depth).level(places, LONG_WAVES)
            share = ndtr(
                (own * odds + float(shifts[n]) - SHARED**0.5 * chance) / (1 - SHARED) ** 0.5
            )
            if contacts:
                inside = intervals.shares(
                    upper, np.minimum(lower, axis.index(next(contacts)) - starts), depth
                )
            metres = share * inside * sample_m
            drawn_m[n] = metres.sum(axis=1)
            if porosity:
                totals[1, n] += np.sum(metres * np.clip(pores + offsets[n] * porosity_error, 0, 1))
        totals[0] += drawn_m.sum(axis=1, dtype=float)
        return np.where(
            is_mapped, np.percentile(drawn_m, PERCENTILES, axis=0).round(2), np.nan
        ), totals

    for (i, j), (cases, sums) in zip(
        parts, shared_out(machine, "Drawing realisations", draw, parts)
    ):
        thickness[:, i, j], totals = cases, totals + sums
    notes = found.notes[: found.is_doubtful] + interval.cover_notes(entry.name, axis, grid)
    totals = totals[:, :0] if grid.is_line else totals * grid.lattice.cell_m2
    logged = {
        well: _logged_m(ties.results[well], flags, interval, entry)
        for well, flags in found.logged.flags.items()
    }
    return Net(entry, thickness, totals[0], totals[1, : count * bool(porosity)], logged, notes)


def _as_fraction(logs: LogSet) -> LogSet:
    factor = units.fraction(logs.unit) or 1.0
    if factor * logs.limits(25)[1] > 1:
        cause = f"its values, in {logs.unit or 'no unit'}, are not those of a porosity"
        raise InputError(
            f"The curve {logs.name}", cause, "Choose another, or give its unit as % in its file"
        )
    return replace(
        logs, wells={w: replace(c, values=factor * c.values) for w, c in logs.wells.items()}
    )


def _logged_m(tied: TiedWell, flags: LogCurve, interval: Interval, entry: MapEntry) -> float:
    """The vertical thickness of the class in a well; NaN unless most of the interval is logged."""
    (top, base), twt_ms = interval.in_well(tied), tied.time_depth.twt(flags.md_m)
    tvd = tied.well.path.tvd(flags.md_m)
    inside = (twt_ms >= top) & (twt_ms <= base) & np.isfinite(flags.values)
    if not np.gradient(twt_ms)[inside].sum() >= intervals.LEAST_COVER * (base - top):
        return np.nan
    if entry.contact_m is not None:
        inside &= tvd - (tied.well.kb_m or 0) < entry.contact_m
    return float(np.sum(np.abs(np.gradient(tvd))[inside] * flags.values[inside]))


@step
def net_names(
    names: tuple[str, ...] = setting(lambda p: tuple(m.name for m in p.maps if m.takes == "net")),
) -> tuple[str, ...]:
    return names


@step
def net_maps(each: Each[Net] = every(net, net_names, "Drawing realisations")) -> Each[Net]:
    """Every map of net thickness."""
    return each
