"""Assembles the tables of all levels into one Site."""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from evac.compiled.records import Table
from evac.geometry.blocks import surroundings, wall_blocks
from evac.geometry.gates import Gate, gated_doorways, new_gates
from evac.geometry.links import Links
from evac.geometry.outlines import edges_of
from evac.geometry.raster import expand, local_ends, rasterise, wall_sums
from evac.geometry.sampling import SampleLayout
from evac.geometry.stairs import off_centre, plan_length, sections, slope_cosine
from evac.geometry.tables import (
    BLOCK,
    BUCKET_X,
    BUCKET_Y,
    CUT,
    LONGEST_STRIDE,
    NEAR_PORTAL,
    ON_SLOPE,
    TILE,
    Gap,
    Level,
    Portal,
    Site,
    Slope,
    Wall,
)
from evac.geometry.walls import LevelWalls, flat_walls, level_walls, offsets
from evac.scenario import Building, Entry, Floor, Incline


def build_site(building: Building, links: Links, layout: SampleLayout, wall_reach: float) -> Site:
    """`wall_reach` is the farthest, in m, that a wall acts on a person's centre."""
    slopes = [_slopes(building, floor) for floor in building.floors]
    slopes += [
        Slope.joined([_slope(part, stair.plan, 0.0) for part in sections(stair)])
        for stair in building.staircases
    ]
    levels = _levels(building, links, [len(level_slopes) for level_slopes in slopes])
    levels["is_slanted"][: len(building.floors)] = [_is_slanted(floor) for floor in building.floors]
    levels["has_low_walls"] = [plan.eye_walls != plan.walls for plan in building.plans]
    levels["wall_reach"] = np.where(levels["is_slanted"], max(wall_reach, TILE), wall_reach)
    slanted = [(plan, level) for plan, level in zip(building.plans, levels, strict=True) if level.is_slanted]
    for plan, level in slanted:
        _seat_in_walls(links.portals[level.first_portal : level.end_portal], plan)
    levels["first_sample"] = [plan.start for plan in layout.plans]

    rasters = [rasterise(plan.walls, plan.grid) for plan in building.plans]
    eye_cells = [
        raster.cells if plan.eye_walls == plan.walls else rasterise(plan.eye_walls, plan.grid).cells
        for plan, raster in zip(building.plans, rasters, strict=True)
    ]
    walls = [
        level_walls(local_ends(plan.walls, plan.grid), level, links.portals)
        for plan, level in zip(building.plans, levels, strict=True)
    ]
    all_slopes = Slope.joined(slopes)
    site = Site(
        levels=levels,
        cells=np.concatenate([raster.cells.ravel() for raster in rasters]),
        eye_cells=np.concatenate([cells.ravel() for cells in eye_cells]),
        zones=np.concatenate([raster.zones.ravel() for raster in rasters]),
        wall_sums=np.concatenate([wall_sums(raster.cells) for raster in rasters]),
        eye_sums=np.concatenate([wall_sums(cells) for cells in eye_cells]),
        wall_blocks=np.concatenate([wall_blocks(raster.cells).ravel() for raster in rasters]),
        eye_blocks=np.concatenate([wall_blocks(cells).ravel() for cells in eye_cells]),
        surroundings=np.concatenate(
            [surroundings(*pair).ravel() for pair in zip(levels, walls, strict=True)]
        ),
        portals=links.portals,
        slopes=all_slopes,
        edges=_edges(building, links, all_slopes),
        passages=links.passages(layout.corridor_start),
        **_join_walls(walls),
    )
    _mark_cells(site, new_gates(building, 0.0))
    for plan, level in slanted:
        _mark_cut_cells(on_grid(site.cells, level), plan)
    return site


def on_grid(values: NDArray[Any], level: Level) -> NDArray[Any]:
    """A level's part of a table that has one value for each cell, as [i, j]."""
    return values[level.first_cell : level.first_cell + level.nx * level.ny].reshape(level.nx, level.ny)


def starts(counts: Any) -> NDArray[np.int64]:
    """Where each of several lists begins when they are joined."""
    sizes = np.asarray(counts, np.int64)
    return np.cumsum(sizes) - sizes


def _is_slanted(floor: Floor) -> bool:
    grid = floor.grid
    ends = local_ends(floor.walls, grid) / (grid.dx, grid.dy, grid.dx, grid.dy)
    nodes = np.rint(ends)
    return bool((abs(ends - nodes) > 1e-6).any() or (nodes[:, :2] != nodes[:, 2:]).all(axis=1).any())


