"""Wall segments as flat walls, convex corners and door gaps, listed by the tile they are near."""

import math
from collections import defaultdict
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from evac.compiled.records import Table
from evac.geometry.raster import Indices, expand
from evac.geometry.tables import LONGEST_VIEW, TILE, Gap, Level, Portal, Role, Wall

_TOUCHING = 1e-6  # m
_WALLS_AT_ONCE = 100  # their tiles stay in the processor's cache


@dataclass(frozen=True)
class LevelWalls:
    """Indices count from the start of this level's tables, except those of portals."""

    walls: Table[Wall]
    gaps: Table[Gap]
    tile_counts: Indices
    tile_walls: Indices
    open_views: NDArray[np.float32]


def level_walls(ends: NDArray[np.float64], level: Level, portals: Table[Portal]) -> LevelWalls:
    flats = flat_walls(ends)
    gaps = _cut_gaps(flats, level, portals)
    walls = Wall.joined([flats, _drop_junctions(convex_corners(flats), flats, level)])
    return LevelWalls(walls, gaps, *_list_by_tile(walls, level, level.wall_reach), _open_views(flats, level))


def flat_walls(ends: NDArray[np.float64]) -> Table[Wall]:
    length = np.hypot(*(ends[:, 2:] - ends[:, :2]).T)
    ends, length = ends[length > _TOUCHING], length[length > _TOUCHING]
    flats = Wall.table(len(ends))
    flats["x"], flats["y"], flats["length"] = ends[:, 0], ends[:, 1], length
    flats["tx"], flats["ty"] = (ends[:, 2:] - ends[:, :2]).T / length
    return flats


def offsets(
    walls: Table[Wall], x: NDArray[np.float64] | float, y: NDArray[np.float64] | float
) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    """How far points lie along each wall, and how far to its left."""
    east, north = x - walls["x"], y - walls["y"]
    return east * walls["tx"] + north * walls["ty"], north * walls["tx"] - east * walls["ty"]


def _cut_gaps(flats: Table[Wall], level: Level, portals: Table[Portal]) -> Table[Gap]:
    found = []
    for index in range(level.first_portal, level.end_portal):
        portal = portals[index]
        if portal.role in (Role.EXIT, Role.DOOR):
            along, left = offsets(flats, portal.x, portal.y)
            start = np.maximum(along - portal.half_span, 0)
            end = np.minimum(along + portal.half_span, flats["length"])
            same_way = flats["ty"] * portal.nx - flats["tx"] * portal.ny > 0.999
            for wall in np.flatnonzero(same_way & (abs(left) < 1e-3) & (end - start > _TOUCHING)):
                found.append((wall, Gap.row(start=start[wall], end=end[wall], portal=index)))
    found.sort(key=lambda gap: gap[0])
    counts = np.bincount(np.array([wall for wall, _ in found], np.intp), minlength=len(flats))
    flats["end_gap"] = np.cumsum(counts)
    flats["first_gap"] = flats["end_gap"] - counts
    return Gap.joined([gap for _, gap in found])


def convex_corners(flats: Table[Wall]) -> Table[Wall]:
    """Where an outline turns right, or back on itself at the end of a thin wall."""
    rows = list(zip(*(flats[name].tolist() for name in ("x", "y", "tx", "ty", "length")), strict=True))
    leaving = defaultdict(list)
    for x, y, tx, ty, _ in rows:
        leaving[round(x, 5), round(y, 5)].append((tx, ty))
    found = []
    for x, y, tx, ty, length in rows:
        x, y = x + length * tx, y + length * ty
        onward = leaving.get((round(x, 5), round(y, 5)), [(-tx, -ty)])
        turn, next_tx, next_ty = max((_left_turn(tx, ty, *way), *way) for way in onward)
        if turn < -1e-6:
            found.append((x, y, tx, ty, next_tx, next_ty))
    corners = Wall.table(len(found))
    for name, column in zip(
        ("x", "y", "tx", "ty", "next_tx", "next_ty"), np.reshape(found, (-1, 6)).T, strict=True
    ):
        corners[name] = column
    return corners


