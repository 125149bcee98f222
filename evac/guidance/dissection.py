"""A direct solver for flow through a grid of conductances, by nested dissection.

The grid is halved again and again into boxes that share their border lines. Eliminating the cells
inside a box leaves a dense matrix on its border, and two such matrices add up to that of the box
they were cut from. Boxes of one size are handled as a stack, so that the time goes to BLAS, and
those of one kind, such as all that are empty, share their matrices.
"""

from itertools import pairwise, product
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from evac.geometry.raster import Indices

Values = NDArray[np.float64]
Stretches = list[tuple[int, int, int]]  # where each starts in a part and in the whole, and its length

_LEAF = 4  # cells along the smallest box
# These keep the work in the processor's cache: the area of a stack, and the cells in a step of solving.
_STACKED_CELLS, _CELLS_AT_ONCE = 256 * 256, 4096


class _Stack(NamedTuple):
    """Boxes of one size, each reduced to some of its cells."""

    cells: Indices  # flat, counted from a box's low corner
    kinds: Indices  # of each box
    matrices: Values  # [kind, cell, cell]


class _Elimination(NamedTuple):
    """In each box, potential[inner] = inverse @ inflow[inner] + influence @ potential[border]."""

    inner: Indices  # [box, cell]
    border: Indices
    kinds: Indices
    inverse: Values  # [kind, cell, cell]
    influence: Values


class Dissection:
    def __init__(self, east: Values, north: Values, ground: Values) -> None:
        """The conductances from each cell [i, j] to the next, and to zero potential.

        Each connected region needs some ground. Cells without any conductance must get no inflow.
        """
        nx, ny = ground.shape
        width, height = _round_up(nx + 1), _round_up(ny + 1)
        rim = (1, width - nx), (1, height - ny)  # of unused cells: the outermost border
        self._stride = height + 1
        self.number = np.add.outer(self._stride * np.arange(1, nx + 1), np.arange(1, ny + 1))  # of each cell
        self._east, self._north, ground = (np.pad(values, rim).ravel() for values in (east, north, ground))
        from_below = np.roll(self._east, self._stride) + np.roll(self._north, 1)
        self._is_used = self._east + self._north + from_below + ground > 0
        self._ground = np.where(self._is_used, ground, 1.0)
        self._eliminations: list[_Elimination] = []
        self._reduce(np.zeros(1, np.intp), width, height)

    def solve(self, cell: Indices, case: Indices, inflow: Values) -> Values:
        """The potentials as [cell, case], given a list of what flows into which cell in which case."""
        cases = case.max() + 1
        values, has_inflow = np.zeros((len(self._ground), cases)), np.zeros(len(self._ground), bool)
        np.add.at(values.ravel(), cell * cases + case, inflow)
        has_inflow[cell] = True
        fed = []
        for step in self._eliminations:
            fed.append(boxes := np.flatnonzero(has_inflow[step.inner].any(axis=1)))
            if len(boxes):
                inner, border, kinds = step.inner[boxes], step.border[boxes], step.kinds[boxes]
                passed_on = _of_kinds(step.influence, kinds).mT @ values[inner]
                places = np.add.outer(border * cases, np.arange(cases))
                np.add.at(values.ravel(), places.ravel(), passed_on.ravel())
                values[inner], has_inflow[border] = _of_kinds(step.inverse, kinds) @ values[inner], True
        for step, boxes in zip(self._eliminations[::-1], fed[::-1], strict=True):
            potentials = _of_kinds(step.influence, step.kinds) @ values.take(step.border, axis=0)
            potentials[boxes] += values[step.inner[boxes]]
            values[step.inner] = potentials
        return values

    def _reduce(self, corners: Indices, width: int, height: int) -> _Stack:
        """Eliminates all but the borders of the boxes with these low corners."""
        parts = [self._leaves(corners)] if width == height == _LEAF else self._halves(corners, width, height)
        pairs = parts[0].kinds * len(parts[-1].matrices) + parts[-1].kinds
        _, examples, kinds = np.unique(pairs, return_index=True, return_inverse=True)
        inner, border = self._inner_and_border(np.union1d(parts[0].cells, parts[-1].cells), width, height)
        count, cells = len(inner), np.concatenate([inner, border])
        blocks = [
            (_of_kinds(part.matrices, part.kinds[examples]), _stretches(part.cells, cells, count))
            for part in parts
        ]

        rows = np.full((len(examples), count, len(cells)), 0.0)
        rows[:, np.arange(count), np.arange(count)] = self._ground[np.add.outer(corners[examples], inner)]
        _add(rows, 0, blocks)
        inverse = np.linalg.inv(rows[:, :, :count])
        influence = -inverse @ rows[:, :, count:]
        reduced = rows[:, :, count:].mT @ influence
        _add(reduced, count, blocks)
        piece = _CELLS_AT_ONCE // (len(cells) + 1) + 1
        for first in range(0, len(corners), piece):
            at, own = corners[first : first + piece, np.newaxis], kinds[first : first + piece]
            self._eliminations.append(_Elimination(at + inner, at + border, own, inverse, influence))

        if len(corners) == 1 and not (is_used := self._is_used[corners + border]).all():
            return _Stack(border[is_used], kinds, reduced.compress(is_used, 1).compress(is_used, 2))
        return _Stack(border, kinds, reduced)

    def _halves(self, corners: Indices, width: int, height: int) -> list[_Stack]:
        """The lower half's length is a power of two, so that it halves evenly in turn."""
        cut = 2 ** ((max(width, height) - 1).bit_length() - 1)
        if width >= height:
            low_size, high_size, shift = (cut, height), (width - cut, height), cut * self._stride
        else:
            low_size, high_size, shift = (width, cut), (width, height - cut), cut
        if low_size == high_size and len(corners) * width * height <= _STACKED_CELLS:
            both = self._reduce(np.concatenate([corners, corners + shift]), *low_size)
            low, high = (both._replace(kinds=kinds) for kinds in both.kinds.reshape(2, -1))
        else:
            low, high = self._reduce(corners, *low_size), self._reduce(corners + shift, *high_size)
        return [low, high._replace(cells=high.cells + shift)]

    def _leaves(self, corners: Indices) -> _Stack:
        """The smallest boxes, whole. The links along a box's high borders are left to its neighbours."""
        cells = (self._stride * np.arange(_LEAF + 1)[:, np.newaxis] + np.arange(_LEAF + 1)).ravel()
        contents = np.hstack(
            [of[corners[:, np.newaxis] + cells] for of in (self._east, self._north, self._ground)]
        )
        as_bytes = contents.view(f"V{contents[0].nbytes}").ravel()  # sorts much faster than rows do
        _, examples, kinds = np.unique(as_bytes, return_index=True, return_inverse=True)
        cells = np.concatenate(self._inner_and_border(cells, _LEAF, _LEAF))
        place = np.argsort(cells).reshape(_LEAF + 1, _LEAF + 1)
        matrices, here = np.zeros((len(examples), len(cells), len(cells))), place[:-1, :-1]
        owners = np.add.outer(corners[examples], cells[here])
        for there, conductance in ((place[1:, :-1], self._east), (place[:-1, 1:], self._north)):
            matrices[:, here, there] = matrices[:, there, here] = -conductance[owners]
        matrices[:, place, place] = -matrices.sum(axis=1)[:, place]
        return _Stack(cells, kinds, matrices)

    def _inner_and_border(self, cells: Indices, width: int, height: int) -> tuple[Indices, Indices]:
        """Parts sorted cells. The border comes side after side, which keeps its stretches long."""
        i, j = np.divmod(cells, self._stride)
        side = np.where(i % width == 0, 3 + (i > 0), (j == 0) + 2 * (j == height))
        return cells[side == 0], cells[side > 0][np.argsort(side[side > 0], kind="stable")]


