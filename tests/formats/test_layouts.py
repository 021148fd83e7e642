"""One table, written in many layouts, gives the same values."""

import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

from tiepoint.outputs.inspection import inspect


def laid_out(labels, units, rows, style, unit_row, preamble, repeat, end):
    """One table, in one of the layouts that programs write."""
    if not unit_row:
        labels = [f"{label} ({unit})" if unit else label for label, unit in zip(labels, units)]
    table = [labels, *[units] * unit_row, *rows]
    if style in ("fixed", "ruled"):
        widths = [max(len(row[n]) for row in table) + 2 for n in range(len(labels))]
        if style == "ruled":
            table.insert(1 + unit_row, ["-" * (width - 1) for width in widths])
        lines = ["".join(cell.ljust(width) for cell, width in zip(row, widths)) for row in table]
    else:
        lines = [style.join(row) for row in table]
    head = lines[: len(lines) - len(rows)]
    if repeat:
        lines[-2:-2] = ["", *head]
    return "\n".join([*preamble, *lines, *end]) + "\n"


LAYOUTS = {
    "style": st.sampled_from([",", ";", "\t", "|", "fixed", "ruled"]),
    "unit_row": st.booleans(),
    "preamble": st.sampled_from([(), ("# Exported 2019",), ("Survey report", "Rig : North 2", "")]),
    "repeat": st.booleans(),
    "end": st.sampled_from([(), ("-999",), ("END",)]),
}


@settings(max_examples=120)
@given(
    depth=st.sampled_from(["MD", "Measured Depth", "Depth MD", "MD_RKB"]),
    time=st.sampled_from([("TWT", 1), ("Two-way Time", 1), ("OWT", 2), ("One Way Time", 2)]),
    length=st.sampled_from([("m", 1), ("ft", 0.3048), ("m RKB", 1), ("ftKB", 0.3048)]),
    clock=st.sampled_from([("ms", 1), ("s", 1000)]),
    sign=st.sampled_from([1, -1]),
    order=st.permutations(range(3)),
    layout=st.fixed_dictionaries(LAYOUTS),
)
def test_one_checkshot_table_reads_the_same_in_every_layout(
    tmp_path_factory, depth, time, length, clock, sign, order, layout
):
    md, twt = [410.5, 880.25, 1333.0, 1790.75, 2402.5], [455.0, 901.5, 1260.0, 1571.5, 1940.0]
    rows = [
        [f"{a / length[1]:.5f}", f"{sign * b / time[1] / clock[1]:.6f}", f"{n + 0.5}"]
        for n, (a, b) in enumerate(zip(md, twt))
    ]
    parts = [[depth, time[0], "Quality"], [length[0], clock[0], "%"], *rows]
    labels, units, *rows = ([row[n] for n in order] for row in parts)
    (path := tmp_path_factory.mktemp("t") / "a.txt").write_text(
        laid_out(labels, units, rows, **layout)
    )
    found, _ = inspect(path)
    assert found["kind"] == "time-depth" and found["columns"] == ["md_m", "twt_ms"]
    np.testing.assert_allclose(found["rows"], np.transpose([md, twt]), atol=0.01)


@settings(max_examples=120)
@given(
    name=st.sampled_from(["Surface", "Zone Name", "Fm Name", "Unit name", "Lithostrat"]),
    well=st.sampled_from(["Well", "Well name", "Wellbore"]),
    order=st.permutations(range(4)),
    layout=st.fixed_dictionaries(LAYOUTS | {"unit_row": st.just(False)}),
)
def test_one_table_of_tops_reads_the_same_in_every_layout(
    tmp_path_factory, name, well, order, layout
):
    rows = [
        ["NO 7/1-2", "Sea bed", "120.5", ""],
        ["NO 7/1-2", "Upper Chalk Fm.", "1411.0", "4.5"],
        ["NO 7/1-2 A", "Zone 2 top", "1502.25", ""],
        ["NO 7/1-2 A", "Salt", "2210.0", "12.0"],
    ]
    parts = [[well, name, "MD", "Dip"], ["", "", "m", ""], *rows]
    labels, units, *cells = ([row[n] for n in order] for row in parts)
    (path := tmp_path_factory.mktemp("t") / "a.txt").write_text(
        laid_out(labels, units, cells, **layout)
    )
    assert inspect(path)[0]["rows"] == [[float(md), top, own] for own, top, md, _ in rows]
