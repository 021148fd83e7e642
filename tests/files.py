"""Small input files, and ways to read what Tiepoint writes, that share no code with it."""

import csv
import json
import struct

import numpy as np
import segyio

from tiepoint.cli import main
from tiepoint.engine.folders import user_folder
from tiepoint.project.file import load_project
from tiepoint.steps.study import Study


def spelled(inline, crossline, samples=12):
    """A trace whose values spell its own position."""
    return inline * 1000.0 + crossline + np.arange(samples) / 100


def write_segy(
    path,
    cells,
    order=">",
    at=(189, 193),
    binary=None,
    header=None,
    text="C 1",
    samples=12,
    extra=b"",
):
    """`binary` and `header(n, inline, crossline)` give {byte: (format, value)} to write last."""

    def packed(size, first, fields):
        block = bytearray(size)
        for byte, (form, value) in fields.items():
            struct.pack_into(order + form, block, byte - first, value)
        return bytes(block)

    out = bytearray(text.ljust(3200).encode("cp037"))
    out += (
        packed(
            400, 3201, {3217: ("H", 4000), 3221: ("H", samples), 3225: ("h", 5)} | (binary or {})
        )
        + extra
    )
    for n, (inline, crossline) in enumerate(cells):
        fields = {71: ("h", -10), 115: ("H", samples), 117: ("H", 4000)}
        fields |= {181: ("i", 5_000_000 + 250 * crossline), 185: ("i", 60_000_000 + 125 * inline)}
        fields |= {at[0]: ("i", inline), at[1]: ("i", crossline)} if at else {}
        out += packed(240, 1, fields | (header(n, inline, crossline) if header else {}))
        out += spelled(inline, crossline, samples).astype(order + "f4").tobytes()
    path.write_bytes(out)
    return path


def read_segy(path):
    with segyio.open(path, ignore_geometry=True) as file:
        return np.array(file.samples), file.trace.raw[:]


def read_csv(path):
    with path.open(encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    return {name: np.array([float(row[name] or "nan") for row in rows]) for name in rows[0]}


def run(project, out, *flags):
    code = main(["run", str(project), "--out", str(out), *flags])
    assert code == 0, crashes()
    return json.loads((out / "report.json").read_text(encoding="utf-8"))


def crashes():
    log = user_folder("log") / "tiepoint.log"
    return log.read_text()[-1500:] if log.exists() else ""


def study_of(path):
    return Study(load_project(path))


def edit(path, old, new):
    text = path.read_text(encoding="utf-8")
    assert old in text
    path.write_text(text.replace(old, new, 1), encoding="utf-8", newline="\n")


def r(a, b):
    both = np.isfinite(a * b)
    return np.corrcoef(a[both], b[both])[0, 1]
