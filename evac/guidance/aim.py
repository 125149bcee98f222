"""Walking straight at a door in sight instead of along its field.

A door has two points to aim at: its sight point, and its middle. Both slide towards the post on
the person's side.
"""

import math

from evac.compiled.arithmetic import bearing, norm, unit
from evac.compiled.decorators import inline_kernel, kernel
from evac.geometry.nearby import OUT_OF_REACH, facing, open_gap, portal_offsets, portal_point, walls_near
from evac.geometry.sight import can_walk
from evac.geometry.tables import Level, Portal, Wall
from evac.state.person import SEES_MIDDLE, SEES_POINT, Person
from evac.state.places import gather
from evac.state.world import World

JUST_INSIDE = -1e-3  # m; the middle of a door is looked at from the room's side

_BOTH_POINTS = SEES_POINT | SEES_MIDDLE
_POST_INSET = 0.3  # m
_CROWDED, _SIDE_CROWDED = 2.0, 1.0  # people/m2
_LEAST_CLEARANCE = 4.0  # m to a wall, along the way the person is moving
_LARGEST_DETOUR = math.radians(20)  # from the field, into a crowded side


@kernel
def update_aim(world: World, level: Level, person: Person, is_first: bool) -> None:
    """Decides whether the person walks straight at their target until their next choice of door."""
    person.aim_view = 0
    if person.target < 0:
        return
    door = world.site.portals[person.target]
    is_unconditional = is_first or _is_waited_at(world, person, door)
    if not is_unconditional and _densities(world, person, 0.0, 0.0)[0] >= _CROWDED:
        return
    view = _view_of(world, level, person, door, 0.0)
    if view and person.aim_sides & _BOTH_POINTS != _BOTH_POINTS:
        person.aim_sides |= _view_of(world, level, person, door, -_inset_half_width(door))
    if view and person.aim_sides >> 2 != _BOTH_POINTS:
        person.aim_sides |= _view_of(world, level, person, door, _inset_half_width(door)) << 2
    if view and (is_unconditional or not _approaches_wall(world, level, person)):
        person.aim_view = view


@kernel
def straight_direction(world: World, person: Person, field_x: float, field_y: float) -> tuple[float, float]:
    """The direction of someone whose `aim_view` is set; the field's if neither point is of use."""
    door = world.site.portals[person.target]
    width, inset = 2 * door.half_width, _inset_half_width(door)
    beyond, left = portal_offsets(door, person.x, person.y)
    point_beyond, point_left = portal_offsets(door, door.sight_x, door.sight_y)
    if beyond > point_beyond and _is_waited_at(world, person, door):
        return 0.0, 0.0

    if abs(left - point_left) < inset:
        point_left = left
    else:
        point_left += _slide(person, SEES_POINT, inset, beyond - point_beyond, left - point_left)
    point_x, point_y = portal_point(door, point_beyond, point_left)
    middle_x, middle_y = portal_point(door, 0.0, _slide(person, SEES_MIDDLE, inset, beyond, left))
    point_x, point_y, middle_x, middle_y = (
        point_x - person.x,
        point_y - person.y,
        middle_x - person.x,
        middle_y - person.y,
    )

    uses_middle = person.aim_view & SEES_MIDDLE != 0
    close = max(width, norm(point_beyond, point_left)) if uses_middle else 1.5 * width
    uses_point = (
        person.aim_view & SEES_POINT != 0 and beyond <= point_beyond and norm(point_x, point_y) > close
    )
    point_turn, middle_turn = (
        _turn(field_x, field_y, point_x, point_y),
        _turn(field_x, field_y, middle_x, middle_y),
    )
    if (uses_point and point_turn != 0) or (uses_middle and middle_turn != 0):
        _, on_left, on_right = _densities(world, person, person.ux, person.uy)
        if (point_turn > 0 and on_left > _SIDE_CROWDED) or (point_turn < 0 and on_right > _SIDE_CROWDED):
            uses_point = False
        if (middle_turn > 0 and on_left > _SIDE_CROWDED) or (middle_turn < 0 and on_right > _SIDE_CROWDED):
            uses_middle = uses_middle and norm(beyond, left) <= width

    if uses_middle and abs(left) < inset:
        return door.nx, door.ny
    if uses_point:
        return unit(point_x, point_y)
    return unit(middle_x, middle_y) if uses_middle else (field_x, field_y)


@kernel
def _is_waited_at(world: World, person: Person, door: Portal) -> bool:
    return door.wait_at_sight_point and door.target_when_closed and not world.doors[person.target].is_open


@kernel
def _inset_half_width(door: Portal) -> float:
    return max(0.0, door.half_width - _POST_INSET)


