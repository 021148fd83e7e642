"""An arbitrary line through wells: the section, its map, and the list that chooses them."""

from collections.abc import Callable

import numpy as np
from PyQt5.QtCore import Qt
from PyQt5.QtWidgets import QListWidget, QListWidgetItem

from tiepoint import steps
from tiepoint.gui.models.display import Display
from tiepoint.gui.models.session import Session
from tiepoint.gui.panes.section import SectionPane
from tiepoint.gui.views.layout import Titled, above, beside
from tiepoint.gui.views.map import MapView
from tiepoint.gui.views.text import tooltip
from tiepoint.gui.views.theme import theme
from tiepoint.steps.data.traverse import Cut, traverse, wells_on_line
from tiepoint.survey.grid import Grid


class TraversePane(SectionPane):
    def __init__(self, session: Session, display: Display, shown: Callable[[], list[str]]) -> None:
        super().__init__(session, display, 0, shown, sources=True)
        self.map = MapView()
        tip = "The line passes through the ticked wells, in the order that you tick them"
        self.wells = QListWidget(toolTip=tooltip(tip))
        self.wells.itemChanged.connect(self._ticked)
        self.whole = beside(
            (self.view, 7), (above((self.map, 1), (Titled("Wells on the line", self.wells), 1)), 3)
        )
        self.number.hide()
        self._names: list[str] = []
        self._listed: object = None

    def _cut(self, grid: Grid) -> Cut:
        wells = self._session.shown(steps.wells)
        self._names = wells_on_line(wells, self._session.project.section.wells)
        self._list(
            [*self._names, *(n for n, well in wells.items() if well.head and n not in self._names)]
        )
        found, (rows, columns) = traverse(grid, [wells[name] for name in self._names]), grid.shape
        along = np.arange(columns)
        cut = found or Cut(np.full(columns, rows // 2), along, along * grid.spacing_m[1])
        self.view.title.setText("Through wells" if found else "The middle inline. Tick two wells.")
        self.view.name_axes(bottom=f"Distance ({self._display.unit})")
        self.map.sketch.clear()
        self.map.outline(grid.x, grid.y)
        self.map.sketch.line(grid.x[cut.i, cut.j], grid.y[cut.i, cut.j], theme().accent, 2)
        for name, well in wells.items():
            self.map.mark_well(name, *well.on_map)
        return Cut(cut.i, cut.j, cut.positions * self._display.per_metre)

    def _list(self, names: list[str]) -> None:
        if (names, self._names) != self._listed:
            self._listed = names, self._names
            self.wells.clear()
            for name in names:
                item = QListWidgetItem(name)
                item.setCheckState(Qt.Checked if name in self._names else Qt.Unchecked)
                self.wells.addItem(item)

    def _ticked(self) -> None:
        items = map(self.wells.item, range(self.wells.count()))
        names = tuple(item.text() for item in items if item.checkState())
        self._session.edit(
            "Change the line through wells", self._session.project.setting("section", wells=names)
        )
