"""The surfaces along the line on the map, with one standard deviation either side."""

import numpy as np

from tiepoint import steps
from tiepoint.gui.models.display import Display
from tiepoint.gui.models.session import Session
from tiepoint.gui.pages.depth.map import DepthMapPane
from tiepoint.gui.views.plot import Plot
from tiepoint.gui.views.sketch import tinted
from tiepoint.gui.views.theme import theme

CORRIDOR = 0.03  # picks within this share of the line's length are drawn on it


class DepthSectionPane:
    def __init__(self, session: Session, display: Display, map_pane: DepthMapPane) -> None:
        self._session, self._display, self._map = session, display, map_pane
        self.view = Plot("Section A–B", down=True)
        self.view.remark.setText("±1σ. Drag on the map to move it.")

    def refresh(self) -> None:
        depths, sketch, display = self._session.get(steps.depths), self.view.sketch, self._display
        sketch.clear()
        self.view.name_axes(
            bottom=f"Distance from A ({display.unit})",
            left=f"Depth below sea level ({display.unit})",
        )
        self.view.item.setVisible(bool(depths))
        if not depths:
            return
        path, lattice, scale = self._map.line(depths), depths.lattice, display.per_metre
        along = np.r_[0, np.cumsum(np.abs(np.diff(path)))]
        share, length = np.linspace(0, 1, 400), along[-1] * lattice.unit_m * scale
        places, extent, legend = np.interp(share * along[-1], along, path), [], []
        horizons = [entry.name for entry in self._session.project.horizons]
        for n, name in enumerate(depths.names):
            inside = lattice.holds(places.real, places.imag)
            inside &= (
                lattice.sample(depths.earth.maps.outlines[name], places.real, places.imag) > 0.3
            )
            depth, std = (
                scale
                * np.where(
                    inside, lattice.sample(depths.values[k][n], places.real, places.imag), np.nan
                )
                for k in ("depth", "std")
            )
            colour = theme().nth(horizons.index(name) if name in horizons else n)
            sketch.band(share * length, depth - std, depth + std, tinted(colour, 0.25))
            sketch.line(share * length, depth, colour, 1.6)
            extent += [*(depth - std)[inside], *(depth + std)[inside]]
            legend.append((name, colour))
        labelled = set()
        for pick in sorted(depths.picks, key=lambda pick: pick.depth_m):
            apart = np.abs(places - complex(pick.x, pick.y))
            if apart.min() < CORRIDOR * along[-1]:
                at = share[apart.argmin()] * length
                sketch.dots(at, pick.depth_m * scale, theme().text)
                if pick.well not in labelled:
                    sketch.label(
                        at,
                        pick.depth_m * scale,
                        pick.well,
                        anchor=(0.5, 1.4),
                        otherwise=((0.5, -0.4),),
                    )
                labelled.add(pick.well)
        if (contact := self._session.project.depth.contact_m) is not None:
            sketch.line([0, length], [contact * scale] * 2, theme().accent, dashed=True)
            legend.append(("Contact", theme().accent))
        sketch.legend(legend, low=True)
        if extent:
            margin = 0.12 * np.ptp(extent) + 1
            self.view.frame((0, length), (min(extent) - margin, max(extent) + 2 * margin))
