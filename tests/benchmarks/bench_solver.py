"""`tiepoint.invert` on the papers' cube, against one 3-D DCT and its inverse."""

from measuring import PAPER_CUBE, peak_bytes, seconds, show, yardstick

import tiepoint
from reference import paper_problem, relative_error


def measure(folder):
    given, options = paper_problem(PAPER_CUBE)
    pair, cold = yardstick(), seconds(lambda: tiepoint.invert(*given, **options), 5)
    show("the DCT pair", pair, "s")
    show("from cold to 0.1%", cold / pair, "DCT pairs", 5)
    exact = tiepoint.invert(*given, **options, tolerance=1e-9).reflectivity
    show(
        "its error",
        relative_error(tiepoint.invert(*given, **options).reflectivity, exact),
        "",
        1e-3,
    )
    show(
        "its memory",
        peak_bytes(lambda: tiepoint.invert(*given, **options)) / given[0].nbytes,
        "cubes",
        12,
    )

    given, options = paper_problem(PAPER_CUBE, ragged=True, dead=0.05, blank=30)
    show(
        "ragged outline, dead traces and a blank together",
        tiepoint.invert(*given, **options).iterations,
        "iterations",
        15,
    )
    given, options = paper_problem((424, 395, 201))
    show(
        "ten times the samples",
        seconds(lambda: tiepoint.invert(*given, **options), 2) / cold,
        "times the time",
        13,
    )
    given, options = paper_problem((134, 125, 400), wells=100, deviated=20)
    results = []
    took = seconds(lambda: results.append(tiepoint.invert(*given, **options)))
    assert results[0].converged
    show("100 wells of 400 samples, 20 of them deviated", took / pair, "DCT pairs")
