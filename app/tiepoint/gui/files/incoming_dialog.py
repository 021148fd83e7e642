"""The table of dropped files: what each is, whose it is, and how it will be read."""

from dataclasses import replace
from functools import partial

from PyQt5 import sip
from PyQt5.QtCore import Qt
from PyQt5.QtWidgets import QDialog, QDialogButtonBox, QVBoxLayout, QWidget

from tiepoint.gui.files.preview_table import PreviewPanel
from tiepoint.gui.models.session import Session
from tiepoint.gui.views.fields import Combo
from tiepoint.gui.views.layout import above
from tiepoint.gui.views.table import Cell, Table
from tiepoint.gui.views.text import plain_label, tooltip
from tiepoint.gui.views.theme import theme
from tiepoint.importing.incoming import MAPS, WELL_KEYS, Incoming, examine
from tiepoint.importing.preview import Preview, preview

KINDS = {
    "seismic": "Seismic",
    "logs": "Logs",
    "time-depth": "Checkshots",
    "deviation": "Deviation survey",
    "tops": "Tops",
    "horizon": "Time horizon",
    "depth-map": "Depth map",
    "picks": "Depth picks",
}
FILE, KIND, NAME, ANSWER, FOUND = range(5)


class IncomingDialog(QDialog):
    def __init__(self, session: Session, items: list[Incoming], parent: QWidget) -> None:
        super().__init__(parent, windowTitle="Add files")
        self.setAttribute(Qt.WA_DeleteOnClose)
        self._session, self.items = session, list(items)
        self.table = Table(["File", "Holds", "Well or horizon", "Read as", "Found"])
        self.table.verticalHeader().setDefaultSectionSize(24)
        self.preview = PreviewPanel()
        self.preview.changed.connect(
            lambda file: self._read_again(
                self.table.currentRow(), self.items[self.table.currentRow()].kind, file
            )
        )
        self.table.currentCellChanged.connect(self._preview)
        self.buttons = QDialogButtonBox(QDialogButtonBox.Ok | QDialogButtonBox.Cancel)
        self.buttons.button(QDialogButtonBox.Ok).setText("Add the ticked files")
        self.buttons.accepted.connect(self.accept)
        self.buttons.rejected.connect(self.reject)
        layout = QVBoxLayout(self)
        layout.addWidget(
            plain_label(
                "Check what each file holds and whose it is. "
                "Where “Read as” offers a choice, the file does not say: the likeliest is shown.",
                wrap=True,
            )
        )
        layout.addWidget(above((self.table, 1 + 2 * (len(items) > 4)), (self.preview, 2)), 1)
        layout.addWidget(self.buttons)
        self.resize(1120, 660)
        self.table.show_rows([[item.file.path.name, "", "", "", ""] for item in items])
        for row in range(len(items)):
            self._show(row)
        self.table.setCurrentCell(
            next((n for n, item in enumerate(items) if item.question), 0), FILE
        )

    def _preview(self) -> None:
        item = self.items[self.table.currentRow()]

        def done(found: Preview) -> None:
            if not sip.isdeleted(self):
                self.preview.show_preview(item.file, found)

        self._session.slices.submit("preview", partial(preview, item.file, item.kind), done)

    def wanted(self) -> list[Incoming]:
        out = []
        for row, item in enumerate(self.items):
            if self.table.item(row, FILE).checkState() == Qt.Checked and not item.error:
                named = self.table.cellWidget(row, NAME)
                out.append(replace(item, name=named.currentText().strip()) if named else item)
        return out

    def _show(self, row: int) -> None:
        item, table = self.items[row], self.table
        table.item(row, FILE).setCheckState(Qt.Checked if item.wanted else Qt.Unchecked)
        table.item(row, FILE).setToolTip(tooltip(str(item.file.path)))
        found: Cell = (
            (f"{item.error.cause}. {item.error.remedy}.", theme().bad)
            if item.error
            else (item.summary, theme().text)
        )
        table.set_cell(row, FOUND, found)
        kind = self._combo(row, KIND, ["", *KINDS.values()], KINDS.get(item.kind or "", ""), 16)
        kind.activated.connect(lambda n: self._read_again(row, [None, *KINDS][n], None))
        for column in (NAME, ANSWER):
            table.removeCellWidget(row, column)
        if item.kind in (*WELL_KEYS, *MAPS) and len(item.wells) < 2:
            wells = [entry.name for entry in self._session.project.wells]
            wells += [other.name for other in self.items if other.kind in WELL_KEYS]
            names = [item.name, *(wells if item.kind in WELL_KEYS else ())]
            self._combo(
                row, NAME, [name for name in dict.fromkeys(names) if name], item.name, 16
            ).setEditable(True)
        if asked := item.question:
            current = next(
                (
                    text
                    for text, value in asked.choices.items()
                    if value == getattr(item.file, asked.key)
                ),
                "",
            )
            texts = list(asked.choices) if current else ["As chosen below", *asked.choices]
            answer = self._combo(row, ANSWER, texts, current, 24)
            answer.setToolTip(tooltip(asked.cause.capitalize()))
            answer.textActivated.connect(partial(self._answered, row))

    def _combo(self, row: int, column: int, texts: list[str], current: str, width: int) -> Combo:
        combo = Combo()
        combo.setMinimumContentsLength(width)
        combo.offer(texts, current)
        self.table.setCellWidget(row, column, combo)
        return combo

    def _answered(self, row: int, choice: str) -> None:
        item = self.items[row]
        assert item.question
        value = item.question.choices.get(choice, getattr(item.file, item.question.key))
        self._read_again(row, item.kind, replace(item.file, **{item.question.key: value}))

    def _read_again(self, row: int, kind: str | None, file: object) -> None:
        old, named = self.items[row], self.table.cellWidget(row, NAME)
        name = named.currentText() if named else ""

        def done(new: Incoming) -> None:
            if not sip.isdeleted(self):
                question = old.question if file and not new.question else new.question
                self.items[row] = replace(
                    new,
                    name=name or new.name or old.file.path.stem * (len(new.wells) < 2),
                    question=question,
                )
                self._show(row)
                self._preview()
                self.buttons.setEnabled(True)

        self.buttons.setEnabled(False)
        self._session.slices.submit(
            f"examine {row}", partial(examine, old.file.path, kind, file), done
        )
