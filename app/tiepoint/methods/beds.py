"""K, the difference from each trace to the next along the beds.

    (K m)(t) = m₂(t + p/2) − m₁(t − p/2)

Both traces are interpolated, by the same fraction, so a sharp bed is blurred alike on both and still
cancels. Rows that would reach beyond a trace's ends are zero.

Cubes are flattened, and a link's value stands at its first trace. Where p/2 is within a sample, as it
nearly always is, K is a few products of whole shifted arrays. The steeper links are a sparse matrix.
"""

from collections.abc import Callable

import numpy as np
from scipy.sparse import csr_array

from tiepoint.survey.arrays import Array
from tiepoint.survey.parallel import CHUNK, in_parallel, runs


def chunks(shape: tuple[int, ...]) -> list[slice]:
    """Runs of whole traces of a flattened cube. A link from one reaches no further than the next."""
    count, line = shape[2], shape[1] * shape[2] * (shape[0] > 1)
    parts = runs(shape[0] * shape[1], count, max(CHUNK, line + count))
    return [slice(part.start * count, part.stop * count) for part in parts]


def without_overlap(work: Callable[[int], object], count: int) -> None:
    """Calls `work` for each chunk, on several threads, but never for two neighbours at once."""
    for first in (0, 1):
        in_parallel(work, range(first, count, 2))


def steps_down(flat: Array) -> Array:
    """m(t + 1) − m(t), with a zero before and after. Those from one trace to the next are never used."""
    out = np.zeros(len(flat) + 1, flat.dtype)
    np.subtract(flat[1:], flat[:-1], out=out[1:-1])
    return out


def at_first_trace(links: Array, axis: int) -> Array:
    """Values by link, as a flattened cube in which the last trace has zeros."""
    return np.pad(links, [(0, int(n == axis)) for n in range(3)]).ravel()


class AlongBeds:
    """K for the links along one axis. With `unit_steps`, each row is for a step of unit length along
    the bed, so that KᵀK is bounded however steep that is."""

    def __init__(self, slopes: Array, axis: int, unit_steps: bool = False) -> None:
        self.shape = tuple(size + (n == axis) for n, size in enumerate(slopes.shape))
        count = self.shape[2]
        self.offset, self._axis = count * (1 if axis else self.shape[1]), axis
        size = int(np.prod(self.shape))
        self.parts = [
            slice(min(p.start, size - self.offset), min(p.stop, size - self.offset))
            for p in chunks(self.shape)
        ]
        slope = at_first_trace(slopes.astype(np.float32, copy=False), axis).reshape(-1, count)
        is_link = at_first_trace(np.ones((*slopes.shape[:2], 1), bool), axis)[:, None]
        room = np.minimum(np.arange(count), np.arange(count)[::-1]).astype(np.float32)

        def prepare(part: slice) -> tuple[Array, Array, Array, Array, csr_array | None]:
            traces = slice(part.start // count, part.stop // count)
            half = slope[traces] / 2
            reach = np.abs(half)
            scale = ((reach <= room) & is_link[traces]).astype(np.float32).ravel()
            half = half.ravel()
            if unit_steps:
                scale /= np.sqrt(1 + 4 * half * half)
            rows = np.flatnonzero((reach.ravel() > 1) & (scale > 0))
            steep = self._sparse(rows, half[rows], scale[rows], len(half)) if len(rows) else None
            scale[rows] = 0
            half *= scale
            return scale, np.maximum(half, 0), np.maximum(-half, 0), rows, steep

        self._weights = in_parallel(prepare, self.parts)

    def _sparse(self, rows: Array, half: Array, scale: Array, size: int) -> csr_array:
        whole = np.floor(half)
        far, shift = scale * (half - whole), whole.astype(np.int32)
        first, second = rows - shift, rows + shift + self.offset
        columns = np.clip(
            np.column_stack([first - 1, first, second, second + 1]), 0, size + self.offset - 1
        )
        values = np.column_stack([-far, far - scale, scale - far, far])
        starts = np.arange(0, 4 * len(rows) + 1, 4, dtype=np.int32)
        return csr_array(
            (values.ravel(), columns.ravel().astype(np.int32), starts),
            (len(rows), size + self.offset),
        )

    def apply(self, n: int, flat: Array, steps: Array, summed: bool = False) -> Array:
        """K m in chunk n, given the `steps_down` of m. If `summed`, the two traces are added instead."""
        (scale, later, earlier, rows, steep), part = self._weights[n], self.parts[n]
        a, b, o = part.start, part.stop, self.offset
        join, other = (np.add, np.subtract) if summed else (np.subtract, np.add)
        out = join(flat[a + o : b + o], flat[a:b])
        out *= scale
        term = other(steps[a + o + 1 : b + o + 1], steps[a:b])
        term *= later
        out += term
        other(steps[a + o : b + o], steps[a + 1 : b + 1], out=term)
        term *= earlier
        out -= term
        if steep is not None:
            out[rows] = (abs(steep) if summed else steep) @ flat[a : b + o]
        return np.asarray(out)

    def subtract_adjoint(self, n: int, values: Array, flat: Array, steps: Array) -> None:
        """Takes Kᵀ of chunk n's values from `flat`, but for the part that is owed to its `steps`."""
        (scale, later, earlier, rows, steep), part = self._weights[n], self.parts[n]
        a, b, o = part.start, part.stop, self.offset
        term = scale * values
        flat[a + o : b + o] -= term
        flat[a:b] += term
        # Nothing slopes at either end of a trace, so the chunk's first and last values can be left out.
        np.multiply(later, values, out=term)
        steps[a + o + 2 : b + o] -= term[1:-1]
        steps[a + 1 : b - 1] -= term[1:-1]
        np.multiply(earlier, values, out=term)
        steps[a + o + 1 : b + o - 1] += term[1:-1]
        steps[a + 2 : b] += term[1:-1]
        if steep is not None:
            flat[a : b + o] -= steep.T @ values[rows]

    def of(self, cube: Array, summed: bool = False) -> Array:
        """K m on every link."""
        flat = np.ascontiguousarray(cube, np.float32).ravel()
        steps, out = steps_down(flat), np.empty(len(flat), np.float32)

        def one(n: int) -> None:
            out[self.parts[n]] = self.apply(n, flat, steps, summed)

        in_parallel(one, range(len(self.parts)))
        whole = out.reshape(self.shape)
        return whole[:, :-1] if self._axis else whole[:-1]
