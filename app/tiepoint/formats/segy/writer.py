"""Writing SEG-Y rev 1: big-endian IEEE floats, with every header that readers rely on."""

import struct
import textwrap
from collections.abc import Callable
from pathlib import Path

import numpy as np
import segyio

from tiepoint.formats.segy.layout import TRACE_HEADER
from tiepoint.formats.segy.reader import Segy
from tiepoint.formats.writing import replacing
from tiepoint.survey.arrays import Array
from tiepoint.survey.errors import InputError
from tiepoint.survey.grid import Grid
from tiepoint.survey.parallel import streamed
from tiepoint.survey.volume import BLOCK_SAMPLES, Volume

Field = segyio.TraceField


def write_segy(
    path: Path, volume: Volume, description: list[str], like: Segy | None = None
) -> None:
    """With `like`, its traces in its order, with its headers. Missing samples are written as 0."""
    axis = volume.axis
    interval_us = round(axis.interval_ms * 1000)
    if max(interval_us, axis.count) > 65535:
        cause = f"SEG-Y cannot hold {axis.count} samples at an interval of {axis.interval_ms:g}"
        raise InputError(path, cause, "Choose a shorter window")
    i, j = (like.placed.i, like.placed.j) if like else np.nonzero(volume.grid.present)
    headers = _copied(like) if like else _made(volume.grid, i, j)
    scalar = next(
        (s for s in (1, 10, 100) if abs(axis.start_ms * s - round(axis.start_ms * s)) < 1e-6), 1000
    )
    while abs(axis.start_ms * scalar) > 32767 and scalar > 1:
        scalar //= 10
    step = max(1, BLOCK_SAMPLES // axis.count)

    def records(start: int) -> Array:
        rows = slice(start, start + step)
        head = headers(rows)
        _put(head, Field.DelayRecordingTime, ">i2", round(axis.start_ms * scalar))
        _put(head, Field.ScalarTraceHeader, ">i2", -scalar if scalar > 1 else 0)
        _put(head, Field.TRACE_SAMPLE_COUNT, ">u2", axis.count)
        _put(head, Field.TRACE_SAMPLE_INTERVAL, ">u2", interval_us)
        values = volume.traces(i[rows], j[rows])
        values[np.isnan(values)] = 0
        if like:
            marked = head[:, 28:30].copy().view(">i2")[:, 0]
            _put(
                head,
                Field.TraceIdentificationCode,
                ">i2",
                np.where(np.isin(marked, (2, 3)) & values.any(axis=1), 1, marked),
            )
        if like and (stated := like.stated_scalar):
            _put(
                head,
                Field.SourceGroupScalar,
                ">i2",
                round(stated if abs(stated) >= 1 else -1 / stated),
            )
        return np.hstack([head, np.ascontiguousarray(values, ">f4").view(np.uint8)])

    with replacing(path) as file:
        file.write(_text_header(description, volume, like))
        file.write(
            _binary_header(
                interval_us,
                axis.count,
                feet=axis.unit == "ft" if axis.domain == "depth" else volume.grid.unit_m != 1,
            )
        )
        for block in streamed(f"Writing {path.name}", records, range(0, len(i), step)):
            file.write(block.data)


def _put(headers: Array, byte: int, form: str, values: Array | int) -> None:
    raw = np.atleast_1d(values).astype(form)[:, None].view(np.uint8)
    headers[:, byte - 1 : byte - 1 + raw.shape[1]] = raw


def _copied(like: Segy) -> Callable[[slice], Array]:
    order = np.arange(TRACE_HEADER)
    if like.layout.order == "<":
        starts = sorted({*map(int, Field.enums()), TRACE_HEADER + 1})
        order = np.concatenate([order[a - 1 : b - 1][::-1] for a, b in zip(starts, starts[1:])])
    return lambda rows: like.layout.records(like.placed.used[rows]).take(order, axis=1)


def _made(grid: Grid, i: Array, j: Array) -> Callable[[slice], Array]:
    def headers(rows: slice) -> Array:
        cells = i[rows], j[rows]
        out = np.zeros((len(cells[0]), TRACE_HEADER), np.uint8)
        _put(out, Field.TRACE_SEQUENCE_LINE, ">i4", rows.start + 1 + np.arange(len(out)))
        _put(out, Field.TraceIdentificationCode, ">i2", 1)
        _put(out, Field.SourceGroupScalar, ">i2", -100)
        _put(out, Field.CDP_X, ">i4", np.rint(grid.x[cells] * 100))
        _put(out, Field.CDP_Y, ">i4", np.rint(grid.y[cells] * 100))
        _put(out, Field.INLINE_3D, ">i4", grid.inline[cells])
        _put(out, Field.CROSSLINE_3D, ">i4", grid.crossline[cells])
        return out

    return headers


def _text_header(description: list[str], volume: Volume, like: Segy | None) -> bytes:
    lines, places = (like.line_bytes, like.coordinate_bytes) if like else ((189, 193), (181, 185))
    axis, unit = volume.axis, "metres" if volume.grid.unit_m == 1 else "feet"
    told = [
        *description,
        f"{axis.count} IEEE samples from {axis.start_ms:g}, every {axis.interval_ms:g} {axis.unit}.",
        f"Inline and crossline at bytes {lines[0]} and {lines[1]}." if lines else "",
        f"X and Y in {unit} at bytes {places[0]} and {places[1]}, scalar at 71.",
    ]
    rows = [row for line in told for row in textwrap.wrap(line, 76)][:38]
    numbered = dict(enumerate(rows, 1)) | {39: "SEG Y REV1", 40: "END TEXTUAL HEADER"}
    return str(segyio.tools.create_text_header(numbered)).encode("cp037", errors="replace")


def _binary_header(interval_us: int, samples: int, feet: bool) -> bytes:
    out = bytearray(400)
    field = segyio.BinField
    for byte, value in (
        (field.Interval, interval_us),
        (field.Samples, samples),
        (field.Format, 5),
        (field.SortingCode, 4),
        (field.MeasurementSystem, 2 if feet else 1),
        (field.SEGYRevision, 0x0100),
        (field.TraceFlag, 1),
    ):
        struct.pack_into(">H", out, byte - 3201, value)
    return bytes(out)
