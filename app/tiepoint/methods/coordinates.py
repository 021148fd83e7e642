"""Positions from one coordinate system to another, by PROJ."""

from typing import Any

import numpy as np

from tiepoint.survey.errors import InputError


def system(name: str) -> Any:
    """From "EPSG:23031", "23031", or a name such as "ED50 / UTM zone 31N"."""
    import pyproj

    pyproj.network.set_network_enabled(False)
    try:
        return pyproj.CRS.from_user_input(int(name) if name.isdigit() else name)
    except pyproj.exceptions.CRSError as error:
        remedy = "Give its EPSG code, such as EPSG:23031"
        raise InputError(f"The coordinate system {name!r}", "it is not known", remedy) from error


def converted(x: float, y: float, source: Any, target: Any) -> tuple[float, float]:
    """X is the longitude in a geographic system."""
    import pyproj

    if target.is_geographic:
        cause = f"{target.name} is in degrees, and seismic is not"
        raise InputError("The seismic's coordinate system", cause, "Name its projected system")
    east, north = pyproj.Transformer.from_crs(source, target, always_xy=True).transform(x, y)
    if not np.isfinite([east, north]).all():
        cause = f"it cannot be converted from {source.name} to {target.name}"
        raise InputError(f"The position {x:.10g}, {y:.10g}", cause, "Check both systems")
    return float(east), float(north)
