"""A read-only table of plain text."""

from collections.abc import Sequence

from PyQt5.QtCore import Qt, pyqtSignal
from PyQt5.QtGui import QColor, QKeyEvent, QKeySequence
from PyQt5.QtWidgets import QApplication, QHeaderView, QTableWidget, QTableWidgetItem

from tiepoint.formats.writing import as_cell
from tiepoint.gui.views.text import tooltip

Cell = str | tuple[str, str]  # text, or text and its colour


class Table(QTableWidget):
    """Read-only rows. A click emits `chosen(row)`; Copy copies them all, tab-separated."""

    chosen = pyqtSignal(int)

    def __init__(self, headings: Sequence[str] = (), tips: Sequence[str] = ()) -> None:
        super().__init__()
        self.set_headings(headings, tips)
        self.verticalHeader().hide()
        self.verticalHeader().setDefaultSectionSize(20)
        self.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeToContents)
        self.horizontalHeader().setStretchLastSection(True)
        self.horizontalHeader().setHighlightSections(False)
        self.horizontalHeader().setDefaultAlignment(Qt.AlignLeft | Qt.AlignVCenter)
        self.setEditTriggers(QTableWidget.NoEditTriggers)
        self.setSelectionBehavior(QTableWidget.SelectRows)
        self.setSelectionMode(QTableWidget.SingleSelection)
        self.setWordWrap(False)
        self.cellClicked.connect(lambda row, _: self.chosen.emit(row))
        self.rows: list[list[Cell]] = []

    def set_headings(self, headings: Sequence[str], tips: Sequence[str] = ()) -> None:
        self.setColumnCount(len(headings))
        self.setHorizontalHeaderLabels(headings)
        for column, tip in enumerate(tips):
            self.horizontalHeaderItem(column).setToolTip(tooltip(tip))

    def show_rows(self, rows: Sequence[Sequence[Cell]], current: int | None = None) -> None:
        """Replaces the rows if they have changed, and selects the row `current`."""
        if (rows := [list(row) for row in rows]) != self.rows:
            self.rows = rows
            self.horizontalHeader().setSectionResizeMode(
                QHeaderView.Fixed
            )  # or each cell resizes all
            self.clearContents()
            self.setRowCount(len(rows))
            for r, row in enumerate(rows):
                for c, cell in enumerate(row):
                    self.set_cell(r, c, cell)
            self.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeToContents)
        if current is not None and current != self.currentRow():
            self.selectRow(current)

    def set_cell(self, row: int, column: int, cell: Cell) -> None:
        item = QTableWidgetItem(cell if isinstance(cell, str) else cell[0])
        item.setToolTip(tooltip(item.text()) if len(item.text()) > 30 else "")
        if not isinstance(cell, str):
            item.setForeground(QColor(cell[1]))
        self.setItem(row, column, item)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if not event.matches(QKeySequence.Copy):
            super().keyPressEvent(event)
            return
        headings = [self.horizontalHeaderItem(n).text() for n in range(self.columnCount())]
        texts = [[cell if isinstance(cell, str) else cell[0] for cell in row] for row in self.rows]
        safe = (
            [c if c.lstrip("+-").replace(".", "").isdigit() else as_cell(c) for c in row]
            for row in texts
        )
        QApplication.clipboard().setText("\n".join("\t".join(row) for row in (headings, *safe)))
