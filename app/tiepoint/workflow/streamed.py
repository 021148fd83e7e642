"""Solving through scratch files, for a survey that does not fit in memory."""

import hashlib
import shutil
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from tiepoint.methods.inversion.modes import Modes
from tiepoint.methods.inversion.posterior import System, Traces
from tiepoint.methods.inversion.streaming import Sweep, streamed
from tiepoint.survey.arrays import Array
from tiepoint.workflow.flat import Flat
from tiepoint.workflow.machine import OVERHEAD_BYTES, Machine
from tiepoint.workflow.scratch import Scratch, TileReader, no_room
from tiepoint.workflow.tasks import run_tasks, threads


@dataclass(frozen=True, eq=False)
class Staged:
    """The seismic's right-hand side on disk. It serves every solve with the same modes."""

    machine: Machine
    name: str
    scratch: Scratch


def _digest(*parts: Any) -> str:
    digest = hashlib.sha256()
    for part in parts:
        digest.update(
            np.ascontiguousarray(part, np.float32).data
            if isinstance(part, np.ndarray)
            else repr(part).encode()
        )
    return digest.hexdigest()[:20]


def _depth(machine: Machine, traces: int) -> int:
    """How many modes each task takes at once. It holds about three copies of them."""
    spare = max(machine.budget - OVERHEAD_BYTES, 40_000_000) / 2 / threads(machine)
    return int(np.clip(spare / (12 * traces), 1, 32))


def stage(flat: Flat, modes: Modes, machine: Machine) -> Staged:
    layout, flattening = flat.seismic.segy.layout, flat.structure.flattening
    rows, columns = flat.live.shape
    shape, depth = (rows, columns, modes.count), _depth(machine, flat.live.size)
    status = layout.path.stat()
    made_from = (
        flat.seismic.file,
        status.st_size,
        status.st_mtime_ns,
        flat.axis,
        flattening.flat_ms,
        flattening.true_ms,
    )
    name = _digest(*made_from, flat.shaping, flat.window.power, modes.analysis, depth)
    scratch = Scratch(machine.scratch_folder, name, shape, depth)
    # The answer and the answer without wells follow, so there must be room for them as well.
    waiting = [
        tile
        for tile in scratch.tiles
        if not _mark(scratch.folder, tile[0].start, tile[1].start).exists()
    ]
    needed = 4 * np.prod(shape, dtype=float) * (2 + len(waiting) / len(scratch.tiles))
    if (free := shutil.disk_usage(scratch.folder).free) < needed:
        scratch.remove()
        raise no_room(machine.scratch_folder, needed, free)
    task = partial(
        _stage_tile, flat.traces, modes.analysis.astype(np.float32), scratch.array, scratch.folder
    )
    run_tasks(
        machine,
        "Resuming the flattening" if len(waiting) < len(scratch.tiles) else "Flattening",
        task,
        waiting,
    )
    return Staged(machine, name, scratch)


def _mark(folder: Path, *corner: int) -> Path:
    return folder / "-".join(("done", *map(str, corner)))


def _stage_tile(
    seismic: Traces, analysis: Array, cube: Any, folder: Path, tile: tuple[slice, slice]
) -> None:
    i, j = np.mgrid[tile]
    parts = [
        seismic(*cells) @ analysis for cells in zip(*(np.array_split(v.ravel(), 4) for v in (i, j)))
    ]
    cube[tile] = np.vstack(parts).reshape(*i.shape, -1)
    _mark(folder, tile[0].start, tile[1].start).touch()


def solve_staged(
    staged: Staged, system: System, tolerance: float, most: int, each: Callable[[float], None]
) -> tuple[TileReader, Array]:
    """The modes on every trace and the wells' weights. `each` is given every iteration's error."""
    source, wells = staged.scratch, system.wells
    of_wells = (
        (*vars(wells.samples).values(), wells.variance, wells.correlation.precision)
        if wells
        else ()
    )
    name = _digest(
        staged.name,
        system.precision,
        system.modes.strength,
        system.modes.loading,
        tolerance,
        *of_wells,
    )
    answer = Scratch(staged.machine.scratch_folder, name, source.shape, source.array.chunks[2])

    def run(sweep: Sweep) -> tuple[Array, float]:
        layers = [
            m for m in source.layers if not (sweep.final and _mark(answer.folder, m.start).exists())
        ]
        task = partial(_sweep_layer, sweep, source.array, answer.array, answer.folder)
        parts = run_tasks(
            staged.machine, "Writing the answer" if sweep.final else "Inverting", task, layers
        )
        return (
            (np.zeros(0), 0.0)
            if sweep.final
            else (np.hstack([p[0] for p in parts]), sum(p[1] for p in parts))
        )

    weights = np.zeros(0)
    for error, weights in streamed(system, run, tolerance, most):  # noqa: B007
        each(error)
    for scratch in (source, answer):
        scratch.finished()
    return TileReader(answer), weights


def _sweep_layer(
    sweep: Sweep, source: Any, answer: Any, folder: Path, modes: slice
) -> tuple[Array, float]:
    field = sweep.solve(source[:, :, modes] if sweep.with_seismic else None, modes)
    if sweep.final:
        answer[:, :, modes] = field
        _mark(folder, modes.start).touch()
    return field[sweep.cells], float(np.einsum("ijm,ijm->i", field, field).sum(dtype=float))
