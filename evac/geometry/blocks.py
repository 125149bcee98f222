"""Small maps of where walls are, which spare those who are far from any a look at the large tables."""

from functools import reduce
from typing import Any

import numpy as np
from numpy.typing import NDArray

from evac.geometry.raster import Indices
from evac.geometry.tables import BLOCK, NEAR_WALL, SOUTH, TILE, VIEW_STEP, WEST, Level
from evac.geometry.walls import LevelWalls

# Cells. A line of sight is sampled a block apart, and its walk strays up to one cell from it.
_MARGIN = BLOCK // 2 + 1


def wall_blocks(cells: NDArray[np.uint8]) -> NDArray[np.bool_]:
    """As [i, j]. The grid's edges do not count, since no line crosses them."""
    has_wall = np.zeros(cells.shape, bool)
    has_wall[1:] = cells[1:] & WEST != 0
    has_wall[:, 1:] |= cells[:, 1:] & SOUTH != 0
    corners = [BLOCK * np.arange(length // BLOCK + 1) for length in cells.shape]
    return _largest(has_wall, [(first - _MARGIN, first + BLOCK + _MARGIN) for first in corners])


def surroundings(level: Level, walls: LevelWalls) -> NDArray[np.uint8]:
    """As [i, j], from the tiles that each cell overlaps. See `Site.surroundings`."""
    edges = [
        np.arange(count + 1) * size / TILE for count, size in ((level.nx, level.dx), (level.ny, level.dy))
    ]
    spans = [(np.floor(edge[:-1] + 1e-9).astype(int), np.ceil(edge[1:] - 1e-9).astype(int)) for edge in edges]
    shape = level.tiles_x, level.tiles_y
    views = -_largest(-walls.open_views.reshape(shape), spans)
    is_near = _largest(walls.tile_counts.reshape(shape) > 0, spans)
    return np.asarray(np.floor(views / VIEW_STEP) + NEAR_WALL * is_near, np.uint8)


def _largest(values: NDArray[Any], spans: list[tuple[Indices, Indices]]) -> NDArray[Any]:
    """In each window. For each axis, `spans` has the windows' first and end indices."""
    for first, end in spans:
        rows = (
            values.take(np.minimum(first + k, end - 1), axis=0, mode="clip") for k in range(max(end - first))
        )
        values = reduce(np.maximum, rows).T
    return values
