"""The step that converts the horizons to depth, and what can be asked of its result."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from tiepoint.engine.step import Each, needs, step
from tiepoint.formats.horizons import HorizonFile, read_horizon
from tiepoint.methods.depth.fitting import fit_residuals
from tiepoint.methods.depth.kriging import Kriging, Undetermined
from tiepoint.methods.depth.model import Residual
from tiepoint.methods.horizons.filling import fill
from tiepoint.project.depth import DepthSettings, Layer, ResidualSettings
from tiepoint.project.model import Project
from tiepoint.steps.data.wells import Well, wells
from tiepoint.steps.depth import setup
from tiepoint.steps.depth.maps import Maps, layer_maps, placed, stacked_layers, timed_names
from tiepoint.steps.depth.picks import (
    Pick,
    WellPicks,
    interval_velocity,
    picks_from_tops,
    usable,
    well_picks,
)
from tiepoint.steps.inputs import setting
from tiepoint.survey.arrays import Array
from tiepoint.survey.errors import InputError
from tiepoint.survey.horizon import Points
from tiepoint.survey.progress import counted
from tiepoint.survey.surface import Lattice

OUTLIER = 2.5  # standard deviations
P90 = 1.2815516


@dataclass(frozen=True)
class LeftOut:
    """A pick less its prediction from the other wells."""

    pick: Pick
    error_m: float
    std_m: float

    @property
    def is_outlier(self) -> bool:
        """Whether the error exceeds `OUTLIER` standard deviations of the prediction."""
        return bool(abs(self.error_m) > OUTLIER * self.std_m)


@dataclass(frozen=True, eq=False)
class Depths:
    """`values[kind]` is (layer, i, j) over the whole lattice. `used` has every estimate filled in."""

    used: DepthSettings
    earth: setup.Earth
    kriging: Kriging
    datum_m: float
    values: dict[str, Array]
    picks: list[Pick]
    left_out: list[LeftOut]
    notes: tuple[str, ...]

    @property
    def names(self) -> list[str]:
        """The horizon at the base of each layer, top first."""
        return [layer.base for layer in self.used.layers]

    @property
    def lattice(self) -> Lattice:
        return self.earth.maps.lattice

    def map(self, name: str, kind: str) -> Array:
        """A kind of `products.DEPTH_MAPS`, NaN beyond the horizon's outline."""
        n = self.names.index(name)
        depth = self.values["depth"]
        if kind == "residual":
            values = depth[n] - self.values["trend"][n]
        elif kind == "thickness":
            values = depth[n] - (depth[n - 1] if n else -self.datum_m)
        else:
            values = self.values[kind][n]
        return np.where(self.earth.maps.outlines[name], values, np.nan)

    def prognosis(self, x: float, y: float) -> dict[str, tuple[float, float, float]]:
        """P10 (shallow), P50 and P90 (deep) of every surface at one position."""
        found = self.kriging.predict(self.earth.sites(np.array([x]), np.array([y])))
        both = zip(self.names, found.depth[0] - self.datum_m, P90 * found.std[0])
        return {name: (depth - reach, depth, depth + reach) for name, depth, reach in both}

    @cached_property
    def coefficients(self) -> list[dict[str, Any]]:
        """Each velocity trend term's posterior and prior mean and standard deviation."""
        terms = [(layer.base, term) for layer in self.used.layers for term in layer.trend or ()]
        return [
            {
                "layer": base,
                "term": term.term,
                "mean": mean,
                "std": std,
                "prior_mean": term.mean,
                "prior_std": term.std,
            }
            for (base, term), mean, std in zip(
                terms, self.kriging.mean, np.sqrt(np.diag(self.kriging.covariance))
            )
        ]

    @property
    def correlations(self) -> Array:
        """The posterior correlation matrix of the trend coefficients."""
        stds = np.sqrt(np.diag(self.kriging.covariance)) + 1e-300
        return self.kriging.covariance / stds / stds[:, None]


@step
def depth_is_asked_for(
    is_set: bool = setting(lambda p: p.depth != DepthSettings()),
    timed: tuple[str, ...] = needs(timed_names),
    tops: WellPicks = needs(picks_from_tops),
) -> bool:
    """By the [depth] table, or by tops that are named as horizons are."""
    return is_set or any(pick.surface in timed for pick in tops.picks)


def _map_files(project: Project) -> tuple[HorizonFile, ...]:
    named: list[object] = [term.map for x in project.depth.layers for term in x.trend or ()]
    named += [r.std for x in project.depth.layers for r in (x.velocity_residual, x.depth_residual)]
    return tuple(file for file in named if isinstance(file, HorizonFile))


@step
def model_maps(files: tuple[HorizonFile, ...] = setting(_map_files)) -> dict[HorizonFile, Points]:
    """The maps that the layers' terms and residuals name."""
    return {file: read_horizon(file, None) for file in files}


@step
def wellheads(wells: Each[Well] = needs(wells)) -> dict[str, tuple[float, float] | None]:
    """Where each well starts, for the velocity of the top layer."""
    return {name: well.head for name, well in wells.results.items()}


def _conversion_settings(project: Project) -> DepthSettings:
    asked = project.depth
    return DepthSettings(kriging=asked.kriging, times=asked.times, observe=asked.observe)


