"""The steps that turn a well's files into one well, with a time-depth relation and a place."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from tiepoint.engine.step import Each, every, needs, optional, step
from tiepoint.formats.logs import LogFile, LogReading, read_logs
from tiepoint.formats.table import TableFile
from tiepoint.formats.well_tables import Kind, WellTable, read_well_table
from tiepoint.methods.tie import calibration
from tiepoint.methods.tie.editing import EditedLogs, edit
from tiepoint.methods.tie.trajectory import minimum_curvature
from tiepoint.project.model import TieSettings, WellEntry
from tiepoint.steps.data.seismic import Seismic, seismic
from tiepoint.steps.inputs import of_well, setting
from tiepoint.survey.arrays import Array
from tiepoint.survey.errors import Incomplete, InputError
from tiepoint.survey.grid import Grid
from tiepoint.survey.well import Logs, TimeDepth, Top, Trajectory

FURTHEST_FROM_LINE_M = 300.0
STEEPEST = 0.15  # TVD gained per metre drilled; flatter than this, a log runs along the beds


@dataclass(frozen=True, eq=False)
class Well:
    """A well in depth, with its logs as read (`raw`) and as `edited`.

    `untied_time_depth` is the relation before any tie. `basis` says where it comes from, and
    `time_uncertainty_ms` is its likely error. `unit_m` is the length of the map's unit.
    """

    name: str
    source: str
    head: tuple[float, float] | None
    kb_m: float | None
    path: Trajectory
    curves: dict[str, list[str]]
    raw: Logs | None
    edited: EditedLogs | None
    impedance: Array | None
    tops: tuple[Top, ...]
    untied_time_depth: TimeDepth | None
    drift: calibration.Drift | None
    basis: str
    time_uncertainty_ms: float
    replacement_m_s: float | None
    unit_m: float
    notes: tuple[str, ...]

    def position(self, md_m: Array) -> tuple[Array, Array]:
        """X and Y at measured depths."""
        east, north = self.path.offsets(md_m)
        x, y = self.head or (np.nan, np.nan)
        return x + east / self.unit_m, y + north / self.unit_m

    @property
    def deepest_m(self) -> float:
        """The greatest measured depth of its survey, logs, time-depth relation and tops."""
        ends = [part.md_m[-1] for part in (self.path, self.raw, self.untied_time_depth) if part]
        return float(max(*ends, *(top.md_m for top in self.tops), 1))

    @cached_property
    def on_map(self) -> tuple[Array, Array]:
        """X and Y along its whole path, from the wellhead."""
        return self.position(np.linspace(0, self.deepest_m, 30))

    def cells(self, grid: Grid, md_m: Array) -> tuple[Array, Array, Array]:
        """The nearest trace at each depth, and whether it is near enough to count."""
        i, j, distance = grid.nearest(*self.position(np.clip(md_m, 0, self.deepest_m)))
        return i, j, grid.present[i, j] & (distance <= _reach_m(grid))


def _reach_m(grid: Grid) -> float:
    return max(1.5 * max(grid.spacing_m), FURTHEST_FROM_LINE_M if grid.is_line else 0.0)


@step
def logs(file: LogFile | None = of_well(lambda w: w.logs)) -> LogReading | None:
    """A well's sonic, density and gamma ray."""
    return read_logs(file) if file else None


@step
def well_tables(
    name: str = of_well(lambda w: w.name),
    files: tuple[TableFile | None, ...] = of_well(lambda w: (w.time_depth, w.deviation, w.tops)),
) -> tuple[WellTable | None, ...]:
    """A well's time-depth table, deviation survey and tops."""
    kinds: tuple[Kind, ...] = ("time-depth", "deviation", "tops")
    return tuple(read_well_table(f, kind, name) if f else None for f, kind in zip(files, kinds))