@kernel
def _view_of(world: World, level: Level, person: Person, door: Portal, left: float) -> int:
    """Which of the door's two points, shifted sideways, can be walked to in a straight line."""
    point_x, point_y = door.sight_x - left * door.ny, door.sight_y + left * door.nx
    middle_x, middle_y = portal_point(door, JUST_INSIDE, left)
    sees_point = can_walk(world.site, level, person.x, person.y, point_x, point_y)
    return SEES_POINT * sees_point + SEES_MIDDLE * can_walk(
        world.site, level, person.x, person.y, middle_x, middle_y
    )


@inline_kernel
def _slide(person: Person, point: int, inset: float, beyond: float, left: float) -> float:
    if person.aim_sides & (point << 2 if left > 0 else point) == 0:
        return 0.0
    x, y = unit(max(0.01, abs(beyond)), left)
    return inset * (2 / math.pi) * bearing(x, y)


@kernel
def _turn(from_x: float, from_y: float, to_x: float, to_y: float) -> int:
    """+1 or -1 for a turn to the left or right that is larger than the largest detour, else 0."""
    if from_x * to_x + from_y * to_y >= math.cos(_LARGEST_DETOUR) * norm(to_x, to_y):
        return 0
    return 1 if from_x * to_y - from_y * to_x > 0 else -1


@kernel
def _densities(world: World, person: Person, ux: float, uy: float) -> tuple[float, float, float]:
    """People per m2 all round, and in the front left and front right quadrants. Walls are ignored."""
    gap = min(person.cutoff, 1.5)
    count = gather(
        world, person.level, person.x, person.y, gap + person.radius + world.census[0].largest_radius
    )
    around = on_left = on_right = 0
    for k in range(count):
        other = world.bodies[world.scratch.found[k]]
        east, north = other.x - person.x, other.y - person.y
        if other.person != person.index and norm(east, north) < gap + person.radius + other.radius:
            is_ahead, is_left = east * ux + north * uy > 0, north * ux - east * uy > 0
            around += 1
            on_left += is_ahead and is_left
            on_right += is_ahead and not is_left
    area = math.pi * (gap + 2 * person.radius) ** 2
    return around / area, 4 * on_left / area, 4 * on_right / area


@kernel
def _approaches_wall(world: World, level: Level, person: Person) -> bool:
    """Whether a wall, corner or door post within the original's scan leaves too little clearance."""
    cell = max(level.dx, level.dy)
    scan = (math.floor((person.cutoff + person.radius) / cell) + 1.5) * cell
    spacing = math.sqrt(2) * level.wall_reach  # so that the tiles looked up cover the whole scan
    rings = max(0, math.ceil(scan / spacing - 0.5))
    for column in range(-rings, rings + 1):
        for row in range(-rings, rings + 1):
            first, end = walls_near(world.site, level, person.x + column * spacing, person.y + row * spacing)
            for listed in range(first, end):
                if _lacks_clearance(
                    world, level, person, world.site.walls[world.site.tile_walls[listed]], scan
                ):
                    return True
    return False


@kernel
def _lacks_clearance(world: World, level: Level, person: Person, wall: Wall, scan: float) -> bool:
    distance, along = facing(wall, person.x, person.y)
    if distance == OUT_OF_REACH or distance > scan:
        return False
    if wall.length == 0:
        return _closes_in(world, level, person, wall.x, wall.y)
    gap = open_gap(world.site, level, wall, along, -1)
    if gap >= 0:
        start, end = world.site.gaps[gap].start, world.site.gaps[gap].end
        return _closes_in(
            world, level, person, wall.x + start * wall.tx, wall.y + start * wall.ty
        ) or _closes_in(world, level, person, wall.x + end * wall.tx, wall.y + end * wall.ty)
    return _is_too_close(person, distance * wall.ty, -distance * wall.tx)


@kernel
def _closes_in(world: World, level: Level, person: Person, x: float, y: float) -> bool:
    east, north = x - person.x, y - person.y
    return (
        norm(east, north) - person.radius <= person.cutoff
        and _is_too_close(person, east, north)
        and can_walk(world.site, level, person.x, person.y, x - 0.01 * east, y - 0.01 * north)
    )


@kernel
def _is_too_close(person: Person, east: float, north: float) -> bool:
    """Clearance is the least gap of the three circles over the cosine of the angle of approach."""
    towards_x, towards_y = unit(east, north)
    moving_x, moving_y = unit(person.vx, person.vy)
    sideways = abs(towards_x * math.sin(person.angle) - towards_y * math.cos(person.angle))
    extent = max(person.torso, person.shoulder + sideways * (person.radius - person.shoulder))
    return norm(east, north) - extent <= _LEAST_CLEARANCE * max(
        0.01, moving_x * towards_x + moving_y * towards_y
    )
