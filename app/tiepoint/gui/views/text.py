"""Text on screen. Qt takes anything that looks like HTML for HTML, so a user's text comes here."""

import html
import re

from PyQt5.QtCore import Qt
from PyQt5.QtWidgets import QLabel

from tiepoint.outputs.words import in_window_words


def plain_label(text: str = "", role: str = "", wrap: bool | None = None) -> QLabel:
    """`role` picks its look from the style sheet. Notes and warnings wrap."""
    label = QLabel(objectName=role)
    label.setTextFormat(Qt.PlainText)
    label.setWordWrap(role in ("note", "warning", "result") if wrap is None else wrap)
    label.setText(text)
    return label


def tooltip(text: str) -> str:
    """The text escaped as rich text, so that Qt wraps it and interprets none of it."""
    return f"<p>{html.escape(in_window_words(text))}</p>".replace("\n", "<br>") if text else ""


def breakable(text: str) -> str:
    """A label breaks lines only between words, and would cut a long Windows path short."""
    return re.sub(r"[^\s/-]{32}(?=[^\s/-])", lambda run: run[0] + "\u200b", text)