@step
def well(
    entry: WellEntry = of_well(lambda w: replace(w, tie=None, use=True, variance=None)),
    tables: tuple[WellTable | None, ...] = needs(well_tables),
    logs: LogReading | None = needs(logs),
    settings: TieSettings = setting(lambda p: replace(p.tie, max_stretch_percent=0)),
    seismic: Seismic | None = optional(seismic),
) -> Well:
    """One well, from its files and what the project says of it."""
    timed, survey, top_table = tables
    parts = [part for part in (logs, timed, survey, top_table) if part]
    notes = [note for part in parts for note in part.notes]
    stated = {key: value for part in reversed(parts) for key, value in part.head.items()}
    file = entry.logs or entry.time_depth or entry.tops or entry.deviation
    source = f"Well {entry.name}" + (f" ({file.path.name})" if file else "")
    kb_m = stated.get("kb_m") if entry.kb_m is None else entry.kb_m

    def kb(why: str) -> float:
        if kb_m is None:
            raise Incomplete(source, f"its KB elevation is unknown, and {why}", "Set kb_m")
        return kb_m

    unit_m = seismic.grid.unit_m if seismic else 1.0
    path = Trajectory.vertical()
    if survey:
        from_kb = survey.columns.keys() & {"inclination", "tvd_m"}
        path = _path(survey, 0 if from_kb else kb("its survey is below sea level"), unit_m)
        if "x" in survey.columns and abs(survey.columns["x"][0]) > 1e4:
            stated = {"x": survey.columns["x"][0], "y": survey.columns["y"][0]} | stated
        if logs and logs.logs.md_m[-1] > path.md_m[-1] + 30:
            notes.append(
                f"{source}: the survey ends at {path.md_m[-1]:.0f} m and is carried on straight. "
                "Add a deeper one if it bends."
            )
        if survey.columns["md_m"][0] > 1:
            notes.append(
                f"{source}: taken as vertical from KB to the survey's first station. Check that it is."
            )

    def measured(table: WellTable) -> Array:
        out = np.full(len(table.lines), np.nan)
        for name in (n for n in ("md_m", "tvd_m", "tvdss_m") if n in table.columns):
            if np.isnan(out).any():
                depth = table.columns[name]
                if name == "tvdss_m":
                    depth = depth + kb(f"{table.path.name} gives depths below sea level")
                out = np.where(np.isnan(out), depth if name == "md_m" else path.md(depth), out)
        return out

    tops = (
        tuple(map(Top, top_table.columns["name"], measured(top_table).tolist()))
        if top_table
        else ()
    )
    shots = TimeDepth(measured(timed), timed.columns["twt_ms"]) if timed else None
    raw = logs.logs if logs else None
    edited = edit(raw, entry.edits) if raw else None
    has_sonic = bool(edited and np.isfinite(edited.logs.velocity_m_s).sum() > 2)
    if entry.logs and not has_sonic:
        cause = "it has no sonic curve (DT or the like)"
        if not shots or len(shots.md_m) < 2 or not (raw and np.isfinite(raw.density_g_cc).any()):
            raise InputError(
                entry.logs.path, cause, "Name the curve with sonic, or choose other logs"
            )
        notes.append(
            f"{entry.logs.path.name} has no sonic curve: {entry.name} is shown but not tied. Add a sonic log."
        )

    base, drift, basis, time_uncertainty_ms, impedance = shots, None, "checkshots alone", 10.0, None
    replacement = None
    if edited and has_sonic:
        md, velocity = edited.logs.md_m, edited.logs.velocity_m_s
        sonic = calibration.integrate(md, path.tvd(md), velocity)
        impedance = np.where(np.gradient(path.tvd(md), md) > STEEPEST, edited.impedance, np.nan)
        if shots:
            base, drift = calibration.calibrate(sonic, shots, entry.knees)
            lone = len(drift.md_m) == 1
            basis, time_uncertainty_ms = (
                ("sonic and one checkshot", 20.0) if lone else ("calibrated sonic", 10.0)
            )
            _check_drift(source, drift, sonic, notes)
        else:
            top_m = float(path.tvd(sonic.md_m[0])) - kb("it has no checkshots")
            base, basis, replacement = _from_datum(sonic, top_m, velocity, entry, settings)
            time_uncertainty_ms = 15 + 0.08 * abs(base.twt_ms[0])
            notes.append(
                f"{source} has no checkshots; its times come from the {basis}. Check its tie."
            )
    elif shots and len(shots.md_m) < 2:
        datum = path.md(kb("it has only one checkshot") - settings.datum_m)
        base = calibration.increasing(np.r_[datum, shots.md_m], np.r_[0, shots.twt_ms])

    head = _head(entry, stated, source, seismic)
    return Well(
        name=entry.name,
        source=source,
        head=head,
        kb_m=kb_m,
        path=path,
        curves=logs.candidates if logs else {},
        raw=raw,
        edited=edited,
        impedance=impedance,
        tops=tops,
        untied_time_depth=base,
        drift=drift,
        basis=basis,
        time_uncertainty_ms=time_uncertainty_ms,
        replacement_m_s=replacement,
        unit_m=unit_m,
        notes=tuple(notes + _placement(source, head, path, base, seismic)),
    )


@step
def well_names(
    names: tuple[str, ...] = setting(lambda p: tuple(w.name for w in p.wells)),
) -> tuple[str, ...]:
    """Every well, in the project's order."""
    return names


@step
def wells(
    _: Seismic | None = optional(seismic),
    each: Each[Well] = every(well, well_names, "Reading wells"),
) -> Each[Well]:
    """Every well that can be read and placed. A bad seismic file is an error here, and not each well's."""
    return each


