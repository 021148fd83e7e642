"""Bending a large map, and converting five layers."""

import numpy as np
from measuring import run_apart, seconds, show, yardstick

import tiepoint


def measure(folder):
    rng, (x, y) = np.random.default_rng(0), 25.0 * np.indices((1000, 1000))
    surface = 1500 + 80 * np.sin(x / 3000) * np.cos(y / 4000)
    i, j = np.divmod(rng.choice(x.size, 100, replace=False), 1000)
    values, pair = surface[i, j] + rng.normal(0, 8, 100), yardstick()
    holed = np.where(
        (rng.random(x.shape) < 0.05) | (np.hypot(x - 9000, y - 9000) < 3000) | (x + y < 9000),
        np.nan,
        surface,
    )
    for name, given in (("whole", surface), ("a sixth of it gaps", holed)):
        took = seconds(lambda given=given: tiepoint.correct_to_wells(given, i, j, values), 2)
        show(f"a million nodes, 100 wells, {name} ({took / pair:.0f} DCT pairs)", took, "s", 2)

    x, y, rows, horizons = (
        x[:500, :500] + 4e5,
        y[:500, :500] + 6e6,
        ["well,surface,x,y,depth_m,velocity_m_s"],
        "",
    )
    (i, j), depth, above = rng.integers(5, 480, (2, 100)), 0, 0
    for n in range(5):
        twt = 800 + 300 * n + 60 * np.sin(x / 2000 + n) * np.cos(y / 3000)
        speed = 2000 + 300 * n + 30 * np.sin(x / 900 + y / 1300 + 2 * n)
        depth, above = depth + speed * (twt - above) / 2000, twt
        np.savetxt(
            folder / f"{n}.xyz", np.column_stack([x.ravel(), y.ravel(), twt.ravel()]), "%.2f"
        )
        horizons += f'[[horizons]]\nname = "H{n}"\npath = "{n}.xyz"\n'
        for w in range(100):  # every fifth well is deviated
            at = i[w] + 3 * n * (w % 5 == 0), j[w]
            rows.append(
                f"W{w},H{n},{x[at]},{y[at]},{depth[at] + rng.normal(0, 2):.2f},{speed[at] if w % 5 else ''}"
            )
    (folder / "picks.csv").write_text("\n".join(rows))
    (folder / "p.tiepoint").write_text(f'format = 1\n{horizons}[depth]\npicks = "picks.csv"')
    took, peak = run_apart("run", folder / "p.tiepoint", "--out", folder / "out")
    show(
        f"5 layers, 100 wells, 500 × 500, files to files ({took / pair:.0f} DCT pairs)",
        took,
        "s",
        30,
    )
    show("its memory", peak / 1e9, "GB", 1)
