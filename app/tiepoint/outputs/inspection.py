"""How a file is read: what `tiepoint inspect` prints."""

import tomllib
from dataclasses import replace
from pathlib import Path
from typing import Any, cast

import numpy as np

from tiepoint.formats.detect import kind_of
from tiepoint.formats.faults import FaultFile, read_sticks
from tiepoint.formats.horizons import HorizonFile, read_horizon
from tiepoint.formats.logs import LogFile, read_logs
from tiepoint.formats.segy.describing import describe_seismic
from tiepoint.formats.segy.options import SegyFile
from tiepoint.formats.segy.reader import open_segy
from tiepoint.formats.table import TableFile
from tiepoint.formats.wavelet_text import read_wavelet
from tiepoint.formats.well_columns import Kind
from tiepoint.formats.well_tables import read_well_table
from tiepoint.project.schema import from_plain
from tiepoint.survey.arrays import Array
from tiepoint.survey.errors import Question
from tiepoint.survey.horizon import Points


def inspect(
    path: Path, kind: str | None = None, keys: dict[str, Any] | None = None
) -> tuple[dict[str, Any], tuple[str, ...]]:
    """What the file holds, and any notes. `keys` are project keys that say how to read it."""
    kind = kind or kind_of(path)

    def options(form: type) -> Any:
        return from_plain(form, {**(keys or {}), "path": str(path.absolute())}, path, Path())

    if kind == "seismic":
        segy = open_segy(options(SegyFile))
        return {"kind": kind, **describe_seismic(segy)}, segy.notes
    if kind == "logs":
        read = read_logs(options(LogFile))
        return {
            "kind": kind,
            "rows": len(read.logs.md_m),
            "depth_m": read.logs.md_m[[0, -1]].tolist(),
            "velocity_m_s": _median(read.logs.velocity_m_s),
            "density_g_cc": _median(read.logs.density_g_cc),
            "well": read.well,
            "curves": read.candidates,
            "index": read.index,
            **read.head,
        }, read.notes
    if kind == "horizon":
        file = options(HorizonFile)
        parts, notes = _horizons(file)
        z = np.concatenate([part.z for part in parts])
        found = {"kind": kind, "points": len(z), "z": [float(z.min()), float(z.max())]}
        return found, notes + parts[0].notes
    if kind == "faults":
        sticks = read_sticks(options(FaultFile))
        counts = {name: len(own) for name, own in sticks.faults.items()}
        z = np.concatenate([stick[:, 2] for own in sticks.faults.values() for stick in own])
        found = {
            "kind": kind,
            "sticks": counts,
            "points": len(z),
            "z": [float(z.min()), float(z.max())],
        }
        return found, sticks.notes
    if kind == "wavelet":
        wavelet = read_wavelet(path, 1.0)
        return {"kind": kind, "peak_hz": wavelet.peak_hz, "phase_deg": wavelet.phase_deg}, ()
    table = read_well_table(options(TableFile), cast(Kind, kind))
    columns = [
        [None if v != v else v for v in values.tolist()] for values in table.columns.values()
    ]
    rows = [list(row) for row in zip(*columns)]
    return {"kind": kind, "columns": list(table.columns), "rows": rows}, table.notes


def _horizons(file: HorizonFile, domain: str = "time") -> tuple[list[Points], tuple[str, ...]]:
    try:
        return [read_horizon(file, domain)], ()
    except Question as asked:
        if asked.key == "domain" and domain == "time":
            parts, notes = _horizons(file, "depth")
            return parts, (*notes, f"{file.path.name} is a depth map, and is shown in metres.")
        if asked.key != "part":
            raise
        parts = [_horizons(replace(file, part=name), domain)[0][0] for name in asked.choices]
        return parts, (f"{asked} All are counted here.",)


def _median(values: Array) -> float | None:
    return float(np.nanmedian(values)) if np.isfinite(values).any() else None


def parsed_keys(settings: list[str]) -> dict[str, Any]:
    """KEY=VALUE words as project keys. A value is TOML, a list between commas, or plain text."""
    keys = {}
    for key, _, text in (setting.partition("=") for setting in settings):
        try:
            keys[key.strip()] = tomllib.loads(f"value = {text}")["value"]
        except tomllib.TOMLDecodeError:
            keys[key.strip()] = text.split(",") if key.strip() == "columns" else text
    return keys
