"""What a person sees and knows of a door, and how smoky the way there looks."""

import math

from evac.compiled.arithmetic import double, norm, whole
from evac.compiled.decorators import inline_kernel, kernel
from evac.geometry.nearby import portal_point
from evac.geometry.sight import can_see, cell_of, next_move
from evac.geometry.tables import Level, Portal
from evac.guidance.aim import JUST_INSIDE
from evac.scenario import AgentType
from evac.state.person import CUT_OFF, KNOWN, SEES_MIDDLE, SEES_POINT, TOO_NARROW, Person
from evac.state.world import World

_LOOKED = 4  # marks a cell of `World.views` as filled


@inline_kernel
def is_available(world: World, index: int) -> bool:
    return world.doors[index].is_open or world.site.portals[index].target_when_closed


@inline_kernel
def is_reachable(world: World, person: Person, index: int) -> bool:
    zone = world.site.portals[index].zone
    is_connected = zone >= 0 and zone == world.site.zones[person.cell]
    return bool(is_connected and not world.knowledge[person.index, index] & TOO_NARROW)


@inline_kernel
def is_cut_off(world: World, person: Person, index: int) -> bool:
    return bool(world.knowledge[person.index, index] & CUT_OFF)


@inline_kernel
def is_candidate(world: World, person: Person, index: int) -> bool:
    return (
        index >= 0
        and is_reachable(world, person, index)
        and is_available(world, index)
        and not is_cut_off(world, person, index)
    )


@inline_kernel
def knows(world: World, person: Person, index: int) -> bool:
    return bool(world.knowledge[person.index, index] & KNOWN) or world.site.portals[index].known_to_all


@kernel
def view_of(world: World, level: Level, person: Person, door: Portal) -> int:
    """Which of a door's two points are in sight at eye height. Each cell looks once, from its centre.

    Without smoke, the middle is only looked at if the sight point is hidden, since nothing else asks.
    """
    place = door.first_vector + person.cell - level.first_cell
    if world.views[place] == 0:
        x, y = (person.cell_i + 0.5) * level.dx, (person.cell_j + 0.5) * level.dy
        middle_x, middle_y = portal_point(door, JUST_INSIDE, 0.0)
        sees_point = can_see(world.site, level, x, y, door.sight_x, door.sight_y)
        is_asked = world.census[0].has_smoke or not sees_point
        sees_middle = is_asked and can_see(world.site, level, x, y, middle_x, middle_y)
        world.views[place] = _LOOKED + SEES_POINT * sees_point + SEES_MIDDLE * sees_middle
    return whole(world.views[place] & (SEES_POINT | SEES_MIDDLE))


@kernel
def perceive(world: World, level: Level, person: Person, index: int) -> tuple[bool, bool]:
    """Whether a door counts as known, and as visible."""
    door, is_target = world.site.portals[index], index == person.target
    is_known = knows(world, person, index) or index == person.suggested_door
    is_visible = is_target and person.sees_target
    is_noticed = is_known or is_target or (door.has_sign and person.agent_type != AgentType.HERDING)
    if is_noticed and not is_visible:
        is_visible = view_of(world, level, person, door) != 0
    return is_known or (is_visible and (is_target or person.agent_type == AgentType.ACTIVE)), is_visible


@inline_kernel
def distance_to(door: Portal, x: float, y: float, is_visible: bool) -> float:
    east, north = door.x - x, door.y - y
    return norm(east, north) if is_visible else abs(east) + abs(north)


@kernel
def smoke_towards(
    world: World, level: Level, person: Person, door: Portal, is_visible: bool
) -> tuple[float, float]:
    """The mean extinction coefficient and the largest dose rate; for a door out of sight, those here."""
    if not world.census[0].has_smoke:
        return 0.0, 0.0
    view = view_of(world, level, person, door) if is_visible else 0
    if view == 0:
        return double(world.air[person.sample].extinction), double(world.air[person.sample].dose_rate)
    extinction = dose_rate = math.inf
    if view & SEES_POINT:
        extinction, dose_rate = _smoke_along(world, level, person, door.sight_x, door.sight_y)
    if view & SEES_MIDDLE:
        middle_x, middle_y = portal_point(door, JUST_INSIDE, 0.0)
        to_middle = _smoke_along(world, level, person, middle_x, middle_y)
        extinction, dose_rate = min(extinction, to_middle[0]), min(dose_rate, to_middle[1])
    return extinction, dose_rate


@kernel
def _smoke_along(world: World, level: Level, person: Person, x: float, y: float) -> tuple[float, float]:
    """One cell for each move along the line's longer axis, so that slanted lines weigh evenly."""
    i, j = person.cell_i, person.cell_j
    last_i, last_j = cell_of(level, x, y)
    is_along_x = abs(x - person.x) >= abs(y - person.y)
    total, dose_rate, cells = (
        double(world.air[person.sample].extinction),
        double(world.air[person.sample].dose_rate),
        1,
    )
    while i != last_i or j != last_j:
        di, dj = next_move(level, person.x, person.y, x, y, i, j, last_i, last_j)
        i, j = i + di, j + dj
        if (di != 0) == is_along_x:
            air = world.air[level.first_sample + i * level.ny + j]
            total, dose_rate, cells = total + air.extinction, max(dose_rate, air.dose_rate), cells + 1
    return total / cells, dose_rate
