"""The report's chapters on depth conversion and on bent horizons."""

from collections.abc import Iterator

import numpy as np

from tiepoint import steps
from tiepoint.outputs.figures import depths_of
from tiepoint.outputs.report.chart import Chart
from tiepoint.outputs.report.markup import Markup, figure, number, table, tag
from tiepoint.outputs.scales import clipped, contours, round_values
from tiepoint.steps.depth.picks import Pick
from tiepoint.steps.products import DEPTH_MAPS
from tiepoint.steps.study import Study
from tiepoint.survey.arrays import Array
from tiepoint.survey.progress import counted
from tiepoint.survey.surface import Lattice

WIDTH, MOST_HEIGHT = 320, 400


def _map(title: str, values: Array, lattice: Lattice, picks: list[Pick], colours: str) -> Markup:
    """North up, at one scale both ways."""
    x, y = lattice.xy
    known = np.isfinite(values)
    if not known.any():
        return Markup()
    margin = 0.05 * max(np.ptp(x[known]), np.ptp(y[known]), 1)
    # A narrow strip gets room round it, for its axes and its colour bar.
    east, north = (
        (v[known].min() - room, v[known].max() + room)
        for v in (x, y)
        for room in [max(margin, 5 * margin - np.ptp(v[known]) / 2)]
    )
    scale = min(WIDTH / np.ptp(east), MOST_HEIGHT / np.ptp(north))
    chart = Chart(
        title, east, north, ("X", "Y"), (round(scale * np.ptp(east)), round(scale * np.ptp(north)))
    )
    levels = clipped(values, symmetric=colours == "Blue-white-red")
    chart.image(values, x, y, colours, levels)
    for _, points in contours(values, x, y, round_values(*levels, 14)):
        chart.line(points[:, 0], points[:, 1], "#00000055", 0.6)
    for pick in picks:
        chart.label(pick.x, pick.y, pick.well, dot=True)
    return chart.svg()


def depth(study: Study) -> Iterator[Markup]:
    """Depth maps, velocity trends, cross-validation and rock volume; nothing with no conversion."""
    if not (depths := depths_of(study)[0]):
        return
    kind = "Bayesian" if depths.used.kriging == "bayesian" else "universal"
    yield tag("p", f"Depths are metres below sea level, by {kind} kriging.")
    for name in counted("Drawing the maps", depths.names):
        picks = [pick for pick in depths.picks if pick.surface == name]
        maps = [
            _map(
                f"{p.label} ({p.unit})", depths.map(name, p.kind), depths.lattice, picks, p.colours
            )
            for p in DEPTH_MAPS
            if p.in_report
        ]
        yield figure(f"{name}, with the wells that pick it.", *maps)
    yield tag("h3", "Velocity trends, after the wells")
    yield table(
        ["Layer above", "Term", "Mean", "Standard deviation"],
        (
            [c["layer"], c["term"], f"{c['mean']:.5g}", f"{c['std']:.3g}"]
            for c in depths.coefficients
        ),
    )
    if depths.left_out:
        yield tag("h3", "Each well left out")
    yield table(
        ["Well", "Surface", "Pick less prediction (m)", "Expected (m)", ""],
        (
            [
                o.pick.well,
                o.pick.surface,
                number(o.error_m, "+.1f"),
                number(o.std_m, ".1f"),
                tag("b", "Outlier" if o.is_outlier else ""),
            ]
            for o in depths.left_out
        ),
    )
    if study.project.depth.contact_m is not None:
        volume = study[steps.rock_volume]
        yield tag("h3", f"Gross rock volume below {volume.top} and above {volume.contact_m:g} m")
        cases = (
            [case.upper(), f"{value / 1e6:,.2f}"] for case, value in volume.percentiles.items()
        )
        yield table(["Case (P10 is low)", "Million m³"], cases)


def bent(study: Study) -> Iterator[Markup]:
    """For each horizon bent to its wells: the map, the correction and the misties."""
    for name, found in study[steps.bends].results.items():
        yield figure(
            f"{name}, bent through its wells.",
            _map(f"After ({found.unit})", found.after, found.lattice, found.picks, "structure"),
            _map(
                f"Correction ({found.unit})",
                found.correction,
                found.lattice,
                found.picks,
                "Blue-white-red",
            ),
        )
        misties = (
            [pick.well, number(value, "+.1f")] for pick, value in zip(found.picks, found.misties)
        )
        yield table(["Well", f"Well less map, before ({found.unit})"], misties)
