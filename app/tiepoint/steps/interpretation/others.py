"""The steps that put the project's other volumes on the seismic's traces, in time."""

from dataclasses import dataclass, replace

import numpy as np

from tiepoint.engine.folders import user_folder
from tiepoint.engine.step import Each, every, given, needs, optional, step
from tiepoint.formats.segy.reader import Segy, open_segy
from tiepoint.formats.units import PER_M_S
from tiepoint.methods.resample import sample_at
from tiepoint.project.datasets import VolumeEntry
from tiepoint.steps.data.crossings import on_other
from tiepoint.steps.data.seismic import Seismic, seismic
from tiepoint.steps.data.velocities import VelocityCube, velocity_cube
from tiepoint.steps.data.wells import Well, wells
from tiepoint.steps.inputs import setting
from tiepoint.survey.arrays import Array
from tiepoint.survey.errors import InputError
from tiepoint.survey.volume import Volume


@dataclass(frozen=True, eq=False)
class Other:
    """`how` says what put it in time, if it is in depth."""

    volume: Volume
    unit: str
    how: str = ""


@step
def other_file(
    entry: VolumeEntry = given(
        lambda study, name: study.project.shown_volumes[name], per_item=True
    ),
) -> Segy:
    """A depth volume's samples are read as metres."""
    return open_segy(replace(entry.file, domain="time"), user_folder("cache") / "indexes")


@step
def other_volume(
    entry: VolumeEntry = given(
        lambda study, name: study.project.shown_volumes[name], per_item=True
    ),
    found: Segy = needs(other_file),
    seismic: Seismic = needs(seismic),
    cube: VelocityCube | None = optional(velocity_cube),
    wells: Each[Well] = needs(wells),
    unit: str = setting(lambda p: p.inversion.velocity_unit),
    datum_m: float = setting(lambda p: p.tie.datum_m),
) -> Other:
    """Each trace is the nearest of its own, and blank where it has none."""
    grid, times, how = seismic.grid, seismic.axis.times_ms, ""
    timed = [
        w
        for w in wells.results.values()
        if w.untied_time_depth and w.kb_m is not None and not w.is_guessed
    ]
    if entry.kind == "interval-in-depth":
        cube = VelocityCube(found, entry.kind, PER_M_S[unit])
    if entry.kind in ("depth", "interval-in-depth"):
        if not (cube or timed):
            raise InputError(
                entry.file.path,
                "it is in depth, and nothing puts it in time",
                "Add a velocity cube, or a well with checkshots",
            )
        how = (
            f"by {cube.segy.layout.path.name}" if cube else "by the wells' mean time-depth relation"
        )

    def own_axis(i: Array, j: Array) -> Array:
        wanted = np.tile(times, (len(i), 1))
        if how and cube:
            return cube.depths_m(grid.x[i, j] * grid.unit_m, grid.y[i, j] * grid.unit_m, wanted)[0]
        if how:
            each = [
                w.path.tvd(w.untied_time_depth.md(times)) - (w.kb_m or 0)
                for w in timed
                if w.untied_time_depth
            ]
            return np.tile(np.mean(each, axis=0) + datum_m, (len(i), 1))
        return wanted

    def traces(i: Array, j: Array) -> Array:
        a, b, is_on = on_other(grid, i, j, found.placed.grid)
        out = np.full((len(i), len(times)), np.nan, np.float32)
        if is_on.any():
            values, at = (
                found.volume.traces(a[is_on], b[is_on]),
                found.axis.index(own_axis(i[is_on], j[is_on])),
            )
            samples = np.arange(found.axis.count)
            is_smooth = entry.kind != "depth"
            out[is_on] = (
                [np.interp(k, samples, v, np.nan, np.nan) for k, v in zip(at, values)]
                if is_smooth
                else sample_at(values, at)
            )
        return out

    is_velocity = entry.kind not in ("attribute", "depth")
    return Other(Volume(grid, seismic.axis, traces), unit * is_velocity, how)


@step
def other_names(
    names: tuple[str, ...] = setting(lambda p: tuple(p.shown_volumes)),
) -> tuple[str, ...]:
    return names


@step
def other_volumes(
    each: Each[Other] = every(other_volume, other_names, "Opening volumes"),
) -> Each[Other]:
    """Every velocity, attribute and depth volume."""
    return each
