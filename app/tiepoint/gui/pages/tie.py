"""Step 3: tie the wells."""

from tiepoint.gui.models.display import Display
from tiepoint.gui.models.session import Session
from tiepoint.gui.pages.form import Key
from tiepoint.gui.pages.page import Page
from tiepoint.gui.panes.tie_editor import TieEditor
from tiepoint.gui.panes.well import WellPane


class TiePage(Page):
    def __init__(self, session: Session, display: Display) -> None:
        super().__init__(session, display)
        names = ["gamma", "impedance", "reflectivity", "synthetic", "seismic", "residual"]
        self.well = WellPane(session, display, lambda: names)
        self.editor = TieEditor(session, display, self.well)
        self.panes = [self.editor]
        self.lay_out(self.well.view)
        self.form.heading("Tie")
        shift = Key(self.editor.stated_shift, self.editor.with_shift, self.editor.shift)
        self.form.number("Bulk shift", "ms", shift, "Positive moves the synthetic later", (-40, 40))
