"""Wall segments on a grid: which faces are walls, which cells are solid, and what is connected."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from evac.geometry.tables import EAST, NORTH, SOLID, SOUTH, WEST
from evac.scenario import Grid, Segment

Indices = NDArray[np.intp]


@dataclass(frozen=True)
class Raster:
    cells: NDArray[np.uint8]  # [i, j]
    zones: NDArray[np.int32]  # [i, j]: the connected region; -1 in solids


@dataclass(frozen=True)
class Faces:
    """Cell faces normal to one axis. Face (i, j) is the low face of cell (i, j)."""

    i: Indices
    j: Indices
    outward: Indices  # +1 if the segment that lies on it has its people on the low side, else -1


def local_ends(segments: Sequence[Segment], grid: Grid) -> NDArray[np.float64]:
    """[segment, (x0, y0, x1, y1)], measured from the grid's low corner."""
    ends = np.array([(s.x0, s.y0, s.x1, s.y1) for s in segments], dtype=np.float64).reshape(-1, 4)
    return ends - (grid.x0, grid.y0, grid.x0, grid.y0)


def expand(starts: NDArray[Any], counts: NDArray[Any]) -> tuple[Indices, Indices]:
    """Many ranges at once: for each of their numbers, the range it is in and the number itself."""
    counts = counts.astype(np.intp)
    owner = np.repeat(np.arange(len(counts)), counts)
    return owner, np.arange(len(owner)) + (starts.astype(np.intp) - (np.cumsum(counts) - counts))[owner]


def faces_under(ends: NDArray[np.float64], grid: Grid) -> tuple[Faces, Faces]:
    """The x faces and y faces between cell centres that the segments separate."""
    x, y = ends[:, 0::2] / grid.dx, ends[:, 1::2] / grid.dy
    x_i, x_j, x_sign = _crossings(x, y, grid.nx, grid.ny)
    y_j, y_i, y_sign = _crossings(y, x, grid.ny, grid.nx)
    return Faces(x_i, x_j, x_sign), Faces(y_i, y_j, -y_sign)


def _crossings(
    across: NDArray[np.float64], along: NDArray[np.float64], last_face: int, rows: int
) -> tuple[Indices, Indices, Indices]:
    first, end = np.clip(np.ceil(np.sort(along, axis=1) - 0.5), 0, rows).T
    segment, row = expand(first, end - first)
    rise = (along[:, 1] - along[:, 0])[segment]
    place = (
        across[segment, 0] + (row + 0.5 - along[segment, 0]) / rise * (across[:, 1] - across[:, 0])[segment]
    )
    face = np.clip(np.floor(place + 0.5), 0, last_face).astype(np.intp)
    return face, row, np.sign(rise).astype(np.intp)


def rasterise(walls: Sequence[Segment], grid: Grid) -> Raster:
    x_faces, y_faces = faces_under(local_ends(walls, grid), grid)
    x_wall, y_wall = np.zeros((grid.nx + 1, grid.ny), bool), np.zeros((grid.nx, grid.ny + 1), bool)
    x_wall[x_faces.i, x_faces.j] = x_wall[[0, -1], :] = True
    y_wall[y_faces.i, y_faces.j] = y_wall[:, [0, -1]] = True
    cells = (WEST * x_wall[:-1] + EAST * x_wall[1:] + SOUTH * y_wall[:, :-1] + NORTH * y_wall[:, 1:]).astype(
        np.uint8
    )

    # Going east along a row, each outline leads into the walkable area or out of it.
    entered = np.zeros(x_wall.shape, np.intp)
    np.add.at(entered, (x_faces.i, x_faces.j), -x_faces.outward)
    is_open = entered.cumsum(axis=0)[:-1] > 0
    cells[~is_open] = SOLID | WEST | EAST | SOUTH | NORTH
    return Raster(cells, np.where(is_open, _regions(cells), -1).astype(np.int32))


def _regions(cells: NDArray[np.uint8]) -> NDArray[np.intp]:
    """Numbered in the order of their first cells, as by scipy's csgraph, which is slow to import."""
    strip = np.cumsum(cells & SOUTH != 0).reshape(cells.shape) - 1  # from one wall northward to the next
    is_joined = cells[:-1] & EAST == 0
    these, those, root = strip[:-1][is_joined], strip[1:][is_joined], np.arange(strip[-1, -1] + 1)
    while len(these):
        np.minimum.at(root, np.maximum(these, those), np.minimum(these, those))
        while (root != root[root]).any():
            root = root[root]
        is_apart = root[these] != root[those]
        these, those = root[these[is_apart]], root[those[is_apart]]
    return np.asarray(np.unique(root, return_inverse=True)[1][strip])


def wall_sums(cells: NDArray[np.uint8]) -> NDArray[np.int32]:
    """Summed-area tables, from which four look-ups give the wall faces in any block of cells."""
    sums = np.zeros((cells.shape[0] + 1, cells.shape[1] + 1, 2), np.int32)
    for column, face in enumerate((WEST, SOUTH)):
        sums[1:, 1:, column] = (cells & face != 0).cumsum(axis=0).cumsum(axis=1)
    return sums.reshape(-1, 2)
