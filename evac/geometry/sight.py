"""Lines of sight, walked from cell to cell as the original does."""

import numpy as np
from numpy.typing import NDArray

from evac.compiled.decorators import inline_kernel, kernel
from evac.geometry.slants import crosses_wall, open_cell_near
from evac.geometry.tables import BLOCK, EAST, NORTH, SOUTH, WEST, Level, Site

_SHORTEST_LEAP, _FAR = 8, 48  # cells


@inline_kernel
def cell_of(level: Level, x: float, y: float) -> tuple[int, int]:
    """The nearest cell, for a point off the grid."""
    return min(max(int(x * level.per_dx), 0), level.nx - 1), min(max(int(y * level.per_dy), 0), level.ny - 1)


@inline_kernel
def is_on_grid(level: Level, x: float, y: float) -> bool:
    return 0 <= x < level.nx * level.dx and 0 <= y < level.ny * level.dy


@inline_kernel
def is_clear(sums: NDArray[np.int32], level: Level, i0: int, j0: int, i1: int, j1: int) -> bool:
    """Whether no wall lies within the block of cells that has these two at opposite corners."""
    row = level.ny + 1
    low, high = level.first_node + min(i0, i1) * row, level.first_node + (max(i0, i1) + 1) * row
    south, north = min(j0, j1), max(j0, j1) + 1
    x_walls = (
        sums[high + north, 0]
        - sums[high + south, 0]
        - sums[low + row + north, 0]
        + sums[low + row + south, 0]
    )
    y_walls = (
        sums[high + north, 1] - sums[high + south + 1, 1] - sums[low + north, 1] + sums[low + south + 1, 1]
    )
    return bool(x_walls + y_walls == 0)


@kernel
def can_walk(site: Site, level: Level, x0: float, y0: float, x1: float, y1: float) -> bool:
    """Whether no wall of the movement grid lies between two points."""
    if level.is_slanted:
        return not crosses_wall(site, level, x0, y0, x1, y1)
    return _is_unblocked(site.cells, site.wall_sums, site.wall_blocks, level, x0, y0, x1, y1)


@kernel
def can_see(site: Site, level: Level, x0: float, y0: float, x1: float, y1: float) -> bool:
    """Whether nothing at eye height lies between two points."""
    if not level.has_low_walls:
        return can_walk(site, level, x0, y0, x1, y1)
    if level.is_slanted:
        i, j = cell_of(level, x1, y1)  # which may be solid, although the point is not
        i, j, _ = open_cell_near(site, level, i, j, x1, y1)
        x1, y1 = (i + 0.5) * level.dx, (j + 0.5) * level.dy
    return _is_unblocked(site.eye_cells, site.eye_sums, site.eye_blocks, level, x0, y0, x1, y1)