@step
def depths(
    stack: tuple[Layer, ...] = needs(stacked_layers),
    maps: Maps = needs(layer_maps),
    given: WellPicks = needs(well_picks),
    asked: DepthSettings = setting(_conversion_settings),
    files: dict[HorizonFile, Points] = needs(model_maps),
    heads: dict[str, tuple[float, float] | None] = needs(wellheads),
    datum_m: float = setting(lambda p: p.tie.datum_m),
) -> Depths:
    """Every surface in depth, kriged together from the wells (Abrahamsen, 1993)."""
    asked = replace(asked, layers=stack)
    names = [layer.base for layer in asked.layers]
    picks, notes = usable(given, names, maps.lattice)
    _check_order(maps, names)
    extra = {
        file: fill(placed(file.path.name, points, maps.lattice), "gradient")
        for file, points in files.items()
    }
    layers = tuple(
        setup.with_terms(layer, maps, picks, asked, n == 0) for n, layer in enumerate(asked.layers)
    )
    earth = setup.Earth(maps, layers, 1e-3 if asked.times == "one-way" else 5e-4, extra)
    found = {(pick.well, pick.surface): pick for pick in picks}

    def speed(pick: Pick) -> float:
        n = names.index(pick.surface)
        above = found.get((pick.well, names[n - 1])) if n else None
        return interval_velocity(pick, above, None if n else heads.get(pick.well), datum_m)

    seen, sources = setup.observe(
        earth, picks, np.array(list(map(speed, picks))), asked.observe, datum_m
    )
    prior, guesses, free = setup.first_guesses(earth, seen)
    residuals = fit_residuals(seen, guesses, free, prior)
    try:
        kriging = Kriging(seen, residuals, prior if asked.kriging == "bayesian" else None)
    except Undetermined as error:
        terms = ", ".join(
            f"{names[earth.terms[n][0]]} ({earth.terms[n][1].term})" for n in error.args[0]
        )
        cause = f"there are too few wells for universal kriging to find the trend of {terms}"
        raise InputError(
            given.source, cause, 'Add wells, drop a term, or use kriging = "bayesian"'
        ) from None

    values = _predicted(earth, kriging)
    for kind in ("depth", "trend"):
        values[kind] -= datum_m
    errors, stds = kriging.left_out(np.array([pick.well for pick in sources]))
    left_out = [
        LeftOut(p, e, s) for p, e, s, v in zip(sources, errors, stds, seen.is_velocity) if not v
    ]
    used = replace(asked, layers=_filled_in(layers, prior, residuals))
    result = Depths(used, earth, kriging, datum_m, values, picks, left_out, ())
    return replace(
        result,
        notes=(*notes, *_warnings(result, guessed=any(t.mean is None for _, t in earth.terms))),
    )


def _check_order(maps: Maps, names: list[str]) -> None:
    for upper, lower in zip(names, names[1:]):
        if np.median((maps.values[lower] - maps.values[upper])[maps.outlines[lower]]) < 0:
            raise InputError(
                "The depth layers", f"{lower} lies above {upper}", "List the layers top first"
            )


def _predicted(earth: setup.Earth, kriging: Kriging) -> dict[str, Array]:
    shape = earth.maps.lattice.shape
    out = {
        kind: np.empty((len(earth.layers), *shape))
        for kind in ("depth", "trend", "std", "velocity")
    }
    every = np.indices(shape).reshape(2, -1)
    step = max(256, 300_000 // (len(kriging.seen.values) + 20))
    for start in counted("Converting to depth", range(0, every.shape[1], step)):
        i, j = every[:, start : start + step]
        found = kriging.predict(earth.nodes(i, j))
        for kind, values in out.items():
            values[:, i, j] = getattr(found, kind).T
    return out


def _filled_in(
    layers: tuple[Layer, ...], prior: tuple[Array, Array], residuals: list[Residual]
) -> tuple[Layer, ...]:
    priors = zip(*(values.tolist() for values in prior))

    def told(asked: ResidualSettings, used: Residual) -> ResidualSettings:
        return ResidualSettings(
            used.shape, used.std if asked.std is None else asked.std, used.range_m
        )

    return tuple(
        Layer(
            layer.base,
            tuple(
                replace(term, mean=mean, std=std)
                for term, (mean, std) in zip(layer.trend or (), priors)
            ),
            told(layer.velocity_residual, residuals[n]),
            told(layer.depth_residual, residuals[len(layers) + n]),
        )
        for n, layer in enumerate(layers)
    )


def _warnings(result: Depths, guessed: bool) -> list[str]:
    notes, (x, y) = [], result.lattice.xy
    if not result.picks:
        notes.append(
            "No well has a pick on these horizons, so the depths rest on "
            + ("guessed velocities." if guessed else "the priors alone.")
        )
    for n, name in enumerate(result.names):
        thickness = result.map(name, "thickness")
        speed = np.nanmedian(result.map(name, "velocity"))
        if n and (share := np.mean(thickness[np.isfinite(thickness)] < -0.005)):
            worst = np.nanargmin(thickness)
            notes.append(
                f"{name} crosses above {result.names[n - 1]} on {share:.1%} of the map, by up to "
                f"{-np.nanmin(thickness):.1f} m near X {x.flat[worst]:.0f}, Y {y.flat[worst]:.0f}. "
                "Check the horizons and picks there."
            )
        if not 1400 < speed < (7000 if n else 4500):
            notes.append(
                f"The velocity above {name} is {speed:.0f} m/s. Check for one-way times, or feet for metres."
            )
    seen = result.kriging.seen
    depths = np.flatnonzero(~seen.is_velocity)
    missed = (
        result.kriging.predict(seen.sites).depth[depths, seen.layer[depths]] - seen.values[depths]
    )
    if len(missed) and np.abs(missed).max() > 0.1:
        notes.append(
            f"A pick is missed by {np.abs(missed).max():.1f} m: the residuals are too small or too smooth. "
            "Raise Depth σ."
        )
    return notes + [
        f"{out.pick.well}'s pick of {out.pick.surface} is {out.error_m:+.1f} m from what the other wells predict "
        f"(±{out.std_m:.1f} m). Check it."
        for out in result.left_out
        if out.is_outlier
    ]
