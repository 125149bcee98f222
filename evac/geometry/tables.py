"""The building as kernels see it.

A level is a floor or the plan of a staircase. Its coordinates are measured from its grid's low
corner, so that single precision holds wherever the building stands. `first_*` and `end_*` fields
are ranges in the tables of all levels.
"""

from enum import IntEnum
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from evac.compiled.records import Record, Single, Table

# Bits of a cell. The first four say that a wall lies on that face.
WEST, EAST, SOUTH, NORTH, SOLID, NEAR_PORTAL, ON_SLOPE = 1, 2, 4, 8, 16, 32, 64
CUT = 128  # a wall of a slanted level may run through it

TILE = 0.5  # m, side of the squares in which nearby walls are listed
BLOCK = 4  # cells along a side of the squares over which a line of sight hurries
BUCKET_X, BUCKET_Y = 1.25, 0.4  # m; people are sorted into columns this wide, and along them this finely
LONGEST_VIEW, VIEW_STEP = 4.0, 0.04  # m; the most that `Site.surroundings` promises, and its unit
NEAR_WALL = 128
LANDING_MARGIN = 0.3  # m past the edge of a landing that has no flight there; a step farther is taken back
LONGEST_STRIDE = 0.2  # m; nobody moves farther in one step, so NEAR_PORTAL misses no crossing


class Level(Record):
    index: int  # of this row
    x0: float
    y0: float
    elevation: float
    dx: float
    dy: float
    per_dx: float  # 1 / dx
    per_dy: float
    nx: int
    ny: int
    first_cell: int  # cell (i, j) is first_cell + i * ny + j
    first_node: int  # likewise for the (nx + 1) * (ny + 1) grid nodes
    first_sample: int  # in the SampleLayout
    first_tile: int
    tiles_x: int
    tiles_y: int
    first_block: int
    blocks_y: int
    first_bucket: int
    buckets_x: int
    buckets_y: int
    wall_reach: float  # a tile lists every wall within this distance of it
    first_portal: int
    end_portal: int
    first_slope: int  # a floor's inclines, or a staircase's landings and flights from the bottom
    end_slope: int
    first_gate: int  # its doorways that hold people back, in `World.gates`
    end_gate: int
    is_stair: bool
    is_slanted: bool  # some wall leaves the lines of the grid
    has_low_walls: bool  # the walls at eye height are others
    right_handed: bool
    core_x0: float
    core_x1: float
    core_y0: float
    core_y1: float


class Wall(Record):
    """A flat wall from (x, y) along (tx, ty) with people on its left, or with no length a convex corner.

    At a corner, (tx, ty) is the direction of the wall that ends there and (next_tx, next_ty) that
    of the wall that starts there.
    """

    x: float
    y: float
    tx: float
    ty: float
    length: float
    next_tx: Single
    next_ty: Single
    first_gap: int
    end_gap: int


class Gap(Record):
    """The stretch of a wall that is a portal, as distances from the wall's start."""

    start: float
    end: float
    portal: int


class Role(IntEnum):
    EXIT = 0
    DOOR = 1
    COUNTER = 2
    AREA_COUNTER = 3
    ARRIVAL = 4  # an entry, or a door that leads nowhere
    ARRIVAL_AREA = 5


class Onward(IntEnum):
    """What an `onward` index points to."""

    OUTSIDE = 0  # the opening that is credited with the exit
    PORTAL = 1
    CORRIDOR = 2


class Portal(Record):
    """A line that people leave, arrive or are counted at. (nx, ny) points out of the level.

    An area is a portal whose normal is +x, with `half_depth` along it.
    """

    role: int
    level: int
    section: int  # of a staircase
    opening: int  # in Building.exits + Building.doors; -1 for an entry
    x: float  # the centre
    y: float
    elevation: float
    nx: float
    ny: float
    half_span: float  # of the line itself
    half_width: float  # for queueing and crossing
    half_depth: float
    sight_x: float
    sight_y: float
    time_open: float
    time_close: float
    locked_when_closed: bool
    target_when_closed: bool
    wait_at_sight_point: bool
    known_to_all: bool
    has_sign: bool
    keeps_offset: bool
    is_stair_side: bool  # the back of a floor's door into a staircase
    is_way_out: bool  # an exit, or a counter that a door or corridor leads to
    onward_kind: int
    onward: int
    only_person_type: int  # -1: all
    only_origin: int
    zone: int  # the region from which it can be reached; -1 without a guidance field
    first_vector: int  # of its guidance field, and of its part of `World.views`
    first_edge: int  # of an area's outlines; none if it is the whole rectangle
    end_edge: int


class Slope(Record):
    """An incline, or a landing or flight. (up_x, up_y) points uphill."""

    x0: float
    x1: float
    y0: float
    y1: float
    up_x: float
    up_y: float
    mid_elevation: float
    gradient: float
    half_length: float
    cosine: float
    factor_up: float
    factor_down: float
    factor_across: float
    belt_speed: float  # m/s in the plan, uphill
    imposed_x: float  # zero if no direction is imposed
    imposed_y: float
    first_edge: int  # of its outlines; none if it is the whole rectangle
    end_edge: int
    ignores_own_factors: bool


class Passage(Record):
    """A corridor or a lift."""

    length: float
    speed_factor: float
    travel_time: float  # of a lift between two doors; negative for a corridor
    is_car: bool  # of `Building.lifts`, which a director moves, fills and empties
    capacity: int
    onward_kind: int
    onward: int
    first_sample: int


class Site(NamedTuple):
    levels: Table[Level]
    cells: NDArray[np.uint8]
    eye_cells: NDArray[np.uint8]
    zones: NDArray[np.int32]  # for each cell, its connected region; -1 in solids
    wall_sums: NDArray[np.int32]  # [node, WEST or SOUTH]: such wall faces of the cells below and left of it
    eye_sums: NDArray[np.int32]
    wall_blocks: NDArray[np.bool_]  # for each block, whether a line that passes near might meet a wall
    eye_blocks: NDArray[np.bool_]
    # For each cell: in how many VIEW_STEPs no wall hides anybody, plus NEAR_WALL if a tile of it lists one.
    surroundings: NDArray[np.uint8]
    walls: Table[Wall]
    gaps: Table[Gap]
    tile_starts: NDArray[np.uint32]
    tile_walls: NDArray[np.uint32]
    portals: Table[Portal]
    slopes: Table[Slope]
    passages: Table[Passage]
    edges: NDArray[np.float64]  # [edge, (x0, y0, x1, y1)] of the outlines of slopes and arrival areas