def _seat_in_walls(portals: Table[Portal], plan: Floor) -> None:
    """A line that rounding has put a hair behind its wall could not be reached: it goes a hair before."""
    walls = flat_walls(local_ends(plan.walls, plan.grid))
    for portal in portals:
        along, left = offsets(walls, portal.x, portal.y)
        is_parallel = walls["ty"] * portal.nx - walls["tx"] * portal.ny > 0.999
        is_beside = abs(along - walls["length"] / 2) <= walls["length"] / 2 + 1e-6
        for index in np.flatnonzero(is_parallel & is_beside & (abs(left) < 1e-3))[:1]:
            portal.nx, portal.ny, shift = walls[index].ty, -walls[index].tx, left[index] - 1e-7
            portal.x, portal.y = portal.x + shift * portal.nx, portal.y + shift * portal.ny


def _mark_cut_cells(cells: NDArray[np.uint8], plan: Floor) -> None:
    grid = plan.grid
    ends = local_ends(plan.walls, grid) / (grid.dx, grid.dy, grid.dx, grid.dy)
    steps = np.ceil(2 * abs(ends[:, 2:] - ends[:, :2]).max(axis=1)) + 1
    wall, step = expand(np.zeros(len(ends)), steps + 1)
    points = ends[wall, :2] + (step / steps[wall])[:, np.newaxis] * (ends[wall, 2:] - ends[wall, :2])
    for corner in ((-0.3, -0.3), (-0.3, 0.3), (0.3, -0.3), (0.3, 0.3)):
        i, j = np.clip(points + corner, 0, (grid.nx - 1, grid.ny - 1)).astype(np.intp).T
        cells[i, j] |= CUT


