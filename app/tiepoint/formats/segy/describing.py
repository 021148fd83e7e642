"""A SEG-Y's geometry in plain values."""

from typing import Any

from tiepoint.formats.segy.reader import Segy


def describe_seismic(segy: Segy) -> dict[str, Any]:
    """Its geometry as plain values, for `inspect` and the report."""
    grid = segy.placed.grid
    inlines, crosslines = (
        None if grid.is_line else [int(n[0]), int(n[-1]), int(n[1] - n[0])] for n in grid.numbers
    )
    return {
        "traces": segy.layout.traces,
        "samples": segy.axis.count,
        "interval_ms": segy.axis.interval_ms,
        "start_ms": segy.axis.start_ms,
        "inlines": inlines,
        "crosslines": crosslines,
        "bin_m": [round(size, 2) for size in grid.spacing_m] if grid.georeferenced else None,
        "line_bytes": segy.line_bytes,
        "coordinate_bytes": segy.coordinate_bytes,
    }
