"""A crossplot. An axis can be logarithmic."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from tiepoint.gui.views.colour_bar import Legend
from tiepoint.gui.views.plot import Plot
from tiepoint.gui.views.sketch import Sketch, tinted
from tiepoint.outputs.scales import Scale, clipped, plain_number
from tiepoint.survey.arrays import Array

MOST_POINTS, SHADES, PASSES = 15_000, 24, 4


class ScatterView(Plot):
    """The plot's own coordinates are log₁₀ of the values on a logarithmic axis."""

    def __init__(self, title: str = "") -> None:
        super().__init__(title)
        self._cloud = Sketch()
        self.box.addItem(self._cloud, ignoreBounds=True)
        self.logarithmic = False, False
        self.count = 0
        self._shown: Any = None
        for n, side in enumerate(("bottom", "left")):
            axis = self.item.getAxis(side)
            axis.tickStrings = lambda values, *_, n=n: [
                plain_number(10.0**v, 2) if self.logarithmic[n] else plain_number(round(v, 12), 8)
                for v in values
            ]
        self.item.getAxis("left").setWidth(54)

    def placed(self, x: Any, y: Any) -> tuple[Any, Any]:
        """Where values are drawn."""
        x, y = (
            np.log10(np.maximum(v, 1e-30)) if log else v for v, log in zip((x, y), self.logarithmic)
        )
        return x, y

    def values_at(self, x: float, y: float) -> tuple[float, float]:
        x, y = (10.0 ** min(v, 30) if log else v for v, log in zip((x, y), self.logarithmic))
        return x, y

    def show_groups(
        self,
        groups: Sequence[tuple[Array, Array, Array | str]],
        legend: tuple[str, Scale] | None = None,
    ) -> None:
        """Each group is x, y, and one colour or else the values that the `legend` colours."""
        self.count = sum(len(x) for x, _, _ in groups)
        every = self.count // MOST_POINTS + 1
        self._shown = (
            [
                (*self.placed(x[::every], y[::every]), c if isinstance(c, str) else c[::every])
                for x, y, c in groups
            ],
            legend,
        )
        if self.count:
            ends = (clipped(np.concatenate([g[n] for g in self._shown[0]]), False) for n in (0, 1))
            self.frame(
                *((low - 0.15 * (high - low), high + 0.15 * (high - low)) for low, high in ends)
            )
        self.restyle()

    def restyle(self) -> None:
        groups, legend = self._shown or ([], None)
        scale, size = self.styler(legend[1]) if legend else None, 3 if self.count > 2500 else 5
        self._cloud.clear()
        for n in range(PASSES):  # so that no one colour lies wholly on top
            for x, y, colour in groups:
                if scale:
                    self._shade(x[n::PASSES], y[n::PASSES], colour[n::PASSES], scale, size)
                else:
                    self._cloud.points(x[n::PASSES], y[n::PASSES], tinted(colour, 0.6), size)
        shown = (
            [Legend(legend[0], scale, np.concatenate([g[2] for g in groups]))]
            if legend and scale
            else []
        )
        self.bar.show_legends(shown)

    def _shade(self, x: Array, y: Array, values: Array, scale: Scale, size: int) -> None:
        low, high = scale.levels
        shade = np.clip(np.floor((values - low) / (high - low) * SHADES), 0, SHADES - 1)
        self._cloud.points(x[np.isnan(shade)], y[np.isnan(shade)], "#99999966", size)
        for n in range(SHADES):
            self._cloud.points(
                x[shade == n], y[shade == n], tuple(scale.table[(256 * n + 128) // SHADES]), size
            )
