"""The guidance field of each door: potential flow out of it, fed evenly by the whole of its zone.

With v = grad(phi) on a staggered grid, lap(phi) = outflow / area in every cell of the zone, and no
flow crosses a wall. The matrix is the same for all doors of a floor, so it is factorised once.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from threadpoolctl import threadpool_limits

from evac.geometry.raster import Indices, faces_under
from evac.geometry.site import on_grid, starts
from evac.geometry.tables import EAST, NORTH, Level, Portal, Role, Site
from evac.guidance.dissection import Dissection, Values
from evac.guidance.sparse_factors import SparseFactors
from evac.scenario import Grid

DOOR_SPEED = 1e-6  # m/s; only directions matter, but this is the scale of the original's files

_DOORS_AT_ONCE = 32  # of a zone; they share each pass through the factors
_CELLS_AT_ONCE = 4096  # their velocities for that many doors stay in the processor's cache
# Dissection is the quicker solver for floors with at least so many open cells, and such a share of them.
_LARGE_FLOOR, _OPEN_SHARE = 30_000, 0.35
_FEW_LEVELS = 8  # it also solves so many smaller ones in less time than the other takes to import scipy

# As in the .eff file: [i, j, component] with a rim of ghost cells; a value lies on the cell's high face.
Field = NDArray[np.float32]


@dataclass(frozen=True)
class Outlet:
    """The faces through which a door drains its zone."""

    zone: int  # -1 if the door faces only solids
    cell_i: Indices  # the cell in front of each face
    cell_j: Indices
    axis: Indices
    outward: NDArray[np.float64]  # the door's normal along the axis

    @property
    def in_field(self) -> tuple[Indices, Indices, Indices]:
        low = self.outward < 0
        return (
            self.cell_i + 1 - (low & (self.axis == 0)),
            self.cell_j + 1 - (low & (self.axis == 1)),
            self.axis,
        )


def guided_portals(site: Site) -> Indices:
    """The portals that have a field, in the order of the .eff file."""
    portals = site.portals
    return np.flatnonzero(
        np.isin(portals["role"], (Role.EXIT, Role.DOOR)) & ~site.levels["is_stair"][portals["level"]]
    )


def reserve_fields(site: Site) -> NDArray[np.float32]:
    """Room for all fields, as [vector, component]. Tells each portal its zone and its place there."""
    guided = guided_portals(site)
    levels = site.levels[site.portals["level"][guided]]
    sizes = (levels["nx"].astype(np.int64) + 2) * (levels["ny"] + 2)
    site.portals["first_vector"][guided] = starts(sizes)
    site.portals["zone"][guided] = [outlet_of(site, site.portals[index]).zone for index in guided]
    return np.zeros((sizes.sum(), 2), np.float32)


def field_of(site: Site, fields: NDArray[np.float32], portal: Portal) -> Field:
    level = site.levels[portal.level]
    size = (level.nx + 2) * (level.ny + 2)
    return fields[portal.first_vector : portal.first_vector + size].reshape(level.nx + 2, level.ny + 2, 2)


def outlet_of(site: Site, portal: Portal) -> Outlet:
    level = site.levels[portal.level]
    half = np.array([-portal.ny, portal.nx]) * portal.half_span
    centre = np.array([portal.x, portal.y])
    ends = np.r_[centre - half, centre + half][np.newaxis]
    x_faces, y_faces = faces_under(ends, Grid(0.0, 0.0, level.dx, level.dy, level.nx, level.ny))
    i = np.r_[x_faces.i - (x_faces.outward > 0), y_faces.i]
    j = np.r_[x_faces.j, y_faces.j - (y_faces.outward > 0)]
    axis = np.repeat([0, 1], [len(x_faces.i), len(y_faces.i)])
    is_inside = (i >= 0) & (i < level.nx) & (j >= 0) & (j < level.ny)
    zones = np.where(is_inside, on_grid(site.zones, level)[i % level.nx, j % level.ny], -1)
    zone = int(next(iter(zones[zones >= 0]), -1))
    drains = (zones == zone) & (zone >= 0)
    outward = np.r_[x_faces.outward * abs(portal.nx), y_faces.outward * abs(portal.ny)]
    return Outlet(zone, i[drains], j[drains], axis[drains], outward[drains])


def solve_fields(site: Site, fields: NDArray[np.float32]) -> None:
    with threadpool_limits(1, user_api="blas"):  # or the last digits would depend on the number of cores
        for level in site.levels:
            doors: dict[int, list[tuple[Outlet, Field]]] = {}
            for portal in site.portals[level.first_portal : level.end_portal]:
                if portal.zone >= 0:
                    outlet = outlet_of(site, portal)
                    doors.setdefault(portal.zone, []).append((outlet, field_of(site, fields, portal)))
            if doors:
                flow = _FloorFlow(site, level, list(doors))
                for first in range(0, max(map(len, doors.values())), _DOORS_AT_ONCE):
                    flow.solve([own[first : first + _DOORS_AT_ONCE] for own in doors.values() if own[first:]])


class _FloorFlow:
    """No flow passes between zones, so each case that is solved serves one door in every zone."""

    def __init__(self, site: Site, level: Level, zones: list[int]) -> None:
        self._level, self._zones, self._cells = level, on_grid(site.zones, level), on_grid(site.cells, level)
        inside = np.isin(self._zones, zones)
        i, j = np.nonzero(inside)
        order = np.argsort(self._zones[inside], kind="stable")
        members = np.split(order, np.flatnonzero(np.diff(self._zones[inside][order])) + 1)
        # For each zone, a cell that is held at zero potential, and the rows and columns that it spans.
        self._places = {
            zone: (
                (i[own[0]], j[own[0]]),
                range(i[own[0]], i[own[-1]] + 1),
                slice(j[own].min(), j[own].max() + 1),
            )
            for zone, own in zip(sorted(zones), members, strict=True)
        }
        ground = np.zeros(inside.shape)
        for anchor, _, _ in self._places.values():
            ground[anchor] = 1.0
        east = (inside & (self._cells & EAST == 0)) * (level.dy / level.dx)
        north = (inside & (self._cells & NORTH == 0)) * (level.dx / level.dy)
        is_small_site = len(site.levels) <= _FEW_LEVELS and len(site.cells) <= 2 * _LARGE_FLOOR
        is_large_floor = len(i) >= max(_LARGE_FLOOR, _OPEN_SHARE * inside.size)
        self._solver = (Dissection if is_small_site or is_large_floor else SparseFactors)(east, north, ground)
        self._of_even_feed = self._solver.solve(self._solver.number[i, j], np.zeros_like(i), np.ones(len(i)))[
            :, 0
        ]

    def solve(self, doors_by_zone: list[list[tuple[Outlet, Field]]]) -> None:
        drains = [
            (
                self._solver.number[outlet.cell_i, outlet.cell_j],
                np.full(len(outlet.axis), case),
                self._outflow(outlet),
            )
            for doors in doors_by_zone
            for case, (outlet, _) in enumerate(doors)
        ]
        of_drains = self._solver.solve(*map(np.concatenate, zip(*drains, strict=True)))
        for doors in doors_by_zone:
            self._differentiate(doors[0][0].zone, of_drains[:, : len(doors)], [field for _, field in doors])
            for outlet, field in doors:
                field[outlet.in_field] = DOOR_SPEED * outlet.outward

    def _outflow(self, outlet: Outlet) -> Values:
        return DOOR_SPEED * abs(outlet.outward) * np.where(outlet.axis == 0, self._level.dy, self._level.dx)

    def _differentiate(self, zone: int, of_drains: Values, fields: list[Field]) -> None:
        anchor, all_rows, columns = self._places[zone]
        number = self._solver.number
        feeds = of_drains[number[anchor]] / self._of_even_feed[number[anchor]]  # balance each door's outflow
        count = _CELLS_AT_ONCE // (columns.stop - columns.start) + 1
        for first in all_rows[::count]:
            rows = slice(first, min(first + count + 1, all_rows.stop))  # with one more, for the difference
            potential = np.moveaxis(of_drains[number[rows, columns]], 2, 0).copy()
            potential -= np.multiply.outer(feeds, self._of_even_feed[number[rows, columns]])
            inside, cells = self._zones[rows, columns] == zone, self._cells[rows, columns]
            east = np.diff(potential, axis=1) * ((inside & (cells & EAST == 0))[:-1] / self._level.dx)
            north = np.diff(potential, axis=2) * ((inside & (cells & NORTH == 0))[:, :-1] / self._level.dy)
            for field, u, v in zip(fields, east, north, strict=True):
                block = field[1:, 1:][rows, columns]
                block[:-1, :, 0], block[:, :-1, 1] = u, v
