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