def _path(survey: WellTable, kb_m: float, unit_m: float) -> Trajectory:
    columns, md = survey.columns, survey.columns["md_m"]
    if len(md) < 2 or md[0] < 0:
        raise InputError(
            survey.path, "a survey needs two stations, from KB down", "Check its depths"
        )
    if "inclination" in columns and "azimuth" in columns:
        if not np.all((columns["inclination"] >= 0) & (columns["inclination"] < 180)):
            cause = "its inclinations do not all lie between 0 and 180°"
            raise InputError(
                survey.path, cause, "Check that azimuth and inclination are not swapped"
            )
        return minimum_curvature(md, columns["inclination"], columns["azimuth"])
    tvd = columns["tvd_m"] if "tvd_m" in columns else columns["tvdss_m"] + kb_m
    east, north = ((columns[axis] - columns[axis][0]) * unit_m for axis in "xy")
    start = int(md[0] <= 0)
    return Trajectory(*(np.r_[0, values][start:] for values in (md, tvd, east, north)))


def _check_drift(source: str, drift: calibration.Drift, sonic: TimeDepth, notes: list[str]) -> None:
    travel = float(np.ptp(sonic.twt(drift.md_m)))
    if travel > 50 and abs(ratio := (drift.drift_ms[-1] - drift.drift_ms[0]) / travel) > 0.3:
        notes.append(
            f"{source}: its checkshots take {1 + ratio:.1f} times as long as its sonic. "
            "Check for one-way times, or feet read as metres."
        )


def _from_datum(
    sonic: TimeDepth, top_m: float, velocity: Array, entry: WellEntry, settings: TieSettings
) -> tuple[TimeDepth, str, float]:
    shallowest = float(np.median(velocity[np.isfinite(velocity)][:300]))
    stated = entry.replacement_velocity_m_s or settings.replacement_velocity_m_s
    replacement = stated or (min(shallowest, 1700) + shallowest) / 2
    water = entry.water_depth_m or 0
    start = calibration.time_from_datum(top_m, settings.datum_m, water, replacement)
    basis = f"sonic alone, under {water:g} m of water and {replacement:.0f} m/s"
    return TimeDepth(sonic.md_m, sonic.twt_ms + start), basis, replacement


def _lines(entry: WellEntry, grid: Grid) -> tuple[Any, Any]:
    """On one inline or one crossline, the other number is enough."""
    if entry.inline is None and entry.crossline is not None and not np.ptp(grid.inline):
        return int(grid.inline[0, 0]), entry.crossline
    if entry.crossline is None and entry.inline is not None and not np.ptp(grid.crossline):
        return entry.inline, int(grid.crossline[0, 0])
    return entry.inline, entry.crossline


def _head(
    entry: WellEntry, stated: dict[str, float], source: str, seismic: Seismic | None
) -> tuple[float, float] | None:
    if entry.x is not None and entry.y is not None:
        stated = {"x": entry.x, "y": entry.y}
    elif seismic and entry.trace is not None:
        placed = seismic.segy.placed
        rows = np.flatnonzero(placed.used == entry.trace - 1)
        if not len(rows):
            cause = f"it is off the survey: the seismic has no trace {entry.trace}"
            raise InputError(source, cause, f"Give a trace from 1 to {seismic.segy.layout.traces}")
        cell = placed.i[rows[0]], placed.j[rows[0]]
        return float(seismic.grid.x[cell]), float(seismic.grid.y[cell])
    elif seismic and None not in (lines := _lines(entry, seismic.grid)):
        grid = seismic.grid
        apart = np.hypot(grid.inline - lines[0], grid.crossline - lines[1])
        if apart.min() > max(2, *(np.ptp(n[:2]) for n in grid.numbers)):
            cause = f"it is off the survey: there is no trace at {lines[0]}, {lines[1]}"
            raise InputError(source, cause, "Correct its inline and crossline")
        return float(grid.x.flat[apart.argmin()]), float(grid.y.flat[apart.argmin()])
    if seismic and not (seismic.grid.georeferenced and "x" in stated and "y" in stated):
        if seismic.grid.present.size == 1:
            return float(seismic.grid.x[0, 0]), float(seismic.grid.y[0, 0])
        cause = "it has no position" if seismic.grid.georeferenced else "the seismic has no X and Y"
        raise Incomplete(source, cause, "Give it x and y, inline and crossline, or trace")
    return (float(stated["x"]), float(stated["y"])) if "x" in stated and "y" in stated else None


def _placement(
    source: str,
    head: tuple[float, float] | None,
    path: Trajectory,
    base: TimeDepth | None,
    seismic: Seismic | None,
) -> list[str]:
    """Refuses a well that is off the survey; notes one that is only near it."""
    if not seismic or not head:
        return []
    grid = seismic.grid
    east, north = path.offsets(np.quantile((base or path).md_m, np.linspace(0, 1, 50)))
    i, j, distance = grid.nearest(head[0] + east / grid.unit_m, head[1] + north / grid.unit_m)
    if not (grid.present[i, j] & (distance <= _reach_m(grid))).any():
        where = f"{distance.min():,.0f} m away" if distance.min() > _reach_m(grid) else "in a gap"
        raise InputError(
            source, f"it is off the survey, {where}", "Correct its position, or remove it"
        )
    if distance.min() > 2 * max(grid.spacing_m):
        return [f"{source} lies {distance.min():.0f} m from the line; the nearest trace is used."]
    return []
