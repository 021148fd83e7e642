"""The land survey as the files that a contractor would send, and runs of Tiepoint on them."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pytest
import segyio

from files import read_csv, read_segy, run
from physics import land
from physics.land import FOOT_M

CUBE = tuple(index.ravel() for index in np.indices(land.SHAPE))
CONTACT_M = 735.0  # part of the way down the dome


def line_numbers(i, j):
    return 101 + i, 2000 + 2 * j


def write_seismic(path, i, j, traces, numbered=True, sample_format=5, endian="big"):
    """Without `numbered` it has CDPs and no line numbers, as a 2-D line does."""
    spec = segyio.spec()
    spec.samples, spec.tracecount = land.TIMES_MS, len(traces)
    spec.format, spec.endian = sample_format, endian
    x, y = land.position_ft(i, j)
    with segyio.create(path, spec) as file:
        file.bin[segyio.BinField.MeasurementSystem] = 2  # feet
        for n, trace in enumerate(traces):
            header = {1: n + 1, 21: 5001 + n, 71: -100, 109: int(land.TIMES_MS[0])}
            header |= {115: len(trace), 117: int(1000 * land.INTERVAL_MS)}
            header |= {181: round(100 * x[n]), 185: round(100 * y[n])}
            if numbered:
                header[189], header[193] = map(int, line_numbers(i[n], j[n]))
            file.header[n] = header
            file.trace[n] = trace.astype(file.dtype)


def write_table(path, header, *columns):
    rows = (",".join(map(str, row)) for row in zip(*columns))
    path.write_text("\n".join([header, *rows]) + "\n")


def write_logs(path, well, metric=False):
    md = np.arange(well.md_m(land.EDGES_MS[0]) + 0.5, well.md_m(land.EDGES_MS[-1] - 5), FOOT_M)
    bed = land.bed_at(well.bed_ms(md))
    unit, metres = ("M", 1) if metric else ("F", FOOT_M)
    density_unit, per_g_cc = ("K/M3", 1000) if metric else ("G/C3", 1)
    x, y = land.position_ft(*well.cell)
    header = f"""~Version
VERS. 2.0 :
WRAP. NO :
~Well
NULL. -999.25 :
WELL. {well.name} :
XCOORD. {x:.2f} :
YCOORD. {y:.2f} :
~Parameter
EKB.{unit} {well.kb_m / metres:.3f} :
~Curve
DEPT.{unit} :
DT.US/{unit} :
RHOB.{density_unit} :
~A"""
    curves = md / metres, 1e6 * metres / land.VELOCITY_M_S[bed], per_g_cc * land.DENSITY_G_CC[bed]
    np.savetxt(path, np.column_stack(curves), "%.4f", header=header, comments="")


def write_well(folder, well):
    """Returns its entry in the project. Each kind of well states its depths and times differently."""
    name, md = well.name, np.arange(100, 1500, 50.0)
    files = {"logs": f"{name}.las", "tops": f"{name}-tops.csv"}
    write_logs(folder / files["logs"], well, metric=well is land.LATE)
    tops_md = well.md_m(list(land.HORIZONS_MS.values()))
    write_table(folder / files["tops"], "name,md_ft", land.HORIZONS_MS, tops_md / FOOT_M)
    if well.has_checkshots:
        files["time_depth"] = f"{name}-shots.csv"
        shots, twt = folder / files["time_depth"], well.twt_ms(md) + well.checkshots_late_ms
        if well.checkshots_late_ms:
            write_table(shots, "md_m,twt_ms", md, twt)
        else:
            write_table(shots, "tvdss_ft,owt_s", well.tvdss_m(md) / FOOT_M, twt / 2000)
    if well.azimuth_deg:
        files["deviation"] = f"{name}-survey.csv"
        md = np.arange(0, 1800, 100.0)
        angles = np.degrees(md / well.radius_m), np.full(len(md), well.azimuth_deg)
        write_table(folder / files["deviation"], "md_ft,inclination,azimuth", md / FOOT_M, *angles)
    return f'[[wells]]\nname = "{name}"\n' + "".join(f'{k} = "{v}"\n' for k, v in files.items())


def write_horizon(folder, name):
    x, y = land.position_ft(*CUBE)
    twt = land.top_ms(x, y) + land.HORIZONS_MS[name]
    write_table(folder / f"{name}.csv", "x,y,twt_ms", x.round(2), y.round(2), twt.round(3))
    return f'[[horizons]]\nname = "{name}"\npath = "{name}.csv"\n'


def write_survey(
    folder, settings="", cells=CUBE, wells=land.WELLS, horizons=("Top",), traces=None, **segy
):
    """Returns the project. `settings` are more lines of it, as `table.key = value`."""
    traces = land.seismic(*land.position_ft(*cells)) if traces is None else traces
    write_seismic(folder / "seismic.sgy", *cells, traces, **segy)
    parts = [
        'format = 1\nseismic.path = "seismic.sgy"',
        f"tie.datum_m = {land.DATUM_M}",
        f"tie.replacement_velocity_m_s = {land.OVERBURDEN_M_S}",
        f"inversion.window_ms = {list(land.WINDOW_MS)}",
        settings,
        *(write_well(folder, well) for well in wells),
        *(write_horizon(folder, name) for name in horizons),
    ]
    project = folder / "land.tiepoint"
    project.write_text("\n".join(parts))
    return project


@dataclass(frozen=True)
class Results:
    folder: Path
    report: dict

    def segy(self, name):
        return read_segy(self.folder / f"{name}.sgy")

    def csv(self, name):
        return read_csv(self.folder / f"{name}.csv")

    def map(self, name):
        return np.loadtxt(self.folder / f"{name}.xyz").T

    def well(self, well):
        return next(found for found in self.report["wells"] if found["name"] == well.name)


def results_of(project):
    """It has a home of its own, since a shared fixture is made before any test's home is."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("TIEPOINT_HOME", str(project.parent / "home"))
        out = project.parent / "out"
        return Results(out, run(project, out))
