"""Text on screen. Qt takes anything that looks like HTML for HTML, so a user's text comes here."""

import html
import re

from PyQt5.QtCore import Qt
from PyQt5.QtWidgets import QLabel

from tiepoint.resources import lookup


def plain_label(text: str = "", role: str = "", wrap: bool | None = None) -> QLabel:
    """`role` picks its look from the style sheet. Notes and warnings wrap."""
    label = QLabel(objectName=role)
    label.setTextFormat(Qt.PlainText)
    label.setWordWrap(role in ("note", "warning", "result") if wrap is None else wrap)
    label.setText(text)
    return label


def in_window_words(text: str) -> str:
    """A message with controls named in place of the project file's keys."""
    words = lookup("controls")
    text = re.sub(
        r"Settle it in the project with .*?\.(?=\s|$)", "Add the file again to choose.", text
    )
    for phrase, said in words["phrases"].items():
        text = text.replace(phrase, said)
    text = re.sub(r'(?<=sample_format) = "(\w+)"', lambda found: f" to {found[1].upper()}", text)
    return re.sub(
        r"(?<=\s)[a-z]+(_[a-z]+)+(?=[\s,]|\.(\s|$)|$)",
        lambda key: words["keys"].get(key[0], key[0]),
        text,
    )


def tooltip(text: str) -> str:
    """The text escaped as rich text, so that Qt wraps it and interprets none of it."""
    return f"<p>{html.escape(in_window_words(text))}</p>".replace("\n", "<br>") if text else ""


def breakable(text: str) -> str:
    """A label breaks lines only between words, and would cut a long Windows path short."""
    return re.sub(r"[^\s/-]{32}(?=[^\s/-])", lambda run: run[0] + "\u200b", text)
