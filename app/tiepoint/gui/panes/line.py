"""The arbitrary line: its cells, its section, and its corners on a map."""

from collections.abc import Callable

import numpy as np

from tiepoint import steps
from tiepoint.gui.models.session import Session
from tiepoint.gui.panes.section import SectionPane
from tiepoint.gui.views.corners import Corners
from tiepoint.gui.views.map import MapView
from tiepoint.gui.views.theme import theme
from tiepoint.steps.data.traverse import Cut, through, traverse, wells_on_line
from tiepoint.survey.grid import Grid

DRAW_TIP = "Click at each corner, and the last again to end. Then drag a corner, or a side."


def line_cut(session: Session, grid: Grid) -> tuple[Cut, str]:
    """As drawn, or else through the chosen wells; with its title. Positions are metres."""
    wells, asked = session.shown(steps.wells), session.project.section
    if drawn := through(grid, asked.points):
        return drawn, "Drawn line"
    if found := traverse(grid, [wells[name] for name in wells_on_line(wells, asked.wells)]):
        return found, "Through wells"
    (rows, columns), along = grid.shape, np.arange(grid.shape[1])
    return Cut(
        np.full(columns, rows // 2), along, along * grid.spacing_m[1]
    ), "The middle inline. Tick two wells."


def line_tool(view: MapView, session: Session) -> Corners:
    """Draws the project's line on a map, and edits it there."""
    corners = Corners(view, closed=False, colour=theme().accent)

    def edited(points: tuple[tuple[float, float], ...], gesture: object) -> None:
        rounded = tuple((round(x, 1), round(y, 1)) for x, y in points)
        session.edit("Draw the line", session.project.setting("section", points=rounded), gesture)

    corners.edited.connect(edited)
    session.changed.connect(lambda: corners.show_points(session.project.section.points))
    corners.show_points(session.project.section.points)
    return corners


class AnySectionPane(SectionPane):
    """`direction` gives 0 for the inline, 1 for the crossline, and 2 for the arbitrary line."""

    direction: Callable[[], int] = staticmethod(lambda: 2)

    def _cut(self, grid: Grid) -> Cut:
        if (direction := 0 if grid.is_line else self.direction()) < 2:
            self._across = direction
            return super()._cut(grid)
        cut, title = line_cut(self._session, grid)
        self.number.hide()
        self.view.title.setText(title)
        self.view.name_axes(bottom=f"Distance ({self._display.unit})")
        return Cut(cut.i, cut.j, cut.positions * self._display.per_metre)