def _left_turn(tx: float, ty: float, next_tx: float, next_ty: float) -> float:
    ahead = tx * next_tx + ty * next_ty
    return -math.pi if ahead < -1 + 1e-12 else math.atan2(tx * next_ty - ty * next_tx, ahead)


def _drop_junctions(corners: Table[Wall], flats: Table[Wall], level: Level) -> Table[Wall]:
    """A thin wall that runs into the side of another has no free end there."""
    counts, listed = _list_by_tile(flats, level, _TOUCHING)
    tile = _tile_of(corners["x"], level.tiles_x) * level.tiles_y + _tile_of(corners["y"], level.tiles_y)
    corner, place = expand((np.cumsum(counts) - counts)[tile], counts[tile])
    near = flats[listed[place]]
    along, left = offsets(near, corners["x"][corner], corners["y"][corner])
    on_side = (abs(left) < _TOUCHING) & (along > _TOUCHING) & (along < near["length"] - _TOUCHING)
    return corners[np.setdiff1d(np.arange(len(corners)), corner[on_side])]


def _tile_of(coordinate: NDArray[np.float64], tiles: int) -> Indices:
    return np.clip(np.floor(coordinate / TILE), 0, tiles - 1).astype(np.intp)


def _tiles_around(walls: Table[Wall], level: Level, reach: float) -> tuple[Indices, Indices, Indices]:
    """Each wall with every tile (i, j) that its bounding box, grown by `reach`, touches."""
    x = np.sort([walls["x"], walls["x"] + walls["length"] * walls["tx"]], axis=0)
    y = np.sort([walls["y"], walls["y"] + walls["length"] * walls["ty"]], axis=0)
    i0, i1 = _tile_of(x[0] - reach, level.tiles_x), _tile_of(x[1] + reach, level.tiles_x)
    j0, j1 = _tile_of(y[0] - reach, level.tiles_y), _tile_of(y[1] + reach, level.tiles_y)
    wall, i = expand(i0, i1 - i0 + 1)
    column, j = expand(j0[wall], (j1 - j0 + 1)[wall])
    return wall[column], i[column], j


def _tile_depth(walls: Table[Wall]) -> NDArray[np.float64]:
    """How far a tile reaches from its centre, across or along each wall."""
    return TILE / 2 * (abs(walls["tx"]) + abs(walls["ty"]))


def _list_by_tile(walls: Table[Wall], level: Level, reach: float) -> tuple[Indices, Indices]:
    """How many walls come within `reach` of each tile, and those walls, tile after tile."""
    wall, i, j = _tiles_around(walls, level, reach)
    _, left = offsets(walls[wall], (i + 0.5) * TILE, (j + 0.5) * TILE)
    depth = _tile_depth(walls)[wall] + _TOUCHING
    in_front = (walls["length"][wall] == 0) | ((left > -depth) & (left < reach + depth))
    tile, wall = (i * level.tiles_y + j)[in_front], wall[in_front]
    return np.bincount(tile, minlength=level.tiles_x * level.tiles_y), wall[np.argsort(tile, kind="stable")]


def _open_views(flats: Table[Wall], level: Level) -> NDArray[np.float32]:
    """From each tile to the nearest back of a wall: the line to anybody hidden has to come out of one."""
    views = np.full(level.tiles_x * level.tiles_y, LONGEST_VIEW, np.float32)
    for first in range(0, len(flats), _WALLS_AT_ONCE):
        some = flats[first : first + _WALLS_AT_ONCE]
        wall, i, j = _tiles_around(some, level, LONGEST_VIEW)
        along, left = offsets(some[wall], (i + 0.5) * TILE, (j + 0.5) * TILE)
        depth = _tile_depth(some)[wall]
        is_behind = left < depth - _TOUCHING
        beside = np.maximum(np.maximum(-along, along - some["length"][wall]) - depth, 0)
        distance = np.hypot(beside, np.maximum(-left - depth, 0))
        np.minimum.at(views, (i * level.tiles_y + j)[is_behind], distance[is_behind].astype(np.float32))
    return views
