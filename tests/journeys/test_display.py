"""Colours, readouts, measures and labels, in any view."""

import itertools
import re

import numpy as np
import pytest
from PyQt5.QtCore import QEvent, QPoint, Qt
from PyQt5.QtTest import QTest
from PyQt5.QtWidgets import QMenu

from tiepoint import steps
from tiepoint.gui.views.map import MapView
from tiepoint.gui.views.plot import Plot


def hover(user, plot, x, y):
    QTest.qWait(15)
    user.mouse(plot.widget.viewport(), QEvent.MouseMove, plot.pixel(x, y), held=False)
    return user.window.status.readout.text()


def from_menu(user, plot, *texts):
    plot.box.menu_wanted.emit(QPoint(300, 300))
    menu = next(m for m in plot.body.findChildren(QMenu) if m.isVisible())
    actions = [
        a for top in menu.actions() for a in (top, *(top.menu().actions() if top.menu() else ()))
    ]
    menu.close()
    next(action for action in actions if action.text() in texts).trigger()
    user.wait()


def test_a_products_colours_are_dragged_typed_shared_undone_and_saved(user, small):
    user.drop(small)
    page = user.step("Invert")
    user.click("Run")
    view, other = (pane.view for pane in page.sections)
    solution, (low, high) = user.session[steps.solution], view.pictures[-1].scale.levels
    user.drag_pixels(view.bar, [QPoint(6, 12), QPoint(6, 30), QPoint(6, 60)])
    dragged = view.pictures[-1].scale.levels
    assert dragged[0] == pytest.approx(low, abs=20) and dragged[1] < high - 0.1 * (high - low)
    assert other.pictures[-1].scale.levels == dragged == page.map.view.scale.levels
    assert user.session.is_fresh(steps.solution) and user.session[steps.solution] is solution
    user.press("Ctrl+Z")
    assert view.pictures[-1].scale.levels == (low, high)

    user.drag_pixels(view.bar, [QPoint(6, 100)])
    panel = view.bar.panel
    assert panel.histogram.counts.sum() > 0.95 * np.isfinite(view.pictures[-1].values).sum()
    user.choose(panel.map, "Viridis")
    for field, value in zip(panel.limits, (5000, 8000)):
        user.type(field, value)
    user.click(panel.locked)
    panel.close()
    user.press("Ctrl+S")
    user.press("Ctrl+N")
    user.drop(small)
    scale = user.step("Interpret").maps.map.view.scale
    assert (scale.colours, scale.levels) == ("Viridis", (5000, 8000))

    user.choose("Blend with", "Seismic")
    user.choose("Log curve", "VSH")
    user.press("W")
    section = user.page.maps.section.view
    assert section.overlays.blend.name == section.overlays.seismic.name == "Seismic"
    assert any(label.startswith("VSH (v/v)") for label in section.sketch.labels)
    assert re.search(
        r"Impedance \d{4} m/s × g/cm³ +Seismic -?[\d.]+$", hover(user, section, 2010, 1200)
    )


def test_every_view_reads_out_what_is_under_the_mouse(user, small):
    user.drop(small)
    for step in ("Data", "Tie", "Wavelet & noise", "Depth"):
        plots = [plot for plot in user.step(step).findChildren(Plot) if plot.isVisible()]
        assert plots
        for plot in plots:
            user.display.pointed.emit(None, "")
            text = hover(user, plot, *np.mean(plot.box.viewRange(), axis=1))
            assert re.search(r"\d", text) and not re.search(r"\de[+-]", text), (
                step,
                plot.title.text(),
            )


def test_the_ruler_the_scale_bar_and_the_exaggeration_are_true(user, small):
    user.drop(small)
    page, grid = user.step("Data"), user.session[steps.seismic].grid
    section, chart = page.inline.view, page.map.view
    user.press("R")
    user.drag(chart, (grid.x[8, 4], grid.y[8, 4]), (grid.x[8, 24], grid.y[8, 24]))
    metres, bearing = map(int, re.findall(r"\d+", chart.measures.labels[0]))
    assert metres == pytest.approx(500, abs=10) and bearing == pytest.approx(78, abs=2)
    user.drag(section, (2004, 1100), (2014, 1300))
    assert list(map(float, re.findall(r"[\d.]+", section.measures.labels[0]))) == pytest.approx(
        [250, 200], abs=5
    )
    assert chart.measures.bar_length in (100, 200, 500)

    from_menu(user, section, "2 ×")
    size = section.pixel(2011, 1300) - section.pixel(
        2001, 1200
    )  # 250 m by 100 ms, at about 2,850 m/s
    assert (size.y() / 142.5) / (size.x() / 250) == pytest.approx(2, rel=0.06)


def test_a_view_fills_the_window_or_has_its_own_and_stays_live(user, small):
    user.drop(small)
    view = user.step("Data").inline.view
    width = view.widget.width()
    hover(user, view, 2010, 1200)
    user.press("M")
    assert view.widget.width() > 0.9 * user.window.width() > width
    QTest.keyClick(view.detached, Qt.Key_Escape)
    user.wait()
    assert view.widget.width() == width

    from_menu(user, view, "Open in its own window")
    user.step("Tie")
    before = view.pictures[0].values
    user.press("X")
    assert view.widget.window() is not user.window
    assert not np.array_equal(view.pictures[0].values, before, equal_nan=True)


def test_four_wells_from_one_platform_are_each_named_on_their_own_path(qtbot):
    view, run = MapView(), np.linspace(0, 1, 30)
    qtbot.addWidget(view)
    view.resize(500, 400)
    view.show()
    paths = {f"15/9-F-{n}": 1000 * run * np.exp(1j * (0.9 * n * run - 2.5)) for n in range(4)}
    for name, path in paths.items():
        view.mark_well(name, path.real, path.imag)
    for shown in ((-1200, 1200), (-1200, -200)):  # then with the platform out of view
        view.frame((-1200, 1200), shown)
        view.grab()
        boxes = view.sketch.placed
        assert len(boxes) == 4
        assert not any(
            a.adjusted(1, 2, -1, -2).intersects(b)
            for a, b in itertools.combinations(boxes.values(), 2)
        )