def _levels(building: Building, links: Links, slope_counts: list[int]) -> Table[Level]:
    levels = Level.table(len(building.plans))
    levels["index"] = np.arange(len(levels))
    for name in ("x0", "y0", "dx", "dy", "nx", "ny"):
        levels[name] = [getattr(plan.grid, name) for plan in building.plans]
    levels["elevation"] = [plan.elevation for plan in building.plans]
    for axis, bucket in (("x", BUCKET_X), ("y", BUCKET_Y)):
        levels[f"per_d{axis}"] = 1 / levels[f"d{axis}"]
        extent = levels[f"n{axis}"] * levels[f"d{axis}"]
        levels[f"tiles_{axis}"], levels[f"buckets_{axis}"] = extent // TILE + 1, extent // bucket + 1
    levels["first_cell"] = starts(levels["nx"] * levels["ny"])
    levels["first_node"] = starts((levels["nx"] + 1) * (levels["ny"] + 1))
    levels["first_tile"] = starts(levels["tiles_x"] * levels["tiles_y"])
    levels["blocks_y"] = levels["ny"] // BLOCK + 1
    levels["first_block"] = starts((levels["nx"] // BLOCK + 1) * levels["blocks_y"])
    levels["first_bucket"] = starts(levels["buckets_x"] * levels["buckets_y"] + 2)
    portal_counts = np.bincount(links.portals["level"], minlength=len(levels))
    levels["first_portal"], levels["end_portal"] = starts(portal_counts), np.cumsum(portal_counts)
    levels["first_slope"], levels["end_slope"] = starts(slope_counts), np.cumsum(slope_counts)
    gated = [
        links.level_of(building.doorways[k].floor, building.doorways[k]) for k in gated_doorways(building)
    ]
    gate_counts = np.bincount(np.array(gated, np.intp), minlength=len(levels))
    levels["first_gate"] = len(building.exits) + len(building.doors) + starts(gate_counts)
    levels["end_gate"] = levels["first_gate"] + gate_counts
    for level, staircase in zip(levels[len(building.floors) :], building.staircases, strict=True):
        core = staircase.core
        level.is_stair, level.right_handed = True, staircase.right_handed
        level.core_x0, level.core_x1 = core.x0 - level.x0, core.x1 - level.x0
        level.core_y0, level.core_y1 = core.y0 - level.y0, core.y1 - level.y0
    return levels


def _slopes(building: Building, floor: Floor) -> Table[Slope]:
    return Slope.joined(
        [_slope(part, floor, floor.elevation) for part in building.inclines if part.floor == floor.id]
    )


def _slope(incline: Incline, plan: Floor, base: float) -> Table[Slope]:
    area, grid, rise = incline.area, plan.grid, incline.end_height - incline.start_height
    uphill = 1.0 if rise >= 0 else -1.0
    imposed = incline.imposed_direction or (0.0, 0.0)
    imposed_length = math.hypot(*imposed) or 1.0
    length, shift = plan_length(incline), off_centre(incline)
    return Slope.row(
        x0=area.x0 - grid.x0,
        x1=area.x1 - grid.x0,
        y0=area.y0 - grid.y0,
        y1=area.y1 - grid.y0,
        up_x=uphill * incline.direction[0],
        up_y=uphill * incline.direction[1],
        mid_elevation=base + incline.start_height + rise * (0.5 + shift / max(length, 1e-9)),
        gradient=abs(rise) / max(length, 1e-9),
        half_length=length / 2 + abs(shift),
        cosine=1.0 if incline.has_speeds_in_plan else slope_cosine(incline),
        factor_up=incline.factors.up,
        factor_down=incline.factors.down,
        factor_across=incline.factors.across,
        belt_speed=slope_cosine(incline) * incline.escalator_speed,
        imposed_x=imposed[0] / imposed_length,
        imposed_y=imposed[1] / imposed_length,
        ignores_own_factors=not incline.takes_own_factors,
    )


def _edges(building: Building, links: Links, slopes: Table[Slope]) -> NDArray[np.float64]:
    """Tells each slope and portal where its own are."""
    inclines = [part for floor in building.floors for part in building.inclines if part.floor == floor.id]
    owners: list[tuple[object, Any]] = [
        *zip(inclines, slopes, strict=False),
        *zip(links.parts, links.portals, strict=True),
    ]
    edges, count = [edges_of(())], 0
    for part, row in owners:
        if isinstance(part, Incline | Entry) and part.outlines:
            grid = building.plans[links.level_of(part.floor, part)].grid
            edges.append(edges_of(part.outlines, grid.x0, grid.y0))
            row.first_edge, row.end_edge = count, count + len(edges[-1])
            count += len(edges[-1])
    return np.concatenate(edges)


def _join_walls(levels: list[LevelWalls]) -> dict[str, Any]:
    first_walls = starts([len(level.walls) for level in levels])
    for level, first_gap in zip(levels, starts([len(level.gaps) for level in levels]), strict=True):
        level.walls["first_gap"] += first_gap
        level.walls["end_gap"] += first_gap
    listed = [level.tile_walls + first for level, first in zip(levels, first_walls, strict=True)]
    return {
        "walls": Wall.joined([level.walls for level in levels]),
        "gaps": Gap.joined([level.gaps for level in levels]),
        "tile_starts": np.cumsum(np.concatenate([[0], *(level.tile_counts for level in levels)])).astype(
            np.uint32
        ),
        "tile_walls": np.concatenate(listed).astype(np.uint32),
    }


def _mark_cells(site: Site, gates: Table[Gate]) -> None:
    """Flags that spare people elsewhere the search through portals, doorways and slopes."""
    for level in site.levels:
        for portal in site.portals[level.first_portal : level.end_portal]:
            _mark_line(site, level, portal, max(portal.half_span, portal.half_width))
        for gate in gates[level.first_gate : level.end_gate]:
            _mark_line(site, level, gate, gate.reach)
        for slope in site.slopes[level.first_slope : level.end_slope]:
            _mark(site, level, ON_SLOPE, slope.x0, slope.x1, slope.y0, slope.y1)


def _mark_line(site: Site, level: Level, line: Portal | Gate, half: float) -> None:
    margin = LONGEST_STRIDE + (2 * max(level.dx, level.dy) if level.is_slanted else 0.0)
    x_reach, y_reach = half * abs(line.ny) + margin, half * abs(line.nx) + margin
    _mark(site, level, NEAR_PORTAL, line.x - x_reach, line.x + x_reach, line.y - y_reach, line.y + y_reach)


def _mark(site: Site, level: Level, flag: int, x0: float, x1: float, y0: float, y1: float) -> None:
    i0, i1, j0, j1 = (
        max(0, math.floor(edge)) for edge in (x0 / level.dx, x1 / level.dx, y0 / level.dy, y1 / level.dy)
    )
    on_grid(site.cells, level)[i0 : i1 + 1, j0 : j1 + 1] |= flag