@inline_kernel
def _is_unblocked(
    cells: NDArray[np.uint8],
    sums: NDArray[np.int32],
    blocks: NDArray[np.bool_],
    level: Level,
    x0: float,
    y0: float,
    x1: float,
    y1: float,
) -> bool:
    """Leaps over stretches with no wall in their block of cells, and walks the others."""
    i, j = cell_of(level, x0, y0)
    last_i, last_j = cell_of(level, x1, y1)
    leap = max(abs(last_i - i), abs(last_j - j))
    is_far = leap > _FAR and is_on_grid(level, x0, y0) and is_on_grid(level, x1, y1)
    if is_far:
        leap = _SHORTEST_LEAP
    while True:
        if is_far:
            run = _open_run(blocks, level, x0, y0, x1, y1, i, j)
            if run > 0:
                (i, j), leap = _leap(level, x0, y0, x1, y1, i, j, last_i, last_j, run), _SHORTEST_LEAP
        leap_i, leap_j = _leap(level, x0, y0, x1, y1, i, j, last_i, last_j, leap)
        if is_clear(sums, level, i, j, leap_i, leap_j):
            if leap_i == last_i and leap_j == last_j:
                return True
            i, j, leap = leap_i, leap_j, leap + leap // 2
            continue
        if leap > _SHORTEST_LEAP:
            leap = max(_SHORTEST_LEAP, leap // 3)
            continue
        for _ in range(_SHORTEST_LEAP):
            if i == last_i and j == last_j:
                return True
            di, dj = next_move(level, x0, y0, x1, y1, i, j, last_i, last_j)
            face = EAST if di > 0 else WEST if di < 0 else NORTH if dj > 0 else SOUTH
            if cells[level.first_cell + i * level.ny + j] & face:
                return False
            i, j = i + di, j + dj


@inline_kernel
def _open_run(
    blocks: NDArray[np.bool_], level: Level, x0: float, y0: float, x1: float, y1: float, i: int, j: int
) -> int:
    """For how many cells along its longer axis, from (i, j) on, a line is nowhere near a wall or its end."""
    x, y = x0 * level.per_dx, y0 * level.per_dy  # from here on, in cells
    east, north = (x1 - x0) * level.per_dx, (y1 - y0) * level.per_dy
    start, length, cell = (x, east, i) if abs(x1 - x0) >= abs(y1 - y0) else (y, north, j)
    share = max(0.0, (cell + (length < 0) - start) / length)  # of the line, where it enters the cell
    spacing = BLOCK / max(abs(east), abs(north))  # of the samples, likewise
    x, y, east, north = x + share * east, y + share * north, spacing * east, spacing * north
    stride, most = spacing * abs(length), (1 - share) * abs(length) - BLOCK
    run = -0.5 * stride - 0.5  # a sample vouches for half a stride; a leap ends in the middle of a cell
    while run < most and not blocks[level.first_block + int(x) // BLOCK * level.blocks_y + int(y) // BLOCK]:
        x, y, run = x + east, y + north, run + stride
    return int(min(run, most))


@inline_kernel
def _leap(
    level: Level,
    x0: float,
    y0: float,
    x1: float,
    y1: float,
    i: int,
    j: int,
    last_i: int,
    last_j: int,
    leap: int,
) -> tuple[int, int]:
    """The cell of the line that is `leap` farther along its longer axis, or the last if the end is nearer."""
    if abs(x1 - x0) >= abs(y1 - y0):
        if abs(last_i - i) <= leap:
            return last_i, last_j
        i += leap if last_i > i else -leap
        return i, cell_of(level, 0.0, y0 + ((i + 0.5) * level.dx - x0) * (y1 - y0) / (x1 - x0))[1]
    if abs(last_j - j) <= leap:
        return last_i, last_j
    j += leap if last_j > j else -leap
    return cell_of(level, x0 + ((j + 0.5) * level.dy - y0) * (x1 - x0) / (y1 - y0), 0.0)[0], j


@inline_kernel
def next_move(
    level: Level, x0: float, y0: float, x1: float, y1: float, i: int, j: int, last_i: int, last_j: int
) -> tuple[int, int]:
    """One move from cell (i, j) along a line: sideways first, if the line has left this row by the next."""
    di, dj = 1 if last_i > i else -1, 1 if last_j > j else -1
    if i == last_i:
        return 0, dj
    if j == last_j:
        return di, 0
    run, rise = abs(x1 - x0), abs(y1 - y0)
    if run >= rise:
        to_next_centre = ((i + di + 0.5) * level.dx - x0) * di
        to_row_edge = ((j + 0.5 + 0.5 * dj) * level.dy - y0) * dj
        return (0, dj) if i + di == last_i or to_next_centre * rise > to_row_edge * run else (di, 0)
    to_next_centre = ((j + dj + 0.5) * level.dy - y0) * dj
    to_row_edge = ((i + 0.5 + 0.5 * di) * level.dx - x0) * di
    return (di, 0) if j + dj == last_j or to_next_centre * run > to_row_edge * rise else (0, dj)
