"""Any view, to the clipboard or to a PNG or SVG file."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from PyQt5.QtCore import QBuffer, QPoint, QRect
from PyQt5.QtGui import QColor, QImage, QPainter
from PyQt5.QtSvg import QSvgGenerator
from PyQt5.QtWidgets import QApplication, QMenu, QSpinBox, QWidget

from tiepoint.formats.writing import replacing
from tiepoint.gui.files import saving
from tiepoint.gui.models.session import Session
from tiepoint.gui.views.plot import Plot, TimePlot
from tiepoint.gui.views.theme import theme
from tiepoint.project.file import refuse_input
from tiepoint.survey.errors import InputError

SHARPNESS = 2  # pixels for each of an ordinary screen's, so that it holds up on a slide


@contextmanager
def _tidied(view: QWidget) -> Iterator[None]:
    """Without the mouse's time cursor, or the arrows beside a line's number."""
    for plot in (view, *view.findChildren(TimePlot)):
        if isinstance(plot, TimePlot):
            plot.show_cursor(None)
    boxes = view.findChildren(QSpinBox)
    for box in boxes:
        box.setButtonSymbols(QSpinBox.NoButtons)
    yield
    for box in boxes:
        box.setButtonSymbols(QSpinBox.UpDownArrows)


def _seen(view: QWidget) -> QWidget:
    """A view that fills the window, or has one of its own, is taken at that size."""
    return view.body if getattr(view, "detached", None) else view


def image_of(view: QWidget) -> QImage:
    view = _seen(view)
    image = QImage(view.size() * SHARPNESS, QImage.Format_RGB32)
    image.setDevicePixelRatio(SHARPNESS)
    image.fill(QColor(theme().plot))
    with _tidied(view):
        view.render(image)
    return image


def _png(view: QWidget) -> bytes:
    buffer = QBuffer()
    image_of(view).save(buffer, "PNG")
    return bytes(buffer.data())


def _drawn(view: QWidget) -> str:
    view = _seen(view)
    buffer, generator = QBuffer(), QSvgGenerator()
    generator.setOutputDevice(buffer)
    generator.setSize(view.size())
    generator.setViewBox(view.rect())
    generator.setResolution(view.logicalDpiX())
    generator.setTitle("Tiepoint")
    with _tidied(view), QPainter(generator) as painter:
        view.render(painter)
    return bytes(buffer.data()).decode()


def _svg(view: Plot) -> bytes:
    """Qt's SVG has no clipping, so the frame is drawn alone and its content laid into it."""
    view.box.childGroup.hide()
    frame = _drawn(view)
    view.box.childGroup.show()
    content = re.split(r"</defs>|</svg>", _drawn(view))[1]
    area: QRect = view.widget.mapFromScene(view.box.sceneBoundingRect()).boundingRect()
    area.translate(view.widget.viewport().mapTo(_seen(view), QPoint()))
    clip = '<clipPath id="area"><rect x="{}" y="{}" width="{}" height="{}"/></clipPath>'.format(
        *area.getRect()
    )
    laid_in = f'{clip}<g clip-path="url(#area)">{content}</g></svg>'
    return (
        frame.replace('version="1.2" baseProfile="tiny"', 'version="1.1"')
        .replace("</svg>", laid_in)
        .encode()
    )


def copy(view: QWidget, session: Session) -> None:
    QApplication.clipboard().setImage(image_of(view))
    session.told.emit("info", "The picture is on the clipboard.", None)


def save(view: QWidget, session: Session, name: str, kind: str) -> None:
    """`kind` is "PNG" or "SVG". The suffix that the user types has the last word."""
    path: Path | None = saving.ask_where(
        view, session, f"{name}.{kind.lower()}", f"{kind} picture (*.{kind.lower()})"
    )
    if path:
        write(view, session, path)


def write(view: QWidget, session: Session, path: Path) -> None:
    """SVG if the suffix says so, and else PNG."""
    content = _svg(view) if path.suffix.lower() == ".svg" and isinstance(view, Plot) else _png(view)
    try:
        refuse_input(session.project, path)
        with replacing(path) as file:
            file.write(content)
        session.told.emit("info", f"Wrote {path}", None)
    except InputError as error:
        session.fail(error)


def add_actions(menu: QMenu, view: Plot, session: Session) -> None:
    name = view.title.text() or "view"
    menu.addAction("Copy picture", lambda: copy(view, session))
    for kind in ("PNG", "SVG"):
        menu.addAction(f"Save as {kind}…", lambda kind=kind: save(view, session, name, kind))
