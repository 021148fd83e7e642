"""A table file as it stands, with a choice above each column, beside what will be used."""

from dataclasses import replace
from typing import Any

from PyQt5.QtCore import pyqtSignal
from PyQt5.QtWidgets import QGridLayout, QWidget

from tiepoint.gui.views.fields import Combo
from tiepoint.gui.views.table import Table
from tiepoint.gui.views.text import plain_label
from tiepoint.importing.preview import Preview


class PreviewPanel(QWidget):
    """Emits `changed` with the file's options when the user names a column."""

    changed = pyqtSignal(object)

    def __init__(self) -> None:
        super().__init__()
        self.raw, self.used, self.notes = Table(), Table(), plain_label("", "warning")
        self.raw.verticalHeader().setDefaultSectionSize(22)
        self.combos: list[Combo] = []
        layout = QGridLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        for column, (title, table) in enumerate(
            (("In the file", self.raw), ("As it will be used", self.used))
        ):
            layout.addWidget(plain_label(title.upper(), "heading"), 0, column)
            layout.addWidget(table, 1, column)
            layout.setColumnStretch(column, 3 - column)
        layout.addWidget(self.notes, 2, 0, 1, 2)

    def show_preview(self, file: Any, preview: Preview) -> None:
        self.raw.setRowCount(0)
        self.raw.rows = []
        self.raw.set_headings(preview.labels)
        self.raw.show_rows([[""] * len(preview.labels)] * bool(preview.choices) + preview.cells)
        self.used.set_headings(preview.headings)
        self.used.show_rows(preview.rows)
        self.notes.setText("\n".join(preview.notes[:3]))
        self.combos = []
        for column, current in enumerate(preview.columns):
            combo = Combo()
            combo.setMinimumContentsLength(9)
            combo.offer(list(preview.choices), current)
            combo.activated.connect(
                lambda _: self.changed.emit(
                    replace(file, columns=tuple(c.currentText() for c in self.combos))
                )
            )
            self.raw.setCellWidget(0, column, combo)
            self.combos.append(combo)