def _round_up(length: int) -> int:
    """To a number with few binary digits set, for each of those makes boxes of another size."""
    unit = min(max(2 ** (length - 1).bit_length(), _LEAF), 32)
    return -(-length // unit) * unit


def _of_kinds(matrices: Values, kinds: Indices) -> Values:
    """If all are of one kind, its matrix is broadcast rather than copied."""
    return matrices[kinds[0], np.newaxis] if (kinds == kinds[0]).all() else matrices[kinds]


def _stretches(part: Indices, whole: Indices, cut: int) -> Stretches:
    """The few stretches in which `part` lies in `whole`. None runs across the place `cut` there."""
    order = np.argsort(whole)
    places = order[np.searchsorted(whole, part, sorter=order)]
    starts = np.flatnonzero((np.diff(places, prepend=-2) != 1) | (places == cut)).tolist()
    return [(start, int(places[start]), end - start) for start, end in pairwise([*starts, len(part)])]


def _add(sums: Values, first: int, blocks: list[tuple[Values, Stretches]]) -> None:
    """Adds what falls within `sums`, a piece of the whole matrix from row and column `first` on."""
    for matrices, stretches in blocks:
        within = [
            (slice(at, at + n), slice(to - first, to - first + n)) for at, to, n in stretches if to >= first
        ]
        for (rows, to_rows), (columns, to_columns) in product(within, repeat=2):
            if to_rows.start < sums.shape[1]:
                sums[:, to_rows, to_columns] += matrices[:, rows, columns]
