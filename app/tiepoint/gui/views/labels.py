"""Placing labels on the screen so that none covers another."""

from collections.abc import Iterable, Iterator

import numpy as np
from PyQt5.QtCore import QRectF
from PyQt5.QtGui import QTransform

from tiepoint.survey.arrays import Array

Anchor = tuple[float, float]
AROUND: tuple[Anchor, ...] = ((0.5, 1.35), (0.5, -0.35), (-0.12, 0.5), (1.12, 0.5))
CLEAR_PIXELS = 30.0  # from other wells, beyond which a name plainly belongs to its own
MOST_PLACES, MOST_OTHERS = 24, 1500


def on_screen(to_screen: QTransform, points: Array) -> Array:
    """Points as complex numbers, in pixels."""
    x, y = points.real, points.imag
    t = to_screen
    return np.asarray(
        t.m11() * x + t.m21() * y + t.dx() + 1j * (t.m12() * x + t.m22() * y + t.dy())
    )


def in_view(points: Array, frame: QRectF) -> Array:
    inside = (points.real >= frame.left()) & (points.real <= frame.right())
    return points[inside & (points.imag >= frame.top()) & (points.imag <= frame.bottom())]


def places_along(own: Array, others: list[Array]) -> Array:
    """Points of one path, best first: those clear of the other paths, and of those the nearest its start."""
    own = own[:: len(own) // MOST_PLACES + 1]
    rest = np.concatenate([np.zeros(0, complex), *others])
    apart = np.abs(own[:, None] - rest[:: len(rest) // MOST_OTHERS + 1]).min(
        axis=1, initial=CLEAR_PIXELS
    )
    return own[np.argsort(-np.minimum(apart, CLEAR_PIXELS), kind="stable")]


def boxes(
    points: Iterable[complex], anchors: Iterable[Anchor], size: tuple[float, float], frame: QRectF
) -> Iterator[QRectF]:
    """Where a label could stand, each moved sideways into the frame."""
    for point in points:
        for across, down in anchors:
            box = QRectF(point.real - across * size[0], point.imag - down * size[1], *size)
            box.moveLeft(min(max(box.left(), frame.left()), frame.right() - box.width()))
            yield box


def first_free(candidates: Iterable[QRectF], taken: list[QRectF]) -> QRectF | None:
    """The first box that covers no other label. It is then taken."""
    for box in candidates:
        if not any(map(box.adjusted(1, 2, -1, -2).intersects, taken)):
            taken.append(box)
            return box
    return None
