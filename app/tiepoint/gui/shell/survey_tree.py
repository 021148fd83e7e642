"""The list of what the project holds."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from PyQt5.QtCore import QPoint, Qt, QTimer
from PyQt5.QtGui import QColor, QKeySequence
from PyQt5.QtWidgets import QHeaderView, QMenu, QShortcut, QTreeWidget, QTreeWidgetItem

from tiepoint import steps
from tiepoint.gui.models.display import Display
from tiepoint.gui.models.session import Session
from tiepoint.gui.views.text import tooltip
from tiepoint.gui.views.theme import theme
from tiepoint.project.model import Project

Row = tuple[str, str, str, str, str]  # group, name, figure, colour, tip


class SurveyTree(QTreeWidget):
    def __init__(self, session: Session, display: Display) -> None:
        super().__init__(
            columnCount=2,
            headerHidden=True,
            indentation=8,
            rootIsDecorated=False,
            itemsExpandable=False,
        )
        self._session, self._display = session, display
        self._shown: Any = None
        self.header().setStretchLastSection(False)
        self.header().setSectionResizeMode(0, QHeaderView.Stretch)
        self.header().setSectionResizeMode(1, QHeaderView.ResizeToContents)
        self.setContextMenuPolicy(Qt.CustomContextMenu)
        self.setSelectionMode(QTreeWidget.NoSelection)
        self.pending = QTimer(self, singleShot=True, interval=0, timeout=self._refresh)
        for signal in (session.changed, session.updated, display.changed):
            signal.connect(self.pending.start)
        self.itemClicked.connect(self._clicked)
        self.customContextMenuRequested.connect(self._menu)
        QShortcut(
            QKeySequence.Delete,
            self,
            lambda: self._remove(self.currentItem()),
            context=Qt.WidgetShortcut,
        )

    def _rows(self) -> Iterator[Row]:
        session, project, colours = self._session, self._session.project, theme()
        if project == Project():
            return
        if project.seismic:
            error = session.error(steps.seismic)
            yield (
                "Seismic",
                project.seismic.path.name,
                "!" * bool(error),
                colours.bad,
                str(error or project.seismic.path),
            )
        errors, fitted = (
            session.errors_of(steps.wells) | session.errors_of(steps.ties),
            session.get(steps.wavelet),
        )
        for well in sorted(project.wells, key=lambda well: well.name * well.hidden):
            r = fitted.correlations.get(well.name) if fitted else None
            if well.hidden:
                yield "Wells", well.name, "hidden", colours.faint, "Not drawn. Show it in step 1."
            elif well.name in errors and well.use:
                yield "Wells", well.name, "!", colours.bad, str(errors[well.name])
            elif not well.use:
                yield (
                    "Wells",
                    well.name,
                    "off",
                    colours.faint,
                    "Left out of the wavelet and the inversion",
                )
            elif (judged := session.each(steps.quality).get(well.name)) and judged.is_chance:
                yield (
                    "Wells",
                    well.name,
                    f"{r or 0:.2f}?",
                    colours.bad,
                    "This tie is no better than chance",
                )
            else:
                yield (
                    "Wells",
                    well.name,
                    "" if r is None else f"{r:.2f}",
                    colours.faint,
                    "The tie's correlation",
                )
        errors = session.errors_of(steps.horizons)
        for n, horizon in enumerate(project.horizons):
            error = errors.get(horizon.name)
            yield (
                "Horizons",
                horizon.name,
                "!" if error else "━",
                colours.bad if error else colours.nth(n),
                str(error or ""),
            )

        for file in project.faults:
            error = session.error(steps.faults)
            is_bad = bool(error and error.source == file.path)
            yield (
                "Faults",
                file.path.name,
                "!" * is_bad,
                colours.bad,
                str(error if is_bad else file.path),
            )

    def _refresh(self) -> None:
        display = self._display
        shown = list(self._rows()), display.well, display.horizon
        if shown == self._shown:
            return
        self._shown, scrolled, current = shown, self.verticalScrollBar().value(), self.currentItem()
        was = current and current.parent() and (current.parent().text(0), current.text(0))
        self.clear()
        groups: dict[str, QTreeWidgetItem] = {}
        for group, name, figure, colour, tip in shown[0]:
            if group not in groups:
                groups[group] = QTreeWidgetItem(self, [group])
                groups[group].setForeground(0, QColor(theme().faint))
                groups[group].setFont(0, self._font(True))
            item = QTreeWidgetItem(groups[group], [name, figure])
            item.setForeground(1, QColor(colour))
            for column, text in enumerate(
                (name if not tip or group == "Wells" and figure != "!" else tip, tip)
            ):
                item.setToolTip(column, tooltip(text))
            if (group, name) in (("Wells", display.well), ("Horizons", display.horizon)):
                item.setForeground(0, QColor(theme().accent))
                item.setFont(0, self._font(True))
            if (group, name) == was:
                self.setCurrentItem(item)
        self.expandAll()
        self.verticalScrollBar().setValue(scrolled)

    def _font(self, bold: bool) -> Any:
        font = self.font()
        font.setBold(bold)
        return font

    def _clicked(self, item: QTreeWidgetItem) -> None:
        group = item.parent() and item.parent().text(0)
        if group == "Wells":
            self._display.set(well=item.text(0), cell=None)
        elif group == "Horizons":
            self._display.set(horizon=item.text(0))

    def _menu(self, at: QPoint) -> None:
        if (item := self.itemAt(at)) and item.parent():
            menu, found = QMenu(self), (item.parent().text(0), item.text(0))
            menu.addAction("Remove from the project", lambda: self._drop(*found))
            menu.popup(self.viewport().mapToGlobal(at))

    def _remove(self, item: QTreeWidgetItem | None) -> None:
        if item and item.parent():
            self._drop(item.parent().text(0), item.text(0))

    def _drop(self, group: str, name: str) -> None:
        project = self._session.project
        if group == "Faults":
            faults = tuple(file for file in project.faults if file.path.name != name)
            self._session.edit(f"Remove {name}", replace(project, faults=faults))
            return
        without = {"Wells": project.without_well, "Horizons": project.without_horizon}.get(group)
        self._session.edit(
            f"Remove {name}", without(name) if without else replace(project, seismic=None)
        )
